//! From the bytes of a tag to a shipment. Whatever the bytes, it yields what can be read and says
//! what cannot.

use std::ops::Range;

use strum::VariantArray;

use super::codes::header;
use super::compose::PREPOSITIONED_OPERATION;
use super::finding::Finding;
use super::image::TagImage;
use super::layout::capacity::Capacity;
use super::layout::database::{self, RECORD_LIMIT};
use super::layout::memory::{self, Address, DOD_FILE_TYPE, FILE_TYPE, NAME, TagModel, WRITTEN_AT};
use super::layout::record::RecordKind;
use super::layout::summary::{self, RECORD_COUNT, SummaryKind, TCMD_COUNT, TYPE, VERSION};
use super::layout::{Field, unpadded};
use super::outline::{self, Outline, TagState};
use super::place::Place;
use super::rules::Rule;
use super::shipment::{Profile, Record, Shipment};
use super::time::{TagTime, is_bcd};
use crate::ascii::is_printable;
use crate::hex::spaced as hex;
use crate::prose::{counted, quoted};

/// What a tag was found to hold.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// Whether it holds a shipment.
    pub state: TagState,
    /// When it was last written, erased or formatted.
    pub written_at: Option<TagTime>,
    /// The shipment, when `state` is [`TagState::Written`]. An unreadable byte stands as U+FFFD,
    /// which no write accepts.
    pub shipment: Option<Shipment>,
    /// Damage and oddities, each with its address.
    pub findings: Vec<Finding>,
}

/// Reads a tag image. No bytes make it fail or panic.
pub fn decode(image: &TagImage) -> Reading {
    let outline = Outline::of(image);
    let mut decoder = ImageDecoder {
        image,
        findings: Vec::new(),
    };
    let mut written_at = None;
    let mut shipment = None;
    if outline.state != TagState::Unformatted {
        written_at = decoder.date();
        decoder.check_type(&outline);
        decoder.check_structure();
    }
    if outline.state == TagState::Written {
        shipment = Some(decoder.shipment(&outline));
    }
    Reading {
        state: outline.state,
        written_at,
        shipment,
        findings: decoder.findings,
    }
}

/// Bytes as text, less the padding.
pub fn text(bytes: &[u8]) -> String {
    let character = |&byte: &u8| {
        if is_printable(byte) {
            char::from(byte)
        } else {
            char::REPLACEMENT_CHARACTER
        }
    };
    let mut text: String = bytes.iter().map(character).collect();
    text.truncate(unpadded(&text).len());
    text
}

/// Reads the parts of one tag image, and collects what is wrong with them.
struct ImageDecoder<'a> {
    image: &'a TagImage,
    findings: Vec<Finding>,
}

impl<'a> ImageDecoder<'a> {
    fn report(&mut self, rule: Rule, place: Option<Place>, offset: usize, what: &str) {
        let address = Address::at(offset);
        let mut finding = Finding::new(
            rule,
            place.unwrap_or(Place::Memory(address)),
            format!("At {address}: {what}"),
        );
        finding.address = Some(address);
        self.findings.push(finding);
    }

    fn oddity(&mut self, offset: usize, what: &str) {
        self.report(Rule::OddBytes, None, offset, what);
    }

    fn damage(&mut self, offset: usize, what: &str) {
        self.report(
            Rule::DamagedBytes,
            None,
            offset,
            &format!("{what} Write the tag again from its shipment file."),
        );
    }

    fn date(&mut self) -> Option<TagTime> {
        let bytes: [u8; WRITTEN_AT.len] = self.image.slice(WRITTEN_AT.range())?.try_into().ok()?;
        let time = TagTime::from_bcd(bytes);
        if time.is_none() {
            self.oddity(
                WRITTEN_AT.start,
                &format!("the date last written, {}, is not a date.", hex(&bytes)),
            );
        } else if let Some(at) = bytes.iter().position(|&byte| !is_bcd(byte)) {
            let what = format!(
                "the date last written, {}, is partly binary instead of BCD, and was read so.",
                hex(&bytes)
            );
            self.oddity(WRITTEN_AT.start + at, &what);
        }
        time
    }

    fn check_type(&mut self, outline: &Outline) {
        let expected = match outline.state {
            TagState::Written => outline.kind.map(SummaryKind::type_byte),
            _ => Some(summary::ERASED_TYPE),
        };
        if let Some(found) = self.image.byte(TYPE.offset)
            && Some(found) != expected
        {
            let read_as = match outline.state {
                TagState::Written => outline.kind.unwrap_or_default().label(),
                _ => "erased",
            };
            let what = format!(
                "the summary type is the byte {found:02X}; going by the rest, the tag is read as \
                 {}.",
                read_as.to_lowercase()
            );
            self.oddity(TYPE.offset, &what);
        }
    }

    fn check_structure(&mut self) {
        self.expect(FILE_TYPE.start, &DOD_FILE_TYPE, "the file type");
        // One finding says it: a tag without its pre-header would otherwise give forty.
        for part in database::CONSTANTS.iter() {
            if !self.expect(part.start, &part.bytes, &format!("\"{}\"", part.name)) {
                break;
            }
        }

        let Some(&[first, second]) = self.image.slice(RECORD_LIMIT.range()) else {
            return;
        };
        let flat = self.image.flat_size.map(Capacity::Flat);
        let is_limit = |bytes| {
            TagModel::VARIANTS
                .iter()
                .map(|&model| model.into())
                .chain(flat)
                .any(|capacity| database::record_limit_bytes(capacity) == bytes)
        };
        if is_limit([second, first]) {
            self.oddity(
                RECORD_LIMIT.start,
                "the record limit has its low byte first, and was read so.",
            );
        } else if !is_limit([first, second]) {
            let limit = u16::from_be_bytes([first, second]);
            self.oddity(
                RECORD_LIMIT.start,
                &format!("the record limit is {limit}, which fits no known tag."),
            );
        }
    }

