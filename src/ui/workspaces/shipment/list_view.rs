//! One of the draft's lists in the grid, and what the grid's events do to the draft.

use egui::{Painter, Rect, Ui};

use super::action::{ShipmentAction, ShipmentRequest};
use super::analysis::Analysis;
use super::context::{ShipmentContext, Suggestions};
use super::focus::FocusTracker;
use super::list::{self, List};
use super::{item_text, ruler};
use crate::import::{export, is_receipt};
use crate::jdtav::codes;
use crate::jdtav::compose::{self, MAX_NAME_LEN};
use crate::jdtav::layout::tcmd::TcmdLine;
use crate::jdtav::{Place, RecordField, Shipment};
use crate::station::journal::service::JournalService;
use crate::ui::command::{Command, ListCommand};
use crate::ui::design::widgets::Choice;
use crate::ui::grid::{Column, GridEvent, GridModel, GridRows, Mark, Paste, RowEdit};
use crate::ui::request::Request;

/// In characters: an item's name, and after it the rest of the name, the remarks or the lot.
const NAME_WIDTH: usize = 26;

/// The rows of one list.
#[derive(Clone, Copy)]
pub struct ListRows<'a> {
    pub list: List,
    pub shipment: &'a Shipment,
    pub analysis: &'a Analysis,
}

impl GridRows for ListRows<'_> {
    fn count(&self) -> usize {
        self.list.rows(self.analysis).len()
    }

    fn text(&self, position: usize, column: usize) -> &str {
        self.shipment.get(self.place(position, column))
    }

    fn suffix(&self, position: usize, column: usize) -> String {
        if self.list == List::Commodities && column == 0 {
            item_text::after_name(self.shipment, self.index(position))
        } else {
            String::new()
        }
    }

    fn is_child(&self, position: usize) -> bool {
        self.list.is_lot(self.index(position), self.shipment)
    }
}

impl<'a> ListRows<'a> {
    /// The shipment's index of a row.
    pub fn index(&self, position: usize) -> usize {
        self.list.rows(self.analysis)[position]
    }

    pub fn place(&self, position: usize, column: usize) -> Place {
        self.list.place(self.index(position), column)
    }

    pub fn tcmd_line(&self, position: Option<usize>) -> Option<TcmdLine<'a>> {
        let line = self.shipment.tcmd.get(position?)?;
        (self.list == List::Tcmd).then_some(TcmdLine(line))
    }

    pub fn request(&self, event: GridEvent) -> ShipmentRequest {
        match event {
            GridEvent::Type {
                position,
                column,
                text,
            } => ShipmentAction::Type(self.place(position, column), text).into(),
            GridEvent::TypeNewRow { column, text } => {
                ShipmentAction::TypeNewRow(self.list, column, text).into()
            }
            GridEvent::Paste(paste) => self.paste(paste),
            GridEvent::Run(command) => Command::from(ListCommand::Row(command)).into(),
            GridEvent::Open(_) => Request::Nothing,
        }
    }

    pub fn edit(&self, edit: RowEdit) -> ShipmentRequest {
        let list = self.list;
        let notice = Request::Say(edit.notice());
        let change = match edit {
            RowEdit::Insert(position) => {
                let index = list.rows(self.analysis).get(position).copied();
                let index = index.unwrap_or(list.end(self.shipment));
                ShipmentAction::edit(move |shipment| list.insert_blank(shipment, index))
            }
            RowEdit::Rearrange(change) => {
                let change = change.map(|position| self.index(position));
                ShipmentAction::edit(move |shipment| list.rearrange(shipment, &change))
            }
            RowEdit::Fill {
                positions,
                column,
                text,
            } => {
                let places = Vec::from_iter(positions.iter().map(|&at| self.place(at, column)));
                ShipmentAction::edit(move |shipment| {
                    for place in places {
                        compose::set_and_follow(shipment, place, text.clone());
                    }
                })
            }
        };
        change.and(notice)
    }

    fn paste(&self, paste: Paste) -> ShipmentRequest {
        let list = self.list;
        let block = paste.block();
        let Paste {
            text,
            positions,
            column,
        } = paste;
        // Several columns at the start of a commodity, or below the last, are whole items in an
        // order of their own.
        let is_block = list == List::DataItems || column > 0 && !positions.is_empty();
        let room = if is_block { list.width() - column } else { 1 };
        let is_cells = |row: &Vec<String>| {
            row.len() <= room && row.iter().all(|cell| cell.len() <= MAX_NAME_LEN)
        };
        if list == List::Tcmd || !block.iter().all(is_cells) || is_receipt(&text) {
            return ShipmentAction::ImportText(text).into();
        }
        let notice = Request::Say(Paste::notice(block.len()));
        let mut indexes = Vec::from_iter(positions.iter().map(|&at| self.index(at))).into_iter();
        let change = ShipmentAction::edit(move |shipment| {
            for cells in block {
                let index = indexes.next().unwrap_or_else(|| {
                    let end = list.end(shipment);
                    list.insert_blank(shipment, end);
                    end
                });
                for (column, cell) in (column..).zip(cells) {
                    let place = list.place(index, column);
                    compose::set_and_follow(shipment, place, cell.to_ascii_uppercase());
                }
            }
        });
        change.and(notice)
    }
}

