//! Going to an address, and finding text or bytes.

use std::ops::Range;

use egui::{Id, RichText, Ui};

use crate::jdtav::explain::MemoryMap;
use crate::jdtav::layout::memory::{EXTENDED_LEN, IMAGE_LEN, STANDARD_LEN};
use crate::jdtav::{Address, TagImage};
use crate::ui::design::theme;
use crate::ui::design::widgets::TextBox;

/// The two boxes above the memory map, for an address and for text or hex to find.
#[derive(Default)]
pub struct MemorySearch {
    address: String,
    text: String,
    problem: Option<String>,
}

impl MemorySearch {
    /// Returns the bytes to go to. Enter finds the next after `chosen`.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        map: &MemoryMap,
        chosen: Option<&Range<usize>>,
    ) -> Option<Range<usize>> {
        let found = ui.horizontal(|ui| {
            let at_address = self.show_address(ui);
            self.show_text(ui, map, chosen).or(at_address)
        });
        if let Some(problem) = &self.problem {
            let colour = theme::palette(ui).error.foreground;
            ui.label(RichText::new(problem).font(theme::small()).color(colour));
        }
        found.inner
    }

    fn show_address(&mut self, ui: &mut Ui) -> Option<Range<usize>> {
        let text_box = TextBox::new(Id::unique("go to address"), "Go to address", &self.address);
        let output = text_box.hint("Address").width(78.0).show(ui);
        match output.changed {
            Some(address) => self.address = address,
            None if output.is_submitted => {}
            None => return None,
        }
        let offset = offset_of(&self.address);
        // `S` and `0x` are only the start of an address.
        let is_unfinished = self.address.len() < 3 && !output.is_submitted;
        self.problem = None;
        if offset.is_none() && !is_unfinished {
            self.problem = Some(format!(
                "Addresses run from 0 to {}, and from S0 to S{}.",
                EXTENDED_LEN - 1,
                STANDARD_LEN - 1
            ));
        }
        offset.map(|at| at..at + 1)
    }

    fn show_text(
        &mut self,
        ui: &mut Ui,
        map: &MemoryMap,
        chosen: Option<&Range<usize>>,
    ) -> Option<Range<usize>> {
        let text_box = TextBox::new(Id::unique("find in memory"), "Find in memory", &self.text);
        let output = text_box
            .hint("Find text or hex")
            .width(ui.available_width())
            .show(ui);
        match output.changed {
            Some(text) => self.text = text,
            None if output.is_submitted => {}
            None => return None,
        }
        let from = match chosen {
            Some(chosen) if output.is_submitted => chosen.start + 1,
            _ => 0,
        };
        let found = find(&map.image, &self.text, from);
        self.problem = None;
        if found.is_none() && !self.text.is_empty() {
            self.problem = Some("Not found.".to_owned());
        }
        found
    }
}

/// `528`, `0x210` or, in standard memory, `S19`.
fn offset_of(address: &str) -> Option<usize> {
    let address = address.trim().to_ascii_uppercase().replace([',', ' '], "");
    let number = |text: &str| {
        text.strip_prefix("0X")
            .map_or(text.parse(), |hex| usize::from_str_radix(hex, 16))
            .ok()
    };
    match address.strip_prefix('S') {
        Some(rest) => number(rest)
            .filter(|&at| at < STANDARD_LEN)
            .map(|at| Address::Standard(at).image_offset()),
        None => number(&address).filter(|&at| at < EXTENDED_LEN),
    }
}

/// The next place from `from`, going round, that holds `wanted` as text in either case, or else as
/// hex.
fn find(image: &TagImage, wanted: &str, from: usize) -> Option<Range<usize>> {
    let search = |bytes: &[u8], is_same: fn(&[u8], &[u8]) -> bool| {
        let holds = |range: &Range<usize>| {
            image
                .slice(range.clone())
                .is_some_and(|held| is_same(held, bytes))
        };
        (from..IMAGE_LEN)
            .chain(0..from)
            .map(|start| start..start + bytes.len())
            .find(holds)
            .filter(|_| !bytes.is_empty())
    };
    search(wanted.as_bytes(), <[u8]>::eq_ignore_ascii_case)
        .or_else(|| search(&crate::hex::bytes(wanted).ok()?, <[u8]>::eq))
}
