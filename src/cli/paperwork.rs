//! `asn`, `label`, `sheet` and `consignment …`: the paper that goes with the tags.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, Subcommand, ValueEnum};

use super::console::{self, OutputFile};
use super::epc::PrefixIndexArgs;
use super::shipment::{ModelArg, ShipmentArgs};
use super::{CommandResult, Failure, interrupt, key_of, register, report};
use crate::disk::FileError;
use crate::paperwork::consignment::{Checked, Consignment, LoadComparison, Review};
use crate::paperwork::labels::{self, LabelFormat, Resolution};
use crate::paperwork::notice::{self, Envelope};
use crate::passive::Epc;
use crate::passive::identity::Identity;
use crate::prose::counted;
use crate::reader::TagId;
use crate::station::active::WorkError;
use crate::station::clock::now_in_utc;
use crate::station::journal::Journal;
use crate::station::journal::numbering::unknown_tags_warning;
use crate::station::journal::sheets::SheetSource;
use crate::station::print::{Delivery, Printer};
use crate::station::storage::settings::Settings;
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
    fn review(&self) -> Result<(Consignment, Review), Failure> {
        let consignment = files::open_consignment(&self.consignment)?;
        let review = consignment.review(&self.index.load()?);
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
        Ok((consignment, review))
    }

    fn with_checked(&self, then: impl FnOnce(&Checked<'_>) -> CommandResult) -> CommandResult {
        let (consignment, review) = self.review()?;
        let refusal = || {
            Failure::Other(format!(
                "The consignment has {}.",
                counted(review.errors(), "error")
            ))
        };
        then(&review.passed(&consignment).ok_or_else(refusal)?)
    }

    /// To the file `out`, or to standard output.
    fn deliver(&self, text: &str, out: Option<&Path>) -> CommandResult {
        let sources: Vec<&Path> = [self.consignment.as_path()]
            .into_iter()
            .chain(self.index.path())
            .collect();
        match out {
            Some(path) => OutputFile::new(path, &sources)?.save(text.as_bytes()),
            // The checks have let only plain text in, and X12's own separators must stay as they
            // are.
            None => Ok(io::stdout().write_all(text.as_bytes())?),
        }
    }
}

/// The values of `asn --format`.
#[derive(Clone, Copy, ValueEnum)]
enum NoticeFormat {
    /// An X12 856, version 004010
    X12,
    /// A list of the tags, for entry on the web
    Csv,
}

/// The arguments of `asn`.
#[derive(Args)]
pub struct AsnArgs {
    #[command(flatten)]
    source: ConsignmentArgs,
    /// The notice's form
    #[arg(long, value_enum, default_value = "x12", ignore_case = true)]
    format: NoticeFormat,
    /// The file to write [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// The envelope's sender, as ID or QUALIFIER:ID [default: the station's setting]
    #[arg(long, value_name = "ID")]
    sender: Option<String>,
    /// The envelope's receiver, likewise
    #[arg(long, value_name = "ID")]
    receiver: Option<String>,
    /// Mark the interchange as real, and not as a test
    #[arg(long)]
    production: bool,
}

impl AsnArgs {
    fn envelope(&self) -> Result<Envelope, Failure> {
        let mut envelope = Settings::load(&DataDir::of_user())?.envelope;
        let Envelope {
            sender_qualifier,
            sender,
            receiver_qualifier,
            receiver,
            is_production,
            ..
        } = &mut envelope;
        for (given, qualifier, id) in [
            (&self.sender, sender_qualifier, sender),
            (&self.receiver, receiver_qualifier, receiver),
        ] {
            if let Some(given) = given {
                let (new_qualifier, new_id) = given.split_once(':').unwrap_or((qualifier, given));
                *qualifier = new_qualifier.trim().to_owned();
                *id = new_id.trim().to_owned();
            }
        }
        *is_production |= self.production;
        match envelope.fault() {
            Some(fault) => Err(Failure::Other(fault)),
            None => Ok(envelope),
        }
    }

    pub fn run(self) -> CommandResult {
        self.source.with_checked(|checked| {
            let text = match self.format {
                NoticeFormat::X12 => notice::x12(checked, &self.envelope()?, now_in_utc()),
                NoticeFormat::Csv => notice::tag_list(checked).to_csv(),
            };
            self.source.deliver(&text, self.out.as_deref())
        })
    }
}

/// The arguments of `label`.
#[derive(Args)]
pub struct LabelArgs {
    #[command(flatten)]
    source: ConsignmentArgs,
    /// The printer's resolution
    #[arg(long, default_value = "203", value_parser = key_of::<Resolution>())]
    dpi: Resolution,
    /// Also set each tag's length to 96 bits; for the ZD500R, ZT400 and ZT600
    #[arg(long)]
    set_length: bool,
    /// Only the pack with this number, counted from 1 in the order of the file
    #[arg(long, value_name = "N")]
    pack: Option<usize>,
    /// The file to write [default: standard output]
    #[arg(long, value_name = "FILE", conflicts_with = "printer")]
    out: Option<PathBuf>,
    /// Send them to this printer: a serial port, or HOST or HOST:PORT (9100 unless given)
    #[arg(long)]
    printer: Option<String>,
    /// A serial printer's speed
    #[arg(long, default_value_t = Printer::default().baud)]
    #[arg(value_parser = super::reader::baud_rates())]
    baud: u32,
}

