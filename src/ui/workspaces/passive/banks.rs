//! The chosen passive tag's four banks.

use std::ops::Range;

use egui::{Label, RichText, ScrollArea, Ui, vec2};

use super::action::{PassiveAction, PassiveContext};
use super::explanation::colour;
use super::reader::{Inspected, PassiveReaderPane};
use crate::hex;
use crate::named_range::NamedRange;
use crate::passive::gen2::{Bank, Tid, WORD};
use crate::passive::identity::Identity;
use crate::passive::{PrefixIndex, bank_map};
use crate::reader::uhf::TagFault;
use crate::reader::uhf::survey::MAX_BANK_LEN;
use crate::ui::design::theme::{self, Palette};
use crate::ui::design::widgets;
use crate::ui::design::widgets::hex::{Bytes, Cell, HexView};

/// One bank of a passive tag, and the fields that colour its bytes.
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
        let background = |offset| {
            self.field_at(offset)
                .map_or(palette.fixed, |field| colour(palette, field))
        };
        range
            .map(|offset| Cell {
                byte: Some(self.bytes[offset]),
                background: background(offset),
                foreground: palette.text,
                is_marked: false,
            })
            .collect()
    }

    fn address(&self, offset: usize) -> String {
        format!("w{}", offset / WORD)
    }
}

pub fn show(
    ui: &mut Ui,
    cx: &mut PassiveContext<'_>,
    reader: &PassiveReaderPane,
    prefixes: &PrefixIndex,
) {
    widgets::section(ui, "Tag memory");
    let Some(Inspected { tag, banks }) = reader.inspected() else {
        let (title, advice) = if reader.is_in_batch() || reader.is_checking_load() {
            (
                "The reader is busy",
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
            cx.ask(PassiveAction::Decode(hex::joined(&tag.epc)));
        }
        widgets::caption(ui, tag.tid.as_ref().map(Tid::chip).unwrap_or_default());
    });
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for bank in [Bank::Epc, Bank::Tid, Bank::Reserved, Bank::User] {
            widgets::section(ui, &format!("{} bank", bank.name()));
            match &banks[bank as usize] {
                Ok(bytes) if bytes.is_empty() => {
                    widgets::caption(ui, "This chip has none.");
                }
                Ok(bytes) => show_bank(ui, bank, bytes),
                Err(TagFault::Locked) => {
                    widgets::caption(ui, "Locked. Enter the access password, then press Read.");
                }
                Err(fault) => {
                    widgets::caption(ui, format!("Not read. {fault}"));
                }
            }
        }
    });
}

fn show_bank(ui: &mut Ui, bank: Bank, bytes: &[u8]) {
    let palette = theme::palette(ui);
    let bank_bytes = BankBytes {
        bytes,
        fields: bank_map::fields(bank, bytes),
    };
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
        ui.spacing_mut().item_spacing = vec2(5.0, 0.0);
        for (number, field) in bank_bytes.fields.iter().enumerate() {
            let name = RichText::new(format!("\u{a0}{}\u{a0}", field.name))
                .font(theme::small())
                .background_color(colour(palette, number));
            ui.add(Label::new(name).extend()).on_hover_text(field.help);
        }
    });
    if bytes.len() >= MAX_BANK_LEN {
        widgets::caption(ui, format!("Only its first {MAX_BANK_LEN} bytes are read."));
    }
}
