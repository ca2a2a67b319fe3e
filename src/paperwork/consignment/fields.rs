//! A consignment's text fields. The file, the form and the checks all read these tables.

use crate::ascii::is_digits;
use crate::jdtav::codes::{self, Code};
use crate::jdtav::format::Format;
use crate::jdtav::time::parse_calendar_date;

/// The kind of value that a consignment's field takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Text,
    /// Letters and digits; dashes are only for the eye.
    Code,
    Cage,
    Prefix,
    Date,
    Count,
    Price,
    /// `S` or `D`.
    Site,
    Like(Format),
}

impl Shape {
    /// `value` as the paperwork spells it, if it has this shape.
    pub fn spelled(self, value: &str) -> Option<String> {
        let code = || {
            let code = value.replace(['-', ' '], "").to_ascii_uppercase();
            code.bytes()
                .all(|byte| byte.is_ascii_alphanumeric())
                .then_some(code)
        };
        match self {
            Self::Text => Some(value.to_owned()),
            Self::Code => code(),
            Self::Cage => {
                code().filter(|code| (5..=6).contains(&code.len()) && !code.contains(['I', 'O']))
            }
            Self::Prefix => code().filter(|code| (6..=12).contains(&code.len()) && is_digits(code)),
            Self::Date => parse_calendar_date(value).map(|date| date.to_string()),
            Self::Count => Format::Number
                .respelled(value)?
                .parse::<u32>()
                .ok()
                .filter(|count| *count > 0)
                .map(|count| count.to_string()),
            Self::Price => {
                let price = value.trim_start_matches('$');
                let (whole, cents) = price.split_once('.').unwrap_or((price, "0"));
                if is_digits(whole) && is_digits(cents) {
                    Some(price.to_owned())
                } else {
                    None
                }
            }
            Self::Site => code().filter(|code| codes::meaning(SITES, code).is_some()),
            Self::Like(format) => format.respelled(value),
        }
    }

    /// To follow "should be".
    pub const fn expectation(self) -> &'static str {
        match self {
            Self::Text | Self::Code => "letters and digits",
            Self::Cage => "a CAGE code (5 letters and digits) or a DoDAAC (6), without I and O",
            Self::Prefix => "6 to 12 digits",
            Self::Date => "a date such as 2026-03-31",
            Self::Count => "a whole number from 1",
            Self::Price => "a price such as 1250.00",
            Self::Site => "S for source or D for destination",
            Self::Like(format) => format.expectation(),
        }
    }

    pub const fn choices(self) -> &'static [Code] {
        match self {
            Self::Site => SITES,
            Self::Like(Format::Unit) => codes::UNITS,
            _ => &[],
        }
    }
}

const SITES: &[Code] = &[Code("S", "Source"), Code("D", "Destination")];

/// One text field of a consignment or of a line item: its names, and what it may hold.
#[derive(Clone, Copy, Debug)]
pub struct ConsignmentField {
    pub key: &'static str,
    pub label: &'static str,
    pub shape: Shape,
    /// In characters: the room that X12 has for it.
    pub longest: usize,
    pub is_required: bool,
    pub help: &'static str,
}

const fn optional(
    key: &'static str,
    label: &'static str,
    shape: Shape,
    longest: usize,
    help: &'static str,
) -> ConsignmentField {
    ConsignmentField {
        key,
        label,
        shape,
        longest,
        is_required: false,
        help,
    }
}

const fn required(
    key: &'static str,
    label: &'static str,
    shape: Shape,
    longest: usize,
    help: &'static str,
) -> ConsignmentField {
    ConsignmentField {
        is_required: true,
        ..optional(key, label, shape, longest, help)
    }
}

/// The fields that a consignment has only once, such as its contract and its parties.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Heading {
    Contract,
    DeliveryOrder,
    ShipmentNumber,
    ShipDate,
    Tcn,
    SupplierCage,
    SupplierName,
    CompanyPrefix,
    ShipTo,
    ShipToName,
    AdministeredBy,
    PaidBy,
    Fob,
    Inspection,
    Acceptance,
}

impl Heading {
    pub fn field(self) -> &'static ConsignmentField {
        let (_, field) = &HEADINGS[self as usize];
        field
    }
}

const DODAAC: Shape = Shape::Like(Format::Dodaac);

