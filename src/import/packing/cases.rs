//! The cases that one row of a packing list is about.

use super::fields::PackingColumn::{self, Case, CaseCount, LastCase, PerCase};
use super::habits::Habits;
use super::marks::{self, Mark, PackRange};
use super::tree::Cases;
use super::values::Cells;
use crate::import::cells::{is_date_or_time, words};
use crate::import::notes::{NoteKind, Notes};
use crate::prose::quoted;

pub fn cases(cells: Cells<'_>, habits: &Habits, notes: &mut Notes) -> Cases {
    let is_merged = habits.merged_counts.contains(cells.row.number);
    let count = cells.count(CaseCount, notes).and_then(Result::ok);
    let count = count.map(|count| count as usize).filter(|_| !is_merged);
    let (cell, is_range) = match (cells.raw(Case), cells.get(LastCase)) {
        (only, "") => (only.to_owned(), habits.has_ranges),
        (first, last) => (format!("{first} to {last}"), true),
    };
    let cell = cell.as_str();
    let names = match Mark::of(cell) {
        Mark::Named(name) => marks::several(cell, is_range).unwrap_or(vec![name]),
        Mark::Loose => return Cases::None,
        Mark::Blank => {
            return count
                .or_else(|| derived_count(cells, notes))
                .map_or(Cases::Same, Cases::Counted);
        }
    };
    if names.is_empty() {
        let message = format!("{} names no case. Put the first one first.", quoted(cell));
        notes.add(NoteKind::Fault, message);
    } else if let Some(count) = count.filter(|&count| count != names.len()) {
        let message = format!(
            "Its number of cases is {count}, but {} names {}, which is what it gets. Check that.",
            quoted(cell),
            names.len()
        );
        notes.add(NoteKind::Warning, message);
    }
    Cases::Named(names)
}

/// Where a list neither names nor counts its cases, but says how much is in each and in all.
fn derived_count(cells: Cells<'_>, notes: &mut Notes) -> Option<usize> {
    if cells
        .list
        .column(Case)
        .or(cells.list.column(CaseCount))
        .is_some()
    {
        return None;
    }
    let each = cells.count(PerCase, notes)?.ok().filter(|&each| each > 0)?;
    let total = cells.count(PackingColumn::QUANTITY, notes)?.ok()?;
    let message = "The number of cases is the quantity over the quantity per case.";
    notes.add(NoteKind::Changed, message);
    Some(total.div_ceil(each) as usize)
}

pub fn note_doubtful_mark(cell: &str, is_pallet: bool, notes: &mut Notes) {
    const MONTHS: &str = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC";
    let is_month = |word: &String| MONTHS.split(' ').any(|month| month == word);
    if is_date_or_time(cell) || words(cell).iter().any(is_month) {
        let message = format!(
            "{} is taken for one pack, but may be a range that a spreadsheet made a date of. \
             Format the column as text.",
            quoted(cell)
        );
        notes.add(NoteKind::Fault, message);
    } else if is_pallet && cell == "0" {
        let message = "0 is taken for a pallet. If it means that there is none, write Loose.";
        notes.add(NoteKind::Warning, message);
    } else if is_pallet && PackRange::of(cell).is_some() {
        let message = format!(
            "{} is taken for one pallet. If it is several, give each its rows.",
            quoted(cell)
        );
        notes.add(NoteKind::Warning, message);
    }
}
