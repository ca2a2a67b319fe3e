//! `tagwright-cli`: the station's operations for scripts.

mod animal;
mod consignment;
mod console;
mod depot;
mod epc;
mod importing;
mod inspect;
mod interrupt;
mod lines;
mod paperwork;
mod reader;
mod records;
mod register;
mod report;
mod serial;
mod sheet;
mod shipment;
mod simulate;
mod support;
mod tag;
mod uhf;
mod work_list;

use std::error::Error;
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgAction, ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::disk::FileError;
use crate::keyed::Keyed;
use crate::passive::EpcError;
use crate::reader::ReaderError;
use crate::reader::uhf::UhfError;
use crate::register::{Conflict, RegisterError, SerialError};
use crate::shared_error::Logged;
use crate::station::active::WorkError;
use crate::station::active::work_list::PaperError;
use crate::station::consignment::PaperworkError;
use crate::station::depot::MemberError;
use crate::station::journal::backups::BackupError;
use crate::station::journal::numbering::NumberingError;
use crate::station::journal::{Journal, JournalError};
use crate::station::passive::{EncodeCause, EncodeError};
use crate::station::print::PrintError;
use crate::station::storage::DataDir;
use crate::station::storage::drafts::ContentError;
use crate::station::support::log::{Log, Missing};
use crate::station::support::reader_test::TestError;
use crate::station::support::system;

/// Check shipments, build and inspect tag images, and read and write RFID shipping tags.
///
/// Results go to standard output; findings, progress and errors to standard error.
/// Exit status: 0 done, 1 refused or failed, 2 wrong usage.
#[derive(Parser)]
#[command(name = "tagwright-cli", version)]
struct Arguments {
    /// Log to standard error; twice, also each frame to and from a reader
    #[arg(short, long, action = ArgAction::Count)]
    verbose: u8,
    #[command(subcommand)]
    command: CliCommand,
}

/// The program's commands.
#[derive(Subcommand)]
enum CliCommand {
    /// List what is wrong or doubtful in a shipment
    Check(shipment::CheckArgs),
    /// Turn a shipment into a tag image
    Build(shipment::BuildArgs),
    /// Show what a tag image holds
    Show(shipment::ShowArgs),
    /// List what every byte of a tag image is
    Map(inspect::MapArgs),
    /// List the fields in which two tag images or shipments differ
    Diff(inspect::DiffArgs),
    /// Print the shipment that an erased tag held
    Recover(inspect::RecoverArgs),
    /// Print a shipment with the items, release orders or TCMD records of a file added
    Import(records::ImportArgs),
    /// Write a shipment's records as CSV or xlsx
    Export(records::ExportArgs),
    /// Search the records of tag images, or of every tag in range
    Query(records::QueryArgs),
    /// Make, write or print a work list of many shipments
    #[command(subcommand)]
    Worklist(work_list::WorkListCommand),
    /// Work on an active tag through a reader
    #[command(subcommand)]
    Tag(tag::TagCommand),
    /// Turn a passive tag's DoD or GS1 identifier into hex, and back
    #[command(subcommand)]
    Epc(epc::EpcCommand),
    /// Turn a USDA animal ID into hex, and back
    #[command(subcommand)]
    Animal(animal::AnimalCommand),
    /// Work on a passive tag through a reader
    #[command(subcommand)]
    Uhf(uhf::UhfCommand),
    /// Import, check, number or verify a consignment of tagged packs
    #[command(subcommand)]
    Consignment(consignment::ConsignmentCommand),
    /// Print a consignment's advance ship notice
    Asn(paperwork::AsnArgs),
    /// Print ZPL that prints and encodes a consignment's labels
    Label(paperwork::LabelArgs),
    /// Write a shipment's contents sheet as PDF
    Sheet(sheet::SheetArgs),
    /// Search, back up or restore the register of everything that was written
    #[command(subcommand)]
    Register(register::RegisterCommand),
    /// Issue serial numbers for passive tags
    #[command(subcommand)]
    Serial(serial::SerialCommand),
    /// Share one register and one series of numbers with other stations, on PostgreSQL
    #[command(subcommand)]
    Depot(depot::DepotCommand),
    /// Serve a simulated reader on a pseudo-terminal, or LLRP on loopback, until stopped
    Simulate(simulate::SimulateArgs),
    /// Save a report for a support desk: versions, ports, settings and the recent log
    Diagnostics(support::DiagnosticsArgs),
    /// Run a reader's test again from its transcript, without the reader
    Replay(support::ReplayArgs),
    /// Write a man page for each of these commands
    ManPages {
        /// The folder to write them to
        #[arg(long, value_name = "FOLDER")]
        out: PathBuf,
    },
    /// Print a script that completes these commands in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl CliCommand {
    /// Whether it works on a device or adds to the record. No other starts a data folder just for
    /// its log.
    fn is_worth_a_log(&self) -> bool {
        matches!(
            self,
            Self::Tag(_)
                | Self::Uhf(_)
                | Self::Worklist(work_list::WorkListCommand::Write(_))
                | Self::Asn(_)
                | Self::Label(_)
                | Self::Serial(_)
        )
    }

