//! The work list in the grid, and what the grid's events do to the list.

use std::sync::Arc;

use super::action::{ListAction, ListRequest};
use super::results::Results;
use super::review::Review;
use crate::import::has_list_headings;
use crate::jdtav::SummaryKind;
use crate::jdtav::format::Format;
use crate::jdtav::layout::Style;
use crate::prose::counted;
use crate::spreadsheet::Spreadsheet;
use crate::station::active::work_list::RowState;
use crate::ui::command::{Command, ListCommand};
use crate::ui::design::widgets::{Choice, Verdict};
use crate::ui::grid::{Column, GridEvent, GridModel, GridRows, Mark, Paste, RowEdit};
use crate::ui::import::ImportSource;
use crate::ui::request::{Handover, Request};
use crate::work_list::{MAX_SHIPMENTS, RowField, WorkList, WorkRow};

const STATE: Column = Column {
    label: "State",
    help: "From the register. A row is written only while its tag holds it as it now stands.",
    limit: None,
    characters: 14,
    is_required: false,
    is_free: false,
    has_arrow: false,
};

/// The list's rows, each with its state.
pub struct ListView<'a> {
    list: &'a WorkList,
    review: &'a Review,
    results: &'a Results,
    columns: Vec<Column>,
}

impl<'a> ListView<'a> {
    pub fn new(list: &'a WorkList, review: &'a Review, results: &'a Results) -> Self {
        let column = |&field: &RowField| {
            let column = Column::of(field.layout(list.form()), list.defaults.usage());
            match field {
                RowField::Container => Column {
                    characters: 12,
                    ..column
                },
                _ => column,
            }
        };
        let stations = review
            .statuses
            .iter()
            .filter_map(|row| row.station.as_ref());
        let longest = stations.map(|name| name.chars().count() + 1).max();
        let state = Column {
            characters: STATE.characters + longest.unwrap_or(0),
            ..STATE
        };
        let columns = [state].into_iter().chain(review.fields.iter().map(column));
        Self {
            list,
            review,
            results,
            columns: columns.collect(),
        }
    }

    fn state(&self, position: usize) -> &'static str {
        let status = &self.review.statuses[position];
        match (status.state, self.results.failure(status)) {
            (_, Some(failure)) => failure.outcome,
            (RowState::Faulty, _) => "✗ faulty",
            (RowState::Waiting, _) => "waiting",
            (RowState::Written, _) if status.low_battery => "⚠ low battery",
            (RowState::Written, _) => "✓ written",
            (RowState::Changed, _) => "⚠ changed",
        }
    }

    fn state_mark(&self, position: usize) -> Option<Mark<'_>> {
        let status = &self.review.statuses[position];
        let (verdict, message) = match (status.state, self.results.failure(status)) {
            (_, Some(failure)) => (Verdict::Bad, failure.detail.as_str()),
            (RowState::Faulty, _) => (Verdict::Bad, "It has an error. See the findings."),
            (RowState::Waiting, _) => return None,
            (RowState::Written, _) if status.low_battery => (
                Verdict::Doubtful,
                "It is written. Replace the battery before the tag ships.",
            ),
            (RowState::Written, _) => (Verdict::Good, ""),
            (RowState::Changed, _) => (Verdict::Doubtful, "Its tag holds another state of it."),
        };
        Some(Mark {
            verdict,
            is_finding: false,
            message,
        })
    }

    pub fn request(&self, event: GridEvent) -> ListRequest {
        let id = |position: usize| self.list.rows[position].id();
        let action = match event {
            GridEvent::Type {
                position,
                column,
                text,
            } => self
                .review
                .field_at(column)
                .map(|field| ListAction::Type(id(position), field, text)),
            GridEvent::TypeNewRow { column, text } => self
                .review
                .field_at(column)
                .map(|field| ListAction::TypeNewRow(field, text)),
            GridEvent::Paste(paste) => return self.paste(paste),
            GridEvent::Run(command) => return Command::from(ListCommand::Row(command)).into(),
            GridEvent::Open(position) => {
                return Request::Hand(Handover::OpenRow(id(position), None));
            }
        };
        action.map(Request::Do).unwrap_or_default()
    }

    pub fn edit(&self, edit: RowEdit) -> ListRequest {
        let notice = Request::Say(edit.notice());
        let change = match edit {
            RowEdit::Insert(position) => ListAction::edit(move |list| list.insert_blank(position)),
            RowEdit::Rearrange(change) => ListAction::edit(move |list| {
                // No two rows can have one tag.
                let duplicate =
                    |row: &Arc<WorkRow>| WorkRow::new(row.shipment().clone(), String::new()).into();
                change.apply(&mut list.rows, duplicate)
            }),
            RowEdit::Fill {
                positions,
                column,
                text,
            } => {
                let Some(field) = self.review.field_at(column) else {
                    return Request::Nothing;
                };
                ListAction::edit(move |list| {
                    for position in positions {
                        list.row_mut(position).set(field, &text);
                    }
                })
            }
        };
        change.and(notice)
    }

    /// Cells go under the cursor. What has headings, or has no room there, is imported.
    fn paste(&self, paste: Paste) -> ListRequest {
        let block = paste.block();
        let fields: Vec<RowField> = (paste.column..)
            .map_while(|at| self.review.field_at(at))
            .collect();
        let is_too_large =
            block.len() - paste.positions.len().min(block.len()) + self.count() > MAX_SHIPMENTS;
        if block.iter().any(|cells| cells.len() > fields.len())
            || is_too_large
            || has_list_headings(&paste.text)
        {
            return ListAction::Import(ImportSource::Text(paste.text)).into();
        }
        let mut positions = paste.positions.into_iter().chain(self.count()..);
        let cells: Vec<(usize, Vec<String>)> = block
            .into_iter()
            .filter_map(|cells| Some((positions.next()?, cells)))
            .collect();
        let lacks_field = |(position, cells): &(usize, Vec<String>)| {
            let position = Some(*position).filter(|&position| position < self.count());
            let mut filled = (paste.column..)
                .zip(cells)
                .filter(|(_, cell)| !cell.is_empty());
            filled.any(|(column, _)| self.is_fixed(position, column))
        };
        if let count @ 1.. = cells.iter().filter(|row| lacks_field(row)).count() {
            let words = format!(
                "In {}, a value would land in a grey cell, which that form does not have. Paste \
                 fewer columns, or copy the headings too.",
                counted(count, "row")
            );
            return Request::alert("Not pasted", words);
        }
        let notice = Request::Say(Paste::notice(cells.len()));
        let change = ListAction::edit(move |list| {
            for (position, cells) in cells {
                if position == list.rows.len() {
                    list.insert_blank(position);
                }
                let row = list.row_mut(position);
                for (&field, cell) in fields.iter().zip(cells) {
                    row.set(field, &as_typed(field, row.form(), cell));
                }
            }
        });
        change.and(notice)
    }
}

