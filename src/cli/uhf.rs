//! `uhf …`: passive tags on a reader.

use clap::{Args, Subcommand};
use serde_json::{Value, json};

use super::epc::{IndexFile, Spelling, identity_json};
use super::{Failure, Outcome, console, interrupt, one_of, register};
use crate::hex;
use crate::passive::PrefixIndex;
use crate::passive::gen2::{Bank, Password, Tid};
use crate::passive::identity::Identity;
use crate::reader::uhf::survey::{self, FieldTag};
use crate::reader::uhf::{Protocol, Region, Signal, UhfError};
use crate::station::Switchboard;
use crate::station::uhf::{
    self, Detected, EncodeError, EncodeOrder, Obstacle, Overwrite, Protection, UhfConnection,
    UhfSetup,
};

#[derive(Subcommand)]
pub enum Command {
    /// Find out which reader is on a port. Its region and power stay as they are
    Detect(Port),
    /// List the tags in the field
    List {
        #[command(flatten)]
        reader: Reader,
        #[command(flatten)]
        index: IndexFile,
        /// Print them as JSON
        #[arg(long)]
        json: bool,
    },
    /// Print a tag's four banks
    Read {
        #[command(flatten)]
        target: Target,
        /// Print them as JSON
        #[arg(long)]
        json: bool,
    },
    /// Write an identifier to one tag and read it back
    Write(Write),
    /// Undo a tag's lock, and take its password off it
    #[command(mut_arg("password", |password| password.required(true)))]
    Unlock(Target),
}

#[derive(Args)]
pub struct Port {
    /// The reader's serial port, such as COM3 or /dev/ttyUSB0; "simulated" is the built-in reader
    #[arg(long)]
    port: String,
    /// The reader's make [default: detect it]
    #[arg(long, value_parser = one_of(&Protocol::ALL, Protocol::key), ignore_case = true)]
    reader: Option<Protocol>,
    /// The port's speed [default: the make's usual one]
    #[arg(long, value_parser = super::tag::baud_rates())]
    baud: Option<u32>,
}

#[derive(Args)]
pub struct Reader {
    #[command(flatten)]
    port: Port,
    /// Whose radio rules to follow [default: the reader's own setting]
    #[arg(long, value_parser = one_of(&Region::ALL, Region::key), ignore_case = true)]
    region: Option<Region>,
    /// The transmit power [default: low]
    #[arg(long, value_name = "DBM")]
    power: Option<u8>,
}

impl Port {
    fn setup(&self) -> UhfSetup {
        let port = self.port.as_str().into();
        super::tag::note_if_simulated(&port);
        interrupt::catch();
        UhfSetup {
            port,
            protocol: self.reader,
            baud: self.baud,
            region: None,
            power: None,
        }
    }

    fn detect(&self) -> Outcome {
        let detected = Switchboard::instant().detect_uhf(&self.setup(), None);
        interrupt::check()?;
        let Detected {
            protocol,
            baud,
            mut reader,
        } = detected.map_err(with_advice)?;
        let region = reader.region()?.unwrap_or("no region set".to_owned());
        console::result(format_args!(
            "{} at {baud} baud: {}, {region}",
            protocol.key(),
            reader.model().name
        ))
    }
}

impl Reader {
    pub fn connect(&self) -> Result<UhfConnection, Failure> {
        let setup = UhfSetup {
            region: self.region,
            power: self.power,
            ..self.port.setup()
        };
        let connection = Switchboard::instant().connect_uhf(&setup, None);
        interrupt::check()?;
        connection.map_err(with_advice)
    }
}

fn with_advice(error: UhfError) -> Failure {
    match error {
        UhfError::NeedsRegion => Failure::Other(format!("{error} Give it with --region.")),
        UhfError::Silent => Failure::Other(format!(
            "{error} Leave out --reader and --baud to detect them."
        )),
        _ => error.into(),
    }
}

#[derive(Args)]
pub struct Target {
    #[command(flatten)]
    reader: Reader,
    /// The tag's TID, needed when several are in the field
    #[arg(long)]
    tid: Option<Tid>,
    /// The tag's access password, 8 hex digits
    #[arg(long, value_name = "HEX")]
    password: Option<Password>,
}

#[derive(Args)]
pub struct Write {
    /// What to write
    #[arg(value_name = "HEX|URI")]
    identifier: String,
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    spelling: Spelling,
    /// Give the tag the password and lock its identifier; unlock undoes it
    #[arg(long, requires = "password")]
    lock: bool,
    /// Do not ask before overwriting an identifier
    #[arg(long)]
    yes: bool,
}

