//! Each value on its own: whether a tag can hold it, whether it is there, and whether it has its
//! shape.

use super::Rule;
use crate::ascii::{self, is_printable};
use crate::jdtav::codes::header;
use crate::jdtav::compose::{self, MAX_NAME_LEN, UNKNOWN_NAME};
use crate::jdtav::finding::{Finding, Fix};
use crate::jdtav::format::{Format, NO_NSN, iso_6346_check_digit, without_separators};
use crate::jdtav::layout::record::DATA_ITEM_LEAD;
use crate::jdtav::layout::{Field, Status, unpadded};
use crate::jdtav::{Place, RecordField, Shipment, SummaryField};
use crate::prose::quoted;

pub fn check(shipment: &Shipment, findings: &mut Vec<Finding>) {
    let check = |place| FieldValue::at(shipment, place)?.finding();
    findings.extend(check(Place::TagName));
    for (id, _) in shipment.summary.kind.fields() {
        findings.extend(check(Place::Summary(*id)));
    }
    for (index, record) in shipment.records.iter().enumerate() {
        let has_no_findings = || record_findings(shipment, index).next().is_none();
        if !record.is_sound(shipment.usage(), has_no_findings) {
            findings.extend(record_findings(shipment, index));
        }
    }
    for index in 0..shipment.tcmd.len() {
        findings.extend(check(Place::Tcmd(index)));
    }
}

/// Whether there are any may depend only on the record and the shipment's usage, since the record
/// remembers it.
fn record_findings(shipment: &Shipment, index: usize) -> impl Iterator<Item = Finding> {
    let record = &shipment.records[index];
    let fields = record.kind().fields();
    let mut leading = fields
        .iter()
        .filter(|(_, field)| field.offset < DATA_ITEM_LEAD);
    let looks_like_data_item =
        record.is_commodity() && leading.all(|(id, _)| unpadded(record.get(*id)).is_empty());
    let of_record = looks_like_data_item.then(|| blank_commodity(index));
    let of_fields = fields
        .iter()
        .filter_map(move |(id, _)| FieldValue::at(shipment, Place::Record(index, *id))?.finding());
    // That one finding stands for all the blank fields.
    let adds_something =
        move |finding: &Finding| !(looks_like_data_item && finding.is_blank_essential());
    of_record
        .into_iter()
        .chain(of_fields.filter(adds_something))
}

fn blank_commodity(index: usize) -> Finding {
    let message = "Item name and all other fields before the remarks are blank, so a tag would \
                   take this commodity for a data item. Fill it in or delete it.";
    let place = Place::Record(index, RecordField::Nomenclature);
    Finding::new(Rule::BlankCommodity, place, message)
}

/// One value of a shipment, with the field that it must fit.
struct FieldValue<'a> {
    shipment: &'a Shipment,
    place: Place,
    field: &'static Field,
    text: &'a str,
}

impl<'a> FieldValue<'a> {
    fn at(shipment: &'a Shipment, place: Place) -> Option<Self> {
        Some(Self {
            shipment,
            place,
            field: shipment.field(place)?,
            text: unpadded(shipment.get(place)),
        })
    }

    /// The first thing wrong with it. Fixing that may well fix the rest.
    fn finding(&self) -> Option<Finding> {
        if self.text.is_empty() {
            return if self.is_essential() {
                Some(self.blank())
            } else {
                None
            };
        }
        if let Some(character) = self
            .text
            .chars()
            .find(|&c| !u8::try_from(c).is_ok_and(is_printable))
        {
            return Some(self.not_ascii(character));
        }
        if self.text.len() > self.field.width && !self.is_whole_lead_tcn() {
            return Some(self.too_long());
        }
        let format = Format::at(self.shipment, self.place)?;
        if format.accepts(self.text) {
            self.wrong_check_digit(format)
        } else {
            self.malformed(format)
        }
    }

    fn is_essential(&self) -> bool {
        self.field.status(self.shipment.usage()) == Status::Essential
    }

    fn is_whole_lead_tcn(&self) -> bool {
        matches!(self.place, Place::Record(index, field)
            if self.shipment.records[index].is_whole_lead_tcn(field))
    }

    /// A data item's value goes by its header.
    fn label(&self) -> &str {
        match self.place {
            Place::Record(index, RecordField::VALUE)
                if Format::at(self.shipment, self.place).is_some() =>
            {
                self.shipment.records[index].get(RecordField::HEADER).trim()
            }
            _ => self.field.label,
        }
    }

