//! The shipment file: JSON, version 1.

use serde_json::{Map, Value, json};

use super::layout::record::RecordKind;
use super::layout::summary::{SummaryField, SummaryKind};
use super::layout::{Field, unpadded};
use super::shipment::{Profile, Record, Shipment, Summary};
use crate::prose::quoted;

const VERSION: u64 = 1;

/// Holds what was typed into the summary that is not in use, so that saving loses nothing.
const OTHER_SUMMARY: &str = "other_summary";

/// Why a text is no shipment file. The message names the key or the line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ShipmentFileError(String);

type Parsed<T> = Result<T, ShipmentFileError>;

fn fault<T>(message: String) -> Parsed<T> {
    Err(ShipmentFileError(message))
}

impl Shipment {
    /// Reads a shipment file. Wrong values are kept, since a file is a draft.
    ///
    /// # Errors
    /// If it is not JSON, has an unknown or repeated key or a value of the wrong type, or comes from a newer version.
    pub fn from_json(text: &str) -> Result<Self, ShipmentFileError> {
        let value = crate::strict_json::parse(text)
            .or_else(|error| fault(format!("it is not valid JSON: {error}. Mend it there, or open another file")))?;
        let mut file = Object::new(String::new(), value)?;
        check_version(file.take("version"))?;

        let mut shipment = Self {
            tag_name: file.text("tag_name")?,
            profile: file.choice("profile", &Profile::ALL, Profile::key)?.unwrap_or_default(),
            ..Self::default()
        };
        let mut summary = file.object("summary")?;
        shipment.summary.kind = summary.choice("type", &SummaryKind::ALL, SummaryKind::key)?.unwrap_or_default();
        let kind = shipment.summary.kind;
        summary.fill(kind.fields().iter(), |id, value| shipment.summary.set(id, value))?;
        file.object(OTHER_SUMMARY)?.fill(set_aside(kind), |id, value| shipment.summary.set(id, value))?;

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

fn check_version(version: Value) -> Parsed<()> {
    let text = text_of("version", version)?;
    match text.parse::<u64>() {
        _ if text.is_empty() => Ok(()),
        Ok(VERSION) => Ok(()),
        Ok(newer) if newer > VERSION => {
            fault(format!("it has version {newer}, and this Tagwright reads version {VERSION}. Update Tagwright"))
        }
        _ => fault(format!("version is {}; it must be {VERSION}", quoted(&text))),
    }
}

fn record(mut object: Object) -> Parsed<Record> {
    let Some(kind) = object.choice("type", &[RecordKind::Commodity, RecordKind::Data], RecordKind::key)? else {
        return fault(format!("{} is missing. Set it to commodity or data", object.path_of("type")));
    };
    let mut record = Record::new(kind);
    object.fill(kind.fields().iter(), |id, value| record.set(id, value))?;
    Ok(record)
}

fn text_of(path: &str, value: Value) -> Parsed<String> {
    /// Beyond this a float no longer holds every whole number, so its digits may not be the ones typed.
    const EXACT: f64 = 9.0e15;
    match value {
        Value::Null => Ok(String::new()),
        Value::String(text) => Ok(text),
        Value::Number(number) if !number.is_f64() => Ok(number.to_string()),
        other => match other.as_f64() {
            Some(number) if number.fract() == 0.0 && number.abs() < EXACT => Ok(format!("{number:.0}")),
            _ => fault(format!("{path} must be text in quotes or a whole number, not {}", quoted(&other.to_string()))),
        },
    }
}

/// A JSON object whose keys are taken one by one, so that those left over are known to be unknown.
struct Object {
    path: String,
    entries: Map<String, Value>,
    known: Vec<&'static str>,
}

impl Object {
    fn new(path: String, value: Value) -> Parsed<Self> {
        match value {
            Value::Object(entries) => Ok(Self { path, entries, known: Vec::new() }),
            _ if path.is_empty() => fault("a shipment file is one JSON object, in { }".to_owned()),
            _ => fault(format!("{path} must be an object, in {{ }}")),
        }
    }

    fn path_of(&self, key: &str) -> String {
        if self.path.is_empty() { key.to_owned() } else { format!("{}.{key}", self.path) }
    }

    fn take(&mut self, key: &'static str) -> Value {
        self.known.push(key);
        self.entries.remove(key).unwrap_or_default()
    }

    fn text(&mut self, key: &'static str) -> Parsed<String> {
        match self.take(key) {
            Value::String(text) => Ok(text),
            other => text_of(&self.path_of(key), other),
        }
    }

    fn choice<T: Copy>(&mut self, key: &'static str, all: &[T], name: fn(T) -> &'static str) -> Parsed<Option<T>> {
        let text = self.text(key)?;
        let chosen = all.iter().copied().find(|&choice| name(choice).eq_ignore_ascii_case(&text));
        if chosen.is_none() && !text.is_empty() {
            let names: Vec<_> = all.iter().copied().map(name).collect();
            return fault(format!("{} is {}. Use one of: {}", self.path_of(key), quoted(&text), names.join(", ")));
        }
        Ok(chosen)
    }

    fn object(&mut self, key: &'static str) -> Parsed<Self> {
        let value = self.take(key);
        Self::new(self.path_of(key), if value.is_null() { Map::new().into() } else { value })
    }

    fn list(&mut self, key: &'static str) -> Parsed<impl Iterator<Item = (String, Value)> + use<>> {
        let items = match self.take(key) {
            Value::Null => Vec::new(),
            Value::Array(items) => items,
            _ => return fault(format!("{key} must be a list, in [ ]")),
        };
        Ok(items.into_iter().enumerate().map(move |(index, item)| (format!("{key}[{index}]"), item)))
    }

    /// Takes the keys of `fields`, which must be all that is left.
    fn fill<Id: Copy + 'static>(
        mut self,
        fields: impl Iterator<Item = &'static (Id, Field)>,
        mut set: impl FnMut(Id, String),
    ) -> Parsed<()> {
        for (id, field) in fields {
            set(*id, self.text(field.key)?);
        }
        self.finish()
    }

    fn finish(self) -> Parsed<()> {
        self.entries.keys().next().map_or(Ok(()), |key| {
            fault(format!("{} is an unknown key. Use one of: {}", quoted(&self.path_of(key)), self.known.join(", ")))
        })
    }
}
