//! `uhf …`: passive tags on a reader.

mod changes;

use changes::{UhfClearArgs, UhfUserArgs, UhfWriteArgs};
use clap::{Args, Subcommand};
use serde_json::{Map, json};
use strum::VariantArray;

use super::epc::{PrefixIndexArgs, identity_json};
use super::support::TestArgs;
use super::{CommandResult, Failure, console, interrupt, key_of, reader};
use crate::hex;
use crate::passive::PrefixIndex;
use crate::passive::bank_map::BankContents;
use crate::passive::gen2::{Bank, Password, Tid};
use crate::passive::identity::Identity;
use crate::reader::uhf::memory;
use crate::reader::uhf::survey::FieldTag;
use crate::reader::uhf::{Region, Signal};
use crate::station::connection::Connector;
use crate::station::drivers::PassiveDriver;
use crate::station::passive::{self, Detected, EncodeCause, UhfConnection, UhfSetup};
use crate::station::support::reader_test::TestOrder;

/// The commands for passive tags on a reader.
#[derive(Subcommand)]
pub enum UhfCommand {
    /// Find out which reader is on a port. Its region and power stay as they are
    Detect(UhfPortArgs),
    /// List the tags in the field
    List {
        #[command(flatten)]
        reader: UhfReaderArgs,
        #[command(flatten)]
        index: PrefixIndexArgs,
        /// Print them as JSON
        #[arg(long)]
        json: bool,
    },
    /// Print a tag's four banks
    Read {
        #[command(flatten)]
        target: UhfTagArgs,
        /// Print them as JSON
        #[arg(long)]
        json: bool,
    },
    /// Write an identifier to one tag and read it back
    Write(UhfWriteArgs),
    /// Make a tag blank: 96 zero bits
    Clear(UhfClearArgs),
    /// Write bytes into a tag's user memory and read it back
    WriteUser(UhfUserArgs),
    /// Give a tag a password, and lock the identifier that it holds
    #[command(mut_arg("password", |password| password.required(true)))]
    Lock(UhfTagArgs),
    /// Undo a tag's lock, and take its password off it
    #[command(mut_arg("password", |password| password.required(true)))]
    Unlock(UhfTagArgs),
    /// Try each of the driver's operations on a reader, and say which work
    Test {
        #[command(flatten)]
        reader: UhfReaderArgs,
        /// The TID of the tag to try them on
        #[arg(long)]
        tid: Option<Tid>,
        #[command(flatten)]
        test: TestArgs,
    },
}

/// The arguments that say which reader of passive tags to open.
#[derive(Args)]
pub struct UhfPortArgs {
    #[arg(long, help = reader::PORT_HELP)]
    port: String,
    /// The reader's make [default: detect it]
    #[arg(long, value_parser = reader::passive_drivers(), ignore_case = true)]
    reader: Option<PassiveDriver>,
    /// The port's speed [default: the make's usual one]
    #[arg(long, value_parser = reader::baud_rates())]
    baud: Option<u32>,
}

/// The arguments that open a reader of passive tags and set its radio.
#[derive(Args)]
pub struct UhfReaderArgs {
    #[command(flatten)]
    port: UhfPortArgs,
    /// Whose radio rules to follow [default: the reader's own setting]
    #[arg(long, value_parser = key_of::<Region>(), ignore_case = true)]
    region: Option<Region>,
    /// The transmit power [default: low]
    #[arg(long, value_name = "DBM")]
    power: Option<u8>,
}

impl UhfPortArgs {
    fn setup(&self) -> UhfSetup {
        let port = self.port.as_str().into();
        reader::note_if_simulated(&port);
        interrupt::catch();
        UhfSetup {
            port,
            driver: self.reader,
            baud: self.baud,
            region: None,
            power: None,
        }
    }

    fn detect(&self) -> CommandResult {
        let setup = self.setup();
        let detected = Connector::instant().detect_uhf(&setup, Some(reader::frame_log()));
        interrupt::check()?;
        let Detected {
            driver,
            baud,
            mut reader,
        } = detected?;
        let region = reader.region()?.unwrap_or("no region set".to_owned());
        let line = if setup.port.is_network() {
            "over TCP".to_owned()
        } else {
            format!("at {baud} baud")
        };
        console::result(format_args!(
            "{} {line}: {}, {region}",
            driver.key(),
            reader.model().name
        ))
    }
}

