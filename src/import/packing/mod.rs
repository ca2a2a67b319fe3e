//! From a supplier's packing list to a consignment's line items and packs.

mod cases;
mod fields;
mod habits;
mod kinds;
mod lines;
mod marks;
mod missing;
mod rows;
mod statements;
mod tree;
mod values;

pub use fields::PackingColumn;

use super::columns::{Layout, ListColumns};
use super::items::rows::RowKind;
use super::items::{self, report};
use super::notes::{NoteKind, Notes};
use super::stock_number::is_plain_nsn;
use super::table::{Row, Table};
use super::{Imported, ListKind};
use crate::paperwork::consignment::Consignment;
use crate::prose::counted;
use kinds::other_kind;
use rows::PackingReader;
use values::Cells;

impl ListKind for PackingColumn {
    type Base = Consignment;

    fn has_rows(table: &Table, layout: &Layout<Self>) -> bool {
        let has_goods = |list| {
            let mut rows = layout.rows(table);
            rows.any(|row| other_kind(Cells { list, row }).is_none())
        };
        layout.identifies_rows() && layout.lists.iter().any(has_goods)
    }

    fn is_typical(layout: &Layout<Self>) -> bool {
        [Self::Pallet, Self::Case, Self::CaseCount, Self::PerCase]
            .into_iter()
            .any(|column| layout.has(column))
    }

    fn read(
        table: &Table,
        layout: &Layout<Self>,
        consignment: &Consignment,
        notes: &mut Notes,
    ) -> Imported {
        if !layout.identifies_rows() {
            let message = "No column holds line numbers, stock numbers or descriptions. Choose \
                           the columns that do, or give them the headings CLIN and NSN.";
            notes.add(NoteKind::Warning, message);
            return Imported::default();
        }
        report::titles(table, layout, notes, has_nsn);
        let mut reader = PackingReader::new(table, consignment);
        let titles = &table.rows[..layout.heading_rows().start];
        for title in titles {
            reader.take_caption(title, !layout.has(Self::Pallet), notes);
        }
        let has_pack_columns =
            Self::is_typical(layout) || layout.later(table).any(|later| Self::is_typical(&later));
        items::for_each_section(table, layout, notes, |layout, notes| {
            statements::check_columns(table, layout, consignment, notes);
            // A summary by line would count everything twice.
            if has_pack_columns && !Self::is_typical(layout) {
                return leave_out(table, layout, notes);
            }
            for list in items::lists(table, layout, notes) {
                reader.read_list(layout, &list, notes);
            }
        });
        let packing = reader.finish(notes);
        statements::check_titles(titles, &packing.packs, consignment, notes);
        missing::note_level(table, layout, &packing.packs, notes);
        if !packing.packs.is_empty() && !consignment.packs.is_empty() {
            notes.row = None;
            let message = format!(
                "The consignment has {} already, and these go after them.",
                counted(consignment.packs.len(), "pack")
            );
            notes.add(NoteKind::Warning, message);
        }
        Imported {
            packing,
            ..Imported::default()
        }
    }
}

fn has_nsn(list: &ListColumns<PackingColumn>, row: &Row) -> bool {
    is_plain_nsn(list.cell(row, PackingColumn::STOCK))
}

fn leave_out(table: &Table, layout: &Layout<PackingColumn>, notes: &mut Notes) {
    for row in layout.rows(table) {
        notes.row = Some(row.number);
        report::left_out(RowKind::Other, &row.text(), notes);
    }
}
