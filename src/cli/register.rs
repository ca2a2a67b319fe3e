//! `register …`: the commands that work on the register.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use clap::{Args, Subcommand};
use jiff::civil::Date;
use serde_json::{Value, json};

use super::animal::animal_json;
use super::{CommandResult, Failure, console, depot, interrupt, key_of};
use crate::jdtav::Shipment;
use crate::keyed::Keyed;
use crate::paperwork::consignment::PackRecord;
use crate::prose::local_time;
use crate::register::{Contents, Entry, EntryFilter, EntryId, KnownTag, Operation, Outcome};
use crate::shared_error::SharedError;
use crate::station::clock;
use crate::station::depot::{Listed, Reach};
use crate::station::journal::backups::Restoration;
use crate::station::journal::export::entries_sheet;
use crate::station::journal::{Journal, JournalError};
use crate::station::storage::DataDir;

static WAS_OPENED: AtomicBool = AtomicBool::new(false);

/// Opens the register, and says what a crash has left in it.
pub fn journal() -> Result<Journal, Failure> {
    Ok(open()?)
}

fn open() -> Result<Journal, JournalError> {
    let journal = Journal::open(&DataDir::of_user())?;
    console::warnings(journal.recover()?);
    WAS_OPENED.store(true, Ordering::Relaxed);
    Ok(journal)
}

/// Whether the command has used the register.
pub fn was_opened() -> bool {
    WAS_OPENED.load(Ordering::Relaxed)
}

/// For work that goes on without the register if it must.
pub fn journal_if_sound() -> Result<Journal, SharedError> {
    Ok(open()?)
}

/// The commands for the register.
#[derive(Subcommand)]
pub enum RegisterCommand {
    /// List the recorded writes, labels and notices that hold some text, newest first
    Search(SearchArgs),
    /// List each active tag as it was last known
    Tags {
        /// Print them as JSON
        #[arg(long)]
        json: bool,
        /// List the built-in reader's tags, and not the real ones
        #[arg(long)]
        simulated: bool,
        #[command(flatten)]
        reach: ReachArgs,
    },
    /// Print the shipment of a recorded write, whole
    Show {
        /// The entry's number, as search lists it
        entry: i64,
        /// The depot's station that made it [default: this one]
        #[arg(long, value_name = "NAME")]
        station: Option<String>,
    },
    /// Copy the register to a file, safely even while it is in use
    #[command(alias = "back-up")]
    Backup {
        /// The copy to write
        file: PathBuf,
    },
    /// Put a backup in the register's place, whatever state that is in; the old file is kept aside
    Restore {
        /// A copy that backup has made
        backup: PathBuf,
        /// Do not ask first
        #[arg(long)]
        yes: bool,
    },
}

/// The choice between a station's register and its depot's.
#[derive(Args)]
pub struct ReachArgs {
    /// Take in every station of the depot
    #[arg(long)]
    depot: bool,
}

impl ReachArgs {
    /// For the depot, this station's own entries are sent first.
    fn prepare(&self, journal: &Journal) -> Result<Reach, Failure> {
        if !self.depot {
            return Ok(Reach::Station);
        }
        depot::signed_in(journal, || journal.as_member()?.catch_up())?;
        Ok(Reach::Depot)
    }
}

/// The arguments of `register search`.
#[derive(Args)]
pub struct SearchArgs {
    /// Part of a TCN, tag ID, hex, shipment number, contract, NSN, item name or any other value
    /// [default: everything]
    #[arg(
        default_value = "",
        hide_default_value = true,
        allow_hyphen_values = true
    )]
    text: String,
    /// Only from this day on, such as 2026-03-31 or today
    #[arg(long, value_name = "DATE", value_parser = day)]
    from: Option<Date>,
    /// Only up to and including this day
    #[arg(long, value_name = "DATE", value_parser = day)]
    to: Option<Date>,
    /// Only entries of this action
    #[arg(long, value_parser = key_of::<Operation>(), ignore_case = true)]
    action: Option<Operation>,
    /// Only entries with this outcome
    #[arg(long, value_parser = key_of::<Outcome>(), ignore_case = true)]
    outcome: Option<Outcome>,
    /// List no more than this many
    #[arg(long, value_name = "N")]
    limit: Option<u32>,
    /// Print them as JSON, with their shipments
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print them as CSV
    #[arg(long)]
    csv: bool,
    #[command(flatten)]
    reach: ReachArgs,
}

