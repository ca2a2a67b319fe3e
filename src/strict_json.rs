//! JSON files that people edit: a key that is unknown or given twice is refused by name, and never skipped.

use std::collections::HashSet;
use std::fmt;

use serde::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use crate::prose::quoted;

/// A fault names the key or the line.
pub type Parsed<T> = Result<T, String>;

pub fn text_of(path: &str, value: Value) -> Parsed<String> {
    /// Beyond this a float no longer holds every whole number, so its digits may not be the ones typed.
    const EXACT: f64 = 9.0e15;
    match value {
        Value::Null => Ok(String::new()),
        Value::String(text) => Ok(text),
        Value::Number(number) if !number.is_f64() => Ok(number.to_string()),
        other => match other.as_f64() {
            Some(number) if number.fract() == 0.0 && number.abs() < EXACT => {
                Ok(format!("{number:.0}"))
            }
            _ => Err(format!(
                "{path} must be text in quotes or a whole number, not {}",
                quoted(&other.to_string())
            )),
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
    /// A whole file, whose `version` must be this one if it is given.
    pub fn file(text: &str, version: u64) -> Parsed<Self> {
        let value = parse(text).map_err(|error| {
            format!("it is not valid JSON: {error}. Mend it there, or open another file")
        })?;
        let mut file = Self::new(String::new(), value)?;
        let given = file.text("version")?;
        match given.parse::<u64>() {
            Ok(newer) if newer > version => Err(format!(
                "it has version {newer}, and this Tagwright reads version {version}. Update Tagwright"
            )),
            number if given.is_empty() || number == Ok(version) => Ok(file),
            _ => Err(format!(
                "version is {}; it must be {version}",
                quoted(&given)
            )),
        }
    }

    pub fn new(path: String, value: Value) -> Parsed<Self> {
        match value {
            Value::Object(entries) => Ok(Self {
                path,
                entries,
                known: Vec::new(),
            }),
            _ if path.is_empty() => Err("the file must be one JSON object, in { }".to_owned()),
            _ => Err(format!("{path} must be an object, in {{ }}")),
        }
    }

    pub fn path_of(&self, key: &str) -> String {
        if self.path.is_empty() {
            key.to_owned()
        } else {
            format!("{}.{key}", self.path)
        }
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

    pub fn choice<T: Copy>(
        &mut self,
        key: &'static str,
        all: &[T],
        name: fn(T) -> &'static str,
    ) -> Parsed<Option<T>> {
        let text = self.text(key)?;
        let chosen = all
            .iter()
            .copied()
            .find(|&choice| name(choice).eq_ignore_ascii_case(&text));
        if chosen.is_none() && !text.is_empty() {
            let names: Vec<_> = all.iter().copied().map(name).collect();
            return Err(format!(
                "{} is {}. Use one of: {}",
                self.path_of(key),
                quoted(&text),
                names.join(", ")
            ));
        }
        Ok(chosen)
    }

    pub fn object(&mut self, key: &'static str) -> Parsed<Self> {
        let value = self.take(key);
        Self::new(
            self.path_of(key),
            if value.is_null() {
                Map::new().into()
            } else {
                value
            },
        )
    }

    pub fn list(
        &mut self,
        key: &'static str,
    ) -> Parsed<impl Iterator<Item = (String, Value)> + use<>> {
        let (path, value) = (self.path_of(key), self.take(key));
        let items = match value {
            Value::Null => Vec::new(),
            Value::Array(items) => items,
            _ => return Err(format!("{path} must be a list, in [ ]")),
        };
        Ok(items
            .into_iter()
            .enumerate()
            .map(move |(index, item)| (format!("{path}[{index}]"), item)))
    }

    pub fn finish(self) -> Parsed<()> {
        self.entries.keys().next().map_or(Ok(()), |key| {
            Err(format!(
                "{} is an unknown key. Use one of: {}",
                quoted(&self.path_of(key)),
                self.known.join(", ")
            ))
        })
    }
}

fn parse(text: &str) -> serde_json::Result<Value> {
    let text = text.trim_start_matches('\u{feff}');
    serde_json::from_str::<UniqueKeys>(text)?;
    serde_json::from_str(text)
}

/// Walks any JSON value and keeps nothing.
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
