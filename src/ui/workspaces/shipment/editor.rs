//! The middle of the Shipment workspace: the draft's forms and lists, and its findings.

use egui::{CentralPanel, Context, Event, Panel, ScrollArea, Ui};
use strum::VariantArray;

use super::action::ShipmentAction;
use super::analysis::Analysis;
use super::context::ShipmentContext;
use super::focus::FocusTracker;
use super::grid::Grid;
use super::list::List;
use super::scan_bar::ScanBar;
use super::search::SearchTab;
use super::summary::SummaryForm;
use super::{findings, ruler};
use crate::jdtav::{Place, Shipment, SummaryField, TagModel};
use crate::prose::grouped;
use crate::ui::command::{Command, RowCommand, ShipmentCommand, ShipmentTab};
use crate::ui::design::theme;
use crate::ui::design::widgets::panels;

/// The list that a tab shows.
const fn list_on(tab: ShipmentTab) -> Option<List> {
    match tab {
        ShipmentTab::Commodities => Some(List::Commodities),
        ShipmentTab::DataItems => Some(List::DataItems),
        ShipmentTab::Tcmd => Some(List::Tcmd),
        ShipmentTab::Summary | ShipmentTab::Search => None,
    }
}

/// The tab that shows `place`.
fn tab_of(place: Place, shipment: &Shipment) -> ShipmentTab {
    match place {
        Place::Record(index, _)
            if shipment
                .records
                .get(index)
                .is_none_or(|record| record.is_commodity()) =>
        {
            ShipmentTab::Commodities
        }
        Place::Record(..) => ShipmentTab::DataItems,
        Place::Records if shipment.records.len() > TagModel::St614.record_limit() => {
            ShipmentTab::Commodities
        }
        Place::Records => ShipmentTab::DataItems,
        Place::Tcmd(_) | Place::TcmdRecords => ShipmentTab::Tcmd,
        _ => ShipmentTab::Summary,
    }
}

/// Which tab is open, and where the clerk is in each.
pub struct ShipmentEditor {
    tab: ShipmentTab,
    pub focus: FocusTracker,
    pub search: SearchTab,
    summary: SummaryForm,
    grids: [Grid; 3],
    scan_bar: Option<ScanBar>,
}

impl Default for ShipmentEditor {
    fn default() -> Self {
        let mut focus = FocusTracker::default();
        focus.request(Place::Summary(SummaryField::Tcn));
        let search = SearchTab::default();
        let summary = SummaryForm::default();
        Self {
            tab: ShipmentTab::Summary,
            focus,
            search,
            summary,
            grids: std::array::from_fn(|index| Grid::new(List::VARIANTS[index])),
            scan_bar: None,
        }
    }
}

impl ShipmentEditor {
    /// The editor for another draft. Only the search goes on.
    pub fn after(previous: &mut Self) -> Self {
        Self {
            search: std::mem::take(&mut previous.search),
            ..Self::default()
        }
    }

    pub fn draft_changed(&mut self, shipment: &Shipment, analysis: &Analysis) {
        for grid in &mut self.grids {
            grid.follow(shipment, analysis);
        }
        self.search.forget_matches();
    }

    pub fn end_edits(&mut self) {
        for grid in &mut self.grids {
            grid.end_edit();
        }
    }

    /// Whether a text box anywhere in the window is being typed in.
    pub fn is_typing(&self, context: &Context) -> bool {
        context.text_edit_focused() && !self.grids.iter().any(|grid| grid.is_navigating(context))
    }

    pub fn open(&mut self, tab: ShipmentTab) {
        self.tab = tab;
        match list_on(tab) {
            Some(list) => self.grids[list as usize].focus(),
            None if tab == ShipmentTab::Search => self.search.focus(),
            None => self.focus.request(Place::Summary(SummaryField::Tcn)),
        }
    }

    pub fn go_to(&mut self, place: Place, shipment: &Shipment) {
        self.open(tab_of(place, shipment));
        self.focus.request(place);
    }

    /// The finding after the one that has the focus.
    pub fn next_finding(&self, analysis: &Analysis) -> Place {
        let places = analysis.findings.iter().map(|finding| finding.place);
        panels::next_place(places, self.focus.current()).unwrap_or(Place::TagName)
    }

    pub fn start_scanning(&mut self) {
        self.tab = ShipmentTab::Commodities;
        self.scan_bar.get_or_insert_default().focus();
    }

