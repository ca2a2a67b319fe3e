//! `register …` and `serial …`: the commands that work on the register.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use serde_json::{Value, json};

use super::{CommandResult, Failure, console, interrupt};
use crate::jdtav::Shipment;
use crate::keyed::Keyed;
use crate::passive::scheme::{Part, Scheme};
use crate::register::{Entry, EntryId, Issuer, RangeEnd};
use crate::station::journal::Journal;
use crate::station::journal::backups::Restoration;
use crate::station::journal::export::entries_sheet;
use crate::station::storage::DataDir;

/// Opens the register, and says what a crash has left in it.
pub fn journal() -> Result<Journal, Failure> {
    let journal = Journal::open(&DataDir::of_user())?;
    console::warnings(journal.recover()?);
    Ok(journal)
}

/// The commands for the register.
#[derive(Subcommand)]
pub enum RegisterCommand {
    /// List the recorded writes that hold some text, newest first
    Search(SearchArgs),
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
    /// Part of a TCN, tag ID, container number, NSN, item name or any other value [default:
    /// everything]
    #[arg(
        default_value = "",
        hide_default_value = true,
        allow_hyphen_values = true
    )]
    text: String,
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

impl RegisterCommand {
    pub fn run(self) -> CommandResult {
        match self {
            Self::Search(search) => search.run(&journal()?),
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
        for page in journal.register.search_in_pages(&self.text) {
            let mut page = page?;
            page.truncate(limit - printed);
            self.print(journal, &page, printed == 0)?;
            printed += page.len();
            if printed == limit {
                break;
            }
        }
        if self.json {
            console::result(if printed == 0 { "[]" } else { "\n]" })?;
        } else if printed == 0 && !self.csv {
            console::note("Nothing in the register holds that text.");
        }
        Ok(())
    }

    fn print(&self, journal: &Journal, entries: &[Entry], is_first_page: bool) -> CommandResult {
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
        for (position, entry) in entries.iter().enumerate() {
            // As a list of one, it is indented like an element of the whole.
            let list = format!("{:#}", json!([entry_json(journal, entry)?]));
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

fn entry_line(entry: &Entry) -> String {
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
    let what = format!(
        "{}  {}  {} {simulated}",
        intent.tag, intent.identifier, intent.label
    );
    format!("{:6}  {at}  {action:6}  {outcome:11}  {what}", id.0)
        .trim_end()
        .to_owned()
        + "\n"
}

fn entry_json(journal: &Journal, entry: &Entry) -> Result<Value, Failure> {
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
        "detail": detail,
        "tag_id": intent.tag,
        "identifier": intent.identifier,
        "label": intent.label,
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

/// The commands for serial numbers.
#[derive(Subcommand)]
pub enum SerialCommand {
    /// Issue serial numbers that were never issued before, one a line
    Next {
        /// A CAGE code, DoDAAC or GS1 company prefix
        issuer: String,
        /// How many
        #[arg(long, value_name = "N", default_value_t = 1)]
        #[arg(value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
        count: u32,
        /// The construct that the numbers must fit, such as dod-64 or sgtin-96
        #[arg(long, default_value = "dod-96", value_parser = serial_scheme)]
        scheme: &'static Scheme,
    },
    /// Show or set the range that this station issues from; an end that is not given stays as it is
    Range {
        /// A CAGE code, DoDAAC or GS1 company prefix
        issuer: String,
        /// The first number, such as the one after another program's last
        #[arg(long, value_name = "N")]
        first: Option<u64>,
        /// The last number, so that other stations can have the numbers above it; "none" takes the
        /// end away
        #[arg(long, value_name = "N")]
        last: Option<RangeEnd>,
    },
}

fn serial_scheme(name: &str) -> Result<&'static Scheme, &'static str> {
    Scheme::named(name)
        .filter(|scheme| scheme.kind.has_serial())
        .ok_or("use dod, sgtin or grai, with -96 or -64")
}

impl SerialCommand {
    pub fn run(self) -> CommandResult {
        match self {
            Self::Next {
                issuer,
                count,
                scheme,
            } => {
                let issuer: Issuer = issuer.parse()?;
                let serials =
                    journal()?.issue_serials(&issuer, count, scheme.largest(Part::Serial, 0))?;
                // A line at a time, so that a program that is killed leaves no half number behind.
                let mut output = io::stdout().lock();
                for serial in serials.numbers() {
                    output.write_all(format!("{serial}\n").as_bytes())?;
                }
                Ok(())
            }
            Self::Range {
                issuer,
                first,
                last,
            } => {
                let issuer: Issuer = issuer.parse()?;
                let journal = journal()?;
                if first.is_some() || last.is_some() {
                    journal.set_serial_range(&issuer, first, last)?;
                }
                let (next, last) = journal.register.serials_left(&issuer)?;
                let end = last.map_or("no end".to_owned(), |last| format!("last {last}"));
                console::result(format_args!("{issuer}: next {next}, {end}"))
            }
        }
    }
}
