//! The consignment file: JSON, version 1.

use serde_json::{Map, Value, json};

use super::{
    Consignment, ConsignmentField, HEADINGS, Holding, ITEM_FIELDS, LineItem, MAX_ITEMS, MAX_PACKS,
    Pack,
};
use crate::keyed::Keyed;
use crate::passive::level::Level;
use crate::prose::grouped;
use crate::strict_json::{JsonError, Object, Parsed};

const VERSION: u64 = 1;

fn texts<Id, const N: usize>(
    object: &mut Object,
    fields: &[(Id, ConsignmentField); N],
) -> Parsed<[String; N]> {
    let mut texts = [const { String::new() }; N];
    for (text, (_, field)) in texts.iter_mut().zip(fields) {
        *text = object.text(field.key)?;
    }
    Ok(texts)
}

fn entries<Id>(fields: &[(Id, ConsignmentField)], texts: &[String]) -> Map<String, Value> {
    let filled = fields
        .iter()
        .zip(texts)
        .filter(|(_, text)| !text.is_empty());
    filled
        .map(|((_, field), text)| (field.key.to_owned(), text.as_str().into()))
        .collect()
}

impl Consignment {
    /// The keys by which its file is told from other documents.
    pub const KEYS: [&str; 3] = ["contract", "items", "packs"];

    /// Wrong values are kept, since a file is a draft.
    pub fn from_json(text: &str) -> Parsed<Self> {
        let mut file = Object::root(text)?.of_version(VERSION)?;
        let mut consignment = Self {
            headings: texts(&mut file, &HEADINGS)?,
            ..Self::default()
        };
        for (path, value) in file.list("items")? {
            let mut item = Object::new(path, value)?;
            consignment
                .items
                .push(LineItem(texts(&mut item, &ITEM_FIELDS)?));
            item.finish()?;
        }
        consignment.read_packs(&mut file, None)?;
        consignment.check_size().map_err(JsonError::Content)?;
        file.finish()?;
        Ok(consignment)
    }

    /// Whether a file may hold it.
    pub fn check_size(&self) -> Result<(), String> {
        if self.items.len() > MAX_ITEMS || self.packs.len() > MAX_PACKS {
            let items = grouped(MAX_ITEMS);
            let packs = grouped(MAX_PACKS);
            return Err(format!(
                "it has more than {items} items or {packs} packs. Split it"
            ));
        }
        Ok(())
    }

    /// Appends the packs listed in `object`, which describes the pack at the index `parent` or else
    /// the whole file.
    fn read_packs(&mut self, object: &mut Object, parent: Option<usize>) -> Parsed<()> {
        for (path, value) in object.list("packs")? {
            let mut object = Object::new(path.clone(), value)?;
            let Some(level) = object.choice::<Level>("level")? else {
                return Err(JsonError::Content(format!(
                    "{path}.level is missing. Set it to pallet, case or unit_pack"
                )));
            };
            let outer = parent.map(|index| &self.packs[index]);
            if let Some(outer) = outer
                && outer.level >= level
            {
                return Err(JsonError::Content(format!(
                    "{path} is a {} inside a {}. Move it out",
                    level.noun(),
                    outer.level.noun()
                )));
            }
            let pack = Pack {
                level,
                depth: outer.map_or(0, |outer| outer.depth + 1),
                tag: object.text("tag")?,
                holds: read_holdings(&mut object)?,
            };
            let index = self.packs.len();
            self.packs.push(pack);
            self.read_packs(&mut object, Some(index))?;
            object.finish()?;
        }
        Ok(())
    }

    pub fn to_json(&self) -> String {
        let mut file = Map::from_iter([("version".to_owned(), VERSION.into())]);
        file.extend(entries(&HEADINGS, &self.headings));
        let mut file = Value::from(file);
        file["items"] = self
            .items
            .iter()
            .map(|item| entries(&ITEM_FIELDS, &item.0))
            .collect();
        file["packs"] = packs_json(&self.packs, 0);
        format!("{file:#}\n")
    }
}

fn read_holdings(pack: &mut Object) -> Parsed<Vec<Holding>> {
    let mut holdings = Vec::new();
    for (path, value) in pack.list("holds")? {
        let mut holding = Object::new(path, value)?;
        holdings.push(Holding {
            line: holding.text("line")?,
            quantity: holding.text("quantity")?,
        });
        holding.finish()?;
    }
    Ok(holdings)
}

/// The packs at `depth`, each with those inside it nested in it.
fn packs_json(packs: &[Pack], depth: usize) -> Value {
    let subtree = |packs: &[Pack]| {
        let pack = &packs[0];
        let inside = &packs[1..];
        let mut object = json!({ "level": pack.level.key(), "tag": pack.tag });
        if !pack.holds.is_empty() {
            object["holds"] = pack
                .holds
                .iter()
                .map(|Holding { line, quantity }| json!({ "line": line, "quantity": quantity }))
                .collect();
        }
        if !inside.is_empty() {
            object["packs"] = packs_json(inside, depth + 1);
        }
        object
    };
    packs
        .chunk_by(|_, next| next.depth > depth)
        .map(subtree)
        .collect()
}
