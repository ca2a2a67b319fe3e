//! The sheet that travels with a container: all that its active tag says, and all that the tag had no room for.

use krilla::Document;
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
const PAGE: (f32, f32) = (792.0, 612.0);
const MARGIN: f32 = 40.0;
const LINE: f32 = 11.5;
const BOTTOM: f32 = PAGE.1 - MARGIN - LINE;
const LEFT_OFF: &str = "NOT ON TAG";

/// A shipment whose values all fit a tag, and what became of it.
pub struct ContentsSheet<'a> {
    pub shipment: &'a Shipment,
    pub fit: &'a Fit,
    pub tag: Option<&'a str>,
    pub written_at: Option<TagTime>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Style {
    Title,
    Heading,
    Caption,
    Value,
    Row,
}

#[derive(Clone, Debug, PartialEq)]
enum Mark {
    Text(Style, Point, String),
    Bar(Rect),
}

struct Pages {
    pages: Vec<Vec<Mark>>,
    /// The baseline of the last line.
    y: f32,
}

impl Pages {
    fn text(&mut self, style: Style, x: f32, text: &str) {
        let mark = Mark::Text(style, Point::from_xy(x, self.y), text.trim_end().to_owned());
        self.pages
            .last_mut()
            .into_iter()
            .filter(|_| !text.trim().is_empty())
            .for_each(|page| page.push(mark.clone()));
    }

    fn bar(&mut self, x: f32, y: f32, width: f32, height: f32) {
        self.pages
            .last_mut()
            .into_iter()
            .for_each(|page| page.extend(Rect::from_xywh(x, y, width, height).map(Mark::Bar)));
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

    /// Code 39 at the top right. It has no signs for some characters that a TCN should not hold anyway.
    fn bar_code(&mut self, tcn: &str) {
        const MODULE: f32 = 1.08;
        let has_sign =
            |c: char| c.is_ascii_uppercase() || c.is_ascii_digit() || " -.$/+%".contains(c);
        let modules = Some(tcn)
            .filter(|tcn| !tcn.is_empty() && tcn.chars().all(has_sign))
            .and_then(|tcn| Code39Writer.encode_oned(tcn).ok());
        let Some(modules) = modules else {
            return self.text(
                Style::Caption,
                PAGE.0 / 2.0,
                "No bar code: Code 39 cannot spell this TCN.",
            );
        };
        let mut x = PAGE.0 - MARGIN - modules.len() as f32 * MODULE;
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
                (column, self.y) = (0, self.y + 28.0);
            }
            let x = MARGIN + column as f32 * (PAGE.0 - 2.0 * MARGIN) / COLUMNS as f32;
            self.text(Style::Value, x, value);
            self.y -= LINE;
            self.text(Style::Caption, x, caption);
            (column, self.y) = (column + span, self.y + LINE);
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
            if self.make_room(if number == 0 { 5.0 } else { 1.0 }) || number == 0 {
                self.y += 2.2 * LINE;
                self.text(
                    Style::Heading,
                    MARGIN,
                    &format!("{title}{}", if number == 0 { "" } else { ", continued" }),
                );
                self.y += 1.2 * LINE;
                self.text(Style::Row, MARGIN, &format!("{:>5}  {headings}", "No."));
                self.bar(MARGIN, self.y + 3.0, PAGE.0 - 2.0 * MARGIN, 0.6);
                self.y += 2.0;
            }
            self.y += LINE;
            self.text(Style::Row, MARGIN, &format!("{:>5}  {row}", number + 1));
            if selection.is_dropped(*index) {
                self.text(Style::Row, PAGE.0 - MARGIN - 50.0, LEFT_OFF);
            }
        }
    }
}

