//! `worklist write`: one pass through a list, with the tags that are in range.

use std::collections::HashSet;
use std::path::PathBuf;
use std::time::Instant;

use clap::Args;

use super::status::{note_findings, statuses};
use crate::cli::console::{self, ProgressLine};
use crate::cli::tag::{self, ActiveReaderArgs};
use crate::cli::{CommandResult, Failure, interrupt, register};
use crate::prose::{counted, runs};
use crate::reader::{Tag, TagId};
use crate::station::active::work_list::{
    NextStep, RowOrder, RowOutcome, RowState, RowStatus, Run, Tally, write_row,
};
use crate::station::active::{Consent, Occupant, TagInRange};
use crate::station::connection::Connection;
use crate::station::journal::Journal;
use crate::station::storage::files;
use crate::work_list::{Checks, WorkList};

/// The arguments of `worklist write`.
#[derive(Args)]
pub struct WriteArgs {
    /// A work list (JSON); the file itself is not changed
    list: PathBuf,
    #[command(flatten)]
    port: ActiveReaderArgs,
    /// Do not ask before destroying another shipment on a tag that a row names
    #[arg(long)]
    yes: bool,
}

/// A list, and all that it is written with.
struct Writer {
    list: WorkList,
    checks: Checks,
    journal: Journal,
    connection: Connection,
    tags: Vec<TagInRange>,
    /// The rows whose tags hold other shipments.
    held_up: Vec<(usize, Tag, Occupant)>,
}

impl WriteArgs {
    pub fn run(self) -> CommandResult {
        let list = files::open_work_list(&self.list)?;
        let checks = Checks::of(&list);
        note_findings(&list, &checks);
        let journal = register::journal()?;
        let mut connection = self.port.connect()?;
        console::warnings(connection.driver.caveat());
        let mut writer = Writer {
            tags: tag::in_range(&mut connection)?,
            list,
            checks,
            journal,
            connection,
            held_up: Vec::new(),
        };
        let outcome = writer.write_all(self.yes).and_then(|()| writer.overwrite());
        let tally = Tally::of(&writer.statuses()?);
        console::result(format_args!("{tally}."))?;
        outcome?;
        if tally.is_all_written() {
            Ok(())
        } else {
            Err(Failure::Reported)
        }
    }
}

impl Writer {
    fn statuses(&self) -> Result<Vec<RowStatus>, Failure> {
        let is_simulated = self.connection.port.is_simulated();
        statuses(Some(&self.journal), &self.list, &self.checks, is_simulated)
    }

    /// Reads the summaries of some tags, and returns the rows as they then stand.
    fn look_at(&mut self, is_wanted: impl Fn(TagId) -> bool) -> Result<Vec<RowStatus>, Failure> {
        let sightings = tag::look_at(&mut self.connection, &mut self.tags, is_wanted)?;
        if !sightings.is_empty() {
            self.journal.register.note_sightings(&sightings)?;
        }
        self.statuses()
    }

    fn write_all(&mut self, may_overwrite: bool) -> CommandResult {
        // Another station may have erased a tag that the register has as written.
        let written = self
            .statuses()?
            .into_iter()
            .filter(|row| row.state == RowState::Written);
        let written: HashSet<TagId> = written.filter_map(|row| row.tag).collect();
        let mut rows = self.look_at(|tag| written.contains(&tag))?;
        let mut run = Run::default();
        loop {
            if interrupt::is_requested() {
                return Err(Failure::Other(
                    "Cancelled. Run it again to go on.".to_owned(),
                ));
            }
            match run.next(&rows, &self.tags, Instant::now()) {
                NextStep::Write(index, tag) => {
                    let is_named = self.list.rows[index].tag().is_some();
                    let consent = if may_overwrite && is_named {
                        Consent::Anything
                    } else {
                        Consent::Nothing
                    };
                    if self.write(index, tag, consent)? {
                        run.give_back(tag.id);
                    }
                }
                NextStep::Look(_) => {
                    let named: HashSet<TagId> = rows.iter().filter_map(|row| row.tag).collect();
                    rows = self.look_at(|tag| !named.contains(&tag))?;
                }
                step => {
                    note_rows_left(&rows, run.open_rows(&rows), step);
                    return Ok(());
                }
            }
        }
    }

    /// Fails only if no other row could be written either. Says whether the row had no need of the
    /// tag.
    fn write(&mut self, index: usize, tag: Tag, consent: Consent) -> Result<bool, Failure> {
        let row = self.list.rows[index].clone();
        let name = format!("row {} ({})", index + 1, row.name());
        let order = RowOrder { row, tag, consent };
        let outcome = write_row(
            &self.journal,
            &mut self.connection,
            &order,
            &mut ProgressLine,
        );
        let frees_tag = outcome.as_ref().is_ok_and(RowOutcome::frees_tag);
        match outcome {
            Ok(RowOutcome::Written(_, warnings)) => {
                console::warnings(warnings.iter().map(|warning| format!("{name}: {warning}")));
                console::result(format_args!("Tag {} holds {name}, verified.", tag.id))?;
            }
            Ok(RowOutcome::AlreadyWritten) => {}
            Ok(RowOutcome::BusyElsewhere) => {
                console::note(format_args!("{name}: Another station is writing it."));
            }
            Ok(RowOutcome::Occupied(occupant)) => self.held_up.push((index, tag, occupant)),
            Err(error) if error.ends_run() => {
                return Err(Failure::Other(format!("{name}: {error}")));
            }
            Err(error) => console::note(format_args!("error: {name}: {error}")),
        }
        Ok(frees_tag)
    }

    /// Asks once about all the tags that hold other shipments.
    fn overwrite(&mut self) -> CommandResult {
        let held_up = std::mem::take(&mut self.held_up);
        if held_up.is_empty() {
            return Ok(());
        }
        for (index, tag, occupant) in &held_up {
            let number = index + 1;
            console::note(format_args!(
                "row {number}: Tag {} holds {occupant}.",
                tag.id
            ));
        }
        let situation = format!(
            "{} would be lost.",
            counted(held_up.len(), "other shipment")
        );
        console::confirm(situation, "Overwrite them?").map_err(|failure| match failure {
            Failure::Declined => Failure::Other("Those tags were not changed.".to_owned()),
            other => other,
        })?;
        for (index, tag, occupant) in held_up {
            self.write(index, tag, Consent::ToLose(occupant))?;
        }
        // A tag may have been rewritten while the question was open.
        self.overwrite()
    }
}

fn note_rows_left(rows: &[RowStatus], open: impl Iterator<Item = usize>, step: NextStep) {
    let mut untagged = Vec::new();
    for index in open {
        match rows[index].tag {
            Some(tag) => console::note(format_args!(
                "row {}: Tag {tag} is not in range.",
                index + 1
            )),
            None => untagged.push(index + 1),
        }
    }
    let NextStep::AwaitFreeTag(_, free) = step else {
        return;
    };
    let advice = match free {
        0 | 1 => "Bring one free tag into range, and run this again.".to_owned(),
        _ => format!(
            "Several are free ({free}), so none was chosen. Leave one in range, or \
             give each row its tag."
        ),
    };
    console::note(format_args!(
        "No tag for these rows: {}. {advice}",
        runs(untagged)
    ));
}
