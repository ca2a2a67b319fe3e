//! From a shipment to the bytes of a tag.

use super::finding::Finding;
use super::fit::{Fit, Truncation};
use super::image::TagImage;
use super::layout::capacity::{Capacity, FlatSize};
use super::layout::database::{self, RECORD_LIMIT};
use super::layout::memory::{
    self, END_OF_FILE, FILE_TYPE, NAME, RECORDS, SUMMARY, TAG_NAME, TagModel, WRITTEN_AT,
};
use super::layout::summary::{self, RECORD_COUNT, SummaryKind, TCMD_COUNT, TYPE, VERSION};
use super::layout::{Field, tcmd, unpadded};
use super::rules::check_for;
use super::shipment::Shipment;
use super::time::TagTime;
use crate::prose::counted;

/// How to build a tag image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuildOptions {
    /// The date to stamp on the tag.
    pub written_at: TagTime,
    /// The tag to fit the shipment to.
    pub model: TagModel,
    /// What to drop if it does not fit.
    pub truncation: Truncation,
    /// Lets mission-essential fields be blank. No other error can be overridden.
    pub allow_blank_essentials: bool,
    /// Takes the place of `model`.
    pub(crate) flat_size: Option<FlatSize>,
}

impl BuildOptions {
    /// For a 128K tag, with the preferred truncation and nothing overridden.
    pub fn new(written_at: TagTime) -> Self {
        Self {
            written_at,
            model: TagModel::default(),
            truncation: Truncation::default(),
            allow_blank_essentials: false,
            flat_size: None,
        }
    }

    pub(crate) fn for_tag(self, capacity: Capacity) -> Self {
        match capacity {
            Capacity::Model(model) => Self { model, ..self },
            Capacity::Flat(size) => Self {
                flat_size: Some(size),
                ..self
            },
        }
    }

    fn capacity(&self) -> Capacity {
        self.flat_size.map_or(self.model.into(), Capacity::Flat)
    }
}

/// A shipment that passed the checks, as bytes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Build {
    /// Its known bytes are those that a write puts on the tag.
    pub image: TagImage,
    /// What was kept and what was dropped.
    pub fit: Fit,
    /// Warnings, and any errors that were overridden.
    pub findings: Vec<Finding>,
}

/// A shipment that cannot be written as it is.
#[derive(Clone, Debug, thiserror::Error)]
#[error("the shipment has {}", counted(self.error_count(), "error"))]
#[non_exhaustive]
pub struct Refusal {
    /// The errors, with any warnings.
    pub findings: Vec<Finding>,
}

impl Refusal {
    fn error_count(&self) -> usize {
        self.findings
            .iter()
            .filter(|finding| finding.is_error())
            .count()
    }
}

/// Checks a shipment, fits it to the tag and encodes it.
///
/// # Errors
/// If a finding is an error that `options` does not override.
pub fn build(shipment: &Shipment, options: BuildOptions) -> Result<Build, Refusal> {
    let fit = Fit::new(shipment, options.capacity(), options.truncation);
    let findings = check_for(shipment, &fit, options.capacity());
    let overridden =
        |finding: &Finding| options.allow_blank_essentials && finding.is_blank_essential();
    if findings
        .iter()
        .any(|finding| finding.is_error() && !overridden(finding))
    {
        return Err(Refusal { findings });
    }
    Ok(Build {
        image: draft_image(shipment, &fit, options.capacity(), Some(options.written_at)),
        fit,
        findings,
    })
}

