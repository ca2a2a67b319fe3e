//! The bars at the top and the bottom of the window.

use egui::{Align, Button, Layout, MenuBar, RichText, Ui};

use super::action::Action;
use super::command::{Command, MENUS, Workspace};
use super::document::Incoming;
use super::filing::file_name;
use super::scene::Scene;
use super::{theme, widgets};
use crate::examples::{self, Example};
use crate::jdtav::Truncation;
use crate::station::settings::Appearance;

pub fn bar(ui: &mut Ui, scene: &mut Scene<'_>, workspace: Workspace, truncation: Truncation) {
    ui.horizontal(|ui| {
        ui.allocate_ui(egui::vec2(286.0, theme::CONTROL_HEIGHT), |ui| {
            MenuBar::new().ui(ui, |ui| {
                ui.spacing_mut().button_padding.x = 6.0;
                ui.spacing_mut().item_spacing.x = 2.0;
                for (title, groups) in MENUS {
                    ui.menu_button(title, |ui| menu(ui, scene, groups, truncation));
                }
            });
        });
        let choices =
            Workspace::ALL.map(|workspace| (workspace, Command::Switch(workspace).label()));
        if let Some(chosen) = widgets::segmented(ui, workspace, choices) {
            scene.ask(Action::Run(Command::Switch(chosen)));
        }
        if workspace != Workspace::Register {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let settings = scene.settings;
                for (command, is_shown) in [
                    (Command::MemoryPane, settings.shows_memory),
                    (Command::ReaderPane, settings.shows_reader),
                ] {
                    let folder = Button::new(format!(
                        "{} {}",
                        if is_shown { "▾" } else { "▸" },
                        command.label()
                    ));
                    scene.custom_button(ui, command, folder.frame_when_inactive(false));
                }
            });
        }
    });
}

fn menu(ui: &mut Ui, scene: &mut Scene<'_>, groups: &[&[Command]], truncation: Truncation) {
    ui.set_min_width(230.0);
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.spacing_mut().button_padding.x = theme::GAP;
    for (number, group) in groups.iter().enumerate() {
        if number > 0 {
            ui.separator();
        }
        for &command in *group {
            let button = Button::new(command.label());
            let button = match command.shortcut() {
                Some(shortcut) => button.shortcut_text(ui.ctx().format_shortcut(&shortcut)),
                None => button,
            };
            scene.custom_button(ui, command, button);
            match command {
                Command::Open => files(ui, scene),
                Command::Wipe => truncations(ui, scene, truncation),
                Command::MemoryPane => looks(ui, scene),
                _ => {}
            }
        }
    }
}

fn files(ui: &mut Ui, scene: &mut Scene<'_>) {
    ui.menu_button("Recent files", |ui| {
        if scene.settings.recent_files.is_empty() {
            ui.weak("None yet");
        }
        for path in &scene.settings.recent_files {
            if ui
                .button(file_name(path))
                .on_hover_text(path.display().to_string())
                .clicked()
            {
                scene.ask(Action::Open(path.clone()));
            }
        }
    });
    ui.menu_button("Examples", |ui| {
        for example in Example::ALL {
            if ui.button(example.title()).clicked() {
                scene.ask(Action::Replace(Incoming::fresh(&example.shipment())));
            }
        }
        if ui.button("Consignment with passive tags").clicked() {
            scene.ask(Action::Replace(Incoming::fresh(&examples::consignment())));
        }
    });
}

fn truncations(ui: &mut Ui, scene: &mut Scene<'_>, current: Truncation) {
    ui.separator();
    ui.menu_button("If the shipment does not fit", |ui| {
        let methods = [
            (
                Truncation::Preferred,
                "Keep the data items and the main TCMD records",
            ),
            (Truncation::Tail, "Drop the last records, whatever they are"),
        ];
        for (method, label) in methods {
            if ui.radio(method == current, label).clicked() {
                scene.ask(Action::SetTruncation(method));
            }
        }
    });
}

fn looks(ui: &mut Ui, scene: &mut Scene<'_>) {
    ui.separator();
    for (appearance, label) in [
        (Appearance::System, "Theme of the system"),
        (Appearance::Light, "Light"),
        (Appearance::Dark, "Dark"),
    ] {
        if ui
            .radio(scene.settings.appearance == appearance, label)
            .clicked()
        {
            scene.ask(Action::configure(move |settings| {
                settings.appearance = appearance
            }));
        }
    }
    ui.separator();
    egui::gui_zoom::zoom_menu_buttons(ui);
}

/// `standing` says how large the draft is, and whether it is saved.
pub fn status(ui: &mut Ui, standing: &str, notice: &str, is_simulated: bool) {
    let palette = theme::palette(ui);
    ui.spacing_mut().interact_size.y = 18.0;
    ui.horizontal(|ui| {
        widgets::caption(ui, standing);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if is_simulated {
                widgets::badge(
                    ui,
                    "Simulated reader: no real tag is touched",
                    palette.warning,
                );
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add_space(theme::GAP);
                ui.add(
                    egui::Label::new(
                        RichText::new(notice)
                            .font(theme::strong(11.5))
                            .color(palette.accent.ink),
                    )
                    .truncate(),
                );
            });
        });
    });
}
