//! The item and the quantity in one row of a packing list.

use super::fields::PackingColumn;
use crate::ascii::is_digits;
use crate::import::cells::{in_plain_characters, is_blank};
use crate::import::columns::{ColumnMeaning, ListColumns};
use crate::import::notes::{NoteKind, Notes};
use crate::import::stock_number::{is_plain_nsn, split_from_name};
use crate::import::table::Row;
use crate::import::values::{is_scientific, plain_number, respelled, split_quantity};
use crate::jdtav::format::{Format, NO_NSN};
use crate::paperwork::consignment::{ItemField, LineItem, line_number};
use crate::prose::{counted, quoted};

/// One row, by the meanings of its columns.
#[derive(Clone, Copy)]
pub struct Cells<'a> {
    pub list: &'a ListColumns<PackingColumn>,
    pub row: &'a Row,
}

impl<'a> Cells<'a> {
    pub fn raw(self, column: PackingColumn) -> &'a str {
        self.list.cell(self.row, column)
    }

    /// Empty for a placeholder too.
    pub fn get(self, column: PackingColumn) -> &'a str {
        Some(self.raw(column))
            .filter(|cell| !is_blank(cell))
            .unwrap_or_default()
    }

    pub fn has_any(self, columns: &[PackingColumn]) -> bool {
        columns.iter().any(|&column| !self.get(column).is_empty())
    }

    /// All of its item but the quantity.
    pub fn item(self, has_lines: bool, notes: &mut Notes) -> LineItem {
        let mut item = LineItem::default();
        let description = self.get(PackingColumn::DESCRIPTION);
        item[ItemField::Description] = description.split_whitespace().collect::<Vec<_>>().join(" ");
        item[ItemField::Stock] = self.stock(notes);
        if item[ItemField::Stock].is_empty()
            && let Some((nsn, name)) = split_from_name(description)
        {
            item[ItemField::Stock] = nsn.to_owned();
            item[ItemField::Description] = name;
        }
        if has_lines {
            item[ItemField::Line] = line(&in_plain_characters(self.get(PackingColumn::LINE)));
        }
        item[ItemField::Unit] = self.unit(notes);
        item[ItemField::Price] = price(self.get(PackingColumn::PRICE));
        for field in [ItemField::Line, ItemField::Unit, ItemField::Price] {
            let shape = field.field().shape;
            if !item[field].is_empty() && shape.spelled(&item[field]).is_none() {
                note_misshapen(
                    field.field().label,
                    &item[field],
                    shape.expectation(),
                    notes,
                );
            }
        }
        item
    }

    fn stock(self, notes: &mut Notes) -> String {
        let cell = match self.get(PackingColumn::STOCK) {
            "" | NO_NSN => self.get(PackingColumn::PartNumber),
            nsn => nsn,
        };
        if is_scientific(cell) || cell.ends_with(".0") {
            return plain_number(cell, "NSN", notes);
        }
        let without_commas = cell.replace(',', "");
        let stock = if is_plain_nsn(&without_commas) {
            &without_commas
        } else {
            cell
        };
        if is_plain_nsn(stock) && is_digits(stock) && stock.ends_with("0000000") {
            let message =
                format!("NSN {stock} ends in seven zeros, as if a spreadsheet had rounded it.");
            notes.add(NoteKind::Fault, message);
        }
        stock.to_owned()
    }

    /// From its own column, or from beside the quantity.
    fn unit(self, notes: &mut Notes) -> String {
        let beside = |column| split_quantity(self.get(column)).1;
        let cells = [
            self.get(PackingColumn::UNIT),
            beside(PackingColumn::QUANTITY),
            beside(PackingColumn::PerCase),
        ];
        let spelled = |cell: &str| {
            let unit = in_plain_characters(cell).to_uppercase();
            Format::Unit.respelled(&unit).unwrap_or(unit)
        };
        let mut units = cells
            .into_iter()
            .filter(|cell| !cell.is_empty())
            .map(spelled);
        let unit = units.next().unwrap_or_default();
        if let Some(other) = units.find(|other| *other != unit) {
            let message = format!(
                "The unit is {}, but the quantity is in {}. Check both.",
                quoted(&unit),
                quoted(&other)
            );
            notes.add(NoteKind::Fault, message);
        }
        unit
    }

    /// `None` for a blank cell, and the cell itself as the error if it is no whole number.
    pub fn count(self, column: PackingColumn, notes: &mut Notes) -> Option<Result<u32, &'a str>> {
        let cell = Some(self.get(column)).filter(|cell| !cell.is_empty())?;
        let plain = in_plain_characters(cell);
        let (number, _) = split_quantity(&plain);
        let count = respelled(Format::Number, number).and_then(|number| number.parse().ok());
        if count.is_none() {
            note_misshapen(column.label(), cell, "a whole number", notes);
        }
        Some(count.ok_or(cell))
    }

    /// How much is in each of the row's `packs`. What is no number stays as it is, for the checks
    /// to stop. Unless its quantity `is_total`, that may be meant for each pack or for all.
    pub fn quantity_in_each(
        self,
        packs: usize,
        is_total: bool,
        notes: &mut Notes,
    ) -> Result<u32, &'a str> {
        let total = self.count(PackingColumn::QUANTITY, notes);
        let each = self.count(PackingColumn::PerCase, notes);
        let cases = counted(packs, "case");
        match (each, total) {
            // A case that is not full.
            (Some(Ok(each)), Some(Ok(total))) if packs == 1 && total < each => Ok(total),
            (Some(Ok(each)), Some(Ok(total)))
                if u64::from(each) * packs as u64 != u64::from(total) =>
            {
                let message = format!(
                    "Its quantity of {total} is not {cases} of {each}. Each gets {each}. Check \
                     that."
                );
                notes.add(NoteKind::Fault, message);
                Ok(each)
            }
            (Some(each), _) => each,
            (None, Some(Ok(total))) if packs > 1 => {
                let is_shared = (total as usize).is_multiple_of(packs);
                let each = if is_shared {
                    total / packs as u32
                } else {
                    total
                };
                if is_shared && is_total {
                    notes.add(NoteKind::Changed, "Its total is shared among its cases.");
                    return Ok(each);
                }
                let message = format!(
                    "It is {cases} with a quantity of {total}, which is read as {each} in each. \
                     Check that, or choose the column as Quantity per case."
                );
                notes.add(NoteKind::Warning, message);
                Ok(each)
            }
            (None, Some(total)) => total,
            (None, None) => {
                notes.add(NoteKind::Fault, "It has no quantity. Enter it.");
                Err("")
            }
        }
    }
}

fn note_misshapen(label: &str, value: &str, expected: &str, notes: &mut Notes) {
    let message = format!("{label} is {}, but should be {expected}.", quoted(value));
    notes.add(NoteKind::Fault, message);
}

/// `0001` of `1`, `1.0` or `CLIN 0001`.
fn line(cell: &str) -> String {
    let cell = cell.strip_suffix(".0").unwrap_or(cell).to_uppercase();
    let without_label = |label| cell.strip_prefix(label);
    let number = ["CLIN", "LINE", "ITEM"].into_iter().find_map(without_label);
    line_number(number.unwrap_or(&cell).trim_matches([' ', '#', ':', '.']))
}

/// `1250.00` of `$ 1,250.00`. A comma that is not between thousands stays, for the checks to stop.
fn price(cell: &str) -> String {
    let price = cell.trim_start_matches(['$', ' ']);
    let (whole, _) = price.split_once('.').unwrap_or((price, ""));
    if whole.split(',').skip(1).all(|group| group.len() == 3) {
        price.replacen(whole, &whole.replace(',', ""), 1)
    } else {
        price.to_owned()
    }
}
