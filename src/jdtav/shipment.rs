//! A shipment as the clerk entered it, right or wrong.

use std::sync::{Arc, OnceLock};

use strum::{IntoStaticStr, VariantArray};

use super::codes::header;
use super::layout::record::{self, RecordField, RecordKind};
use super::layout::summary::{SummaryField, SummaryKind};
use super::layout::{Field, Usage, memory, tcmd, unpadded};
use super::place::Place;

/// Everything that goes on one tag. It is a draft: it may hold wrong values, and more than a tag
/// has room for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shipment {
    /// The name by which readers list the tag.
    pub tag_name: String,
    /// Which of the standard's special rules apply.
    pub profile: Profile,
    /// What a handheld shows first.
    pub summary: Summary,
    /// Commodities and data items, in tag order.
    pub records: Vec<Record>,
    /// TCMD records of up to 80 characters.
    pub tcmd: Vec<String>,
}

/// The kinds of shipment that the standard has special rules for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Profile {
    /// No special rules.
    #[default]
    General,
    /// IV.C and X.D.
    Ammunition,
    /// IV.D and XI.G.
    Prepositioned,
}

impl Profile {
    pub(crate) const fn label(self) -> &'static str {
        match self {
            Self::General => "General cargo",
            Self::Ammunition => "Ammunition",
            Self::Prepositioned => "Prepositioned",
        }
    }
}

/// The summary's values. It keeps those of both kinds, so that changing `kind` loses nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    /// Which summary goes on the tag.
    pub kind: SummaryKind,
    values: [String; SummaryField::COUNT],
}

impl Summary {
    /// The value as entered; empty when blank.
    pub fn get(&self, field: SummaryField) -> &str {
        &self.values[field as usize]
    }

    /// Replaces a value.
    pub fn set(&mut self, field: SummaryField, value: impl Into<String>) {
        self.values[field as usize] = value.into();
    }

    /// The value that goes on the tag: blank when this kind of summary has no such field.
    pub(crate) fn shown(&self, field: SummaryField) -> &str {
        if self.kind.field(field).is_some() {
            self.get(field).trim()
        } else {
            ""
        }
    }
}

/// A commodity or a single data item. Cloning one is cheap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    kind: RecordKind,
    // Shared until changed, so that an undo step of a long shipment copies no text.
    values: Arc<Values>,
}

/// A record's texts, with what has been worked out from them since they last changed.
#[derive(Clone, Default, Eq)]
struct Values {
    texts: [String; RecordField::COUNT],
    /// Whether the checks of single values found nothing, for each [`Usage`] that they have run
    /// for.
    is_sound: [OnceLock<bool>; Usage::COUNT],
    /// Boxed, since most records of an overlong list never go on a tag.
    bytes: OnceLock<Box<[u8; record::LEN]>>,
}

impl std::fmt::Debug for Values {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.texts.fmt(f)
    }
}

impl PartialEq for Values {
    fn eq(&self, other: &Self) -> bool {
        self.texts == other.texts
    }
}

impl Record {
    /// What the item name of an ammunition lot or serial record holds (X.D.2).
    pub(crate) const TRAILER_MARK: &str = "*";

    /// A blank record.
    pub fn new(kind: RecordKind) -> Self {
        Self {
            kind,
            values: Arc::default(),
        }
    }

    /// A single data item.
    pub fn data_item(header: impl Into<String>, value: impl Into<String>) -> Self {
        Self::new(RecordKind::Data)
            .with(RecordField::HEADER, header)
            .with(RecordField::VALUE, value)
    }

    /// Whether it is a commodity or a data item.
    pub fn kind(&self) -> RecordKind {
        self.kind
    }

    /// The value as entered; empty when blank.
    pub fn get(&self, field: RecordField) -> &str {
        &self.values.texts[field as usize]
    }

    /// Replaces a value. Only the header and the value of a data item are written or saved.
    pub fn set(&mut self, field: RecordField, value: impl Into<String>) {
        let values = Arc::make_mut(&mut self.values);
        values.texts[field as usize] = value.into();
        values.is_sound = Default::default();
        values.bytes = OnceLock::new();
    }

    /// Remembers the verdict of `check` until the record changes, so that a keystroke checks one
    /// record and not all.
    pub(crate) fn is_sound(&self, usage: Usage, check: impl FnOnce() -> bool) -> bool {
        *self.values.is_sound[usage as usize].get_or_init(check)
    }

    /// The record as a tag holds it. That too is remembered until the record changes.
    pub(crate) fn bytes(&self) -> &[u8; record::LEN] {
        self.values.bytes.get_or_init(|| {
            let mut bytes = Box::new([b' '; record::LEN]);
            for (id, field) in self.kind.fields() {
                field.encode(self.get(*id), &mut bytes[field.range()]);
            }
            bytes
        })
    }

    /// The record with one value replaced.
    #[must_use]
    pub fn with(mut self, field: RecordField, value: impl Into<String>) -> Self {
        self.set(field, value);
        self
    }

