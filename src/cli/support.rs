//! `diagnostics`, `tag test`, `uhf test` and `replay`: what a support desk asks for.

use std::path::PathBuf;

use clap::Args;

use super::console::{self, OutputFile, Quiet};
use super::{CommandResult, Failure, interrupt, reader};
use crate::station::connection::Connector;
use crate::station::storage::DataDir;
use crate::station::support::reader_test::{
    self, Step, TestOrder, Transcript, WHAT_A_TRANSCRIPT_HOLDS,
};
use crate::station::support::report::{self, Detail};

/// The arguments of `diagnostics`.
#[derive(Args)]
pub struct DiagnosticsArgs {
    /// The report to write
    #[arg(long, value_name = "ZIP")]
    out: PathBuf,
    /// Add the frames to and from readers, and the wording of errors. They hold cargo data
    #[arg(long)]
    frames: bool,
}

impl DiagnosticsArgs {
    pub fn run(self) -> CommandResult {
        let detail = Detail::with_frames(self.frames);
        let out = OutputFile::new(&self.out, &[])?;
        out.save_with(|path| report::save(&DataDir::of_user(), path, detail))?;
        console::note(detail.in_words());
        Ok(())
    }
}

/// The arguments that the tests of both kinds of reader share.
#[derive(Args)]
pub struct TestArgs {
    /// Also write a spare tag. One that is in use is left alone
    #[arg(long)]
    write: bool,
    /// Do not ask before the write
    #[arg(long)]
    yes: bool,
    /// Where to save the transcript, besides in the data folder
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl TestArgs {
    pub fn run(self, mut order: TestOrder) -> CommandResult {
        let out = self.out.as_ref().map(|out| OutputFile::new(out, &[]));
        let out = out.transpose()?;
        order.may_write = self.write;
        if self.write && !self.yes {
            console::confirm(order.write_in_words(), "Is it a spare tag?")?;
        }
        let data_dir = DataDir::of_user();
        let connector = Connector::instant();
        let transcript =
            reader_test::run(&connector, &data_dir, &order, reader::frame_log(), &Quiet)?;
        // A closed pipe must not cost the transcript.
        let shown = show(&transcript.steps);
        console::note(transcript.summary());
        if let Some(out) = out {
            out.save_with(|path| transcript.save(path))?;
        }
        let path = self.out.unwrap_or(Transcript::kept_in(&data_dir));
        if path.exists() {
            console::note(format_args!(
                "The transcript is {}. {WHAT_A_TRANSCRIPT_HOLDS}",
                path.display()
            ));
        }
        shown?;
        if transcript.failures() > 0 || interrupt::is_requested() {
            return Err(Failure::Reported);
        }
        Ok(())
    }
}

/// The arguments of `replay`.
#[derive(Args)]
pub struct ReplayArgs {
    /// What `tag test`, `uhf test` or the window has saved
    transcript: PathBuf,
}

impl ReplayArgs {
    pub fn run(self) -> CommandResult {
        let transcript = Transcript::open(&self.transcript)?;
        let replay = reader_test::replay(&transcript, reader::frame_log())?;
        show(&replay.steps)?;
        if replay.differences.is_empty() {
            console::note("Every step has ended as the transcript says.");
            return Ok(());
        }
        for difference in replay.differences {
            console::note(format_args!("error: {difference}"));
        }
        Err(Failure::Reported)
    }
}

fn show(steps: &[Step]) -> CommandResult {
    let width = steps.iter().map(|step| step.name.len()).max().unwrap_or(0);
    for Step {
        name,
        verdict,
        found,
    } in steps
    {
        console::result(format!("{verdict:9}  {name:width$}  {found}").trim_end())?;
    }
    Ok(())
}
