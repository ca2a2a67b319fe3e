//! Reading a packing list's rows into its line items and its packs.

use std::collections::HashSet;

use super::fields::PackingColumn::{self, Case, CaseCount, LastCase, Pallet, PartNumber, PerCase};
use super::lines::LineItems;
use super::marks::{self, Mark, PackRange};
use super::statements::Totals;
use super::tree::{Cases, PackTree};
use super::values::Cells;
use crate::import::boilerplate::{is_page_mark, is_total_label, mentions};
use crate::import::cells::{is_date_or_time, words};
use crate::import::columns::{Layout, ValueFit};
use crate::import::items::rows::{RowKind, ends_list};
use crate::import::items::{ListRows, MergedRows, fit, report};
use crate::import::notes::{NoteKind, Notes};
use crate::import::table::{Row, Table, text_of};
use crate::paperwork::consignment::{
    Consignment, ItemField, LineItem, MAX_ITEMS, MAX_PACKS, Packing,
};
use crate::prose::{grouped, quoted};

const GOODS: [PackingColumn; 4] = [
    PackingColumn::LINE,
    PackingColumn::STOCK,
    PartNumber,
    PackingColumn::DESCRIPTION,
];
const QUANTITIES: [PackingColumn; 2] = [PackingColumn::QUANTITY, PerCase];

/// Reads one table, from one set of headings after another.
pub struct PackingReader<'a> {
    table: &'a Table,
    lines: LineItems<'a>,
    tree: PackTree,
    totals: Totals,
    /// The numbers of the rows whose goods are in no pack.
    unpacked: Vec<usize>,
}

/// How one list writes its cells, which only all its rows together can tell.
struct Habits {
    has_ranges: bool,
    has_lines: bool,
    /// Lots or serial numbers, for each of which a pack has a row.
    has_lots: bool,
    merged_quantities: MergedRows,
    merged_counts: MergedRows,
}

/// What a row is, unless it is goods or names a pack.
pub fn other_kind(cells: Cells<'_>) -> Option<RowKind> {
    let filled = cells.list.filled(cells.row);
    let has_quantity = QUANTITIES
        .iter()
        .any(|&column| fit::quantity(cells.get(column)) > ValueFit::No);
    let has_stock = cells.has_any(&[PackingColumn::STOCK, PartNumber]);
    let says_total = |cell: &str| {
        let is_total = |word: &String| ["TOTAL", "TOTALS", "SUBTOTAL"].contains(&word.as_str());
        mentions(cell, "TOTAL") && words(cell).iter().any(is_total)
    };
    // Only in a description or a remark can the word mean anything else.
    let is_total = [Pallet, Case, PackingColumn::LINE, PackingColumn::STOCK]
        .iter()
        .any(|&column| says_total(cells.raw(column)))
        || !has_stock && filled.clone().any(is_total_label);
    let is_lone = filled.clone().nth(1).is_none();
    let is_marked = |column| cells.get(column).contains(char::is_numeric);
    let names_pack = is_marked(Pallet) || is_marked(Case);
    if is_total {
        Some(RowKind::Total)
    } else if filled.clone().any(is_page_mark) || !has_quantity && !has_stock && ends_list(filled) {
        Some(RowKind::Footer)
    } else if is_lone && has_quantity {
        Some(RowKind::Other)
    } else if is_lone && !(names_pack && words(&cells.row.text()).len() <= 3) {
        let is_only_column = cells.list.meanings().nth(1).is_none();
        (!is_only_column).then_some(RowKind::Section)
    } else if !cells.has_any(&GOODS) && !names_pack && !cells.has_any(&[Case, CaseCount]) {
        Some(RowKind::Other)
    } else {
        None
    }
}

impl<'a> PackingReader<'a> {
    pub fn new(table: &'a Table, consignment: &'a Consignment) -> Self {
        Self {
            table,
            lines: LineItems::new(&consignment.items),
            tree: PackTree::default(),
            totals: Totals::default(),
            unpacked: Vec::new(),
        }
    }

