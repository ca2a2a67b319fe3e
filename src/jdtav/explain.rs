//! What any byte of a tag means, for the memory map.

use std::ops::Range;

use super::decode::text;
use super::image::TagImage;
use super::layout::Field;
use super::layout::database::{self, RECORD_LIMIT};
use super::layout::memory::{
    self, END_OF_FILE, NAME, RECORDS, SECTIONS, SUMMARY, TCMD, WRITTEN_AT,
};
use super::layout::record::{self, RecordKind};
use super::layout::summary::{self, SYSTEM_FIELDS};
use super::layout::tcmd::{self, TcmdLine};
use super::outline::{Outline, TagState};
use super::place::Place;
use super::time::TagTime;
use crate::ascii::is_printable;
use crate::hex::spaced as hex;
use crate::named_range::NamedRange;

/// What a run of a tag's bytes is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A value of the shipment. The number tells it from its neighbours, and is the same in every
    /// record.
    Value(usize),
    /// A value that the program fills in.
    System,
    /// The same on every tag.
    Fixed,
    /// Part of an earlier shipment that is no longer counted.
    LeftOver,
    /// Free, reserved, or the tag's own.
    Unused,
}

/// A run of bytes and its meaning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Meaning {
    pub range: Range<usize>,
    pub role: Role,
    pub name: &'static str,
    pub help: &'static str,
    /// The field that the bytes hold. Its index is a slot on the tag.
    pub place: Option<Place>,
}

impl Meaning {
    fn named(part: NamedRange, role: Role) -> Self {
        Self {
            range: part.range(),
            role,
            name: part.name,
            help: part.help,
            place: None,
        }
    }

    fn field(field: &Field, base: usize, role: Role, place: Option<Place>) -> Self {
        Self {
            place,
            ..Self::named(
                NamedRange::new(field.label, base + field.offset, field.width, field.help),
                role,
            )
        }
    }

    fn plain(range: Range<usize>, role: Role, name: &'static str, help: &'static str) -> Self {
        Self {
            range,
            role,
            name,
            help,
            place: None,
        }
    }
}

/// A tag image that can say what each of its bytes is.
#[derive(Clone, Debug)]
pub struct MemoryMap {
    pub image: TagImage,
    pub outline: Outline,
    /// Ammunition gives three record fields other names.
    ammunition: bool,
}

impl MemoryMap {
    pub fn new(image: TagImage, ammunition: bool) -> Self {
        Self {
            outline: Outline::of(&image),
            image,
            ammunition,
        }
    }

    /// Takes in more bytes of the tag.
    pub fn put(&mut self, offset: usize, bytes: &[u8]) {
        self.image.put(offset, bytes);
        self.outline = Outline::of(&self.image);
    }

    /// The meaning of the byte at `offset`, which lies within the image.
    pub fn meaning_at(&self, offset: usize) -> Meaning {
        let Some(&section) = SECTIONS.iter().find(|section| section.contains(offset)) else {
            return between_sections(offset);
        };
        let meaning = match section.start {
            start if start == memory::STANDARD.start => self.in_standard_memory(offset),
            _ if self.outline.state == TagState::Unformatted => None,
            start if start == SUMMARY.start => self.in_summary(offset),
            start if start == RECORDS.start => self.in_records(offset),
            start if start == TCMD.start => Some(self.in_tcmd(offset)),
            _ => in_structure(offset, section),
        };
        meaning.unwrap_or(Meaning::named(section, Role::Unused))
    }

    /// The bytes of the field at `place`, whose index is a slot on the tag.
    pub fn range_of(&self, place: Place) -> Option<Range<usize>> {
        match place {
            Place::TagName => Some(NAME.range()),
            Place::Summary(id) => self.outline.kind?.field(id).map(Field::range),
            Place::Record(slot, id) if slot < self.outline.records => {
                let start = memory::record_slot(slot).start + id.column().offset;
                Some(start..start + id.column().width)
            }
            Place::Tcmd(slot) if slot < self.outline.tcmd => Some(memory::tcmd_slot(slot)),
            Place::Memory(address) => Some(self.meaning_at(address.image_offset()).range),
            Place::Record(..) | Place::Records | Place::Tcmd(_) | Place::TcmdRecords => None,
        }
    }

