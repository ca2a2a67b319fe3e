//! A file's tables, of which one is chosen, with the reading of its columns that the clerk may correct.

use super::columns::{Layout, MapError, MapRule, Mappings, Pin};
use super::items::{self, Column};
use super::notes::{NoteKind, Notes};
use super::table::Table;
use super::{ImportError, Imported, export, receipt};
use crate::jdtav::Shipment;
use crate::prose::quoted;

#[derive(Clone, Debug)]
pub struct Sheets {
    tables: Vec<Table>,
    chosen: usize,
    layout: Layout<Column>,
    /// The other tables that have items under headings, until the clerk has chosen one.
    other_lists: Vec<usize>,
}

impl Sheets {
    /// Chooses the first table that has items, and one with headings before one without.
    pub(super) fn new(tables: Vec<Table>) -> Result<Self, ImportError> {
        let mut tables: Vec<Table> = tables
            .into_iter()
            .map(|table| receipt::of_table(&table).unwrap_or(table))
            .collect();
        tables
            .iter_mut()
            .filter(|table| export::own_columns(table).is_none())
            .for_each(Table::fill_dittos);
        let mut layouts: Vec<Layout<Column>> = tables.iter().map(guess).collect();
        let flaws = |(table, layout): (&Table, &Layout<Column>)| {
            [
                !items::has_items(table, layout),
                table.is_hidden,
                layout.heading_row().is_none(),
                !layout.is_whole(),
            ]
        };
        let flaws: Vec<[bool; 4]> = tables.iter().zip(&layouts).map(flaws).collect();
        let chosen = (0..tables.len())
            .min_by_key(|&index| flaws[index])
            .ok_or(ImportError::Empty)?;
        let other_lists = (0..tables.len())
            .filter(|&index| index != chosen && flaws[index][..3] == [false; 3])
            .collect();
        Ok(Self {
            layout: layouts.swap_remove(chosen),
            tables,
            chosen,
            other_lists,
        })
    }

    pub fn tables(&self) -> &[Table] {
        &self.tables
    }

    pub fn chosen(&self) -> usize {
        self.chosen
    }

    pub fn table(&self) -> &Table {
        &self.tables[self.chosen]
    }

    pub fn layout(&self) -> &Layout<Column> {
        &self.layout
    }

    pub fn choose(&mut self, index: usize) {
        if index < self.tables.len() {
            self.chosen = index;
            self.other_lists.clear();
            self.guess_again();
        }
    }

    /// Drops every correction.
    pub fn guess_again(&mut self) {
        self.layout = guess(self.table());
    }

    /// Takes another row for the headings, or none, and guesses the columns afresh.
    pub fn set_heading_row(&mut self, row: Option<usize>) {
        self.layout = Layout::under(self.table(), row);
    }

    pub fn pin(&mut self, pin: Pin<Column>) {
        self.layout.pin(&self.tables[self.chosen], [pin]);
    }

    pub fn map(&mut self, rules: &[MapRule<Column>]) -> Result<(), MapError> {
        MapRule::apply(rules, &self.tables[self.chosen], &mut self.layout)
    }

    /// Reads the chosen table as one with its headings was read before. Says whether there was one.
    pub fn recall(&mut self, mappings: &Mappings) -> bool {
        let Some(layout) = mappings.recall(self.table()) else {
            return false;
        };
        self.layout = layout;
        true
    }

    pub(super) fn read(&self, shipment: &Shipment) -> Imported {
        let mut notes = Notes::default();
        notes.extend(&self.table().notes);
        for &index in &self.other_lists {
            let message = format!(
                "The sheet {} has items too, which are left out.",
                quoted(&self.tables[index].name)
            );
            notes.add(NoteKind::Warning, message);
        }
        let records = items::read(self.table(), &self.layout, shipment, &mut notes);
        Imported {
            records,
            tcmd: Vec::new(),
            notes: notes.finish(),
        }
    }
}

fn guess(table: &Table) -> Layout<Column> {
    let Some(pins) = export::own_columns(table) else {
        return Layout::guess(table);
    };
    let mut layout = Layout::under(table, Some(0));
    layout.pin(table, pins);
    layout
}
