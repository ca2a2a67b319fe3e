//! Keeping a line item's packs with it while its number is typed anew.

use crate::paperwork::consignment::{ItemField, LineItem, line_number};

/// An item whose number is blank or another item's for now, so that its packs could not follow.
#[derive(Default)]
pub struct RetypedLine(Option<Waiting>);

struct Waiting {
    position: usize,
    text: String,
    /// The line that its packs still hold.
    held: String,
}

impl RetypedLine {
    /// For when `text` is typed as the line of the item at `position`. Returns the line that its
    /// packs hold, and the one that they are to hold instead.
    pub fn follow(
        &mut self,
        items: &[LineItem],
        position: usize,
        text: &str,
    ) -> Option<(String, String)> {
        let before = &items.get(position)?[ItemField::Line];
        let is_own = |line: &String| {
            let others = items[..position].iter().chain(&items[position + 1..]);
            let mut taken = others.map(|item| item.get(ItemField::Line));
            !line.is_empty() && !taken.any(|other| other == *line)
        };
        let held = match self.0.take() {
            Some(waiting) if waiting.position == position && waiting.text == *before => {
                waiting.held
            }
            _ => line_number(before),
        };
        let held = Some(held).filter(is_own)?;
        let line = line_number(text);
        if is_own(&line) {
            return Some((held, line));
        }
        self.0 = Some(Waiting {
            position,
            text: text.to_owned(),
            held,
        });
        None
    }
}
