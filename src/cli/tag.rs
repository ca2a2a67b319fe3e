//! `tag …`: the commands that work through a reader.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{Args, Subcommand};
use serde_json::json;

use super::console::{self, OutputFile, ProgressLine};
use super::shipment::{Order, build_and_report};
use super::{Failure, Outcome, interrupt, register, report};
use crate::jdtav::TagImage;
use crate::reader::line::DEFAULT_BAUD;
use crate::reader::{ReaderError, Tag, TagId};
use crate::station::{
    self, Books, Change, Connection, Consent, Extent, Home, PortChoice, Switchboard, WorkError,
};

#[derive(Subcommand)]
pub enum Command {
    /// List the tags in range
    List {
        #[command(flatten)]
        port: Port,
        /// Print them as JSON
        #[arg(long)]
        json: bool,
    },
    /// Show what a tag holds
    Read {
        #[command(flatten)]
        target: Target,
        /// Print it as JSON
        #[arg(long)]
        json: bool,
    },
    /// Save all of a tag's memory as a tag image
    Dump {
        #[command(flatten)]
        target: Target,
        /// The tag image to write
        #[arg(long, value_name = "IMAGE")]
        out: PathBuf,
    },
    /// Write a shipment to a tag and read it back, formatting the tag if it needs it
    Write {
        #[command(flatten)]
        order: Order,
        #[command(flatten)]
        target: Overwritable,
    },
    /// Mark a tag as empty; the old shipment stays in its memory
    Erase(Overwritable),
    /// Give a tag the DoD format, and mark it as empty
    Format(Overwritable),
    /// Overwrite everything that a shipment can occupy, and leave the tag formatted
    Wipe(Overwritable),
    /// Make a tag beep, to find it
    Beep {
        #[command(flatten)]
        target: Target,
        /// For how long
        #[arg(long, default_value_t = 3)]
        seconds: u16,
    },
}

#[derive(Args)]
pub struct Port {
    /// The reader's serial port, such as COM3 or /dev/ttyUSB0; "simulated" is the built-in reader
    #[arg(long)]
    port: String,
    /// The port's speed
    #[arg(long, default_value_t = DEFAULT_BAUD, value_parser = baud_rates())]
    baud: u32,
}

pub fn baud_rates() -> clap::builder::RangedI64ValueParser<u32> {
    clap::value_parser!(u32).range(300..)
}

pub fn note_if_simulated(port: &PortChoice) {
    if port.is_built_in() {
        console::note(
            "Using the simulated reader: no real tag is touched, and its tags start afresh with each command.",
        );
    }
}

pub fn connect(port: &str, baud: u32) -> Result<Connection, Failure> {
    note_if_simulated(&port.into());
    interrupt::catch();
    Ok(Switchboard::instant().connect(port.into(), baud, None)?)
}

#[derive(Args)]
pub struct Target {
    #[command(flatten)]
    port: Port,
    /// The tag's ID, needed when several are in range
    #[arg(long, value_name = "ID")]
    tag: Option<TagId>,
}

impl Target {
    fn find(&self) -> Result<(Connection, Tag), Failure> {
        let mut connection = connect(&self.port.port, self.port.baud)?;
        let tag = connection.choose_tag(self.tag);
        interrupt::check()?;
        let tag = tag?;
        if tag.low_battery {
            console::note(format_args!(
                "warning: Tag {} has a low battery. Replace it before the tag ships.",
                tag.id
            ));
        }
        Ok((connection, tag))
    }

    fn read(&self, extent: Extent) -> Result<TagImage, Failure> {
        let (mut connection, tag) = self.find()?;
        let image = station::read(&mut connection, &tag, extent, &mut ProgressLine);
        interrupt::check()?;
        let image = image?;
        // A tag can be read without the register.
        if Books::exist(&Home::of_user()) {
            match register::books()
                .and_then(|books| Ok(books.compare(&connection, tag.id, &image)?))
            {
                Ok(comparison) => comparison
                    .into_iter()
                    .for_each(|comparison| console::note(comparison.words)),
                Err(failure) => console::note(format_args!("warning: {failure}")),
            }
        }
        Ok(image)
    }
}

