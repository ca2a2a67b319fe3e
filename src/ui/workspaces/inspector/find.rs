//! Going to an address, and finding every place that holds some text or bytes.

use egui::{Id, Ui};

use super::page::Page;
use crate::ascii::is_printable;
use crate::field_tree::FieldTree;
use crate::hex;
use crate::prose::grouped;
use crate::station::inspection::Source;
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, TextBox};
use crate::ui::memory::{Look, Mark};

/// The two boxes in the toolbar, and what has been found.
#[derive(Default)]
pub struct Find {
    address: String,
    /// Why the address is none.
    problem: Option<String>,
    text: String,
    /// For each side.
    matches: Vec<Vec<Mark>>,
    /// What `matches` was made from.
    searched: (String, Vec<Source>),
    address_wants_focus: bool,
    text_wants_focus: bool,
}

impl Find {
    /// Of the bytes that the menu offers to find.
    pub const MAX_LEN: usize = 104;

    pub fn focus_address(&mut self) {
        self.address_wants_focus = true;
    }

    pub fn focus_text(&mut self) {
        self.text_wants_focus = true;
    }

    pub fn look_for(&mut self, bytes: &[u8]) {
        self.text = match str::from_utf8(bytes) {
            Ok(text) if bytes.iter().copied().all(is_printable) => text.to_owned(),
            _ => format!("0x{}", hex::spaced(bytes)),
        };
    }

    pub fn matches(&self, side: usize) -> &[Mark] {
        self.matches.get(side).map_or(&[], Vec::as_slice)
    }

    pub fn count(&self) -> usize {
        self.matches.iter().map(Vec::len).sum()
    }

    /// Every match with its side, those of what was first.
    fn all(&self) -> impl DoubleEndedIterator<Item = (usize, &Mark)> {
        let sides = self.matches.iter().enumerate();
        sides.flat_map(|(side, marks)| marks.iter().map(move |mark| (side, mark)))
    }

    /// Selects the match after the selection, or the one before, going round.
    pub fn step(&self, page: &mut Page, is_forward: bool) {
        let here = page.hex.selection.map(|one| (one.side, one.bytes().start));
        let place = |&(side, mark): &(usize, &Mark)| Some((side, mark.bytes.start));
        let found = if is_forward {
            self.all()
                .find(|one| place(one) > here)
                .or(self.all().next())
        } else {
            self.all()
                .rfind(|one| place(one) < here)
                .or(self.all().next_back())
        };
        if let Some((side, mark)) = found {
            page.select(side, mark.bytes.clone());
        }
    }

    fn search(&mut self, sources: &[Source]) {
        let (text, searched) = &self.searched;
        let is_same = searched.len() == sources.len()
            && searched.iter().zip(sources).all(|(old, new)| old.is(new));
        if is_same && *text == self.text {
            return;
        }
        self.searched = (self.text.clone(), sources.to_vec());
        let in_all = |wanted: &[u8], is_same: fn(&u8, &u8) -> bool| -> Vec<_> {
            let trees = sources.iter().map(Source::tree);
            trees.map(|tree| find_all(tree, wanted, is_same)).collect()
        };
        self.matches = in_all(self.text.as_bytes(), u8::eq_ignore_ascii_case);
        if let Ok(bytes) = hex::bytes(&self.text)
            && (self.count() == 0 || self.text.to_ascii_lowercase().starts_with("0x"))
        {
            self.matches = in_all(&bytes, u8::eq);
        }
    }

    pub fn show(&mut self, ui: &mut Ui, page: &mut Page) {
        self.show_address(ui, page);
        let typed = TextBox::new(Id::unique("find in memory"), "Find in memory", &self.text)
            .hint("Find text or hex")
            .free()
            .width(190.0)
            .focus(std::mem::take(&mut self.text_wants_focus))
            .show(ui);
        let is_submitted = typed.is_submitted;
        let has_changed = typed.store(&mut self.text).changed();
        self.search(&page.sources);
        self.problem.take_if(|_| has_changed);
        if has_changed && let Some((side, mark)) = self.all().next() {
            page.select(side, mark.bytes.clone());
        } else if is_submitted {
            self.step(page, true);
        }
        match &self.problem {
            Some(problem) => widgets::error_label(ui, problem),
            None if self.text.is_empty() => {}
            None => {
                widgets::caption(ui, self.tally(page));
            }
        }
    }

    fn tally(&self, page: &Page) -> String {
        let count = self.count();
        let here = page.hex.selection.map(|one| (one.side, one.bytes()));
        let is_here = |(side, mark): (usize, &Mark)| Some((side, mark.bytes.clone())) == here;
        match (count, self.all().position(is_here)) {
            (0, _) => "Not found".to_owned(),
            (_, Some(index)) => format!("Match {} of {}", grouped(index + 1), grouped(count)),
            (1, None) => "1 match".to_owned(),
            (_, None) => format!("{} matches", grouped(count)),
        }
    }

    fn show_address(&mut self, ui: &mut Ui, page: &mut Page) {
        let tone = self.problem.as_ref().map(|_| theme::palette(ui).error);
        let typed = TextBox::new(Id::unique("go to address"), "Go to address", &self.address)
            .hint("Address")
            .free()
            .width(84.0)
            .tone(tone)
            .focus(std::mem::take(&mut self.address_wants_focus))
            .show(ui);
        let is_submitted = typed.is_submitted;
        if !typed.store(&mut self.address).changed() && !is_submitted {
            return;
        }
        self.problem = None;
        let side = page.main_side();
        match page
            .tree_of(side)
            .spaces
            .parse(&self.address, page.settings.addresses)
        {
            Ok(offset) => {
                page.select(side, offset..offset + 1);
                if is_submitted {
                    page.hex.focus();
                }
            }
            // `S` and `0x` are only the start of an address.
            Err(_) if self.address.is_empty() || self.address.len() < 4 && !is_submitted => {}
            Err(problem) => self.problem = Some(problem),
        }
    }
}

/// Matches do not overlap, and do not run from one memory into the next.
fn find_all(tree: &FieldTree, wanted: &[u8], is_same: fn(&u8, &u8) -> bool) -> Vec<Mark> {
    let mut found = Vec::new();
    for space in tree.spaces.0.iter().filter(|_| !wanted.is_empty()) {
        let mut start = space.bytes.start;
        while start + wanted.len() <= space.bytes.end {
            let bytes = start..start + wanted.len();
            let mut pairs = tree.bytes[bytes.clone()].iter().zip(wanted);
            if pairs.all(|(held, wanted)| held.is_some_and(|held| is_same(&held, wanted))) {
                start = bytes.end;
                let look = Look::Found;
                found.push(Mark { bytes, look });
            } else {
                start += 1;
            }
        }
    }
    found
}