/// The rows of one list, with all that drawing them needs.
pub struct ListView<'a> {
    rows: ListRows<'a>,
    columns: Vec<Column>,
    suggestions: &'a Suggestions,
    journal: &'a JournalService,
    focus: &'a FocusTracker,
}

impl<'a> ListView<'a> {
    pub fn new(rows: ListRows<'a>, cx: &ShipmentContext<'a>, focus: &'a FocusTracker) -> Self {
        let ListRows { list, shipment, .. } = rows;
        let column = |column| Column::of(list.field(column, shipment), shipment.usage());
        let mut columns: Vec<Column> = (0..list.width()).map(column).collect();
        match list {
            List::Commodities => columns[0].characters = NAME_WIDTH,
            // Its codes depend on the header.
            List::DataItems => columns[1].has_arrow = true,
            List::Tcmd => {}
        }
        Self {
            rows,
            columns,
            suggestions: cx.data.suggestions,
            journal: cx.journal,
            focus,
        }
    }

    fn codes(&self, position: Option<usize>, column: usize) -> &'static [codes::Code] {
        let place = position.map(|position| self.rows.place(position, column));
        self.rows.list.codes(column, place, self.rows.shipment)
    }
}

impl GridRows for ListView<'_> {
    fn count(&self) -> usize {
        self.rows.count()
    }

    fn text(&self, position: usize, column: usize) -> &str {
        self.rows.text(position, column)
    }

    fn suffix(&self, position: usize, column: usize) -> String {
        self.rows.suffix(position, column)
    }

    fn is_child(&self, position: usize) -> bool {
        self.rows.is_child(position)
    }
}

impl GridModel for ListView<'_> {
    fn noun(&self) -> &str {
        self.rows.list.noun()
    }

    fn advice(&self) -> &str {
        self.rows.list.advice()
    }

    fn columns(&self) -> &[Column] {
        &self.columns
    }

    fn mark(&self, position: usize, column: usize) -> Option<Mark<'_>> {
        let finding = self
            .rows
            .analysis
            .finding_at(self.rows.place(position, column))?;
        let mark = Mark::of_finding(finding.is_error(), &finding.message);
        Some(mark).filter(|_| !self.focus.is_unvisited_blank(finding))
    }

    fn has_codes(&self, position: Option<usize>, column: usize) -> bool {
        !self.codes(position, column).is_empty()
    }

    fn choices(&self, position: Option<usize>, column: usize) -> Vec<Choice> {
        let used = position.map(|position| {
            let place = self.rows.place(position, column);
            self.suggestions.at(self.journal, self.rows.shipment, place)
        });
        list::choices(self.codes(position, column), used.unwrap_or_default())
    }

    fn copy(&self, positions: &[usize]) -> String {
        let shipment = self.rows.shipment;
        let indexes = positions.iter().map(|&position| self.rows.index(position));
        if self.rows.list == List::Tcmd {
            return indexes
                .map(|index| format!("{}\n", shipment.tcmd[index]))
                .collect();
        }
        let records = indexes
            .map(|index| shipment.records[index].clone())
            .collect();
        export::records(&Shipment {
            records,
            ..Shipment::default()
        })
        .to_tsv()
    }

    fn is_left_off(&self, position: usize) -> bool {
        self.rows
            .list
            .is_left_off(self.rows.index(position), self.rows.analysis)
    }

    fn note(&self, position: usize) -> &str {
        if self.rows.list != List::DataItems {
            return "";
        }
        let record = &self.rows.shipment.records[self.rows.index(position)];
        codes::meaning(codes::DATA_HEADERS, record.get(RecordField::HEADER)).unwrap_or_default()
    }

    fn paint_heading(
        &self,
        ui: &Ui,
        painter: &Painter,
        rect: Rect,
        position: Option<usize>,
    ) -> bool {
        if self.rows.list == List::Tcmd {
            ruler::paint(ui, painter, rect, self.rows.tcmd_line(position));
        }
        self.rows.list == List::Tcmd
    }
}
