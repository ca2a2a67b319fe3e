//! The Work list workspace's state, and the one place where its list is edited.

use std::sync::Arc;

use egui::{Button, CentralPanel, Context, Id, Panel, ScrollArea, Ui};
use strum::VariantArray;

use super::action::{ListAction, ListContext, ListRequest};
use super::board::{Board, BoardView};
use super::list_view::ListView;
use super::results::Results;
use super::review::Review;
use super::shared::SharedFields;
use super::writing::Writing;
use super::{findings, importing, reader_pane};
use crate::jdtav::{Shipment, SummaryField, SummaryKind};
use crate::prose::{counted, grouped};
use crate::reader::TagId;
use crate::station::storage::settings::Settings;
use crate::ui::command::{ListCommand, RowCommand, WorkspaceId};
use crate::ui::design::widgets::{self, panels};
use crate::ui::documents::{AnyDocument, Document, ListPlace, Version};
use crate::ui::grid::{Grid, GridModel};
use crate::ui::import::{ImportSource, pasted_text};
use crate::ui::reader::ActivePanel;
use crate::ui::request::{Handover, ListImport, Request};
use crate::ui::task::Task;
use crate::work_list::{MAX_SHIPMENTS, RowField, WorkList, WorkRow, shared_fields};

/// Of the shared fields, and of the board that takes their place, so that the grid never moves.
const TOP_HEIGHT: f32 = 156.0;

/// The open work list, and the panes around it.
pub struct WorkListWorkspace {
    pub document: Document<WorkList>,
    pub(super) review: Review,
    /// What `review` was made from.
    reviewed: Option<Version>,
    pub(super) grid: Grid,
    pub(super) shared: SharedFields,
    /// The shared field that is being typed in and the rows that follow it, with the list as that
    /// left it. Were they found anew at each key, a row whose own value is typed on the way would
    /// be caught.
    sharing: Option<(SummaryField, Vec<usize>, Version)>,
    pub(super) writing: Option<Writing>,
    pub(super) results: Results,
    pub(super) board: Board,
    pub(super) shows_board: bool,
    /// Where the run has put the grid's cursor.
    pub(super) followed_row: Option<usize>,
}

pub(super) fn new_list(settings: &Settings) -> WorkList {
    let mut defaults = settings.new_shipment();
    defaults.summary.kind = SummaryKind::UnitMovement;
    WorkList {
        defaults,
        rows: Vec::new(),
    }
}

fn new_grid() -> Grid {
    let mut grid = Grid::new(Id::unique("work list cell"));
    grid.go_to(0, 1);
    grid
}

impl WorkListWorkspace {
    pub fn new(settings: &Settings) -> Self {
        Self {
            document: Document::new(new_list(settings)),
            review: Review::default(),
            reviewed: None,
            grid: new_grid(),
            shared: SharedFields::default(),
            sharing: None,
            writing: None,
            results: Results::default(),
            board: Board::default(),
            shows_board: false,
            followed_row: None,
        }
    }

    pub fn replace(&mut self, document: Document<WorkList>) {
        self.document = document;
        self.grid = new_grid();
        self.grid.focus();
        self.results = Results::default();
        self.shows_board = false;
        self.stop();
    }

    /// For when the workspace comes to the front.
    pub fn enter(&mut self) -> ListRequest {
        if self.writing.is_some() {
            self.board.wants_focus = true;
        } else {
            self.grid.focus();
        }
        Request::RefreshJournal
    }

    /// Brings all that follows from the list up to date.
    pub fn refresh(&mut self) {
        let version = Some(self.document.version());
        if self.reviewed != version {
            self.reviewed = version;
            let list = self.document.contents();
            self.review.follow(list);
            self.grid
                .follow(&ListView::new(list, &self.review, &self.results));
        }
    }