/// In the order of [`Heading`].
pub static HEADINGS: [(Heading, ConsignmentField); 15] = {
    use {Heading::*, Shape::*};
    [
        (
            Contract,
            required(
                "contract",
                "Contract",
                Code,
                22,
                "The contract or purchase order number.",
            ),
        ),
        (
            DeliveryOrder,
            optional(
                "delivery_order",
                "Delivery order",
                Code,
                30,
                "The order under that contract, if there is one.",
            ),
        ),
        (
            ShipmentNumber,
            required(
                "shipment_number",
                "Shipment number",
                Code,
                30,
                "Usually 3 letters and 4 digits, with Z after them for the last shipment.",
            ),
        ),
        (
            ShipDate,
            required(
                "ship_date",
                "Ship date",
                Date,
                10,
                "The day on which it leaves.",
            ),
        ),
        (
            Tcn,
            optional(
                "tcn",
                "Shipment TCN",
                Like(Format::Tcn),
                17,
                "The transportation control number, if it has one.",
            ),
        ),
        (
            SupplierCage,
            required(
                "supplier_cage",
                "Supplier CAGE",
                Cage,
                6,
                "Yours. Packs are numbered under it, as DoD-96.",
            ),
        ),
        (
            SupplierName,
            optional(
                "supplier_name",
                "Supplier name",
                Text,
                60,
                "As the notice and the labels should show it.",
            ),
        ),
        (
            CompanyPrefix,
            optional(
                "company_prefix",
                "GS1 prefix",
                Prefix,
                12,
                "With a GS1 company prefix, pallets and cases are numbered as SSCC-96, and unit \
                 packs as GIAI-96.",
            ),
        ),
        (
            ShipTo,
            required(
                "ship_to",
                "Ship to",
                DODAAC,
                6,
                "The DoDAAC of the activity that receives it.",
            ),
        ),
        (
            ShipToName,
            optional(
                "ship_to_name",
                "Ship-to name",
                Text,
                60,
                "As the notice and the labels should show it.",
            ),
        ),
        (
            AdministeredBy,
            optional(
                "administered_by",
                "Administered by",
                DODAAC,
                6,
                "The DoDAAC of the office that administers the contract.",
            ),
        ),
        (
            PaidBy,
            optional(
                "paid_by",
                "Paid by",
                DODAAC,
                6,
                "The DoDAAC of the office that pays.",
            ),
        ),
        (
            Fob,
            optional(
                "fob",
                "FOB point",
                Site,
                1,
                "Where the goods pass to the government, as the contract says.",
            ),
        ),
        (
            Inspection,
            optional(
                "inspection",
                "Inspection at",
                Site,
                1,
                "Where the goods are inspected.",
            ),
        ),
        (
            Acceptance,
            optional(
                "acceptance",
                "Acceptance at",
                Site,
                1,
                "Where the goods are accepted.",
            ),
        ),
    ]
};

/// The parts of a contract line item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ItemField {
    Line,
    Stock,
    Description,
    Quantity,
    Unit,
    Price,
}

impl ItemField {
    pub fn field(self) -> &'static ConsignmentField {
        let (_, field) = &ITEM_FIELDS[self as usize];
        field
    }
}

/// In the order of [`ItemField`].
pub static ITEM_FIELDS: [(ItemField, ConsignmentField); 6] = [
    (
        ItemField::Line,
        required(
            "line",
            "Line",
            Shape::Code,
            6,
            "The contract's line item number, such as 0001 or 0001AA.",
        ),
    ),
    (
        ItemField::Stock,
        required(
            "stock_number",
            "NSN or part",
            Shape::Text,
            48,
            "The national stock number, or without one, the maker's part number.",
        ),
    ),
    (
        ItemField::Description,
        optional(
            "description",
            "Description",
            Shape::Text,
            80,
            "What the item is.",
        ),
    ),
    (
        ItemField::Quantity,
        optional(
            "quantity",
            "Quantity",
            Shape::Count,
            10,
            "How many units of issue are shipped. Leave it blank, and it follows the packs.",
        ),
    ),
    (
        ItemField::Unit,
        required(
            "unit",
            "Unit",
            Shape::Like(Format::Unit),
            2,
            "The unit of issue, such as EA.",
        ),
    ),
    (
        ItemField::Price,
        optional("unit_price", "Unit price", Shape::Price, 17, "In dollars."),
    ),
];
