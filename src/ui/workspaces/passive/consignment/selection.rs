//! Which packs are chosen in the list.

use std::collections::BTreeSet;

use egui::{Event, Key, Modifiers, Ui};

use crate::ui::design::widgets::Listing;

/// The pack under the cursor, and any others that are chosen with it.
#[derive(Default)]
pub struct Selection {
    pub cursor: usize,
    /// Where a choice with Shift starts.
    anchor: usize,
    /// Empty while only the cursor's is chosen.
    several: BTreeSet<usize>,
    /// The list is to scroll to the cursor.
    pub wants_scroll: bool,
}

impl Selection {
    pub fn choose(&mut self, pack: usize) {
        *self = Self {
            cursor: pack,
            anchor: pack,
            several: BTreeSet::new(),
            wants_scroll: true,
        };
    }

    /// In ascending order.
    pub fn packs(&self) -> Vec<usize> {
        if self.several.is_empty() {
            vec![self.cursor]
        } else {
            self.several.iter().copied().collect()
        }
    }

    pub fn is_one_of_several(&self, pack: usize) -> bool {
        self.several.contains(&pack)
    }

    /// For when there are now `count` packs.
    pub fn fit(&mut self, count: usize) {
        let last = self.several.last().copied().unwrap_or(self.cursor);
        if last.max(self.anchor) >= count {
            self.choose(self.cursor.min(count.saturating_sub(1)));
        }
    }

    fn extend_to(&mut self, pack: usize) {
        self.several = (self.anchor.min(pack)..=self.anchor.max(pack)).collect();
        self.cursor = pack;
        self.wants_scroll = true;
    }

    pub fn click(&mut self, pack: usize, modifiers: Modifiers) {
        if modifiers.shift {
            self.extend_to(pack);
        } else if modifiers.command {
            let mut several = BTreeSet::from_iter(self.packs());
            let was_chosen = several.remove(&pack);
            if !was_chosen {
                several.insert(pack);
            }
            let stays = several.first().copied().filter(|_| was_chosen);
            self.choose(stays.unwrap_or(pack));
            self.several = several;
        } else {
            self.choose(pack);
        }
    }

    pub fn take_keys(&mut self, ui: &Ui, count: usize) {
        if ui.memory(|memory| memory.top_modal_layer().is_some()) {
            return;
        }
        if ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::A)) {
            self.several = (0..count).collect();
        }
        let has_shift =
            |event: &Event| matches!(event, Event::Key { modifiers, .. } if modifiers.shift);
        let is_extending = ui.input(|input| input.events.iter().any(has_shift));
        match Listing::after_arrow_keys(ui, self.cursor, count) {
            pack if pack == self.cursor => {}
            pack if is_extending => self.extend_to(pack),
            pack => self.choose(pack),
        }
    }
}
