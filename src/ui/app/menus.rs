//! The bar at the top of the window: menus, workspaces and the buttons that fold panes.

use egui::{Align, Button, Layout, MenuBar, Popup, ScrollArea, Ui, vec2};
use strum::VariantArray;

use super::action::{AppAction, AppContext, AppRequest};
use super::menu_keys::{give_focus_back, is_called_by_key, open_by_key};
use super::workspaces::Workspaces;
use crate::disk::file_name;
use crate::examples::{self, Example};
use crate::jdtav::Truncation;
use crate::station::storage::settings::Appearance;
use crate::ui::command::{Command, MENUS, ShipmentCommand, WindowCommand, WorkspaceId};
use crate::ui::design::{theme, widgets};
use crate::ui::dialogs::Question;
use crate::ui::request::Request;

const ROOM_AROUND_MENU: f32 = 56.0;

pub fn bar(ui: &mut Ui, cx: &mut AppContext<'_>, workspaces: &Workspaces) {
    let workspace = workspaces.front;
    let truncation = workspaces.shipment.truncation;
    ui.horizontal(|ui| {
        ui.allocate_ui(vec2(330.0, theme::CONTROL_HEIGHT), |ui| {
            MenuBar::new().ui(ui, |ui| {
                ui.spacing_mut().button_padding.x = 6.0;
                ui.spacing_mut().item_spacing.x = 2.0;
                for (title, groups) in MENUS {
                    let is_called = is_called_by_key(ui, title);
                    let button = ui.menu_button(title, |ui| {
                        // A menu that is higher than the window would be put over its own title.
                        let room = ui.ctx().content_rect().height() - ROOM_AROUND_MENU;
                        let area = ScrollArea::vertical()
                            .max_height(room)
                            .min_scrolled_height(room);
                        widgets::following_focus(ui, area, |ui| menu(ui, cx, groups, truncation));
                    });
                    widgets::focus_ring(ui, &button.response);
                    if is_called {
                        open_by_key(ui.ctx(), &button.response);
                    }
                }
                give_focus_back(ui.ctx());
            });
        });
        let choices = WorkspaceId::VARIANTS.iter().copied().map(|workspace| {
            (
                workspace,
                Command::from(WindowCommand::Switch(workspace)).label(),
            )
        });
        if let Some(chosen) = widgets::segmented(ui, workspace, choices) {
            cx.run(WindowCommand::Switch(chosen));
        }
        let reader = (WindowCommand::ReaderPane, cx.settings.shows_reader);
        let panes = match workspace {
            WorkspaceId::Shipment | WorkspaceId::Passive => {
                vec![
                    (WindowCommand::MemoryPane, cx.settings.shows_memory),
                    reader,
                ]
            }
            WorkspaceId::WorkList => vec![reader],
            WorkspaceId::Inspector => {
                vec![(WindowCommand::ReaderPane, workspaces.inspector.shows_reader)]
            }
            WorkspaceId::Register => Vec::new(),
        };
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            // The View menu has them too, so in a narrow window they give way.
            let room = ui.available_width() / panes.len() as f32;
            let is_tight = room < 120.0;
            if is_tight {
                ui.spacing_mut().button_padding.x = 4.0;
                ui.spacing_mut().item_spacing.x = 2.0;
            }
            for (command, is_shown) in panes.into_iter().filter(|_| room >= 72.0) {
                let label = Command::from(command).label();
                let label = if is_tight {
                    label.trim_end_matches(" pane")
                } else {
                    label
                };
                let sign = if is_shown { "▾" } else { "▸" };
                let button = Button::new(format!("{sign} {label}"));
                cx.custom_button(ui, command, button.frame_when_inactive(false));
            }
        });
    });
}

fn menu(ui: &mut Ui, cx: &mut AppContext<'_>, groups: &[&[Command]], truncation: Truncation) {
    let asked_before = cx.requests.len();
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
            cx.custom_button(ui, command, button);
            match command {
                Command::Window(WindowCommand::Open) => files(ui, cx),
                Command::Shipment(ShipmentCommand::Wipe) => truncations(ui, cx, truncation),
                Command::Window(WindowCommand::MemoryPane) => appearances(ui, cx),
                _ => {}
            }
        }
    }
    // egui closes a menu after a click, but not after Enter.
    if cx.requests.len() > asked_before {
        Popup::close_all(ui.ctx());
    }
}

fn files(ui: &mut Ui, cx: &mut AppContext<'_>) {
    ui.menu_button("Recent files", |ui| {
        if cx.settings.recent_files.is_empty() {
            ui.weak("None yet");
        }
        for path in &cx.settings.recent_files {
            if ui
                .button(file_name(path))
                .on_hover_text(path.display().to_string())
                .clicked()
            {
                cx.ask(AppAction::Open(vec![path.clone()]));
            }
        }
    });
    ui.menu_button("Examples", |ui| {
        for &example in Example::VARIANTS {
            if ui.button(example.title()).clicked() {
                cx.ask(Request::new_document(&example.shipment()));
            }
        }
        if ui.button("Work list of vehicles").clicked() {
            cx.ask(Request::new_document(&examples::work_list()));
        }
        if ui.button("Consignment with passive tags").clicked() {
            cx.ask(Request::new_document(&examples::consignment()));
        }
    });
}

fn truncations(ui: &mut Ui, cx: &mut AppContext<'_>, current: Truncation) {
    ui.separator();
    ui.menu_button("If the shipment does not fit", |ui| {
        for method in [Truncation::Preferred, Truncation::Tail] {
            let command = Command::from(ShipmentCommand::Truncate(method));
            if ui.radio(method == current, command.label()).clicked() {
                cx.run(command);
            }
        }
    });
}

fn appearances(ui: &mut Ui, cx: &mut AppContext<'_>) {
    ui.separator();
    for (appearance, label) in [
        (Appearance::System, "Theme of the system"),
        (Appearance::Light, "Light"),
        (Appearance::Dark, "Dark"),
    ] {
        if ui
            .radio(cx.settings.appearance == appearance, label)
            .clicked()
        {
            cx.ask(Request::configure(move |settings| {
                settings.appearance = appearance
            }));
        }
    }
    ui.separator();
    egui::gui_zoom::zoom_menu_buttons(ui);
}

pub fn about() -> AppRequest {
    let paragraphs = [
        "A workstation for RFID shipping tags. Active tags follow JDTAV version 2.0.",
        "Free software under the MIT licence. The text is set in Inter (SIL Open Font License) \
         and Hack (MIT and Bitstream Vera licences).",
    ];
    Question::new(
        concat!("Tagwright ", env!("CARGO_PKG_VERSION")),
        paragraphs.map(String::from),
    )
    .or_else("Close")
    .into()
}
