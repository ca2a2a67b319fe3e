//! What a packing list says of itself, compared with its rows: its totals, its counts of packs, and
//! the shipment that it is for.

use std::collections::HashSet;

use super::fields::PackingColumn;
use super::marks::level_named_by;
use crate::import::boilerplate::labelled_values;
use crate::import::cells::{has_digit, words};
use crate::import::columns::Layout;
use crate::import::notes::{NoteKind, Notes};
use crate::import::table::{Row, Table};
use crate::paperwork::consignment::{Consignment, Heading, Pack};
use crate::passive::level::Level;
use crate::prose::{counted, quoted};

/// The quantities so far, and the rows that claim to be their totals.
#[derive(Default)]
pub struct Totals {
    sum: u64,
    /// That at each earlier total, from where a subtotal may count.
    earlier_sums: HashSet<u64>,
    /// Those that are no sum of the rows above them, each with its row's number.
    unmatched: Vec<(usize, u64)>,
}

impl Totals {
    pub fn add(&mut self, quantity: u64) {
        self.sum += quantity;
    }

    pub fn state(&mut self, row: usize, total: u64) {
        let is_start = |start: u64| start == 0 || self.earlier_sums.contains(&start);
        if !self.sum.checked_sub(total).is_some_and(is_start) {
            self.unmatched.push((row, total));
        }
        self.earlier_sums.insert(self.sum);
    }

    /// A total may also stand above its rows, or be one line's. `of_lines` are those.
    pub fn check(self, of_lines: &HashSet<u64>, notes: &mut Notes) {
        for (row, total) in self.unmatched {
            if total != self.sum && !of_lines.contains(&total) {
                notes.row = Some(row);
                let message = format!(
                    "Its total of {total} is not that of the rows, which come to {} in all. Check \
                     that none is missing or misread.",
                    self.sum
                );
                notes.add(NoteKind::Warning, message);
            }
        }
    }
}

/// The words of a label, but for those that any label may have.
fn subject(label: &str) -> Vec<String> {
    const FILLERS: [&str; 7] = ["NO", "NUMBER", "ID", "OF", "TOTAL", "COUNT", "QTY"];
    let mut words = words(label);
    words.retain(|word| !FILLERS.contains(&word.as_str()));
    words
}

fn heading_named_by(label: &str) -> Option<Heading> {
    match subject(label).join(" ").as_str() {
        "CONTRACT" => Some(Heading::Contract),
        "SHIPMENT" => Some(Heading::ShipmentNumber),
        _ => None,
    }
}

/// `Cases` and `Total pallets` count packs, and `Pallet no.` names one.
fn level_counted_by(label: &str) -> Option<Level> {
    match &subject(label)[..] {
        [only] if only.ends_with('S') => level_named_by(only),
        _ => None,
    }
}

fn note_other_shipment(
    heading: Heading,
    value: &str,
    consignment: &Consignment,
    notes: &mut Notes,
) {
    let own = consignment.get(heading);
    let listed = words(value).concat();
    // A contract may have its delivery order after it.
    if !own.is_empty() && has_digit(value) && !listed.starts_with(&words(&own).concat()) {
        let message = format!(
            "{} is {} in the list, but {} in the consignment. Check that it is the right list.",
            heading.field().label,
            quoted(value),
            quoted(&own)
        );
        notes.add(NoteKind::Warning, message);
    }
}

/// For the rows above the headings, once the list has given its `packs`.
pub fn check_titles(titles: &[Row], packs: &[Pack], consignment: &Consignment, notes: &mut Notes) {
    let count = |packs: &[Pack], level| packs.iter().filter(|pack| pack.level == level).count();
    // The titles may be those of the first pallet's page.
    let first_pallet = packs.chunk_by(|_, next| next.depth > 0).next();
    for title in titles {
        notes.row = Some(title.number);
        let mut values = labelled_values(title);
        if let [label, value] = title.filled().take(3).collect::<Vec<_>>()[..]
            && values.is_empty()
        {
            values.push((label, value));
        }
        for (label, value) in values {
            if let Some(heading) = heading_named_by(label) {
                note_other_shipment(heading, value, consignment, notes);
            } else if let (Some(level), Ok(stated)) = (level_counted_by(label), value.parse())
                && count(packs, level) != stated
                && count(first_pallet.unwrap_or_default(), level) != stated
            {
                let message = format!(
                    "It says {}, but the rows have {}. Check that none is missing or misread.",
                    counted(stated, level.noun()),
                    count(packs, level)
                );
                notes.add(NoteKind::Warning, message);
            }
        }
    }
}

/// A consignment is one shipment under one contract.
pub fn check_columns(
    table: &Table,
    layout: &Layout<PackingColumn>,
    consignment: &Consignment,
    notes: &mut Notes,
) {
    notes.row = None;
    for column in 0..layout.width() {
        let Some(heading) = heading_named_by(layout.heading(column)) else {
            continue;
        };
        let cells = layout.rows(table).map(|row| row.cell(column));
        let values: HashSet<&str> = cells.filter(|cell| has_digit(cell)).collect();
        if values.len() > 1 {
            let message = format!(
                "There are {} under {}, and all would go into one shipment. Split the list.",
                counted(values.len(), "value"),
                layout.name_of(column)
            );
            notes.add(NoteKind::Warning, message);
        } else if let Some(only) = values.iter().next() {
            note_other_shipment(heading, only, consignment, notes);
        }
    }
}