impl LabelArgs {
    pub fn run(self) -> CommandResult {
        self.source.with_checked(|checked| {
            let packs = match (self.pack, checked.tags.len()) {
                (None, count) => 0..count,
                (Some(number), count) if (1..=count).contains(&number) => number - 1..number,
                (Some(_), count) => {
                    return Err(Failure::Other(format!(
                        "Give --pack a number from 1 to {count}."
                    )));
                }
            };
            let format = LabelFormat {
                resolution: self.dpi,
                sets_length: self.set_length,
            };
            let zpl = labels::zpl(checked, packs.clone(), format)
                .map_err(|error| Failure::Rare(error.into()))?;
            console::warnings(label_warning(&checked.tags[packs.clone()]));
            let Some(name) = self.printer.clone() else {
                return self.source.deliver(&zpl, self.out.as_deref());
            };
            let printer = Printer {
                name,
                baud: self.baud,
                format,
            };
            let labels = counted(packs.len(), "label");
            interrupt::catch();
            match printer.print(&zpl, &interrupt::is_requested)? {
                Delivery::Taken => console::result(format_args!("Sent {labels}.")),
                Delivery::Unconfirmed(warning) => {
                    console::warnings([warning]);
                    console::result(format_args!("Delivery of {labels} is not confirmed."))
                }
            }
        })
    }
}

/// Labels need the register only for this, so a damaged one does not stop them.
fn label_warning(tags: &[Epc]) -> Option<String> {
    if !Journal::exists(&DataDir::of_user()) {
        return None;
    }
    let warning = register::journal().and_then(|journal| Ok(journal.label_warning(tags)?));
    warning.unwrap_or_else(|error| Some(unknown_tags_warning(error)))
}

/// The commands for consignments.
#[derive(Subcommand)]
pub enum ConsignmentCommand {
    /// List what is wrong or doubtful in a consignment
    Check(ConsignmentArgs),
    /// Give each pack that has no identifier one from the register, and save the file
    Number {
        /// A consignment file (JSON)
        consignment: PathBuf,
    },
    /// Read the finished load, and list the packs that are missing and the tags that do not belong
    Verify {
        #[command(flatten)]
        source: ConsignmentArgs,
        #[command(flatten)]
        reader: super::uhf::UhfReaderArgs,
    },
}

impl ConsignmentCommand {
    pub fn run(self) -> CommandResult {
        match self {
            Self::Check(source) => source.with_checked(|checked| {
                console::result(format_args!(
                    "{}, no errors",
                    counted(checked.tags.len(), "pack")
                ))
            }),
            Self::Number { consignment } => {
                let journal = register::journal()?;
                interrupt::catch();
                let count = journal.number_file(&consignment, &interrupt::is_requested)?;
                console::result(format_args!("Numbered {}.", counted(count, "pack")))
            }
            Self::Verify { source, reader } => verify(&source, &reader),
        }
    }
}

fn verify(source: &ConsignmentArgs, reader: &super::uhf::UhfReaderArgs) -> CommandResult {
    let (_, review) = source.review()?;
    let index = source.index.load()?;
    if review.tags.is_empty() {
        return Err(Failure::Other(
            "The consignment has no packs, so there is no load to check.".to_owned(),
        ));
    }
    let reading = reader.connect()?.read_load(&review.tags, &console::Quiet)?;
    if !reading.has_settled {
        console::warnings([
            "New tags kept appearing. Take the load away from other goods, or lower --power.",
        ]);
    }
    let roll_call = LoadComparison::new(&review.tags, &reading.heard);
    for &pack in &roll_call.missing {
        console::result(format_args!("missing: {}", review.names[pack]))?;
    }
    for stranger in roll_call
        .unexpected
        .iter()
        .map(|epc| Identity::of(epc, &index))
    {
        console::result(format_args!(
            "does not belong: {}  {}",
            stranger.hex(),
            stranger.describe()
        ))?;
    }
    console::result(format_args!(
        "Found {} of {}.",
        roll_call.found,
        counted(review.tags.len(), "pack")
    ))?;
    if roll_call.is_right() {
        Ok(())
    } else {
        Err(Failure::Reported)
    }
}

/// The arguments of `sheet`.
#[derive(Args)]
pub struct SheetArgs {
    #[command(flatten)]
    order: ShipmentArgs,
    /// The PDF to write
    #[arg(long, value_name = "PDF")]
    out: PathBuf,
    /// The tag's ID [default: that of the last recorded write of this shipment, with its time and
    /// what it left off]
    #[arg(long, value_name = "ID")]
    tag: Option<TagId>,
    /// The tag to fit the shipment to, unless the register knows
    #[arg(long, value_enum, default_value = "128k", ignore_case = true)]
    model: ModelArg,
}

impl SheetArgs {
    pub fn run(self) -> CommandResult {
        let order = self.order.load()?;
        let out = OutputFile::new(&self.out, &[&self.order.shipment])?;
        let mut recorded = None;
        if order.at.is_none() && Journal::exists(&DataDir::of_user()) {
            let journal = register::journal()?;
            recorded = journal.last_write(&order.shipment, self.tag)?;
            if let (None, Some(tag)) = (&recorded, self.tag) {
                console::warnings(journal.sheet_warning(tag)?);
            }
        }
        let planned = || {
            SheetSource::planned(&order, self.model.into(), self.tag).inspect_err(|error| {
                if let WorkError::Refused(refusal) = error {
                    report::note_findings(&refusal.findings, &order.shipment);
                }
            })
        };
        let pdf = recorded
            .map_or_else(planned, Ok)?
            .to_pdf()
            .map_err(|fault| FileError::unsaved(&self.out, fault))?;
        out.save(&pdf)
    }
}
