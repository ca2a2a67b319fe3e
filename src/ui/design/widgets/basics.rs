//! Labels, buttons, boxes and rows that keep no state of their own.

use std::fmt::Display;
use std::sync::Arc;

use egui::style::WidgetVisuals;
use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align, Align2, Atom, Button, Color32, ComboBox, FontId, Frame, Galley, Grid, Label, Layout,
    Margin, Rect, Response, RichText, Role, Sense, Stroke, StrokeKind, TextWrapMode, Ui, Vec2,
    WidgetInfo, vec2,
};

use crate::ui::design::theme::{self, Tone};

// Colour is never the only signal.
pub const TICK: &str = "✓";
pub const CROSS: &str = "✗";
pub const ALERT: &str = "⚠";

pub fn character_width(ui: &Ui, font: &FontId) -> f32 {
    ui.fonts_mut(|fonts| fonts.glyph_width(font, '0'))
}

/// One line of text, which ends in an ellipsis if it is wider than `room`.
pub fn shortened(ui: &Ui, text: &str, font: FontId, colour: Color32, room: f32) -> Arc<Galley> {
    let mut job = LayoutJob::simple_singleline(text.to_owned(), font, colour);
    job.wrap = TextWrapping::truncate_at_width(room);
    ui.painter().layout_job(job)
}

/// A field's label, with the star that marks a required one.
pub fn starred(label: &str, is_required: bool) -> String {
    if is_required {
        format!("{label} *")
    } else {
        label.to_owned()
    }
}

/// Small, quiet text.
pub fn caption(ui: &mut Ui, text: impl Into<String>) -> Response {
    ui.label(
        RichText::new(text)
            .font(theme::small())
            .color(theme::palette(ui).quiet),
    )
}

/// A heading within a pane.
pub fn section(ui: &mut Ui, title: &str) {
    ui.add_space(4.0);
    ui.label(RichText::new(title).font(theme::strong(13.0)));
}

/// A button with its text in the middle, however wide it is made.
fn centred<'a>(text: impl Into<RichText>) -> Button<'a> {
    Button::new((Atom::grow(), text.into(), Atom::grow())).gap(0.0)
}

/// The one button that a pane or dialog is there for. It has the accent colour only while it
/// `can_be_pressed`.
pub fn primary<'a>(ui: &Ui, text: &str, can_be_pressed: bool) -> Button<'a> {
    let palette = theme::palette(ui);
    let text = RichText::new(text).font(theme::strong(13.0));
    if can_be_pressed {
        centred(text.color(palette.on_accent)).fill(palette.accent.foreground)
    } else {
        centred(text)
    }
}

/// Marks the keyboard's focus on a button whose own colours would hide it.
pub fn focus_ring(ui: &Ui, response: &Response) {
    if response.has_focus() {
        let stroke = Stroke::new(2.0, theme::palette(ui).accent.foreground);
        ui.painter().rect_stroke(
            response.rect.expand(1.5),
            theme::RADIUS + 1,
            stroke,
            StrokeKind::Outside,
        );
    }
}

pub fn badge(ui: &mut Ui, text: &str, tone: Tone) -> Response {
    let galley = ui
        .painter()
        .layout_no_wrap(text.to_owned(), theme::strong(11.5), tone.foreground);
    let (rect, response) = ui.allocate_exact_size(galley.size() + vec2(12.0, 4.0), Sense::hover());
    ui.painter()
        .rect_filled(rect, theme::RADIUS, tone.background);
    ui.painter()
        .galley(rect.center() - galley.size() / 2.0, galley, tone.foreground);
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
    response
}

/// A tinted box as wide as its pane.
pub fn panel<R>(
    ui: &mut Ui,
    background: Color32,
    outline: Color32,
    contents: impl FnOnce(&mut Ui) -> R,
) -> R {
    let frame = Frame::NONE
        .fill(background)
        .stroke(Stroke::new(1.0, outline))
        .corner_radius(theme::RADIUS)
        .inner_margin(Margin::same(8));
    let fill = |ui: &mut Ui| {
        ui.set_width(ui.available_width());
        ui.vertical(contents).inner
    };
    frame.show(ui, fill).inner
}

/// A row of buttons of which one is on. Returns the one that was clicked.
pub fn segmented<T: PartialEq + Copy, S: AsRef<str>>(
    ui: &mut Ui,
    current: T,
    choices: impl IntoIterator<Item = (T, S)>,
) -> Option<T> {
    let palette = theme::palette(ui);
    let frame = Frame::NONE
        .fill(palette.fixed)
        .corner_radius(theme::RADIUS + 1)
        .inner_margin(2);
    let choices = Vec::from_iter(choices);
    // A frame never wraps by itself.
    let width = |(_, label): &(T, S)| {
        let text =
            ui.painter()
                .layout_no_wrap(label.as_ref().to_owned(), theme::body(), palette.quiet);
        text.size().x + 2.0 * ui.spacing().button_padding.x + 2.0
    };
    if ui.layout().main_wrap
        && choices.iter().map(width).sum::<f32>() > ui.available_size_before_wrap().x
    {
        ui.end_row();
    }
    let row = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.spacing_mut().interact_size.y = theme::CONTROL_HEIGHT - 4.0;
        ui.spacing_mut().button_padding.y = 2.0;
        let mut clicked = None;
        for (value, label) in choices {
            let is_on = value == current;
            let text = RichText::new(label.as_ref()).color(if is_on {
                palette.accent.foreground
            } else {
                palette.quiet
            });
            let background = if is_on {
                palette.field
            } else {
                Color32::TRANSPARENT
            };
            let response = ui.add(
                Button::new(text)
                    .selected(is_on)
                    .fill(background)
                    .stroke(Stroke::NONE)
                    .wrap_mode(TextWrapMode::Extend),
            );
            focus_ring(ui, &response);
            if response.clicked() {
                clicked = Some(value);
            }
        }
        clicked
    };
    frame
        .show(ui, |ui| {
            ui.allocate_ui_with_layout(vec2(0.0, 22.0), Layout::left_to_right(Align::Center), row)
                .inner
        })
        .inner
}

