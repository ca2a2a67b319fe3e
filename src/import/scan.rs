//! The bar codes of a DD Form 1348-1A, as a keyboard-wedge scanner types them.

use std::ops::Range;

use strum::VariantArray;

use super::notes::{Note, Notes};
use super::remarks::{set_name, set_serial_and_lot};
use super::values::{inherit_tcn, plain_text, set_field};
use crate::ascii::is_digits;
use crate::jdtav::compose::{UNKNOWN_NAME, same};
use crate::jdtav::format::{Format, NO_NSN, NSN_LEN};
use crate::jdtav::{Record, RecordField, RecordKind, Shipment, lots};
use crate::prose::quoted;

/// ISO 15434's separators, and how they are shown in a text box.
pub const SEPARATORS: [(char, &str); 3] = [
    ('\u{1d}', "<GS>"),
    ('\u{1e}', "<RS>"),
    (END_OF_MESSAGE, "<EOT>"),
];
const END_OF_MESSAGE: char = '\u{4}';
const ENVELOPE: &str = "[)>";

/// The form's three Code 39 symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
pub enum Block {
    Document,
    StockNumber,
    Issue,
}

impl Block {
    pub const fn label(self) -> &'static str {
        match self {
            Self::Document => "24 Document",
            Self::StockNumber => "25 NSN",
            Self::Issue => "26 Quantity",
        }
    }

    fn fits(self, code: &str) -> bool {
        let part = |range: Range<usize>| code.get(range).unwrap_or_default();
        match self {
            // A DoDAAC, then a year digit and a day.
            Self::Document => {
                Format::Document.accepts(code)
                    && is_digits(part(6..7))
                    && Format::JulianDay.accepts(part(7..10))
            }
            Self::StockNumber => code.len() <= NSN_LEN + 2 && Format::Nsn.accepts(code),
            // A routing identifier, a unit and a quantity; the condition, distribution and price
            // follow.
            Self::Issue => {
                (19..=20).contains(&code.len())
                    && part(3..5).bytes().all(|byte| byte.is_ascii_uppercase())
                    && Format::Number.accepts(part(5..10))
            }
        }
    }
}

/// Why a scan added nothing to the list.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ScanError {
    #[error(
        "{} is none of the bar codes in blocks 24, 25 and 26 of a DD Form 1348-1A. Scan again.",
        quoted(.0)
    )]
    Unknown(String),
    #[error(
        "Block {} of the last form is already scanned. Scan its other blocks.",
        .0.label()
    )]
    Unfinished(Block),
    #[error("Document {0} is already in the list, so no row was added.")]
    Repeated(String),
    #[error(
        "The scanner left out the PDF417's separators, so its fields cannot be told apart. Set it \
         to send control characters or a stand-in for them, or scan the three linear bar codes."
    )]
    SeparatorsLost,
    #[error("The PDF417 was cut short. Scan it again.")]
    CutShort,
    #[error("That PDF417 names no document or stock number. Scan the one on the DD Form 1348-1A.")]
    NoItem,
}

/// The records made from one scanned form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scanned {
    pub records: Vec<Record>,
    pub notes: Vec<Note>,
}

/// Collects symbols, in any order, until they make a commodity.
#[derive(Clone, Debug, Default)]
pub struct Scanner {
    document: Option<String>,
    stock_number: Option<String>,
    issue: Option<String>,
}

impl Scanner {
    pub fn has(&self, block: Block) -> bool {
        self.code(block).is_some()
    }

    fn code(&self, block: Block) -> Option<&str> {
        match block {
            Block::Document => self.document.as_deref(),
            Block::StockNumber => self.stock_number.as_deref(),
            Block::Issue => self.issue.as_deref(),
        }
    }

    /// Takes one scan. `None` means that more of the form is to come.
    pub fn take(&mut self, typed: &str, shipment: &Shipment) -> Result<Option<Scanned>, ScanError> {
        if let Some((_, message)) = typed.split_once(ENVELOPE) {
            return finish(&read_pdf417(message)?, shipment).map(Some);
        }
        // Some scanners name the symbology first, or keep Code 39's start and stop characters.
        let code = typed
            .trim()
            .strip_prefix("]A")
            .and_then(|rest| rest.get(1..))
            .unwrap_or(typed.trim());
        let code = code.trim_matches('*').to_ascii_uppercase();
        if Block::VARIANTS
            .iter()
            .any(|&block| self.code(block) == Some(&code))
        {
            return Ok(None);
        }
        // A document number also has the shape of a CAGE code and part number.
        let is_document = |block| {
            block == Block::StockNumber && Block::Document.fits(&code) && !is_digits(&code[..4])
        };
        let mut fitting = Block::VARIANTS
            .iter()
            .copied()
            .filter(|&block| block.fits(&code) && !is_document(block))
            .peekable();
        let first = *fitting
            .peek()
            .ok_or_else(|| ScanError::Unknown(code.clone()))?;
        let block = fitting
            .find(|&block| !self.has(block))
            .ok_or(ScanError::Unfinished(first))?;
        match block {
            Block::Document => self.document = Some(code),
            Block::StockNumber => self.stock_number = Some(code),
            Block::Issue => self.issue = Some(code),
        }
        let Self {
            document: Some(document),
            stock_number: Some(nsn),
            issue: Some(issue),
        } = &*self
        else {
            return Ok(None);
        };
        let part = |range: Range<usize>| issue.get(range).unwrap_or_default().to_owned();
        let form = ScannedForm {
            fields: vec![
                (RecordField::Document, document.clone()),
                (RecordField::Nsn, nsn.clone()),
                (RecordField::Ric, part(0..3)),
                (RecordField::Unit, part(3..5)),
                (RecordField::Quantity, part(5..10)),
                (RecordField::Condition, part(10..11)),
            ],
            ..ScannedForm::default()
        };
        *self = Self::default();
        finish(&form, shipment).map(Some)
    }
}