    /// Says whether `row` was a line of its own that names the pack of the rows below.
    pub fn take_caption(&mut self, row: &Row, notes: &mut Notes) -> bool {
        let text = row.filled().take(6).collect::<Vec<_>>().join(" ");
        let caption = marks::caption(&text).filter(|_| !mentions(&text, "TOTAL"));
        let Some([pallet, case]) = caption else {
            return false;
        };
        notes.row = Some(row.number);
        let cases = match case {
            Mark::Named(name) => Cases::Named(vec![name]),
            _ => Cases::None,
        };
        self.tree.enter(&pallet, cases, notes);
        notes.add(NoteKind::Changed, "Read as the pack of the rows below.");
        true
    }

    pub fn read_list(
        &mut self,
        layout: &Layout<PackingColumn>,
        ListRows { list, rows }: &ListRows<'_, PackingColumn>,
        notes: &mut Notes,
    ) {
        let all = rows.iter().map(|&(row, _)| Cells { list, row });
        let goods = all.filter(|&cells| other_kind(cells).is_none());
        let habits = Habits {
            has_ranges: marks::has_ranges(
                goods.clone().map(|row| (row.get(Pallet), row.get(Case))),
            ),
            has_lines: has_line_numbers(layout, goods, notes),
            has_lots: (0..layout.width()).any(|column| names_lots(layout.heading(column))),
            merged_quantities: MergedRows::of(self.table, list.column(PackingColumn::QUANTITY)),
            merged_counts: MergedRows::of(self.table, list.column(CaseCount)),
        };
        for &(row, shift) in rows {
            if self.is_overfull() {
                return;
            }
            notes.row = Some(row.number);
            let cells = Cells { list, row };
            let kind = other_kind(cells);
            let is_goods = kind.is_none() && cells.has_any(&QUANTITIES);
            let is_named_in_place =
                kind.is_none() && cells.has_any(&[Case]) && !marks::names_pallet(cells.raw(Case));
            if !is_goods && !is_named_in_place && self.take_caption(row, notes) {
                continue;
            }
            match kind {
                Some(kind) => self.pass_over(kind, cells, notes),
                None => self.read_row(cells, &habits, notes),
            }
            if let Some(shift) = shift.filter(|_| kind.is_none()) {
                report::shift(shift, layout, notes);
            }
        }
    }

    fn pass_over(&mut self, kind: RowKind, cells: Cells<'_>, notes: &mut Notes) {
        let text = text_of(cells.list.filled(cells.row));
        report::left_out(kind, &text, notes);
        let total = cells.count(PackingColumn::QUANTITY, &mut Notes::default());
        let is_unpacked =
            Mark::of(&text) == Mark::Loose || words(&text).concat().contains("BACKORDER");
        match (kind, total) {
            (RowKind::Total, Some(Ok(total))) => self.totals.state(cells.row.number, total.into()),
            (RowKind::Section, _) if is_unpacked => {
                self.tree.enter(&Mark::Loose, Cases::None, notes)
            }
            _ => {}
        }
    }

    fn read_row(&mut self, cells: Cells<'_>, habits: &Habits, notes: &mut Notes) {
        let has_goods = cells.has_any(&GOODS);
        let names_case = cells.has_any(&[Case, CaseCount]);
        // A merged pallet reaches into the row of its total.
        if !has_goods && !names_case && cells.has_any(&QUANTITIES) && self.tree.is_in_cases() {
            return report::left_out(RowKind::Other, &cells.row.text(), notes);
        }
        for column in [Pallet, Case] {
            note_doubtful_mark(cells.get(column), column == Pallet, notes);
        }
        let pallet = Mark::of(cells.raw(Pallet));
        self.tree.enter(&pallet, cases(cells, habits, notes), notes);
        if !has_goods && !cells.has_any(&QUANTITIES) {
            return;
        }
        let packs = self.tree.targets().max(1);
        let quantity = cells.quantity_in_each(packs, notes);
        if quantity == Ok(0) {
            let message = format!(
                "Left out, since its quantity is 0: {}.",
                quoted(&cells.row.text())
            );
            return notes.add(NoteKind::Warning, message);
        }
        if habits.merged_quantities.contains(cells.row.number) {
            let message = "One quantity is merged over several rows, and each gets it. Check that \
                           it is not their total.";
            notes.add(NoteKind::Fault, message);
        }
        let total = u64::from(quantity.unwrap_or(0)) * packs as u64;
        let item = cells.item(habits.has_lines, notes);
        let Some(item) = self.lines.add(item, total, notes) else {
            return report::left_out(RowKind::Other, &cells.row.text(), notes);
        };
        if self.tree.targets() == 0 {
            self.unpacked.push(cells.row.number);
        }
        let quantity = quantity.map_or_else(str::to_owned, |count| count.to_string());
        self.totals.add(total);
        if self.tree.put(item, &quantity) && !habits.has_lots {
            let message = "Its pack holds that line already, so the quantities are added. Check \
                           that the row is no repeat.";
            notes.add(NoteKind::Warning, message);
        }
    }

