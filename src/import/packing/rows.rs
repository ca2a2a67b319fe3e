//! Reading a packing list's rows into its line items and its packs.

use super::cases::{cases, note_doubtful_mark};
use super::fields::PackingColumn::{self, Case, CaseCount, Pallet};
use super::fields::{GOODS, QUANTITIES};
use super::habits::Habits;
use super::kinds::{other_kind, says_not_shipped};
use super::lines::LineItems;
use super::marks::{self, Mark};
use super::statements::Totals;
use super::tree::{Cases, PackTree};
use super::values::Cells;
use crate::import::boilerplate::mentions;
use crate::import::columns::Layout;
use crate::import::items::rows::RowKind;
use crate::import::items::{ListRows, report};
use crate::import::notes::{NoteKind, Notes};
use crate::import::table::{Row, Table, text_of};
use crate::paperwork::consignment::{
    Consignment, ItemField, LineItem, MAX_ITEMS, MAX_PACKS, Packing,
};
use crate::prose::{grouped, quoted};

/// Reads one table, from one set of headings after another.
pub struct PackingReader<'a> {
    table: &'a Table,
    lines: LineItems<'a>,
    tree: PackTree,
    totals: Totals,
    /// The numbers of the rows whose goods are in no pack.
    unpacked: Vec<usize>,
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

    /// Says whether `row` was a line of its own that names the pack of the rows below. If it
    /// `may_be_page_top`, that may stand anywhere in it.
    pub fn take_caption(&mut self, row: &Row, may_be_page_top: bool, notes: &mut Notes) -> bool {
        let text = row.filled().take(6).collect::<Vec<_>>().join(" ");
        let mut caption = marks::caption(&text);
        if may_be_page_top {
            caption = caption.or_else(|| Some([marks::pallet_within(row)?, Mark::Blank]));
        }
        let Some([pallet, case]) = caption.filter(|_| !mentions(&text, "TOTAL")) else {
            return false;
        };
        notes.row = Some(row.number);
        self.tree.enter_caption(&pallet, case, notes);
        notes.add(NoteKind::Changed, "Read as the pack of the rows below.");
        true
    }

    pub fn read_list(
        &mut self,
        layout: &Layout<PackingColumn>,
        list_rows: &ListRows<'_, PackingColumn>,
        notes: &mut Notes,
    ) {
        let habits = Habits::of(self.table, layout, list_rows, notes);
        let ListRows { list, rows } = list_rows;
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
            let may_be_page_top = kind.is_some() && !layout.has(Pallet);
            if !is_goods && !is_named_in_place && self.take_caption(row, may_be_page_top, notes) {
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
        let is_unpacked = Mark::of(&text) == Mark::Loose || says_not_shipped(&text);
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
        let quantity = cells.quantity_in_each(packs, habits.has_totals, notes);
        if quantity == Ok(0) {
            let message = format!(
                "Left out, since its quantity is 0: {}.",
                quoted(&cells.row.text())
            );
            return notes.add(NoteKind::Warning, message);
        }
        let description = cells.raw(PackingColumn::DESCRIPTION);
        let mut others = cells.row.filled().filter(|cell| *cell != description);
        if let Some(remark) = others.find(|cell| says_not_shipped(cell)) {
            let message = format!(
                "It says {}, but is packed all the same. If it does not ship, delete the row.",
                quoted(remark)
            );
            notes.add(NoteKind::Warning, message);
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
        if !self.tree.is_empty() {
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