impl UhfReaderArgs {
    fn setup(&self) -> UhfSetup {
        UhfSetup {
            region: self.region,
            power: self.power,
            ..self.port.setup()
        }
    }

    pub fn connect(&self) -> Result<UhfConnection, Failure> {
        let connection = Connector::instant().connect_uhf(&self.setup(), Some(reader::frame_log()));
        interrupt::check()?;
        let connection = connection?;
        console::warnings(&connection.facts.power_note);
        Ok(connection)
    }
}

/// The arguments that pick one passive tag.
#[derive(Args)]
pub struct UhfTagArgs {
    #[command(flatten)]
    reader: UhfReaderArgs,
    /// The tag's TID, needed when several are in the field
    #[arg(long)]
    tid: Option<Tid>,
    /// The tag's access password, 8 hex digits
    #[arg(long, value_name = "HEX")]
    password: Option<Password>,
}

impl UhfCommand {
    pub fn run(self) -> CommandResult {
        match self {
            Self::Detect(port) => port.detect(),
            Self::List {
                reader,
                index,
                json,
            } => list(&reader.connect()?.survey(&[])?, &index.load()?, json),
            Self::Read { target, json } => read(&target, json),
            Self::Write(write) => write.run(),
            Self::Clear(clear) => clear.run(),
            Self::WriteUser(write) => write.run(),
            Self::Lock(target) => changes::set_lock(&target, passive::lock, "locked"),
            Self::Unlock(target) => changes::set_lock(&target, passive::unlock, "unlocked"),
            Self::Test { reader, tid, test } => {
                test.run(TestOrder::passive(&reader.setup(), tid.as_ref()))
            }
        }
    }
}

fn tid_of(tag: &FieldTag) -> String {
    tag.tid
        .as_ref()
        .map_or("with an unreadable TID".to_owned(), Tid::to_string)
}

fn list(tags: &[FieldTag], index: &PrefixIndex, as_json: bool) -> CommandResult {
    interrupt::check()?;
    if tags.is_empty() {
        console::note(EncodeCause::NoTag);
    }
    let to_json = |FieldTag { epc, tid, signal }: &FieldTag| {
        let dbm = match signal {
            Some(Signal::Dbm(dbm)) => Some(dbm),
            _ => None,
        };
        json!({
            "epc": hex::joined(epc),
            "tid": tid.as_ref().map(Tid::to_string),
            "chip": tid.as_ref().map(Tid::chip),
            "rssi_dbm": dbm,
            "signal": signal.map(|signal| signal.to_string()),
            "identifier": identity_json(&Identity::of(epc, index)),
        })
    };
    if as_json {
        return console::json(&tags.iter().map(to_json).collect());
    }
    for tag in tags {
        let chip = tag.tid.as_ref().map(Tid::chip);
        let signal = tag.signal.map(|signal| signal.to_string());
        let columns = [
            Some(hex::joined(&tag.epc)),
            Some(tid_of(tag)),
            chip,
            signal,
            Some(Identity::of(&tag.epc, index).describe()),
        ];
        console::result(columns.into_iter().flatten().collect::<Vec<_>>().join("  "))?;
    }
    Ok(())
}

fn read(target: &UhfTagArgs, as_json: bool) -> CommandResult {
    let mut connection = target.reader.connect()?;
    let (tag, _) = connection.choose_tag(target.tid.as_ref())?;
    interrupt::check()?;
    let banks = memory::read_banks(connection.reader.as_mut(), &tag, target.password)?;
    interrupt::check()?;
    let mut object = Map::new();
    let mut locked = Vec::new();
    for (bank, contents) in Bank::VARIANTS.iter().zip(&banks) {
        let key = bank.name().to_lowercase();
        let hex = contents.bytes().map(hex::joined);
        if matches!(contents, BankContents::Locked | BankContents::Unlocked(_)) {
            locked.push(key.clone());
        }
        if as_json {
            object.insert(key, hex.into());
        } else {
            let text = hex.unwrap_or(contents.note().to_owned());
            console::result(format!("{:8}  {text}", bank.name()).trim_end())?;
        }
    }
    if !locked.is_empty() {
        object.insert("locked".to_owned(), locked.into());
    }
    if as_json {
        console::json(&object.into())?;
    }
    Ok(())
}