impl ContentsSheet<'_> {
    fn lay_out(&self) -> Vec<Vec<Mark>> {
        let Self { shipment, fit, .. } = self;
        let (tcn, mut pages) = (
            shipment.tcn().to_ascii_uppercase(),
            Pages {
                pages: vec![Vec::new()],
                y: MARGIN + 12.0,
            },
        );
        pages.text(Style::Title, MARGIN, "Contents of shipment");
        pages.bar_code(&tcn);
        pages.y += 24.0;
        pages.text(Style::Title, MARGIN, &tcn);
        pages.y += 8.0;

        let written = self
            .written_at
            .map_or("Not yet".to_owned(), |time| time.for_people());
        let mut facts = vec![
            ("Tag ID", self.tag.unwrap_or("_________________").to_owned()),
            ("Written", written),
            ("Tag name", shipment.tag_name.clone()),
        ];
        facts.extend(
            shipment
                .summary
                .kind
                .fields()
                .iter()
                .map(|(id, field)| (field.label, shipment.summary.get(*id).trim_end().to_owned())),
        );
        facts.retain(|(_, value)| !value.is_empty());
        pages.facts(&facts);
        if !fit.is_whole() {
            pages.y += 2.0 * LINE;
            pages.text(
                Style::Heading,
                MARGIN,
                &format!(
                    "The tag has no room for {}, marked {LEFT_OFF}.",
                    fit.describe_dropped(shipment)
                ),
            );
        }

        for (kind, title) in [
            (RecordKind::Data, "Data items"),
            (RecordKind::Commodity, "Commodities"),
        ] {
            let heading = |id| match id {
                RecordField::Quantity => "Qty",
                RecordField::Condition => "CC",
                _ => kind
                    .field(id, shipment.is_ammunition())
                    .map_or("", |field| field.label),
            };
            // A remark runs on from the first of its two fields into the second.
            let gap = |id| {
                if id == RecordField::Misc1
                    && kind == RecordKind::Commodity
                    && !shipment.is_ammunition()
                {
                    0
                } else {
                    2
                }
            };
            let row = |cell: &dyn Fn(RecordField) -> String| -> String {
                kind.fields()
                    .iter()
                    .map(|&(id, field)| {
                        format!(
                            "{:1$}",
                            cell(id),
                            field.width.max(heading(id).len()) + gap(id)
                        )
                    })
                    .collect()
            };
            let rows = shipment.records_of(kind).map(|(index, record)| {
                (
                    index,
                    row(&|id| record.get(id).trim_end().to_ascii_uppercase()),
                )
            });
            pages.table(
                title,
                &row(&|id| heading(id).to_owned()),
                rows.collect(),
                &fit.records,
            );
        }
        let ruler: String = (1..=8).map(|tens| format!("{:>10}", 10 * tens)).collect();
        pages.table(
            "TCMD records",
            &ruler,
            shipment.tcmd.iter().cloned().enumerate().collect(),
            &fit.tcmd,
        );

        let (mut pages, records) = (pages.pages, counted(shipment.records.len(), "record"));
        let count = pages.len();
        for (page, number) in pages.iter_mut().zip(1..) {
            let footer = format!("{tcn}  ·  {records}  ·  Page {number} of {count}");
            page.push(Mark::Text(
                Style::Caption,
                Point::from_xy(MARGIN, PAGE.1 - MARGIN + 8.0),
                footer,
            ));
        }
        pages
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

    pub fn to_pdf(&self) -> Result<Vec<u8>, String> {
        let inter = |weight| {
            Font::new_variable(
                damascene_fonts_inter::INTER_VARIABLE.into(),
                0,
                &[(Tag::new(b"wght"), weight)],
            )
        };
        let fonts = (
            inter(420.0),
            inter(650.0),
            Font::new(epaint_default_fonts::HACK_REGULAR.into(), 0),
        );
        let (Some(plain), Some(strong), Some(mono)) = fonts else {
            return Err("a built-in font is damaged".to_owned());
        };
        let draw = |surface: &mut Surface<'_>, mark: &Mark| match mark {
            Mark::Text(style, at, text) => {
                let (font, size) = [
                    (&strong, 18.0),
                    (&strong, 10.0),
                    (&plain, 7.5),
                    (&mono, 10.0),
                    (&mono, 8.0),
                ][*style as usize];
                surface.draw_text(
                    *at,
                    font.clone(),
                    size,
                    text,
                    false,
                    TextDirection::LeftToRight,
                );
            }
            Mark::Bar(rect) => {
                let mut path = PathBuilder::new();
                path.push_rect(*rect);
                path.finish()
                    .iter()
                    .for_each(|path| surface.draw_path(path));
            }
        };
        let mut document = Document::new();
        document.set_metadata(
            Metadata::new()
                .title(format!("Contents of {}", self.shipment.tcn()))
                .creator("Tagwright".to_owned()),
        );
        for marks in self.lay_out() {
            let mut page =
                document.start_page_with(PageSettings::from_wh(PAGE.0, PAGE.1).unwrap_or_default());
            let mut surface = page.surface();
            surface.set_fill(Some(Fill::default()));
            marks.iter().for_each(|mark| draw(&mut surface, mark));
        }
        document
            .finish()
            .map_err(|error| format!("the PDF could not be made ({error:?})"))
    }
}
