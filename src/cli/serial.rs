//! `serial …`: the commands that issue serial numbers for passive tags.

use std::io::{self, Write};

use clap::Subcommand;

use super::register::journal;
use super::{CommandResult, console};
use crate::passive::scheme::{Part, Scheme};
use crate::register::{Issuer, RangeEnd};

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
    /// Show or set the range that this station issues from, which in a depot is the depot's; an end
    /// that is not given stays as it is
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
                let left = journal.serials_left(&issuer)?;
                console::result(format_args!("{issuer}: {left}"))
            }
        }
    }
}
