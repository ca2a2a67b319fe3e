//! ZPL that prints a 4 by 6 inch label and encodes its tag in one pass.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use strum::{IntoStaticStr, VariantArray};

use super::consignment::{Checked, Heading, ItemField};
use crate::ascii;
use crate::prose::counted;

/// Where the suppliers' guide wants a label (3.7).
pub const PLACEMENT: [&str; 4] = [
    "Put it on the upright face that has the markings, right of the middle, at least 5 cm from \
     every edge.",
    "Keep it off seams, tape and straps, and at least 10 cm from any other tag.",
    "On a pallet, its lower edge belongs 81 to 122 cm above the floor. On a low load, go as high \
     as you can.",
    "Do not put a pallet's label on a case that will stay closed when the pallet is broken down.",
];

// Lengths are in hundredths of an inch.
const WIDTH: u32 = 400;
const HEIGHT: u32 = 600;
const MARGIN: u32 = 18;
const MAX_LINES: usize = 4;

/// How many dots to the inch a label printer prints.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, IntoStaticStr, VariantArray,
)]
pub enum Resolution {
    #[default]
    #[serde(rename = "203")]
    #[strum(serialize = "203")]
    Dpi203,
    #[serde(rename = "300")]
    #[strum(serialize = "300")]
    Dpi300,
}

impl Resolution {
    const fn dots(self, length: u32) -> u32 {
        let per_inch = match self {
            Self::Dpi203 => 203,
            Self::Dpi300 => 300,
        };
        length * per_inch / 100
    }
}

/// What a label's ZPL must know of the printer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct LabelFormat {
    pub resolution: Resolution,
    /// Has the printer set the length in the tag's PC word too, which only newer ones can. Without
    /// it, the tags must come set to 96 bits.
    pub sets_length: bool,
}

/// A pack, by its name, whose identifier is too short for a label printer to write.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0} has a 64-bit identifier, and label printers write 96 bits. Give it a new number.")]
pub struct ShortIdentifier(String);

/// Writes one label's ZPL from the top down.
struct LabelBuilder {
    zpl: String,
    resolution: Resolution,
    top: u32,
}

/// With `^FH`, whatever a printer could obey goes as hex.
fn escaped(text: &str) -> String {
    text.bytes()
        .map(|byte| {
            if b"^~_\\".contains(&byte) {
                format!("_{byte:02X}")
            } else {
                char::from(byte).to_string()
            }
        })
        .collect()
}

impl LabelBuilder {
    fn origin(&mut self, left: u32) {
        self.zpl += &format!(
            "^FO{},{}",
            self.resolution.dots(left),
            self.resolution.dots(self.top)
        );
    }

    /// A line of text. One that is too long is set narrower, never cut.
    fn line(&mut self, size: u32, text: &str) {
        // The checks have refused what has no plain spelling, and warned of the rest.
        let text = ascii::plain(text.trim()).unwrap_or_default();
        // In hundredths of the font's nominal width, and on the wide side.
        let advance: u32 = text
            .chars()
            .map(|c| if "MWmw@%+-=<>^~".contains(c) { 92 } else { 58 })
            .sum();
        let width = self.resolution.dots(100 * (WIDTH - 2 * MARGIN)) / advance.max(1);
        let height = self.resolution.dots(size);
        self.origin(MARGIN);
        self.zpl += &format!(
            "^A0N,{height},{}^FH^FD{}^FS\n",
            width.min(height),
            escaped(&text)
        );
        self.top += size + 4;
    }

    fn section(&mut self, top: u32, title: &str) {
        self.top = top;
        self.origin(MARGIN);
        let width = self.resolution.dots(WIDTH - 2 * MARGIN);
        let thickness = self.resolution.dots(1);
        self.zpl += &format!("^GB{width},{thickness},{thickness}^FS\n");
        self.top += 7;
        self.line(11, title);
    }

    /// Code 128. In subset B, 24 characters take 299 modules of a hundredth of an inch.
    fn bar_code(&mut self, hex: &str) {
        const HEIGHT: u32 = 70;
        self.origin((WIDTH - 299) / 2);
        self.zpl += &format!(
            "^BY{}^BCN,{},N,N,N^FD{hex}^FS\n",
            self.resolution.dots(1),
            self.resolution.dots(HEIGHT)
        );
        self.top += HEIGHT + 9;
    }
}

fn label(checked: &Checked<'_>, index: usize, format: LabelFormat) -> String {
    let resolution = format.resolution;
    let Checked {
        consignment,
        names,
        tags,
        ..
    } = checked;
    let get = |heading| consignment.get(heading);
    let in_a_row = |headings: &[Heading]| {
        let values: Vec<_> = headings.iter().copied().map(get).collect();
        values.join("  ")
    };
    let tag = &tags[index];
    let width = resolution.dots(WIDTH);
    let height = resolution.dots(HEIGHT);
    let hex = tag.to_hex();
    let bank = if format.sets_length { ",,,A" } else { "" };
    // One try, and a pause if it fails: a second label could get the same number, and a dropped one
    // go unnoticed.
    let encoding = format!("^RS8,,,1,P\n^RFW,H{bank}^FD{hex}^FS");
    let zpl = format!("^XA\n^CI28^PW{width}^LL{height}^LH0,0\n{encoding}\n");
    let mut label = LabelBuilder {
        zpl,
        resolution,
        top: MARGIN,
    };
    label.line(11, "FROM");
    label.line(
        18,
        &in_a_row(&[Heading::SupplierCage, Heading::SupplierName]),
    );
    label.section(62, "SHIP TO");
    label.line(34, &get(Heading::ShipTo));
    label.line(18, &get(Heading::ShipToName));
    label.section(150, "CONTRACT AND SHIPMENT");
    label.line(18, &in_a_row(&[Heading::Contract, Heading::DeliveryOrder]));
    label.line(
        18,
        &in_a_row(&[Heading::ShipmentNumber, Heading::ShipDate, Heading::Tcn]),
    );
    label.section(222, "PACK");
    label.line(26, &names[index]);
    let lines = consignment.packed(consignment.subtree(index));
    let shown = if lines.len() > MAX_LINES {
        MAX_LINES - 1
    } else {
        lines.len()
    };
    for (line, count) in &lines[..shown] {
        let item = checked.item(line);
        let unit = item.get(ItemField::Unit);
        let stock = item.get(ItemField::Stock);
        label.line(15, &format!("{count} {unit}  Line {line}  {stock}"));
        label.line(13, &item.get(ItemField::Description));
    }
    if shown < lines.len() {
        let more = counted(lines.len() - shown, "more line");
        label.line(15, &format!("And {more}: see the ship notice."));
    }
    label.section(428, &format!("RFID  {}", tag.scheme.name));
    label.bar_code(&hex);
    label.line(24, &hex);
    label.line(14, &tag.element_string().unwrap_or_else(|| tag.pure_uri()));
    label.zpl + "^PQ1\n^XZ\n"
}

/// One label for each of `packs`.
pub fn zpl(
    checked: &Checked<'_>,
    packs: Range<usize>,
    format: LabelFormat,
) -> Result<String, ShortIdentifier> {
    let is_short = |&index: &usize| checked.tags[index].scheme.is_retired();
    if let Some(index) = packs.clone().find(is_short) {
        return Err(ShortIdentifier(checked.names[index].clone()));
    }
    Ok(packs.map(|index| label(checked, index, format)).collect())
}

/// How many whole labels there are in the start of some ZPL that [`zpl`] made.
pub fn count(zpl: &[u8]) -> usize {
    memchr::memmem::find_iter(zpl, b"^XZ").count()
}
