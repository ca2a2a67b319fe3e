//! What a pane may look at, and the list on which it leaves its requests.

use egui::{Button, Response, Ui};

use super::action::Action;
use super::command::Command;
use super::shipment::Analysis;
use crate::jdtav::Shipment;
use crate::station::Books;
use crate::station::settings::Settings;

pub struct Scene<'a> {
    pub shipment: &'a Shipment,
    pub analysis: &'a Analysis,
    pub settings: &'a Settings,
    pub books: Result<&'a Books, &'a str>,
    /// The commands that cannot run just now, each with the reason.
    pub obstacles: &'a [(Command, &'static str)],
    pub actions: &'a mut Vec<Action>,
}

impl Scene<'_> {
    pub fn ask(&mut self, action: Action) {
        self.actions.push(action);
    }

    pub fn obstacle(&self, command: Command) -> Option<&'static str> {
        self.obstacles.iter().find(|(other, _)| *other == command).map(|(_, reason)| *reason)
    }

    pub fn button(&mut self, ui: &mut Ui, command: Command) -> Response {
        self.custom_button(ui, command, Button::new(command.label()))
    }

    /// A button that runs `command`, explains it, and says why when it cannot.
    pub fn custom_button(&mut self, ui: &mut Ui, command: Command, button: Button<'_>) -> Response {
        let obstacle = self.obstacle(command);
        let mut response =
            ui.add_enabled(obstacle.is_none(), button).on_disabled_hover_text(obstacle.unwrap_or_default());
        if response.hovered() {
            let keys = command.shortcut().map(|shortcut| ui.ctx().format_shortcut(&shortcut)).unwrap_or_default();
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
