//! The middle of the Shipment workspace: the draft's forms and lists, and its findings.

use egui::{CentralPanel, Context, Id, Panel, ScrollArea, Ui};
use strum::VariantArray;

use super::action::ShipmentAction;
use super::analysis::Analysis;
use super::context::ShipmentContext;
use super::focus::FocusTracker;
use super::list::List;
use super::list_view::{ListRows, ListView};
use super::scan_bar::ScanBar;
use super::search::SearchTab;
use super::summary::SummaryForm;
use super::{findings, item_text, ruler};
use crate::jdtav::{Place, Shipment, SummaryField, TagModel};
use crate::prose::grouped;
use crate::ui::command::{Command, ListCommand, RowCommand, ShipmentCommand, ShipmentTab};
use crate::ui::design::theme;
use crate::ui::design::widgets::panels;
use crate::ui::grid::Grid;
use crate::ui::import::pasted_text;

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
            grids: std::array::from_fn(|index| Grid::new(Id::unique(("cell", index)))),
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
        for (grid, &list) in self.grids.iter_mut().zip(List::VARIANTS) {
            grid.follow(&ListRows {
                list,
                shipment,
                analysis,
            });
        }
        self.search.forget_matches();
    }

    pub fn end_edits(&mut self) {
        for grid in &mut self.grids {
            grid.end_edit();
        }
    }

    pub fn is_navigating(&self, context: &Context) -> bool {
        self.grids.iter().any(|grid| grid.is_navigating(context))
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

    /// The list that is on show with its grid, or why a command for one cannot run.
    pub fn grid(&self) -> Result<(List, &Grid), &'static str> {
        list_on(self.tab)
            .map(|list| (list, &self.grids[list as usize]))
            .ok_or("Go to a list first.")
    }

    pub fn grid_mut(&mut self) -> Option<(List, &mut Grid)> {
        list_on(self.tab).map(|list| (list, &mut self.grids[list as usize]))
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

        if let Some(text) = pasted_text(ui) {
            cx.ask(ShipmentAction::ImportText(text));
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
            Some(list) => Some(list.field(self.grids[list as usize].column(), shipment)),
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
                // The Edit menu has it. Here it would take a second line.
                for &command in RowCommand::VARIANTS
                    .iter()
                    .filter(|&&one| one != RowCommand::FillDown)
                {
                    cx.button(ui, ListCommand::Row(command));
                }
                if list == List::Commodities && cx.data.shipment.is_ammunition() {
                    cx.button(ui, ShipmentCommand::Lots);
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
        let rows = ListRows {
            list,
            shipment: cx.data.shipment,
            analysis: cx.data.analysis,
        };
        let wanted = self.focus.take_request(|place| place.index().is_some());
        if let Some((position, column)) =
            wanted.and_then(|place| list.cell_of(place, rows.analysis))
        {
            grid.go_to(position, column);
        }
        if let Some(line) = rows.tcmd_line(grid.position()) {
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
            let in_full = |position| item_text::in_full(rows.shipment, rows.index(position));
            let words = grid.position().map(in_full).unwrap_or_default();
            let job = panels::two_lines(words, theme::small_mono(), theme::palette(ui).text);
            Panel::bottom("chosen item")
                .frame(panels::STRIP)
                .exact_size(40.0)
                .show(ui, |ui| ui.label(job));
        }
        let view = ListView::new(rows, cx, &self.focus);
        let events = CentralPanel::no_frame()
            .show(ui, |ui| grid.show(ui, &view))
            .inner;
        for event in events {
            cx.ask(rows.request(event));
        }
        if let Some(position) = grid.position().filter(|_| grid.has_focus(ui.ctx())) {
            self.focus.note_focus(rows.place(position, grid.column()));
        }
    }
}
