//! Questions and small forms that stand in front of the window, one at a time.

mod import;
mod keys;
mod lots;
mod question;
mod settings;
mod tcmd;
mod tcn;
mod typed_path;

use std::collections::VecDeque;

use egui::{Align, Context, Frame, Id, Layout, Modal, Ui};

pub use import::ImportPreview;
pub use keys::Keys;
pub use lots::LotsEditor;
pub use question::Question;
pub use settings::StationSettings;
pub use tcmd::FillFromTcmd;
pub use tcn::MakeTcn;
pub use typed_path::TypedPath;

use super::scene::Scene;
use super::{theme, widgets};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Stay,
    Close,
}

pub trait Dialog: Send {
    fn title(&self) -> String;

    fn width(&self) -> f32 {
        440.0
    }

    /// `is_new` is true when it should place the focus. Escape closes it without its help.
    fn show(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, is_new: bool) -> Flow;

    /// Presses one of its buttons, or names `file`, without being drawn. `None` is Escape.
    #[cfg(test)]
    fn press(&mut self, _choice: usize, _file: &std::path::Path) -> Option<Answered> {
        None
    }
}

#[cfg(test)]
pub struct Answered {
    pub question: String,
    pub answer: String,
    pub action: super::action::Action,
}

#[derive(Default)]
pub struct Dialogs {
    queue: VecDeque<Box<dyn Dialog>>,
    /// How many have been closed, which gives each its own identity.
    closed: u64,
    frames_shown: u32,
    has_just_closed: bool,
    focus_before: Option<Id>,
}

impl Dialogs {
    pub fn push(&mut self, dialog: Box<dyn Dialog>) {
        self.queue.push_back(dialog);
    }

    pub fn is_empty(&self) -> bool {
        self.queue.is_empty()
    }

    #[cfg(test)]
    pub fn answer(&mut self, choice: usize, file: &std::path::Path) -> Option<Answered> {
        self.queue.pop_front()?.press(choice, file)
    }

    pub fn show(&mut self, context: &Context, scene: &mut Scene<'_>) {
        let Some(dialog) = self.queue.front_mut() else {
            // The window takes input again one frame after the dialog has gone.
            if context.memory(|memory| memory.top_modal_layer().is_some()) {
                context.request_repaint();
            } else if std::mem::take(&mut self.has_just_closed)
                && context.memory(|memory| memory.focused().is_none())
            {
                self.focus_before
                    .into_iter()
                    .for_each(|id| context.memory_mut(|memory| memory.request_focus(id)));
                context.request_repaint();
            } else {
                self.focus_before = context.memory(egui::Memory::focused);
            }
            return;
        };
        let frame = Frame::popup(&context.global_style())
            .inner_margin(18)
            .corner_radius(2 * theme::RADIUS);
        let is_popup_open = egui::Popup::is_any_open(context);
        let shown = Modal::new(Id::unique(("dialog", self.closed)))
            .frame(frame)
            .show(context, |ui| {
                ui.set_width(dialog.width().min(context.content_rect().width() - 70.0));
                ui.heading(dialog.title());
                ui.add_space(4.0);
                // Its first frame is only measured, not shown.
                dialog.show(ui, scene, self.frames_shown <= 1)
            });
        self.frames_shown += 1;
        if shown.inner == Flow::Close
            || !is_popup_open && context.input(|input| input.key_pressed(egui::Key::Escape))
        {
            self.queue.pop_front();
            (self.closed, self.frames_shown, self.has_just_closed) = (self.closed + 1, 0, true);
        }
        if self.frames_shown <= 2 {
            context.request_repaint();
        }
    }
}

/// A dialog's buttons, at its foot and from the right.
pub fn footer<R>(ui: &mut Ui, buttons: impl FnOnce(&mut Ui) -> R) -> R {
    ui.add_space(10.0);
    let size = egui::vec2(ui.available_width(), theme::CONTROL_HEIGHT);
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), buttons)
        .inner
}

/// A main button and Cancel. `obstacle` says why the main one cannot be pressed. Says which was, if either.
pub fn confirm_or_cancel(
    ui: &mut Ui,
    label: &str,
    obstacle: Option<&str>,
    takes_focus: bool,
) -> Option<bool> {
    footer(ui, |ui| {
        let main = ui
            .add_enabled(
                obstacle.is_none(),
                widgets::primary(ui, label, obstacle.is_none()),
            )
            .on_disabled_hover_text(obstacle.unwrap_or_default());
        widgets::focus_ring(ui, &main);
        let cancel = ui.button("Cancel");
        if takes_focus {
            if obstacle.is_none() { &main } else { &cancel }.request_focus();
        }
        main.clicked()
            .then_some(true)
            .or(cancel.clicked().then_some(false))
    })
}

impl Flow {
    pub fn after<T>(answer: &Option<T>) -> Self {
        if answer.is_some() {
            Self::Close
        } else {
            Self::Stay
        }
    }
}
