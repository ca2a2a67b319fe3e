//! The columns of a supplier's packing list, and the headings that name them.

use std::sync::LazyLock;

use crate::ascii::is_digits;
use crate::import::ItemColumn;
use crate::import::cells::{has_digit, is_date_or_time};
use crate::import::columns::{ColumnMeaning, FieldRole, FieldSpec, Guess, NEVER, Schema, ValueFit};
use crate::import::items::fields as item_fields;
use crate::import::items::fit::{self, graded};
use crate::paperwork::consignment::ItemField;

/// What a column of a packing list holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PackingColumn {
    Pallet,
    Case,
    /// With the first of them under `Case`.
    LastCase,
    /// How many alike cases the row stands for.
    CaseCount,
    /// The quantity in each of them.
    PerCase,
    Item(ItemField),
    /// Stands in for a missing stock number.
    PartNumber,
}

impl PackingColumn {
    pub const LINE: Self = Self::Item(ItemField::Line);
    pub const STOCK: Self = Self::Item(ItemField::Stock);
    pub const DESCRIPTION: Self = Self::Item(ItemField::Description);
    pub const QUANTITY: Self = Self::Item(ItemField::Quantity);
    pub const UNIT: Self = Self::Item(ItemField::Unit);
    pub const PRICE: Self = Self::Item(ItemField::Price);
}

/// The columns that say which item a row is about.
pub const GOODS: [PackingColumn; 4] = [
    PackingColumn::LINE,
    PackingColumn::STOCK,
    PackingColumn::PartNumber,
    PackingColumn::DESCRIPTION,
];
pub const QUANTITIES: [PackingColumn; 2] = [PackingColumn::QUANTITY, PackingColumn::PerCase];

impl ColumnMeaning for PackingColumn {
    const KIND: &'static str = "packing";

    fn schema() -> &'static Schema<Self> {
        static SCHEMA: LazyLock<Schema<PackingColumn>> =
            LazyLock::new(|| Schema::new(fields(), FOREIGN));
        &SCHEMA
    }
}

/// `Case weight` is no case, and `Pallets` counts them.
const FOREIGN: &str = "COST PRICE VALUE AMOUNT PERCENT WEIGHT LB LBS KG CUBE VOLUME LENGTH WIDTH \
                       HEIGHT SIZE DIMENSION DATE TIME TYPE STATUS EAN UPC GTIN BARCODE RFID TAG \
                       SSCC CONTRACT SHIPMENT LOT SERIAL LOCATION QUANTITY COUNT DESCRIPTION NAME \
                       PALLETS";

/// The words that go with a pallet's or a case's number.
const NUMBERING: &[(&str, i32)] = &[
    ("NUMBER ID", 8),
    ("MARK SHIPPING OUTER MASTER RANGE FROM START FIRST", 0),
    // Beside these, a list may have the packs' plain numbers.
    ("LPN SSCC LABEL REF REFERENCE CODE TAG BARCODE NAME", -16),
    ("TO THRU END LAST PER", NEVER),
];

fn pack_mark(cell: &str) -> ValueFit {
    let is_short = cell.len() <= 40;
    graded(is_short && (has_digit(cell) || cell.len() <= 2), is_short)
}

fn count(cell: &str) -> ValueFit {
    let whole = cell.strip_suffix(".0").unwrap_or(cell);
    graded(is_digits(whole) && whole.len() <= 5, false)
}

/// `0001`, `1` or `0001AA`.
fn line(cell: &str) -> ValueFit {
    let cell = cell.strip_suffix(".0").unwrap_or(cell);
    let digits = cell.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    match (is_digits(digits), digits.len(), cell.len()) {
        (true, 4, 6) if cell.starts_with('0') => ValueFit::Distinctive,
        (true, 1..=4, ..=6) | (true, 6, 6) => ValueFit::Good,
        _ => graded(
            false,
            has_digit(cell) && cell.len() <= 12 && !is_date_or_time(cell),
        ),
    }
}

/// Under a heading for stock numbers, a part number will do.
fn stock(cell: &str) -> ValueFit {
    fit::nsn(cell).max(graded(false, cell.len() <= 48))
}

fn price(cell: &str) -> ValueFit {
    let is_price = |c: char| c.is_ascii_digit() || "$,. ".contains(c);
    graded(
        has_digit(cell) && cell.chars().all(is_price),
        has_digit(cell),
    )
}

/// An item list's field, under the name that a consignment has for it.
fn of_item_list(column: ItemColumn, field: ItemField) -> FieldSpec<PackingColumn> {
    FieldSpec {
        key: field.field().key,
        label: field.field().label,
        ..borrowed(column, PackingColumn::Item(field))
    }
}

fn borrowed(column: ItemColumn, meaning: PackingColumn) -> FieldSpec<PackingColumn> {
    let mut fields = item_fields::fields().into_iter();
    let field = fields.find(|field| field.meaning == column);
    let field = field.expect("a schema has a field for each meaning");
    FieldSpec {
        stands_in_for: None,
        ..field.map(|_| meaning)
    }
}

