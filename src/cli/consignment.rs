//! `consignment …`: a supplier's shipment and its packs.

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use serde_json::json;

use super::epc::PrefixIndexArgs;
use super::importing::{ImportOptions, print_document};
use super::uhf::UhfReaderArgs;
use super::{CommandResult, Failure, console, interrupt, register};
use crate::import::columns::MapRule;
use crate::import::{Import, PackingColumn};
use crate::keyed::Keyed;
use crate::paperwork::consignment::{Checked, Consignment, LoadComparison, PackRecord, Review};
use crate::passive::PrefixIndex;
use crate::passive::identity::Identity;
use crate::prose::counted;
use crate::register::PackUses;
use crate::station::consignment::{PackQuery, PackStanding, unknown_record_warning};
use crate::station::journal::Journal;
use crate::station::storage::drafts::DocumentContent;
use crate::station::storage::{DataDir, files};

/// The arguments that name a consignment.
#[derive(Args)]
pub struct ConsignmentArgs {
    /// A consignment file (JSON)
    consignment: PathBuf,
    #[command(flatten)]
    index: PrefixIndexArgs,
}

impl ConsignmentArgs {
    pub fn path(&self) -> &Path {
        &self.consignment
    }

    /// Those of all the files that are read.
    pub fn paths(&self) -> Vec<&Path> {
        [self.path()].into_iter().chain(self.index.path()).collect()
    }

    fn review(&self) -> Result<(Consignment, Review), Failure> {
        let consignment = files::open_consignment(&self.consignment)?;
        let review = consignment.review(&self.index.load()?);
        Ok((consignment, review))
    }