/// A drop-down list. Returns the choice that was made.
pub fn drop_down<T: PartialEq, S: AsRef<str>>(
    ui: &mut Ui,
    name: &str,
    width: f32,
    current: (&T, &str),
    choices: impl IntoIterator<Item = (T, S)>,
) -> Option<T> {
    let list = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut chosen = None;
        for (value, label) in choices {
            if ui
                .selectable_label(value == *current.0, label.as_ref())
                .clicked()
            {
                chosen = Some(value);
                ui.close();
            }
        }
        chosen
    };
    let arrow = |ui: &Ui, rect: Rect, _: &WidgetVisuals, _| {
        ui.painter().text(
            rect.right_center(),
            Align2::RIGHT_CENTER,
            "▾",
            theme::mono(),
            theme::palette(ui).quiet,
        );
    };
    let combo = ComboBox::from_id_salt(name)
        .width(width)
        .height(420.0)
        .truncate()
        .icon(arrow)
        .selected_text(current.1);
    let shown = ui
        .allocate_ui(vec2(width, theme::CONTROL_HEIGHT), |ui| {
            combo.show_ui(ui, list)
        })
        .inner;
    shown.response.accessible_name(name);
    shown.inner.flatten()
}

/// A drop-down list of a serial line's speeds. Returns the one that was chosen.
pub fn baud_list(ui: &mut Ui, name: &str, width: f32, current: u32, rates: &[u32]) -> Option<u32> {
    let label = |baud: u32| format!("{baud} baud");
    let choices = rates.iter().map(|&baud| (baud, label(baud)));
    drop_down(ui, name, width, (&current, &label(current)), choices)
}

/// Names and values side by side. A blank value is left out, and the rest can be selected and
/// copied.
pub fn facts<'a>(ui: &mut Ui, font: &FontId, facts: impl IntoIterator<Item = (&'a str, String)>) {
    Grid::new(ui.next_auto_id())
        .num_columns(2)
        .min_row_height(18.0)
        .show(ui, |ui| {
            for (name, value) in facts.into_iter().filter(|(_, value)| !value.is_empty()) {
                ui.weak(name);
                ui.add(
                    Label::new(RichText::new(value).font(font.clone()))
                        .selectable(true)
                        .wrap(),
                );
                ui.end_row();
            }
        });
}

/// A square of the colour that something has in a map.
pub fn swatch(ui: &mut Ui, colour: Color32) {
    let (rect, _) = ui.allocate_exact_size(Vec2::splat(12.0), Sense::hover());
    ui.painter().rect(
        rect,
        2,
        colour,
        (1.0, theme::palette(ui).outline),
        StrokeKind::Inside,
    );
}

/// What is wrong, with a sign for those who do not see its colour.
pub fn error_label(ui: &mut Ui, words: impl Display) {
    ui.colored_label(
        theme::palette(ui).error.foreground,
        format!("{CROSS} {words}"),
    );
}

/// What is doubtful, with a sign for those who do not see its colour.
pub fn warning_label(ui: &mut Ui, words: impl Display) {
    ui.colored_label(
        theme::palette(ui).warning.foreground,
        format!("{ALERT} {words}"),
    );
}

/// What a pane says while it has nothing to show.
pub fn empty_state(ui: &mut Ui, title: &str, advice: &str) {
    ui.with_layout(Layout::top_down(Align::Center), |ui| {
        ui.add_space((ui.available_height() / 4.0).clamp(theme::GAP, 90.0));
        ui.label(RichText::new(title).font(theme::strong(14.0)));
        ui.add(Label::new(RichText::new(advice).weak()).wrap());
    });
}

/// A heading that folds `contents` away. They come into sight as it is opened.
pub fn folding(ui: &mut Ui, title: &str, contents: impl FnOnce(&mut Ui)) {
    let shown = ui.collapsing(title, contents);
    let header = shown.header_response;
    focus_ring(ui, &header);
    if let Some(body) = shown.body_response.filter(|_| header.clicked()) {
        ui.scroll_to_rect(header.rect.union(body.rect), None);
    }
}

/// Labelled fields from left to right, and on in the next line.
pub fn field_row(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let layout = Layout::left_to_right(Align::Min).with_main_wrap(true);
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 44.0), layout, |ui| {
        ui.spacing_mut().item_spacing = vec2(12.0, 6.0);
        contents(ui);
    });
}
