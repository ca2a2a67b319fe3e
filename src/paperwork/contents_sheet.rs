//! The sheet that travels with a container: all that its active tag says, and all that the tag had
//! no room for.

use krilla::Document;
use krilla::error::KrillaError;
use krilla::geom::{PathBuilder, Point, Rect};
use krilla::metadata::Metadata;
use krilla::page::PageSettings;
use krilla::paint::Fill;
use krilla::surface::Surface;
use krilla::text::{Font, Tag, TextDirection};
use rxing::oned::{Code39Writer, OneDimensionalCodeWriter};

use crate::jdtav::{Fit, RecordField, RecordKind, Selection, Shipment, TagTime};
use crate::prose::counted;

// US letter, sideways, in points.
const PAGE_WIDTH: f32 = 792.0;
const PAGE_HEIGHT: f32 = 612.0;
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

/// Why a contents sheet could not be made into a PDF.
#[derive(Debug, thiserror::Error)]
pub enum PdfError {
    #[error("a built-in font is damaged")]
    Font,
    #[error("the PDF could not be made ({0:?})")]
    Document(#[from] KrillaError),
}

/// What a piece of text on the sheet is for, which decides its font and size.
#[derive(Clone, Copy, Debug, PartialEq)]
enum TextKind {
    Title,
    Heading,
    Caption,
    Value,
    Row,
}

/// The typefaces that a sheet is set in.
struct Fonts {
    plain: Font,
    strong: Font,
    mono: Font,
}

impl Fonts {
    fn load() -> Option<Self> {
        let inter = |weight| {
            let data = damascene_fonts_inter::INTER_VARIABLE.into();
            Font::new_variable(data, 0, &[(Tag::new(b"wght"), weight)])
        };
        Some(Self {
            plain: inter(420.0)?,
            strong: inter(650.0)?,
            mono: Font::new(epaint_default_fonts::HACK_REGULAR.into(), 0)?,
        })
    }

    /// The font of a style, and its size in points.
    fn of(&self, style: TextKind) -> (&Font, f32) {
        match style {
            TextKind::Title => (&self.strong, 18.0),
            TextKind::Heading => (&self.strong, 10.0),
            TextKind::Caption => (&self.plain, 7.5),
            TextKind::Value => (&self.mono, 10.0),
            TextKind::Row => (&self.mono, 8.0),
        }
    }
}

/// Something printed on a page: text that starts at a point, or a black rectangle.
#[derive(Clone, Debug, PartialEq)]
enum Mark {
    Text(TextKind, Point, String),
    Bar(Rect),
}

impl Mark {
    fn draw(&self, surface: &mut Surface<'_>, fonts: &Fonts) {
        match self {
            Self::Text(style, at, text) => {
                let (font, size) = fonts.of(*style);
                let is_outlined = false;
                let direction = TextDirection::LeftToRight;
                surface.draw_text(*at, font.clone(), size, text, is_outlined, direction);
            }
            Self::Bar(rect) => {
                let mut path = PathBuilder::new();
                path.push_rect(*rect);
                if let Some(path) = path.finish() {
                    surface.draw_path(&path);
                }
            }
        }
    }
}

/// Lays out a sheet from the top down, and starts new pages as they fill.
struct Pages {
    pages: Vec<Vec<Mark>>,
    /// The baseline of the last line.
    y: f32,
}

impl Pages {
    fn text(&mut self, style: TextKind, x: f32, text: &str) {
        let text = text.trim_end();
        if !text.is_empty() {
            self.push(Mark::Text(
                style,
                Point::from_xy(x, self.y),
                text.to_owned(),
            ));
        }
    }

    fn bar(&mut self, x: f32, y: f32, width: f32, height: f32) {
        if let Some(rect) = Rect::from_xywh(x, y, width, height) {
            self.push(Mark::Bar(rect));
        }
    }

    fn push(&mut self, mark: Mark) {
        if let Some(page) = self.pages.last_mut() {
            page.push(mark);
        }
    }

    /// Says whether it took a new page to have room for `lines`.
    fn make_room(&mut self, lines: f32) -> bool {
        let is_full = self.y + lines * LINE > BOTTOM;
        if is_full {
            self.pages.push(Vec::new());
            self.y = MARGIN - LINE;
        }
        is_full
    }

    /// Code 39 at the top right. It has no signs for some characters that a TCN should not hold
    /// anyway.
    fn bar_code(&mut self, tcn: &str) {
        const MODULE: f32 = 1.08;
        let has_sign =
            |c: char| c.is_ascii_uppercase() || c.is_ascii_digit() || " -.$/+%".contains(c);
        let can_spell = !tcn.is_empty() && tcn.chars().all(has_sign);
        let modules = if can_spell {
            Code39Writer.encode_oned(tcn).ok()
        } else {
            None
        };
        let Some(modules) = modules else {
            let reason = "No bar code: this TCN has characters that Code 39 lacks.";
            self.text(TextKind::Caption, PAGE_WIDTH / 2.0, reason);
            return;
        };
        let mut x = PAGE_WIDTH - MARGIN - modules.len() as f32 * MODULE;
        for run in modules.chunk_by(|one, next| one == next) {
            if run[0] {
                self.bar(x, MARGIN - 4.0, run.len() as f32 * MODULE, 44.0);
            }
            x += run.len() as f32 * MODULE;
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
                self.bar(MARGIN, self.y + 3.0, PAGE_WIDTH - 2.0 * MARGIN, 0.6);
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
    fn lay_out(&self) -> Vec<Vec<Mark>> {
        let Self { shipment, fit, .. } = self;
        let tcn = shipment.tcn().to_ascii_uppercase();
        let mut pages = Pages {
            pages: vec![Vec::new()],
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

        let mut pages = pages.pages;
        let records = counted(shipment.records.len(), "record");
        let count = pages.len();
        let at = Point::from_xy(MARGIN, PAGE_HEIGHT - MARGIN + 8.0);
        for (page, number) in pages.iter_mut().zip(1..) {
            let footer = format!("{tcn}  ·  {records}  ·  Page {number} of {count}");
            page.push(Mark::Text(TextKind::Caption, at, footer));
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

    /// The text of each page.
    #[cfg(test)]
    pub fn lines(&self) -> Vec<Vec<String>> {
        let text = |mark| {
            if let Mark::Text(_, _, text) = mark {
                Some(text)
            } else {
                None
            }
        };
        self.lay_out()
            .into_iter()
            .map(|page| page.into_iter().filter_map(text).collect())
            .collect()
    }

    /// The sheet as the bytes of a PDF file, with its fonts embedded.
    pub fn to_pdf(&self) -> Result<Vec<u8>, PdfError> {
        let fonts = Fonts::load().ok_or(PdfError::Font)?;
        let title = format!("Contents of {}", self.shipment.tcn());
        let mut document = Document::new();
        document.set_metadata(Metadata::new().title(title).creator("Tagwright".to_owned()));
        for marks in self.lay_out() {
            let settings = PageSettings::from_wh(PAGE_WIDTH, PAGE_HEIGHT).unwrap_or_default();
            let mut page = document.start_page_with(settings);
            let mut surface = page.surface();
            surface.set_fill(Some(Fill::default()));
            for mark in &marks {
                mark.draw(&mut surface, &fonts);
            }
        }
        Ok(document.finish()?)
    }
}
