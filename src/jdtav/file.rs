//! The shipment file: JSON, version 1.

use serde::{Serialize, Serializer};
use serde_json::{Map, Value};

use super::layout::summary::{SummaryField, SummaryKind};
use super::layout::{Field, unpadded};
use super::shipment::{Record, Shipment, Summary};
use crate::keyed::Keyed;
use crate::strict_json::{JsonError, Object, Parsed, text_of};

const VERSION: u64 = 1;

/// Why a text is no shipment file. The message names the key or the line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ShipmentFileError(String);

impl Shipment {
    /// Reads a shipment file. Wrong values are kept, since a file is a draft.
    ///
    /// # Errors
    /// If it is not JSON, has an unknown or repeated key or a value of the wrong type, or comes
    /// from a newer version.
    pub fn from_json(text: &str) -> Result<Self, ShipmentFileError> {
        // Only the message is kept, since the parser's error is not `Clone`, `Eq` or unwind safe.
        Object::root(text)
            .and_then(Self::from_object)
            .map_err(|error| ShipmentFileError(error.to_string()))
    }

    /// Reads a shipment file, which may be a part of another.
    pub(crate) fn from_object(file: Object) -> Parsed<Self> {
        let mut file = file.of_version(VERSION)?;
        let mut shipment = Self {
            tag_name: file.text("tag_name")?,
            profile: file.choice("profile")?.unwrap_or_default(),
            ..Self::default()
        };
        let mut summary = file.object("summary")?;
        shipment.summary.kind = summary.choice("type")?.unwrap_or_default();
        let kind = shipment.summary.kind;
        fill(summary, kind.fields().iter(), |id, value| {
            shipment.summary.set(id, value)
        })?;
        fill(
            file.object("other_summary")?,
            set_aside(kind),
            |id, value| shipment.summary.set(id, value),
        )?;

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
        serde_json::to_string_pretty(&self.whole_file()).expect("every key is text") + "\n"
    }

    /// The shipment as a file, to be a part of another.
    pub(crate) fn whole_file(&self) -> ShipmentFile<'_> {
        let other_summary = entries(None, set_aside(self.summary.kind), |id| {
            self.summary.get(id)
        });
        ShipmentFile {
            other_summary,
            ..self.file()
        }
    }

    /// What the shipment says, for other programs: the file without the summary that is not in use.
    pub(crate) fn to_value(&self) -> Value {
        serde_json::json!(self.file())
    }

    fn file(&self) -> ShipmentFile<'_> {
        let Summary { kind, .. } = self.summary;
        ShipmentFile {
            version: VERSION,
            tag_name: &self.tag_name,
            profile: self.profile.key(),
            summary: entries(Some(kind.key()), kind.fields().iter(), |id| {
                self.summary.get(id)
            }),
            records: &self.records,
            tcmd: self.tcmd.iter().map(|line| unpadded(line)).collect(),
            other_summary: Map::new(),
        }
    }
}

/// A shipment as its file has it, with the keys in their order.
#[derive(Serialize)]
pub(crate) struct ShipmentFile<'a> {
    version: u64,
    tag_name: &'a str,
    profile: &'static str,
    summary: Map<String, Value>,
    #[serde(serialize_with = "one_by_one")]
    records: &'a [Record],
    tcmd: Vec<&'a str>,
    /// What was typed into the summary that is not in use, so that saving loses nothing.
    #[serde(skip_serializing_if = "Map::is_empty")]
    other_summary: Map<String, Value>,
}

/// As values all at once, a long list would take several times its own memory.
fn one_by_one<S: Serializer>(records: &[Record], serializer: S) -> Result<S::Ok, S::Error> {
    let values = |record: &Record| {
        entries(
            Some(record.kind().key()),
            record.kind().fields().iter(),
            |id| record.get(id),
        )
    };
    serializer.collect_seq(records.iter().map(values))
}

/// The fields that only the other kind of summary has.
fn set_aside(kind: SummaryKind) -> impl Iterator<Item = &'static (SummaryField, Field)> {
    kind.other()
        .fields()
        .iter()
        .filter(move |(id, _)| kind.field(*id).is_none())
}

/// The keys and values of the fields that are not blank, after any `type`.
fn entries<'a, Id: Copy + 'static>(
    type_key: Option<&str>,
    fields: impl Iterator<Item = &'static (Id, Field)>,
    get: impl Fn(Id) -> &'a str,
) -> Map<String, Value> {
    let mut entries = Map::new();
    if let Some(key) = type_key {
        entries.insert("type".to_owned(), key.into());
    }
    for (id, field) in fields {
        let value = unpadded(get(*id));
        if !value.is_empty() {
            entries.insert(field.key.to_owned(), value.into());
        }
    }
    entries
}

fn record(mut object: Object) -> Parsed<Record> {
    let Some(kind) = object.choice("type")? else {
        let path = object.path_of("type");
        return Err(JsonError::Content(format!(
            "{path} is missing. Set it to commodity or data"
        )));
    };
    let mut record = Record::new(kind);
    fill(object, kind.fields().iter(), |id, value| {
        record.set(id, value)
    })?;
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