    /// A scanner sends its separators as control keys, which must not be taken for shortcuts.
    pub fn claim_scanner_keys(&self, context: &Context) {
        if let Some(bar) = &self.scan_bar {
            bar.claim_keys(context);
        }
    }

    /// The grid that is on show, or why a command for one cannot run.
    pub fn grid(&self) -> Result<&Grid, &'static str> {
        list_on(self.tab)
            .map(|list| &self.grids[list as usize])
            .ok_or("Go to a list first.")
    }

    pub fn grid_mut(&mut self) -> Option<&mut Grid> {
        list_on(self.tab).map(|list| &mut self.grids[list as usize])
    }

    pub fn show(&mut self, ui: &mut Ui, cx: &mut ShipmentContext<'_>) {
        panels::tabs(ui, |ui| self.tabs(ui, cx));
        findings::show(ui, cx, &self.focus);
        if self.tab != ShipmentTab::Search {
            panels::help(ui, self.help(cx.data.shipment));
        }
        CentralPanel::no_frame().show(ui, |ui| match list_on(self.tab) {
            Some(list) => self.list(ui, cx, list),
            None if self.tab == ShipmentTab::Search => self.search.show(ui, cx),
            None => self.summary.show(ui, cx, &mut self.focus),
        });
        self.focus.end_frame();

        if !ui.ctx().text_edit_focused() && ui.memory(|memory| memory.top_modal_layer().is_none()) {
            let pasted = |event: &Event| {
                if let Event::Paste(text) = event {
                    Some(text.clone())
                } else {
                    None
                }
            };
            if let Some(text) = ui.input(|input| input.events.iter().find_map(pasted)) {
                cx.ask(ShipmentAction::ImportText(text));
            }
        }
    }

    fn tabs(&mut self, ui: &mut Ui, cx: &mut ShipmentContext<'_>) {
        for &tab in ShipmentTab::VARIANTS {
            let command = Command::from(ShipmentCommand::Show(tab));
            let name = command.label();
            let title = list_on(tab).map_or(name.to_owned(), |list| {
                format!("{name}  {}", grouped(list.rows(cx.data.analysis).len()))
            });
            cx.tab(ui, command, &title, tab == self.tab);
        }
    }

    fn help(&self, shipment: &Shipment) -> Option<(&'static str, &'static str)> {
        let place = self
            .focus
            .current()
            .filter(|&place| tab_of(place, shipment) == self.tab);
        let field = match list_on(self.tab) {
            Some(list) => Some(self.grids[list as usize].field(shipment)),
            None => place.and_then(|place| shipment.field(place)),
        };
        field.map(|field| (field.label, field.help))
    }

    fn list(&mut self, ui: &mut Ui, cx: &mut ShipmentContext<'_>, list: List) {
        Panel::top("tools").frame(panels::STRIP).show(ui, |ui| {
            panels::tools(ui, |ui| {
                for &command in list.sources(cx.data.shipment) {
                    cx.button(ui, command);
                }
                ui.add_space(12.0);
                for &command in RowCommand::VARIANTS {
                    if command != RowCommand::Lots
                        || list == List::Commodities && cx.data.shipment.is_ammunition()
                    {
                        cx.button(ui, ShipmentCommand::Row(command));
                    }
                }
            });
            if list == List::Commodities
                && let Some(bar) = &mut self.scan_bar
            {
                let stays_open = bar.show(ui, cx, &mut self.grids[list as usize]);
                if !stays_open {
                    self.scan_bar = None;
                }
            }
        });
        let grid = &mut self.grids[list as usize];
        if let Some(line) = grid.tcmd_line(cx.data.shipment) {
            // In a small window the records themselves come first.
            let room = ui.available_height() / 3.0;
            let scroll = ScrollArea::vertical()
                .auto_shrink([false, true])
                .max_height(room)
                .min_scrolled_height(room);
            Panel::bottom("tcmd fields")
                .frame(panels::STRIP)
                .show(ui, |ui| scroll.show(ui, |ui| ruler::fields(ui, line)));
        }
        if list == List::Commodities {
            let words = grid.describe_row(cx.data.shipment);
            let job = panels::two_lines(words, theme::small_mono(), theme::palette(ui).text);
            Panel::bottom("chosen item")
                .frame(panels::STRIP)
                .exact_size(40.0)
                .show(ui, |ui| ui.label(job));
        }
        CentralPanel::no_frame().show(ui, |ui| grid.show(ui, cx, &mut self.focus));
    }
}
