//! `animal …`: USDA animal IDs to and from hex.

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use serde_json::{Value, json};

use super::importing::ImportOptions;
use super::lines::{Converted, convert_all, convert_each};
use super::{CommandResult, Failure, console, key_of};
use crate::herd;
use crate::import::columns::MapRule;
use crate::import::{HerdColumn, Import};
use crate::keyed::Keyed;
use crate::passive::animal::{Animal, AnimalForm, FlexKind, System};
use crate::passive::identity::Identity;
use crate::passive::{EpcError, bits, row};

/// The commands for USDA animal IDs.
#[derive(Subcommand)]
pub enum AnimalCommand {
    /// Print an animal ID as hex, or each of a list
    Encode(Box<AnimalEncodeArgs>),
    /// Show the animal ID in some hex
    Decode {
        /// The tag's EPC bank [default: a line each from standard input]
        #[arg(value_name = "HEX")]
        values: Vec<String>,
        /// Print an object a line
        #[arg(long)]
        json: bool,
    },
}

/// The arguments of `animal encode`.
#[derive(Args)]
#[command(mut_arg("sheet", |sheet| sheet.conflicts_with("id")))]
#[command(mut_arg("encoding", |encoding| encoding.conflicts_with("id")))]
pub struct AnimalEncodeArgs {
    /// The numbering system
    #[arg(value_parser = key_of::<System>(), ignore_case = true)]
    kind: System,
    /// The ID, with or without its spaces
    #[arg(required_unless_present = "table")]
    id: Vec<String>,
    /// A herd's list of IDs, perhaps with management numbers; prints a line for each animal
    #[arg(long, value_name = "FILE", conflicts_with_all = ["id", "flex"])]
    table: Option<PathBuf>,
    #[command(flatten)]
    options: ImportOptions,
    /// What a column of the list means, by its heading or letter, as in "Cow=management"
    #[arg(long, value_name = "COLUMN=MEANING", conflicts_with = "id")]
    map: Vec<MapRule<HerdColumn>>,
    /// A management number
    #[arg(long, value_name = "N", group = "flex")]
    flex_number: Option<String>,
    /// A management ID of up to 15 characters
    #[arg(long, value_name = "T", group = "flex", allow_hyphen_values = true)]
    flex_text: Option<String>,
    /// The tag maker's number
    #[arg(long, value_name = "N", group = "flex")]
    flex_maker: Option<String>,
    /// How often the tag has been replaced, 0 to 7
    #[arg(long, value_name = "N", default_value_t = 0)]
    reissue: u8,
    /// Mark the tag as having data in its user memory
    #[arg(long)]
    user_memory: bool,
    /// For a flock ID, its content type, which the standard does not give
    #[arg(long = "type", value_name = "N")]
    content_type: Option<String>,
}

pub fn animal_json(animal: &Animal) -> Value {
    json!({
        "kind": animal.system().map_or("unknown", System::key),
        "id": animal.id,
        "flex": Some(&animal.flex).filter(|_| animal.flex_kind != FlexKind::None),
        "reissue": animal.reissue,
        "user_memory": animal.has_user_memory,
        "content_type": animal.content_type,
        "flex_type": animal.flex_kind.key(),
    })
}

fn decode_animal(text: &str, line: &mut String, as_json: bool) -> Converted {
    let cell = row::identifier(text)?;
    let bytes = bits::from_text(cell)?;
    let after_pc = || {
        let (animal, mut notes) = Animal::from_bytes(bits::after_pc(&bytes)?.identifier).ok()?;
        notes.push("The PC word in front was taken off.".to_owned());
        Some((animal, notes))
    };
    let (animal, mut notes) = after_pc().map_or_else(|| Animal::from_bytes(&bytes), Ok)?;
    if cell != text {
        notes.push(row::OTHER_COLUMNS.to_owned());
    }
    let flex = if animal.flex.is_empty() {
        String::new()
    } else {
        format!(
            ", {}: {}",
            animal.flex_kind.name().to_lowercase(),
            animal.flex
        )
    };
    let kind = animal.system().map_or("unknown", System::key);
    let memory = if animal.has_user_memory {
        ", user memory"
    } else {
        ""
    };
    *line = if as_json {
        animal_json(&animal).to_string()
    } else {
        format!(
            "{kind} {}{flex}, reissue {}{memory}",
            animal.id, animal.reissue
        )
    };
    Ok(notes)
}

impl AnimalCommand {
    pub fn run(self) -> CommandResult {
        match self {
            Self::Decode { values, json } => {
                convert_each(&values, |text, line| decode_animal(text, line, json))
            }
            Self::Encode(given) => match &given.table {
                Some(table) => given.encode_table(table),
                None => console::result(Identity::from(given.form().animal()?).hex()),
            },
        }
    }
}

impl AnimalEncodeArgs {
    fn form(&self) -> AnimalForm {
        let flexes = [
            (FlexKind::Number, &self.flex_number),
            (FlexKind::Text, &self.flex_text),
            (FlexKind::Maker, &self.flex_maker),
        ];
        let (flex_kind, flex) = flexes
            .into_iter()
            .find_map(|(kind, flex)| Some((kind, flex.clone()?)))
            .unwrap_or_default();
        AnimalForm {
            system: self.kind,
            content_type: self.content_type.clone().unwrap_or_default(),
            id: self.id.join(" "),
            flex_kind,
            flex,
            reissue: self.reissue,
            has_user_memory: self.user_memory,
        }
    }

    fn encode_table(&self, table: &Path) -> CommandResult {
        let imported = self
            .options
            .read(table, Import::open(table)?, &self.map, &())?;
        let rows = &imported.herd;
        if rows.iter().all(|row| row.id.is_empty()) {
            let advice = "No column holds the IDs. Name it with --map, as in \"A=id\".";
            return Err(Failure::Other(advice.to_owned()));
        }
        let mut animals = herd::animals(rows, &self.form()).into_iter();
        let texts = rows.iter().map(|row| (row.number, row.id.as_str()));
        convert_all("row", texts, |_, line| {
            if let Some(animal) = animals.next() {
                *line = Identity::from(animal.map_err(EpcError::new)?).hex();
            }
            Ok(Vec::new())
        })
    }
}
