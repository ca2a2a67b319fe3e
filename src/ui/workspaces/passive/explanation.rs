//! One identifier in all its forms, and a map of its bits.

use egui::{
    Align2, FontId, Grid, Label, Rect, RichText, Role, Sense, Ui, Vec2, WidgetInfo, pos2, vec2,
};

use crate::field_tree::Node;
use crate::hex;
use crate::passive::identity::Identity;
use crate::ui::design::theme;
use crate::ui::design::widgets;
use crate::ui::memory::Look;

pub fn show(ui: &mut Ui, identity: &Identity) {
    let epc = identity.valid_epc();
    ui.horizontal_wrapped(|ui| {
        ui.add(
            Label::new(RichText::new(identity.hex()).font(FontId::monospace(20.0)))
                .selectable(true),
        );
        if ui.button("Copy").clicked() {
            ui.ctx().copy_text(identity.hex());
        }
    });
    match identity.fault() {
        Some(fault) => widgets::error_label(ui, fault),
        None => {
            ui.label(RichText::new(identity.describe()).font(theme::strong(13.0)));
        }
    }
    for note in &identity.notes {
        widgets::warning_label(ui, note);
    }
    let forms = [
        (
            "Tag URI",
            Some(identity.tag_uri()).filter(|_| epc.is_some() || identity.animal.is_none()),
        ),
        ("Pure identity", epc.map(|epc| epc.pure_uri())),
        ("Element string", epc.and_then(|epc| epc.element_string())),
    ];
    widgets::facts(
        ui,
        &theme::small_mono(),
        forms.map(|(name, form)| (name, form.unwrap_or_default())),
    );
    for (number, fields) in identity.bit_maps(0).iter().enumerate() {
        ui.add_space(4.0);
        ui.push_id(number, |ui| {
            let hovered = bits(ui, &identity.bytes, fields);
            legend(ui, fields, hovered);
        });
    }
}

/// Each bit on its field's colour, with the hex digits above. Returns the field under the pointer.
fn bits(ui: &mut Ui, bytes: &[u8], fields: &[Node]) -> Option<usize> {
    const CELL: Vec2 = vec2(10.0, 20.0);
    const DIGITS: f32 = 17.0;
    let palette = theme::palette(ui);
    let count = 8 * bytes.len();
    let in_a_row = [96, 64, 48, 32]
        .into_iter()
        .find(|&bits| bits as f32 * CELL.x <= ui.available_width() && (bits != 64 || count != 96));
    let in_a_row = in_a_row.unwrap_or(16);
    let (whole, response) = ui.allocate_exact_size(
        vec2(
            in_a_row as f32 * CELL.x,
            count.div_ceil(in_a_row) as f32 * (CELL.y + DIGITS),
        ),
        Sense::hover(),
    );
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Bit map"));
    let cell = |bit: usize| {
        Rect::from_min_size(
            whole.min
                + vec2(
                    (bit % in_a_row) as f32 * CELL.x,
                    (bit / in_a_row) as f32 * (CELL.y + DIGITS) + DIGITS,
                ),
            CELL,
        )
    };
    let is_pointed_at = |field: &Node| {
        response
            .hover_pos()
            .is_some_and(|at| field.bits.clone().any(|bit| cell(bit).contains(at)))
    };
    let painter = ui.painter();
    for field in fields {
        for bit in field.bits.clone() {
            painter.rect_filled(cell(bit), 0, Look::of(field).background(palette));
            painter.text(
                cell(bit).center(),
                Align2::CENTER_CENTER,
                bytes[bit / 8] >> (7 - bit % 8) & 1,
                theme::mono(),
                palette.text,
            );
        }
        let first = cell(field.bits.start);
        painter.vline(first.left(), first.y_range(), (1.5, palette.text));
    }
    for (position, digit) in hex::joined(bytes).char_indices() {
        let first = cell(4 * position);
        painter.text(
            pos2(first.left() + 2.0 * CELL.x, first.top() - 1.0),
            Align2::CENTER_BOTTOM,
            digit,
            theme::small_mono(),
            palette.quiet,
        );
        painter.vline(
            first.left(),
            first.top() - 5.0..=first.top(),
            (1.0, palette.outline),
        );
    }
    let hovered = fields.iter().position(is_pointed_at)?;
    response.on_hover_text_at_pointer(format!(
        "{}: {}",
        fields[hovered].name,
        fields[hovered].given_value()
    ));
    Some(hovered)
}

fn legend(ui: &mut Ui, fields: &[Node], hovered: Option<usize>) {
    let palette = theme::palette(ui);
    Grid::new("legend")
        .num_columns(4)
        .min_col_width(12.0)
        .min_row_height(18.0)
        .spacing([12.0, 2.0])
        .show(ui, |ui| {
            for (number, field) in fields.iter().enumerate() {
                widgets::swatch(ui, Look::of(field).background(palette));
                ui.colored_label(
                    if hovered == Some(number) {
                        palette.accent.foreground
                    } else {
                        palette.text
                    },
                    &*field.name,
                );
                let bits = &field.bits;
                ui.weak(if bits.len() == 1 {
                    format!("bit {}", bits.end)
                } else {
                    format!("bits {}-{}", bits.start + 1, bits.end)
                });
                ui.add(Label::new(RichText::new(field.given_value()).font(theme::mono())).wrap());
                ui.end_row();
            }
        });
}
