//! `sheet`: the contents sheet that goes with an active tag.

use std::path::PathBuf;

use clap::Args;

use super::console::{self, OutputFile};
use super::shipment::{ModelArg, ShipmentArgs};
use super::{CommandResult, register, report};
use crate::disk::FileError;
use crate::reader::TagId;
use crate::station::active::WorkError;
use crate::station::journal::Journal;
use crate::station::journal::sheets::SheetSource;
use crate::station::storage::DataDir;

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
