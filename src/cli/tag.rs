//! `tag …`: the commands that work on active tags through a reader.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{Args, Subcommand};
use serde_json::json;

use super::console::{self, OutputFile, ProgressLine};
use super::reader::{self, PORT_HELP};
use super::shipment::{ShipmentArgs, build_and_report};
use super::support::TestArgs;
use super::{CommandResult, Failure, interrupt, register, report};
use crate::jdtav::TagImage;
use crate::keyed::Keyed;
use crate::reader::{ReaderError, Tag, TagId};
use crate::register::Sighting;
use crate::station::active::{
    self, Change, Concern, Consent, Extent, Glance, TagInRange, WorkError,
};
use crate::station::connection::{ActiveSetup, Connection, Connector};
use crate::station::drivers::ActiveDriver;
use crate::station::inspection::TagView;
use crate::station::journal::Journal;
use crate::station::storage::{DataDir, images};
use crate::station::support::reader_test::TestOrder;

/// The commands for active tags.
#[derive(Subcommand)]
pub enum TagCommand {
    /// List the tags in range
    List {
        #[command(flatten)]
        port: ActiveReaderArgs,
        /// Also read each one's summary, to say what it holds or that it is free
        #[arg(long)]
        contents: bool,
        /// Print them as JSON
        #[arg(long)]
        json: bool,
    },
    /// Show what a tag holds
    Read {
        #[command(flatten)]
        target: ActiveTagArgs,
        /// Print it as JSON
        #[arg(long)]
        json: bool,
    },
    /// Save all of a tag's memory as a tag image
    Dump {
        #[command(flatten)]
        target: ActiveTagArgs,
        /// The tag image to write
        #[arg(long, value_name = "IMAGE")]
        out: PathBuf,
    },
    /// Write a shipment to a tag and read it back, formatting the tag if it needs it
    Write {
        #[command(flatten)]
        order: ShipmentArgs,
        #[command(flatten)]
        target: ChangeArgs,
    },
    /// Mark a tag as empty; the old shipment stays in its memory
    Erase(ChangeArgs),
    /// Give a tag the DoD format, and mark it as empty
    Format(ChangeArgs),
    /// Overwrite everything that a shipment can occupy, and leave the tag formatted
    Wipe(ChangeArgs),
    /// Make a tag beep, to find it
    Beep {
        #[command(flatten)]
        target: ActiveTagArgs,
        /// For how long
        #[arg(long, default_value_t = 3)]
        seconds: u16,
    },
    /// Try each of the driver's operations on a reader, and say which work
    Test {
        #[command(flatten)]
        target: ActiveTagArgs,
        #[command(flatten)]
        test: TestArgs,
    },
}

/// The arguments that say which reader of active tags to open.
#[derive(Args)]
pub struct ActiveReaderArgs {
    #[arg(long, help = PORT_HELP)]
    port: String,
    #[command(flatten)]
    make: ActiveMakeArgs,
}

impl ActiveReaderArgs {
    pub fn connect(&self) -> Result<Connection, Failure> {
        self.make.connect(&self.port)
    }
}

/// The arguments that say how to talk to a reader of active tags.
#[derive(Args)]
pub struct ActiveMakeArgs {
    /// The reader's make
    #[arg(long, default_value = ActiveDriver::default().key(), ignore_case = true)]
    #[arg(value_parser = reader::active_drivers())]
    reader: ActiveDriver,
    /// The port's speed [default: the make's usual one]
    #[arg(long, value_parser = reader::baud_rates())]
    baud: Option<u32>,
}

impl ActiveMakeArgs {
    fn setup(&self, port: &str) -> ActiveSetup {
        let setup = ActiveSetup {
            driver: self.reader,
            baud: self.baud,
            ..ActiveSetup::at(port.into())
        };
        reader::note_if_simulated(&setup.port);
        interrupt::catch();
        setup
    }

    pub fn connect(&self, port: &str) -> Result<Connection, Failure> {
        Ok(Connector::instant().connect(&self.setup(port), Some(reader::frame_log()))?)
    }
}

