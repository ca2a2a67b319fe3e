//! What a table's columns mean, from their headings or, without any, from their values.

use super::table::{Row, Table};
use super::values::is_plain_nsn;
use crate::ascii;
use crate::jdtav::RecordField;
use crate::jdtav::format::Format;

/// How far down a table its headings, and the values that tell a column's meaning, are looked for.
const SAMPLE_ROWS: usize = 100;

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    Field(RecordField),
    /// Runs through both remarks fields.
    Remarks,
    /// With `Niin`, a stock number in two columns.
    SupplyClass,
    Niin,
    /// With `PartNumber`, stands in for a missing stock number.
    Cage,
    PartNumber,
    Lot,
    Serial,
    DataHeader,
    DataValue,
}

/// Each column's headings, in capitals and without punctuation. Of two in one table, the earlier wins.
#[rustfmt::skip]
const HEADINGS: [(Column, &str); 20] = {
    use RecordField::*;
    [
        (Column::Field(Nomenclature), "NOMENCLATURE NOMENCLATR ITEMNOMENCLATURE ITEMNAME NOMEN NOUN ITEMDESCRIPTION \
            DESCRIPTION ITEMDESC DESC DESCR MATERIALDESCRIPTION MATERIELDESCRIPTION PARTNAME PARTDESCRIPTION \
            PRODUCTNAME NAME PRODUCT ARTICLE COMMODITY ITEM ITEMS"),
        (Column::Field(Document), "DOCUMENT DOCUMENT# DOC# DOC DOCUMENTID REQUISITION# REQUISITION REQN# REQ# REQN \
            RQN# DTID"),
        (Column::Field(Lin), "DODIC LIN LINDODIC DODICLIN LIN# LINEITEM#LIN"),
        (Column::Field(Nsn), "NSN NATIONALSTOCK# NATOSTOCK# STOCK# NSN# STOCKCODE STOCK MATERIAL# MATERIEL#"),
        (Column::Field(Ric), "RIC ROUTINGIDENTIFIER ROUTINGIDENTIFIERCODE ROUTINGID RICFROM FROMRIC"),
        (Column::Field(Unit), "UI UNITOFISSUE UNITISSUE UOI UOFI ISSUEUNIT UOM UM UNITOFMEASURE UNIT UNITS"),
        (Column::Field(Quantity), "QUANTITYSHIPPED QTYSHIPPED SHIPPEDQTY SHIPPEDQUANTITY SHIPQTY QUANTITY QTY QNTY QUAN \
            QUANT TOTALQTY TOTALQUANTITY COUNT"),
        (Column::Field(Condition), "CONDITIONCODE CONDCODE CONDCD SUPPLYCONDITIONCODE CONDITION COND SCC CC"),
        (Column::Field(Tcn), "SHIPMENTTCN INTTCN INTERMEDIATETCN TCN TRANSPORTATIONCONTROL# TCN#"),
        (Column::Field(Misc1), "REMARKS1 MISC1 REMARK1 MISCELLANEOUS1"),
        (Column::Field(Misc2), "REMARKS2 MISC2 REMARK2 MISCELLANEOUS2"),
        (Column::Remarks, "REMARKS REMARK COMMENTS COMMENT NOTES NOTE"),
        (Column::SupplyClass, "FSC FEDERALSUPPLYCLASS"),
        (Column::Niin, "NIIN"),
        (Column::Cage, "CAGE CAGECODE CAGEC"),
        (Column::PartNumber, "PART# PN MFRPART# MANUFACTURERPART# PART"),
        (Column::Lot, "LOT# LOT"),
        (Column::Serial, "SERIAL# SERIAL SN SER#"),
        (Column::DataHeader, "DATAITEMHEADER HEADER"),
        (Column::DataValue, "DATAITEMVALUE"),
    ]
};

/// Words that settle a longer heading, such as `NSN / Part No.` or `Qty (each)`.
const TELLING_WORDS: [(RecordField, &str); 3] = [
    (RecordField::Nsn, "NSN"),
    (RecordField::Nomenclature, "NOMENCLATURE DESCRIPTION"),
    (RecordField::Quantity, "QUANTITY QTY"),
];