    pub fn has_packs(&self) -> bool {
        !self.tree.is_empty()
    }

    fn is_overfull(&self) -> bool {
        self.tree.is_overfull() || self.lines.is_overfull()
    }

    /// Past a limit, nothing.
    pub fn finish(self, notes: &mut Notes) -> Packing {
        notes.row = None;
        if self.is_overfull() {
            let message = format!(
                "It has more than {} line items or {} packs. Split it.",
                grouped(MAX_ITEMS),
                grouped(MAX_PACKS)
            );
            notes.add(NoteKind::Warning, message);
            return Packing::default();
        }
        if self.has_packs() {
            for &row in &self.unpacked {
                notes.row = Some(row);
                let message = "It is in no case and on no pallet. Put it into a pack.";
                notes.add(NoteKind::Fault, message);
            }
        } else if !self.unpacked.is_empty() {
            let message = "No column gives a pallet or a case, so there are only line items. If \
                           one does, choose it as Case.";
            notes.add(NoteKind::Warning, message);
        }
        let items = self.lines.finish(notes);
        let of_lines = items.iter().filter_map(LineItem::quantity).collect();
        self.totals.check(&of_lines, notes);
        let lines = Vec::from_iter(items.iter().map(|item| item[ItemField::Line].clone()));
        Packing {
            packs: self.tree.into_packs(&lines, notes),
            items,
        }
    }
}

fn cases(cells: Cells<'_>, habits: &Habits, notes: &mut Notes) -> Cases {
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

fn note_doubtful_mark(cell: &str, is_pallet: bool, notes: &mut Notes) {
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

fn names_lots(heading: &str) -> bool {
    let is_lot = |word: &String| ["LOT", "SERIAL", "BATCH", "SN", "UID"].contains(&word.as_str());
    words(heading).iter().any(is_lot)
}

/// A column that counts 1, 2, 3 beside stock numbers that come again only numbers the rows.
fn has_line_numbers<'a>(
    layout: &Layout<PackingColumn>,
    mut rows: impl Iterator<Item = Cells<'a>> + Clone,
    notes: &mut Notes,
) -> bool {
    let first = rows.clone().next();
    let Some(column) = first.and_then(|row| row.list.column(PackingColumn::LINE)) else {
        return false;
    };
    let counts_rows = (1_usize..)
        .zip(rows.clone())
        .all(|(number, row)| row.get(PackingColumn::LINE) == number.to_string());
    let mut seen = HashSet::new();
    let repeats_goods =
        rows.any(|row| !seen.insert(GOODS.map(|column| row.get(column))[1..].to_vec()));
    let is_settled = mentions(layout.heading(column), "CLIN")
        || layout.pins().iter().any(|pin| pin.column == column);
    if is_settled || !counts_rows || !repeats_goods {
        return true;
    }
    notes.row = None;
    let message = format!(
        "{} only counts the rows, so it is not taken for the contract's lines. If it is, choose \
         it as Line.",
        layout.name_of(column)
    );
    notes.add(NoteKind::Warning, message);
    false
}
