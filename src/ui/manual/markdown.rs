//! A page's Markdown as a flat list of blocks.

use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd};

/// A run of text in one style.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub text: String,
    pub is_strong: bool,
    pub is_code: bool,
    pub link: Option<String>,
}

/// The spans of a paragraph or a table's cell.
pub type Text = Vec<Span>;

/// What a block shows.
#[derive(Debug, PartialEq, Eq)]
pub enum Content {
    Heading {
        is_title: bool,
        anchor: String,
        text: String,
    },
    Paragraph(Text),
    Code(String),
    /// The first row is the headings.
    Table(Vec<Vec<Text>>),
    Picture {
        file: String,
        description: String,
    },
}

/// Something that stands on lines of its own.
#[derive(Debug, PartialEq, Eq)]
pub struct Block {
    /// How many lists it is in.
    pub depth: usize,
    /// The bullet or number of the item that it begins.
    pub marker: Option<String>,
    pub content: Content,
}

pub fn parse(markdown: &str) -> Vec<Block> {
    let mut builder = Builder::default();
    for event in Parser::new_ext(markdown, Options::ENABLE_TABLES) {
        match event {
            Event::Start(tag) => builder.start(tag),
            Event::End(tag) => builder.end(tag),
            Event::Text(text) | Event::InlineHtml(text) => builder.add(&text, false),
            Event::Code(text) => builder.add(&text, true),
            Event::SoftBreak | Event::HardBreak => builder.add(" ", false),
            _ => {}
        }
    }
    builder.blocks
}

/// As GitHub makes it, so that the same links work there and here.
fn anchor_of(heading: &str) -> String {
    let kept = heading
        .chars()
        .filter(|&c| c.is_alphanumeric() || " -_".contains(c));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

/// The blocks so far, and what is open.
#[derive(Default)]
struct Builder {
    blocks: Vec<Block>,
    text: Text,
    is_strong: bool,
    link: Option<String>,
    /// Each open list's next number, if it is numbered.
    lists: Vec<Option<u64>>,
    marker: Option<String>,
    rows: Vec<Vec<Text>>,
}

impl Builder {
    fn add(&mut self, text: &str, is_code: bool) {
        let span = Span {
            text: text.to_owned(),
            is_strong: self.is_strong,
            is_code,
            link: self.link.clone(),
        };
        match self.text.last_mut() {
            Some(last) if last.has_style_of(&span) => last.text += text,
            _ => self.text.push(span),
        }
    }

    fn take_plain_text(&mut self) -> String {
        self.text.drain(..).map(|span| span.text).collect()
    }

    fn push(&mut self, content: Content) {
        self.blocks.push(Block {
            depth: self.lists.len(),
            marker: self.marker.take(),
            content,
        });
    }

    /// In a list without blank lines, no event marks a paragraph's end.
    fn end_paragraph(&mut self) {
        if !self.text.is_empty() {
            let text = std::mem::take(&mut self.text);
            self.push(Content::Paragraph(text));
        }
    }

    fn start(&mut self, tag: Tag<'_>) {
        match tag {
            Tag::Strong | Tag::Emphasis => self.is_strong = true,
            Tag::Link { dest_url, .. } => self.link = Some(dest_url.into_string()),
            Tag::Image { dest_url, .. } => {
                self.end_paragraph();
                self.link = Some(dest_url.into_string());
            }
            Tag::List(first_number) => {
                self.end_paragraph();
                self.lists.push(first_number);
            }
            Tag::Item => {
                self.marker = Some(match self.lists.last_mut() {
                    Some(Some(next)) => format!("{}.", std::mem::replace(next, *next + 1)),
                    _ => "•".to_owned(),
                });
            }
            Tag::CodeBlock(_) | Tag::Table(_) => self.end_paragraph(),
            Tag::TableHead | Tag::TableRow => {
                self.is_strong = tag == Tag::TableHead;
                self.rows.push(Vec::new());
            }
            _ => {}
        }
    }

    fn end(&mut self, tag: TagEnd) {
        match tag {
            TagEnd::Strong | TagEnd::Emphasis | TagEnd::TableHead => self.is_strong = false,
            TagEnd::Link => self.link = None,
            TagEnd::Image => {
                let file = self.link.take().unwrap_or_default();
                let description = self.take_plain_text();
                self.push(Content::Picture { file, description });
            }
            TagEnd::Paragraph | TagEnd::Item => self.end_paragraph(),
            TagEnd::List(_) => _ = self.lists.pop(),
            TagEnd::Heading(level) => {
                let text = self.take_plain_text();
                self.push(Content::Heading {
                    is_title: level == HeadingLevel::H1,
                    anchor: anchor_of(&text),
                    text,
                });
            }
            TagEnd::CodeBlock => {
                let code = self.take_plain_text();
                self.push(Content::Code(code.trim_end().to_owned()));
            }
            TagEnd::TableCell => {
                if let Some(row) = self.rows.last_mut() {
                    row.push(std::mem::take(&mut self.text));
                }
            }
            TagEnd::Table => {
                let rows = std::mem::take(&mut self.rows);
                self.push(Content::Table(rows));
            }
            _ => {}
        }
    }
}

impl Span {
    fn has_style_of(&self, other: &Self) -> bool {
        self.is_strong == other.is_strong
            && self.is_code == other.is_code
            && self.link == other.link
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_item_keeps_its_number_and_its_code_stays_under_it() {
        let blocks = parse("3. Run\n   it:\n   ```\n   a\n   ```\n4. Stop\n   - now\n");
        let places: Vec<_> = blocks
            .iter()
            .map(|one| (one.depth, one.marker.as_deref()))
            .collect();
        assert_eq!(
            places,
            [(1, Some("3.")), (1, None), (1, Some("4.")), (2, Some("•"))]
        );
        let text = "Run it:".to_owned();
        assert_eq!(
            blocks[0].content,
            Content::Paragraph(vec![Span {
                text,
                ..Span::default()
            }])
        );
        assert_eq!(blocks[1].content, Content::Code("a".to_owned()));
    }

    #[test]
    fn an_anchor_drops_punctuation_and_keeps_hyphens() {
        assert_eq!(
            anchor_of("The Identec i-PORT, and Tagwright's"),
            "the-identec-i-port-and-tagwrights"
        );
    }
}