    /// Reports the first known byte from `start` that differs from `expected`, and returns whether
    /// all agree.
    fn expect(&mut self, start: usize, expected: &[u8], name: &str) -> bool {
        for (offset, &wanted) in (start..).zip(expected) {
            if let Some(found) = self.image.byte(offset)
                && found != wanted
            {
                let what = format!(
                    "{name} has the byte {found:02X} where the standard has {wanted:02X}. Writing \
                     the tag again fixes it."
                );
                self.oddity(offset, &what);
                return false;
            }
        }
        true
    }

    fn shipment(&mut self, outline: &Outline) -> Shipment {
        let mut shipment = Shipment::default();
        if let Some(bytes) = self.image.slice(NAME.range()) {
            let name = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
            shipment.tag_name = self.value(NAME.start, name, Place::TagName, NAME.name);
        }

        let kind = outline.kind.unwrap_or_default();
        shipment.summary.kind = kind;
        for field in kind.all_fields() {
            let start = field.caption_range().start;
            if !self.expect(start, field.caption.as_bytes(), "the summary's fixed text") {
                break;
            }
        }
        for (id, field) in kind.fields() {
            let bytes = self.image.slice(field.range()).unwrap_or_default();
            let value = self.value(field.offset, bytes, Place::Summary(*id), field.label);
            shipment.summary.set(*id, value);
        }
        let version = text(self.image.slice(VERSION.range()).unwrap_or_default());
        if version != summary::FORMAT_VERSION {
            let what = format!(
                "the format version is {}; the tag is read as version 02.00.",
                quoted(&version)
            );
            self.oddity(VERSION.offset, &what);
        }

        self.check_count(
            &RECORD_COUNT,
            outline.records,
            outline.capacity.record_limit(),
        );
        for (start, bytes) in self.slots(outline.records, memory::record_slot, "record") {
            let mut record = Record::new(RecordKind::of(bytes));
            for (id, field) in record.kind().fields() {
                let place = Place::Record(shipment.records.len(), *id);
                let bytes = &bytes[field.range()];
                let value = self.value(start + field.offset, bytes, place, field.label);
                record.set(*id, value);
            }
            shipment.records.push(record);
        }
        self.check_count(&TCMD_COUNT, outline.tcmd, outline.capacity.tcmd_limit());
        for (start, bytes) in self.slots(outline.tcmd, memory::tcmd_slot, "TCMD record") {
            let line = self.value(
                start,
                bytes,
                Place::Tcmd(shipment.tcmd.len()),
                "The TCMD record",
            );
            shipment.tcmd.push(line);
        }
        shipment.profile = profile_of(&shipment);
        shipment
    }

    fn check_count(&mut self, field: &Field, in_use: usize, limit: usize) {
        let shown = quoted(&text(self.image.slice(field.range()).unwrap_or_default()));
        if outline::count(self.image, field) != Some(in_use) {
            let what = format!(
                "{} is {shown}, which no tag can hold. The {} found in memory may include an \
                 older shipment's.",
                field.label,
                counted(in_use, "record")
            );
            self.damage(field.offset, &what);
        } else if in_use > limit {
            self.oddity(
                field.offset,
                &format!(
                    "{} is {shown}, but the tag has room for {limit}.",
                    field.label
                ),
            );
        }
    }

    /// The first `count` slots that hold something, each with its offset.
    fn slots(
        &mut self,
        count: usize,
        slot: fn(usize) -> Range<usize>,
        noun: &str,
    ) -> Vec<(usize, &'a [u8])> {
        let mut filled = Vec::new();
        let mut missing = Vec::new();
        let mut unread = Vec::new();
        for range in (0..count).map(slot) {
            match self.image.slice(range.clone()) {
                Some(bytes) if bytes.iter().any(|&byte| is_printable(byte)) => {
                    filled.push((range.start, bytes))
                }
                Some(_) => missing.push(range.start),
                None => unread.push(range.start),
            }
        }
        if let Some(&first) = unread.first() {
            let what = format!(
                "the summary counts {}, and the bytes of {} were not read. Read the tag again.",
                counted(count, noun),
                unread.len()
            );
            self.report(Rule::DamagedBytes, None, first, &what);
        }
        if let Some(&first) = missing.first() {
            let what = format!(
                "the summary counts {}, but memory holds only {}.",
                counted(count, noun),
                count - missing.len()
            );
            self.damage(first, &what);
        }
        filled
    }

    fn value(&mut self, start: usize, bytes: &[u8], place: Place, label: &str) -> String {
        if let Some(at) = bytes.iter().position(|&byte| !is_printable(byte)) {
            let what = format!(
                "{label} holds the byte {:02X}, which is not text. Check it against the papers.",
                bytes[at]
            );
            self.report(Rule::DamagedBytes, Some(place), start + at, &what);
        }
        text(bytes)
    }
}

/// A tag does not store the profile, so it is told from the records.
fn profile_of(shipment: &Shipment) -> Profile {
    if shipment.records.iter().any(Record::is_trailer) {
        Profile::Ammunition
    } else if shipment
        .data_item(header::OPERATION)
        .is_some_and(|(_, value)| value == PREPOSITIONED_OPERATION)
    {
        Profile::Prepositioned
    } else {
        Profile::General
    }
}