/// A tag whose shipment may be lost.
#[derive(Args)]
pub struct Overwritable {
    #[command(flatten)]
    target: Target,
    /// Do not ask before destroying the shipment on the tag
    #[arg(long)]
    yes: bool,
}

impl Overwritable {
    fn undergo(&self, change: &Change) -> Outcome {
        let books = register::books()?;
        let (mut connection, tag) = self.target.find()?;
        if let Change::Write(order) = change {
            build_and_report(order, tag.model()?)?;
            console::warnings(books.other_carriers(
                &connection.port,
                order.shipment.tcn(),
                tag.id,
            )?);
        }
        let mut consent = if self.yes {
            Consent::Anything
        } else {
            Consent::Nothing
        };
        loop {
            let attempt = station::change(
                &books,
                &mut connection,
                &tag,
                change,
                &consent,
                &mut ProgressLine,
            );
            let Err(WorkError::NeedsConsent(occupant)) = attempt else {
                let changed = attempt?;
                console::warnings(changed.warning);
                return console::result(changed.summary);
            };
            let situation = format!("Tag {} holds {occupant}, which would be lost.", tag.id);
            console::confirm(situation, format_args!("{} it?", change.verb()))?;
            consent = Consent::ToLose(occupant);
        }
    }
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::List { port, json } => {
                list(&connect(&port.port, port.baud)?.reader.tags(None)?, json)
            }
            Self::Read { target, json } => {
                report::show_image(target.read(Extent::BytesInUse)?, json)
            }
            Self::Dump { target, out } => {
                OutputFile::new(&out, &[])?.save(target.read(Extent::Everything)?.as_bytes())
            }
            Self::Write { order, target } => {
                target.undergo(&Change::Write(Box::new(order.load()?)))
            }
            Self::Erase(target) => target.undergo(&Change::Erase),
            Self::Format(target) => target.undergo(&Change::Format),
            Self::Wipe(target) => target.undergo(&Change::Wipe),
            Self::Beep { target, seconds } => {
                let (mut connection, tag) = target.find()?;
                beep(&mut connection, &[tag], seconds)
            }
        }
    }
}

/// Whatever goes wrong, every tag that may have begun to beep is told to stop.
pub fn beep(connection: &mut Connection, tags: &[Tag], seconds: u16) -> Outcome {
    let (mut asked, mut outcome) = (Vec::new(), Ok(()));
    for tag in tags {
        asked.push(tag.id);
        outcome = connection.reader.beep(tag.id, true);
        if outcome.is_err() || interrupt::is_requested() {
            break;
        }
    }
    let end = Instant::now() + Duration::from_secs(seconds.into());
    while outcome.is_ok() && !asked.is_empty() && !interrupt::is_requested() && Instant::now() < end
    {
        std::thread::sleep(Duration::from_millis(20));
    }
    for tag in asked {
        outcome = outcome.and(connection.reader.beep(tag, false));
    }
    outcome?;
    interrupt::check()
}

fn list(tags: &[Tag], as_json: bool) -> Outcome {
    interrupt::check()?;
    if tags.is_empty() {
        console::note(ReaderError::NoTags);
    }
    let model = |tag: &Tag| tag.model().ok().map(|model| model.to_string());
    if as_json {
        let entry = |tag: &Tag| {
            let model = model(tag).map(|name| name.to_lowercase());
            json!({ "id": tag.id.to_string(), "low_battery": tag.low_battery, "size": tag.size, "model": model })
        };
        return console::json(&tags.iter().map(entry).collect());
    }
    tags.iter().try_for_each(|tag| {
        let battery = if tag.low_battery { "  low battery" } else { "" };
        let model = model(tag).unwrap_or_else(|| "too small".to_owned());
        console::result(format_args!(
            "{}  {model:6}  {:6} bytes{battery}",
            tag.id, tag.size
        ))
    })
}
