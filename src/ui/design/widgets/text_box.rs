//! A one-line text box for a value that lives elsewhere.

use egui::text::{CCursor, CCursorRange};
use egui::{
    Align, Align2, Color32, Context, EventFilter, FocusDirection, FontId, Frame, Id, Key, Layout,
    Margin, Modifiers, Rect, Response, RichText, Sense, Stroke, StrokeKind, TextEdit, Ui, vec2,
};

use super::basics::character_width;
use super::choices::{Choice, ChoiceList};
use crate::ui::design::theme::{self, Tone};

const PADDING: i8 = 7;
const ARROW_WIDTH: f32 = 18.0;

/// A one-line text box. It reports a change, and leaves the value to its owner.
pub struct TextBox<'a> {
    id: Id,
    name: &'a str,
    text: &'a str,
    hint: &'a str,
    width: Width,
    is_upper: bool,
    is_secret: bool,
    tone: Option<Tone>,
    choices: Option<&'a dyn Fn() -> Vec<Choice>>,
    has_arrow: bool,
    wants_focus: bool,
    is_in_form: bool,
}

/// How wide a [`TextBox`] is.
#[derive(Clone, Copy)]
enum Width {
    Characters(usize),
    Points(f32),
}

/// What happened to a [`TextBox`] in one frame.
pub struct TextBoxOutput {
    pub response: Response,
    /// The new text, if it has changed.
    pub changed: Option<String>,
    /// Enter was pressed.
    pub is_submitted: bool,
}

fn set_cursor(context: &Context, id: Id, range: CCursorRange) {
    let mut state = TextEdit::load_state(context, id).unwrap_or_default();
    state.cursor.set_char_range(Some(range));
    state.store(context, id);
}

/// Selects the whole of a text box's text, so that typing replaces it.
pub fn select_all(context: &Context, id: Id, text: &str) {
    set_cursor(context, id, CCursorRange::select_all_str(text));
}

pub fn put_cursor_at_end(context: &Context, id: Id, text: &str) {
    set_cursor(
        context,
        id,
        CCursorRange::one(CCursor::new(text.chars().count())),
    );
}

/// A box for a code under its label, for text that its pane keeps itself.
pub fn labelled_box(ui: &mut Ui, label: &str, text: &mut String, characters: usize) -> Response {
    TextBox::new(ui.scope_id().with(label), label, text)
        .characters(characters)
        .show_under(ui, label)
        .store(text)
}

impl TextBoxOutput {
    pub fn store(self, text: &mut String) -> Response {
        if let Some(changed) = self.changed {
            *text = changed;
        }
        self.response
    }
}

impl<'a> TextBox<'a> {
    /// `name` is what a screen reader says.
    pub fn new(id: Id, name: &'a str, text: &'a str) -> Self {
        let width = Width::Characters(12);
        Self {
            id,
            name,
            text,
            hint: "",
            width,
            is_upper: true,
            is_secret: false,
            tone: None,
            choices: None,
            has_arrow: false,
            wants_focus: false,
            is_in_form: false,
        }
    }

    /// As wide as this many characters, or as the room allows. More can be typed.
    pub fn characters(self, count: usize) -> Self {
        Self {
            width: Width::Characters(count),
            ..self
        }
    }

    pub fn width(self, points: f32) -> Self {
        Self {
            width: Width::Points(points),
            ..self
        }
    }

    /// Keeps small letters, which otherwise become capitals as they are typed.
    pub fn free(self) -> Self {
        Self {
            is_upper: false,
            ..self
        }
    }

    /// For a password, which is neither shown nor copied.
    pub fn secret(self) -> Self {
        Self {
            is_secret: true,
            ..self.free()
        }
    }

    /// Enter moves on to the next control, as Tab does.
    pub fn in_form(self) -> Self {
        Self {
            is_in_form: true,
            ..self
        }
    }

    pub fn hint(self, hint: &'a str) -> Self {
        Self { hint, ..self }
    }

    pub fn tone(self, tone: Option<Tone>) -> Self {
        Self { tone, ..self }
    }

    pub fn focus(self, wants_focus: bool) -> Self {
        Self {
            wants_focus,
            ..self
        }
    }

    /// Values to offer while typing and on the Down key. With an arrow, the mouse can ask for them
    /// too.
    pub fn choices(self, choices: &'a dyn Fn() -> Vec<Choice>, has_arrow: bool) -> Self {
        Self {
            choices: Some(choices),
            has_arrow,
            ..self
        }
    }

    /// How wide a box of `characters` is.
    pub fn width_of(ui: &Ui, characters: usize, has_arrow: bool) -> f32 {
        let text = characters as f32 * character_width(ui, &theme::mono())
            + 2.0 * f32::from(PADDING)
            + 4.0;
        text + if has_arrow { ARROW_WIDTH } else { 0.0 }
    }

