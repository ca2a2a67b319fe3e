//! The shipment that an erased tag held, from its bytes alone.
//!
//! Erasing changes only the summary's type, its counts and the date (XIII.A). The captions tell the
//! type again. The end-of-file pointer tells the count of whichever list came last, so of a
//! shipment with TCMD records it does not tell where the other records end.

use std::collections::HashSet;
use std::ops::Range;

use super::codes::header;
use super::decode::decode;
use super::encode::put_first_line;
use super::finding::Finding;
use super::image::TagImage;
use super::layout::capacity::Capacity;
use super::layout::memory::{self, END_OF_FILE, SUMMARY};
use super::layout::record::RecordField;
use super::layout::summary::SummaryKind;
use super::outline::{self, Outline, TagState};
use super::shipment::{Record, Shipment};
use crate::ascii::is_mostly_text;
use crate::prose::runs;

/// Why no shipment can be had from an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RecoveryError {
    #[error("Nothing is left of any shipment: the tag is new or has been wiped.")]
    NothingLeft,
    #[error("The tag was read only in part. Read all of its memory first.")]
    NotRead,
}

/// How sure it is which of a list's records are the last shipment's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    /// How many there are in memory, from the first on.
    pub found: usize,
    /// How many of them are the last shipment's, if the tag says so. The rest are then older.
    pub own: Option<usize>,
}

impl Extent {
    /// How many are, or may be, the last shipment's.
    fn likely(self) -> usize {
        self.own.unwrap_or(self.found)
    }
}

/// What is left on a tag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recovery {
    /// With every record that was found, older ones included.
    pub everything: Shipment,
    /// Without those that are known to be older.
    pub shipment: Shipment,
    pub has_summary: bool,
    pub records: Extent,
    pub tcmd: Extent,
    /// Damage in `shipment`.
    pub findings: Vec<Finding>,
}

/// A tag that is not erased gives the shipment that it holds, and what older ones have left.
pub fn recover(image: &TagImage) -> Result<Recovery, RecoveryError> {
    let outline = Outline::of(image);
    let capacity = outline.capacity;
    let (own_records, own_tcmd) = match outline.state {
        TagState::Written => (Some(outline.records), Some(outline.tcmd)),
        _ => counts_by_pointer(image, outline),
    };
    let records = extent(
        image,
        own_records,
        capacity.record_limit(),
        memory::record_slot,
    )?;
    let tcmd = extent(image, own_tcmd, capacity.tcmd_limit(), memory::tcmd_slot)?;
    image.slice(SUMMARY.range()).ok_or(RecoveryError::NotRead)?;
    if outline.kind.is_none() && records.found + tcmd.found == 0 {
        return Err(RecoveryError::NothingLeft);
    }
    let (everything, _) = read_as(image, outline.kind, records.found, tcmd.found);
    let (shipment, findings) = read_as(image, outline.kind, records.likely(), tcmd.likely());
    Ok(Recovery {
        everything,
        shipment,
        has_summary: outline.kind.is_some(),
        records,
        tcmd,
        findings,
    })
}

/// The bytes beyond a tag's identity that tell whether anything is left on it.
pub fn first_slots(capacity: Capacity) -> impl Iterator<Item = Range<usize>> {
    let tcmd = (capacity.tcmd_limit() > 0).then_some(memory::tcmd_slot(0));
    [memory::record_slot(0)].into_iter().chain(tcmd)
}

/// For an image that has the [`first_slots`]: the TCN of what is left, which may be blank.
pub fn left_over_tcn(image: &TagImage) -> Option<String> {
    let outline = Outline::of(image);
    let has_record = |slot| outline::slots_with_text(image, 1, slot) > 0;
    if outline.kind.is_none() && !has_record(memory::record_slot) && !has_record(memory::tcmd_slot)
    {
        return None;
    }
    let (shipment, _) = read_as(image, outline.kind, 0, 0);
    Some(shipment.tcn().to_owned())
}

/// The pointer counts only if it is at the end of a record. Formatting sets it to the start of the
/// first, and other programs may use it otherwise.
fn counts_by_pointer(image: &TagImage, outline: Outline) -> (Option<usize>, Option<usize>) {
    let Some(&[high, middle, low]) = image.slice(END_OF_FILE.range()) else {
        return (None, None);
    };
    let pointer = u32::from_be_bytes([0, high, middle, low]) as usize;
    let count = |limit: usize, slot: fn(usize) -> Range<usize>| {
        let count = (1..=limit).find(|&count| slot(count).start == pointer)?;
        let last = image.slice(slot(count - 1));
        last.is_none_or(is_mostly_text).then_some(count)
    };
    match count(outline.capacity.record_limit(), memory::record_slot) {
        Some(records) => (Some(records), Some(0)),
        None => (
            None,
            count(outline.capacity.tcmd_limit(), memory::tcmd_slot),
        ),
    }
}

