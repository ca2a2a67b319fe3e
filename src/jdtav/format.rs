//! The shapes that codes and numbers have, and how to get there from the way people write them.

use super::codes::{self, Code, header};
use super::layout::record::{RecordField, RecordKind};
use super::layout::summary::SummaryField;
use super::place::Place;
use super::shipment::Shipment;
use crate::ascii::is_digits;

/// What a commodity holds for a stock number that nobody knows (X.B).
pub const NO_NSN: &str = "NNSN";
/// The digits of a national stock number.
pub const NSN_LEN: usize = 13;
pub const TCN_LEN: usize = RecordField::Tcn.column().width;

/// The shape of one kind of value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    Tcn,
    Dodaac,
    Uic,
    Uln,
    Port,
    Priority,
    JulianDay,
    CargoType,
    ContainerCode,
    ContainerNumber,
    Scac,
    CommodityCode,
    Number,
    Nsn,
    Document,
    Ric,
    Dodic,
    Unit,
    Condition,
    SupplyClass,
    HazardClass,
}

impl Format {
    /// The shape of the value at `place`, unless that is free text.
    pub fn at(shipment: &Shipment, place: Place) -> Option<Self> {
        match place {
            Place::Summary(SummaryField::Carrier) => shipment.is_ammunition().then_some(Self::Scac),
            Place::Summary(field) => Self::of_summary(field),
            Place::Record(index, field) => {
                let record = shipment.records.get(index)?;
                match (record.kind(), field) {
                    (RecordKind::Commodity, RecordField::Lin) => {
                        shipment.is_ammunition().then_some(Self::Dodic)
                    }
                    (RecordKind::Commodity, _) => Self::of_commodity(field),
                    (RecordKind::Data, RecordField::VALUE) => {
                        Self::of_data_item(record.get(RecordField::HEADER))
                    }
                    (RecordKind::Data, _) => None,
                }
            }
            _ => None,
        }
    }

    pub const fn of_summary(field: SummaryField) -> Option<Self> {
        use SummaryField as F;
        Some(match field {
            F::Tcn => Self::Tcn,
            F::ContainerCode => Self::ContainerCode,
            F::Poe | F::Pod => Self::Port,
            F::Consignee | F::Consignor => Self::Dodaac,
            F::Priority => Self::Priority,
            F::Hazmat => Self::CargoType,
            F::ShipDay => Self::JulianDay,
            F::Pieces | F::Weight | F::Cube => Self::Number,
            F::Uln => Self::Uln,
            F::Uic => Self::Uic,
            F::Commodity => Self::CommodityCode,
            _ => return None,
        })
    }

    pub const fn of_commodity(field: RecordField) -> Option<Self> {
        use RecordField as F;
        Some(match field {
            F::Document => Self::Document,
            F::Nsn => Self::Nsn,
            F::Ric => Self::Ric,
            F::Unit => Self::Unit,
            F::Quantity => Self::Number,
            F::Condition => Self::Condition,
            F::Tcn => Self::Tcn,
            F::Nomenclature | F::Lin | F::Misc1 | F::Misc2 => return None,
        })
    }

    fn of_data_item(data_header: &str) -> Option<Self> {
        Some(match data_header.trim().to_ascii_uppercase().as_str() {
            header::CONTAINER => Self::ContainerNumber,
            header::SUPPLY_CLASS => Self::SupplyClass,
            header::CARGO_TYPE => Self::CargoType,
            header::POE | header::POD => Self::Port,
            header::CONSIGNEE => Self::Dodaac,
            header::HAZARD_CLASS => Self::HazardClass,
            header::ULN => Self::Uln,
            header::UIC => Self::Uic,
            _ => return None,
        })
    }

    /// Whether `value`, which has no trailing spaces, has this shape in either letter case.
    pub fn accepts(self, value: &str) -> bool {
        let code = |lengths: &[usize]| lengths.contains(&value.len()) && is_alphanumeric(value);
        match self {
            // A unit move's TCN holds a $ (Table 6).
            Self::Tcn => {
                value.len() == TCN_LEN
                    && value
                        .bytes()
                        .all(|b| b.is_ascii_alphanumeric() || b == b'$')
            }
            Self::Dodaac | Self::Uic => code(&[6]),
            Self::Uln => code(&[2, 3, 4, 5, 6, 7]),
            Self::Port | Self::Ric => code(&[3]),
            Self::ContainerCode => code(&[5]),
            Self::CommodityCode => code(&[2, 5]),
            Self::Document => code(&[14, 15]),
            Self::Dodic => code(&[4]),
            Self::Scac => code(&[2, 3, 4]) && codes::meaning(codes::CARRIER_KINDS, value).is_none(),
            Self::JulianDay => {
                is_digits(value.trim_start()) && matches!(value.trim().parse(), Ok(1..=366_u16))
            }
            // Release orders write a quantity of thousands as 1950M.
            Self::Number => {
                is_digits(value.trim_start())
                    || (value.len() == 5 && value.strip_suffix('M').is_some_and(is_digits))
            }
            Self::Nsn => is_stock_number(value),
            Self::ContainerNumber => is_container_number(value),
            Self::HazardClass => is_hazard_class(&value.to_ascii_uppercase()),
            Self::Priority | Self::CargoType | Self::Unit | Self::Condition | Self::SupplyClass => {
                self.list()
                    .iter()
                    .any(|Code(code, _)| code.eq_ignore_ascii_case(value))
            }
        }
    }