fn fields() -> Vec<FieldSpec<PackingColumn>> {
    use PackingColumn::{Case, CaseCount, LastCase, Pallet, PartNumber, PerCase};
    vec![
        FieldSpec {
            names: &[("PALLET, PLT, SKID, SKID PALLET, PALLET SKID", 100)],
            loose_names: &[
                ("PAL, PALET, PALETTE, UNIT LOAD", 100),
                ("PARENT LPN, PARENT HU, HIGHER LEVEL HU", 100),
                ("LPN, LICENSE PLATE, HANDLING UNIT, HU", 84),
                ("PALLETS", 70),
            ],
            qualifiers: NUMBERING,
            other_word_points: -30,
            ..FieldSpec::new(Pallet, "pallet", "Pallet", pack_mark)
        },
        FieldSpec {
            names: &[("CASE, CARTON, CTN", 100), ("BOX", 96)],
            loose_names: &[
                ("PACKAGE, PKG, CRATE, PARCEL", 84),
                ("CASES, CARTONS, CTNS, BOXES, PACKAGES, PKGS", 80),
                ("TOTE, DRUM, BX NUMBER, CS NUMBER", 76),
                ("LPN, LICENSE PLATE, HANDLING UNIT, HU, CONTAINER, FROM", 76),
            ],
            qualifiers: NUMBERING,
            other_word_points: -30,
            ..FieldSpec::new(Case, "case", "Case", pack_mark)
        },
        FieldSpec {
            loose_names: &[("TO, THRU, END, LAST", 50)],
            qualifiers: &[("CASE CARTON CTN BOX", 50), ("NUMBER", 0)],
            ..FieldSpec::new(LastCase, "last_case", "Last case", pack_mark)
        },
        FieldSpec {
            role: FieldRole::Identifies,
            names: &[
                ("CLIN, SUBCLIN, SLIN", 130),
                ("CONTRACT LINE, CONTRACT ITEM", 124),
                ("LINE, LN", 96),
            ],
            loose_names: &[("ITEM NUMBER, ITEM", 70)],
            qualifiers: &[
                ("NUMBER ITEM LINE CLIN SUB ID", 0),
                ("CONTRACT PO ORDER", 14),
                ("TOTAL", NEVER),
            ],
            guess: Guess::IfDistinctive,
            ..FieldSpec::new(PackingColumn::LINE, "line", "Line", line)
        },
        FieldSpec {
            fit: stock,
            ..of_item_list(ItemColumn::NSN, ItemField::Stock)
        },
        FieldSpec {
            stands_in_for: Some(PackingColumn::STOCK),
            loose_names: &[
                ("PART, SKU, ITEM CODE, PRODUCT CODE", 84),
                ("ITEM NUMBER", 66),
            ],
            ..borrowed(ItemColumn::PartNumber, PartNumber)
        },
        of_item_list(ItemColumn::NAME, ItemField::Description),
        FieldSpec {
            // What is shipped may be the whole line's.
            names: &[
                ("QUANTITY", 100),
                ("QUANTITY TO SHIP", 122),
                ("QUANTITY PACKED, PACKED QUANTITY", 144),
            ],
            ..of_item_list(ItemColumn::QUANTITY, ItemField::Quantity)
        },
        of_item_list(ItemColumn::UNIT, ItemField::Unit),
        FieldSpec {
            names: &[("UNIT PRICE, UNIT COST, PRICE EACH, PRICE PER UNIT", 116)],
            loose_names: &[("PRICE", 84)],
            qualifiers: &[("COST USD", 0), ("TOTAL EXTENDED", NEVER)],
            ..FieldSpec::new(PackingColumn::PRICE, "unit_price", "Unit price", price)
        },
        FieldSpec {
            loose_names: &[
                ("CASES, CARTONS, CTNS, BOXES, PACKAGES, PKGS", 104),
                ("CASE COUNT, CARTON COUNT, BOX COUNT", 90),
            ],
            qualifiers: &[("NUMBER QUANTITY COUNT TOTAL", 40)],
            is_like_numbering: true,
            ..FieldSpec::new(CaseCount, "cases", "Number of cases", count)
        },
        FieldSpec {
            role: FieldRole::Counts,
            names: &[
                ("PER CASE, PER CARTON, PER CTN, PER BOX", 124),
                (
                    "QUANTITY CASE, QUANTITY CARTON, QUANTITY CTN, QUANTITY BOX, CASE QUANTITY, \
                     CARTON QUANTITY, BOX QUANTITY, UNIT CASE, PIECE CASE, PIECE CARTON, PIECE \
                     CTN, PIECE BOX, EA CASE, CASE PACK",
                    116,
                ),
            ],
            qualifiers: &[("QUANTITY UNIT PIECE EA EACH ITEM", 0)],
            ..FieldSpec::new(PerCase, "per_case", "Quantity per case", fit::quantity)
        },
    ]
}
