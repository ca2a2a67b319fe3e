//! The line items of a packing list, each of which may come in many rows.

use std::collections::{HashMap, HashSet};

use crate::import::notes::{NoteKind, Notes};
use crate::paperwork::consignment::{ItemField, LineItem, MAX_ITEMS};
use crate::prose::quoted;

/// A line item, with how much of it the rows so far have.
struct Counted {
    item: LineItem,
    total: u64,
    first_row: Option<usize>,
}

/// The line items so far.
pub struct LineItems<'a> {
    /// Those of the consignment that the list is for.
    known: &'a [LineItem],
    counted: Vec<Counted>,
    by_line: HashMap<String, Vec<usize>>,
    by_goods: HashMap<String, Vec<usize>>,
    /// That of the row above.
    last: Option<usize>,
}

/// What an item is known by where it has no line number.
fn goods(item: &LineItem) -> String {
    match item.stock_key() {
        stock if stock.is_empty() => item[ItemField::Description].to_uppercase(),
        stock => stock,
    }
}

impl<'a> LineItems<'a> {
    pub fn new(known: &'a [LineItem]) -> Self {
        Self {
            known,
            counted: Vec::new(),
            by_line: HashMap::new(),
            by_goods: HashMap::new(),
            last: None,
        }
    }

    pub fn is_overfull(&self) -> bool {
        self.counted.len() > MAX_ITEMS
    }

    /// Adds `quantity` to the item that a row is about, and returns its index. `None` if neither
    /// the row nor one above names an item.
    pub fn add(&mut self, row: LineItem, quantity: u64, notes: &mut Notes) -> Option<usize> {
        let index = match (row.get(ItemField::Line), goods(&row)) {
            (line, _) if !line.is_empty() => self.on_line(&line, &row, notes),
            (_, goods) if !goods.is_empty() => self.with_goods(&goods, notes),
            _ => {
                let above = self.last?;
                let message = "It names no item, so it has more of the one above.";
                notes.add(NoteKind::Changed, message);
                Some(above)
            }
        };
        let index = match index {
            Some(index) => self.merge(index, row, notes),
            None => self.push(row, notes),
        };
        self.counted[index].total += quantity;
        self.last = Some(index);
        Some(index)
    }

    fn on_line(&self, line: &str, row: &LineItem, notes: &mut Notes) -> Option<usize> {
        let others = self.by_line.get(line)?;
        let is_same = |&&index: &&usize| self.counted[index].item.is_same_goods(row);
        let same = others.iter().find(is_same).copied();
        if same.is_none() {
            note_other_stock(row, &self.counted[others[0]].item, notes);
        }
        same
    }

    fn with_goods(&self, goods: &str, notes: &mut Notes) -> Option<usize> {
        let alike = self.by_goods.get(goods)?;
        if let Some(last) = self.last.filter(|last| alike.contains(last)) {
            return Some(last);
        }
        if alike.len() > 1 {
            let message = "It names no line, and its goods are on several. It is taken to be of \
                           the last of them. Check that.";
            notes.add(NoteKind::Warning, message);
        }
        alike.last().copied()
    }

    fn merge(&mut self, index: usize, row: LineItem, notes: &mut Notes) -> usize {
        let item = &mut self.counted[index].item;
        note_differences(&row, item, notes);
        item.fill_from(row);
        index
    }

    fn push(&mut self, mut item: LineItem, notes: &mut Notes) -> usize {
        let index = self.counted.len();
        if item[ItemField::Line].is_empty() {
            let goods_of_row = goods(&item);
            let is_alike = |known: &&LineItem| {
                goods(known) == goods_of_row
                    || known[ItemField::Description].to_uppercase() == goods_of_row
            };
            let mut alike = self.known.iter().filter(is_alike);
            if let (Some(only), None) = (alike.next(), alike.next()) {
                item[ItemField::Line] = only.get(ItemField::Line);
                let message = "It names no line, so it gets the one that its goods have in the \
                               consignment.";
                notes.add(NoteKind::Changed, message);
            }
        }
        let line = item.get(ItemField::Line);
        if !line.is_empty() {
            let is_on_line = |known: &&LineItem| known.get(ItemField::Line) == line;
            match self.known.iter().find(is_on_line) {
                Some(known) if known.is_same_goods(&item) => note_differences(&item, known, notes),
                Some(known) => note_other_stock(&item, known, notes),
                None => {}
            }
            self.by_line.entry(line).or_default().push(index);
        }
        self.by_goods.entry(goods(&item)).or_default().push(index);
        self.counted.push(Counted {
            item,
            total: 0,
            first_row: notes.row,
        });
        index
    }

    /// Each with its total, and with a line number.
    pub fn finish(self, notes: &mut Notes) -> Vec<LineItem> {
        let known = self.known.iter().map(|item| item.get(ItemField::Line));
        let taken: HashSet<String> = known.chain(self.by_line.into_keys()).collect();
        let mut free = (1..)
            .map(|number: usize| format!("{number:04}"))
            .filter(|line| !taken.contains(line));
        let mut items = Vec::new();
        for Counted {
            mut item,
            total,
            first_row,
        } in self.counted
        {
            notes.row = first_row;
            if item[ItemField::Line].is_empty() {
                item[ItemField::Line] = free.next().unwrap_or_default();
                let message = "No line number is given for this item, so it gets the next free \
                               one. Check it against the contract.";
                notes.add(NoteKind::Warning, message);
            }
            if total > 0 {
                item[ItemField::Quantity] = total.to_string();
            }
            let known = self.known.iter().find(|known| known.is_same_goods(&item));
            for field in [ItemField::Stock, ItemField::Unit] {
                if item[field].is_empty() && known.is_none_or(|known| known[field].is_empty()) {
                    let label = field.field().label;
                    notes.add(NoteKind::Fault, format!("{label} is missing. Enter it."));
                }
            }
            items.push(item);
        }
        items
    }
}

fn note_other_stock(row: &LineItem, other: &LineItem, notes: &mut Notes) {
    let message = format!(
        "Line {} is {} here, but {} elsewhere, and a line has one stock number. Fix the list, and \
         import it again.",
        row.get(ItemField::Line),
        quoted(&row[ItemField::Stock]),
        quoted(&other[ItemField::Stock])
    );
    notes.add(NoteKind::Fault, message);
}

/// For a row whose values give way to those that its line has already.
fn note_differences(row: &LineItem, item: &LineItem, notes: &mut Notes) {
    let number = |item: &LineItem, field| item.get(field).parse::<f64>().ok();
    for field in [ItemField::Description, ItemField::Unit, ItemField::Price] {
        let (own, kept) = (row[field].trim(), item[field].trim());
        let is_same = own.eq_ignore_ascii_case(kept)
            || number(row, field).is_some_and(|own| number(item, field) == Some(own));
        if own.is_empty() || kept.is_empty() || is_same {
            continue;
        }
        let is_only_wording = field == ItemField::Description && !row.stock_key().is_empty();
        let message = format!(
            "{} is {} here, but its line has {}, which is kept.",
            field.field().label,
            quoted(own),
            quoted(kept)
        );
        let kind = if is_only_wording {
            NoteKind::Changed
        } else {
            NoteKind::Fault
        };
        notes.add(kind, message);
    }
}
