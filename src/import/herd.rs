//! From a herd's spreadsheet to its animals' IDs and management numbers.

use std::collections::HashSet;
use std::sync::LazyLock;

use super::boilerplate::{is_page_mark, is_total_label};
use super::cells::{has_digit, in_plain_characters, is_blank, is_date_or_time, ungrouped};
use super::columns::{
    ColumnMeaning, FieldRole, FieldSpec, Guess, Layout, ListColumns, NEVER, Schema, ValueFit,
};
use super::items::fit::graded;
use super::items::rows::{RowKind, ends_list};
use super::items::{self, ListRows, MergedRows, report};
use super::notes::{NoteKind, Notes};
use super::table::{Row, Table, text_of};
use super::values::{is_scientific, plain_number};
use super::{Imported, ListKind};
use crate::ascii::is_digits;
use crate::herd::{HerdRow, MAX_ANIMALS};
use crate::passive::animal::{AnimalForm, System};
use crate::prose::{grouped, quoted};

/// What a column of a herd's list holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HerdColumn {
    Id,
    Management,
}

impl ColumnMeaning for HerdColumn {
    const KIND: &'static str = "herd";

    fn schema() -> &'static Schema<Self> {
        static SCHEMA: LazyLock<Schema<HerdColumn>> =
            LazyLock::new(|| Schema::new(fields(), FOREIGN));
        &SCHEMA
    }
}

/// `Dam tag` is the mother's, and `Premises ID` the farm's.
const FOREIGN: &str = "DAM SIRE MOTHER FATHER PARENT OLD PREVIOUS REPLACED PREMISES PREMISE PIN \
                       OWNER PEN LOT GROUP PASTURE BREED SEX COLOR COLOUR AGE BIRTH BORN DOB DATE \
                       WEIGHT TYPE STATUS REGISTRATION TID EPC COMMENT NOTE REMARK";

fn fields() -> Vec<FieldSpec<HerdColumn>> {
    vec![
        FieldSpec {
            role: FieldRole::Identifies,
            names: &[
                ("AIN, EID, RFID, ELECTRONIC, 840", 120),
                ("OFFICIAL, USDA, ANIMAL IDENTIFICATION", 116),
                ("NUES, BACKTAG, BACK TAG, SCRAPIE", 100),
            ],
            loose_names: &[("ID, IDS, TAG, EARTAG, ANIMAL, FLOCK ID, LOCATION ID", 90)],
            qualifiers: &[(
                "NUMBER ID IDENTIFICATION TAG EAR EARTAG ANIMAL NEW REPLACEMENT AIN EID RFID \
                 OFFICIAL USDA UHF CALF HEIFER STEER LAMB",
                0,
            )],
            guess: Guess::WithoutHeadings(56),
            ..FieldSpec::new(HerdColumn::Id, "id", "Animal ID", official_id)
        },
        FieldSpec {
            role: FieldRole::Identifies,
            names: &[
                ("MANAGEMENT, MGMT, MGT, MNGT, MGMNT, MANAGE, FLEX", 130),
                ("VISUAL, VID, DANGLE, BANGLE, FLOP, PANEL", 108),
            ],
            loose_names: &[
                (
                    "FARM TAG, RANCH TAG, HERD TAG, BARN TAG, FARM ID, RANCH ID, BARN ID, BARN \
                     NUMBER",
                    100,
                ),
                // Beside a calf, the cow is its dam.
                ("CALF, HEIFER, STEER, LAMB", 96),
                ("TAG, EARTAG", 88),
                ("COW, ANIMAL, HERD NUMBER, HERD ID", 84),
                // It may be a database's own.
                ("ID", 70),
                ("TATTOO, BRAND", 60),
            ],
            qualifiers: &[
                ("NUMBER ID TAG EAR EARTAG ANIMAL HERD FARM TEXT NEW", 0),
                ("OFFICIAL USDA ELECTRONIC", NEVER),
            ],
            guess: Guess::WithoutHeadings(50),
            ..FieldSpec::new(
                HerdColumn::Management,
                "management",
                "Management number",
                management_number,
            )
        },
    ]
}