    /// The field at `offset` in words: `record 3, NSN`.
    pub fn describe(&self, offset: usize) -> String {
        let Meaning { name, place, .. } = self.meaning_at(offset);
        match place {
            Some(Place::Record(slot, _)) => format!("record {}, {name}", slot + 1),
            Some(Place::Tcmd(slot)) => format!("TCMD record {}, {name}", slot + 1),
            _ => name.to_owned(),
        }
    }

    /// What the bytes of `meaning` say, if they are known and few enough to quote.
    pub fn value_of(&self, meaning: &Meaning) -> Option<String> {
        let bytes = self
            .image
            .slice(meaning.range.clone())
            .filter(|bytes| bytes.len() <= record::LEN)?;
        let number = || {
            bytes
                .iter()
                .fold(0_usize, |number, &byte| (number << 8) | usize::from(byte))
                .to_string()
        };
        let is = |part: NamedRange| meaning.range == part.range();
        let mut content = bytes;
        while let [rest @ .., 0 | b'\r' | b'\n' | b' '] | [b'\r' | b'\n', rest @ ..] = content {
            content = rest;
        }
        Some(match content {
            _ if is(WRITTEN_AT) => bytes
                .try_into()
                .ok()
                .and_then(TagTime::from_bcd)
                .map_or(hex(bytes), TagTime::for_people),
            _ if is(END_OF_FILE) || memory::HEADER.contains(meaning.range.start) => number(),
            [] if bytes.contains(&b' ') || is(NAME) => "blank".to_owned(),
            [_, ..] if content.iter().all(|&byte| is_printable(byte)) => text(content),
            _ if bytes.len() > 16 => format!("{} …", hex(&bytes[..16])),
            _ => hex(bytes),
        })
    }

    /// The summary as a handheld shows it: its lines, wrapped at 20 characters (III.A).
    pub fn handheld_lines(&self) -> Vec<String> {
        const SCREEN_WIDTH: usize = 20;
        let bytes = self.image.as_bytes();
        let body = &bytes[SUMMARY.start..summary::VERSION.offset];
        let lines = body
            .split(|&byte| byte == b'\n')
            .map(|line| line.strip_suffix(b"\r").unwrap_or(line));
        lines
            .flat_map(|line| line.chunks(SCREEN_WIDTH))
            .chain([&bytes[summary::VERSION.range()]])
            .map(text)
            .collect()
    }

    fn in_standard_memory(&self, offset: usize) -> Option<Meaning> {
        let &part = memory::STANDARD_PARTS
            .iter()
            .find(|part| part.contains(offset))?;
        Some(match part {
            NAME => Meaning::field(&memory::TAG_NAME, 0, Role::Value(0), Some(Place::TagName)),
            WRITTEN_AT | END_OF_FILE => Meaning::named(part, Role::System),
            memory::FILE_TYPE => Meaning::named(part, Role::Fixed),
            _ => Meaning::named(part, Role::Unused),
        })
    }

    fn in_summary(&self, offset: usize) -> Option<Meaning> {
        let written = self.outline.state == TagState::Written;
        let system = SYSTEM_FIELDS
            .into_iter()
            .find(|field| field.range().contains(&offset));
        if let Some(field) = system
            && (written || summary::FIRST_LINE.contains(&field.offset))
        {
            return Some(Meaning::field(field, 0, Role::System, None));
        }
        let Some(kind) = self.outline.kind else {
            let bounds = SYSTEM_FIELDS
                .into_iter()
                .take(3)
                .flat_map(|field| [field.offset, field.range().end]);
            let start = bounds.clone().filter(|&bound| bound <= offset).max()?;
            let end = bounds
                .filter(|&bound| bound > offset)
                .min()
                .unwrap_or(SUMMARY.end());
            return Some(self.spare(start..end, SUMMARY));
        };
        let caption = kind
            .all_fields()
            .map(Field::caption_range)
            .find(|range| range.contains(&offset));
        let meaning = match (caption, system) {
            (Some(range), _) => Meaning::plain(
                range,
                Role::Fixed,
                "Fixed text",
                "Labels and line ends for the handheld.",
            ),
            (None, Some(field)) => Meaning::field(field, 0, Role::System, None),
            (None, None) => {
                let mut fields = kind.fields().iter().enumerate();
                let (number, (id, field)) =
                    fields.find(|(_, (_, field))| field.range().contains(&offset))?;
                Meaning::field(field, 0, Role::Value(number), Some(Place::Summary(*id)))
            }
        };
        Some(if written {
            meaning
        } else {
            Meaning {
                role: Role::LeftOver,
                help: LEFT_OVER_HELP,
                place: None,
                ..meaning
            }
        })
    }

