//! The sheet that travels with a container: all that its active tag says, and all that the tag had
//! no room for.

use super::pdf::{Page, TextKind};
use crate::jdtav::{Fit, RecordField, RecordKind, Selection, Shipment, TagTime};
use crate::prose::counted;

const PAGE_WIDTH: f32 = Page::LONG_SIDE;
const PAGE_HEIGHT: f32 = Page::SHORT_SIDE;
const MARGIN: f32 = 40.0;
const LINE: f32 = 11.5;
const BOTTOM: f32 = PAGE_HEIGHT - MARGIN - LINE;
const LEFT_OFF: &str = "NOT ON TAG";

/// What a contents sheet shows: a shipment whose values all fit a tag, and what became of it.
pub struct ContentsSheet<'a> {
    pub shipment: &'a Shipment,
    pub fit: &'a Fit,
    pub tag: Option<&'a str>,
    pub written_at: Option<TagTime>,
}

/// Lays out a sheet from the top down, and starts new pages as they fill.
struct Pages {
    full: Vec<Page>,
    page: Page,
    /// The baseline of the last line.
    y: f32,
}

impl Pages {
    fn text(&mut self, style: TextKind, x: f32, text: &str) {
        self.page.text(style, [x, self.y], text);
    }

    /// Says whether it took a new page to have room for `lines`.
    fn make_room(&mut self, lines: f32) -> bool {
        let is_full = self.y + lines * LINE > BOTTOM;
        if is_full {
            self.full
                .push(std::mem::replace(&mut self.page, Page::sideways()));
            self.y = MARGIN - LINE;
        }
        is_full
    }

    /// At the top right.
    fn bar_code(&mut self, tcn: &str) {
        const MODULE: f32 = 1.08;
        let left = PAGE_WIDTH - MARGIN - Page::bar_code_width(tcn, MODULE);
        if !self.page.bar_code(tcn, [left, MARGIN - 4.0], MODULE, 44.0) {
            let reason = "No bar code: this TCN has characters that Code 39 lacks.";
            self.text(TextKind::Caption, PAGE_WIDTH / 2.0, reason);
        }
    }

    /// Values under their captions, each taking as many columns as it needs.
    fn facts(&mut self, facts: &[(&str, String)]) {
        const COLUMNS: usize = 6;
        const CHARACTERS_IN_A_COLUMN: usize = 19;
        let mut column = COLUMNS;
        for (caption, value) in facts {
            let span = (value.len() + 1).div_ceil(CHARACTERS_IN_A_COLUMN);
            if column + span > COLUMNS {
                column = 0;
                self.y += 28.0;
            }
            let x = MARGIN + column as f32 * (PAGE_WIDTH - 2.0 * MARGIN) / COLUMNS as f32;
            self.text(TextKind::Value, x, value);
            self.y -= LINE;
            self.text(TextKind::Caption, x, caption);
            self.y += LINE;
            column += span;
        }
    }

    /// Each row has its index in `selection`. The headings come again on each page.
    fn table(
        &mut self,
        title: &str,
        headings: &str,
        rows: Vec<(usize, String)>,
        selection: &Selection,
    ) {
        for (number, (index, row)) in rows.iter().enumerate() {
            let is_first = number == 0;
            let is_new_page = self.make_room(if is_first { 5.0 } else { 1.0 });
            if is_first || is_new_page {
                let continued = if is_first { "" } else { ", continued" };
                self.y += 2.2 * LINE;
                self.text(TextKind::Heading, MARGIN, &format!("{title}{continued}"));
                self.y += 1.2 * LINE;
                self.text(TextKind::Row, MARGIN, &format!("{:>5}  {headings}", "No."));
                self.page
                    .rule([MARGIN, self.y + 3.0], [PAGE_WIDTH - MARGIN, self.y + 3.0]);
                self.y += 2.0;
            }
            self.y += LINE;
            self.text(TextKind::Row, MARGIN, &format!("{:>5}  {row}", number + 1));
            if selection.is_dropped(*index) {
                self.text(TextKind::Row, PAGE_WIDTH - MARGIN - 50.0, LEFT_OFF);
            }
        }
    }
}