fn official_id(cell: &str) -> ValueFit {
    if cell.len() > 40 {
        return ValueFit::No;
    }
    let id = bare_id(cell, &mut Notes::default());
    let is_of = |system| {
        let mut form = AnimalForm::new(system, &id);
        form.content_type = "35".to_owned();
        form.animal().is_ok()
    };
    let is_rounded_ain = is_scientific(cell) && cell.starts_with("8.4");
    if is_rounded_ain || is_of(System::Ain) || is_of(System::Nues) && !is_date_or_time(cell) {
        return ValueFit::Distinctive;
    }
    let is_long = has_digit(cell) && cell.len() >= 8 && !is_date_or_time(cell);
    graded(
        is_long && (is_of(System::Location) || is_of(System::Flock)),
        is_long,
    )
}

fn management_number(cell: &str) -> ValueFit {
    let is_official = official_id(cell) == ValueFit::Distinctive;
    let is_good = cell.len() <= 15 && !is_official && !is_date_or_time(cell);
    graded(is_good, !is_official)
}

/// An ID without what a spreadsheet adds to a number. One that it has rounded stays, and so is
/// refused.
fn bare_id(cell: &str, notes: &mut Notes) -> String {
    let whole = cell.strip_suffix(".00").unwrap_or(cell);
    let whole = ungrouped(whole, &[',', '.']).unwrap_or_else(|| whole.to_owned());
    if is_digits(&whole) {
        return whole;
    }
    match plain_number(cell, HerdColumn::Id.label(), notes) {
        id if id.is_empty() => cell.to_owned(),
        id => id,
    }
}

impl ListKind for HerdColumn {
    type Base = ();

    fn has_rows(table: &Table, layout: &Layout<Self>) -> bool {
        let has_animals = |list| {
            layout
                .rows(table)
                .any(|row| kind(list, row) == RowKind::Item)
        };
        layout.lists.iter().any(has_animals)
    }

    fn is_typical(layout: &Layout<Self>) -> bool {
        layout.has(Self::Id)
    }

    fn read(table: &Table, layout: &Layout<Self>, (): &(), notes: &mut Notes) -> Imported {
        if !layout.identifies_rows() {
            let message = "No column holds animal IDs or management numbers. Choose the columns \
                           that do, or give them the headings AIN and Management number.";
            notes.add(NoteKind::Warning, message);
            return Imported::default();
        }
        report::titles(table, layout, notes, has_official_id);
        let mut herd = Vec::new();
        items::for_each_section(table, layout, notes, |layout, notes| {
            note_management_column(layout, notes);
            for list in items::lists(table, layout, notes) {
                read_list(table, layout, &list, &mut herd, notes);
            }
        });
        if herd.len() > MAX_ANIMALS {
            let message = format!(
                "It has more than {} animals. Split it.",
                grouped(MAX_ANIMALS)
            );
            notes.add(NoteKind::Warning, message);
            return Imported::default();
        }
        note_management_numbers(&herd, notes);
        Imported {
            herd,
            ..Imported::default()
        }
    }
}

/// Nothing in its values tells a management number from a weight or a pen.
fn note_management_column(layout: &Layout<HerdColumn>, notes: &mut Notes) {
    let is_management = |&column: &usize| layout.at(column) == Some(HerdColumn::Management);
    let message = match (0..layout.width()).find(is_management) {
        None if layout.width() > 1 => "No column is taken for the management number, so the tags \
                                       get none. If one is that, choose it as Management number."
            .to_owned(),
        Some(column) if layout.heading_row().is_none() && !layout.is_pinned(column) => format!(
            "With no headings, {} is taken for the management number. Check that.",
            layout.name_of(column)
        ),
        _ => return,
    };
    notes.add(NoteKind::Warning, message);
}

fn read_list(
    table: &Table,
    layout: &Layout<HerdColumn>,
    ListRows { list, rows }: &ListRows<'_, HerdColumn>,
    herd: &mut Vec<HerdRow>,
    notes: &mut Notes,
) {
    let merged_ids = MergedRows::of(table, list.column(HerdColumn::Id));
    for &(row, shift) in rows {
        notes.row = Some(row.number);
        match kind(list, row) {
            RowKind::Item if herd.len() > MAX_ANIMALS => return,
            RowKind::Item if merged_ids.contains(row.number) => {
                report::left_out(RowKind::Other, &text_of(list.filled(row)), notes);
            }
            RowKind::Item => herd.push(animal(list, row, notes)),
            other => report::left_out(other, &text_of(list.filled(row)), notes),
        }
        if let Some(shift) = shift {
            report::shift(shift, layout, notes);
        }
    }
}

