//! The search box, and under it the entries or the tags.

use egui::{Frame, Id, Panel, Ui};

use super::action::{RegisterAction, RegisterContext, RegisterRequest};
use super::entries::EntriesView;
use super::filter::FilterBar;
use super::tags::TagsView;
use crate::station::depot::Reach;
use crate::ui::command::WindowCommand;
use crate::ui::design::widgets::{self, TextBox};
use crate::ui::request::Request;

/// What the workspace lists.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum View {
    #[default]
    Entries,
    Tags,
}

/// What is searched for, and in which view.
#[derive(Default)]
pub struct RegisterWorkspace {
    view: View,
    /// In a depot. Until the clerk chooses, it is the depot while that can be reached.
    reach: Option<Reach>,
    text: String,
    filter: FilterBar,
    entries: EntriesView,
    tags: TagsView,
    takes_focus: bool,
}

impl RegisterWorkspace {
    /// For when the workspace comes to the front.
    pub fn enter(&mut self) -> RegisterRequest {
        self.entries.chosen = 0;
        self.takes_focus = true;
        Request::RefreshJournal
    }

    pub fn apply(&mut self, action: RegisterAction) -> RegisterRequest {
        let RegisterAction::History(tag) = action;
        self.view = View::Entries;
        self.text = tag;
        self.filter = FilterBar::default();
        Request::Nothing
    }

    pub fn show(&mut self, ui: &mut Ui, cx: &mut RegisterContext<'_>) {
        Panel::top("register bar")
            .frame(Frame::NONE.inner_margin(12))
            .show(ui, |ui| ui.horizontal_wrapped(|ui| self.toolbar(ui, cx)));
        match self.view {
            View::Entries => self.entries.show(ui, cx),
            View::Tags => self.tags.show(ui),
        }
    }

    fn choose_reach(&mut self, ui: &mut Ui, cx: &RegisterContext<'_>) -> Reach {
        let Some(Ok(status)) = cx.depot else {
            return Reach::Station;
        };
        let usual = match status.fault {
            None => Reach::Depot,
            Some(_) => Reach::Station,
        };
        let choices = [
            (Reach::Station, "This station"),
            (Reach::Depot, "Whole depot"),
        ];
        if let Some(reach) = widgets::segmented(ui, self.reach.unwrap_or(usual), choices) {
            self.reach = Some(reach);
            self.takes_focus = true;
        }
        self.reach.unwrap_or(usual)
    }

    fn toolbar(&mut self, ui: &mut Ui, cx: &mut RegisterContext<'_>) {
        let views = [(View::Entries, "Entries"), (View::Tags, "Tags")];
        if let Some(view) = widgets::segmented(ui, self.view, views) {
            self.view = view;
            self.takes_focus = true;
        }
        let reach = self.choose_reach(ui, cx);
        let hint = match self.view {
            View::Entries => "TCN, tag ID, hex, shipment, NSN, name…",
            View::Tags => "Tag ID, TCN, bumper or container",
        };
        let text_box = TextBox::new(
            Id::unique("register search"),
            "Search the register",
            &self.text,
        );
        let text_box = text_box.free().characters(34).hint(hint);
        text_box
            .focus(std::mem::take(&mut self.takes_focus))
            .show(ui)
            .store(&mut self.text);
        match self.view {
            View::Entries => {
                self.filter.show(ui);
                self.entries
                    .update(cx, (reach, self.filter.filter(&self.text)));
                cx.button(ui, WindowCommand::BackUp);
                self.entries.tools(ui, cx);
            }
            View::Tags => {
                self.tags.update(cx, reach, &self.text);
                self.tags.tools(ui, cx);
            }
        }
    }
}
