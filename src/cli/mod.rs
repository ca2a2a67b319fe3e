//! `tagwright-cli`: the station's operations for scripts.

mod animal;
mod console;
mod epc;
mod interrupt;
mod lines;
mod paperwork;
mod records;
mod register;
mod report;
mod shipment;
mod simulate;
mod tag;
mod uhf;

use std::io;
use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{CommandFactory, Parser, Subcommand};

use crate::disk::FileError;
use crate::passive::EpcError;
use crate::reader::ReaderError;
use crate::reader::uhf::UhfError;
use crate::register::{RegisterError, SerialError};
use crate::station::backups::BackupError;
use crate::station::numbering::NumberingError;
use crate::station::uhf::{EncodeError, Obstacle};
use crate::station::{BooksError, WorkError};

/// Check shipments, build and inspect tag images, and read and write RFID shipping tags.
///
/// Results go to standard output; findings, progress and errors to standard error.
/// Exit status: 0 done, 1 refused or failed, 2 wrong usage.
#[derive(Parser)]
#[command(name = "tagwright-cli", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// List what is wrong or doubtful in a shipment
    Check(shipment::Check),
    /// Turn a shipment into a tag image
    Build(shipment::Build),
    /// Show what a tag image holds
    Show(shipment::Show),
    /// Print a shipment with the items, release orders or TCMD records of a file added
    Import(records::Import),
    /// Write a shipment's records as CSV or xlsx
    Export(records::Export),
    /// Search the records of tag images, or of every tag in range
    Query(records::Query),
    /// Work on an active tag through a reader
    #[command(subcommand)]
    Tag(tag::Command),
    /// Turn a passive tag's DoD or GS1 identifier into hex, and back
    #[command(subcommand)]
    Epc(epc::Command),
    /// Turn a USDA animal ID into hex, and back
    #[command(subcommand)]
    Animal(animal::Command),
    /// Work on a passive tag through a reader
    #[command(subcommand)]
    Uhf(uhf::Command),
    /// Check, number or verify a consignment of tagged packs
    #[command(subcommand)]
    Consignment(paperwork::ConsignmentCommand),
    /// Print a consignment's advance ship notice
    Asn(paperwork::Asn),
    /// Print ZPL that prints and encodes a consignment's labels
    Label(paperwork::Label),
    /// Write a shipment's contents sheet as PDF
    Sheet(paperwork::Sheet),
    /// Search, back up or restore the register of everything that was written
    #[command(subcommand)]
    Register(register::Command),
    /// Issue serial numbers for passive tags
    #[command(subcommand)]
    Serial(register::SerialCommand),
    /// Serve a simulated reader on a pseudo-terminal until stopped
    Simulate(simulate::Simulate),
    /// Print a script that completes these commands in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Why a command ends with status 1.
#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Reader(#[from] ReaderError),
    #[error(transparent)]
    Identifier(#[from] EpcError),
    #[error(transparent)]
    Uhf(#[from] UhfError),
    #[error(transparent)]
    Obstacle(#[from] Obstacle),
    #[error(transparent)]
    Encode(#[from] EncodeError),
    #[error(transparent)]
    Work(#[from] WorkError),
    #[error(transparent)]
    Books(#[from] BooksError),
    #[error(transparent)]
    Register(#[from] RegisterError),
    #[error(transparent)]
    Serial(#[from] SerialError),
    #[error(transparent)]
    Numbering(#[from] NumberingError),
    #[error(transparent)]
    Backup(#[from] BackupError),
    #[error("Cannot write the result: {}.", crate::disk::advice(.0))]
    Output(#[from] io::Error),
    #[error("{0}")]
    Other(String),
    /// The command has said why.
    #[error("")]
    Reported,
}

type Outcome = Result<(), Failure>;

/// An argument that is the key of one of `all`.
fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    key: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let find = move |text: String| {
        all.iter()
            .copied()
            .find(|&one| key(one).eq_ignore_ascii_case(&text))
            .ok_or("it is unknown")
    };
    PossibleValuesParser::new(all.iter().map(move |&one| key(one))).try_map(find)
}

fn completions(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(
        shell,
        &mut Arguments::command(),
        "tagwright-cli",
        &mut script,
    );
    console::result(String::from_utf8_lossy(&script).trim_end())
}

/// Runs the command line with this process's arguments.
pub fn run() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Check(command) => command.run(),
        Command::Build(command) => command.run(),
        Command::Show(command) => command.run(),
        Command::Import(command) => command.run(),
        Command::Export(command) => command.run(),
        Command::Query(command) => command.run(),
        Command::Tag(command) => command.run(),
        Command::Epc(command) => command.run(),
        Command::Animal(command) => command.run(),
        Command::Uhf(command) => command.run(),
        Command::Consignment(command) => command.run(),
        Command::Asn(command) => command.run(),
        Command::Label(command) => command.run(),
        Command::Sheet(command) => command.run(),
        Command::Completions { shell } => completions(shell),
        Command::Register(command) => command.run(),
        Command::Serial(command) => command.run(),
        Command::Simulate(command) => command.run(),
    };
    match outcome {
        Ok(()) => return ExitCode::SUCCESS,
        // Whoever reads the output, `head` say, has had enough.
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {}
        Err(Failure::Reported) => {}
        Err(failure) => console::note(format_args!("error: {failure}")),
    }
    ExitCode::FAILURE
}
