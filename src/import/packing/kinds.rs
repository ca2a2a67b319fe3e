//! Telling a packing list's goods from its other rows.

use super::fields::PackingColumn::{self, Case, CaseCount, Pallet, PartNumber};
use super::fields::{GOODS, QUANTITIES};
use super::values::Cells;
use crate::import::boilerplate::{is_page_mark, is_total_label, mentions};
use crate::import::cells::words;
use crate::import::columns::ValueFit;
use crate::import::items::fit;
use crate::import::items::rows::{RowKind, ends_list};
use crate::import::stock_number::is_plain_nsn;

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
        || !has_stock
            && filled
                .clone()
                .any(|cell| is_total_label(cell) || is_carried(cell));
    // The top of the next page's form: `Pallet no.: | 2 | Weight: | 380 lb`.
    let is_label = |cell: &str| {
        cell.ends_with(':') && !(has_stock && cell == cells.raw(PackingColumn::DESCRIPTION))
    };
    let is_form = filled.clone().any(is_label) && !is_plain_nsn(cells.raw(PackingColumn::STOCK));
    let is_lone = filled.clone().nth(1).is_none();
    let is_marked = |column| cells.get(column).contains(char::is_numeric);
    let names_pack = is_marked(Pallet) || is_marked(Case);
    if is_total {
        Some(RowKind::Total)
    } else if filled.clone().any(is_page_mark) || !has_quantity && !has_stock && ends_list(filled) {
        Some(RowKind::Footer)
    } else if is_form || is_lone && has_quantity {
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

/// A page's running total.
fn is_carried(cell: &str) -> bool {
    mentions(cell, "CARRIED FORWARD") || mentions(cell, "BROUGHT FORWARD")
}

/// Whether a cell is such as `Cancelled` or `Back ordered`.
pub fn says_not_shipped(cell: &str) -> bool {
    const STARTS: [&str; 6] = [
        "BACKORDER",
        "CANCEL",
        "DONOTSHIP",
        "NOTPACKED",
        "NOTSHIPPED",
        "OUTOFSTOCK",
    ];
    if !["ORDER", "CANCEL", "NOT", "STOCK"]
        .iter()
        .any(|word| mentions(cell, word))
    {
        return false;
    }
    let words = words(cell);
    (0..words.len()).any(|first| {
        let rest = words[first..].concat();
        STARTS.iter().any(|start| rest.starts_with(start))
    })
}