fn has_official_id(list: &ListColumns<HerdColumn>, row: &Row) -> bool {
    official_id(list.cell(row, HerdColumn::Id)) >= ValueFit::Good
}

/// A row is an animal unless it shows itself to be something else.
fn kind(list: &ListColumns<HerdColumn>, row: &Row) -> RowKind {
    let id = list.cell(row, HerdColumn::Id);
    let management = list.cell(row, HerdColumn::Management);
    let is_lone = list.filled(row).nth(1).is_none();
    // `Pen 3` among the IDs is a section line, but `84000312345` is an ID with a fault.
    let is_phrase = |cell: &str| {
        let is_word = |word: &str| word.len() > 2 && word.chars().all(char::is_alphabetic);
        cell.split([' ', ':']).next().is_some_and(is_word)
    };
    if official_id(id) == ValueFit::Distinctive {
        RowKind::Item
    } else if list.filled(row).any(is_total_label) {
        RowKind::Total
    } else if list.filled(row).any(is_page_mark) || ends_list(list.filled(row)) {
        RowKind::Footer
    } else if is_blank(id) && is_blank(management) {
        RowKind::Other
    } else if is_lone && list.column(HerdColumn::Id).is_some() && list.filled(row).all(is_phrase) {
        RowKind::Section
    } else {
        RowKind::Item
    }
}

fn animal(list: &ListColumns<HerdColumn>, row: &Row, notes: &mut Notes) -> HerdRow {
    let given = |column| Some(list.cell(row, column)).filter(|cell| !is_blank(cell));
    let management = given(HerdColumn::Management).unwrap_or_default();
    if is_date_or_time(management) || is_scientific(management) {
        let message = format!(
            "Management number {} looks as if a spreadsheet had changed it. Check it, and format \
             the column as text.",
            quoted(management)
        );
        notes.add(NoteKind::Fault, message);
    }
    let id = bare_id(given(HerdColumn::Id).unwrap_or_default(), notes);
    if id.ends_with("000000") {
        let message = format!(
            "ID {} ends in six zeros, as if a spreadsheet had rounded it.",
            quoted(&id)
        );
        notes.add(NoteKind::Warning, message);
    }
    HerdRow {
        number: row.number,
        id,
        management: bare_management_number(management, notes),
    }
}

/// A point or a plain space may be the herd's own way of numbering, so they stay.
fn bare_management_number(cell: &str, notes: &mut Notes) -> String {
    let whole = cell.strip_suffix(".0").filter(|whole| is_digits(whole));
    if let Some(number) = ungrouped(cell, &[',', '\u{a0}', '\u{202f}']) {
        let message = "Its management number is read without the mark between the thousands.";
        notes.add(NoteKind::Changed, message);
        return number;
    }
    in_plain_characters(whole.unwrap_or(cell)).into_owned()
}

fn note_management_numbers(herd: &[HerdRow], notes: &mut Notes) {
    let has_any = herd.iter().any(|row| !row.management.is_empty());
    let numbers = herd.iter().filter(|row| is_digits(&row.management));
    let has_mostly_numbers = 2 * numbers.count() > herd.len();
    let mut seen = HashSet::new();
    for row in herd.iter().filter(|_| has_any) {
        notes.row = Some(row.number);
        if row.management.is_empty() {
            let message = "It has no management number, so its tag gets none.";
            notes.add(NoteKind::Warning, message);
        } else if has_mostly_numbers && !has_digit(&row.management) {
            let message = format!(
                "{} goes on its tag as the management number, and makes all the others text. If \
                 it means that there is none, leave it blank.",
                quoted(&row.management)
            );
            notes.add(NoteKind::Warning, message);
        } else if !seen.insert(row.management.to_uppercase()) {
            let message = "An animal further up has the same management number. Check both.";
            notes.add(NoteKind::Warning, message);
        }
    }
}
