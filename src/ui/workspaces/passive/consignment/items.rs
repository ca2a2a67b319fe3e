//! The line items in the grid, and what the grid's events do to them.

use super::editor::ConsignmentEditor;
use super::retyped_line::RetypedLine;
use crate::import::{PackingColumn, has_headings};
use crate::jdtav::Severity;
use crate::paperwork::consignment::{
    ConsignmentField, ConsignmentPlace, ITEM_FIELDS, ItemField, LineItem, MAX_ITEMS, Shape,
};
use crate::spreadsheet::Spreadsheet;
use crate::ui::command::{Command, ListCommand};
use crate::ui::design::widgets::Choice;
use crate::ui::grid::{Column, GridEvent, GridModel, GridRows, Mark, Paste, RowEdit};
use crate::ui::import::ImportSource;
use crate::ui::request::Request;
use crate::ui::workspaces::passive::action::{PassiveAction, PassiveRequest};
use crate::ui::workspaces::passive::draft::ConsignmentDraft;

/// How many characters wide each column is.
const WIDTHS: [usize; ITEM_FIELDS.len()] = [7, 20, 40, 10, 4, 11];

pub fn field_at(column: usize) -> ItemField {
    ITEM_FIELDS[column].0
}

fn column(field: &ConsignmentField, characters: usize) -> Column {
    Column {
        label: field.label,
        help: field.help,
        limit: Some(field.longest),
        characters,
        is_required: field.is_required,
        is_free: field.shape == Shape::Text,
        has_arrow: !field.shape.choices().is_empty(),
    }
}

/// The consignment's line items, each with its findings.
pub struct ItemsView<'a> {
    draft: &'a ConsignmentDraft,
    columns: Vec<Column>,
    /// Those that are to be marked.
    findings: Vec<(ConsignmentPlace, bool, &'a str)>,
}

impl<'a> ItemsView<'a> {
    pub fn new(draft: &'a ConsignmentDraft, editor: &ConsignmentEditor) -> Self {
        let fields = ITEM_FIELDS.iter().zip(WIDTHS);
        let findings = draft.review.findings.iter().filter(|finding| {
            matches!(finding.place, ConsignmentPlace::Item(..))
                && !editor.is_unvisited_blank(finding)
        });
        Self {
            draft,
            columns: fields
                .map(|((_, field), width)| column(field, width))
                .collect(),
            findings: findings
                .map(|one| {
                    (
                        one.place,
                        one.severity == Severity::Error,
                        one.message.as_str(),
                    )
                })
                .collect(),
        }
    }

    fn items(&self) -> &'a [LineItem] {
        &self.draft.document.contents().items
    }

    pub fn request(&self, event: GridEvent, retyped_line: &mut RetypedLine) -> PassiveRequest {
        let (position, column, text) = match event {
            GridEvent::Type {
                position,
                column,
                text,
            } => (position, column, text),
            GridEvent::TypeNewRow { column, text } => (self.count(), column, text),
            GridEvent::Paste(paste) => return self.paste(paste),
            GridEvent::Run(command) => return Command::from(ListCommand::Row(command)).into(),
            GridEvent::Open(_) => return Request::Nothing,
        };
        let field = field_at(column);
        let moved = match field {
            ItemField::Line => retyped_line.follow(self.items(), position, &text),
            _ => None,
        };
        let place = ConsignmentPlace::Item(position, field);
        let change = PassiveAction::edit(Some(place), move |consignment| {
            item_at(&mut consignment.items, position)[field] = text;
            if let Some((from, to)) = moved {
                consignment.move_holdings(&from, &to);
            }
        });
        change.into()
    }

    /// Cells go under the cursor. What has headings, or has no room there, is imported.
    fn paste(&self, paste: Paste) -> PassiveRequest {
        let block = paste.block();
        let is_too_wide = |cells: &Vec<String>| paste.column + cells.len() > ITEM_FIELDS.len();
        if block.iter().any(is_too_wide)
            || block.len() > MAX_ITEMS
            || has_headings::<PackingColumn>(&paste.text)
            || !paste.text.contains('\t') && block[0][0].matches([',', ';']).count() > 2
        {
            return PassiveAction::Import(ImportSource::Text(paste.text)).into();
        }
        let notice = Request::Say(Paste::notice(block.len()));
        let positions = paste.positions.into_iter().chain(self.count()..);
        let change = PassiveAction::edit(None, move |consignment| {
            for (position, cells) in positions.zip(block) {
                let item = item_at(&mut consignment.items, position);
                for (column, cell) in (paste.column..).zip(cells) {
                    item[field_at(column)] = cell;
                }
            }
        });
        Request::from(change).and(notice)
    }
}

/// One past the last is a new one.
fn item_at(items: &mut Vec<LineItem>, position: usize) -> &mut LineItem {
    items.resize_with(items.len().max(position + 1), LineItem::default);
    &mut items[position]
}

pub fn edit_rows(edit: RowEdit) -> PassiveRequest {
    let notice = Request::Say(edit.notice());
    let change = PassiveAction::edit(None, move |consignment| {
        let items = &mut consignment.items;
        match edit {
            RowEdit::Insert(position) => items.insert(position, LineItem::default()),
            RowEdit::Rearrange(change) => change.apply(items, LineItem::clone),
            RowEdit::Fill {
                positions,
                column,
                text,
            } => {
                for position in positions {
                    items[position][field_at(column)].clone_from(&text);
                }
            }
        }
    });
    Request::from(change).and(notice)
}

impl GridRows for ItemsView<'_> {
    fn count(&self) -> usize {
        self.items().len()
    }

    fn text(&self, position: usize, column: usize) -> &str {
        &self.items()[position][field_at(column)]
    }

    /// The packed total that a blank quantity follows.
    fn suffix(&self, position: usize, column: usize) -> String {
        if field_at(column) != ItemField::Quantity || !self.text(position, column).is_empty() {
            return String::new();
        }
        let line = self.items()[position].get(ItemField::Line);
        let total = self.draft.packed.get(&line);
        total.map(u64::to_string).unwrap_or_default()
    }
}

impl GridModel for ItemsView<'_> {
    fn noun(&self) -> &str {
        "line item"
    }

    fn advice(&self) -> &str {
        "Import the packing list: press Ctrl+I, drop the file on the window, or paste its rows \
         with their headings. Or type the first line item here."
    }

    fn columns(&self) -> &[Column] {
        &self.columns
    }

    fn mark(&self, position: usize, column: usize) -> Option<Mark<'_>> {
        let cell = ConsignmentPlace::Item(position, field_at(column));
        let &(_, is_error, message) = self.findings.iter().find(|(place, ..)| *place == cell)?;
        Some(Mark::of_finding(is_error, message))
    }

    fn choices(&self, _position: Option<usize>, column: usize) -> Vec<Choice> {
        let codes = field_at(column).field().shape.choices();
        codes.iter().map(Choice::from).collect()
    }

    fn copy(&self, positions: &[usize]) -> String {
        let row = |&position: &usize| self.items()[position].0.to_vec();
        let sheet = Spreadsheet {
            headings: self.columns.iter().map(|column| column.label).collect(),
            rows: positions.iter().map(row).collect(),
        };
        sheet.to_tsv()
    }
}
