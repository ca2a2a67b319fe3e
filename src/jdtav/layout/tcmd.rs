//! TCMD records: 80 columns each, kept on the tag as they are (XII).
//!
//! JDTAV itself names only positions 4-8, 28 and 68-71. The other columns follow the block order of
//! DD Form 1384 and fit the standard's samples, so they serve to explain a record and never to
//! refuse one.

use super::{Field, Span, Status};

pub const LEN: usize = 80;

/// A whole record as a field of the form.
pub const LINE: Field = Field::new(0, LEN, Status::Conditional, "", "TCMD record")
    .free()
    .help("One 80-column line of the transportation control and movement document (DD Form 1384).");

/// Record positions count from 1.
const fn at(first: usize, last: usize, name: &'static str) -> Span {
    Span::new(name, first - 1, last - first + 1, LINE.help)
}

pub const IDENTIFIER: Span = at(1, 3, "Document identifier");
pub const CARGO_TYPE: Span = at(2, 2, "Cargo type");
pub const CONTAINER: Span = at(4, 8, "Container number");
pub const CONSIGNOR: Span = at(9, 14, "Consignor");
pub const COMMODITY: Span = at(15, 19, "Commodity code");
pub const POE: Span = at(21, 23, "POE");
pub const POD: Span = at(24, 26, "POD");
pub const TYPE_PACK: Span = at(28, 29, "Type pack");
pub const TCN: Span = at(30, 46, "TCN");
pub const CONSIGNEE: Span = at(47, 52, "Consignee");
pub const PRIORITY: Span = at(53, 53, "Priority");
pub const SHIP_DAY: Span = at(60, 62, "Day shipped");
pub const PIECES: Span = at(68, 71, "Pieces");
pub const WEIGHT: Span = at(72, 76, "Weight");
pub const CUBE: Span = at(77, 80, "Cube");
pub const VAN_OWNER: Span = at(9, 12, "Van owner");
pub const VAN_MARK: Span = at(54, 55, "Van mark");
pub const VAN_NUMBER: Span = at(56, 63, "Van number");
pub const VAN_CHECK_DIGIT: Span = at(65, 65, "Check digit");
pub const VAN_CARRIER: Span = at(74, 77, "Carrier");
pub const NSN: Span = at(54, 66, "NSN");
pub const NOMENCLATURE: Span = at(67, 80, "Nomenclature");
pub const DODIC: Span = at(67, 70, "DODIC");
const DELIVERY_DAY: Span = at(54, 56, "Required delivery day");
const ETA: Span = at(63, 63, "ETA code");
const SEQUENCE: Span = at(80, 80, "Sequence");

const SHARED: &[Span] = &[
    IDENTIFIER,
    CONTAINER,
    COMMODITY,
    at(20, 20, "Air dimension"),
    POE,
    POD,
    at(27, 27, "Mode"),
    TYPE_PACK,
    TCN,
    CONSIGNEE,
    PRIORITY,
];
const PRIME: &[Span] = &[
    CONSIGNOR,
    DELIVERY_DAY,
    at(57, 59, "Project"),
    SHIP_DAY,
    ETA,
    at(64, 67, "Account code"),
    PIECES,
    WEIGHT,
    CUBE,
];
const VAN: &[Span] = &[
    VAN_OWNER,
    at(13, 14, "Van length"),
    DELIVERY_DAY,
    at(57, 57, "One or several consignees"),
    at(58, 59, "Shipment units"),
    SHIP_DAY,
    ETA,
    at(64, 67, "Van capacity"),
    PIECES,
    WEIGHT,
    CUBE,
];
const OUTSIZE: &[Span] = &[
    at(9, 14, "Model"),
    at(54, 59, "Length"),
    at(60, 63, "Width"),
    at(64, 67, "Height"),
    at(68, 80, "Pieces, weight and cube, or serial number"),
];
const STOCK_NUMBER: &[Span] = &[NSN, NOMENCLATURE];
const HAZARDOUS_STOCK_NUMBER: &[Span] = &[
    at(9, 14, "Round count"),
    NSN,
    DODIC,
    at(71, 72, "Hazard class"),
    at(74, 79, "UN number"),
    at(80, 80, "Group"),
];
const LOT: &[Span] = &[
    at(9, 14, "Net explosive weight"),
    at(54, 67, "Lot number"),
    PIECES,
    WEIGHT,
    CUBE,
];
const PERSONAL_PROPERTY: &[Span] = &[
    at(54, 66, "Owner"),
    at(67, 68, "Initials"),
    at(69, 70, "Grade"),
];
const REMARKS: &[Span] = &[at(54, 79, "Remarks"), SEQUENCE];
const VAN_REMARKS: &[Span] = &[
    at(9, 14, "ZIP code"),
    VAN_MARK,
    VAN_NUMBER,
    VAN_CHECK_DIGIT,
    at(66, 73, "Seal"),
    VAN_CARRIER,
    SEQUENCE,
];

/// One TCMD record, read by column.
#[derive(Clone, Copy, Debug)]
pub struct TcmdLine<'a>(pub &'a str);

impl<'a> TcmdLine<'a> {
    /// The text in a column, trimmed. Lines arrive cut short, so a column may be missing or
    /// partial.
    pub fn get(self, column: Span) -> &'a str {
        self.0
            .get(column.start..column.end().min(self.0.len()))
            .unwrap_or_default()
            .trim()
    }

    /// The digit of its document identifier: 4 for a T_4.
    pub fn kind(self) -> Option<u8> {
        match self.0.as_bytes() {
            [b'T' | b't', _, digit @ b'0'..=b'9', ..] => Some(digit - b'0'),
            _ => None,
        }
    }

    /// Whether it heads a SEAVAN (type pack Z) or a military van, whose totals are of the contents
    /// alone (IV.B).
    pub fn is_van(self) -> bool {
        self.kind() == Some(2) && self.get(TYPE_PACK).starts_with(['A', 'Y', 'Z'])
    }

    pub fn is_van_trailer(self) -> bool {
        self.kind() == Some(9) && self.get(VAN_MARK) == "VN"
    }

    pub fn is_hazardous(self) -> bool {
        matches!(self.get(CARGO_TYPE), "E" | "J")
    }

    /// What kind of record it is, and the columns that only that kind has.
    fn shape(self) -> (&'static str, &'static [Span]) {
        match self.kind() {
            Some(0 | 1) => ("Loose shipment unit", PRIME),
            Some(2) if self.is_van() => ("Van header", VAN),
            Some(2 | 3) => ("Container header", PRIME),
            Some(4) => ("Shipment unit in a container", PRIME),
            Some(5) => ("Outsize dimensions", OUTSIZE),
            Some(6) if self.is_hazardous() => ("Hazardous stock number", HAZARDOUS_STOCK_NUMBER),
            Some(6) => ("Stock number", STOCK_NUMBER),
            Some(7) => ("Ammunition lot", LOT),
            Some(8) => ("Personal property", PERSONAL_PROPERTY),
            Some(_) if self.is_van_trailer() => ("Van number and seal", VAN_REMARKS),
            Some(_) => ("Remarks", REMARKS),
            None => ("Other 80-column record", &[]),
        }
    }

    pub fn title(self) -> &'static str {
        let (title, _) = self.shape();
        title
    }

    /// The columns that this record has names for, left to right.
    pub fn columns(self) -> Vec<Span> {
        let shared = if self.kind().is_some() { SHARED } else { &[] };
        let (_, own) = self.shape();
        let mut columns = [shared, own].concat();
        columns.sort_by_key(|column| column.start);
        columns
    }
}
