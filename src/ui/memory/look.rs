//! Every way in which a byte can look. The hex view and its legend both take their colours here.

use egui::{Align2, Color32, Rect, Role as Widget, Sense, StrokeKind, Ui, WidgetInfo, vec2};

use crate::field_tree::{Gaps, Node, Role};
use crate::ui::design::theme::{self, Palette};
use crate::ui::design::widgets::hex::Cell;

/// What a byte's colours say about it, in the order of a legend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Look {
    /// With the field's number, which tells it from its neighbours.
    Value(usize),
    System,
    Fixed,
    LeftOver(usize),
    Finding,
    Found,
    /// Of what was found, the one that is selected.
    Match,
    /// Typed over, and not yet written.
    Edited,
    Same,
    Changed,
    Added,
    Removed,
    /// It differs from the byte beside it, but in no field that is compared.
    Unequal,
    Unused,
    Unknown(Gaps),
}

impl Look {
    pub fn of(node: &Node) -> Self {
        match node.role {
            Role::Value(number) if node.is_left_over => Self::LeftOver(number),
            _ if node.is_left_over => Self::LeftOver(1),
            Role::Value(number) => Self::Value(number),
            Role::System => Self::System,
            Role::Fixed => Self::Fixed,
            Role::Group | Role::Record | Role::Unused | Role::Absent => Self::Unused,
        }
    }

    pub fn background(self, palette: &Palette) -> Color32 {
        match self {
            Self::Value(number) => palette.values[number % palette.values.len()],
            Self::System => palette.system,
            Self::Fixed | Self::Same => palette.fixed,
            Self::LeftOver(number) => palette.left_over[number % palette.left_over.len()],
            Self::Unused | Self::Unknown(_) | Self::Unequal => Color32::TRANSPARENT,
            Self::Finding | Self::Removed => palette.error.background,
            Self::Found => palette.text,
            Self::Match => palette.accent.foreground,
            Self::Edited | Self::Changed => palette.left_over[0],
            Self::Added => palette.good.background,
        }
    }

    pub fn cell(self, byte: Option<u8>, palette: &Palette) -> Cell {
        let foreground = match self {
            Self::Value(_) | Self::System | Self::LeftOver(_) => palette.text,
            Self::Edited | Self::Changed | Self::Unequal => palette.text,
            Self::Fixed | Self::Same => palette.quiet,
            Self::Unused if byte != Some(0) => palette.quiet,
            Self::Unused | Self::Unknown(_) => palette.faint,
            Self::Finding | Self::Removed => palette.error.foreground,
            Self::Found => palette.page,
            Self::Match => palette.on_accent,
            Self::Added => palette.good.foreground,
        };
        Cell {
            byte,
            background: self.background(palette),
            foreground,
            is_underlined: matches!(self, Self::Finding | Self::Edited | Self::Unequal),
            is_slanted: matches!(self, Self::LeftOver(_)),
        }
    }

    pub fn swatch(self, palette: &Palette) -> Swatch {
        let label = match self {
            Self::Value(_) => "Values",
            Self::System => "Automatic",
            Self::Fixed => "Fixed",
            Self::LeftOver(_) => "Left over (slanted)",
            Self::Unused => "Unused",
            Self::Unknown(gaps) => gaps.label(),
            Self::Finding => "Finding (underlined)",
            Self::Found => "Found",
            Self::Match => "This match",
            Self::Edited => "Typed, not yet written",
            Self::Same => "Same",
            Self::Changed => "Changed",
            Self::Added => "Added",
            Self::Removed => "Removed",
            Self::Unequal => "Byte differs",
        };
        let (colours, sign) = match self {
            Self::Value(_) => (palette.values.to_vec(), ""),
            Self::LeftOver(_) => (palette.left_over.to_vec(), ""),
            Self::Unknown(_) => (Vec::new(), "··"),
            Self::Unequal => (Vec::new(), "__"),
            Self::Unused => (Vec::new(), "00"),
            _ => (vec![self.background(palette)], ""),
        };
        Swatch {
            label,
            colours,
            sign,
        }
    }
}

/// One entry of a legend: stripes of colour, or else a sign.
pub struct Swatch {
    pub label: &'static str,
    pub colours: Vec<Color32>,
    pub sign: &'static str,
}

pub fn legend(ui: &mut Ui, swatches: impl IntoIterator<Item = Swatch>) {
    let palette = theme::palette(ui);
    ui.spacing_mut().interact_size.y = 14.0;
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = vec2(10.0, 2.0);
        for swatch in swatches {
            let label = swatch.label;
            let width = (4.0 * swatch.colours.len() as f32).max(12.0);
            let galley =
                ui.painter()
                    .layout_no_wrap(label.to_owned(), theme::small(), palette.quiet);
            let size = galley.size() + vec2(width + 5.0, 0.0);
            let (rect, response) = ui.allocate_exact_size(size, Sense::hover());
            response.widget_info(|| {
                WidgetInfo::labeled(Widget::Label, true, format!("Legend: {label}"))
            });
            let patch = Rect::from_min_size(rect.left_center() - vec2(0.0, 6.0), vec2(width, 12.0));
            let painter = ui.painter();
            let stripe = width / swatch.colours.len().max(1) as f32;
            for (number, &colour) in swatch.colours.iter().enumerate() {
                let left = patch.left() + number as f32 * stripe;
                painter.rect_filled(patch.with_min_x(left).with_max_x(left + stripe), 0, colour);
            }
            if swatch.sign.is_empty() {
                painter.rect_stroke(patch, 0, (1.0, palette.outline), StrokeKind::Inside);
            }
            let font = theme::small_mono();
            painter.text(
                patch.center(),
                Align2::CENTER_CENTER,
                swatch.sign,
                font,
                palette.quiet,
            );
            painter.galley(rect.min + vec2(width + 5.0, 0.0), galley, palette.quiet);
        }
    });
}
