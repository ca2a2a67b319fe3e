//! The roster: which tag belongs on which vehicle or container, for whoever hangs them.

use super::pdf::{Page, TextKind};
use crate::jdtav::{Shipment, SummaryField};
use crate::prose::{counted, shortened};

const MARGIN: f32 = 40.0;
const RIGHT: f32 = Page::LONG_SIDE - MARGIN;
const FIRST_ROW: f32 = 92.0;
const ROW_HEIGHT: f32 = 46.0;
const ROWS_ON_A_PAGE: usize = 10;
/// A little over the 0.010 inch of a shipping label's bar codes.
const MODULE: f32 = 0.76;

/// A column's heading, its left edge, and the characters that it has room for as a bar code.
struct Column(&'static str, f32, usize);

const NUMBER: Column = Column("Row", MARGIN, 5);
const MARKING: Column = Column("Bumper or container", 72.0, 16);
const TAG: Column = Column("Tag ID", 274.0, 12);
const TCN: Column = Column("TCN", 440.0, 17);
const STATE: Column = Column("State", 654.0, 20);

/// One shipment of a roster.
pub struct RosterLine<'a> {
    /// Its row in the work list, from 1.
    pub number: usize,
    pub shipment: &'a Shipment,
    /// Blank if it has none yet.
    pub tag: String,
    /// Whether the tag is written, in a line or two.
    pub state: Vec<String>,
}

/// `subtitle` says which list it is of, and of when.
pub fn pages(subtitle: &str, lines: &[RosterLine<'_>]) -> Vec<Page> {
    let count = lines.len().div_ceil(ROWS_ON_A_PAGE);
    let shipments = counted(lines.len(), "shipment");
    let page = |(rows, number): (&[RosterLine<'_>], usize)| {
        let mut page = Page::sideways();
        page.text(TextKind::Title, [MARGIN, MARGIN + 12.0], "Tag roster");
        page.text(
            TextKind::Heading,
            [TAG.1, MARGIN + 12.0],
            &shortened(subtitle, 80),
        );
        for Column(heading, left, _) in [NUMBER, MARKING, TAG, TCN, STATE] {
            page.text(TextKind::Heading, [left, FIRST_ROW - 6.0], heading);
        }
        for (index, line) in rows.iter().enumerate() {
            add_line(&mut page, FIRST_ROW + index as f32 * ROW_HEIGHT, line);
        }
        let footer = format!("{shipments}  ·  Page {number} of {count}");
        page.text(
            TextKind::Caption,
            [MARGIN, Page::SHORT_SIDE - MARGIN + 8.0],
            &footer,
        );
        page
    };
    lines.chunks(ROWS_ON_A_PAGE).zip(1..).map(page).collect()
}

fn add_line(page: &mut Page, top: f32, line: &RosterLine<'_>) {
    let baseline = top + 39.0;
    page.rule([MARGIN, top], [RIGHT, top]);
    page.text(
        TextKind::Value,
        [NUMBER.1, baseline],
        &line.number.to_string(),
    );
    let marking = line.shipment.marking();
    let tcn = line.shipment.tcn().to_ascii_uppercase();
    for (Column(_, left, room), text) in [(MARKING, &marking), (TAG, &line.tag), (TCN, &tcn)] {
        if text.len() <= room {
            page.bar_code(text, [left, top + 6.0], MODULE, 21.0);
        }
        page.text(TextKind::Value, [left, baseline], &shortened(text, room));
    }
    if line.tag.is_empty() {
        page.rule([TAG.1, baseline], [TAG.1 + 120.0, baseline]);
    }
    let equipment = line.shipment.summary.shown(SummaryField::Equipment);
    let after_marking = MARKING.1 + 6.0 * marking.len().clamp(6, MARKING.2) as f32 + 12.0;
    page.text(
        TextKind::Caption,
        [after_marking, baseline],
        &shortened(equipment, 20),
    );
    for (words, baseline) in line.state.iter().zip([top + 19.0, top + 29.0, top + 39.0]) {
        page.text(TextKind::Caption, [STATE.1, baseline], words);
    }
}