    /// How large the list is and how far it has got, for the status bar.
    pub fn sizes(&self) -> [String; 2] {
        [
            counted(self.review.tally.total(), "shipment"),
            self.review.tally.to_string(),
        ]
    }

    pub fn is_navigating(&self, context: &Context) -> bool {
        self.grid.is_navigating(context)
    }

    pub fn tag_of(&self, index: usize) -> Option<TagId> {
        self.review.statuses.get(index)?.tag
    }

    /// For a row that has been edited in its own forms.
    pub fn set_shipment(&mut self, index: usize, shipment: &Shipment) {
        let place = ListPlace::Forms(self.document.contents().rows[index].id());
        self.edit(Some(place), |list| {
            list.row_mut(index).shipment_mut().clone_from(shipment)
        });
    }

    /// An edit stops a run, which would otherwise write a value that is half typed.
    fn edit(&mut self, place: Option<ListPlace>, change: impl FnOnce(&mut WorkList)) {
        self.stop();
        self.shows_board = false;
        self.document.edit(place, change);
    }

    pub fn apply(
        &mut self,
        action: ListAction,
        settings: &Settings,
        reader: &mut ActivePanel,
    ) -> ListRequest {
        let list = self.document.contents();
        match action {
            ListAction::Type(row, field, text) => {
                if let Some(index) = list.index_of(row) {
                    self.edit(Some(ListPlace::Cell(row, field)), |list| {
                        list.row_mut(index).set(field, &text)
                    });
                }
                return Request::say("");
            }
            ListAction::TypeNewRow(field, text) => {
                let mut row = WorkRow::new(list.defaults.clone(), String::new());
                row.set(field, &text);
                self.edit(Some(ListPlace::Cell(row.id(), field)), |list| {
                    list.rows.push(row.into())
                });
            }
            ListAction::Share(field, text) => return self.share(field, &text),
            ListAction::SetForm(form) => {
                self.edit(None, |list| list.defaults = list.defaults_for(form))
            }
            ListAction::Edit(change) => self.edit(None, change),
            ListAction::GoTo(row, field) => {
                let column = field.and_then(|field| self.review.column_of(field));
                if let Some(index) = list.index_of(row) {
                    self.go_to_mend(index, column.unwrap_or(0));
                }
            }
            ListAction::Import(source) => {
                let list = list.clone();
                let mappings = settings.column_mappings.clone();
                return source.open(move |source, import| {
                    let file = ListImport {
                        source,
                        import,
                        form: None,
                        sheet: None,
                    };
                    importing::preview(file, &list, &mappings)
                });
            }
            ListAction::Preview(file) => {
                let list = list.clone();
                let mappings = settings.column_mappings.clone();
                let name = format!("Reading {}", file.source);
                return Task::new(name, move |_| importing::preview(*file, &list, &mappings))
                    .into();
            }
            ListAction::Append(rows) => return self.append(rows),
            ListAction::IfStillOpen(request) => return *request,
            ListAction::Scan(text) => self.scan(&text, reader),
            ListAction::BringTag => self.bring_tag(reader),
            ListAction::AskToOverwrite => {
                self.board.wants_focus = true;
                return self
                    .writing
                    .as_mut()
                    .map(|writing| writing.ask(list))
                    .unwrap_or_default();
            }
            ListAction::Overwrite(held_up) => return self.overwrite(held_up),
            ListAction::CloseBoard => {
                self.shows_board = false;
                self.grid.focus();
            }
        }
        Request::Nothing
    }

    fn share(&mut self, field: SummaryField, text: &str) -> ListRequest {
        let list = self.document.contents();
        let followers = match self.sharing.take() {
            Some((same, followers, version))
                if same == field && version == self.document.version() =>
            {
                followers
            }
            _ => list.followers(field),
        };
        let of_form = list
            .rows
            .iter()
            .filter(|row| row.form() == list.form())
            .count();
        let notice = match of_form - followers.len() {
            0 => String::new(),
            others => format!(
                "Set in {}. The other {} have values of their own.",
                counted(followers.len(), "row"),
                grouped(others)
            ),
        };
        self.edit(Some(ListPlace::Shared(field)), |list| {
            list.share(field, text, &followers)
        });
        self.sharing = Some((field, followers, self.document.version()));
        Request::Say(notice)
    }

