//! A shipment's contents, laid out as DD Form 1750 of September 1970.

use jiff::civil::Date;

use super::pdf::{Page, TextKind};
use crate::jdtav::compose::{name_continuation, remarks};
use crate::jdtav::format::NO_NSN;
use crate::jdtav::{Record, RecordField, RecordKind, Shipment, SummaryField, SummaryKind, lots};

const LEFT: f32 = 42.0;
const RIGHT: f32 = 564.0;
const FIRST_ROW: f32 = 168.0;
const LAST_ROW_END: f32 = 696.0;
const ROWS_ON_A_PAGE: usize = 18;
const PADDING: f32 = 3.0;
/// The left edge of each column from (a) to (f).
const COLUMNS: [f32; 6] = [LEFT, 84.0, 360.0, 402.0, 450.0, 510.0];

/// Each block's left, top, right and bottom, and the lines of its caption.
#[rustfmt::skip]
const BLOCKS: [([f32; 4], &[&str]); 19] = [
    ([LEFT, 36.0, 180.0, 84.0], &[]),
    ([180.0, 36.0, 306.0, 84.0], &["PACKED BY"]),
    ([306.0, 36.0, 402.0, 84.0], &["1. NO. BOXES"]),
    ([402.0, 36.0, RIGHT, 60.0], &["2a. REQUISITION NO."]),
    ([402.0, 60.0, RIGHT, 84.0], &["2b. ORDER NO."]),
    ([LEFT, 84.0, 402.0, 132.0], &["3. END ITEM"]),
    ([402.0, 84.0, RIGHT, 108.0], &["4. DATE"]),
    ([402.0, 108.0, RIGHT, 132.0], &["5."]),
    ([LEFT, 132.0, 84.0, FIRST_ROW], &["BOX", "NO.", "(a)"]),
    ([84.0, 132.0, 360.0, FIRST_ROW], &["CONTENTS - STOCK NUMBER AND NOMENCLATURE", "", "(b)"]),
    ([360.0, 132.0, 402.0, FIRST_ROW], &["UNIT OF", "ISSUE", "(c)"]),
    ([402.0, 132.0, RIGHT, 144.0], &["QUANTITIES REQUIRED"]),
    ([402.0, 144.0, 450.0, FIRST_ROW], &["INITIAL (d)", "OPERATION"]),
    ([450.0, 144.0, 510.0, FIRST_ROW], &["RUNNING (e)", "SPARES"]),
    ([510.0, 144.0, RIGHT, FIRST_ROW], &["TOTAL (f)"]),
    ([LEFT, FIRST_ROW, RIGHT, LAST_ROW_END], &[]),
    ([LEFT, LAST_ROW_END, RIGHT, 708.0],
        &["6. I CERTIFY THAT THE BOXES NAMED HOLD THE ITEMS LISTED ABOVE."]),
    ([LEFT, 708.0, 306.0, 744.0], &["TYPED NAME AND TITLE"]),
    ([306.0, 708.0, RIGHT, 744.0], &["SIGNATURE"]),
];

/// What a packing list shows: a shipment whose values all fit a tag.
pub struct PackingList<'a> {
    pub shipment: &'a Shipment,
    pub tag: Option<&'a str>,
    pub date: Date,
}

/// One of the form's rows.
#[derive(Default)]
struct Line {
    contents: [String; 2],
    unit: String,
    total: String,
}

/// The parts that are not blank, each after its label.
fn labelled<const N: usize>(parts: [(&str, &str); N]) -> String {
    let given = parts
        .into_iter()
        .filter(|(_, value)| !value.trim().is_empty());
    let parts: Vec<String> = given
        .map(|(label, value)| format!("{label}{}", value.trim()))
        .collect();
    parts.join("  ").to_ascii_uppercase()
}

