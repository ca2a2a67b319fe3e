//! The list of what differs: field, was, now.

use egui::{FocusDirection, Ui};

use crate::field_tree::compare::{Difference, Side};
use crate::ui::design::theme;
use crate::ui::design::widgets::hex::{HexState, Selection};
use crate::ui::design::widgets::{self, Listing};
use crate::ui::memory::{Compared, Look};

/// Which difference is chosen.
#[derive(Default)]
pub struct DifferenceList {
    chosen: Option<usize>,
    reveals: bool,
}

impl DifferenceList {
    fn choose(&mut self, index: usize, compared: &Compared, hex: &mut HexState) {
        let Some(difference) = compared.comparison.differences.get(index) else {
            return;
        };
        self.chosen = Some(index);
        self.reveals = true;
        if let Some(side) = difference.sides().iter().rposition(Option::is_some)
            && let Some(Side { bytes, .. }) = difference.sides()[side]
        {
            hex.select(side, bytes.clone());
        }
    }

    pub fn next(&mut self, compared: &Compared, hex: &mut HexState) {
        let count = compared.comparison.differences.len();
        let next = self
            .chosen
            .map(|chosen| chosen + 1)
            .filter(|&next| next < count);
        self.choose(next.unwrap_or(0), compared, hex);
    }

    /// Chooses the difference that the cursor is in, if it is in one.
    pub fn follow(&mut self, compared: &Compared, selection: Selection) {
        let has_cursor = |difference: &Difference| {
            let side = difference.sides()[selection.side];
            side.is_some_and(|side| side.bytes.contains(&selection.cursor))
        };
        let index = compared.comparison.differences.iter().position(has_cursor);
        self.reveals = index.is_some();
        self.chosen = index.or(self.chosen);
    }

    pub fn show(&mut self, ui: &mut Ui, compared: &Compared, hex: &mut HexState) {
        let differences = &compared.comparison.differences;
        if differences.is_empty() {
            let words = "Dates, counts and what is left over make no difference. Bytes that \
                         differ all the same are underlined below.";
            ui.centered_and_justified(|ui| ui.weak(words));
            return;
        }
        // The arrows are the list's while no other control has the keyboard.
        if ui.memory(|memory| memory.focused().is_none()) {
            let before = self.chosen.unwrap_or(0);
            let after = Listing::after_arrow_keys(ui, before, differences.len());
            if after != before {
                ui.memory_mut(|memory| memory.move_focus(FocusDirection::None));
                self.choose(after, compared, hex);
            }
        }
        let palette = theme::palette(ui);
        let characters =
            (ui.available_width() / widgets::character_width(ui, &theme::small_mono())) as usize;
        let for_value = characters.saturating_sub(52).max(24) / 2;
        let listing = Listing {
            name: "Difference",
            columns: &[
                ("Field", 34),
                ("Change", 7),
                ("Was", for_value),
                ("Now", for_value),
            ],
            rows: differences.len(),
            chosen: self.chosen,
            reveal: std::mem::take(&mut self.reveals),
        };
        let clicked = listing.show(ui, |row| {
            let difference = &differences[row];
            let (kind, tone) = match Compared::look_of(difference) {
                Look::Added => ("added", Some(palette.good)),
                Look::Removed => ("removed", Some(palette.error)),
                _ => ("changed", None),
            };
            let [was, now] = difference.sides().map(|side| match side {
                None => String::new(),
                Some(side) if side.value.is_empty() => "(blank)".to_owned(),
                Some(side) => side.value.clone(),
            });
            (
                vec![difference.name.clone(), kind.to_owned(), was, now],
                tone,
            )
        });
        if let Some(row) = clicked {
            self.choose(row, compared, hex);
            ui.memory_mut(|memory| memory.stop_text_input());
        }
    }
}
