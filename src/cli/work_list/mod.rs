//! `worklist …`: the commands that make, check, write and print a list of many shipments.

mod status;
mod write;

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};

use super::console::OutputFile;
use super::importing::{ImportOptions, print_document};
use super::{CommandResult, Failure, key_of, register};
use crate::disk::file_name;
use crate::import::columns::MapRule;
use crate::import::{ContainerColumn, Import, Imported, ListKind, VehicleColumn};
use crate::jdtav::{Shipment, SummaryKind};
use crate::station::active::work_list::{Paper, PaperOrder};
use crate::station::storage::drafts::DocumentContent;
use crate::station::storage::files;
use crate::work_list::{Checks, WorkList};

/// The commands for work lists.
#[derive(Subcommand)]
pub enum WorkListCommand {
    /// Print a work list of the vehicles or the containers in a spreadsheet
    Import(ImportArgs),
    /// Say of each row whether it is faulty, waiting, written or changed
    Status(status::StatusArgs),
    /// Write every row that is not written and whose tag is in range
    Write(write::WriteArgs),
    /// Write the roster, the contents sheets and the packing lists as one PDF
    Sheet(SheetArgs),
}

impl WorkListCommand {
    pub fn run(self) -> CommandResult {
        match self {
            Self::Import(command) => command.run(),
            Self::Status(command) => command.run(),
            Self::Write(command) => command.run(),
            Self::Sheet(command) => command.run(),
        }
    }
}

/// The arguments of `worklist import`.
#[derive(Args)]
pub struct ImportArgs {
    /// A workbook, or a CSV or TSV file
    file: PathBuf,
    /// A shipment file that gives the form, and whatever the rows do not. With a unit movement a
    /// row is a shipment; with sustainment, an item of its container
    #[arg(long, value_name = "SHIPMENT")]
    defaults: PathBuf,
    #[command(flatten)]
    options: ImportOptions,
    /// What a column means, by its heading or letter, as in "Kennung=bumper" or "C=ignore". May be
    /// repeated
    #[arg(long, value_name = "COLUMN=MEANING")]
    map: Vec<String>,
}

impl ImportArgs {
    fn run(self) -> CommandResult {
        let defaults = files::open_shipment(&self.defaults)?;
        let imported = match defaults.summary.kind {
            SummaryKind::UnitMovement => self.read::<VehicleColumn>(&defaults)?,
            SummaryKind::Sustainment => self.read::<ContainerColumn>(&defaults)?,
        };
        let summary = imported.describe();
        let list = WorkList::of(imported.rows);
        status::note_findings(&list, &Checks::of(&list));
        let document = DocumentContent::WorkList(list.into());
        print_document(&document, "work list", &summary)
    }

    fn read<K: ListKind<Base = Shipment>>(&self, defaults: &Shipment) -> Result<Imported, Failure> {
        // The meanings depend on the form, so they cannot be checked with the other arguments.
        let rules: Result<Vec<MapRule<K>>, _> = self.map.iter().map(|rule| rule.parse()).collect();
        let rules = rules.map_err(|error| Failure::Usage(format!("--map: {error}")))?;
        let import = <Import>::open(&self.file)?.recast();
        self.options.read(&self.file, import, &rules, defaults)
    }
}

/// The arguments of `worklist sheet`.
#[derive(Args)]
pub struct SheetArgs {
    /// A work list, or a single shipment (JSON)
    list: PathBuf,
    /// The PDF to write
    #[arg(long, value_name = "PDF")]
    out: PathBuf,
    /// Which papers, apart by commas
    #[arg(
        long,
        value_delimiter = ',',
        default_value = "roster,contents,packing-list"
    )]
    #[arg(value_parser = key_of::<Paper>(), ignore_case = true)]
    paper: Vec<Paper>,
}

impl SheetArgs {
    fn run(self) -> CommandResult {
        let list = open_list_or_shipment(&self.list)?;
        let out = OutputFile::new(&self.out, &[&self.list])?;
        let order = PaperOrder::new(file_name(&self.list), list, self.paper);
        out.save(&order.to_pdf(&register::journal()?)?)
    }
}

fn open_list_or_shipment(path: &Path) -> Result<WorkList, Failure> {
    match files::open_document(path)? {
        DocumentContent::WorkList(list) => Ok(*list),
        DocumentContent::Shipment(shipment) => Ok(WorkList::from(*shipment)),
        DocumentContent::Consignment(_) => Err(Failure::Other(
            "That is a consignment. Give a work list or a shipment.".to_owned(),
        )),
    }
}
