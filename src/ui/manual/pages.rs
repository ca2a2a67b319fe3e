//! The pages of `docs` that a user needs, and their pictures.

/// A page of the manual.
#[derive(Debug, PartialEq, Eq)]
pub struct Page {
    /// As other pages link to it.
    pub file: &'static str,
    pub markdown: &'static str,
}

macro_rules! pages {
    ($($file:literal),* $(,)?) => {
        &[$(Page { file: $file, markdown: include_str!(concat!("../../../docs/", $file)) }),*]
    };
}

macro_rules! pictures {
    ($($file:literal),* $(,)?) => {
        &[$(($file, include_bytes!(concat!("../../../docs/", $file)))),*]
    };
}

/// In the order in which they are listed.
pub static PAGES: &[Page] = pages![
    "guide.md",
    "work-list.md",
    "import.md",
    "inspector.md",
    "rules.md",
    "active-tags.md",
    "passive-tags.md",
    "paperwork.md",
    "register.md",
    "depot.md",
    "readers.md",
    "support.md",
    "command-line.md",
    "install.md",
];

static PICTURES: &[(&str, &[u8])] = pictures![
    "pictures/shipment.png",
    "pictures/commodities.png",
    "pictures/work-list.png",
    "pictures/inspector.png",
    "pictures/comparing.png",
    "pictures/passive.png",
    "pictures/consignment.png",
    "pictures/register.png",
];

impl Page {
    /// Its first heading, up to any comma or colon.
    pub fn title(&self) -> &'static str {
        let first = self
            .markdown
            .split(['\n', ',', ':'])
            .next()
            .unwrap_or_default();
        first.trim_start_matches(['#', ' '])
    }

    /// The page that a link on this one leads to, and the heading's anchor or nothing. `None` for
    /// what is not built in.
    pub fn follow<'a>(&'static self, link: &'a str) -> Option<(&'static Self, &'a str)> {
        match link.split_once('#').unwrap_or((link, "")) {
            ("", anchor) => Some((self, anchor)),
            (file, anchor) => Some((PAGES.iter().find(|page| page.file == file)?, anchor)),
        }
    }
}

/// The PNG file that a page names so.
pub fn picture(file: &str) -> Option<&'static [u8]> {
    let (_, png) = PICTURES.iter().find(|(name, _)| *name == file)?;
    Some(png)
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::ui::manual::markdown::{self, Content};

    fn has_heading(markdown: &str, anchor: &str) -> bool {
        let is_it =
            |content| matches!(content, Content::Heading { anchor: own, .. } if own == anchor);
        anchor.is_empty()
            || markdown::parse(markdown)
                .into_iter()
                .any(|block| is_it(block.content))
    }

    #[test]
    fn every_link_in_the_docs_leads_somewhere_and_every_picture_is_built_in() {
        let root = Path::new(env!("CARGO_MANIFEST_DIR"));
        let docs = std::fs::read_dir(root.join("docs")).unwrap();
        let docs = docs
            .map(|entry| entry.unwrap().path())
            .filter(|path| path.is_file());
        let mut links = 0;
        for path in docs.chain([root.join("README.md")]) {
            let text = std::fs::read_to_string(&path).unwrap();
            let is_built_in = PAGES.iter().any(|page| path.ends_with(page.file));
            for event in pulldown_cmark::Parser::new(&text) {
                use pulldown_cmark::{Event::Start, Tag};
                let Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) = event else {
                    continue;
                };
                let (file, anchor) = dest_url.split_once('#').unwrap_or((&dest_url, ""));
                let target = if file.is_empty() {
                    path.clone()
                } else {
                    path.with_file_name(file)
                };
                let is_sound = match file {
                    _ if file.starts_with("https://") => true,
                    _ if file.ends_with(".png") && is_built_in => picture(file).is_some(),
                    _ if anchor.is_empty() => target.exists(),
                    _ => has_heading(&std::fs::read_to_string(target).unwrap(), anchor),
                };
                assert!(is_sound, "{} links to {dest_url}", path.display());
                links += 1;
            }
        }
        assert!(links > 100, "the links were found");
    }
}