/// Encodes without checking, for the memory map to show. Without a date, the date's bytes stay
/// unknown.
pub fn draft_image(
    shipment: &Shipment,
    fit: &Fit,
    capacity: Capacity,
    written_at: Option<TagTime>,
) -> TagImage {
    let mut image = TagImage::unknown();
    let records = &fit.records.kept;
    let lines = &fit.tcmd.kept;
    let end = match lines.len() {
        0 => memory::record_slot(records.len()).start,
        count => memory::tcmd_slot(count).start,
    };
    put_structure(&mut image, capacity, end);
    if let Some(time) = written_at {
        put_date(&mut image, time);
    }

    let name = image.claim(NAME.range());
    TAG_NAME.encode(&shipment.tag_name, name);
    // Zeros end the name, where spaces pad every other field.
    let name_len = unpadded(&shipment.tag_name).chars().count().min(name.len());
    name[name_len..].fill(0);

    let kind = shipment.summary.kind;
    for field in kind.all_fields() {
        image.put(field.caption_range().start, field.caption.as_bytes());
    }
    for (id, field) in kind.fields() {
        put_field(&mut image, field, shipment.summary.get(*id));
    }
    put_first_line(&mut image, kind, records.len(), lines.len());
    put_field(&mut image, &VERSION, summary::FORMAT_VERSION);

    for (slot, &index) in records.iter().enumerate() {
        image.put(
            memory::record_slot(slot).start,
            shipment.records[index].bytes(),
        );
    }
    for (slot, &index) in lines.iter().enumerate() {
        tcmd::LINE.encode(&shipment.tcmd[index], image.claim(memory::tcmd_slot(slot)));
    }
    image
}

/// The bytes that erasing changes (XIII.A). The shipment itself stays in memory.
pub fn erase_image(at: TagTime) -> TagImage {
    let mut image = TagImage::unknown();
    put_erased_values(&mut image);
    put_date(&mut image, at);
    image
}

/// The bytes that formatting changes (XIII.B).
pub fn format_image(capacity: Capacity, at: TagTime) -> TagImage {
    let mut image = erase_image(at);
    put_structure(&mut image, capacity, RECORDS.start);
    image
}

/// The bytes that wiping changes: those of formatting, and zeros over everything that a shipment
/// can occupy.
pub fn wipe_image(capacity: Capacity, at: TagTime) -> TagImage {
    let mut image = format_image(capacity, at);
    for range in [SUMMARY.range(), NAME.range()]
        .into_iter()
        .chain(capacity.data_areas())
    {
        image.claim(range).fill(0);
    }
    put_erased_values(&mut image);
    image
}

/// Sets the summary's type and counts, which announce a shipment.
pub fn put_first_line(image: &mut TagImage, kind: SummaryKind, records: usize, tcmd: usize) {
    image.put(TYPE.offset, &[kind.type_byte()]);
    put_field(image, &RECORD_COUNT, &count_text(records));
    put_field(image, &TCMD_COUNT, &count_text(tcmd));
}

/// Sets the summary's type and counts as an erased tag has them (XIII.A).
pub fn put_erased_values(image: &mut TagImage) {
    image.put(TYPE.offset, &[summary::ERASED_TYPE]);
    image.claim(RECORD_COUNT.range()).fill(b'0');
    image.claim(TCMD_COUNT.range()).fill(b'0');
}

fn put_structure(image: &mut TagImage, capacity: Capacity, end_of_file: usize) {
    image.flat_size = capacity.flat_size();
    if image.flat_size.is_none() {
        image.put(FILE_TYPE.start, &memory::DOD_FILE_TYPE);
        let pointer = end_of_file.to_be_bytes();
        image.put(
            END_OF_FILE.start,
            &pointer[pointer.len() - END_OF_FILE.len..],
        );
    }
    image.put(RECORD_LIMIT.start, &database::record_limit_bytes(capacity));
    for constant in database::CONSTANTS.iter() {
        image.put(constant.start, &constant.bytes);
    }
}

fn put_date(image: &mut TagImage, at: TagTime) {
    image.put(WRITTEN_AT.start, &at.to_bcd());
}

fn put_field(image: &mut TagImage, field: &Field, value: &str) {
    field.encode(value, image.claim(field.range()));
}

/// Tables 5 and 7 write a space and three digits, which keeps the handheld's first line readable.
fn count_text(count: usize) -> String {
    format!("{:>4}", format!("{count:03}"))
}