    fn report(&self, rule: Rule, message: String) -> Finding {
        Finding::new(rule, self.place, message)
    }

    fn suggestion(&self, value: Option<String>) -> Option<Fix> {
        value
            .filter(|value| !value.is_empty() && value.len() <= self.field.width)
            .map(|value| Fix::Set(self.place, value))
    }

    fn blank(&self) -> Finding {
        let data_item = |header| self.shipment.data_item(header).map(|(_, value)| value);
        let known = match self.place {
            Place::Record(_, RecordField::Nomenclature) => Some(UNKNOWN_NAME.to_owned()),
            Place::Record(_, RecordField::Nsn) => Some(NO_NSN.to_owned()),
            Place::Record(_, RecordField::Tcn) => Some(self.shipment.tcn().to_owned()),
            Place::Summary(SummaryField::Tcn) => data_item(header::MANIFEST)
                .filter(|n| !n.is_empty())
                .map(compose::tcn_filled),
            Place::Summary(SummaryField::Hazmat) if self.shipment.is_ammunition() => {
                Some("E".to_owned())
            }
            Place::Summary(SummaryField::Hazmat) => {
                data_item(header::CARGO_TYPE).map(str::to_owned)
            }
            _ => None,
        };
        let message = format!("{} is required. Fill it in.", self.label());
        self.report(Rule::Essential, message)
            .fixed_by(self.suggestion(known))
    }

    fn not_ascii(&self, character: char) -> Finding {
        let named = match character {
            '\n' | '\r' => "a line break".to_owned(),
            '\t' => "a tab".to_owned(),
            char::REPLACEMENT_CHARACTER => "a character that could not be read".to_owned(),
            _ if character.is_control() || character.is_whitespace() => {
                format!("the character U+{:04X}", u32::from(character))
            }
            _ => format!("the character {character} (U+{:04X})", u32::from(character)),
        };
        let message = format!(
            "{} holds {named}. A tag takes only plain ASCII text; replace it.",
            self.label()
        );
        self.report(Rule::NotAscii, message)
            .fixed_by(self.suggestion(ascii::plain(self.text).ok()))
    }

    fn too_long(&self) -> Finding {
        let label = self.label();
        let length = self.text.len();
        let limit = self.field.width;
        let message =
            format!("{label} has {length} characters, but a tag holds {limit}. Shorten it.");
        let fix = match self.place {
            Place::Record(index, RecordField::Nomenclature) => {
                let has_remarks = [RecordField::Misc1, RecordField::Misc2]
                    .iter()
                    .any(|&remarks| !self.shipment.records[index].get(remarks).trim().is_empty());
                (!has_remarks && !self.shipment.is_ammunition() && length <= MAX_NAME_LEN)
                    .then_some(Fix::SpillName(index))
            }
            _ => self.suggestion(
                Format::at(self.shipment, self.place)
                    .and_then(|format| format.respelled(self.text)),
            ),
        };
        self.report(Rule::TooLong, message).fixed_by(fix)
    }

    fn malformed(&self, format: Format) -> Option<Finding> {
        // The note under Table 3 allows these wherever a value is required, but IV.B can always
        // make a lead TCN.
        let is_placeholder = ["NONE", "N/A"]
            .iter()
            .any(|word| word.eq_ignore_ascii_case(self.text))
            || self.text.bytes().all(|byte| byte == b'0');
        if is_placeholder && self.is_essential() && self.place != Place::Summary(SummaryField::Tcn)
        {
            return None;
        }
        let mut suggested = format.respelled(self.text);
        if format == Format::Tcn && suggested.is_none() && !is_placeholder {
            let start = without_separators(self.text);
            suggested = format.respelled(&compose::tcn_filled(&start));
        }
        let message = format!(
            "{} is {}, but should be {}.",
            self.label(),
            quoted(self.text),
            format.expectation()
        );
        Some(
            self.report(Rule::Format(format), message)
                .fixed_by(self.suggestion(suggested)),
        )
    }

    /// No fix is offered: any of the eleven characters may be the wrong one.
    fn wrong_check_digit(&self, format: Format) -> Option<Finding> {
        if format != Format::ContainerNumber {
            return None;
        }
        let number = self.text;
        let digit = iso_6346_check_digit(number)?;
        if number.ends_with(digit) {
            return None;
        }
        let message = format!(
            "{} {number} has a wrong check digit: its first ten characters give {digit}. Compare \
             it with the marking on the container.",
            self.label()
        );
        Some(self.report(Rule::CheckDigit, message))
    }
}
