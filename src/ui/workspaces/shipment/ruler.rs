//! The 80 columns of a TCMD record: a ruler above them, and their names below.

use egui::text::LayoutJob;
use egui::{Align2, Label, Painter, Rect, RichText, Stroke, TextFormat, Ui, pos2, vec2};

use crate::jdtav::layout::tcmd::{self, TcmdLine};
use crate::prose::runs;
use crate::ui::design::{theme, widgets};

/// `rect` starts where the text of the records does. The fields of `line` are shaded.
pub fn paint(ui: &Ui, painter: &Painter, rect: Rect, line: Option<TcmdLine<'_>>) {
    let palette = theme::palette(ui);
    let unit = widgets::character_width(ui, &theme::mono());
    let x = |position: f32| rect.left() + position * unit;
    for (column, colour) in line
        .map(TcmdLine::columns)
        .unwrap_or_default()
        .iter()
        .zip(palette.values.iter().cycle())
    {
        let band = Rect::from_x_y_ranges(
            x(column.start as f32)..=x(column.end() as f32),
            rect.bottom() - 10.0..=rect.bottom(),
        );
        painter.rect_filled(band, 0, *colour);
    }
    for position in 1..=tcmd::LEN {
        let middle = x(position as f32 - 0.5);
        let is_fifth = position == 1 || position % 5 == 0;
        painter.vline(
            middle,
            rect.bottom() - if is_fifth { 10.0 } else { 4.0 }..=rect.bottom(),
            Stroke::new(1.0, palette.quiet),
        );
        if is_fifth {
            painter.text(
                pos2(middle, rect.top() + 2.0),
                Align2::CENTER_TOP,
                position,
                theme::small(),
                palette.quiet,
            );
        }
    }
}

pub fn fields(ui: &mut Ui, line: TcmdLine<'_>) {
    let palette = theme::palette(ui);
    ui.label(RichText::new(line.title()).font(theme::strong(12.0)));
    ui.spacing_mut().interact_size.y = 16.0;
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = vec2(12.0, 3.0);
        for (column, colour) in line
            .columns()
            .into_iter()
            .zip(palette.values.iter().cycle())
        {
            let positions = runs(column.start + 1..=column.end());
            let mut text = LayoutJob::simple_singleline(
                format!("{positions} {} ", column.name),
                theme::small(),
                palette.quiet,
            );
            let value = TextFormat {
                background: *colour,
                ..TextFormat::simple(theme::small_mono(), palette.text)
            };
            text.append(line.get(column), 0.0, value);
            ui.add(Label::new(text).extend());
        }
    });
}
