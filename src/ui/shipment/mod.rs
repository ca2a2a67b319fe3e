//! The middle of the Shipment workspace: the draft's forms and lists, and its findings.

mod attention;
mod draft;
mod findings;
mod grid;
mod list;
mod ruler;
mod scan_bar;
mod search;
mod summary;

use egui::{CentralPanel, Event, Frame, Panel, ScrollArea, Ui};

pub use draft::{Analysis, Draft};
pub use list::List;
pub use search::Source;

use super::action::Action;
use super::command::{Command, RowCommand};
use super::scene::Scene;
use super::widgets::panels;
use crate::jdtav::{Place, Shipment, SummaryField};
use crate::prose::grouped;
use attention::Attention;
use grid::Grid;
use scan_bar::ScanBar;
use search::Search;
use summary::SummaryForm;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tab {
    Summary,
    Commodities,
    DataItems,
    Tcmd,
    Search,
}

impl Tab {
    const ALL: [Self; 5] = [
        Self::Summary,
        Self::Commodities,
        Self::DataItems,
        Self::Tcmd,
        Self::Search,
    ];

    const fn list(self) -> Option<List> {
        match self {
            Self::Commodities => Some(List::Commodities),
            Self::DataItems => Some(List::DataItems),
            Self::Tcmd => Some(List::Tcmd),
            Self::Summary | Self::Search => None,
        }
    }

    fn of(place: Place, shipment: &Shipment) -> Self {
        match place {
            Place::Record(index, _)
                if shipment
                    .records
                    .get(index)
                    .is_none_or(|record| record.is_commodity()) =>
            {
                Self::Commodities
            }
            Place::Record(..) => Self::DataItems,
            Place::Records
                if shipment.records.len() > crate::jdtav::TagModel::St614.record_limit() =>
            {
                Self::Commodities
            }
            Place::Records => Self::DataItems,
            Place::Tcmd(_) | Place::TcmdRecords => Self::Tcmd,
            _ => Self::Summary,
        }
    }
}

pub struct Editor {
    tab: Tab,
    pub attention: Attention,
    pub search: Search,
    summary: SummaryForm,
    grids: [Grid; 3],
    scan_bar: Option<ScanBar>,
}

impl Default for Editor {
    fn default() -> Self {
        let mut attention = Attention::default();
        attention.call_to(Place::Summary(SummaryField::Tcn));
        let (search, summary) = (Search::default(), SummaryForm::default());
        Self {
            tab: Tab::Summary,
            attention,
            search,
            summary,
            grids: List::ALL.map(Grid::new),
            scan_bar: None,
        }
    }
}

impl Editor {
    /// The editor for another draft. Only the search goes on.
    pub fn after(previous: &mut Self) -> Self {
        Self {
            search: std::mem::take(&mut previous.search),
            ..Self::default()
        }
    }

    pub fn draft_changed(&mut self) {
        self.search.forget_matches();
    }

    pub fn end_edits(&mut self) {
        self.grids.iter_mut().for_each(Grid::end_edit);
    }

    /// Whether a text box anywhere in the window is being typed in.
    pub fn is_typing(&self, context: &egui::Context) -> bool {
        context.text_edit_focused() && !self.grids.iter().any(|grid| grid.is_at_rest(context))
    }

    pub fn open(&mut self, tab: Tab) {
        self.tab = tab;
        match tab.list() {
            Some(list) => self.grids[list as usize].focus(),
            None if tab == Tab::Search => self.search.focus(),
            None => self.attention.call_to(Place::Summary(SummaryField::Tcn)),
        }
    }

    pub fn go_to(&mut self, place: Place, shipment: &Shipment) {
        self.open(Tab::of(place, shipment));
        self.attention.call_to(place);
    }

    /// The finding after the one that has the focus.
    pub fn next_finding(&self, analysis: &Analysis) -> Place {
        let places = analysis.findings.iter().map(|finding| finding.place);
        let current = self.attention.current();
        let after = places
            .clone()
            .skip_while(|&place| Some(place) != current)
            .find(|&place| Some(place) != current);
        after.or(places.clone().next()).unwrap_or(Place::TagName)
    }

