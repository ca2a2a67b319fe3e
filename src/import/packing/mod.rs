//! From a supplier's packing list to a consignment's line items and packs.

mod fields;
mod lines;
mod marks;
mod rows;
mod tree;
mod values;

use std::collections::HashSet;

pub use fields::PackingColumn;

use super::cells::{has_digit, words};
use super::columns::{Layout, ListColumns};
use super::items::rows::RowKind;
use super::items::{self, report};
use super::notes::{NoteKind, Notes};
use super::stock_number::is_plain_nsn;
use super::table::{Row, Table};
use super::{Imported, ListKind};
use crate::paperwork::consignment::Consignment;
use crate::prose::counted;
use rows::{PackingReader, other_kind};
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
        for title in &table.rows[..layout.heading_rows().start] {
            reader.take_caption(title, notes);
        }
        let has_pack_columns = Self::is_typical(layout);
        items::for_each_section(table, layout, notes, |layout, notes| {
            note_several_shipments(table, layout, notes);
            // A summary by line under the list would count everything twice.
            if has_pack_columns && !Self::is_typical(layout) && reader.has_packs() {
                return leave_out(table, layout, notes);
            }
            for list in items::lists(table, layout, notes) {
                reader.read_list(layout, &list, notes);
            }
        });
        let packing = reader.finish(notes);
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

/// A consignment is one shipment under one contract.
fn note_several_shipments(table: &Table, layout: &Layout<PackingColumn>, notes: &mut Notes) {
    let names_shipment = |&column: &usize| {
        let words = words(layout.heading(column));
        let is_own = |word: &String| ["NO", "NUMBER", "ID"].contains(&word.as_str());
        words.split_first().is_some_and(|(first, rest)| {
            ["SHIPMENT", "CONTRACT"].contains(&first.as_str()) && rest.iter().all(is_own)
        })
    };
    for column in (0..layout.width()).filter(names_shipment) {
        let cells = layout.rows(table).map(|row| row.cell(column));
        let values: HashSet<&str> = cells.filter(|cell| has_digit(cell)).collect();
        if values.len() > 1 {
            let message = format!(
                "There are {} under {}, and all would go into one shipment. Split the list.",
                counted(values.len(), "value"),
                layout.name_of(column)
            );
            notes.add(NoteKind::Warning, message);
        }
    }
}
