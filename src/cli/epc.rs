//! `epc …`: DoD and GS1 identifiers to and from hex.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use serde_json::{Value, json};

use super::animal::animal_json;
use super::lines::{Converted, convert_all, convert_each};
use super::register::pack_json;
use super::{CommandResult, Failure, console};
use crate::ascii::is_digits;
use crate::import::Reads;
use crate::paperwork::consignment::PackRecord;
use crate::passive::identity::Identity;
use crate::passive::notation::{Expecting, Notation};
use crate::passive::row::DIGITS_OF_96_BITS;
use crate::passive::scheme::{Part, SchemeKind};
use crate::passive::text::check_length;
use crate::passive::uri::Supplement;
use crate::passive::{Epc, EpcError, PrefixIndex};
use crate::prose::counted;
use crate::station::consignment::PackFinder;
use crate::station::storage::{DataDir, files};

/// The commands for DoD and GS1 identifiers.
#[derive(Subcommand)]
pub enum EpcCommand {
    /// Print the tag URI of each value
    Decode {
        /// Hex or binary, alone or in a row with other columns [default: a line each from standard
        /// input]
        #[arg(value_name = "HEX")]
        values: Vec<String>,
        /// A reader program's export, as text or as a workbook, whose EPC column is decoded
        #[arg(long, value_name = "FILE", conflicts_with = "values")]
        table: Option<PathBuf>,
        /// Print an object a line, with every form and field
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        index: PrefixIndexArgs,
    },
    /// Print the hex of each identifier
    Encode {
        /// Tag URIs; or, with --filter, pure identity URIs, element strings and GS1 Digital Links
        /// [default: a line each from standard input]
        #[arg(value_name = "URI")]
        values: Vec<String>,
        #[command(flatten)]
        encoding: EncodingArgs,
    },
}

/// The argument that names a company prefix index.
#[derive(Args)]
pub struct PrefixIndexArgs {
    /// A CSV file of index,company_prefix, for the 64-bit GS1 constructs
    #[arg(long, value_name = "CSV")]
    prefix_index: Option<PathBuf>,
}

impl PrefixIndexArgs {
    pub fn path(&self) -> Option<&Path> {
        self.prefix_index.as_deref()
    }

    pub fn load(&self) -> Result<PrefixIndex, Failure> {
        Ok(self
            .prefix_index
            .as_deref()
            .map(files::open_prefix_index)
            .transpose()?
            .unwrap_or_default())
    }
}

/// The arguments that say how an identifier's text is turned into bits.
#[derive(Args)]
pub struct EncodingArgs {
    #[command(flatten)]
    pub index: PrefixIndexArgs,
    /// Write DoD-96 with the header CF, which was replaced in 2005
    #[arg(long)]
    obsolete_header: bool,
    /// The filter value, for a pure identity or an element string
    #[arg(long, value_name = "N")]
    filter: Option<u8>,
    /// The digits of the company prefix, for an element string
    #[arg(long, value_name = "N")]
    prefix_length: Option<u32>,
    /// Use the retired 64-bit form for a pure identity or an element string
    #[arg(long = "64-bit")]
    is_64_bit: bool,
}

impl EncodingArgs {
    pub fn identity(&self, text: &str, index: &PrefixIndex) -> Result<Identity, EpcError> {
        self.applied_to(Identity::parse(text, self.supplement(), index)?)
    }

    fn supplement(&self) -> Supplement {
        Supplement {
            filter: self.filter,
            is_64_bit: self.is_64_bit,
            prefix_length: self.prefix_length,
        }
    }

    fn applied_to(&self, identity: Identity) -> Result<Identity, EpcError> {
        let Self {
            filter, is_64_bit, ..
        } = *self;
        let refuse = |message: &str| Err(EpcError::new(message));
        match identity.valid_epc() {
            Some(epc)
                if filter.is_some_and(|filter| u64::from(filter) != epc.get(Part::Filter)) =>
            {
                refuse(
                    "It has a filter value of its own, which is not that of --filter. Leave one \
                     out.",
                )
            }
            Some(epc) if is_64_bit && !epc.scheme.is_retired() => {
                refuse("It has 96 bits. Leave out --64-bit.")
            }
            Some(epc) if self.obsolete_header => {
                Ok(epc.with_obsolete_header().map_or(identity, Identity::from))
            }
            Some(epc) if epc.has_obsolete_header() => {
                refuse("Its header CF is obsolete. Start it with 2F, or add --obsolete-header.")
            }
            _ => Ok(identity),
        }
    }
}

impl EpcCommand {
    pub fn run(self) -> CommandResult {
        match self {
            Self::Decode {
                table: Some(table),
                json,
                index,
                ..
            } => decode_table(&table, json, &index.load()?),
            Self::Decode {
                values,
                table: None,
                json,
                index,
            } => {
                let index = index.load()?;
                let mut decoder = Decoder::new(json, &index);
                convert_each(&values, |text, line| decoder.decode(text, line))
            }
            Self::Encode { values, encoding } => {
                let index = encoding.index.load()?;
                convert_each(&values, |text, line| encode(text, line, &encoding, &index))
            }
        }
    }
}

