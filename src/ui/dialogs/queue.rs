//! Dialogs stand in front of the window one at a time.

use std::collections::VecDeque;

use egui::{Align2, Context, Event, Frame, Id, Key, Memory, Modal, Popup};

use super::dialog::{Dialog, Flow};
use crate::ui::design::theme;
use crate::ui::view_context::ViewContext;

/// A dialog that comes while the clerk is typing waits for a pause of this many seconds. It would
/// swallow the rest of the sentence, and a space would press its button.
const PAUSE: f64 = 1.0;

/// What is known of the open dialog from showing it. The next one starts afresh.
#[derive(Default)]
struct OnShow {
    frames: u32,
    /// Its control that had the focus last.
    focus_inside: Option<Id>,
    /// Where it came up. It grows downwards from there, so that its boxes stay put.
    top: Option<f32>,
}

impl OnShow {
    /// A click beside the controls would leave Enter and the typing nowhere to go.
    fn keep_focus_inside(&mut self, context: &Context) {
        if let Some(focused) = context.memory(Memory::focused) {
            self.focus_inside = Some(focused);
        } else if let Some(id) = self.focus_inside
            && context.read_response(id).is_some_and(|last| last.enabled())
        {
            context.memory_mut(|memory| memory.request_focus(id));
            context.request_repaint();
        }
    }
}

/// The open dialog, and those that wait behind it.
pub struct Dialogs<T> {
    queue: VecDeque<Box<dyn Dialog<T>>>,
    /// How many have been closed, which gives each its own identity.
    closed: u64,
    open: OnShow,
    has_just_closed: bool,
    focus_before: Option<Id>,
    /// When text was last typed, unless the clerk has asked for something since.
    typed_at: Option<f64>,
}

impl<T> Dialogs<T> {
    pub fn new() -> Self {
        Self {
            queue: VecDeque::new(),
            closed: 0,
            open: OnShow::default(),
            has_just_closed: false,
            focus_before: None,
            typed_at: None,
        }
    }

    pub fn push(&mut self, dialog: Box<dyn Dialog<T>>) {
        self.queue.push_back(dialog);
    }

    pub fn is_empty(&self) -> bool {
        self.queue.is_empty()
    }

    /// The clerk has run a command, and so expects whatever dialog it leads to.
    pub fn expect(&mut self) {
        self.typed_at = None;
    }

    /// How many seconds of a pause in the typing are still to come.
    fn pause_to_come(&mut self, context: &Context) -> f64 {
        context.input(|input| {
            for event in &input.events {
                match event {
                    Event::Text(_) => self.typed_at = Some(input.time),
                    Event::Paste(_) | Event::PointerButton { .. } => self.typed_at = None,
                    _ => {}
                }
            }
            self.typed_at
                .map_or(0.0, |typed_at| typed_at + PAUSE - input.time)
        })
    }

    #[cfg(test)]
    pub fn answer(
        &mut self,
        choice: usize,
        file: &std::path::Path,
    ) -> Option<super::dialog::Answered<T>> {
        self.queue.pop_front()?.press(choice, file)
    }

    pub fn show(&mut self, context: &Context, cx: &mut ViewContext<'_, T>) {
        if self.open.frames == 0 {
            let pause = self.pause_to_come(context);
            if pause > 0.0 && !self.queue.is_empty() {
                return context.request_repaint_after_secs(pause as f32);
            }
        }
        let Some(dialog) = self.queue.front_mut() else {
            // The window takes input again one frame after the dialog has gone.
            if context.memory(|memory| memory.top_modal_layer().is_some()) {
                context.request_repaint();
            } else if std::mem::take(&mut self.has_just_closed)
                && context.memory(|memory| memory.focused().is_none())
            {
                if let Some(id) = self.focus_before {
                    context.memory_mut(|memory| memory.request_focus(id));
                }
                context.request_repaint();
            } else {
                self.focus_before = context.memory(Memory::focused);
            }
            return;
        };
        let frame = Frame::popup(&context.global_style())
            .inner_margin(18)
            .corner_radius(2 * theme::RADIUS);
        let is_popup_open = Popup::is_any_open(context);
        let id = Id::unique(("dialog", self.closed));
        let mut area = Modal::default_area(id);
        if let Some(top) = self.open.top {
            area = area.anchor(Align2::CENTER_TOP, [0.0, top]);
        }
        let shown = Modal::new(id).area(area).frame(frame).show(context, |ui| {
            ui.set_width(dialog.width().min(context.content_rect().width() - 70.0));
            ui.heading(dialog.title());
            ui.add_space(4.0);
            // Its first frame is only measured, not shown.
            dialog.show(ui, cx, self.open.frames <= 1)
        });
        self.open.frames += 1;
        if shown.inner == Flow::Close
            || !is_popup_open && context.input(|input| input.key_pressed(Key::Escape))
        {
            self.queue.pop_front();
            self.closed += 1;
            self.open = OnShow::default();
            self.has_just_closed = true;
            self.typed_at = None;
        }
        if self.open.frames <= 2 {
            context.request_repaint();
        } else {
            self.open.top.get_or_insert(shown.response.rect.top());
            if !Popup::is_any_open(context) {
                self.open.keep_focus_inside(context);
            }
        }
    }
}