/// The arguments that pick one active tag.
#[derive(Args)]
pub struct ActiveTagArgs {
    #[command(flatten)]
    port: ActiveReaderArgs,
    /// The tag's ID, needed when several are in range
    #[arg(long, value_name = "ID")]
    tag: Option<TagId>,
}

impl ActiveTagArgs {
    fn find(&self) -> Result<(Connection, Tag), Failure> {
        let mut connection = self.port.connect()?;
        let tag = connection.choose_tag(self.tag);
        interrupt::check()?;
        let tag = tag?;
        Ok((connection, tag))
    }

    fn read(&self, extent: Extent) -> Result<TagImage, Failure> {
        let (mut connection, tag) = self.find()?;
        console::warnings(Concern::of_battery(&tag));
        let image = active::read(&mut connection, &tag, extent, &mut ProgressLine);
        interrupt::check()?;
        let view = TagView::of_tag(tag.id, image?);
        // A tag can be read without the register.
        if Journal::exists(&DataDir::of_user()) {
            match register::journal()
                .and_then(|journal| Ok(journal.compare(&connection, &tag, &view)?))
            {
                Ok(Some(standing)) => {
                    console::note(standing.words);
                    report::note_changes(&standing.changes);
                }
                Ok(None) => {}
                Err(failure) => console::note(format_args!("warning: {failure}")),
            }
        }
        Ok(view.map.image)
    }
}

/// The arguments that pick an active tag whose shipment may be lost.
#[derive(Args)]
pub struct ChangeArgs {
    #[command(flatten)]
    target: ActiveTagArgs,
    /// Do not ask before destroying the shipment on the tag
    #[arg(long)]
    yes: bool,
}

impl ChangeArgs {
    fn apply(&self, change: &Change) -> CommandResult {
        let journal = register::journal()?;
        let (mut connection, tag) = self.target.find()?;
        if let Change::Write(order) = change {
            build_and_report(order, tag.capacity()?)?;
            console::warnings(connection.driver.caveat());
        }
        let mut consent = if self.yes {
            Consent::Anything
        } else {
            Consent::Nothing
        };
        let mut shown = Vec::new();
        loop {
            let mut progress = ProgressLine;
            let mut checked =
                active::preflight(&journal, &mut connection, &tag, change, &mut progress)?;
            let mut question = None;
            for concern in checked.concerns() {
                match concern {
                    // The findings above have named these, row by row.
                    Concern::BlankFields { .. } | Concern::DoesNotFit { .. } => {}
                    Concern::Updates(occupant) | Concern::Replaces(occupant) => {
                        if !consent.covers(occupant) {
                            question = Some((concern.clone(), occupant.clone()));
                        }
                    }
                    _ if shown.contains(concern) => {}
                    _ => console::warnings([concern]),
                }
            }
            let Some((concern, occupant)) = question else {
                let changed = checked.proceed(&consent)?;
                drop(progress);
                console::warnings(changed.warning);
                return console::result(changed.summary);
            };
            shown = checked.concerns().to_vec();
            let changes = checked.changes()?;
            // Nobody else could change the tag while the question waits for its answer.
            drop(checked);
            drop(progress);
            match changes {
                Some(changes) if changes.differences.is_empty() => {
                    console::note("The update would change nothing but the tag's date.");
                }
                Some(changes) => {
                    console::note("The update would make these changes:");
                    report::note_changes(&changes);
                }
                None => {}
            }
            let (outcome, verb) = match concern {
                Concern::Updates(_) => ("updated", "Update"),
                _ => ("lost", change.verb()),
            };
            let situation = format!("Tag {} holds {occupant}, which would be {outcome}.", tag.id);
            console::confirm(situation, format_args!("{verb} it?"))?;
            consent = Consent::ToLose(occupant);
        }
    }
}

