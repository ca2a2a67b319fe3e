//! The list of values that drops from a text box. It only suggests: anything can still be typed.

use std::sync::Arc;

use egui::{
    Align2, Area, Frame, Id, Key, Modifiers, Order, Rect, Role, ScrollArea, Sense, Ui, WidgetInfo,
    vec2,
};

use super::basics::character_width;
use crate::jdtav::codes::Code;
use crate::ui::design::theme;

const MAX_VISIBLE: f32 = 9.5;

/// A value that a text box offers, and what it means.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choice {
    pub value: String,
    pub meaning: String,
}

impl From<&Code> for Choice {
    fn from(Code(value, meaning): &Code) -> Self {
        Self {
            value: (*value).to_owned(),
            meaning: (*meaning).to_owned(),
        }
    }
}

/// A [`ChoiceList`] while it is open, as egui keeps it between frames.
#[derive(Clone)]
struct OpenList {
    choices: Arc<[Choice]>,
    /// Opened by typing, so only what goes with the text is listed.
    is_filtered: bool,
    highlighted: Option<usize>,
}

impl OpenList {
    fn listed(&self, text: &str) -> Vec<&Choice> {
        let text = text.trim().to_ascii_uppercase();
        let starts = |other: &str| other.to_ascii_uppercase().starts_with(&text);
        let mut listed: Vec<_> = self
            .choices
            .iter()
            .filter(|choice| !self.is_filtered || starts(&choice.value) || starts(&choice.meaning))
            .collect();
        listed.sort_by_key(|choice| self.is_filtered && !starts(&choice.value));
        listed
    }
}

/// The list of values under a text box, for one frame.
pub struct ChoiceList<'a> {
    /// The text box's.
    id: Id,
    source: &'a dyn Fn() -> Vec<Choice>,
    open: Option<OpenList>,
    has_moved: bool,
}

