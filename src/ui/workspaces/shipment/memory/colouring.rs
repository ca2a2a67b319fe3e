//! How each byte of the memory map looks, in each of its three views.

use std::ops::Range;

use egui::{Align2, Color32, Rect, Sense, StrokeKind, Ui, vec2};

use crate::jdtav::Address;
use crate::jdtav::explain::{Meaning, MemoryMap, Role};
use crate::jdtav::layout::memory::IMAGE_LEN;
use crate::ui::design::theme::{self, Palette};
use crate::ui::design::widgets::hex::{Bytes, Cell};
use crate::ui::workspaces::shipment::analysis;
use crate::ui::workspaces::shipment::tag_view::TagView;

/// Whose bytes the memory pane shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum MemoryView {
    #[default]
    Draft,
    Tag,
    Difference,
}

/// The memory maps behind a [`MemoryView`], which give each byte its colours.
pub enum Colouring<'a> {
    Draft(&'a MemoryMap),
    Tag(&'a MemoryMap),
    Difference {
        draft: &'a MemoryMap,
        tag: &'a MemoryMap,
    },
}

const ON_TAG: &str = "Tag:   ";

impl<'a> Colouring<'a> {
    /// `None` for a view that needs a tag when there is none.
    pub fn new(view: MemoryView, draft: &'a MemoryMap, tag: Option<&'a TagView>) -> Option<Self> {
        Some(match view {
            MemoryView::Draft => Self::Draft(draft),
            MemoryView::Tag => Self::Tag(&tag?.map),
            MemoryView::Difference => Self::Difference {
                draft,
                tag: &tag?.map,
            },
        })
    }

    /// The one whose bytes are shown.
    pub fn map(&self) -> &'a MemoryMap {
        match self {
            Self::Draft(map) | Self::Tag(map) | Self::Difference { draft: map, .. } => map,
        }
    }

    /// The maps whose values are quoted, each with the words to put in front.
    pub fn sides(&self) -> Vec<(&'static str, &'a MemoryMap)> {
        match self {
            Self::Difference { draft, tag } => vec![("Draft: ", draft), (ON_TAG, tag)],
            _ => vec![("", self.map())],
        }
    }

    pub fn unknown_word(&self, side: &str) -> &'static str {
        if matches!(self, Self::Tag(_)) || side == ON_TAG {
            "not read"
        } else {
            "not set by the draft"
        }
    }

    pub fn differences(&self) -> Vec<usize> {
        let Self::Difference { draft, tag } = self else {
            return Vec::new();
        };
        analysis::differences(&draft.image, &tag.image).collect()
    }

    fn cell(&self, offset: usize, meaning: &Meaning, palette: &Palette) -> Cell {
        let byte = self.map().image.byte(offset);
        let plain = Cell {
            byte,
            background: Color32::TRANSPARENT,
            foreground: palette.faint,
            is_marked: false,
        };
        let on = |background, foreground| Cell {
            background,
            foreground,
            ..plain
        };
        match (self, meaning.role) {
            _ if byte.is_none() => plain,
            (Self::Difference { tag, .. }, _) => match tag.image.byte(offset) {
                None => plain,
                on_tag if on_tag == byte => on(palette.fixed, palette.quiet),
                Some(_) => Cell {
                    is_marked: true,
                    ..on(palette.error.background, palette.error.foreground)
                },
            },
            (_, Role::Value(number)) => {
                on(palette.values[number % palette.values.len()], palette.text)
            }
            (_, Role::System) => on(palette.system, palette.text),
            (_, Role::Fixed) => on(palette.fixed, palette.quiet),
            (_, Role::LeftOver) => Cell {
                is_marked: true,
                ..on(palette.warning.background, palette.warning.foreground)
            },
            (_, Role::Unused) if byte == Some(0) => plain,
            (_, Role::Unused) => Cell {
                foreground: palette.text,
                ..plain
            },
        }
    }

    /// Each look with its meaning. `None` stands for the dots of an unknown byte.
    pub fn key(&self, palette: &Palette) -> Vec<(Option<Color32>, &'static str)> {
        let roles = [
            (Some(palette.values[0]), "Values"),
            (Some(palette.system), "Automatic"),
            (Some(palette.fixed), "Fixed"),
        ];
        match self {
            Self::Draft(_) => [&roles[..], &[(None, "Not written")]].concat(),
            Self::Tag(_) => [
                &roles[..],
                &[
                    (Some(palette.warning.background), "Left over (underlined)"),
                    (None, "Not read"),
                ],
            ]
            .concat(),
            Self::Difference { .. } => {
                vec![
                    (Some(palette.error.background), "Differs (underlined)"),
                    (Some(palette.fixed), "Same"),
                    (None, "Not written"),
                ]
            }
        }
    }

    pub fn legend(&self, ui: &mut Ui) {
        let palette = theme::palette(ui);
        ui.spacing_mut().interact_size.y = 14.0;
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = vec2(8.0, 2.0);
            for (background, meaning) in self.key(palette) {
                let galley =
                    ui.painter()
                        .layout_no_wrap(meaning.to_owned(), theme::small(), palette.quiet);
                let (rect, _) =
                    ui.allocate_exact_size(galley.size() + vec2(15.0, 0.0), Sense::hover());
                let swatch =
                    Rect::from_center_size(rect.left_center() + vec2(5.5, 0.0), vec2(11.0, 11.0));
                if let Some(background) = background {
                    ui.painter().rect(
                        swatch,
                        2,
                        background,
                        (1.0, palette.outline),
                        StrokeKind::Inside,
                    );
                } else {
                    ui.painter().text(
                        swatch.center(),
                        Align2::CENTER_CENTER,
                        "··",
                        theme::small_mono(),
                        palette.faint,
                    );
                }
                ui.painter()
                    .galley(rect.min + vec2(15.0, 0.0), galley, palette.quiet);
            }
        });
    }
}

impl Bytes for Colouring<'_> {
    fn len(&self) -> usize {
        IMAGE_LEN
    }

    fn cells(&self, range: Range<usize>, palette: &Palette) -> Vec<Cell> {
        let mut meaning = self.map().meaning_at(range.start);
        let cell = |offset| {
            // A section's own range is the meaning of whatever in it has no other.
            if !meaning.range.contains(&offset) || meaning.role == Role::Unused {
                meaning = self.map().meaning_at(offset);
            }
            self.cell(offset, &meaning, palette)
        };
        range.map(cell).collect()
    }

    fn address(&self, offset: usize) -> String {
        match Address::at(offset) {
            Address::Extended(address) => address.to_string(),
            Address::Standard(address) => format!("S{address}"),
        }
    }
}