impl TagCommand {
    pub fn run(self) -> CommandResult {
        match self {
            Self::List {
                port,
                contents,
                json,
            } => {
                let mut connection = port.connect()?;
                let mut tags = in_range(&mut connection)?;
                if contents {
                    let sightings = look_at(&mut connection, &mut tags, |_| true)?;
                    // Tags can be read without the register.
                    if Journal::exists(&DataDir::of_user()) {
                        let noted = register::journal()
                            .and_then(|journal| Ok(journal.register.note_sightings(&sightings)?));
                        console::warnings(noted.err());
                    }
                }
                list(&tags, json)
            }
            Self::Read { target, json } => {
                report::show_image(&target.read(Extent::BytesInUse)?, json)
            }
            Self::Dump { target, out } => {
                let out = OutputFile::new(&out, &[])?;
                let image = target.read(Extent::Everything)?;
                out.save_with(|path| images::save_read(path, &image))
            }
            Self::Write { order, target } => target.apply(&Change::Write(Box::new(order.load()?))),
            Self::Erase(target) => target.apply(&Change::Erase),
            Self::Format(target) => target.apply(&Change::Format),
            Self::Wipe(target) => target.apply(&Change::Wipe),
            Self::Beep { target, seconds } => {
                let (mut connection, tag) = target.find()?;
                console::warnings(Concern::of_battery(&tag));
                beep(&mut connection, &[tag], seconds)
            }
            Self::Test { target, test } => {
                let ActiveReaderArgs { port, make } = target.port;
                test.run(TestOrder::active(&make.setup(&port), target.tag))
            }
        }
    }
}

/// Whatever goes wrong, every tag that may have begun to beep is told to stop.
pub fn beep(connection: &mut Connection, tags: &[Tag], seconds: u16) -> CommandResult {
    let mut asked = Vec::new();
    let mut outcome = Ok(());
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

pub fn in_range(connection: &mut Connection) -> Result<Vec<TagInRange>, Failure> {
    let tags = connection.reader.tags(None)?;
    Ok(tags.into_iter().map(TagInRange::from).collect())
}

/// Reads the summary of each tag that `is_wanted` and has not been looked at.
pub fn look_at(
    connection: &mut Connection,
    tags: &mut [TagInRange],
    is_wanted: impl Fn(TagId) -> bool,
) -> Result<Vec<Sighting>, Failure> {
    let mut sightings = Vec::new();
    for one in tags {
        if one.glance == Glance::NotYet && is_wanted(one.tag.id) && !interrupt::is_requested() {
            match one.look(connection) {
                Err(WorkError::Reader(error)) if error.is_reader_lost() => {
                    return Err(error.into());
                }
                looked => console::warnings(looked.err()),
            }
            sightings.push(one.sighting(&connection.port));
        }
    }
    Ok(sightings)
}

fn list(tags: &[TagInRange], as_json: bool) -> CommandResult {
    interrupt::check()?;
    if tags.is_empty() {
        console::note(ReaderError::NoTags);
    }
    if as_json {
        let tag_json = |one: &TagInRange| {
            let tag = &one.tag;
            let model = tag.capacity().ok().map(|_| tag.kind().to_lowercase());
            let mut object = json!({
                "id": tag.id.to_string(),
                "low_battery": tag.low_battery,
                "size": tag.memory.size(),
                "model": model,
            });
            if let Some(found) = one.found() {
                object["state"] = found.state.key().into();
                object["tcn"] = Some(found.tcn.clone()).filter(|_| !found.is_free()).into();
            }
            object
        };
        return console::json(&tags.iter().map(tag_json).collect());
    }
    for one in tags {
        let tag = &one.tag;
        let battery = if tag.low_battery { "  low battery" } else { "" };
        let model = tag.kind();
        let size = tag
            .memory
            .size()
            .map_or("?".to_owned(), |size| size.to_string());
        let contents = match one.glance {
            Glance::NotYet => String::new(),
            _ => format!("  {}", one.contents()),
        };
        console::result(format_args!(
            "{}  {model:6}  {size:>6} bytes{battery}{contents}",
            tag.id
        ))?;
    }
    Ok(())
}
