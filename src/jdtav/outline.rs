//! What the first bytes of a tag say about the rest.

use std::ops::Range;

use strum::{IntoStaticStr, VariantArray};

use super::image::TagImage;
use super::layout::Field;
use super::layout::capacity::Capacity;
use super::layout::database::{self, FORMAT_MARK, RECORD_LIMIT};
use super::layout::memory::{self, DOD_FILE_TYPE, FILE_TYPE, SUMMARY, TagModel};
use super::layout::summary::{
    ERASED_TYPE, RECORD_COUNT, SummaryField, SummaryKind, TCMD_COUNT, TYPE,
};
use crate::ascii::{is_digits, is_mostly_text};

/// What a tag holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum TagState {
    /// A shipment.
    Written,
    /// No shipment, but it is in the DoD format. An old shipment may linger in its memory.
    Erased,
    /// Nothing in the DoD format.
    Unformatted,
}

/// The bytes that tell a tag's state and whose shipment it holds.
pub fn identity(capacity: Capacity) -> impl Iterator<Item = Range<usize>> {
    let mark = capacity.flat_size().map(|_| FORMAT_MARK);
    [SUMMARY.range(), capacity.standard_memory()]
        .into_iter()
        .chain(mark)
}

/// The state of a tag and how much of it is in use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outline {
    pub state: TagState,
    pub capacity: Capacity,
    /// The layout of the summary area; an erased tag has one if an old summary lingers.
    pub kind: Option<SummaryKind>,
    pub records: usize,
    pub tcmd: usize,
}

impl Outline {
    pub fn of(image: &TagImage) -> Self {
        let type_byte = image.byte(TYPE.offset);
        let by_type = SummaryKind::VARIANTS
            .iter()
            .copied()
            .find(|kind| Some(kind.type_byte()) == type_byte);
        let by_captions = SummaryKind::VARIANTS
            .iter()
            .copied()
            .find(|&kind| has_captions(image, kind));
        let kind = by_captions.or(by_type);
        let formatted = match image.slice(FILE_TYPE.range()) {
            Some(file_type) => file_type == DOD_FILE_TYPE,
            // A bare dump has no standard memory to ask, and neither has a flat tag.
            None => database::CONSTANTS
                .iter()
                .take_while(|part| FORMAT_MARK.contains(&part.start))
                .all(|part| image.slice(part.range()) == Some(&part.bytes)),
        };
        let has_records = || count(image, &RECORD_COUNT).is_some_and(|count| count > 0);
        let state = match type_byte {
            Some(ERASED_TYPE) if formatted => TagState::Erased,
            Some(ERASED_TYPE) => TagState::Unformatted,
            // A shipment under a damaged file type is still someone's shipment.
            _ if by_captions.is_some() => TagState::Written,
            _ if !formatted => TagState::Unformatted,
            _ if by_type.is_some() || has_records() => TagState::Written,
            _ => TagState::Erased,
        };

        let mut outline = Self {
            state,
            capacity: image
                .flat_size
                .map_or_else(|| model(image).into(), Capacity::Flat),
            kind,
            records: 0,
            tcmd: 0,
        };
        if state == TagState::Written {
            let largest = TagModel::Full128K;
            outline.records = slots_in_use(
                image,
                &RECORD_COUNT,
                largest.record_limit(),
                memory::record_slot,
            );
            outline.tcmd =
                slots_in_use(image, &TCMD_COUNT, largest.tcmd_limit(), memory::tcmd_slot);
        }
        outline
    }
}

/// The records and TCMD records to fetch from a tag whose [`identity`] is in `image`.
pub fn areas_in_use(image: &TagImage, capacity: Capacity) -> Vec<Range<usize>> {
    if Outline::of(image).state != TagState::Written {
        return Vec::new();
    }
    // Where a count is unreadable, only the records themselves can tell.
    let up_to = |field, limit: usize| count(image, field).map_or(limit, |count| count.min(limit));
    let records = up_to(&RECORD_COUNT, capacity.record_limit());
    let tcmd = up_to(&TCMD_COUNT, capacity.tcmd_limit());
    vec![
        memory::RECORDS.start..memory::record_slot(records).start,
        memory::TCMD.start..memory::tcmd_slot(tcmd).start,
    ]
}

/// The TCN's bytes in an undamaged summary, whether or not the tag is marked as erased.
pub fn summary_tcn(image: &TagImage) -> Option<&[u8]> {
    let is_whole = |kind: &SummaryKind| {
        kind.fields()
            .iter()
            .all(|(_, field)| has_caption(image, field))
    };
    let kind = SummaryKind::VARIANTS.iter().copied().find(is_whole)?;
    image.slice(kind.field(SummaryField::Tcn)?.range())
}

/// Whether the first line is a sound one that announces a shipment.
pub fn has_finished_line(image: &TagImage) -> bool {
    let has_type = SummaryKind::VARIANTS
        .iter()
        .copied()
        .any(|kind| image.byte(TYPE.offset) == Some(kind.type_byte()));
    has_type && has_caption(image, &RECORD_COUNT)
}

/// Whether the first line marks the tag as erased.
pub fn has_erased_line(image: &TagImage) -> bool {
    image.byte(TYPE.offset) == Some(ERASED_TYPE)
        && count(image, &RECORD_COUNT) == Some(0)
        && count(image, &TCMD_COUNT) == Some(0)
}

/// A count in any form that III.C allows: zero-filled, or with spaces on either side.
pub fn count(image: &TagImage, field: &Field) -> Option<usize> {
    let text = std::str::from_utf8(image.slice(field.range())?)
        .ok()?
        .trim_matches(' ');
    match text {
        "" => Some(0),
        _ if is_digits(text) => text.parse().ok(),
        _ => None,
    }
}

fn slots_in_use(
    image: &TagImage,
    field: &Field,
    limit: usize,
    slot: fn(usize) -> Range<usize>,
) -> usize {
    match count(image, field) {
        Some(count) if count <= limit => count,
        _ => slots_with_text(image, limit, slot),
    }
}

/// How many slots, from the first on, have been read and hold a record.
pub fn slots_with_text(image: &TagImage, limit: usize, slot: fn(usize) -> Range<usize>) -> usize {
    let holds_text = |&index: &usize| image.slice(slot(index)).is_some_and(is_mostly_text);
    (0..limit).take_while(holds_text).count()
}

fn model(image: &TagImage) -> TagModel {
    let [high, low] = database::record_limit_bytes(TagModel::St614.into());
    match image.slice(RECORD_LIMIT.range()) {
        Some(limit) if limit == [high, low] || limit == [low, high] => TagModel::St614,
        _ if is_whole_small_tag(image) => TagModel::St614,
        _ => TagModel::Full128K,
    }
}

/// Only a reading of all memory takes in address 0, so one that ends early has met the tag's end.
fn is_whole_small_tag(image: &TagImage) -> bool {
    let end = TagModel::St614.extended_len();
    image.slice(0..end).is_some() && image.byte(end).is_none()
}

/// Whether most of this summary's fixed text is in place, which survives damage to any one byte.
fn has_captions(image: &TagImage, kind: SummaryKind) -> bool {
    kind.fields()
        .iter()
        .filter(|(_, field)| has_caption(image, field))
        .count()
        > kind.fields().len() / 2
}

fn has_caption(image: &TagImage, field: &Field) -> bool {
    image.slice(field.caption_range()) == Some(field.caption.as_bytes())
}
