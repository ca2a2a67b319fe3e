//! What a dialog is, and the buttons at its foot.

use egui::{Align, Layout, Ui, vec2};

use crate::ui::design::{theme, widgets};
use crate::ui::view_context::ViewContext;

/// Whether a dialog is still open after a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Stay,
    Close,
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

/// A question or a small form in front of the window, which asks for `T`s.
pub trait Dialog<T>: Send {
    fn title(&self) -> String;

    fn width(&self) -> f32 {
        440.0
    }

    /// `is_new` is true when it should place the focus. Escape closes it without its help.
    fn show(&mut self, ui: &mut Ui, cx: &mut ViewContext<'_, T>, is_new: bool) -> Flow;

    /// Presses one of its buttons, or names `file`, without being drawn. `None` is Escape.
    #[cfg(test)]
    fn press(&mut self, _choice: usize, _file: &std::path::Path) -> Option<Answered<T>> {
        None
    }
}

/// What a test has pressed, and what that asks for.
#[cfg(test)]
pub struct Answered<T> {
    pub question: String,
    pub answer: String,
    pub request: Option<T>,
}

/// A dialog whose requests are converted on their way out.
pub struct Mapped<T, F> {
    pub dialog: Box<dyn Dialog<T>>,
    pub convert: F,
}

impl<T, U, F: Fn(T) -> U + Send> Dialog<U> for Mapped<T, F> {
    fn title(&self) -> String {
        self.dialog.title()
    }

    fn width(&self) -> f32 {
        self.dialog.width()
    }

    fn show(&mut self, ui: &mut Ui, cx: &mut ViewContext<'_, U>, is_new: bool) -> Flow {
        cx.nested(&self.convert, |cx| self.dialog.show(ui, cx, is_new))
    }

    #[cfg(test)]
    fn press(&mut self, choice: usize, file: &std::path::Path) -> Option<Answered<U>> {
        let Answered {
            question,
            answer,
            request,
        } = self.dialog.press(choice, file)?;
        Some(Answered {
            question,
            answer,
            request: request.map(&self.convert),
        })
    }
}

/// A dialog's buttons, at its foot and from the right.
pub fn footer<R>(ui: &mut Ui, buttons: impl FnOnce(&mut Ui) -> R) -> R {
    ui.add_space(10.0);
    let size = vec2(ui.available_width(), theme::CONTROL_HEIGHT);
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), buttons)
        .inner
}

/// A main button and Cancel. `disabled_reason` says why the main one cannot be pressed. Says which
/// was, if either.
pub fn confirm_or_cancel(
    ui: &mut Ui,
    label: &str,
    disabled_reason: Option<&str>,
    takes_focus: bool,
) -> Option<bool> {
    footer(ui, |ui| {
        let main = ui
            .add_enabled(
                disabled_reason.is_none(),
                widgets::primary(ui, label, disabled_reason.is_none()),
            )
            .on_disabled_hover_text(disabled_reason.unwrap_or_default());
        widgets::focus_ring(ui, &main);
        let cancel = ui.button("Cancel");
        if takes_focus && disabled_reason.is_none() {
            main.request_focus();
        } else if takes_focus {
            cancel.request_focus();
        }
        if main.clicked() {
            Some(true)
        } else if cancel.clicked() {
            Some(false)
        } else {
            None
        }
    })
}