fn encode(
    text: &str,
    line: &mut String,
    encoding: &EncodingArgs,
    index: &PrefixIndex,
) -> Converted {
    check_length(text)?;
    let notation = match Notation::of(text, Expecting::BarCode) {
        Notation::Bits(text) if is_digits(text) && encoding.prefix_length.is_some() => {
            Notation::Scanned(text)
        }
        // Hex is what comes out, so it is refused as no URI.
        Notation::Bits(text) if !text.contains(':') => Notation::TagUri(text),
        notation => notation,
    };
    let identity = encoding.applied_to(Identity::read(notation, encoding.supplement(), index)?)?;
    // Whatever a tag was found to hold can be had back from its raw URI.
    let is_raw = matches!(notation, Notation::RawUri(_)) && identity.epc.is_none();
    let mut identity = if is_raw {
        identity
    } else {
        identity.fit_to_write()?
    };
    identity.notes.extend(
        identity
            .afi
            .map(|_| "The PC word in front holds its AFI.".to_owned()),
    );
    *line = identity.marked_hex();
    Ok(identity.notes)
}

fn decode_table(path: &Path, as_json: bool, index: &PrefixIndex) -> CommandResult {
    let reads = Reads::open(path)?;
    console::import_notes(&reads.notes);
    let mut decoder = Decoder::new(as_json, index);
    let mut decoded = 0;
    let mut tags = HashSet::new();
    let outcome = convert_all(
        "row",
        reads
            .rows
            .iter()
            .map(|read| (read.number, read.epc.as_str())),
        |text, line| {
            let notes = decoder.decode(text, line)?;
            decoded += 1;
            tags.insert(line.clone());
            Ok(notes)
        },
    );
    console::note(format_args!(
        "Decoded {} of {}.",
        counted(decoded, "read"),
        counted(tags.len(), "tag")
    ));
    outcome
}

/// Turns text into a line of `epc decode`.
struct Decoder<'a> {
    as_json: bool,
    index: &'a PrefixIndex,
    packs: Option<PackFinder>,
}

impl<'a> Decoder<'a> {
    /// Decoding needs no register, so it neither makes one nor waits for one.
    fn new(as_json: bool, index: &'a PrefixIndex) -> Self {
        let packs = PackFinder::open(&DataDir::of_user()).unwrap_or_else(|fault| {
            console::warnings([format!("No pack is named. {fault}")]);
            None
        });
        Self {
            as_json,
            index,
            packs,
        }
    }

    fn decode(&mut self, text: &str, line: &mut String) -> Converted {
        // The common case needs none of the checks below.
        let is_plain = |epc: &Epc| !epc.scheme.is_retired() && !epc.has_obsolete_header();
        if text.len() == DIGITS_OF_96_BITS
            && !self.as_json
            && let Some(epc) = Epc::from_hex(text, self.index).ok().filter(is_plain)
        {
            epc.push_tag_uri(line);
            return Ok(Vec::from_iter(self.pack(&epc).map(|(words, _)| words)));
        }
        let mut identity = Identity::in_row_of_bits(text, self.index)?;
        if let Some(fault) = identity.fault() {
            return Err(fault.clone());
        }
        if identity.animal.is_some() || identity.epc.is_none() && identity.header_name().is_some() {
            identity.notes.push(format!("{}.", identity.describe()));
        }
        let (words, pack) = identity.valid_epc().and_then(|epc| self.pack(epc)).unzip();
        identity.notes.extend(words);
        *line = if self.as_json {
            let mut object = identity_json(&identity);
            if let Some(pack) = pack.flatten() {
                object["pack"] = pack_json(&pack);
            }
            object.to_string()
        } else {
            identity.tag_uri()
        };
        Ok(identity.notes)
    }

    /// What the register says of an identifier, and the pack that it names.
    fn pack(&mut self, epc: &Epc) -> Option<(String, Option<PackRecord>)> {
        match self.packs.as_mut()?.uses(epc) {
            Ok(uses) => Some((uses.describe()?, Some(uses.latest()?.pack.clone()))),
            Err(fault) => Some((format!("Its pack is not known. {fault}"), None)),
        }
    }
}

pub fn identity_json(identity: &Identity) -> Value {
    let epc = identity.valid_epc();
    let scheme = match epc {
        Some(epc) => Some(epc.scheme.key()),
        None if identity.animal.is_none() && identity.is_assigned() => {
            identity.header_name().map(str::to_lowercase)
        }
        None => None,
    };
    let mut object = json!({
        "hex": identity.hex(),
        "scheme": scheme,
        "tag_uri": identity.tag_uri(),
        "pure_uri": epc.map(Epc::pure_uri),
        "element_string": epc.and_then(Epc::element_string),
    });
    if let Some(epc) = epc {
        let kind = epc.scheme.kind;
        let is_dod = epc.scheme.kind == SchemeKind::Dod;
        object["filter"] = epc.get(Part::Filter).into();
        object[if is_dod {
            "cage_or_dodaac"
        } else {
            "company_prefix"
        }] = epc.owner().into();
        // Numbers are strings, since many readers of JSON round a large one.
        if !is_dod {
            object[Part::Reference.name(kind).to_lowercase().replace(' ', "_")] =
                epc.reference().into();
        }
        if kind.has_serial() {
            object["serial"] = epc.get(Part::Serial).to_string().into();
        }
    }
    if let Some(animal) = &identity.animal {
        object["animal"] = animal_json(animal);
    }
    object["notes"] = identity.notes.clone().into();
    object
}