impl Column {
    pub fn all() -> impl Iterator<Item = Self> {
        HEADINGS.into_iter().map(|(column, _)| column)
    }

    pub const fn label(self) -> &'static str {
        match self {
            Self::Field(field) => field.column().label,
            Self::Remarks => "Remarks",
            Self::SupplyClass => "FSC",
            Self::Niin => "NIIN",
            Self::Cage => "CAGE code",
            Self::PartNumber => "Part number",
            Self::Lot => "Lot number",
            Self::Serial => "Serial number",
            Self::DataHeader => "Data item header",
            Self::DataValue => "Data item value",
        }
    }

    /// The column that `heading` names, and how far down the list of its names that is.
    fn named(heading: &str) -> Option<(Self, usize)> {
        const LONGEST_HEADING: usize = 60;
        let plain = ascii::plain(Some(heading).filter(|text| text.len() <= LONGEST_HEADING)?).ok()?;
        let plain = plain.to_ascii_uppercase().replace('#', " NO ");
        let words: Vec<&str> = plain.split(|c: char| !c.is_ascii_alphanumeric()).filter(|w| !w.is_empty()).collect();
        let mut name = words.concat();
        if let Some(stem) = ["NUMBER", "NUM", "NBR", "NO", "NR"].iter().find_map(|end| name.strip_suffix(end)) {
            name = format!("{stem}#");
        }
        let listed = |(column, names): (Self, &str)| Some((column, names.split(' ').position(|other| other == name)?));
        let telling = |(field, telling): (RecordField, &str)| {
            let is_told = words.len() <= 4 && telling.split(' ').any(|word| words.contains(&word));
            is_told.then_some((Self::Field(field), usize::MAX))
        };
        HEADINGS.into_iter().find_map(listed).or_else(|| TELLING_WORDS.into_iter().find_map(telling))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Layout {
    /// Which of the table's rows holds the headings. The rows above it are titles.
    pub heading_row: Option<usize>,
    columns: Vec<Option<Column>>,
}

/// How many different columns a row names. A row that holds a stock number is no heading.
pub fn headings_in(row: &Row) -> usize {
    if row.filled().any(is_plain_nsn) { 0 } else { Layout::by_headings(row, &[]).columns.iter().flatten().count() }
}

impl Layout {
    pub fn guess(table: &Table) -> Self {
        let sample = &table.rows[..table.rows.len().min(SAMPLE_ROWS)];
        // Headings come before the first item; later ones head another page or another table.
        let before_items = sample.iter().position(|row| row.filled().count() > 1 && row.filled().any(is_plain_nsn));
        let candidates = sample[..before_items.unwrap_or(sample.len())].iter().enumerate();
        let merit = |&(_, row): &(usize, &Row)| headings_in(row);
        let is_heading = |&(index, row): &(usize, &Row)| match headings_in(row) {
            0 => false,
            1 => index + 1 == before_items.unwrap_or(1) || table.width() == 1,
            _ => true,
        };
        Self::under(table, candidates.filter(is_heading).rev().max_by_key(merit).map(|(index, _)| index))
    }

    /// The guess for a table whose headings are known to be in `heading_row`, or to be missing.
    pub(super) fn under(table: &Table, heading_row: Option<usize>) -> Self {
        let sample = &table.rows[..table.rows.len().min(SAMPLE_ROWS)];
        let Some([headings, below @ ..]) = heading_row.and_then(|index| sample.get(index..)) else {
            return Self::by_values(sample, table.width());
        };
        let mut layout = Self { heading_row, ..Self::by_headings(headings, below) };
        layout.guess_stock_number(below, table.width());
        layout
    }

    /// `below` tells an `Item` column of line numbers from one of names.
    pub(super) fn by_headings(headings: &Row, below: &[Row]) -> Self {
        let named = headings.cells.iter().enumerate().filter_map(|(index, cell)| Some((index, Column::named(cell)?)));
        let mut named: Vec<_> = named.collect();
        named.sort_by_key(|&(_, (_, rank))| rank);
        let mut layout = Self::default();
        for (index, (column, _)) in named {
            let is_numbering = column == Column::Field(RecordField::Nomenclature)
                && mostly(below, index, |value| value.bytes().all(|byte| byte.is_ascii_digit()));
            if layout.position(column).is_none() && !is_numbering {
                layout.set(index, Some(column));
            }
        }
        layout
    }

    fn by_values(rows: &[Row], width: usize) -> Self {
        let mut layout = Self::default();
        layout.guess_stock_number(rows, width);
        if layout.columns.is_empty() {
            return layout;
        }
        let fits = |format: Format| move |value: &str| format.respelled(value).is_some();
        let is_numbering =
            |index| rows.len() > 2 && rows.iter().zip(1_usize..).all(|(row, n)| row.cell(index) == n.to_string());
        type Test<'a> = &'a dyn Fn(&str) -> bool;
        let tests: [(RecordField, Test<'_>); 6] = [
            (RecordField::Quantity, &|value| value.len() <= 6 && fits(Format::Number)(value)),
            (RecordField::Unit, &fits(Format::Unit)),
            (RecordField::Condition, &|value| Format::Condition.accepts(value)),
            (RecordField::Tcn, &|value| Format::Tcn.accepts(value) && value.contains(|c: char| c.is_ascii_digit())),
            (RecordField::Document, &|value| {
                fits(Format::Document)(value) && value.matches(char::is_numeric).count() > 3
            }),
            (RecordField::Nomenclature, &|value| value.matches(char::is_alphabetic).count() > 2),
        ];
        for (field, test) in tests {
            let free = (0..width).filter(|&index| layout.at(index).is_none() && !is_numbering(index));
            if let Some(index) = free.into_iter().find(|&index| mostly(rows, index, test)) {
                layout.set(index, Some(Column::Field(field)));
            }
        }
        layout
    }

    /// Stock numbers are unmistakable under any heading.
    fn guess_stock_number(&mut self, rows: &[Row], width: usize) {
        let nsn = Column::Field(RecordField::Nsn);
        let is_open = |index| matches!(self.at(index), None | Some(Column::PartNumber | Column::Niin));
        if self.position(nsn).is_none()
            && let Some(index) = (0..width).find(|&index| is_open(index) && mostly(rows, index, is_plain_nsn))
        {
            self.set(index, Some(nsn));
        }
    }

    pub fn at(&self, index: usize) -> Option<Column> {
        self.columns.get(index).copied().flatten()
    }

    pub fn position(&self, column: Column) -> Option<usize> {
        self.columns.iter().position(|other| *other == Some(column))
    }

    /// Gives the column at `index` a meaning, which any other column then loses.
    pub fn set(&mut self, index: usize, column: Option<Column>) {
        self.columns.iter_mut().filter(|other| **other == column).for_each(|other| *other = None);
        self.columns.resize(self.columns.len().max(index + 1), None);
        self.columns[index] = column;
    }

    /// The row's cell in `column`; empty if the table has no such column.
    pub fn value<'a>(&self, row: &'a Row, column: Column) -> &'a str {
        self.position(column).map_or("", |index| row.cell(index))
    }

    /// Whether a row could say which item it is about.
    pub fn identifies_items(&self) -> bool {
        IDENTIFYING.into_iter().any(|column| self.position(column).is_some())
    }
}

/// The columns of which an item has at least one.
pub const IDENTIFYING: [Column; 7] = [
    Column::Field(RecordField::Nomenclature),
    Column::Field(RecordField::Nsn),
    Column::Field(RecordField::Document),
    Column::Field(RecordField::Lin),
    Column::Niin,
    Column::PartNumber,
    Column::DataHeader,
];

/// Whether more than half of a column's values pass `test`.
fn mostly(rows: &[Row], index: usize, test: impl Fn(&str) -> bool) -> bool {
    let values = rows.iter().map(|row| row.cell(index)).filter(|value| !value.is_empty());
    2 * values.clone().filter(|value| test(value)).count() > values.count()
}