impl PackingList<'_> {
    pub fn pages(&self) -> Vec<Page> {
        let lines = self.lines();
        let count = lines.len().div_ceil(ROWS_ON_A_PAGE).max(1);
        let page = |index: usize| {
            let mut page = blank_form();
            self.fill_blocks(&mut page, &format!("PAGE {} OF {count} PAGES", index + 1));
            let own = lines
                .iter()
                .skip(index * ROWS_ON_A_PAGE)
                .take(ROWS_ON_A_PAGE);
            for (row, line) in own.enumerate() {
                fill_row(&mut page, row, line);
            }
            page
        };
        (0..count).map(page).collect()
    }

    fn shown(&self, field: SummaryField) -> &str {
        self.shipment.summary.shown(field)
    }

    fn commodities(&self) -> impl Iterator<Item = &Record> {
        self.shipment
            .records_of(RecordKind::Commodity)
            .map(|(_, record)| record)
    }

    /// The form has no block for a TCN, a container or a tag, so they stand under END ITEM.
    fn fill_blocks(&self, page: &mut Page, page_number: &str) {
        use SummaryField as F;
        let end_item = [
            labelled([
                ("", self.shown(F::Equipment)),
                ("MODEL ", self.shown(F::Model)),
                ("SERIAL ", self.shown(F::Serial)),
                ("CONTAINER ", &self.shipment.container()),
            ]),
            labelled([
                ("BUMPER ", self.shown(F::Bumper)),
                ("LIN ", self.shown(F::Lin)),
                ("UIC ", self.shown(F::Uic)),
                ("ULN ", self.shown(F::Uln)),
                ("CONSIGNEE ", self.shown(F::Consignee)),
            ]),
            labelled([
                ("TCN ", self.shipment.tcn()),
                ("TAG ", self.tag.unwrap_or_default()),
            ]),
        ];
        for (line, y) in end_item
            .iter()
            .filter(|line| !line.is_empty())
            .zip([105.0, 116.0, 127.0])
        {
            page.text(TextKind::Row, [LEFT + PADDING, y], line);
        }
        let packer = labelled([
            ("", self.shown(F::UnitName)),
            ("", self.shown(F::Consignor)),
        ]);
        page.text(TextKind::Row, [180.0 + PADDING, 66.0], &packer);
        let boxes = self.shown(F::Pieces).trim_start_matches('0');
        page.text(TextKind::Value, [306.0 + PADDING, 66.0], boxes);
        let mut documents = self
            .commodities()
            .map(|record| record.get(RecordField::Document));
        let first = documents.next().unwrap_or_default();
        let requisition = if documents.all(|other| other == first) {
            first
        } else {
            ""
        };
        let date = self.date.strftime("%-d %b %Y").to_string();
        for (text, y) in [(requisition, 56.0), (&date, 104.0), (page_number, 128.0)] {
            page.text(
                TextKind::Value,
                [402.0 + PADDING, y],
                &text.to_ascii_uppercase(),
            );
        }
    }

    fn lines(&self) -> Vec<Line> {
        let lines: Vec<Line> = self.commodities().map(|record| self.line(record)).collect();
        if lines.is_empty() && self.shipment.summary.kind == SummaryKind::UnitMovement {
            // A vehicle that carries nothing is its own contents.
            let name = labelled([("", self.shown(SummaryField::Equipment))]);
            let numbers = [
                ("LIN ", self.shown(SummaryField::Lin)),
                ("SERIAL ", self.shown(SummaryField::Serial)),
            ];
            return vec![Line {
                contents: [name, labelled(numbers)],
                unit: "EA".to_owned(),
                total: "1".to_owned(),
            }];
        }
        lines
    }

    fn line(&self, record: &Record) -> Line {
        let get = |field| record.get(field).trim();
        let quantity = lots::quantity(record)
            .map_or(get(RecordField::Quantity).to_owned(), |count| {
                count.to_string()
            });
        let is_ammunition = self.shipment.is_ammunition();
        if is_ammunition && record.is_trailer() {
            // Its quantity is a part of the total above.
            let lot = labelled([("LOT ", get(lots::LOT)), ("SERIAL ", get(lots::SERIAL))]);
            return Line {
                contents: [format!("  OF THESE, {quantity}:"), format!("  {lot}")],
                ..Line::default()
            };
        }
        let name = get(RecordField::Nomenclature);
        let name = match name_continuation(record) {
            Some(rest) => labelled([("", &format!("{name}{rest}"))]),
            None => labelled([("", name), ("", &remarks(record))]),
        };
        let nsn = Some(get(RecordField::Nsn)).filter(|nsn| !nsn.eq_ignore_ascii_case(NO_NSN));
        let numbers = labelled([
            ("", nsn.unwrap_or_default()),
            (
                if is_ammunition { "DODIC " } else { "LIN " },
                get(RecordField::Lin),
            ),
            ("DOC ", get(RecordField::Document)),
        ]);
        Line {
            contents: [name, numbers],
            unit: get(RecordField::Unit).to_ascii_uppercase(),
            total: quantity,
        }
    }
}

fn blank_form() -> Page {
    let mut page = Page::upright();
    for ([left, top, right, bottom], caption) in BLOCKS {
        page.rule([left, top], [right, top]);
        page.rule([left, bottom], [right, bottom]);
        page.rule([left, top], [left, bottom]);
        page.rule([right, top], [right, bottom]);
        for (line, text) in caption.iter().enumerate() {
            page.text(
                TextKind::Caption,
                [left + PADDING, top + 9.5 + 9.5 * line as f32],
                text,
            );
        }
    }
    for left in COLUMNS {
        page.rule([left, FIRST_ROW], [left, LAST_ROW_END]);
    }
    page.text(TextKind::Title, [LEFT + 4.0, 66.0], "PACKING LIST");
    page.text(
        TextKind::Heading,
        [LEFT, 757.0],
        "Laid out as DD FORM 1750, SEP 70",
    );
    page
}

fn fill_row(page: &mut Page, row: usize, line: &Line) {
    let top = FIRST_ROW + row as f32 * (LAST_ROW_END - FIRST_ROW) / ROWS_ON_A_PAGE as f32;
    let [_, contents, unit, .., total] = COLUMNS.map(|left| left + PADDING);
    page.text(TextKind::Row, [contents, top + 13.0], &line.contents[0]);
    page.text(TextKind::Row, [contents, top + 23.0], &line.contents[1]);
    page.text(TextKind::Value, [unit, top + 14.0], &line.unit);
    page.text(TextKind::Value, [total, top + 14.0], &line.total);
}