impl Write {
    fn run(self) -> Outcome {
        let index = self.spelling.index.load()?;
        let identity = self
            .spelling
            .identity(&self.identifier, &index)?
            .fit_to_write()?;
        identity
            .notes
            .iter()
            .for_each(|note| console::note(format_args!("note: {note}")));
        if identity.epc.is_none() && identity.animal.is_none() {
            console::note(
                "warning: These bits are no identifier that Tagwright can check. They are written as given.",
            );
        }
        let (books, mut connection) = (register::books()?, self.target.reader.connect()?);
        let overwrite = if self.yes {
            Overwrite::Anything
        } else {
            Overwrite::Nothing
        };
        let protection = Protection {
            password: self.target.password,
            locks: self.lock,
        };
        let mut order = EncodeOrder {
            identity,
            tid: self.target.tid,
            overwrite,
            protection,
        };
        loop {
            match uhf::encode(&books, &mut connection, &order, &index, &mut console::Quiet) {
                Err(EncodeError {
                    cause: Obstacle::NeedsConsent(held),
                    ..
                }) => {
                    order.overwrite = Overwrite::Only(held.bytes.clone());
                    console::confirm(Obstacle::NeedsConsent(held), "Overwrite it?")?;
                }
                result => {
                    let uhf::Encoded {
                        tag,
                        identity,
                        is_locked,
                        warning,
                    } = result?;
                    console::warnings(warning);
                    let done = if is_locked {
                        "written, verified and locked"
                    } else {
                        "written and verified"
                    };
                    return console::result(format_args!(
                        "Tag {} {done}: {}",
                        tid_of(&tag),
                        identity.hex()
                    ));
                }
            }
        }
    }
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Detect(port) => port.detect(),
            Self::List {
                reader,
                index,
                json,
            } => list(&reader.connect()?.survey(&[])?, &index.load()?, json),
            Self::Read { target, json } => read(&target, json),
            Self::Write(write) => write.run(),
            Self::Unlock(Target {
                reader,
                tid,
                password,
            }) => {
                let (books, mut connection) = (register::books()?, reader.connect()?);
                let tag = uhf::unlock(
                    &books,
                    &mut connection,
                    tid.as_ref(),
                    password.unwrap_or_default(),
                )?;
                console::result(format_args!("Tag {} unlocked.", tid_of(&tag)))
            }
        }
    }
}

fn tid_of(tag: &FieldTag) -> String {
    tag.tid
        .as_ref()
        .map_or("with an unreadable TID".to_owned(), Tid::to_string)
}

fn list(tags: &[FieldTag], index: &PrefixIndex, as_json: bool) -> Outcome {
    interrupt::check()?;
    if tags.is_empty() {
        console::note(Obstacle::NoTag);
    }
    let entry = |FieldTag { epc, tid, signal }: &FieldTag| {
        json!({
            "epc": hex::joined(epc),
            "tid": tid.as_ref().map(Tid::to_string),
            "chip": tid.as_ref().map(Tid::chip),
            "rssi_dbm": signal.and_then(|signal| if let Signal::Dbm(dbm) = signal { Some(dbm) } else { None }),
            "signal": signal.map(|signal| signal.to_string()),
            "identifier": identity_json(&Identity::of(epc, index)),
        })
    };
    if as_json {
        return console::json(&tags.iter().map(entry).collect());
    }
    tags.iter().try_for_each(|tag| {
        let (chip, signal) = (
            tag.tid.as_ref().map(Tid::chip),
            tag.signal.map(|signal| signal.to_string()),
        );
        let words = [
            Some(hex::joined(&tag.epc)),
            Some(tid_of(tag)),
            chip,
            signal,
            Some(Identity::of(&tag.epc, index).describe()),
        ];
        console::result(words.into_iter().flatten().collect::<Vec<_>>().join("  "))
    })
}

fn read(target: &Target, as_json: bool) -> Outcome {
    let mut connection = target.reader.connect()?;
    let (tag, _) = connection.choose_tag(target.tid.as_ref())?;
    let mut banks = Bank::ALL.into_iter().zip(survey::read_banks(
        connection.reader.as_mut(),
        &tag,
        target.password,
    )?);
    if as_json {
        let entry = |(bank, bytes): (Bank, Result<Vec<u8>, _>)| {
            (
                bank.name().to_lowercase(),
                bytes.ok().map(|bytes| hex::joined(&bytes)),
            )
        };
        return console::json(&Value::from_iter(banks.map(entry)));
    }
    banks.try_for_each(|(bank, bytes)| {
        let text = bytes.map_or_else(|fault| fault.to_string(), |bytes| hex::joined(&bytes));
        console::result(format!("{:8}  {text}", bank.name()).trim_end())
    })
}