    pub(crate) fn is_commodity(&self) -> bool {
        self.kind == RecordKind::Commodity
    }

    /// Whether it is an ammunition lot or serial record.
    pub(crate) fn is_trailer(&self) -> bool {
        self.is_commodity() && unpadded(self.get(RecordField::Nomenclature)) == Self::TRAILER_MARK
    }

    /// Whether `field` has the one value that the standard itself cuts (XI.E).
    pub(crate) fn is_whole_lead_tcn(&self, field: RecordField) -> bool {
        field == RecordField::VALUE
            && unpadded(self.get(field)).len() == RecordField::Tcn.column().width
            && self.has_header(header::LEAD_TCN)
    }

    /// Whether it is the data item with this header.
    pub(crate) fn has_header(&self, header: &str) -> bool {
        self.kind == RecordKind::Data
            && self
                .get(RecordField::HEADER)
                .trim()
                .eq_ignore_ascii_case(header)
    }
}

impl Shipment {
    /// The number that the shipment is known by: the lead TCN, or a unit move's TCN.
    pub fn tcn(&self) -> &str {
        self.summary.get(SummaryField::Tcn).trim()
    }

    /// The container's whole number if it is given, and else its code, in capitals.
    pub(crate) fn container(&self) -> String {
        let number = self.data_item(header::CONTAINER).map(|(_, number)| number);
        number
            .filter(|number| !number.is_empty())
            .unwrap_or(self.summary.shown(SummaryField::ContainerCode))
            .to_ascii_uppercase()
    }

    /// What is painted on the thing itself: its bumper number, or else its container's.
    pub(crate) fn marking(&self) -> String {
        match self.summary.shown(SummaryField::Bumper) {
            "" => self.container(),
            bumper => bumper.to_ascii_uppercase(),
        }
    }

    pub(crate) fn is_ammunition(&self) -> bool {
        self.profile == Profile::Ammunition
    }

    pub(crate) fn usage(&self) -> Usage {
        match self.summary.kind {
            _ if self.is_ammunition() => Usage::Ammunition,
            SummaryKind::Sustainment => Usage::Sustainment,
            SummaryKind::UnitMovement => Usage::UnitMove,
        }
    }

    /// The records of one kind, each with its index.
    pub(crate) fn records_of(
        &self,
        kind: RecordKind,
    ) -> impl DoubleEndedIterator<Item = (usize, &Record)> {
        self.records
            .iter()
            .enumerate()
            .filter(move |(_, record)| record.kind == kind)
    }

    /// The index and value of the first data item with this header.
    pub(crate) fn data_item(&self, header: &str) -> Option<(usize, &str)> {
        let index = self
            .records
            .iter()
            .position(|record| record.has_header(header))?;
        Some((index, self.records[index].get(RecordField::VALUE).trim()))
    }

    /// Where a new record belongs: after the last of its kind, and commodities before data items as
    /// in Table 19.
    pub(crate) fn end_of(&self, kind: RecordKind) -> usize {
        match kind {
            RecordKind::Commodity => self
                .records_of(kind)
                .next_back()
                .map_or(0, |(index, _)| index + 1),
            RecordKind::Data => self.records.len(),
        }
    }

    /// The layout's row for the field at `place`, if this shipment has one there.
    pub(crate) fn field(&self, place: Place) -> Option<&'static Field> {
        match place {
            Place::TagName => Some(&memory::TAG_NAME),
            Place::Summary(id) => self.summary.kind.field(id),
            Place::Record(index, id) => self
                .records
                .get(index)?
                .kind
                .field(id, self.is_ammunition()),
            Place::Tcmd(index) => self.tcmd.get(index).map(|_| &tcmd::LINE),
            Place::Records | Place::TcmdRecords | Place::Memory(_) => None,
        }
    }

    /// The value at `place`; empty if there is none.
    pub(crate) fn get(&self, place: Place) -> &str {
        match place {
            Place::TagName => &self.tag_name,
            Place::Summary(id) => self.summary.get(id),
            Place::Record(index, id) => self.records.get(index).map_or("", |record| record.get(id)),
            Place::Tcmd(index) => self.tcmd.get(index).map_or("", String::as_str),
            Place::Records | Place::TcmdRecords | Place::Memory(_) => "",
        }
    }

    /// Replaces the value at `place`, if the shipment has that place.
    pub(crate) fn set(&mut self, place: Place, value: String) {
        match place {
            Place::TagName => self.tag_name = value,
            Place::Summary(id) => self.summary.set(id, value),
            Place::Record(index, id) => {
                if let Some(record) = self.records.get_mut(index) {
                    record.set(id, value);
                }
            }
            Place::Tcmd(index) => {
                if let Some(line) = self.tcmd.get_mut(index) {
                    *line = value;
                }
            }
            Place::Records | Place::TcmdRecords | Place::Memory(_) => {}
        }
    }
}