    pub fn start_scanning(&mut self) {
        self.tab = Tab::Commodities;
        self.scan_bar.get_or_insert_default().focus();
    }

    /// A scanner sends its separators as control keys, which must not be taken for shortcuts.
    pub fn claim_scanner_keys(&self, context: &egui::Context) {
        if let Some(bar) = &self.scan_bar {
            bar.claim_keys(context);
        }
    }

    pub fn row_obstacle(&self, command: RowCommand, analysis: &Analysis) -> Option<&'static str> {
        match self.tab.list() {
            Some(list) => self.grids[list as usize].obstacle(command, analysis),
            None => Some("Go to a list first."),
        }
    }

    pub fn row_action(
        &mut self,
        command: RowCommand,
        shipment: &Shipment,
        analysis: &Analysis,
    ) -> Action {
        let grid = self.tab.list().map(|list| &mut self.grids[list as usize]);
        grid.map_or(Action::All(Vec::new()), |grid| {
            grid.action(command, shipment, analysis)
        })
    }

    pub fn show(&mut self, ui: &mut Ui, scene: &mut Scene<'_>) {
        let strip = panels::STRIP;
        panels::tabs(ui, |ui| self.tabs(ui, scene));
        panels::findings(ui, |ui| findings::show(ui, scene, &self.attention));
        if self.tab != Tab::Search {
            panels::help(ui, self.help(scene.shipment));
        }
        CentralPanel::no_frame().show(ui, |ui| match self.tab.list() {
            Some(list) => self.list(ui, scene, list, strip),
            None if self.tab == Tab::Search => self.search.show(ui, scene),
            None => self.summary.show(ui, scene, &mut self.attention),
        });
        self.attention.end_frame();

        if !ui.ctx().text_edit_focused() && ui.memory(|memory| memory.top_modal_layer().is_none()) {
            let pasted = |event: &Event| {
                if let Event::Paste(text) = event {
                    Some(text.clone())
                } else {
                    None
                }
            };
            scene.actions.extend(
                ui.input(|input| input.events.iter().find_map(pasted))
                    .map(Action::ImportText),
            );
        }
    }

    fn tabs(&mut self, ui: &mut Ui, scene: &mut Scene<'_>) {
        for tab in Tab::ALL {
            let name = Command::Show(tab).label();
            let title = tab.list().map_or(name.to_owned(), |list| {
                format!("{name}  {}", grouped(list.rows(scene.analysis).len()))
            });
            scene.tab(ui, Command::Show(tab), &title, tab == self.tab);
        }
    }

    fn help(&self, shipment: &Shipment) -> Option<(&'static str, &'static str)> {
        let place = self
            .attention
            .current()
            .filter(|&place| Tab::of(place, shipment) == self.tab);
        let field = match self.tab.list() {
            Some(list) => Some(self.grids[list as usize].field(shipment)),
            None => place.and_then(|place| shipment.field(place)),
        };
        field.map(|field| (field.label, field.help))
    }

    fn list(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, list: List, strip: Frame) {
        Panel::top("tools").frame(strip).show(ui, |ui| {
            panels::tools(ui, |ui| {
                for &command in list.sources(scene.shipment) {
                    scene.button(ui, command);
                }
                ui.add_space(12.0);
                for command in RowCommand::ALL {
                    if command != RowCommand::Lots
                        || list == List::Commodities && scene.shipment.is_ammunition()
                    {
                        scene.button(ui, Command::Row(command));
                    }
                }
            });
            if list == List::Commodities {
                self.scan_bar
                    .take_if(|bar| !bar.show(ui, scene, &mut self.grids[list as usize]));
            }
        });
        let grid = &mut self.grids[list as usize];
        if let Some(line) = grid.tcmd_line(scene.shipment) {
            // In a small window the records themselves come first.
            let room = ui.available_height() / 3.0;
            let scroll = ScrollArea::vertical()
                .auto_shrink([false, true])
                .max_height(room)
                .min_scrolled_height(room);
            Panel::bottom("tcmd fields")
                .frame(strip)
                .show(ui, |ui| scroll.show(ui, |ui| ruler::fields(ui, line)));
        }
        CentralPanel::no_frame().show(ui, |ui| grid.show(ui, scene, &mut self.attention));
    }
}