fn extent(
    image: &TagImage,
    own: Option<usize>,
    limit: usize,
    slot: fn(usize) -> Range<usize>,
) -> Result<Extent, RecoveryError> {
    let found = outline::slots_with_text(image, limit, slot).max(own.unwrap_or(0));
    // Without a count, only the slot after the last shows that it is the last.
    let needed = own.unwrap_or(limit.min(found + 1));
    image
        .slice(slot(0).start..slot(needed).start)
        .ok_or(RecoveryError::NotRead)?;
    Ok(Extent { found, own })
}

/// What `image` would hold if its first line had these counts.
fn read_as(
    image: &TagImage,
    kind: Option<SummaryKind>,
    records: usize,
    tcmd: usize,
) -> (Shipment, Vec<Finding>) {
    let mut image = image.clone();
    if kind.is_none() {
        image.claim(SUMMARY.range()).fill(b' ');
    }
    let form = kind.unwrap_or_default();
    for field in form.all_fields() {
        image.put(field.caption_range().start, field.caption.as_bytes());
    }
    put_first_line(&mut image, form, records, tcmd);
    let mut reading = decode(&image);
    reading.findings.retain(Finding::is_error);
    (reading.shipment.unwrap_or_default(), reading.findings)
}

impl Recovery {
    /// Whether [`Self::everything`] has more than [`Self::shipment`].
    pub fn has_older(&self) -> bool {
        [self.records, self.tcmd]
            .iter()
            .any(|extent| extent.likely() < extent.found)
    }

    /// What is certain and what may be older, a sentence for each. Records count from 1.
    pub fn notes(&self) -> Vec<String> {
        let mut certain = Vec::new();
        let mut notes = Vec::new();
        if self.has_summary {
            certain.push("the summary".to_owned());
        } else {
            notes.push("The summary is gone.".to_owned());
        }
        for (noun, extent) in [("record", self.records), ("TCMD record", self.tcmd)] {
            let numbered = |range: Range<usize>| {
                let plural = if range.len() == 1 { "" } else { "s" };
                format!("{noun}{plural} {}", runs(range.map(|index| index + 1)))
            };
            match extent {
                Extent { found: 0, .. } => {}
                Extent { own: None, found } => notes.push(format!(
                    "Not certain: {}. The tag does not say where they end, so the last of them may \
                     be older.",
                    numbered(0..found)
                )),
                Extent {
                    own: Some(own),
                    found,
                } => {
                    certain.extend((own > 0).then(|| numbered(0..own)));
                    notes.extend((own < found).then(|| {
                        format!("Older, from an earlier write: {}.", numbered(own..found))
                    }));
                }
            }
        }
        if self.records.own.is_none() {
            let records = &self.shipment.records;
            let first_break = first_break(records);
            let unbroken = &records[..first_break.as_ref().map_or(records.len(), |(at, _)| *at)];
            if let Some(last) = last_with_tcn(unbroken, self.shipment.tcn()) {
                notes.push(format!(
                    "Record {0} has this shipment's TCN, so those up to {0} are probably its own.",
                    last + 1
                ));
            }
            notes.extend(first_break.map(|(index, sign)| {
                format!(
                    "Record {} and those after it are probably older: {sign}.",
                    index + 1
                )
            }));
        }
        if !certain.is_empty() {
            notes.insert(0, format!("Certain: {}.", certain.join("; ")));
        }
        notes
    }
}

/// Where the records stop looking like those of one shipment, which has its commodities first and
/// each data item once.
fn first_break(records: &[Record]) -> Option<(usize, String)> {
    let mut headers = HashSet::new();
    for (index, record) in records.iter().enumerate() {
        let header = record.get(RecordField::HEADER);
        if record.is_commodity() && !headers.is_empty() {
            return Some((index, "it is a commodity after the data items".to_owned()));
        } else if !record.is_commodity() && !headers.insert(header) {
            return Some((index, format!("it repeats the data item {header}")));
        }
    }
    None
}

/// A data item has room for only the start of a TCN.
fn last_with_tcn(records: &[Record], tcn: &str) -> Option<usize> {
    let start = tcn.get(..RecordField::VALUE.column().width)?;
    records.iter().rposition(|record| {
        record.get(RecordField::Tcn) == tcn
            || record.has_header(header::LEAD_TCN) && record.get(RecordField::VALUE) == start
    })
}
