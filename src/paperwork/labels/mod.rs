//! ZPL that prints a pack's label and encodes its tag in one pass.

pub mod layout;

use serde::{Deserialize, Serialize};
use strum::{IntoStaticStr, VariantArray};

pub use layout::LabelSize;

use super::consignment::Checked;
use layout::{BAR_CODE_LEFT, Element, INNER_WIDTH, MARGIN, WIDTH};

/// Where the suppliers' guide wants a label (3.7).
pub const PLACEMENT: [&str; 4] = [
    "Put it on the upright face that has the markings, right of the middle, at least 5 cm from \
     every edge.",
    "Keep it off seams, tape and straps, and at least 10 cm from any other tag.",
    "On a pallet, its lower edge belongs 81 to 122 cm above the floor. On a low load, go as high \
     as you can.",
    "Do not put a pallet's label on a case that will stay closed when the pallet is broken down.",
];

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
    /// `length` is in hundredths of an inch.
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
    pub size: LabelSize,
    /// Has the printer set the length in the tag's PC word too, which only newer ones can. Without
    /// it, the tags must come set to 96 bits.
    pub sets_length: bool,
}

/// A pack, by its name, whose identifier is too short for a label printer to write.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0} has a 64-bit identifier, and label printers write 96 bits. Give it a new number.")]
pub struct ShortIdentifier(String);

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

fn field(element: &Element, resolution: Resolution) -> String {
    let dots = |length| resolution.dots(length);
    let origin = |left, top| format!("^FO{},{}", dots(left), dots(top));
    match *element {
        Element::Text {
            top,
            height,
            ref text,
        } => {
            // In hundredths of the font's nominal width, and on the wide side.
            let advance: u32 = text
                .chars()
                .map(|c| if "MWmw@%+-=<>^~".contains(c) { 92 } else { 58 })
                .sum();
            let height = dots(height);
            let width = height.min(dots(100 * INNER_WIDTH) / advance.max(1));
            let text = escaped(text);
            origin(MARGIN, top) + &format!("^A0N,{height},{width}^FH^FD{text}^FS\n")
        }
        Element::Rule { top } => {
            let width = dots(INNER_WIDTH);
            let thickness = dots(1);
            origin(MARGIN, top) + &format!("^GB{width},{thickness},{thickness}^FS\n")
        }
        Element::BarCode {
            top,
            height,
            ref text,
        } => {
            let module = dots(1);
            let height = dots(height);
            origin(BAR_CODE_LEFT, top) + &format!("^BY{module}^BCN,{height},N,N,N^FD{text}^FS\n")
        }
    }
}

fn label(checked: &Checked<'_>, pack: usize, format: LabelFormat) -> String {
    let resolution = format.resolution;
    let width = resolution.dots(WIDTH);
    let height = resolution.dots(format.size.height());
    let hex = checked.tags[pack].to_hex();
    let bank = if format.sets_length { ",,,A" } else { "" };
    // One try, and a pause if it fails: a second label could get the same number, and a dropped one
    // go unnoticed.
    let encoding = format!("^RS8,,,1,P\n^RFW,H{bank}^FD{hex}^FS");
    let fields: String = layout::layout(checked, pack, format.size)
        .iter()
        .map(|element| field(element, resolution))
        .collect();
    format!("^XA\n^CI28^PW{width}^LL{height}^LH0,0\n{encoding}\n{fields}^PQ1\n^XZ\n")
}

/// One label for each of `packs`, which are indexes.
pub fn zpl(
    checked: &Checked<'_>,
    packs: &[usize],
    format: LabelFormat,
) -> Result<String, ShortIdentifier> {
    let packs = packs.iter().copied();
    let is_short = |&pack: &usize| checked.tags[pack].scheme.is_retired();
    if let Some(pack) = packs.clone().find(is_short) {
        return Err(ShortIdentifier(checked.names[pack].clone()));
    }
    Ok(packs.map(|pack| label(checked, pack, format)).collect())
}

/// How many whole labels there are in the start of some ZPL that [`zpl`] made.
pub fn count(zpl: &[u8]) -> usize {
    memchr::memmem::find_iter(zpl, b"^XZ").count()
}