    fn in_records(&self, offset: usize) -> Option<Meaning> {
        let slot = (offset - RECORDS.start) / record::LEN;
        let range = memory::record_slot(slot);
        let bytes = match self.image.slice(range.clone()) {
            Some(bytes) if slot < self.outline.records => bytes,
            _ => return Some(self.spare(range, RECORDS)),
        };
        let kind = RecordKind::of(bytes);
        let Some(&(id, _)) = kind
            .fields()
            .iter()
            .find(|(_, field)| field.range().contains(&(offset - range.start)))
        else {
            let lead = range.start..range.start + record::DATA_ITEM_LEAD;
            return Some(Meaning::plain(
                lead,
                Role::Fixed,
                "Data item mark",
                "These blanks make the record a data item.",
            ));
        };
        let field = kind.field(id, self.ammunition)?;
        Some(Meaning::field(
            field,
            range.start,
            Role::Value(id as usize),
            Some(Place::Record(slot, id)),
        ))
    }

    fn in_tcmd(&self, offset: usize) -> Meaning {
        let slot = (offset - TCMD.start) / tcmd::LEN;
        let range = memory::tcmd_slot(slot);
        let bytes = match self.image.slice(range.clone()) {
            Some(bytes) if slot < self.outline.tcmd => bytes,
            _ => return self.spare(range, TCMD),
        };
        let line: String = bytes
            .iter()
            .map(|&byte| {
                if is_printable(byte) {
                    char::from(byte)
                } else {
                    '?'
                }
            })
            .collect();
        let columns = TcmdLine(&line).columns();
        let position = offset - range.start;
        let number = columns.partition_point(|column| column.end() <= position);
        let column = match columns.get(number) {
            Some(&column) if column.contains(position) => column,
            after => {
                let start = columns[..number].last().map_or(0, NamedRange::end);
                let end = after.map_or(tcmd::LEN, |after| after.start);
                NamedRange::new("Other columns", start, end - start, tcmd::LINE.help)
            }
        };
        let column = NamedRange {
            start: range.start + column.start,
            ..column
        };
        Meaning {
            place: Some(Place::Tcmd(slot)),
            ..Meaning::named(column, Role::Value(number))
        }
    }

    /// Bytes of `section` that the tag's counts do not reach.
    fn spare(&self, range: Range<usize>, section: NamedRange) -> Meaning {
        if self.image.as_bytes()[range.clone()]
            .iter()
            .any(|&byte| byte != 0)
        {
            Meaning::plain(range, Role::LeftOver, "Left-over data", LEFT_OVER_HELP)
        } else {
            Meaning::plain(range, Role::Unused, "Free", section.help)
        }
    }
}

const LEFT_OVER_HELP: &str = "Left from an earlier shipment. Handhelds ignore it, but it can be \
                              read until the tag is wiped.";

/// The meaning of a byte that lies in no section.
fn between_sections(offset: usize) -> Meaning {
    let ends = SECTIONS.iter().map(NamedRange::end);
    let mut starts = SECTIONS.iter().map(|section| section.start);
    let start = ends.filter(|&end| end <= offset).max().unwrap_or(0);
    let end = starts.find(|&start| start > offset).unwrap_or(offset + 1);
    Meaning::plain(
        start..end,
        Role::Unused,
        "Reserved",
        "The standard gives these bytes no use.",
    )
}

/// The meaning of a byte in the pre-header or the header.
fn in_structure(offset: usize, section: NamedRange) -> Option<Meaning> {
    if RECORD_LIMIT.contains(offset) {
        return Some(Meaning::named(RECORD_LIMIT, Role::System));
    }
    let constant = database::CONSTANTS
        .iter()
        .find(|constant| constant.range().contains(&offset))?;
    Some(Meaning::plain(
        constant.range(),
        Role::Fixed,
        &constant.name,
        section.help,
    ))
}
