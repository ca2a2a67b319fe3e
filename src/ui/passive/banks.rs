//! The chosen passive tag's four banks.

use std::ops::Range;

use egui::{RichText, ScrollArea, Ui};

use super::PassiveAction;
use super::explanation::colour;
use super::reader::{Inspected, PassiveDesk};
use crate::hex;
use crate::named_range::NamedRange;
use crate::passive::gen2::{Bank, Tid, WORD};
use crate::passive::identity::Identity;
use crate::passive::{PrefixIndex, bank_map};
use crate::reader::uhf::TagFault;
use crate::reader::uhf::survey::LARGEST_BANK;
use crate::ui::scene::Scene;
use crate::ui::theme::{self, Palette};
use crate::ui::widgets;
use crate::ui::widgets::hex::{Bytes, Cell, HexView};

struct BankBytes<'a> {
    bytes: &'a [u8],
    fields: Vec<NamedRange>,
}

impl BankBytes<'_> {
    fn field_at(&self, offset: usize) -> Option<usize> {
        self.fields.iter().position(|field| field.contains(offset))
    }
}

impl Bytes for BankBytes<'_> {
    fn len(&self) -> usize {
        self.bytes.len()
    }

    fn cells(&self, range: Range<usize>, palette: &Palette) -> Vec<Cell> {
        let ground = |offset| {
            self.field_at(offset)
                .map_or(palette.fixed, |field| colour(palette, field))
        };
        range
            .map(|offset| Cell {
                byte: Some(self.bytes[offset]),
                ground: ground(offset),
                ink: palette.text,
                is_marked: false,
            })
            .collect()
    }

    fn address(&self, offset: usize) -> String {
        format!("w{}", offset / WORD)
    }
}

pub fn show(ui: &mut Ui, scene: &mut Scene<'_>, desk: &PassiveDesk, prefixes: &PrefixIndex) {
    widgets::section(ui, "Tag memory");
    let Some(Inspected { tag, banks }) = desk.inspected() else {
        let (title, advice) = if desk.is_in_batch() || desk.is_in_roll_call() {
            (
                "The reader is at work",
                "Press Stop to see a tag's four banks here.",
            )
        } else {
            (
                "No tag chosen",
                "Connect a reader and lay a tag on it. Its four banks appear here.",
            )
        };
        return widgets::empty_state(ui, title, advice);
    };
    ui.label(Identity::of(&tag.epc, prefixes).describe());
    ui.horizontal_wrapped(|ui| {
        if ui.button("Explain its bits").clicked() {
            scene.ask(PassiveAction::Decode(hex::joined(&tag.epc)).into());
        }
        widgets::caption(ui, tag.tid.as_ref().map(Tid::chip).unwrap_or_default());
    });
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for bank in [Bank::Epc, Bank::Tid, Bank::Reserved, Bank::User] {
            widgets::section(ui, &format!("{} bank", bank.name()));
            match &banks[bank as usize] {
                Ok(bytes) if bytes.is_empty() => drop(widgets::caption(ui, "This chip has none.")),
                Ok(bytes) => show_bank(ui, bank, bytes),
                Err(TagFault::Locked) => drop(widgets::caption(
                    ui,
                    "Locked. Enter the access password, then press Read.",
                )),
                Err(fault) => drop(widgets::caption(ui, format!("Not read. {fault}"))),
            }
        }
    });
}

fn show_bank(ui: &mut Ui, bank: Bank, bytes: &[u8]) {
    let (palette, bank_bytes) = (
        theme::palette(ui),
        BankBytes {
            bytes,
            fields: bank_map::fields(bank, bytes),
        },
    );
    let (response, hovered) = HexView {
        name: bank.name(),
        bytes: &bank_bytes,
        chosen: None,
        reveal: false,
    }
    .show(ui);
    if let Some(field) = hovered
        .and_then(|offset| bank_bytes.field_at(offset))
        .map(|field| bank_bytes.fields[field])
    {
        let value = hex::spaced(&bytes[field.range()][..field.len.min(34)]);
        response.on_hover_text_at_pointer(format!("{}: {value}\n{}", field.name, field.help));
    }
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = egui::vec2(5.0, 0.0);
        for (number, field) in bank_bytes.fields.iter().enumerate() {
            let name = RichText::new(format!("\u{a0}{}\u{a0}", field.name))
                .font(theme::small())
                .background_color(colour(palette, number));
            ui.add(egui::Label::new(name).extend())
                .on_hover_text(field.help);
        }
    });
    if bytes.len() >= LARGEST_BANK {
        widgets::caption(ui, format!("Only its first {LARGEST_BANK} bytes are read."));
    }
}