/// A spreadsheet's cell as it would be typed: in capitals, and `12,500` without its comma.
fn as_typed(field: RowField, form: SummaryKind, cell: String) -> String {
    let format = match field {
        RowField::Summary(id) => Format::of_summary(id),
        RowField::Container => Some(Format::ContainerNumber),
        RowField::Tag => None,
    };
    match format.and_then(|format| format.respelled(&cell)) {
        Some(respelled) => respelled,
        None if field.layout(form).style == Style::Free => cell,
        None => cell.to_ascii_uppercase(),
    }
}

impl GridRows for ListView<'_> {
    fn count(&self) -> usize {
        self.list.rows.len()
    }

    fn text(&self, position: usize, column: usize) -> &str {
        match self.review.field_at(column) {
            Some(field) => self.list.rows[position].get(field),
            None => self.state(position),
        }
    }

    /// The tag that a row without one was written to, and in a depot the station that wrote it.
    fn suffix(&self, position: usize, column: usize) -> String {
        if self.review.field_at(column).is_none() {
            let station = self.review.statuses[position].station.as_ref();
            return station.map_or(String::new(), |name| format!(" {name}"));
        }
        let is_blank_tag = self.review.field_at(column) == Some(RowField::Tag)
            && self.text(position, column).is_empty();
        let tag = self.review.statuses[position].tag.filter(|_| is_blank_tag);
        tag.map(|tag| tag.to_string()).unwrap_or_default()
    }

    fn is_fixed(&self, position: Option<usize>, column: usize) -> bool {
        let form = position.map_or(self.list.form(), |position| self.list.rows[position].form());
        self.review
            .field_at(column)
            .is_none_or(|field| !field.is_in(form))
    }
}

impl GridModel for ListView<'_> {
    fn noun(&self) -> &str {
        "row"
    }

    fn advice(&self) -> &str {
        "Import a unit's equipment list, or a packing list of several containers: press Ctrl+I, \
         drop the file on the window, or paste its rows with their headings. File > Examples has \
         a list to try."
    }

    fn columns(&self) -> &[Column] {
        &self.columns
    }

    fn mark(&self, position: usize, column: usize) -> Option<Mark<'_>> {
        let Some(field) = self.review.field_at(column) else {
            return self.state_mark(position);
        };
        let findings = self.review.checks.of_row(self.list, position);
        let own = findings.filter(|finding| finding.field == Some(field));
        let finding = own.min_by_key(|finding| finding.severity)?;
        Some(Mark::of_finding(finding.is_error(), finding.message))
    }

    fn choices(&self, position: Option<usize>, column: usize) -> Vec<Choice> {
        let field = self
            .review
            .field_at(column)
            .filter(|_| !self.is_fixed(position, column));
        let codes = field.map_or(&[][..], |field| field.layout(self.list.form()).choices);
        codes.iter().map(Choice::from).collect()
    }

    fn copy(&self, positions: &[usize]) -> String {
        let row = |&position: &usize| {
            let cell = |column| {
                format!(
                    "{}{}",
                    self.text(position, column),
                    self.suffix(position, column)
                )
            };
            (0..self.columns.len()).map(cell).collect()
        };
        let sheet = Spreadsheet {
            headings: self.columns.iter().map(|column| column.label).collect(),
            rows: positions.iter().map(row).collect(),
        };
        sheet.to_tsv()
    }

    fn opens_rows(&self) -> bool {
        true
    }
}
