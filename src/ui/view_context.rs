//! What a view may look at, and the list on which it leaves its requests.

use egui::{Button, Response, RichText, Ui, vec2};

use super::command::{Command, CommonCommand};
use super::design::{theme, widgets};
use crate::station::depot::service::DepotState;
use crate::station::journal::service::JournalService;
use crate::station::storage::settings::Settings;

/// Handed to everything that draws. `T` is what the view asks for, and `D` what its workspace
/// shows.
pub struct ViewContext<'a, T, D = ()> {
    pub data: D,
    pub settings: &'a Settings,
    pub journal: &'a JournalService,
    pub depot: &'a DepotState,
    /// The commands that cannot run just now, each with the reason.
    pub disabled: &'a [(Command, &'static str)],
    /// Applied after the frame, in this order.
    pub requests: &'a mut Vec<T>,
}

impl<T, D> ViewContext<'_, T, D> {
    pub fn ask(&mut self, request: impl Into<T>) {
        self.requests.push(request.into());
    }

    pub fn disabled_reason(&self, command: impl Into<Command>) -> Option<&'static str> {
        let command = command.into();
        self.disabled
            .iter()
            .find(|(other, _)| *other == command)
            .map(|(_, reason)| *reason)
    }

    /// The same context, for views that show `data`.
    pub fn with_data<E>(&mut self, data: E) -> ViewContext<'_, T, E> {
        ViewContext {
            data,
            settings: self.settings,
            journal: self.journal,
            depot: self.depot,
            disabled: self.disabled,
            requests: self.requests,
        }
    }

    /// Shows a view that has its own kind of request, and passes those on through `convert`.
    pub fn nested<U, R>(
        &mut self,
        convert: impl FnMut(U) -> T,
        show: impl FnOnce(&mut ViewContext<'_, U>) -> R,
    ) -> R {
        let mut requests = Vec::new();
        let shown = show(&mut ViewContext {
            data: (),
            settings: self.settings,
            journal: self.journal,
            depot: self.depot,
            disabled: self.disabled,
            requests: &mut requests,
        });
        self.requests.extend(requests.into_iter().map(convert));
        shown
    }
}

impl<T: From<Command>, D> ViewContext<'_, T, D> {
    pub fn run(&mut self, command: impl Into<Command>) {
        self.ask(command.into());
    }

    pub fn button(&mut self, ui: &mut Ui, command: impl Into<Command>) -> Response {
        let command = command.into();
        self.custom_button(ui, command, Button::new(command.label()))
    }

    pub fn tab(&mut self, ui: &mut Ui, command: Command, title: &str, is_on: bool) {
        let palette = theme::palette(ui);
        let colour = if is_on {
            palette.accent.foreground
        } else {
            palette.quiet
        };
        let button = Button::new(RichText::new(title).font(theme::strong(13.0)).color(colour))
            .frame_when_inactive(false);
        let rect = self
            .custom_button(ui, command, button.min_size(vec2(0.0, 30.0)))
            .rect;
        if is_on {
            ui.painter()
                .hline(rect.x_range(), rect.bottom() - 1.0, (2.5, colour));
        }
    }

    /// Buttons that share the width of a pane.
    pub fn button_row(&mut self, ui: &mut Ui, commands: &[Command]) {
        let size = vec2(
            ((ui.available_width() + 6.0) / commands.len() as f32 - 6.0).floor(),
            0.0,
        );
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 6.0;
            ui.spacing_mut().button_padding.x = 4.0;
            for &command in commands {
                self.custom_button(ui, command, Button::new(command.label()).min_size(size));
            }
        });
    }

    /// The button that a reader pane is there for.
    pub fn write_button(&mut self, ui: &mut Ui) {
        let write = Command::from(CommonCommand::Write);
        self.main_button(ui, write, write.label());
    }

    /// A large button in the accent colour, as wide as its pane.
    pub fn main_button(&mut self, ui: &mut Ui, command: Command, label: &str) {
        let button = widgets::primary(ui, label, self.disabled_reason(command).is_none());
        let response = self.custom_button(
            ui,
            command,
            button.min_size(vec2(ui.available_width(), 38.0)),
        );
        widgets::focus_ring(ui, &response);
    }

    /// A button that runs `command`, explains it, and says why when it cannot.
    pub fn custom_button(
        &mut self,
        ui: &mut Ui,
        command: impl Into<Command>,
        button: Button<'_>,
    ) -> Response {
        let command = command.into();
        let disabled_reason = self.disabled_reason(command);
        let mut response = ui.add_enabled(disabled_reason.is_none(), button);
        // egui would show it through a dialog.
        if ui.memory(|memory| memory.is_above_modal_layer(ui.layer_id())) {
            response = response.on_disabled_hover_text(disabled_reason.unwrap_or_default());
        }
        if response.hovered() {
            let keys = command
                .shortcut()
                .map(|shortcut| ui.ctx().format_shortcut(&shortcut))
                .unwrap_or_default();
            let tip = format!("{}\n{keys}", command.explanation());
            if !tip.trim().is_empty() {
                response = response.on_hover_text(tip.trim());
            }
        }
        if response.clicked() {
            self.run(command);
        }
        response
    }
}
