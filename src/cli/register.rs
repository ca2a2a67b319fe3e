//! `register …`: the commands that work on the register.

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use jiff::civil::Date;
use serde_json::{Value, json};

use super::animal::animal_json;
use super::{CommandResult, Failure, console, interrupt, key_of};
use crate::jdtav::Shipment;
use crate::keyed::Keyed;
use crate::paperwork::consignment::PackRecord;
use crate::prose::local_time;
use crate::register::{Entry, EntryFilter, EntryId, KnownTag, Operation, Outcome, Since};
use crate::shared_error::SharedError;
use crate::station::clock;
use crate::station::journal::backups::Restoration;
use crate::station::journal::export::entries_sheet;
use crate::station::journal::{Journal, JournalError};
use crate::station::storage::DataDir;

/// Opens the register, and says what a crash has left in it.
pub fn journal() -> Result<Journal, Failure> {
    Ok(open()?)
}

fn open() -> Result<Journal, JournalError> {
    let journal = Journal::open(&DataDir::of_user())?;
    console::warnings(journal.recover()?);
    Ok(journal)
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
    },
    /// Print the shipment of a recorded write, whole
    Show {
        /// The entry's number, as search lists it
        entry: i64,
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
}

fn day(text: &str) -> Result<Date, &'static str> {
    clock::parse_day(text).ok_or("give a date such as 2026-03-31, or today or yesterday")
}

impl RegisterCommand {
    pub fn run(self) -> CommandResult {
        match self {
            Self::Search(search) => search.run(&journal()?),
            Self::Tags { json, simulated } => {
                list_tags(&journal()?.register.known_tags(simulated)?, json)
            }
            Self::Show { entry } => show(entry),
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
            "{}  {:7}  {:17}  {:11}  {}  {}{battery}",
            tag.id,
            tag.holding().key(),
            tag.tcn(),
            tag.label(),
            local_time(tag.last_seen),
            tag.last_found()
        ))?;
    }
    Ok(())
}

fn show(entry: i64) -> CommandResult {
    let missing = || {
        Failure::Other(format!(
            "Entry {entry} is not a recorded write. Take a number from register search."
        ))
    };
    let shipment = journal()?
        .register
        .contents(EntryId(entry))?
        .shipment
        .ok_or_else(missing)?;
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
        let limit = self.limit.map_or(usize::MAX, |limit| limit as usize);
        let filter = EntryFilter {
            text: self.text.clone(),
            first_day: self.from,
            last_day: self.to,
            action: self.action,
            outcome: self.outcome,
        };
        for page in journal.register.search_in_pages(filter.clone()) {
            let mut page = page?;
            page.truncate(limit - printed);
            let count = page.len();
            self.print(journal, page, printed == 0)?;
            printed += count;
            if printed == limit {
                break;
            }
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

    fn print(&self, journal: &Journal, entries: Vec<Entry>, is_first_page: bool) -> CommandResult {
        if self.csv {
            let sheet = entries_sheet(&entries);
            return console::text(&if is_first_page {
                sheet.to_csv()
            } else {
                sheet.more_csv()
            });
        }
        let entries = journal.register.with_since(entries)?;
        if !self.json {
            return console::text(&entries.iter().map(entry_line).collect::<String>());
        }
        for (position, (entry, since)) in entries.iter().enumerate() {
            // As a list of one, it is indented like an element of the whole.
            let list = format!("{:#}", json!([entry_json(journal, entry, *since)?]));
            let before = if is_first_page && position == 0 {
                "["
            } else {
                ","
            };
            console::text(&format!(
                "{before}{}",
                list.trim_start_matches('[').trim_end_matches("\n]")
            ))?;
        }
        Ok(())
    }
}

fn entry_line((entry, since): &(Entry, Option<Since>)) -> String {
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
    format!(
        "{:6}  {at}  {action:6}  {outcome:11}  {} {since}",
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

fn entry_json(journal: &Journal, entry: &Entry, since: Option<Since>) -> Result<Value, Failure> {
    let Entry {
        id,
        at,
        intent,
        outcome,
        effect,
        detail,
    } = entry;
    let contents = journal.register.contents(*id)?;
    Ok(json!({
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
        "station": intent.operator.station,
        "user": intent.operator.user,
        "reader": intent.reader,
        "simulated": intent.is_simulated,
        "written_at": contents.written_at.map(|time| time.to_string()),
        "shipment": contents.shipment.as_ref().map(Shipment::to_value),
        "dropped": { "records": contents.fit.records.dropped, "tcmd": contents.fit.tcmd.dropped },
        "replaced": contents.replaced.as_ref().map(Shipment::to_value),
    }))
}
