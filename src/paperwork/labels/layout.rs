//! What stands where on a pack's label. The ZPL and the picture in the window are both made from
//! this. Lengths are in hundredths of an inch.

use std::ops::Range;

use rxing::EncodeHints;
use rxing::oned::{Code128Writer, OneDimensionalCodeWriter};
use serde::{Deserialize, Serialize};
use strum::{IntoStaticStr, VariantArray};

use crate::ascii;
use crate::paperwork::consignment::{Checked, Heading, ItemField};
use crate::prose::counted;

pub const WIDTH: u32 = 400;
pub const MARGIN: u32 = 18;
/// Of a rule, and the most that a line of text may take.
pub const INNER_WIDTH: u32 = WIDTH - 2 * MARGIN;
/// In Code 128's subset B, 24 characters take 299 modules, and a module is 1 wide.
pub const BAR_CODE_LEFT: u32 = (WIDTH - 299) / 2;

/// A label's width and height, in inches.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, IntoStaticStr, VariantArray,
)]
pub enum LabelSize {
    #[default]
    #[serde(rename = "4x6")]
    #[strum(serialize = "4x6")]
    FourBySix,
    #[serde(rename = "4x2")]
    #[strum(serialize = "4x2")]
    FourByTwo,
}

impl LabelSize {
    pub const fn height(self) -> u32 {
        match self {
            Self::FourBySix => 600,
            Self::FourByTwo => 200,
        }
    }
}

/// Something that is printed on a label, from its left margin on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Element {
    /// One line in plain letters. One that is too long is set narrower, never cut.
    Text {
        top: u32,
        height: u32,
        text: String,
    },
    Rule {
        top: u32,
    },
    /// Code 128.
    BarCode {
        top: u32,
        height: u32,
        text: String,
    },
}

/// The modules that each bar of a bar code covers, as the printer will set them.
pub fn bars(text: &str) -> Vec<Range<u32>> {
    let hints = EncodeHints {
        ForceCodeSet: Some("B".to_owned()),
        ..EncodeHints::default()
    };
    // Hex digits are all in that set.
    let modules = Code128Writer
        .encode_oned_with_hints(text, &hints)
        .unwrap_or_default();
    let mut bars = Vec::new();
    let mut start = 0;
    for run in modules.chunk_by(|one, next| one == next) {
        let end = start + run.len() as u32;
        if run[0] {
            bars.push(start..end);
        }
        start = end;
    }
    bars
}

/// Lays out one pack's label from the top down.
struct LabelBuilder<'a> {
    checked: &'a Checked<'a>,
    pack: usize,
    elements: Vec<Element>,
    top: u32,
}

/// The elements of the label for the pack at an index.
pub fn layout(checked: &Checked<'_>, pack: usize, size: LabelSize) -> Vec<Element> {
    let mut label = LabelBuilder {
        checked,
        pack,
        elements: Vec::new(),
        top: 0,
    };
    match size {
        LabelSize::FourBySix => label.large(),
        LabelSize::FourByTwo => label.small(),
    }
    label.elements
}

impl LabelBuilder<'_> {
    fn large(&mut self) {
        use Heading::*;
        const MAX_LINES: usize = 4;
        let checked = self.checked;
        let tag = &checked.tags[self.pack];
        self.top = MARGIN;
        self.line(11, "FROM");
        self.line(18, &self.in_a_row(&[SupplierCage, SupplierName]));
        self.section(62, "SHIP TO");
        self.line(34, &self.in_a_row(&[ShipTo]));
        self.line(18, &self.in_a_row(&[ShipToName]));
        self.section(150, "CONTRACT AND SHIPMENT");
        self.line(18, &self.in_a_row(&[Contract, DeliveryOrder]));
        self.line(18, &self.in_a_row(&[ShipmentNumber, ShipDate, Tcn]));
        self.section(222, "PACK");
        self.line(26, &checked.names[self.pack]);
        let (shown, rest) = self.contents(MAX_LINES);
        for (line, count) in &shown {
            self.line(15, &self.holding(line, *count));
            self.line(13, &checked.item(line).get(ItemField::Description));
        }
        if let Some(rest) = rest {
            self.line(15, &rest);
        }
        self.section(428, &format!("RFID  {}", tag.scheme.name));
        self.bar_code(70);
        self.line(24, &tag.to_hex());
        self.line(14, &tag.element_string().unwrap_or_else(|| tag.pure_uri()));
    }

    fn small(&mut self) {
        use Heading::*;
        const MAX_LINES: usize = 2;
        let checked = self.checked;
        self.top = 10;
        let from = self.in_a_row(&[SupplierCage]);
        let to = self.in_a_row(&[ShipTo, ShipToName]);
        self.line(13, &format!("FROM {from}  TO {to}"));
        self.line(
            13,
            &self.in_a_row(&[Contract, DeliveryOrder, ShipmentNumber]),
        );
        self.line(20, &checked.names[self.pack]);
        let (shown, rest) = self.contents(MAX_LINES);
        for (line, count) in &shown {
            self.line(12, &self.holding(line, *count));
        }
        if let Some(rest) = rest {
            self.line(12, &rest);
        }
        self.top = 106;
        self.bar_code(50);
        self.line(22, &checked.tags[self.pack].to_hex());
    }

    fn in_a_row(&self, headings: &[Heading]) -> String {
        let get = |&heading: &Heading| self.checked.consignment.get(heading);
        headings.iter().map(get).collect::<Vec<_>>().join("  ")
    }

    /// The lines that there is room for, with their quantities, and what to say of the others.
    fn contents(&self, room: usize) -> (Vec<(String, u64)>, Option<String>) {
        let consignment = self.checked.consignment;
        let mut lines = consignment.packed(consignment.subtree(self.pack));
        if lines.len() <= room {
            return (lines, None);
        }
        let more = counted(lines.split_off(room - 1).len(), "more line");
        (lines, Some(format!("And {more}: see the ship notice.")))
    }

    fn holding(&self, line: &str, count: u64) -> String {
        let item = self.checked.item(line);
        let unit = item.get(ItemField::Unit);
        let stock = item.get(ItemField::Stock);
        format!("{count} {unit}  Line {line}  {stock}")
    }

    fn line(&mut self, height: u32, text: &str) {
        self.elements.push(Element::Text {
            top: self.top,
            height,
            // The checks have refused what has no plain spelling, and warned of the rest.
            text: ascii::plain(text.trim()).unwrap_or_default(),
        });
        self.top += height + 4;
    }

    fn section(&mut self, top: u32, title: &str) {
        self.elements.push(Element::Rule { top });
        self.top = top + 7;
        self.line(11, title);
    }

    fn bar_code(&mut self, height: u32) {
        self.elements.push(Element::BarCode {
            top: self.top,
            height,
            text: self.checked.tags[self.pack].to_hex(),
        });
        self.top += height + 9;
    }
}
