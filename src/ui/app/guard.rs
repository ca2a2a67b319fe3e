//! Stands between the system's window and the app, for when the app panics.
//!
//! What has panicked may be half changed, and must not go on to write a tag. So it hands over its
//! drafts and ends, and the clerk starts a new one, which offers them back.

use egui::{CentralPanel, Context, RichText, Ui, ViewportCommand, Visuals};

use super::window::App;
use crate::station::threads::{Crash, guarded};
use crate::ui::design::{theme, widgets};

const NAME: &str = "The window";

/// Whether there is an app.
enum State {
    Running(Box<App>),
    Stopped { crash: Crash, is_new: bool },
}

/// The app, or once that has panicked, the words that say so.
pub struct Guard {
    state: State,
    make: Box<dyn Fn(&Context) -> App>,
}

impl Guard {
    /// `make` gives the app that takes this one's place after a panic.
    pub fn new(app: App, make: impl Fn(&Context) -> App + 'static) -> Self {
        Self {
            state: State::Running(app.into()),
            make: Box::new(make),
        }
    }

    #[cfg(test)]
    pub fn app(&mut self) -> Option<&mut App> {
        match &mut self.state {
            State::Running(app) => Some(app),
            State::Stopped { .. } => None,
        }
    }

    fn with_app(&mut self, context: &Context, work: impl FnOnce(&mut App)) {
        if let State::Running(app) = &mut self.state
            && let Err(crash) = guarded(NAME, || work(app))
        {
            self.stop(crash);
            context.request_repaint();
        }
    }

    fn stop(&mut self, crash: Crash) {
        let stopped = State::Stopped {
            crash,
            is_new: true,
        };
        if let State::Running(mut app) = std::mem::replace(&mut self.state, stopped) {
            // A second panic is logged like the first, and leaves the drafts of the frame before.
            _ = guarded(NAME, || app.documents.keep_drafts(&app.workspaces));
            _ = guarded(NAME, || drop(app));
        }
    }

    fn start_again(&mut self, context: &Context) {
        match guarded(NAME, || (self.make)(context)) {
            Ok(app) => self.state = State::Running(app.into()),
            Err(crash) => self.stop(crash),
        }
        context.request_repaint();
    }
}

/// Says whether the clerk wants to start again.
fn show_stopped(ui: &mut Ui, crash: &Crash, takes_focus: bool) -> bool {
    ui.set_max_width(520.0);
    ui.label(RichText::new("Tagwright has met a fault of its own").font(theme::strong(21.0)));
    ui.label("Your unsaved work is kept, and is offered back when you start again.");
    ui.label("If a tag was being written, look it up in the register before you use it.");
    ui.label("The fault is in the log. Please pass that on with Help > Save a report for support.");
    widgets::caption(ui, crash.reason());
    ui.add_space(theme::GAP);
    let buttons = ui.horizontal(|ui| {
        let again = ui.add(widgets::primary(ui, "Start again", true));
        widgets::focus_ring(ui, &again);
        if takes_focus {
            again.request_focus();
        }
        if ui.button("Quit").clicked() {
            ui.ctx().send_viewport_cmd(ViewportCommand::Close);
        }
        // A clerk who is typing on without looking up must not miss these words.
        again.clicked() && !ui.input(|input| input.key_pressed(egui::Key::Space))
    });
    buttons.inner
}

impl eframe::App for Guard {
    fn logic(&mut self, context: &Context, frame: &mut eframe::Frame) {
        self.with_app(context, |app| app.logic(context, frame));
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut eframe::Frame) {
        let context = ui.ctx().clone();
        let State::Stopped { crash, is_new } = &mut self.state else {
            return self.with_app(&context, |app| app.ui(ui, frame));
        };
        // A dialog that was open keeps the keyboard for one more frame.
        let is_free = context.memory(|memory| memory.top_modal_layer().is_none());
        let takes_focus = *is_new && is_free;
        if *is_new {
            *is_new = !is_free;
            context.request_repaint();
        }
        let page = CentralPanel::default().frame(egui::Frame::NONE.inner_margin(48));
        if page
            .show(ui, |ui| show_stopped(ui, crash, takes_focus))
            .inner
        {
            self.start_again(&context);
        }
    }

    /// The page. Without a graphics card, clearing is far quicker than painting.
    fn clear_color(&self, visuals: &Visuals) -> [f32; 4] {
        visuals.window_fill.to_normalized_gamma_f32()
    }
}
