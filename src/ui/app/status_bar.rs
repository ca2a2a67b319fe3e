//! The bar at the bottom of the window.

use egui::{Align, Label, Layout, RichText, Sense, Ui};

use super::action::{AppAction, AppContext, SettingsPage};
use super::tasks::RunningTask;
use crate::station::depot::service::DepotState;
use crate::ui::design::{theme, widgets};

/// What the status bar has to say in one frame.
pub struct StatusBar<'a> {
    /// How large the document is, and whether it is saved.
    pub document: String,
    pub notice: &'a str,
    pub tasks: &'a [RunningTask],
    pub is_simulated: bool,
}

impl StatusBar<'_> {
    pub fn show(self, ui: &mut Ui, cx: &mut AppContext<'_>) {
        let palette = theme::palette(ui);
        ui.spacing_mut().interact_size.y = 18.0;
        ui.spacing_mut().button_padding.y = 0.0;
        ui.horizontal(|ui| {
            widgets::caption(ui, self.document);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if show_depot(ui, cx.depot) {
                    cx.ask(AppAction::ShowSettings(SettingsPage::Depot));
                }
                if self.is_simulated {
                    widgets::badge(
                        ui,
                        "Simulated reader: no real tag is touched",
                        palette.warning,
                    );
                }
                for task in self.tasks {
                    if task.can_be_cancelled
                        && ui
                            .button(RichText::new("Stop it").font(theme::small()))
                            .clicked()
                    {
                        task.cancel();
                    }
                    widgets::caption(ui, format!("{}…", task.name));
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add_space(theme::GAP);
                    let notice = RichText::new(self.notice)
                        .font(theme::strong(11.5))
                        .color(palette.accent.foreground);
                    ui.add(Label::new(notice).truncate());
                });
            });
        });
    }
}

/// Says whether it was clicked.
fn show_depot(ui: &mut Ui, depot: &DepotState) -> bool {
    let palette = theme::palette(ui);
    let (words, tone, detail) = match depot {
        None => return false,
        Some(Err(fault)) => ("not usable".to_owned(), palette.error, fault.to_string()),
        Some(Ok(status)) => match &status.fault {
            None => (
                status.summary(),
                palette.good,
                format!("As station {}.", status.name),
            ),
            Some(fault) => (status.summary(), palette.warning, fault.to_string()),
        },
    };
    let badge = widgets::badge(ui, &format!("Depot: {words}"), tone);
    badge.interact(Sense::CLICK).on_hover_text(detail).clicked()
}