    pub fn with_checked(&self, then: impl FnOnce(&Checked<'_>) -> CommandResult) -> CommandResult {
        let (consignment, review) = self.review()?;
        then(&passed(&consignment, &review)?)
    }

    /// Also asks the register, if there is one.
    fn check(&self) -> CommandResult {
        let (consignment, mut review) = self.review()?;
        if Journal::exists(&DataDir::of_user()) {
            let query = PackQuery::of(&consignment, &review, false);
            match register::journal_if_sound().and_then(|journal| Ok(journal.standing(&query)?)) {
                Ok(standing) => review.extend(standing.findings()),
                Err(fault) => console::warnings([unknown_record_warning(fault)]),
            }
        }
        let count = passed(&consignment, &review)?.tags.len();
        console::result(format_args!("{}, no errors", counted(count, "pack")))
    }

    fn status(&self, as_json: bool) -> CommandResult {
        let (consignment, review) = self.review()?;
        let standing =
            register::journal()?.standing(&PackQuery::of(&consignment, &review, false))?;
        console::warnings(&standing.load_warning);
        let hex = |pack: usize| review.tags[pack].map(|epc| epc.to_hex());
        let conflict = |pack: &PackStanding| pack.conflict.as_ref().map(ToString::to_string);
        let packs = standing.packs.iter().enumerate();
        if as_json {
            let object = |(index, pack): (usize, &PackStanding)| {
                json!({
                    "pack": review.names[index],
                    "tag": hex(index),
                    "state": pack.state.key(),
                    "conflict": conflict(pack),
                })
            };
            return console::json(&packs.map(object).collect());
        }
        for (index, pack) in packs {
            console::result(format_args!(
                "{:5}  {:10}  {:24}  {}{}",
                index + 1,
                pack.state.key(),
                hex(index).unwrap_or_default(),
                review.names[index],
                conflict(pack)
                    .map(|words| format!("  ({words})"))
                    .unwrap_or_default()
            ))?;
        }
        Ok(())
    }

    fn verify(&self, reader: &UhfReaderArgs) -> CommandResult {
        let (consignment, review) = self.review()?;
        note_findings(&consignment, &review);
        let index = self.index.load()?;
        if review.tags.is_empty() {
            return Err(Failure::Other(
                "The consignment has no packs, so there is no load to check.".to_owned(),
            ));
        }
        let mut connection = reader.connect()?;
        let reading = connection.read_load(&review.tags, &console::Quiet)?;
        if !reading.has_settled {
            console::warnings([
                "New tags kept appearing. Take the load away from other goods, or lower --power.",
            ]);
        }
        let comparison = LoadComparison::new(&review.tags, &reading.heard);
        let uses = register::journal_if_sound().and_then(|journal| {
            let is_simulated = connection.port.is_simulated();
            let shipment = consignment.shipment_id();
            journal
                .register
                .record_load_check(&shipment, is_simulated, &reading.heard)?;
            Ok(journal.uses_of(&comparison.unexpected, &index)?)
        });
        let uses = uses.unwrap_or_else(|fault| {
            console::warnings([format!("The check is not recorded. {fault}")]);
            Vec::new()
        });
        for &pack in &comparison.missing {
            console::result(format_args!("missing: {}", review.names[pack]))?;
        }
        for (position, epc) in comparison.unexpected.iter().enumerate() {
            let stranger = Identity::of(epc, &index);
            let whose = uses.get(position).and_then(PackUses::describe);
            let line = format!(
                "does not belong: {}  {}  {}",
                stranger.hex(),
                stranger.describe(),
                whose.unwrap_or_default()
            );
            console::result(line.trim_end())?;
        }
        console::result(format_args!(
            "Found {} of {}.",
            comparison.found,
            counted(review.tags.len(), "pack")
        ))?;
        if comparison.is_right() {
            Ok(())
        } else {
            Err(Failure::Reported)
        }
    }
}

fn note_findings(consignment: &Consignment, review: &Review) {
    for finding in &review.findings {
        console::note(format_args!(
            "{}: {}: {}",
            finding.severity,
            review.location(finding.place),
            finding.message
        ));
    }
    if consignment.unnumbered().next().is_some() {
        console::note("To number the packs, run: tagwright-cli consignment number FILE");
    }
}

/// Prints the findings, and fails if any is an error.
fn passed<'a>(consignment: &'a Consignment, review: &'a Review) -> Result<Checked<'a>, Failure> {
    note_findings(consignment, review);
    review.passed(consignment).ok_or_else(|| {
        let errors = counted(review.errors(), "error");
        Failure::Other(format!("The consignment has {errors}."))
    })
}

/// The pack that has `identity` in the consignment at `path`, which must have no errors.
pub fn pack_with(
    identity: &Identity,
    path: &Path,
    index: &PrefixIndex,
) -> Result<PackRecord, Failure> {
    let consignment = files::open_consignment(path)?;
    let review = consignment.review(index);
    let tags = passed(&consignment, &review)?.tags;
    let pack = tags.iter().position(|tag| tag.to_hex() == identity.hex());
    let record = pack.and_then(|pack| consignment.pack_records(&[pack]).pop());
    record.ok_or_else(|| {
        Failure::Other(format!(
            "No pack of the consignment has {}. \"consignment status\" lists their identifiers.",
            identity.hex()
        ))
    })
}

/// The arguments of `consignment import`.
#[derive(Args)]
pub struct PackingListArgs {
    /// A packing list: a workbook, or a CSV or TSV file
    file: PathBuf,
    /// The consignment to add to; the file itself is not changed [default: a blank one]
    #[arg(long, value_name = "CONSIGNMENT")]
    into: Option<PathBuf>,
    #[command(flatten)]
    options: ImportOptions,
    /// What a column means, by its heading or letter, as in "Karton=case" or "C=ignore". May be
    /// repeated
    #[arg(long, value_name = "COLUMN=MEANING")]
    map: Vec<MapRule<PackingColumn>>,
}

impl PackingListArgs {
    fn run(&self) -> CommandResult {
        let into = self.into.as_deref().map(files::open_consignment);
        let mut consignment = into.transpose()?.unwrap_or_default();
        let import = Import::open(&self.file)?;
        let imported = self
            .options
            .read(&self.file, import, &self.map, &consignment)?;
        let summary = imported.describe();
        consignment.add_packing(imported.packing);
        let document = DocumentContent::Consignment(consignment.into());
        print_document(&document, "consignment", &summary)
    }
}

/// The commands for consignments.
#[derive(Subcommand)]
pub enum ConsignmentCommand {
    /// Print a consignment with the line items and the packs of a packing list added
    Import(PackingListArgs),
    /// List what is wrong or doubtful in a consignment
    Check(ConsignmentArgs),
    /// Give each pack that has no identifier one from the register, and save the file
    Number {
        /// A consignment file (JSON)
        consignment: PathBuf,
        /// Give every pack a new one, as a copy of an earlier shipment needs
        #[arg(long)]
        all: bool,
    },
    /// List how far each pack has got: numbered, printed, written or found
    Status {
        #[command(flatten)]
        source: ConsignmentArgs,
        /// Print them as JSON
        #[arg(long)]
        json: bool,
    },
    /// Read the finished load, and list the packs that are missing and the tags that do not belong
    Verify {
        #[command(flatten)]
        source: ConsignmentArgs,
        #[command(flatten)]
        reader: UhfReaderArgs,
    },
}

impl ConsignmentCommand {
    pub fn run(self) -> CommandResult {
        match self {
            Self::Import(import) => import.run(),
            Self::Check(source) => source.check(),
            Self::Number { consignment, all } => {
                let journal = register::journal()?;
                interrupt::catch();
                let count = journal.number_file(&consignment, all, &interrupt::is_requested)?;
                console::result(format_args!("Numbered {}.", counted(count, "pack")))
            }
            Self::Status { source, json } => source.status(json),
            Self::Verify { source, reader } => source.verify(&reader),
        }
    }
}
