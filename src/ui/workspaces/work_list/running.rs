//! The workspace's part in a run: starting and stopping it, and taking in results.

use super::action::{HeldUp, ListRequest};
use super::results::{Results, RowResult};
use super::workspace::WorkListWorkspace;
use super::writing::{Advance, Writing};
use crate::reader::TagId;
use crate::station::active::WorkError;
use crate::station::active::work_list::{RowOrder, RowOutcome};
use crate::station::journal::service::JournalService;
use crate::station::session::active::ActiveJob;
use crate::ui::reader::ActivePanel;
use crate::ui::request::Request;

impl WorkListWorkspace {
    /// Rows that have no tag get theirs from the cursor's on.
    pub(super) fn start(&mut self, reader: &mut ActivePanel) -> ListRequest {
        let first = self.grid.position().unwrap_or(0);
        self.writing = Some(Writing::start(first, &self.review.statuses, reader));
        self.results = Results::default();
        self.shows_board = true;
        self.board.wants_focus = true;
        self.followed_row = self.grid.position();
        Request::RefreshJournal
    }

    pub fn can_be_stopped(&self) -> bool {
        self.writing
            .as_ref()
            .is_some_and(|writing| !writing.is_stopping)
    }

    /// Ends the run once the reader has finished the tag that it is on.
    pub fn stop(&mut self) {
        if let Some(writing) = &mut self.writing {
            writing.is_stopping = true;
        }
    }

    pub fn note_watching(&mut self) {
        if let Some(writing) = &mut self.writing {
            writing.note_watching();
        }
    }

    /// Takes in the register's answer, and gives the reader its next row if there is one.
    pub fn advance(
        &mut self,
        reader: &mut ActivePanel,
        journal: &JournalService,
        is_dialog_open: bool,
    ) -> Option<ListRequest> {
        let list = self.document.contents();
        self.review
            .consult(journal, list, reader.panel.is_simulated());
        let writing = self.writing.as_mut()?;
        // The clerk has moved the cursor, which the run would otherwise have where it left it.
        if let Some(index) = self
            .grid
            .position()
            .filter(|&index| Some(index) != self.followed_row)
        {
            writing.run.choose(index);
            self.followed_row = Some(index);
            self.board.wants_focus = true;
        }
        let before = writing.step.and_then(|step| step.row());
        let advance = writing.advance(list, &self.review, reader, is_dialog_open);
        if let Some(index) = writing
            .step
            .and_then(|step| step.row())
            .filter(|&index| Some(index) != before)
        {
            // The first column has the rows' states.
            self.grid.reveal(index, 0);
            self.followed_row = Some(index);
        }
        match advance {
            Advance::Waits => None,
            Advance::Began => Some(Request::Nothing),
            Advance::Asks(question) => Some(question),
            Advance::Ended => {
                let notice = if self.shows_board {
                    "The work list's run has ended."
                } else {
                    "The run has ended, since the list was changed. F5 goes on."
                };
                self.writing = None;
                reader.is_reserved = false;
                reader.panel.send(ActiveJob::StopWatching);
                Some(Request::say(notice))
            }
        }
    }

    pub fn end_row(
        &mut self,
        order: &RowOrder,
        outcome: Result<RowOutcome, WorkError>,
        reader: &mut ActivePanel,
    ) {
        reader.panel.end(None);
        let row = order.row.id();
        self.results.add(row, RowResult::of(order, &outcome));
        match (outcome, &mut self.writing) {
            (Ok(RowOutcome::Occupied(occupant)), Some(writing)) => writing.hold_up(HeldUp {
                row,
                tag: order.tag.id,
                occupant,
            }),
            (Ok(outcome), Some(writing)) if outcome.frees_tag() => {
                writing.run.give_back(order.tag.id);
            }
            (Err(error), _) if error.ends_run() => self.stop(),
            _ => {}
        }
    }

    pub(super) fn overwrite(&mut self, held_up: Vec<HeldUp>) -> ListRequest {
        let Some(writing) = self.writing.as_mut().filter(|writing| !writing.is_stopping) else {
            return Request::alert(
                "Not written",
                "The run has ended meanwhile. Start it again.",
            );
        };
        writing.agree_to(held_up);
        self.board.wants_focus = true;
        Request::Nothing
    }

    pub(super) fn bring_tag(&mut self, reader: &ActivePanel) {
        let is_taken = |id: &TagId| {
            reader.tags().iter().any(|one| one.tag.id == *id)
                || self.review.statuses.iter().any(|row| row.tag == Some(*id))
        };
        let ids = (0x0200..=u16::MAX).map(u16::to_be_bytes);
        let id = ids
            .map(|[high, low]| TagId([0x11, 0x04, 0, 0, high, low]))
            .find(|id| !is_taken(id));
        if let Some(writing) = &mut self.writing {
            writing.watch(id.into_iter().collect(), reader);
        }
    }
}
