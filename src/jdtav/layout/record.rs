//! The database records: commodities (Table 11) and single data items (Table 15).

use strum::{IntoStaticStr, VariantArray};

use super::Field;
use super::Status::{Conditional as C, Essential as M, Optional as O};
use crate::jdtav::codes;

/// The bytes in one record.
pub const LEN: usize = RecordField::Misc2.column().range().end;

/// A record is a data item when this many leading bytes are blank (XI.E).
pub const DATA_ITEM_LEAD: usize = RecordField::HEADER.column().offset;

/// The two kinds of database record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum RecordKind {
    /// One line of the shipment's contents.
    Commodity,
    /// A searchable fact about the shipment: a header and a value.
    Data,
}

/// A column of the tag's database.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[allow(missing_docs, reason = "the table below describes each one")]
pub enum RecordField {
    Nomenclature,
    Document,
    Lin,
    Nsn,
    Ric,
    Unit,
    Quantity,
    Condition,
    Tcn,
    Misc1,
    Misc2,
}

impl RecordField {
    /// Where a data item keeps its header.
    pub const HEADER: Self = Self::Misc1;
    /// Where a data item keeps its value.
    pub const VALUE: Self = Self::Misc2;

    pub(crate) const COUNT: usize = Self::Misc2 as usize + 1;

    /// The column as a commodity uses it.
    pub(crate) const fn column(self) -> &'static Field {
        &COMMODITY[self as usize].1
    }

    /// The name that the pre-header gives the column and that queries use.
    pub(crate) const fn database_name(self) -> &'static str {
        match self {
            Self::Nomenclature => "NOMENCLATR",
            Self::Document => "DOCUMENT",
            Self::Lin => "LIN",
            Self::Nsn => "NSN",
            Self::Ric => "RIC",
            Self::Unit => "UNIT_ISSUE",
            Self::Quantity => "QUANTITY",
            Self::Condition => "COND_CODE",
            Self::Tcn => "INT_TCN",
            Self::Misc1 => "MISC1",
            Self::Misc2 => "MISC2",
        }
    }
}

/// Table 11, in the order of [`RecordField`]. The status given first is for sustainment; `by_usage`
/// adds those for a unit move and for ammunition.
#[rustfmt::skip]
static COMMODITY: [(RecordField, Field); RecordField::COUNT] = {
    use RecordField::*;
    [
        (Nomenclature, Field::new(0, 10, M, "nomenclature", "Item name")
            .help("The item's nomenclature, shortened; the remarks can hold it in full. Enter \
                   UNKNOWN if nobody knows.")),
        (Document, Field::new(10, 15, C, "document", "Document").by_usage(O, C)
            .help("The document number from the DD Form 1348-1A or other release paper.")),
        (Lin, Field::new(25, 6, C, "lin", "LIN").by_usage(C, M)
            .help("The line item number under which the item is accounted for.")),
        (Nsn, Field::new(31, 15, M, "nsn", "NSN")
            .help("The national stock number, 13 digits without dashes. Without one, enter the \
                   CAGE code and part number, or NNSN.")),
        (Ric, Field::new(46, 3, C, "ric", "RIC").by_usage(O, C)
            .help("The shipper's routing identifier code, from positions 4-6 of the DD Form \
                   1348-1A.")),
        (Unit, Field::new(49, 2, C, "unit", "Unit").by_usage(M, M).choices(codes::UNITS)
            .help("The unit of issue, such as EA for each or BX for box.")),
        (Quantity, Field::new(51, 5, C, "quantity", "Quantity").by_usage(M, M).number()
            .help("How many units of issue are shipped.")),
        (Condition, Field::new(56, 1, C, "condition", "Condition").by_usage(C, M)
            .choices(codes::CONDITIONS)
            .help("The supply condition code, such as A for serviceable.")),
        (Tcn, Field::new(57, 17, M, "tcn", "Shipment TCN")
            .help("The first TCN marked on the item's own package. It is the lead TCN if nothing \
                   was consolidated.")),
        (Misc1, Field::new(74, 14, C, "misc1", "Remarks 1").by_usage(O, C)
            .help("Free text, which may run on into Remarks 2.")),
        (Misc2, Field::new(88, 16, C, "misc2", "Remarks 2").by_usage(O, C)
            .help("Free text, on its own or going on from Remarks 1.")),
    ]
};

const fn renamed(
    id: RecordField,
    key: &'static str,
    label: &'static str,
    help: &'static str,
) -> (RecordField, Field) {
    (
        id,
        Field {
            key,
            label,
            help,
            ..*id.column()
        },
    )
}

static DATA_ITEM: [(RecordField, Field); 2] = {
    let (id, header) = renamed(
        RecordField::HEADER,
        "header",
        "Header",
        "What the value is. Choose one of the standard's headers or type your own.",
    );
    [
        (id, header.choices(codes::DATA_HEADERS)),
        renamed(
            RecordField::VALUE,
            "value",
            "Value",
            "What a handheld finds when it searches for this header.",
        ),
    ]
};

/// The columns that mean something else for ammunition (X.D).
static AMMUNITION: [(RecordField, Field); 3] = [
    renamed(
        RecordField::Lin,
        "lin",
        "DODIC",
        "The ammunition's DoD identification code, such as H583.",
    ),
    renamed(
        RecordField::Misc1,
        "misc1",
        "Serial number",
        "On a * row: one round's serial number, with quantity 1.",
    ),
    renamed(
        RecordField::Misc2,
        "misc2",
        "Lot number",
        "On a * row: the lot that the row's quantity comes from.",
    ),
];

impl RecordKind {
    /// The fields that this kind of record uses, in tag order.
    pub(crate) fn fields(self) -> &'static [(RecordField, Field)] {
        match self {
            Self::Commodity => &COMMODITY,
            Self::Data => &DATA_ITEM,
        }
    }

    pub(crate) fn field(self, id: RecordField, ammunition: bool) -> Option<&'static Field> {
        let special: &[_] = if ammunition && self == Self::Commodity {
            &AMMUNITION
        } else {
            &[]
        };
        special
            .iter()
            .chain(self.fields())
            .find(|(other, _)| *other == id)
            .map(|(_, field)| field)
    }

    /// The kind of the record that has these bytes.
    pub(crate) fn of(bytes: &[u8]) -> Self {
        let blank = bytes.iter().take(DATA_ITEM_LEAD).all(|&byte| byte == b' ');
        if blank { Self::Data } else { Self::Commodity }
    }

    pub(crate) const fn noun(self) -> &'static str {
        match self {
            Self::Commodity => "commodity",
            Self::Data => "data item",
        }
    }
}
