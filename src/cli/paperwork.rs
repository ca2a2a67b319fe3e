//! `asn` and `label`: the paper that goes with a consignment's tags.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::consignment::ConsignmentArgs;
use super::console::{self, OutputFile};
use super::{CommandResult, Failure, interrupt, key_of, register};
use crate::paperwork::consignment::Checked;
use crate::paperwork::labels::{LabelFormat, LabelSize, Resolution};
use crate::paperwork::notice::{self, Envelope};
use crate::prose::counted;
use crate::station::clock::now_in_utc;
use crate::station::consignment::{
    Labels, Notice, PackQuery, PaperRecord, record_tag_list, spoil_label,
};
use crate::station::journal::numbering::renumber_file;
use crate::station::print::{Delivery, Printer};
use crate::station::storage::DataDir;
use crate::station::storage::settings::Settings;

/// A file that may be written, or else standard output.
struct Output<'a> {
    file: Option<OutputFile<'a>>,
    /// For the register.
    name: String,
}

impl<'a> Output<'a> {
    fn new(out: Option<&'a Path>, source: &ConsignmentArgs) -> Result<Self, Failure> {
        let file = out.map(|out| OutputFile::new(out, &source.paths()));
        Ok(Self {
            file: file.transpose()?,
            name: out.map_or("standard output".to_owned(), |out| {
                out.display().to_string()
            }),
        })
    }

    fn deliver(self, text: &str, record: &PaperRecord<'_>) -> CommandResult {
        console::warnings(&record.warnings);
        match self.file {
            Some(file) => record.after_saving(file.save(text.as_bytes())),
            // The checks have let only plain text in, and X12's own separators must stay as they
            // are.
            None => Ok(record.after_writing(io::stdout().write_all(text.as_bytes()))?),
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
            let output = Output::new(self.out.as_deref(), &self.source)?;
            let journal = register::journal_if_sound();
            let journal = journal.as_ref().map_err(Clone::clone);
            match self.format {
                NoticeFormat::X12 => {
                    let notice = Notice::make(
                        &journal,
                        &DataDir::of_user(),
                        checked,
                        &self.envelope()?,
                        now_in_utc(),
                        &output.name,
                    )?;
                    output.deliver(&notice.x12, &notice.record)
                }
                NoticeFormat::Csv => {
                    let record = record_tag_list(&journal, checked, &output.name)?;
                    output.deliver(&notice::tag_list(checked).to_csv(), &record)
                }
            }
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
    /// The labels' width and height, in inches
    #[arg(long, default_value = "4x6", value_parser = key_of::<LabelSize>(), ignore_case = true)]
    size: LabelSize,
    /// Also set each tag's length to 96 bits; for the ZD500R, ZT400 and ZT600
    #[arg(long)]
    set_length: bool,
    /// Only the pack with this number, counted from 1 in the order of the file
    #[arg(long, value_name = "N", group = "packs")]
    pack: Option<usize>,
    /// Only the packs that have neither a label nor a tag yet
    #[arg(long, group = "packs")]
    unprinted: bool,
    /// Void the identifier of the pack with this number, save the file with a new one, and make
    /// that pack's label
    #[arg(long, value_name = "N", group = "packs")]
    spoiled: Option<usize>,
    /// Do not ask before voiding an identifier
    #[arg(long, requires = "spoiled")]
    yes: bool,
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

/// The index of the pack that a flag gives by its `number`.
fn pack_index(checked: &Checked<'_>, flag: &str, number: usize) -> Result<usize, Failure> {
    let count = checked.tags.len();
    let wrong = || Failure::Other(format!("Give {flag} a number from 1 to {count}."));
    number
        .checked_sub(1)
        .filter(|&index| index < count)
        .ok_or_else(wrong)
}

impl LabelArgs {
    pub fn run(self) -> CommandResult {
        let output = Output::new(self.out.as_deref(), &self.source)?;
        if let Some(number) = self.spoiled {
            self.spoil(number)?;
        }
        self.source.with_checked(|checked| {
            let packs = self.packs(checked)?;
            if packs.is_empty() {
                console::note("Every pack has its label or its tag, so none is made.");
                return Ok(());
            }
            let format = LabelFormat {
                resolution: self.dpi,
                size: self.size,
                sets_length: self.set_length,
            };
            let journal = register::journal_if_sound();
            let journal = journal.as_ref().map_err(Clone::clone);
            let destination = self.printer.as_ref().unwrap_or(&output.name);
            let labels = Labels::make(&journal, checked, &packs, format, destination)?;
            let Some(name) = self.printer.clone() else {
                return output.deliver(&labels.zpl, &labels.record);
            };
            let printer = Printer {
                name,
                baud: self.baud,
                format,
            };
            print(&labels, packs.len(), &printer)
        })
    }

    fn packs(&self, checked: &Checked<'_>) -> Result<Vec<usize>, Failure> {
        if let Some(number) = self.pack.or(self.spoiled) {
            Ok(vec![pack_index(checked, "--pack", number)?])
        } else if self.unprinted {
            let standing = register::journal()?.standing(&PackQuery::of_checked(checked))?;
            Ok(standing.unprinted())
        } else {
            Ok((0..checked.tags.len()).collect())
        }
    }

    fn spoil(&self, number: usize) -> CommandResult {
        self.source.with_checked(|checked| {
            let pack = pack_index(checked, "--spoiled", number)?;
            if !self.yes {
                let hex = checked.tags[pack].to_hex();
                let situation =
                    format!("{hex}, of {}, would be void for good.", checked.names[pack]);
                console::confirm(situation, "Void it?")?;
            }
            let journal = register::journal()?;
            interrupt::catch();
            renumber_file(
                self.source.path(),
                &interrupt::is_requested,
                |consignment| {
                    if consignment != checked.consignment {
                        let words = "The consignment has changed meanwhile. Try again.";
                        return Err(Failure::Other(words.to_owned()));
                    }
                    let spoiled = spoil_label(&journal, checked, pack)
                        .map_err(|error| Failure::Other(error.to_string()))?;
                    console::warnings(spoiled.warning);
                    *consignment = spoiled.consignment;
                    Ok(())
                },
            )
        })
    }
}

fn print(labels: &Labels<'_>, count: usize, printer: &Printer) -> CommandResult {
    console::warnings(&labels.record.warnings);
    let count = counted(count, "label");
    interrupt::catch();
    match labels.print(printer, &interrupt::is_requested)? {
        Delivery::Taken => console::result(format_args!("Sent {count}.")),
        Delivery::Unconfirmed(warning) => {
            console::warnings([warning]);
            console::result(format_args!("Delivery of {count} is not confirmed."))
        }
    }
}