    fn run(self) -> CommandResult {
        match self {
            Self::Check(command) => command.run(),
            Self::Build(command) => command.run(),
            Self::Show(command) => command.run(),
            Self::Map(command) => command.run(),
            Self::Diff(command) => command.run(),
            Self::Recover(command) => command.run(),
            Self::Import(command) => command.run(),
            Self::Export(command) => command.run(),
            Self::Query(command) => command.run(),
            Self::Worklist(command) => command.run(),
            Self::Tag(command) => command.run(),
            Self::Epc(command) => command.run(),
            Self::Animal(command) => command.run(),
            Self::Uhf(command) => command.run(),
            Self::Consignment(command) => command.run(),
            Self::Asn(command) => command.run(),
            Self::Label(command) => command.run(),
            Self::Sheet(command) => command.run(),
            Self::Completions { shell } => completions(shell),
            Self::Register(command) => command.run(),
            Self::Serial(command) => command.run(),
            Self::Depot(command) => command.run(),
            Self::Simulate(command) => command.run(),
            Self::Diagnostics(command) => command.run(),
            Self::Replay(command) => command.run(),
            Self::ManPages { out } => man_pages(&out),
        }
    }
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
    EncodeCause(#[from] EncodeCause),
    #[error(transparent)]
    Encode(#[from] EncodeError),
    #[error(transparent)]
    Work(#[from] WorkError),
    #[error(transparent)]
    Journal(#[from] JournalError),
    #[error(transparent)]
    Register(#[from] RegisterError),
    #[error(transparent)]
    Serial(#[from] SerialError),
    #[error(transparent)]
    Numbering(#[from] NumberingError),
    #[error(transparent)]
    Member(#[from] MemberError),
    #[error(transparent)]
    Backup(#[from] BackupError),
    #[error(transparent)]
    Paper(#[from] PaperError),
    #[error(transparent)]
    Paperwork(#[from] PaperworkError),
    #[error("Cannot write the result: {}.", crate::disk::advice(.0))]
    Output(#[from] io::Error),
    #[error("The {0} is not printed, because {1}.")]
    TooLargeToPrint(&'static str, #[source] ContentError),
    #[cfg(unix)]
    #[error("The pseudo-terminal failed ({0}). Use --port simulated instead.")]
    PseudoTerminal(#[source] io::Error),
    #[error(transparent)]
    Print(#[from] PrintError),
    #[error(transparent)]
    Test(#[from] TestError),
    /// An error that only one command can meet.
    #[error(transparent)]
    Rare(Box<dyn Error>),
    /// A refusal in the command line's own words.
    #[error("{0}")]
    Other(String),
    /// The answer to a question was no.
    #[error("Nothing was changed.")]
    Declined,
    /// Wrong usage that shows only once a file has been read. The status is then 2.
    #[error("{0}")]
    Usage(String),
    /// The command has said why.
    #[error("")]
    Reported,
}

impl Failure {
    /// The error, with the advice that only fits the command line.
    fn with_advice(&self) -> String {
        match self {
            Self::Work(WorkError::SeveralTags(_)) => format!("{self} Choose one with --tag."),
            Self::Uhf(UhfError::NeedsRegion) => format!("{self} Give it with --region."),
            Self::Uhf(UhfError::Silent) => {
                format!("{self} Leave out --reader and --baud to detect them.")
            }
            // New numbers for all would leave that station's labels on the wrong packs.
            Self::Paperwork(PaperworkError::Conflicts(conflicts))
                if conflicts
                    .iter()
                    .all(|(_, why)| matches!(why, Conflict::OtherStation(_))) =>
            {
                format!(
                    "{self} Print it again at that station, or give the pack a new number with \
                     --spoiled."
                )
            }
            Self::Paperwork(PaperworkError::Conflicts(_)) => format!(
                "{self} For new numbers for all packs, run: tagwright-cli consignment number FILE \
                 --all"
            ),
            Self::Member(error) => depot::with_advice(error),
            // Only a window stays open for long.
            Self::Backup(BackupError::InUse) => String::from(
                "The register is open in another Tagwright. Close that one, or restore from its \
                 File menu.",
            ),
            _ => self.to_string(),
        }
    }
}

/// How a command has ended.
type CommandResult = Result<(), Failure>;

/// An argument that is the key of one of `T`'s values.
fn key_of<T: Keyed + Send + Sync>() -> impl TypedValueParser<Value = T> {
    let keys = T::VARIANTS.iter().map(|value| value.key());
    PossibleValuesParser::new(keys)
        .try_map(|text| T::from_key(&text.to_ascii_lowercase()).ok_or("it is unknown"))
}

fn completions(shell: clap_complete::Shell) -> CommandResult {
    let mut script = Vec::new();
    clap_complete::generate(
        shell,
        &mut Arguments::command(),
        "tagwright-cli",
        &mut script,
    );
    console::result(String::from_utf8_lossy(&script).trim_end())
}

fn man_pages(folder: &Path) -> CommandResult {
    let command = Arguments::command().disable_help_subcommand(true);
    std::fs::create_dir_all(folder)
        .and_then(|()| clap_mangen::generate_to(command, folder))
        .map_err(|error| FileError::unwritable(folder, error).into())
}

/// As in `tag write`. The arguments are left out, since they can be cargo or a password.
fn name_of(matches: &ArgMatches) -> String {
    let commands = std::iter::successors(matches.subcommand(), |(_, inner)| inner.subcommand());
    Vec::from_iter(commands.map(|(name, _)| name)).join(" ")
}

/// Runs the command line with this process's arguments.
pub fn run() -> ExitCode {
    let matches = Arguments::command().get_matches();
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let Arguments { verbose, command } = arguments;
    let data_dir = DataDir::of_user();
    let missing = if verbose > 0 || command.is_worth_a_log() || Journal::exists(&data_dir) {
        Missing::Make
    } else {
        Missing::Leave
    };
    let _log = Log::start(data_dir, missing, verbose);
    tracing::info!(
        version = system::VERSION,
        command = name_of(&matches),
        "Started"
    );
    let may_record = !matches!(command, CliCommand::Register(_) | CliCommand::Depot(_));
    let outcome = command.run();
    depot::finish(may_record, outcome.as_ref().err());
    match &outcome {
        Ok(()) => tracing::info!("Done"),
        Err(failure) => tracing::warn!(error = failure.logged(), "Ended"),
    }
    match outcome {
        Ok(()) => return ExitCode::SUCCESS,
        // Whoever reads the output, `head` say, has had enough.
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {}
        Err(Failure::Reported) => {}
        Err(Failure::Usage(words)) => {
            console::note(format_args!("error: {words}"));
            return ExitCode::from(2);
        }
        Err(failure) => console::note(format_args!("error: {}", failure.with_advice())),
    }
    ExitCode::FAILURE
}