/// What the bar codes of one form say, before it is checked.
#[derive(Default)]
struct ScannedForm {
    fields: Vec<(RecordField, String)>,
    name: String,
    lot: String,
    serial: String,
}

/// `message` follows the envelope's opening `[)>`.
fn read_pdf417(message: &str) -> Result<ScannedForm, ScanError> {
    let message = SEPARATORS
        .iter()
        .fold(message.to_owned(), |text, (real, shown)| {
            text.replace(shown, &real.to_string())
        });
    // The opening shows which characters stand for the separators, should the scanner have replaced
    // them.
    let opening: Vec<char> = message.chars().take(4).collect();
    let [between_formats, '0', '6' | '7', between_fields] = opening[..] else {
        return Err(ScanError::SeparatorsLost);
    };
    if between_formats.is_ascii_alphanumeric() || between_fields.is_ascii_alphanumeric() {
        return Err(ScanError::SeparatorsLost);
    }
    let closed = message.trim_end().trim_end_matches(END_OF_MESSAGE);
    if closed
        .chars()
        .rev()
        .take(2)
        .all(|character| character != between_formats)
    {
        return Err(ScanError::CutShort);
    }

    let mut form = ScannedForm::default();
    let mut cage = "";
    let mut part_number = "";
    for format in closed.split(between_formats) {
        let mut fields = format.split(between_fields);
        let number = fields.next();
        for field in fields {
            if number == Some("07") {
                if let Some(name) = field.strip_prefix("38") {
                    name.clone_into(&mut form.name);
                }
                continue;
            }
            // A data identifier is some digits and a letter.
            let letter = field
                .find(|c: char| !c.is_ascii_digit())
                .unwrap_or_default();
            let Some((identifier, value)) = field.split_at_checked(letter + 1) else {
                continue;
            };
            let mut set = |field, value: &str| form.fields.push((field, value.to_owned()));
            match identifier {
                "12S" => set(RecordField::Document, value),
                "N" => set(RecordField::Nsn, value),
                "V" => set(RecordField::Ric, value),
                "2R" => set(RecordField::Condition, value),
                "4R" => set(RecordField::Lin, value),
                "J" => set(
                    RecordField::Tcn,
                    value.strip_prefix("KUSM").unwrap_or(value),
                ),
                "7Q" => {
                    let (quantity, unit) = value
                        .split_at_checked(value.len().saturating_sub(2))
                        .unwrap_or((value, ""));
                    set(RecordField::Quantity, quantity);
                    set(RecordField::Unit, unit);
                }
                "17V" => cage = value,
                "1P" => part_number = value,
                "1T" => value.clone_into(&mut form.lot),
                "S" => value.clone_into(&mut form.serial),
                _ => {}
            }
        }
    }
    let has = |form: &ScannedForm, wanted| form.fields.iter().any(|(field, _)| *field == wanted);
    if !has(&form, RecordField::Nsn) && !cage.is_empty() && !part_number.is_empty() {
        form.fields
            .push((RecordField::Nsn, format!("{cage}{part_number}")));
    }
    if has(&form, RecordField::Document) || has(&form, RecordField::Nsn) {
        Ok(form)
    } else {
        Err(ScanError::NoItem)
    }
}

fn finish(form: &ScannedForm, shipment: &Shipment) -> Result<Scanned, ScanError> {
    let mut notes = Notes::default();
    let mut record = Record::new(RecordKind::Commodity).with(RecordField::Nsn, NO_NSN);
    for (field, value) in &form.fields {
        set_field(&mut record, *field, value, &mut notes);
    }
    let listed = || {
        shipment
            .records
            .iter()
            .filter(|other| other.is_commodity() && !other.is_trailer())
    };
    let shares = |other: &&Record, field| same(other.get(field), record.get(field));
    let document = record.get(RecordField::Document);
    let is_repeat = listed()
        .any(|other| shares(&other, RecordField::Document) && shares(&other, RecordField::Nsn));
    if is_repeat && !document.is_empty() && form.serial.is_empty() && form.lot.is_empty() {
        return Err(ScanError::Repeated(document.to_owned()));
    }

    let known = listed()
        .find(|other| shares(other, RecordField::Nsn) && record.get(RecordField::Nsn) != NO_NSN);
    let name = match plain_text(&form.name, "Item name", &mut notes) {
        name if name.is_empty() => known
            .map_or(UNKNOWN_NAME, |known| known.get(RecordField::Nomenclature))
            .to_owned(),
        name => name,
    };
    let serial = plain_text(&form.serial, "Serial number", &mut notes);
    let lot = plain_text(&form.lot, "Lot number", &mut notes);
    inherit_tcn(&mut record, shipment, &mut notes);

    let has_trailer = shipment.is_ammunition() && !(serial.is_empty() && lot.is_empty());
    let trailer = if has_trailer {
        let mut trailer = lots::trailer(&record, "", "", record.get(RecordField::Quantity));
        set_serial_and_lot(&mut trailer, &serial, &lot, &mut notes);
        Some(trailer)
    } else {
        set_serial_and_lot(&mut record, &serial, &lot, &mut notes);
        None
    };
    set_name(&mut record, &name, shipment.profile, &mut notes);
    Ok(Scanned {
        records: [record].into_iter().chain(trailer).collect(),
        notes: notes.finish(),
    })
}