    const fn list(self) -> &'static [Code] {
        match self {
            Self::Priority => codes::PRIORITIES,
            Self::CargoType => codes::CARGO_TYPES,
            Self::Unit => codes::UNITS,
            Self::Condition => codes::CONDITIONS,
            Self::SupplyClass => codes::SUPPLY_CLASSES,
            _ => &[],
        }
    }

    /// What the value should be, to follow "should be".
    pub const fn expectation(self) -> &'static str {
        match self {
            Self::Tcn => "17 letters and digits",
            Self::Dodaac => "a DoDAAC of 6 letters and digits",
            Self::Uic => "6 letters and digits",
            Self::Uln => "2 to 7 letters and digits",
            Self::Port => "a port code of 3 letters and digits",
            Self::Priority => "1, 2, 3 or 4",
            Self::JulianDay => "a Julian day from 001 to 366",
            Self::CargoType => {
                "a cargo type such as X (general), E (ammunition), J (hazardous) or V (vehicles)"
            }
            Self::ContainerCode => "the last 5 letters and digits of the container's number",
            Self::ContainerNumber => {
                "a container number such as BHCU4750054 or a pallet ID, without dashes or spaces"
            }
            Self::Scac => "the carrier's SCAC for ammunition",
            Self::CommodityCode => "5 letters and digits by sea, or 2 by air",
            Self::Number => "a whole number",
            Self::Nsn => "13 digits, or a CAGE code and part number, or NNSN",
            Self::Document => "14 letters and digits, or 15 with a suffix",
            Self::Ric => "3 letters and digits",
            Self::Dodic => "4 letters and digits, such as H583",
            Self::Unit => "a unit of issue such as EA or BX",
            Self::Condition => "a condition code such as A or F",
            Self::SupplyClass => "a supply class from I to X",
            Self::HazardClass => "a UN hazard class such as 3, 6.1 or 1.1E",
        }
    }

    /// The same value in this shape, when it differs only in how it is written: dashes, `1,200`,
    /// `Each`.
    pub fn respelled(self, value: &str) -> Option<String> {
        let value = value.trim().to_ascii_uppercase();
        let respelled = match self {
            Self::Number | Self::JulianDay => whole_number(&value)?,
            Self::SupplyClass => {
                let class = value.trim_start_matches("CLASS").trim();
                let numbered = class
                    .parse::<usize>()
                    .ok()
                    .and_then(|number| self.list().get(number.checked_sub(1)?));
                numbered.map_or(class, |Code(code, _)| code).to_owned()
            }
            Self::Unit | Self::Condition if !self.accepts(&without_separators(&value)) => {
                named_code(self.list(), &value)?.to_owned()
            }
            Self::HazardClass => value.replace(' ', ""),
            Self::Nsn => match without_separators(&value) {
                nsn if is_nsn(&nsn) => nsn,
                // A part number keeps its dashes.
                other if !other.bytes().take(4).all(|byte| byte.is_ascii_digit()) => value,
                _ => return None,
            },
            _ => without_separators(&value),
        };
        self.accepts(&respelled).then_some(respelled)
    }
}

fn is_alphanumeric(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

const SEPARATORS: [char; 4] = [' ', '-', '/', '.'];

/// `text` less the spaces, dashes, slashes and dots that people put in codes.
pub fn without_separators(text: &str) -> String {
    text.replace(SEPARATORS, "")
}

/// A code in capitals and [`without_separators`], so that its spellings are equal.
pub fn bare_code(text: &str) -> String {
    let mut code = text.to_ascii_uppercase();
    code.retain(|c| !SEPARATORS.contains(&c));
    code
}

/// `1,200` and `3.0` as digits. `1,2` and `1.200` are neither, since another country would read
/// them otherwise.
fn whole_number(text: &str) -> Option<String> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    if fraction.len() == 3 || fraction.bytes().any(|byte| byte != b'0') {
        return None;
    }
    let mut groups = whole.split(',');
    let first = groups.next()?;
    if !is_digits(first) || first.len() > 3 && whole.contains(',') {
        return None;
    }
    let mut digits = first.to_owned();
    for group in groups {
        if group.len() != 3 || !is_digits(group) {
            return None;
        }
        digits += group;
    }
    Some(format!("{:0>1}", digits.trim_start_matches('0')))
}

