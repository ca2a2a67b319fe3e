//! `animal …`: USDA animal IDs to and from hex.

use clap::{Args, Subcommand};
use serde_json::{Value, json};

use super::lines::{Converted, convert_each};
use super::{CommandResult, console, key_of};
use crate::keyed::Keyed;
use crate::passive::animal::{Animal, AnimalForm, FlexKind, System};
use crate::passive::identity::Identity;
use crate::passive::{bits, row};

/// The commands for USDA animal IDs.
#[derive(Subcommand)]
pub enum AnimalCommand {
    /// Print an animal ID as hex
    Encode(AnimalEncodeArgs),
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
pub struct AnimalEncodeArgs {
    /// The numbering system
    #[arg(value_parser = key_of::<System>(), ignore_case = true)]
    kind: System,
    /// The ID, with or without its spaces
    #[arg(required = true)]
    id: Vec<String>,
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
            Self::Encode(given) => {
                let flexes = [
                    (FlexKind::Number, given.flex_number),
                    (FlexKind::Text, given.flex_text),
                    (FlexKind::Maker, given.flex_maker),
                ];
                let (flex_kind, flex) = flexes
                    .into_iter()
                    .find_map(|(kind, flex)| Some((kind, flex?)))
                    .unwrap_or_default();
                let content_type = given.content_type.unwrap_or_default();
                let reissue = given.reissue;
                let has_user_memory = given.user_memory;
                let form = AnimalForm {
                    system: given.kind,
                    content_type,
                    id: given.id.join(" "),
                    flex_kind,
                    flex,
                    reissue,
                    has_user_memory,
                };
                console::result(Identity::from(form.animal()?).hex())
            }
        }
    }
}
