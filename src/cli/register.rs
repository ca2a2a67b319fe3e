//! `register …` and `serial …`: the commands that work on the register.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, Subcommand};
use serde_json::{Value, json};

use super::{Failure, Outcome, console};
use crate::jdtav::Shipment;
use crate::passive::scheme::{Part, Scheme};
use crate::register::{Entry, EntryId, Issuer};
use crate::station::{Books, Home, entries_sheet};

/// Opens the register, and says what a crash has left in it.
pub fn books() -> Result<Books, Failure> {
    let books = Books::open(&Home::of_user())?;
    for warning in books.catch_up()? {
        console::note(format_args!("warning: {warning}"));
    }
    Ok(books)
}

#[derive(Subcommand)]
pub enum Command {
    /// List the recorded writes that hold some text, newest first
    Search(Search),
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
}

#[derive(Args)]
pub struct Search {
    /// Part of a TCN, tag ID, container number, NSN, item name or any other value [default: everything]
    #[arg(default_value = "", hide_default_value = true, allow_hyphen_values = true)]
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

impl Command {
    pub fn run(self) -> Outcome {
        let books = books()?;
        match self {
            Self::Search(search) => search.run(&books),
            Self::Show { entry } => {
                let missing = || {
                    Failure::Other(format!("Entry {entry} is no recorded write. Take a number from register search."))
                };
                let shipment = books.register.contents(EntryId(entry))?.shipment.ok_or_else(missing)?;
                console::result(shipment.to_json().trim_end())
            }
            Self::Backup { file } => Ok(books.register.back_up(&file)?),
        }
    }
}

impl Search {
    fn run(&self, books: &Books) -> Outcome {
        let entries = books.register.search(&self.text, self.limit)?;
        if self.json {
            return console::json(&entries.iter().map(|entry| entry_json(books, entry)).collect::<Result<_, _>>()?);
        }
        if self.csv {
            return console::sheet(&entries_sheet(&entries), None);
        }
        if entries.is_empty() {
            console::note("Nothing in the register holds that text.");
        }
        entries.iter().try_for_each(|Entry { id, at, intent, outcome, .. }| {
            let (action, outcome, simulated) =
                (intent.action.key(), outcome.key(), if intent.is_simulated { "(simulated)" } else { "" });
            let line = format!(
                "{:6}  {at}  {action:6}  {outcome:11}  {}  {}  {} {simulated}",
                id.0, intent.tag, intent.identifier, intent.label
            );
            console::result(line.trim_end())
        })
    }
}

fn entry_json(books: &Books, Entry { id, at, intent, outcome, detail }: &Entry) -> Result<Value, Failure> {
    let contents = books.register.contents(*id)?;
    Ok(json!({
        "entry": id.0,
        "at": at.to_string(),
        "action": intent.action.key(),
        "outcome": outcome.key(),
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

#[derive(Subcommand)]
pub enum SerialCommand {
    /// Issue serial numbers that were never issued before, one a line
    Next {
        /// A CAGE code, DoDAAC or GS1 company prefix
        issuer: String,
        /// How many
        #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
        count: u32,
        /// The construct that the numbers must fit, such as dod-64 or sgtin-96
        #[arg(long, default_value = "dod-96", value_parser = serial_scheme)]
        scheme: &'static Scheme,
    },
    /// Show or set the range that this station issues from
    Range {
        /// A CAGE code, DoDAAC or GS1 company prefix
        issuer: String,
        /// The first number, such as the one after another program's last
        #[arg(long, value_name = "N")]
        first: Option<u64>,
        /// The last number, so that other stations can have the numbers above it
        #[arg(long, value_name = "N", requires = "first")]
        last: Option<u64>,
    },
}

fn serial_scheme(name: &str) -> Result<&'static Scheme, &'static str> {
    Scheme::named(name).filter(|scheme| scheme.kind.has_serial()).ok_or("use dod, sgtin or grai, with -96 or -64")
}

impl SerialCommand {
    pub fn run(self) -> Outcome {
        match self {
            Self::Next { issuer, count, scheme } => {
                let issuer: Issuer = issuer.parse()?;
                let serials = books()?.issue_serials(&issuer, count, scheme.largest(Part::Serial, 0))?;
                // A line at a time, so that a program that is killed leaves no half number behind.
                let mut output = io::stdout().lock();
                Ok(serials.into_iter().try_for_each(|serial| output.write_all(format!("{serial}\n").as_bytes()))?)
            }
            Self::Range { issuer, first, last } => {
                let (issuer, register): (Issuer, _) = (issuer.parse()?, books()?.register);
                if let Some(first) = first {
                    register.set_serial_range(&issuer, first, last)?;
                }
                let (next, last) = register.serials_left(&issuer)?;
                let end = last.map_or("no end".to_owned(), |last| format!("last {last}"));
                console::result(format_args!("{issuer}: next {next}, {end}"))
            }
        }
    }
}
