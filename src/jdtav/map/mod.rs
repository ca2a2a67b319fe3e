//! What every byte of an active tag is, as a tree.

mod faults;
mod lists;
mod regions;
mod shipment;

use std::ops::Range;

pub use shipment::tree_of_shipment;

use super::decode::{Reading, text};
use super::finding::Finding;
use super::image::TagImage;
use super::layout::Field;
use super::layout::memory::{self, NAME, SUMMARY};
use super::layout::record::RecordKind;
use super::layout::summary::VERSION;
use super::outline::Outline;
use super::place::Place;
use super::shipment::Shipment;
use crate::field_tree::{FieldTree, Gaps, Key};

/// A tag image with its tree.
#[derive(Debug)]
pub struct MemoryMap {
    pub image: TagImage,
    pub outline: Outline,
    pub tree: FieldTree,
    /// How many records and TCMD records are left from earlier shipments.
    pub left_over: usize,
}

/// What a tree is made from.
struct Mapper<'a> {
    image: &'a TagImage,
    outline: Outline,
    gaps: Gaps,
    /// Ammunition gives three record fields other names.
    is_ammunition: bool,
}

impl MemoryMap {
    fn new(image: TagImage, outline: Outline, gaps: Gaps, is_ammunition: bool) -> Self {
        let mapper = Mapper {
            image: &image,
            outline,
            gaps,
            is_ammunition,
        };
        let (tree, left_over) = mapper.tree();
        Self {
            image,
            outline,
            tree,
            left_over,
        }
    }

    /// For the bytes that a write sets.
    pub fn of_write(image: TagImage, is_ammunition: bool) -> Self {
        let outline = Outline::of(&image);
        Self::new(image, outline, Gaps::NotWritten, is_ammunition)
    }

    /// For bytes from a tag, which `reading` was decoded from. Damage is marked.
    pub fn of_tag(image: TagImage, reading: &Reading) -> Self {
        let outline = Outline::of(&image);
        let shipment = reading.shipment.as_ref();
        let is_ammunition = shipment.is_some_and(Shipment::is_ammunition);
        let mut map = Self::new(image, outline, Gaps::NotRead, is_ammunition);
        map.tree.faults = faults::on_tag(&map, reading);
        map
    }

    /// For a tag whose bytes are still coming, and which may not yet say what is `expected`.
    pub fn of_arriving(image: TagImage, expected: Option<Outline>) -> Self {
        let outline = expected.unwrap_or_else(|| Outline::of(&image));
        Self::new(image, outline, Gaps::NotRead, false)
    }

    /// Marks a draft's findings, each with its place on the tag.
    pub fn mark<'a>(&mut self, findings: impl Iterator<Item = (Place, &'a Finding)>) {
        self.tree.faults = faults::in_draft(self, findings);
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
            Place::Memory(address) => Some(self.tree.field_at(address.image_offset())?.bytes()),
            Place::Record(..) | Place::Records | Place::Tcmd(_) | Place::TcmdRecords => None,
        }
    }

    /// The shipment's field that the byte at `offset` belongs to.
    pub fn place_at(&self, offset: usize) -> Option<Place> {
        let trail = self.tree.trail(offset).map(|node| node.key);
        let keys: Vec<_> = trail.filter(|&key| key != Key::None).collect();
        match keys[..] {
            [Key::Name(key)] if key == memory::TAG_NAME.key => Some(Place::TagName),
            [Key::Name(regions::SUMMARY_KEY), Key::Name(key)] => {
                let mut fields = self.outline.kind?.fields().iter();
                let (id, _) = fields.find(|(_, field)| field.key == key)?;
                Some(Place::Summary(*id))
            }
            [
                Key::Name(lists::RECORDS_KEY),
                Key::Index(index),
                Key::Name(key),
            ] => {
                let kinds = [RecordKind::Commodity, RecordKind::Data];
                let mut fields = kinds.into_iter().flat_map(RecordKind::fields);
                let (id, _) = fields.find(|(_, field)| field.key == key)?;
                Some(Place::Record(index, *id))
            }
            [Key::Name(lists::TCMD_KEY), Key::Index(index)] => Some(Place::Tcmd(index)),
            _ => None,
        }
    }
}

/// The summary as a handheld shows it: its lines, wrapped at 20 characters (III.A).
pub fn handheld_lines(image: &TagImage) -> Vec<String> {
    const SCREEN_WIDTH: usize = 20;
    let bytes = image.as_bytes();
    let lines = bytes[SUMMARY.start..VERSION.offset]
        .split(|&byte| byte == b'\n')
        .map(|line| line.strip_suffix(b"\r").unwrap_or(line));
    lines
        .flat_map(|line| line.chunks(SCREEN_WIDTH))
        .chain([&bytes[VERSION.range()]])
        .map(text)
        .collect()
}
