//! A file's tables, of which one is chosen, with the reading of its columns that the clerk may
//! correct.

use super::columns::{ColumnMeaning, Layout, MapError, MapRule, Mappings, Pin};
use super::items::{self, ItemColumn};
use super::notes::{NoteKind, Notes};
use super::table::Table;
use super::{ImportError, Imported, cards, export, receipt, shipments};
use crate::jdtav::Shipment;
use crate::prose::quoted;

/// What a file can be imported as, by the meanings that its columns then have.
pub trait ListKind: ColumnMeaning + Sync {
    /// What the rows are read for: a shipment, say, whose TCN they take where they have none.
    type Base: Send + Sync;

    fn guess(table: &Table) -> Layout<Self> {
        Layout::guess(table)
    }

    /// Whether anything would be read.
    fn has_rows(table: &Table, layout: &Layout<Self>) -> bool;

    /// Whether it has the columns that mark this kind of list.
    fn is_typical(layout: &Layout<Self>) -> bool;

    /// Its notes go to `notes`.
    fn read(table: &Table, layout: &Layout<Self>, base: &Self::Base, notes: &mut Notes)
    -> Imported;

    fn read_cards(_lines: &[String], _base: &Self::Base) -> Imported {
        let mut notes = Notes::default();
        let message = "TCMD records and release orders belong to one active tag. Import them \
                       into a shipment.";
        notes.add(NoteKind::Warning, message);
        Imported {
            notes: notes.finish(),
            ..Imported::default()
        }
    }
}

impl ListKind for ItemColumn {
    type Base = Shipment;

    fn guess(table: &Table) -> Layout<Self> {
        let Some(pins) = export::own_columns(table) else {
            return Layout::guess(table);
        };
        let mut layout = Layout::under(table, Some(0));
        layout.pin(table, pins);
        layout
    }

    fn has_rows(table: &Table, layout: &Layout<Self>) -> bool {
        items::has_items(table, layout)
    }

    fn is_typical(layout: &Layout<Self>) -> bool {
        layout.is_whole()
    }

    fn read(
        table: &Table,
        layout: &Layout<Self>,
        shipment: &Shipment,
        notes: &mut Notes,
    ) -> Imported {
        Imported {
            several: shipments::notice_several(table, layout, notes),
            records: items::read(table, layout, shipment, notes),
            ..Imported::default()
        }
    }

    fn read_cards(lines: &[String], shipment: &Shipment) -> Imported {
        cards::read(lines, shipment)
    }
}

/// The tables of one file, with the one that is chosen and the reading of its columns.
#[derive(Clone, Debug)]
pub struct Sheets<K = ItemColumn> {
    tables: Vec<Table>,
    chosen: usize,
    layout: Layout<K>,
    /// The other tables that have items under headings, until the clerk has chosen one.
    other_lists: Vec<usize>,
}

/// What speaks against importing a table. The worst comes first, so that the least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Flaws {
    lacks_items: bool,
    is_hidden: bool,
    lacks_headings: bool,
    is_untypical: bool,
}

impl Flaws {
    fn of<K: ListKind>(table: &Table, layout: &Layout<K>) -> Self {
        Self {
            lacks_items: !K::has_rows(table, layout),
            is_hidden: table.is_hidden,
            lacks_headings: layout.heading_row().is_none(),
            is_untypical: !K::is_typical(layout),
        }
    }

    /// Whether the clerk can see items under headings there, and would miss them.
    fn is_plain_list(self) -> bool {
        !self.lacks_items && !self.is_hidden && !self.lacks_headings
    }
}

impl<K: ListKind> Sheets<K> {
    pub(super) fn new(tables: Vec<Table>) -> Result<Self, ImportError> {
        let mut tables: Vec<Table> = tables
            .into_iter()
            .map(|table| receipt::of_table(&table).unwrap_or(table))
            .collect();
        for table in &mut tables {
            if export::own_columns(table).is_none() {
                table.fill_dittos();
            }
        }
        if tables.is_empty() {
            return Err(ImportError::Empty);
        }
        Ok(Self::with_best_of(tables))
    }

    pub(super) fn recast<L: ListKind>(self) -> Sheets<L> {
        Sheets::with_best_of(self.tables)
    }

    /// Chooses the first table that has items, and one with headings before one without.
    fn with_best_of(tables: Vec<Table>) -> Self {
        let mut layouts: Vec<Layout<K>> = tables.iter().map(K::guess).collect();
        let flaws: Vec<Flaws> = tables
            .iter()
            .zip(&layouts)
            .map(|(table, layout)| Flaws::of(table, layout))
            .collect();
        let chosen = (0..tables.len())
            .min_by_key(|&index| flaws[index])
            .unwrap_or_default();
        let other_lists = (0..tables.len())
            .filter(|&index| index != chosen && flaws[index].is_plain_list())
            .collect();
        Self {
            layout: layouts.swap_remove(chosen),
            tables,
            chosen,
            other_lists,
        }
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

    pub fn layout(&self) -> &Layout<K> {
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
        self.layout = K::guess(self.table());
    }

    /// Takes another row for the headings, or none, and guesses the columns afresh.
    pub fn set_heading_row(&mut self, row: Option<usize>) {
        self.layout = Layout::under(self.table(), row);
    }

    pub fn pin(&mut self, pin: Pin<K>) {
        self.layout.pin(&self.tables[self.chosen], [pin]);
    }

    pub fn map(&mut self, rules: &[MapRule<K>]) -> Result<(), MapError> {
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

    pub(super) fn read(&self, base: &K::Base) -> Imported {
        let mut notes = Notes::default();
        notes.extend(&self.table().notes);
        for &index in &self.other_lists {
            let message = format!(
                "The sheet {} has items too, which are left out.",
                quoted(&self.tables[index].name)
            );
            notes.add(NoteKind::Warning, message);
        }
        let imported = K::read(self.table(), &self.layout, base, &mut notes);
        Imported {
            notes: notes.finish(),
            ..imported
        }
    }
}