/// The code whose meaning is `name`, in the singular or the plural.
fn named_code(list: &[Code], name: &str) -> Option<&'static str> {
    let name = match name.trim_end_matches('.') {
        "FEET" => "FOOT",
        "LBS" => "POUND",
        "GAL" => "GALLON",
        "DOZ" => "DOZEN",
        "PKG" | "PKGS" | "PACK" | "PACKS" => "PACKAGE",
        "CTN" | "CTNS" => "CARTON",
        "PC" | "PCS" | "PIECE" | "PIECES" | "UNIT" | "UNITS" | "ROUND" | "ROUNDS" | "RDS" => "EACH",
        other => other,
    };
    let forms = [Some(name), name.strip_suffix('S'), name.strip_suffix("ES")];
    let is_named = |Code(_, meaning): &&Code| {
        forms
            .iter()
            .flatten()
            .any(|form| meaning.eq_ignore_ascii_case(form))
    };
    list.iter().find(is_named).map(|&Code(code, _)| code)
}

/// A stock number and up to two management codes. Locally assigned numbers hold letters after the
/// four-digit class.
fn is_nsn(value: &str) -> bool {
    let suffix_is_code = value.len() == NSN_LEN
        || value.len() == NSN_LEN + 2
        || value.ends_with(char::is_alphabetic);
    (NSN_LEN..=NSN_LEN + 2).contains(&value.len())
        && is_alphanumeric(value)
        && is_digits(&value[..4])
        && suffix_is_code
}

fn is_stock_number(value: &str) -> bool {
    const CAGE_LEN: usize = 5;
    let is_cage = |cage: &str| {
        is_alphanumeric(cage)
            && !cage.contains(['I', 'O', 'i', 'o'])
            && cage.contains(|c: char| c.is_ascii_digit())
    };
    // Digits alone, of the wrong length, are far likelier a mistyped NSN than a CAGE code and a
    // part.
    let is_part = || {
        value.len() > CAGE_LEN && !is_digits(value) && value.get(..CAGE_LEN).is_some_and(is_cage)
    };
    is_nsn(value) || value.eq_ignore_ascii_case(NO_NSN) || is_part()
}

/// Anything that starts like an ISO 6346 number must be a whole one. Pallets, trucks and rail cars
/// have their own.
fn is_container_number(value: &str) -> bool {
    let starts_like_iso = match value.as_bytes() {
        [a, b, c, b'U' | b'u', _, _, _, ..] => [a, b, c].into_iter().all(u8::is_ascii_alphabetic),
        _ => false,
    };
    is_alphanumeric(value)
        && value.len() >= 5
        && (!starts_like_iso || iso_6346_check_digit(value).is_some())
}

/// The digit that an ISO 6346 container number should end in, if `number` has the shape of one.
pub fn iso_6346_check_digit(number: &str) -> Option<char> {
    let (owner, serial) = number.split_at_checked(4)?;
    if !owner.bytes().all(|byte| byte.is_ascii_alphabetic())
        || !is_digits(serial)
        || serial.len() != 7
    {
        return None;
    }
    // Letters count on from 10, skipping the multiples of 11.
    let worth = |character: char| {
        character
            .to_digit(36)
            .map(|digit| digit + digit.saturating_sub(1) / 10)
    };
    let sum: u32 = number
        .chars()
        .take(10)
        .filter_map(worth)
        .zip(0..)
        .map(|(worth, place)| worth << place)
        .sum();
    char::from_digit(sum % 11 % 10, 10)
}

/// The classes and divisions of 49 CFR 173.2, and the compatibility groups that 173.52 allows each
/// explosive division.
fn is_hazard_class(value: &str) -> bool {
    const CLASSES: [&str; 19] = [
        "1", "2", "2.1", "2.2", "2.3", "3", "4", "4.1", "4.2", "4.3", "5", "5.1", "5.2", "6",
        "6.1", "6.2", "7", "8", "9",
    ];
    const EXPLOSIVES: [(&str, &str); 6] = [
        ("1.1", "ABCDEFGJL"),
        ("1.2", "BCDEFGHJKL"),
        ("1.3", "CFGHJKL"),
        ("1.4", "BCDEFGS"),
        ("1.5", "D"),
        ("1.6", "N"),
    ];
    let is_explosive = |(division, groups): (&str, &str)| {
        value
            .strip_prefix(division)
            .is_some_and(|group| group.len() <= 1 && groups.contains(group))
    };
    CLASSES.contains(&value) || EXPLOSIVES.into_iter().any(is_explosive)
}