impl ContentsSheet<'_> {
    pub fn pages(&self) -> Vec<Page> {
        let Self { shipment, fit, .. } = self;
        let tcn = shipment.tcn().to_ascii_uppercase();
        let mut pages = Pages {
            full: Vec::new(),
            page: Page::sideways(),
            y: MARGIN + 12.0,
        };
        pages.text(TextKind::Title, MARGIN, "Contents of shipment");
        pages.bar_code(&tcn);
        pages.y += 24.0;
        pages.text(TextKind::Title, MARGIN, &tcn);
        pages.y += 8.0;
        pages.facts(&self.summary_facts());
        if !fit.is_whole() {
            let dropped = fit.describe_dropped(shipment);
            let warning = format!("The tag has no room for {dropped}, marked {LEFT_OFF}.");
            pages.y += 2.0 * LINE;
            pages.text(TextKind::Heading, MARGIN, &warning);
        }

        self.add_records(&mut pages, "Data items", RecordKind::Data);
        self.add_records(&mut pages, "Commodities", RecordKind::Commodity);
        let ruler: String = (1..=8).map(|tens| format!("{:>10}", 10 * tens)).collect();
        let lines = shipment.tcmd.iter().cloned().enumerate().collect();
        pages.table("TCMD records", &ruler, lines, &fit.tcmd);

        let Pages {
            full: mut pages,
            page,
            ..
        } = pages;
        pages.push(page);
        let records = counted(shipment.records.len(), "record");
        let count = pages.len();
        let at = [MARGIN, PAGE_HEIGHT - MARGIN + 8.0];
        for (page, number) in pages.iter_mut().zip(1..) {
            let footer = format!("{tcn}  ·  {records}  ·  Page {number} of {count}");
            page.text(TextKind::Caption, at, &footer);
        }
        pages
    }

    /// The tag's particulars and the summary's values that are not blank, each with its caption.
    fn summary_facts(&self) -> Vec<(&'static str, String)> {
        let summary = &self.shipment.summary;
        let written = self
            .written_at
            .map_or("Not yet".to_owned(), TagTime::for_people);
        let mut facts = vec![
            ("Tag ID", self.tag.unwrap_or("_________________").to_owned()),
            ("Written", written),
            ("Tag name", self.shipment.tag_name.clone()),
        ];
        for (id, field) in summary.kind.fields() {
            facts.push((field.label, summary.get(*id).trim_end().to_owned()));
        }
        facts.retain(|(_, value)| !value.is_empty());
        facts
    }

    /// Adds the table of the records of one kind.
    fn add_records(&self, pages: &mut Pages, title: &str, kind: RecordKind) {
        let is_ammunition = self.shipment.is_ammunition();
        let heading = |id| match id {
            RecordField::Quantity => "Qty",
            RecordField::Condition => "CC",
            _ => kind
                .field(id, is_ammunition)
                .map_or("", |field| field.label),
        };
        let row = |cell: &dyn Fn(RecordField) -> String| {
            let mut row = String::new();
            for &(id, field) in kind.fields() {
                // A remark runs on from the first of its two fields into the second.
                let runs_on =
                    id == RecordField::Misc1 && kind == RecordKind::Commodity && !is_ammunition;
                let gap = if runs_on { 0 } else { 2 };
                let width = field.width.max(heading(id).len()) + gap;
                row += &format!("{:width$}", cell(id));
            }
            row
        };
        let headings = row(&|id| heading(id).to_owned());
        let mut rows = Vec::new();
        for (index, record) in self.shipment.records_of(kind) {
            let cell = |id| record.get(id).trim_end().to_ascii_uppercase();
            rows.push((index, row(&cell)));
        }
        pages.table(title, &headings, rows, &self.fit.records);
    }
}