fn day(text: &str) -> Result<Date, &'static str> {
    clock::parse_day(text).ok_or("give a date such as 2026-03-31, or today or yesterday")
}

impl RegisterCommand {
    pub fn run(self) -> CommandResult {
        match self {
            Self::Search(search) => search.run(&journal()?),
            Self::Tags {
                json,
                simulated,
                reach,
            } => {
                let journal = journal()?;
                list_tags(
                    &journal.known_tags(reach.prepare(&journal)?, simulated)?,
                    json,
                )
            }
            Self::Show { entry, station } => show(entry, station.as_deref()),
            Self::Backup { file } => {
                let journal = journal()?;
                interrupt::catch();
                Ok(journal.back_up(&file, &interrupt::is_requested)?)
            }
            Self::Restore { backup, yes } => restore(&backup, yes),
        }
    }
}

fn list_tags(tags: &[KnownTag], as_json: bool) -> CommandResult {
    if as_json {
        let text = |text: &str| Some(text.to_owned()).filter(|text| !text.is_empty());
        let tag_json = |tag: &KnownTag| {
            json!({
                "id": tag.id,
                "state": tag.holding().key(),
                "tcn": text(tag.tcn()),
                "label": text(tag.label()),
                "low_battery": tag.low_battery,
                "last_seen": tag.last_seen.to_string(),
                "last_found": tag.last_found(),
                "entry": tag.last_change.as_ref().map(|change| change.id.0),
                "station": tag.station(),
            })
        };
        return console::json(&tags.iter().map(tag_json).collect());
    }
    if tags.is_empty() {
        console::note("The register knows no active tag yet.");
    }
    for tag in tags {
        let battery = if tag.low_battery == Some(true) {
            ", low battery"
        } else {
            ""
        };
        console::result(format_args!(
            "{}  {:7}  {:17}  {:11}  {}  {}{battery}{}",
            tag.id,
            tag.holding().key(),
            tag.tcn(),
            tag.label(),
            local_time(tag.last_seen),
            tag.last_found(),
            tag.station()
                .map_or(String::new(), |name| format!("  ({name})"))
        ))?;
    }
    Ok(())
}

fn show(entry: i64, station: Option<&str>) -> CommandResult {
    let missing = || {
        Failure::Other(format!(
            "Entry {entry} is not a recorded write. Take a number from register search."
        ))
    };
    let journal = journal()?;
    let contents = match station {
        Some(name) => depot::signed_in(&journal, || journal.as_member()?.contents_at(name, entry))?,
        None => Some(journal.register.contents(EntryId(entry))?),
    };
    let shipment = contents.and_then(|contents| contents.shipment);
    let shipment = shipment.ok_or_else(missing)?;
    console::text(&shipment.to_json())
}

fn restore(backup: &Path, is_agreed: bool) -> CommandResult {
    interrupt::catch();
    let restoration = Restoration::prepare(&DataDir::of_user(), backup)?;
    if let Some(concern) = restoration.concern().filter(|_| !is_agreed) {
        console::confirm(concern, "Restore it?")?;
    }
    let restored = restoration.put_in_place(&interrupt::is_requested)?;
    console::warnings(restored.warnings);
    console::result(restored.summary)
}

impl SearchArgs {
    /// Prints a page at a time, so that a large register needs no more memory than a small one.
    fn run(&self, journal: &Journal) -> CommandResult {
        let mut printed = 0;
        let filter = EntryFilter {
            text: self.text.clone(),
            first_day: self.from,
            last_day: self.to,
            action: self.action,
            outcome: self.outcome,
        };
        let reach = self.reach.prepare(journal)?;
        for page in journal.search_in_pages(reach, &filter, self.limit) {
            let page = page?;
            self.print(journal, &page, printed == 0)?;
            printed += page.len();
        }
        if self.json {
            console::result(if printed == 0 { "[]" } else { "\n]" })?;
        } else if printed == 0 && !self.csv {
            console::note(if filter == self.text.as_str().into() {
                "Nothing in the register holds that text."
            } else {
                "No entry in the register matches."
            });
        }
        Ok(())
    }

