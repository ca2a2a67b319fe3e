//! The shipment file: JSON, version 1.

use serde_json::{Map, Value, json};

use super::layout::record::RecordKind;
use super::layout::summary::{SummaryField, SummaryKind};
use super::layout::{Field, unpadded};
use super::shipment::{Profile, Record, Shipment, Summary};
use crate::strict_json::{Object, Parsed, text_of};

const VERSION: u64 = 1;

/// Holds what was typed into the summary that is not in use, so that saving loses nothing.
const OTHER_SUMMARY: &str = "other_summary";

/// Why a text is no shipment file. The message names the key or the line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ShipmentFileError(String);

impl Shipment {
    /// Reads a shipment file. Wrong values are kept, since a file is a draft.
    ///
    /// # Errors
    /// If it is not JSON, has an unknown or repeated key or a value of the wrong type, or comes from a newer version.
    pub fn from_json(text: &str) -> Result<Self, ShipmentFileError> {
        Self::parse(text).map_err(ShipmentFileError)
    }

    fn parse(text: &str) -> Parsed<Self> {
        let mut file = Object::file(text, VERSION)?;
        let mut shipment = Self {
            tag_name: file.text("tag_name")?,
            profile: file.choice("profile", &Profile::ALL, Profile::key)?.unwrap_or_default(),
            ..Self::default()
        };
        let mut summary = file.object("summary")?;
        shipment.summary.kind = summary.choice("type", &SummaryKind::ALL, SummaryKind::key)?.unwrap_or_default();
        let kind = shipment.summary.kind;
        fill(summary, kind.fields().iter(), |id, value| shipment.summary.set(id, value))?;
        fill(file.object(OTHER_SUMMARY)?, set_aside(kind), |id, value| shipment.summary.set(id, value))?;

        for (path, value) in file.list("records")? {
            shipment.records.push(record(Object::new(path, value)?)?);
        }
        for (path, value) in file.list("tcmd")? {
            shipment.tcmd.push(text_of(&path, value)?);
        }
        file.finish()?;
        Ok(shipment)
    }

    /// The shipment as the text of a file.
    pub fn to_json(&self) -> String {
        let mut file = self.to_value();
        let other = entries(None, set_aside(self.summary.kind), |id| self.summary.get(id));
        if !other.is_empty() {
            file[OTHER_SUMMARY] = other.into();
        }
        format!("{file:#}\n")
    }

    /// What the shipment says, for other programs: the file without the summary that is not in use.
    pub(crate) fn to_value(&self) -> Value {
        let Summary { kind, .. } = self.summary;
        let record = |record: &Record| {
            Value::from(entries(Some(record.kind().key()), record.kind().fields().iter(), |id| record.get(id)))
        };
        let mut file = json!({
            "version": VERSION,
            "tag_name": self.tag_name,
            "profile": self.profile.key(),
            "summary": entries(Some(kind.key()), kind.fields().iter(), |id| self.summary.get(id)),
        });
        file["records"] = self.records.iter().map(record).collect();
        file["tcmd"] = self.tcmd.iter().map(|line| unpadded(line)).collect();
        file
    }
}

/// The fields that only the other kind of summary has.
fn set_aside(kind: SummaryKind) -> impl Iterator<Item = &'static (SummaryField, Field)> {
    kind.other().fields().iter().filter(move |(id, _)| kind.field(*id).is_none())
}

fn entries<'a, Id: Copy + 'static>(
    type_key: Option<&str>,
    fields: impl Iterator<Item = &'static (Id, Field)>,
    get: impl Fn(Id) -> &'a str,
) -> Map<String, Value> {
    let values = fields.map(|(id, field)| (field.key, unpadded(get(*id)))).filter(|(_, value)| !value.is_empty());
    let typed = type_key.map(|key| ("type".to_owned(), key.into()));
    typed.into_iter().chain(values.map(|(key, value)| (key.to_owned(), value.into()))).collect()
}

fn record(mut object: Object) -> Parsed<Record> {
    let Some(kind) = object.choice("type", &[RecordKind::Commodity, RecordKind::Data], RecordKind::key)? else {
        return Err(format!("{} is missing. Set it to commodity or data", object.path_of("type")));
    };
    let mut record = Record::new(kind);
    fill(object, kind.fields().iter(), |id, value| record.set(id, value))?;
    Ok(record)
}

/// Takes the keys of `fields`, which must be all that `object` has left.
fn fill<Id: Copy + 'static>(
    mut object: Object,
    fields: impl Iterator<Item = &'static (Id, Field)>,
    mut set: impl FnMut(Id, String),
) -> Parsed<()> {
    for (id, field) in fields {
        set(*id, object.text(field.key)?);
    }
    object.finish()
}