    fn points(&self, ui: &Ui) -> f32 {
        match self.width {
            Width::Characters(count) => {
                Self::width_of(ui, count, self.has_arrow).min(ui.max_rect().width())
            }
            Width::Points(points) => points,
        }
    }

    /// Under a label, as one block that a wrapping row keeps together.
    pub fn show_under(self, ui: &mut Ui, label: &str) -> TextBoxOutput {
        let label = ui.painter().layout_no_wrap(
            label.to_owned(),
            FontId::proportional(12.0),
            theme::palette(ui).text,
        );
        let width = self.points(ui);
        let label_width = label.size().x;
        let block = |ui: &mut Ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            ui.label(label);
            self.width(width).in_form().show(ui)
        };
        ui.allocate_ui_with_layout(
            vec2(width.max(label_width), 44.0),
            Layout::top_down(Align::Min),
            block,
        )
        .inner
    }

    pub fn show(self, ui: &mut Ui) -> TextBoxOutput {
        let palette = theme::palette(ui);
        let id = self.id;
        let width = self.points(ui);
        let (rect, _) = ui.allocate_exact_size(vec2(width, theme::CONTROL_HEIGHT), Sense::hover());
        if self.wants_focus {
            ui.memory_mut(|memory| memory.request_focus(id));
            select_all(ui.ctx(), id, self.text);
        }
        let has_focus = ui.memory(|memory| memory.has_focus(id));
        let mut list = self.choices.map(|source| ChoiceList::load(ui, id, source));
        let picked_by_key = list
            .as_mut()
            .and_then(|list| list.take_keys(ui, self.text, true));

        if self.is_in_form
            && has_focus
            && !self.wants_focus
            && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter))
        {
            ui.memory_mut(|memory| memory.move_focus(FocusDirection::Next));
        }

        let stroke = match self.tone {
            _ if has_focus => Stroke::new(2.0, self.tone.unwrap_or(palette.accent).foreground),
            Some(tone) => Stroke::new(1.0, tone.foreground),
            None => Stroke::new(1.0, palette.outline),
        };
        let background = self.tone.map_or(palette.field, |tone| tone.background);
        ui.painter()
            .rect(rect, theme::RADIUS, background, stroke, StrokeKind::Inside);

        let arrow = Rect::from_min_max(
            rect.right_top() - vec2(if self.has_arrow { ARROW_WIDTH } else { 0.0 }, 0.0),
            rect.max,
        );
        let mut text = self.text.to_owned();
        let is_open = list.as_ref().is_some_and(ChoiceList::is_open);
        let editor = TextEdit::singleline(&mut text)
            .id(id)
            .font(theme::mono())
            .password(self.is_secret)
            .hint_text(
                RichText::new(self.hint)
                    .font(theme::body())
                    .color(palette.faint),
            )
            .frame(
                Frame::NONE
                    .fill(Color32::TRANSPARENT)
                    .inner_margin(Margin::symmetric(PADDING, 0)),
            )
            .align(Align2::LEFT_CENTER)
            .return_key(None)
            .event_filter(EventFilter {
                horizontal_arrows: true,
                vertical_arrows: true,
                tab: false,
                escape: is_open,
            });
        let response = ui
            .place(rect.with_max_x(arrow.left()), editor)
            .accessible_name(self.name);
        if self.wants_focus && !response.has_focus() {
            // The click that asked for the focus has made the box give it up again.
            response.request_focus();
        }
        if response.gained_focus() || self.wants_focus {
            if !response.hovered()
                || !ui.input(|input| input.pointer.any_down() || input.pointer.any_released())
            {
                select_all(ui.ctx(), id, &text);
            }
            ui.scroll_to_rect(rect.expand2(vec2(0.0, 26.0)), None);
        }
        if self.is_upper {
            text.make_ascii_uppercase();
        }

        let mut changed = response.changed().then_some(text);
        if let Some(mut list) = list {
            if self.has_arrow {
                ui.painter().text(
                    arrow.center() - vec2(3.0, 0.0),
                    Align2::CENTER_CENTER,
                    "▾",
                    theme::mono(),
                    palette.quiet,
                );
                if ui.interact(arrow, id.with("arrow"), Sense::CLICK).clicked() {
                    list.toggle(ui);
                }
            }
            let picked = list.show(
                ui,
                rect,
                changed.as_deref().unwrap_or(self.text),
                changed.is_some(),
            );
            if let Some(value) = picked.or(picked_by_key) {
                select_all(ui.ctx(), id, &value);
                changed = Some(value);
            }
        }
        let is_submitted = has_focus
            && !self.wants_focus
            && ui.input(|input| input.key_pressed(Key::Enter) && input.modifiers.is_none());
        TextBoxOutput {
            response,
            changed,
            is_submitted,
        }
    }
}
