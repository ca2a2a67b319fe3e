//! What a pane may look at, and the list on which it leaves its requests.

use std::cell::OnceCell;

use egui::{Button, Response, RichText, Ui, vec2};

use super::action::Action;
use super::command::Command;
use super::shipment::Analysis;
use super::{theme, widgets};
use crate::jdtav::{Place, Shipment};
use crate::register::RegisterError;
use crate::station::Books;
use crate::station::settings::Settings;

/// The values that fields have had, for a list that is filled only when it opens.
#[derive(Clone, Copy)]
pub struct Suggestions<'a> {
    pub books: Option<&'a Books>,
    /// Shown when the frame is drawn.
    pub fault: &'a OnceCell<RegisterError>,
}

impl Suggestions<'_> {
    pub fn at(self, shipment: &Shipment, place: Place) -> Vec<String> {
        let Some(books) = self.books else {
            return Vec::new();
        };
        books
            .register
            .used_values(shipment, place)
            .unwrap_or_else(|error| {
                self.fault.get_or_init(|| error);
                Vec::new()
            })
    }
}

pub struct Scene<'a> {
    pub shipment: &'a Shipment,
    pub analysis: &'a Analysis,
    pub settings: &'a Settings,
    pub books: Result<&'a Books, &'a str>,
    pub suggestions: Suggestions<'a>,
    /// The commands that cannot run just now, each with the reason.
    pub obstacles: &'a [(Command, &'static str)],
    pub actions: &'a mut Vec<Action>,
}

impl Scene<'_> {
    pub fn ask(&mut self, action: Action) {
        self.actions.push(action);
    }

    pub fn obstacle(&self, command: Command) -> Option<&'static str> {
        self.obstacles
            .iter()
            .find(|(other, _)| *other == command)
            .map(|(_, reason)| *reason)
    }

    pub fn button(&mut self, ui: &mut Ui, command: Command) -> Response {
        self.custom_button(ui, command, Button::new(command.label()))
    }

    pub fn tab(&mut self, ui: &mut Ui, command: Command, title: &str, is_on: bool) {
        let palette = theme::palette(ui);
        let colour = if is_on {
            palette.accent.ink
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
            commands.iter().for_each(|&command| {
                drop(self.custom_button(ui, command, Button::new(command.label()).min_size(size)))
            });
        });
    }

    /// The button that a reader pane is there for.
    pub fn write_button(&mut self, ui: &mut Ui) {
        let button = widgets::primary(
            ui,
            Command::Write.label(),
            self.obstacle(Command::Write).is_none(),
        );
        let button = button.min_size(vec2(ui.available_width(), 38.0));
        let response = self.custom_button(ui, Command::Write, button);
        widgets::focus_ring(ui, &response);
    }

    /// A button that runs `command`, explains it, and says why when it cannot.
    pub fn custom_button(&mut self, ui: &mut Ui, command: Command, button: Button<'_>) -> Response {
        let obstacle = self.obstacle(command);
        let mut response = ui
            .add_enabled(obstacle.is_none(), button)
            .on_disabled_hover_text(obstacle.unwrap_or_default());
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
            self.ask(Action::Run(command));
        }
        response
    }
}
