//! `check`, `build` and `show`: the commands that need no reader.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::console::{self, OutputFile};
use super::{Failure, Outcome, report};
use crate::jdtav::{self, Finding, TagModel, TagTime, Truncation};
use crate::prose::counted;
use crate::station::{WorkError, WriteOrder, files};

#[derive(Args)]
pub struct Check {
    /// A shipment file (JSON)
    shipment: PathBuf,
    /// Print the findings as JSON, on standard output
    #[arg(long)]
    json: bool,
}

impl Check {
    pub fn run(self) -> Outcome {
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

#[derive(Clone, Copy, ValueEnum)]
pub enum Model {
    #[value(name = "128k")]
    Full128K,
    #[value(name = "st-614")]
    St614,
}

impl From<Model> for TagModel {
    fn from(model: Model) -> Self {
        match model {
            Model::Full128K => Self::Full128K,
            Model::St614 => Self::St614,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// Commodities before data items; TCMD records by kind
    Preferred,
    /// The last records, whatever their kind
    Tail,
}

/// What `build`, `sheet` and `tag write` have in common.
#[derive(Args)]
pub struct Order {
    /// A shipment file (JSON)
    pub shipment: PathBuf,
    /// What to drop when the shipment does not fit
    #[arg(long, value_enum, default_value = "preferred", ignore_case = true)]
    truncate: Method,
    /// The date to put on the tag, such as 2006-02-10T14:28Z [default: now]
    #[arg(long, value_name = "TIME")]
    at: Option<TagTime>,
    /// Allow blank mission-essential fields (and nothing else)
    #[arg(long)]
    force: bool,
}

impl Order {
    pub fn load(&self) -> Result<WriteOrder, Failure> {
        let truncation = match self.truncate {
            Method::Preferred => Truncation::Preferred,
            Method::Tail => Truncation::Tail,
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
pub fn build_and_report(order: &WriteOrder, model: TagModel) -> Result<jdtav::Build, Failure> {
    match jdtav::build(&order.shipment, order.options(model)?) {
        Ok(mut built) => {
            // What --force lets through is no longer an error.
            built
                .findings
                .iter_mut()
                .for_each(|finding| finding.severity = jdtav::Severity::Warning);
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

#[derive(Args)]
pub struct Build {
    #[command(flatten)]
    order: Order,
    /// The tag image to write
    #[arg(long, value_name = "IMAGE")]
    out: PathBuf,
    /// The tag to fit the shipment to
    #[arg(long, value_enum, default_value = "128k", ignore_case = true)]
    model: Model,
}

impl Build {
    pub fn run(self) -> Outcome {
        let out = OutputFile::new(&self.out, &[&self.order.shipment])?;
        out.save(
            build_and_report(&self.order.load()?, self.model.into())?
                .image
                .as_bytes(),
        )
    }
}

#[derive(Args)]
pub struct Show {
    /// A tag image (.tag)
    image: PathBuf,
    /// Print it as JSON
    #[arg(long)]
    json: bool,
}

impl Show {
    pub fn run(self) -> Outcome {
        report::show_image(files::open_image(&self.image)?, self.json)
    }
}
