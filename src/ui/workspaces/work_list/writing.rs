//! A run while it lasts: it gives the reader one row after another, and asks about tags in use.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Instant;

use super::action::{HeldUp, ListAction, ListRequest};
use super::review::Review;
use crate::prose::counted;
use crate::reader::{Tag, TagId};
use crate::station::active::work_list::{NextStep, RowOrder, RowStatus, Run};
use crate::station::active::{Consent, Glance};
use crate::station::session::active::ActiveJob;
use crate::ui::dialogs::Question;
use crate::ui::reader::ActivePanel;
use crate::work_list::{RowId, WorkList};

/// A run of the work list in the window.
pub struct Writing {
    pub run: Run,
    /// What it is doing or waiting for. `None` until that is known.
    pub step: Option<NextStep>,
    /// It ends once the reader has finished the tag that it is on.
    pub is_stopping: bool,
    /// How many looks for tags the reader has still to answer.
    looks: usize,
    /// The last scan named no row that can be written, so a tag that follows has none to go to.
    pub is_scan_lost: bool,
    /// Not asked about yet.
    held_up: Vec<HeldUp>,
    agreed: HashMap<RowId, HeldUp>,
}

/// What has come of looking for the next thing to do.
pub enum Advance {
    Waits,
    Began,
    Asks(ListRequest),
    Ended,
}

impl Writing {
    /// `first` is the index of the row to start from.
    pub fn start(first: usize, rows: &[RowStatus], reader: &mut ActivePanel) -> Self {
        let mut writing = Self {
            run: Run::starting_at(first),
            step: None,
            is_stopping: false,
            looks: 0,
            is_scan_lost: false,
            held_up: Vec::new(),
            agreed: HashMap::new(),
        };
        reader.is_reserved = true;
        reader.panel.banner = None;
        writing.watch(rows.iter().filter_map(|row| row.tag).collect(), reader);
        writing
    }

    /// Has the reader look for tags at once. The built-in one first gets `tags`.
    pub fn watch(&mut self, tags: Vec<TagId>, reader: &ActivePanel) {
        self.looks += 1;
        reader.panel.send(ActiveJob::Watch(tags));
    }

    pub fn note_watching(&mut self) {
        self.looks = self.looks.saturating_sub(1);
    }

    pub fn hold_up(&mut self, held_up: HeldUp) {
        self.held_up.push(held_up);
    }

    pub fn has_held_up(&self) -> bool {
        !self.held_up.is_empty()
    }

    /// For a row that gets another turn, or another tag.
    pub fn retry(&mut self, row: RowId) {
        self.held_up.retain(|one| one.row != row);
        self.run.retry(row);
    }

    /// One question for all the tags that were found in use.
    pub fn ask(&mut self, list: &WorkList) -> ListRequest {
        question(list, std::mem::take(&mut self.held_up))
    }

    pub fn agree_to(&mut self, held_up: Vec<HeldUp>) {
        for one in held_up {
            self.run.retry(one.row);
            self.agreed.insert(one.row, one);
        }
    }

    /// An open dialog may be its own question, whose answer it must live to hear.
    pub fn advance(
        &mut self,
        list: &WorkList,
        review: &Review,
        reader: &mut ActivePanel,
        is_dialog_open: bool,
    ) -> Advance {
        if reader.panel.busy().is_some() {
            return Advance::Waits;
        }
        if self.is_stopping || !reader.panel.is_connected() || review.register_error().is_some() {
            return Advance::Ended;
        }
        if self.looks > 0 {
            return Advance::Waits;
        }
        // A row is looked up again before its write. But only the register as it is now can say
        // that a row has no tag yet, or that nothing is left.
        let rows = &review.statuses;
        let step = if review.is_current() {
            self.run.next(rows, reader.tags(), Instant::now())
        } else if let Some(step) = self.run.next_with_own_tag(rows, reader.tags()) {
            step
        } else {
            return Advance::Waits;
        };
        self.step = Some(step);
        let is_unread = |row: &RowStatus| {
            let mut tags = reader.tags().iter();
            tags.any(|one| one.glance == Glance::NotYet && Some(one.tag.id) == row.tag)
        };
        match step {
            NextStep::Write(index, tag) => {
                self.write(list, index, tag, reader);
                Advance::Began
            }
            _ if is_dialog_open => Advance::Waits,
            // Any sooner, the question could swallow a scan, and the next would go to its row.
            NextStep::Done if self.has_held_up() => Advance::Asks(self.ask(list)),
            // A written row's tag may yet turn out to have been erased elsewhere.
            NextStep::Done if !rows.iter().any(is_unread) => Advance::Ended,
            _ => Advance::Waits,
        }
    }

    fn write(&mut self, list: &WorkList, index: usize, tag: Tag, reader: &mut ActivePanel) {
        let row = Arc::clone(&list.rows[index]);
        let agreed = self
            .agreed
            .remove(&row.id())
            .filter(|agreed| agreed.tag == tag.id);
        let consent = agreed.map_or(Consent::Nothing, |agreed| Consent::ToLose(agreed.occupant));
        let job = ActiveJob::WriteRow(RowOrder { row, tag, consent });
        reader
            .panel
            .start_transfer(format!("Write tag {}", tag.id), job);
    }
}

fn question(list: &WorkList, held_up: Vec<HeldUp>) -> ListRequest {
    let line = |HeldUp { row, tag, occupant }: &HeldUp| {
        let name = list.index_of(*row).map(|index| list.rows[index].name());
        format!(
            "Tag {tag}, for {}, holds {occupant}.",
            name.unwrap_or_default()
        )
    };
    let lost = format!(
        "{} would be lost.",
        counted(held_up.len(), "other shipment")
    );
    let lines: Vec<String> = [lost].into_iter().chain(held_up.iter().map(line)).collect();
    let them = if held_up.len() == 1 { "it" } else { "them" };
    Question::new(
        &format!("Overwrite {}?", counted(held_up.len(), "tag")),
        lines,
    )
    .risky(&format!("Overwrite {them}"), ListAction::Overwrite(held_up))
    .or_else(&format!("Leave {them}"))
    .into()
}