    fn print(&self, journal: &Journal, entries: &[Listed], is_first_page: bool) -> CommandResult {
        if self.csv {
            let sheet = entries_sheet(entries);
            return console::text(&if is_first_page {
                sheet.to_csv()
            } else {
                sheet.more_csv()
            });
        }
        if !self.json {
            return console::text(&entries.iter().map(entry_line).collect::<String>());
        }
        // A shipment can be large, so only a few are held at a time.
        const SHIPMENTS_AT_ONCE: usize = 50;
        let mut before = if is_first_page { "[" } else { "," };
        for some in entries.chunks(SHIPMENTS_AT_ONCE) {
            let contents =
                journal.contents_of(&Vec::from_iter(some.iter().map(|one| &one.entry)))?;
            for (listed, contents) in some.iter().zip(&contents) {
                // As a list of one, it is indented like an element of the whole.
                let list = format!("{:#}", json!([entry_json(listed, contents)]));
                let element = list.trim_start_matches('[').trim_end_matches("\n]");
                console::text(&format!("{before}{element}"))?;
                before = ",";
            }
        }
        Ok(())
    }
}

fn entry_line(Listed { entry, since, .. }: &Listed) -> String {
    let Entry {
        id,
        at,
        intent,
        outcome,
        ..
    } = entry;
    let action = intent.action.key();
    let outcome = outcome.key();
    let simulated = if intent.is_simulated {
        "(simulated)"
    } else {
        ""
    };
    let subject = match intent.subject() {
        subject if subject.is_empty() => subject,
        subject => format!("  {subject}"),
    };
    let what = format!(
        "{}  {}  {}{subject} {simulated}",
        intent.tag, intent.identifier, intent.label
    );
    let since = since
        .map(|since| format!("({} since)", since.key()))
        .unwrap_or_default();
    let origin = entry.origin.as_ref();
    let station = origin.map_or(String::new(), |origin| format!("{:12}  ", origin.station));
    format!(
        "{station}{:6}  {at}  {action:6}  {outcome:11}  {} {since}",
        id.0,
        what.trim_end()
    )
    .trim_end()
    .to_owned()
        + "\n"
}

pub fn pack_json(pack: &PackRecord) -> Value {
    json!({
        "contract": pack.shipment.contract,
        "delivery_order": pack.shipment.delivery_order,
        "shipment_number": pack.shipment.number,
        "name": pack.name,
        "contents": pack.contents.lines().collect::<Vec<_>>(),
    })
}

fn entry_json(Listed { entry, since, .. }: &Listed, contents: &Contents) -> Value {
    let Entry {
        id,
        at,
        intent,
        outcome,
        effect,
        detail,
        ..
    } = entry;
    json!({
        "entry": id.0,
        "at": at.to_string(),
        "action": intent.action.key(),
        "outcome": outcome.key(),
        "effect": effect.key(),
        "since": since.map(Keyed::key),
        "low_battery": contents.low_battery,
        "detail": detail,
        "tag_id": intent.tag,
        "identifier": intent.identifier,
        "label": intent.label,
        "pack": intent.pack.as_ref().map(pack_json),
        "animal": intent.animal().as_ref().map(animal_json),
        "station": entry.station(),
        "user": intent.operator.user,
        "reader": intent.reader,
        "simulated": intent.is_simulated,
        "written_at": contents.written_at.map(|time| time.to_string()),
        "shipment": contents.shipment.as_ref().map(Shipment::to_value),
        "dropped": { "records": contents.fit.records.dropped, "tcmd": contents.fit.tcmd.dropped },
        "replaced": contents.replaced.as_ref().map(Shipment::to_value),
    })
}
