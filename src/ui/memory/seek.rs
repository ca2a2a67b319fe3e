//! Going to an address, and finding text or bytes.

use std::ops::Range;

use egui::{Id, Ui};

use crate::jdtav::explain::MemoryMap;
use crate::jdtav::layout::memory::{EXTENDED_LEN, IMAGE_LEN, STANDARD_LEN};
use crate::jdtav::{Address, TagImage};
use crate::ui::theme;
use crate::ui::widgets::Entry;

#[derive(Default)]
pub struct Seeker {
    address: String,
    text: String,
    complaint: Option<String>,
}

impl Seeker {
    /// Returns the bytes to go to. Enter finds the next after `chosen`.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        map: &MemoryMap,
        chosen: Option<&Range<usize>>,
    ) -> Option<Range<usize>> {
        let mut result = None;
        ui.horizontal(|ui| {
            let entered = Entry::new(Id::unique("go to address"), "Go to address", &self.address)
                .hint("Address")
                .width(78.0)
                .show(ui);
            if entered.changed.is_some() || entered.is_submitted {
                self.address = entered.changed.unwrap_or(self.address.clone());
                let advice = format!(
                    "Addresses run from 0 to {}, and from S0 to S{}.",
                    EXTENDED_LEN - 1,
                    STANDARD_LEN - 1
                );
                result = Some(
                    offset_of(&self.address)
                        .map(|at| at..at + 1)
                        .ok_or((advice, self.address.len() < 3 && !entered.is_submitted)),
                );
            }
            let entry = Entry::new(Id::unique("find in memory"), "Find in memory", &self.text)
                .hint("Find text or hex");
            let entered = entry.width(ui.available_width()).show(ui);
            if entered.changed.is_some() || entered.is_submitted {
                let from = chosen
                    .filter(|_| entered.is_submitted)
                    .map_or(0, |chosen| chosen.start + 1);
                self.text = entered.changed.unwrap_or(self.text.clone());
                result = Some(
                    find(&map.image, &self.text, from)
                        .ok_or(("Not found.".to_owned(), self.text.is_empty())),
                );
            }
        });
        if let Some(result) = &result {
            self.complaint = result
                .clone()
                .err()
                .and_then(|(complaint, is_too_early)| (!is_too_early).then_some(complaint));
        }
        if let Some(complaint) = &self.complaint {
            ui.label(
                egui::RichText::new(complaint)
                    .font(theme::small())
                    .color(theme::palette(ui).error.ink),
            );
        }
        result?.ok()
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

/// The next place from `from`, going round, that holds `wanted` as text in either case, or else as hex.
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