    /// The keyboard goes to the first shared field that the new rows lack, if there is one.
    fn append(&mut self, rows: Vec<Arc<WorkRow>>) -> ListRequest {
        let first = self.document.contents().rows.len();
        if first + rows.len() > MAX_SHIPMENTS {
            let words = format!(
                "A list holds {} shipments. Start a new one.",
                grouped(MAX_SHIPMENTS)
            );
            return Request::alert("Not imported", words);
        }
        self.edit(None, |list| list.append(rows));
        self.refresh();
        self.grid.reveal(first, 1);
        let list = self.document.contents();
        let is_lacking = |&field: &SummaryField| {
            list.rows[first..]
                .iter()
                .all(|row| row.get(field.into()).is_empty())
        };
        self.shared.wanted = shared_fields(list.form()).iter().copied().find(is_lacking);
        if self.shared.wanted.is_none() {
            self.grid.focus();
        }
        Request::BringToFront(WorkspaceId::WorkList)
    }

    pub fn show(&mut self, ui: &mut Ui, cx: &mut ListContext<'_>, reader: &mut ActivePanel) {
        let list = self.document.contents();
        let cursor = self
            .grid
            .position()
            .map(|index| (list.rows[index].id(), index + 1));
        if cx.settings.shows_reader {
            panels::reader(ui, |ui| reader_pane::show(ui, cx, reader, cursor));
        }
        let top = Panel::top("shared fields or board")
            .frame(panels::STRIP)
            .exact_size(TOP_HEIGHT);
        top.resizable(false).show(ui, |ui| {
            if self.shows_board {
                let view = BoardView {
                    list,
                    review: &self.review,
                    results: &self.results,
                    writing: self.writing.as_ref(),
                    is_simulated: reader.panel.is_simulated(),
                };
                return self.board.show(ui, cx, &view);
            }
            let area = ScrollArea::vertical().auto_shrink(false);
            if widgets::following_focus(ui, area, |ui| self.shared.show(ui, cx, list)) {
                self.grid.focus();
            }
        });
        Panel::top("list tools")
            .frame(panels::STRIP)
            .show(ui, |ui| {
                panels::tools(ui, |ui| {
                    cx.button(ui, ListCommand::Import);
                    cx.button(ui, ListCommand::Print);
                    ui.add_space(12.0);
                    let open = ui.add_enabled(cursor.is_some(), Button::new("Open row"));
                    let open = open.on_hover_text("Shows it in the shipment's forms.\nEnter");
                    if open.on_disabled_hover_text("Choose a row first.").clicked()
                        && let Some((row, _)) = cursor
                    {
                        cx.ask(Request::Hand(Handover::OpenRow(row, None)));
                    }
                    for &command in RowCommand::VARIANTS {
                        cx.button(ui, ListCommand::Row(command));
                    }
                });
            });
        findings::show(ui, cx, list, &self.review, &self.results);
        let view = ListView::new(list, &self.review, &self.results);
        let shared = self.shared.current.filter(|_| !self.shows_board);
        let column = shared.and_then(|field| self.review.column_of(RowField::from(field)));
        let column = view.columns().get(column.unwrap_or(self.grid.column()));
        panels::help(ui, column.map(|column| (column.label, column.help)));
        let events = CentralPanel::no_frame().show(ui, |ui| self.grid.show(ui, &view));
        for event in events.inner {
            cx.ask(view.request(event));
        }
        if let Some(text) = pasted_text(ui) {
            cx.ask(ListAction::Import(ImportSource::Text(text)));
        }
    }
}