impl<'a> ChoiceList<'a> {
    pub fn load(ui: &Ui, id: Id, source: &'a dyn Fn() -> Vec<Choice>) -> Self {
        let mut open: Option<OpenList> = ui.data(|data| data.get_temp(id)).flatten();
        // More values can come while the list is open.
        if let Some(open) = &mut open {
            open.choices = source().into();
        }
        Self {
            id,
            source,
            open,
            has_moved: false,
        }
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub fn close(&mut self) {
        self.open = None;
    }

    fn open(&mut self, is_filtered: bool) {
        let choices = self
            .open
            .take()
            .map_or_else(|| (self.source)().into(), |open| open.choices);
        self.open = Some(OpenList {
            choices,
            is_filtered,
            highlighted: None,
        });
    }

    pub fn toggle(&mut self, ui: &Ui) {
        ui.memory_mut(|memory| memory.request_focus(self.id));
        if self.is_open() {
            self.close()
        } else {
            self.open(false)
        }
    }

    /// Call before the text box. Enter and Tab pick the highlighted value, and then go on to do
    /// what they always do.
    pub fn take_keys(&mut self, ui: &Ui, text: &str, down_opens: bool) -> Option<String> {
        if !ui.memory(|memory| memory.has_focus(self.id) || memory.had_focus_last_frame(self.id)) {
            return None;
        }
        let pressed = |modifiers, key| ui.input_mut(|input| input.consume_key(modifiers, key));
        if !self.is_open()
            && (pressed(Modifiers::ALT, Key::ArrowDown)
                || down_opens && pressed(Modifiers::NONE, Key::ArrowDown))
        {
            self.open(false);
            let open = self.open.as_mut()?;
            open.highlighted = Some(
                open.choices
                    .iter()
                    .position(|choice| choice.value == text)
                    .unwrap_or(0),
            );
            self.has_moved = true;
        }
        let open = self.open.as_mut()?;
        let last = open.listed(text).len().saturating_sub(1);
        if pressed(Modifiers::NONE, Key::ArrowDown) {
            open.highlighted = Some(open.highlighted.map_or(0, |at| last.min(at + 1)));
            self.has_moved = true;
        } else if pressed(Modifiers::NONE, Key::ArrowUp) {
            open.highlighted = open.highlighted.and_then(|at| at.checked_sub(1));
            self.has_moved = true;
        } else if pressed(Modifiers::NONE, Key::Escape) {
            self.close();
        } else if ui.input(|input| input.key_pressed(Key::Enter) || input.key_pressed(Key::Tab)) {
            let open = self.open.take()?;
            return Some(open.listed(text).get(open.highlighted?)?.value.clone());
        }
        None
    }

    /// Call after the text box, which lies in `anchor`. Returns the value that was clicked.
    pub fn show(mut self, ui: &Ui, anchor: Rect, text: &str, was_typed: bool) -> Option<String> {
        if was_typed {
            self.open(true);
        }
        let is_pointless = |open: &OpenList| {
            let is_complete = || {
                text.trim().is_empty()
                    || open
                        .choices
                        .iter()
                        .any(|choice| choice.value == text.trim())
            };
            open.listed(text).is_empty() || open.is_filtered && is_complete()
        };
        self.open = self.open.take().filter(|open| !is_pointless(open));
        let mut picked = None;
        if let Some(open) = &self.open {
            let rows = open.listed(text);
            let height = (rows.len() as f32).min(MAX_VISIBLE) * theme::ROW_HEIGHT;
            let fits_below = anchor.bottom() + height + 16.0 < ui.ctx().content_rect().bottom();
            let (pivot, corner) = if fits_below {
                (Align2::LEFT_TOP, anchor.left_bottom())
            } else {
                (Align2::LEFT_BOTTOM, anchor.left_top())
            };
            let area = Area::new(self.id.with("choices"))
                .order(Order::Tooltip)
                .pivot(pivot)
                .fixed_pos(corner);
            let shown = area.show(ui.ctx(), |ui| {
                let scroll = ScrollArea::vertical()
                    .max_height(height)
                    .min_scrolled_height(height);
                Frame::popup(ui.style())
                    .inner_margin(3)
                    .show(ui, |ui| {
                        scroll
                            .show(ui, |ui| self.rows(ui, &rows, open, anchor.width()))
                            .inner
                    })
                    .inner
            });
            picked = shown.inner;
            // A press in the list takes the focus from the text box before it has become a click.
            if picked.is_some() {
                ui.memory_mut(|memory| memory.request_focus(self.id));
            }
            if picked.is_some()
                || !ui.memory(|memory| memory.has_focus(self.id))
                    && !shown.response.contains_pointer()
            {
                self.close();
            }
        }
        ui.data_mut(|data| data.insert_temp(self.id, self.open));
        picked
    }

    fn rows(
        &self,
        ui: &mut Ui,
        rows: &[&Choice],
        open: &OpenList,
        min_width: f32,
    ) -> Option<String> {
        let palette = theme::palette(ui);
        let longest =
            |length: fn(&&Choice) -> usize| rows.iter().map(length).max().unwrap_or(0) as f32;
        let value_width =
            longest(|choice| choice.value.len()) * character_width(ui, &theme::mono()) + 18.0;
        let width =
            min_width.max(value_width + longest(|choice| choice.meaning.len()) * 6.9 + 10.0);
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut picked = None;
        for (index, choice) in rows.iter().enumerate() {
            let (rect, response) =
                ui.allocate_exact_size(vec2(width, theme::ROW_HEIGHT), Sense::CLICK);
            response.widget_info(|| {
                WidgetInfo::labeled(
                    Role::ListBoxOption,
                    true,
                    format!("{} {}", choice.value, choice.meaning),
                )
            });
            let is_highlighted = open.highlighted == Some(index);
            if is_highlighted || response.hovered() {
                ui.painter().rect_filled(
                    rect,
                    theme::RADIUS,
                    if is_highlighted {
                        palette.accent.background
                    } else {
                        palette.fixed
                    },
                );
            }
            if is_highlighted && self.has_moved {
                ui.scroll_to_rect(rect, None);
            }
            ui.painter().text(
                rect.left_center() + vec2(5.0, 0.0),
                Align2::LEFT_CENTER,
                &choice.value,
                theme::mono(),
                palette.text,
            );
            ui.painter().text(
                rect.left_center() + vec2(value_width, 0.0),
                Align2::LEFT_CENTER,
                &choice.meaning,
                theme::body(),
                palette.quiet,
            );
            if response.clicked() {
                picked = Some(choice.value.clone());
            }
        }
        picked
    }
}
