//! Pages of text, rules and bar codes, and the PDF that is made of them. Distances are in points
//! from the top left corner.

use krilla::Document;
use krilla::error::KrillaError;
use krilla::geom::{PathBuilder, Point, Rect};
use krilla::metadata::Metadata;
use krilla::page::PageSettings;
use krilla::paint::Fill;
use krilla::surface::Surface;
use krilla::text::{Font, Tag, TextDirection};
use rxing::oned::{Code39Writer, OneDimensionalCodeWriter};

/// Why pages could not be made into a PDF.
#[derive(Debug, thiserror::Error)]
pub enum PdfError {
    #[error("a built-in font is damaged")]
    Font,
    #[error("the PDF could not be made ({0:?})")]
    Document(#[from] KrillaError),
}

/// What a piece of text on a page is for, which decides its font and size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TextKind {
    Title,
    Heading,
    Caption,
    Value,
    Row,
}

/// The typefaces that the pages are set in.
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

/// A sheet of US letter paper.
#[derive(Clone, Debug, PartialEq)]
pub struct Page {
    is_sideways: bool,
    marks: Vec<Mark>,
}

impl Page {
    pub const SHORT_SIDE: f32 = 612.0;
    pub const LONG_SIDE: f32 = 792.0;

    pub fn upright() -> Self {
        Self {
            is_sideways: false,
            marks: Vec::new(),
        }
    }

    pub fn sideways() -> Self {
        Self {
            is_sideways: true,
            ..Self::upright()
        }
    }

    /// `at` is the start of its baseline.
    pub fn text(&mut self, style: TextKind, [x, y]: [f32; 2], text: &str) {
        let text = text.trim_end().replace(char::is_control, " ");
        if !text.is_empty() {
            self.marks
                .push(Mark::Text(style, Point::from_xy(x, y), text));
        }
    }

    fn bar(&mut self, [x, y]: [f32; 2], width: f32, height: f32) {
        self.marks
            .extend(Rect::from_xywh(x, y, width, height).map(Mark::Bar));
    }

    /// A thin line, to the right or down.
    pub fn rule(&mut self, from: [f32; 2], to: [f32; 2]) {
        const THICKNESS: f32 = 0.6;
        self.bar(
            from,
            to[0] - from[0] + THICKNESS,
            to[1] - from[1] + THICKNESS,
        );
    }

    /// How wide [`Self::bar_code`] makes it, with the start and stop signs.
    pub fn bar_code_width(text: &str, module: f32) -> f32 {
        (13 * (text.len() + 2) - 1) as f32 * module
    }

    /// Draws `text` in Code 39, and says whether that has signs for all its characters.
    pub fn bar_code(&mut self, text: &str, [mut x, y]: [f32; 2], module: f32, height: f32) -> bool {
        let has_sign =
            |c: char| c.is_ascii_uppercase() || c.is_ascii_digit() || " -.$/+%".contains(c);
        if text.is_empty() || !text.chars().all(has_sign) {
            return false;
        }
        let Ok(modules) = Code39Writer.encode_oned(text) else {
            return false;
        };
        for run in modules.chunk_by(|one, next| one == next) {
            let width = run.len() as f32 * module;
            if run[0] {
                self.bar([x, y], width, height);
            }
            x += width;
        }
        true
    }

    /// Its texts, in the order in which they were put on it.
    #[cfg(test)]
    pub fn lines(&self) -> Vec<String> {
        let text = |mark: &Mark| match mark {
            Mark::Text(_, _, text) => Some(text.clone()),
            Mark::Bar(_) => None,
        };
        self.marks.iter().filter_map(text).collect()
    }
}

/// The bytes of a PDF file, with its fonts embedded.
pub fn document(title: &str, pages: &[Page]) -> Result<Vec<u8>, PdfError> {
    let fonts = Fonts::load().ok_or(PdfError::Font)?;
    let mut document = Document::new();
    let metadata = Metadata::new().title(title.to_owned());
    document.set_metadata(metadata.creator("Tagwright".to_owned()));
    for Page { is_sideways, marks } in pages {
        let settings = if *is_sideways {
            PageSettings::from_wh(Page::LONG_SIDE, Page::SHORT_SIDE)
        } else {
            PageSettings::from_wh(Page::SHORT_SIDE, Page::LONG_SIDE)
        };
        let mut page = document.start_page_with(settings.unwrap_or_default());
        let mut surface = page.surface();
        surface.set_fill(Some(Fill::default()));
        for mark in marks {
            mark.draw(&mut surface, &fonts);
        }
    }
    Ok(document.finish()?)
}
