//! `check`, `build` and `show`: the commands that need no reader.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::console::{self, OutputFile};
use super::{CommandResult, Failure, report};
use crate::jdtav::{self, Capacity, Finding, TagModel, TagTime, Truncation};
use crate::prose::counted;
use crate::station::active::{WorkError, WriteOrder};
use crate::station::storage::{files, images};

/// The arguments of `check`.
#[derive(Args)]
pub struct CheckArgs {
    /// A shipment file (JSON)
    shipment: PathBuf,
    /// Print the findings as JSON, on standard output
    #[arg(long)]
    json: bool,
}

impl CheckArgs {
    pub fn run(self) -> CommandResult {
        let shipment = files::open_shipment(&self.shipment)?;
        let findings = jdtav::check(&shipment);
        let errors = findings.iter().filter(|finding| finding.is_error()).count();
        if self.json {
            console::json(&report::findings_json(&findings, &shipment))?;
        } else {
            report::note_findings(&findings, &shipment);
            console::result(format_args!(
                "{}, {}",
                counted(errors, "error"),
                counted(findings.len() - errors, "warning")
            ))?;
        }
        if errors == 0 {
            Ok(())
        } else {
            Err(Failure::Reported)
        }
    }
}

/// The values of `--model`.
#[derive(Clone, Copy, ValueEnum)]
pub enum ModelArg {
    #[value(name = "128k")]
    Full128K,
    #[value(name = "st-614")]
    St614,
}

impl From<ModelArg> for Capacity {
    fn from(model: ModelArg) -> Self {
        match model {
            ModelArg::Full128K => TagModel::Full128K.into(),
            ModelArg::St614 => TagModel::St614.into(),
        }
    }
}

/// The values of `--truncate`.
#[derive(Clone, Copy, ValueEnum)]
enum TruncationArg {
    /// Commodities before data items; TCMD records by kind
    Preferred,
    /// The last records, whatever their kind
    Tail,
}

/// What `build`, `sheet` and `tag write` have in common.
#[derive(Args)]
pub struct ShipmentArgs {
    /// A shipment file (JSON)
    pub shipment: PathBuf,
    /// What to drop when the shipment does not fit
    #[arg(long, value_enum, default_value = "preferred", ignore_case = true)]
    truncate: TruncationArg,
    /// The date to put on the tag, such as 2006-02-10T14:28Z [default: now]
    #[arg(long, value_name = "TIME")]
    at: Option<TagTime>,
    /// Allow blank mission-essential fields (and nothing else)
    #[arg(long)]
    force: bool,
}

impl ShipmentArgs {
    pub fn load(&self) -> Result<WriteOrder, Failure> {
        let truncation = match self.truncate {
            TruncationArg::Preferred => Truncation::Preferred,
            TruncationArg::Tail => Truncation::Tail,
        };
        let shipment = files::open_shipment(&self.shipment)?;
        Ok(WriteOrder {
            shipment,
            truncation,
            allow_blank_essentials: self.force,
            at: self.at,
        })
    }
}

/// Builds the order for `model`, and reports its findings and what does not fit.
pub fn build_and_report(order: &WriteOrder, capacity: Capacity) -> Result<jdtav::Build, Failure> {
    match jdtav::build(&order.shipment, order.options(capacity)?) {
        Ok(mut built) => {
            // What --force lets through is no longer an error.
            for finding in &mut built.findings {
                finding.severity = jdtav::Severity::Warning;
            }
            report::note_findings(&built.findings, &order.shipment);
            report::note_dropped(&built.fit, &order.shipment);
            Ok(built)
        }
        Err(refusal) => {
            report::note_findings(&refusal.findings, &order.shipment);
            if refusal
                .findings
                .iter()
                .filter(|finding| finding.is_error())
                .all(Finding::is_blank_essential)
            {
                console::note("To leave required fields blank, add --force.");
            }
            Err(WorkError::Refused(refusal).into())
        }
    }
}

/// The arguments of `build`.
#[derive(Args)]
pub struct BuildArgs {
    #[command(flatten)]
    order: ShipmentArgs,
    /// The tag image to write
    #[arg(long, value_name = "IMAGE")]
    out: PathBuf,
    /// The tag to fit the shipment to
    #[arg(long, value_enum, default_value = "128k", ignore_case = true)]
    model: ModelArg,
}

impl BuildArgs {
    pub fn run(self) -> CommandResult {
        let out = OutputFile::new(&self.out, &[&self.order.shipment])?;
        let built = build_and_report(&self.order.load()?, self.model.into())?;
        out.save_with(|path| images::save_built(path, &built.image))
    }
}

/// The arguments of `show`.
#[derive(Args)]
pub struct ShowArgs {
    /// A tag image (.tag)
    image: PathBuf,
    /// Print it as JSON
    #[arg(long)]
    json: bool,
}

impl ShowArgs {
    pub fn run(self) -> CommandResult {
        report::show_image(&report::open_image(&self.image)?.image, self.json)
    }
}
