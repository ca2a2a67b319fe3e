//! JSON files that people edit: a key that is unknown or given twice is refused by name, and never
//! skipped.

use std::collections::HashSet;
use std::fmt;

use serde::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use crate::keyed::Keyed;
use crate::prose::quoted;

/// Why a JSON file cannot be used. The message names the key or the line.
#[derive(Debug, thiserror::Error)]
pub enum JsonError {
    #[error("it is not valid JSON: {0}. Fix it in a text editor, or open another file")]
    Syntax(#[from] serde_json::Error),
    /// It is JSON, but not what the file should hold.
    #[error("{0}")]
    Content(String),
}

/// The outcome of reading a part of a JSON file.
pub type Parsed<T> = Result<T, JsonError>;

/// A value as text. A whole number may stand for its digits, and `null` for a blank.
pub fn text_of(path: &str, value: Value) -> Parsed<String> {
    /// Beyond this a float no longer holds every whole number, so its digits may not be the ones
    /// typed.
    const MAX_EXACT: f64 = 9.0e15;
    match value {
        Value::Null => Ok(String::new()),
        Value::String(text) => Ok(text),
        Value::Number(number) if !number.is_f64() => Ok(number.to_string()),
        other => match other.as_f64() {
            Some(number) if number.fract() == 0.0 && number.abs() < MAX_EXACT => {
                Ok(format!("{number:.0}"))
            }
            _ => Err(JsonError::Content(format!(
                "{path} must be text in quotes or a whole number, not {}",
                quoted(&other.to_string())
            ))),
        },
    }
}

/// A JSON object whose keys are taken one by one, so that those left over are known to be unknown.
pub struct Object {
    path: String,
    entries: Map<String, Value>,
    known: Vec<&'static str>,
}

impl Object {
    /// A whole file.
    pub fn root(text: &str) -> Parsed<Self> {
        Self::new(String::new(), parse(text)?)
    }

    /// Refuses a `version` that is given and is not this one.
    pub fn of_version(mut self, version: u64) -> Parsed<Self> {
        let given = self.text("version")?;
        let path = self.path_of("version");
        let fault = match given.parse::<u64>() {
            _ if given.is_empty() => return Ok(self),
            Ok(number) if number == version => return Ok(self),
            Ok(newer) if newer > version => format!(
                "it has version {newer}, and this Tagwright reads version {version}. Update \
                 Tagwright"
            ),
            _ => format!("{path} is {}; it must be {version}", quoted(&given)),
        };
        Err(JsonError::Content(fault))
    }

    pub fn new(path: String, value: Value) -> Parsed<Self> {
        match value {
            Value::Object(entries) => Ok(Self {
                path,
                entries,
                known: Vec::new(),
            }),
            _ if path.is_empty() => Err(JsonError::Content(
                "the file must be one JSON object, in { }".to_owned(),
            )),
            _ => Err(JsonError::Content(format!(
                "{path} must be an object, in {{ }}"
            ))),
        }
    }

    pub fn path_of(&self, key: &str) -> String {
        if self.path.is_empty() {
            key.to_owned()
        } else {
            format!("{}.{key}", self.path)
        }
    }

    pub fn has(&self, key: &str) -> bool {
        self.entries.contains_key(key)
    }

    pub fn take(&mut self, key: &'static str) -> Value {
        self.known.push(key);
        self.entries.remove(key).unwrap_or_default()
    }

    pub fn text(&mut self, key: &'static str) -> Parsed<String> {
        match self.take(key) {
            Value::String(text) => Ok(text),
            other => text_of(&self.path_of(key), other),
        }
    }

    /// The value that the text under `key` names. `None` if that is blank.
    pub fn choice<T: Keyed>(&mut self, key: &'static str) -> Parsed<Option<T>> {
        let text = self.text(key)?;
        let chosen = T::VARIANTS
            .iter()
            .copied()
            .find(|choice| choice.key().eq_ignore_ascii_case(&text));
        if chosen.is_none() && !text.is_empty() {
            let names: Vec<_> = T::VARIANTS.iter().map(|choice| choice.key()).collect();
            return Err(JsonError::Content(format!(
                "{} is {}. Use one of: {}",
                self.path_of(key),
                quoted(&text),
                names.join(", ")
            )));
        }
        Ok(chosen)
    }

    /// The object under `key`. One that is left out counts as empty.
    pub fn object(&mut self, key: &'static str) -> Parsed<Self> {
        let value = match self.take(key) {
            Value::Null => Map::new().into(),
            value => value,
        };
        Self::new(self.path_of(key), value)
    }

    /// The items of the list under `key`, each with its path.
    pub fn list(
        &mut self,
        key: &'static str,
    ) -> Parsed<impl Iterator<Item = (String, Value)> + use<>> {
        let path = self.path_of(key);
        let value = self.take(key);
        let items = match value {
            Value::Null => Vec::new(),
            Value::Array(items) => items,
            _ => return Err(JsonError::Content(format!("{path} must be a list, in [ ]"))),
        };
        Ok(items
            .into_iter()
            .enumerate()
            .map(move |(index, item)| (format!("{path}[{index}]"), item)))
    }

    /// Refuses any key that has not been taken.
    pub fn finish(self) -> Parsed<()> {
        let Some(key) = self.entries.keys().next() else {
            return Ok(());
        };
        Err(JsonError::Content(format!(
            "{} is an unknown key. Use one of: {}",
            quoted(&self.path_of(key)),
            self.known.join(", ")
        )))
    }
}

fn parse(text: &str) -> serde_json::Result<Value> {
    let text = text.trim_start_matches('\u{feff}');
    serde_json::from_str::<UniqueKeys>(text)?;
    serde_json::from_str(text)
}

/// Any JSON value in which no object has a key twice. Parsing one keeps nothing.
struct UniqueKeys;

impl<'de> Deserialize<'de> for UniqueKeys {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self)
    }
}

macro_rules! accept {
    ($($visit:ident($($kind:ty)?)),*) => {
        $(fn $visit<E>(self $(, _: $kind)?) -> Result<Self, E> { Ok(self) })*
    };
}

impl<'de> Visitor<'de> for UniqueKeys {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("JSON")
    }

    accept!(
        visit_unit(),
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_f64(f64),
        visit_str(&str)
    );

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self, A::Error> {
        while items.next_element::<Self>()?.is_some() {}
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self, A::Error> {
        let mut seen = HashSet::new();
        while let Some(key) = entries.next_key::<String>()? {
            if let Some(repeated) = seen.replace(key) {
                return Err(A::Error::custom(format!(
                    "the key {} is given twice",
                    quoted(&repeated)
                )));
            }
            entries.next_value::<Self>()?;
        }
        Ok(self)
    }
}
