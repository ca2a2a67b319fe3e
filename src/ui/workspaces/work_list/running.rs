//! The workspace's part in a run: starting and stopping it, and taking in scans and results.

use super::action::{HeldUp, ListRequest};
use super::results::{Results, RowResult};
use super::workspace::WorkListWorkspace;
use super::writing::{Advance, Writing};
use crate::jdtav::format::without_separators;
use crate::prose::quoted;
use crate::reader::TagId;
use crate::station::active::WorkError;
use crate::station::active::work_list::{RowOrder, RowOutcome, RowState};
use crate::station::journal::service::JournalService;
use crate::station::session::active::ActiveJob;
use crate::ui::reader::ActivePanel;
use crate::ui::request::Request;
use crate::work_list::{RowField, WorkRow};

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
            writing.run.choose(index, &self.review.statuses);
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
            self.grid.reveal(index, self.grid.column());
            self.followed_row = Some(index);
        }
        match advance {
            Advance::Waits => None,
            Advance::Began => Some(Request::Nothing),
            Advance::Asks(question) => Some(question),
            Advance::Ended => {
                let notice = if self.shows_board {
                    // The scan box goes, and would take the keyboard with it.
                    self.grid.focus();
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

    /// A row's own name or tag makes it the current row. Any other tag goes to the current row.
    pub(super) fn scan(&mut self, text: &str, reader: &ActivePanel) -> ListRequest {
        let rows = &self.review.statuses;
        let Some(writing) = &mut self.writing else {
            return Request::Nothing;
        };
        let tag = text.trim().parse::<TagId>().ok();
        let plain = |text: &str| without_separators(text).to_ascii_uppercase();
        let wanted = plain(text);
        let is_named =
            |row: &WorkRow| plain(row.shipment().tcn()) == wanted || plain(&row.name()) == wanted;
        let list = self.document.contents();
        let is_meant =
            |&index: &usize| tag.is_some() && rows[index].tag == tag || is_named(&list.rows[index]);
        let meant: Vec<usize> = (0..rows.len()).filter(is_meant).collect();
        let refusal = match (&meant[..], tag, writing.run.current(rows)) {
            (&[index], ..) if rows[index].needs_writing() => {
                writing.run.choose(index, rows);
                return Request::say("");
            }
            (&[index], ..) if rows[index].state == RowState::Written => {
                format!(
                    "That is {}, which is written already.",
                    list.rows[index].name()
                )
            }
            (&[index], ..) => format!("That is row {}, which has an error.", index + 1),
            ([_, _, ..], ..) => format!(
                "Several rows are {}. Click the one that you mean.",
                quoted(text)
            ),
            ([], None, _) => format!(
                "{} is no tag's ID, and no row's TCN, bumper number or container.",
                quoted(text)
            ),
            ([], Some(tag), Some(index))
                if rows[index].tag.is_none() || writing.run.is_chosen(index) =>
            {
                writing.run.move_on();
                if reader.panel.is_simulated() {
                    writing.watch(vec![tag], reader);
                }
                let notice = format!("Tag {tag} is for {}.", list.rows[index].name());
                self.document.edit(None, |list| {
                    list.row_mut(index).set(RowField::Tag, &tag.to_string())
                });
                return Request::Say(notice);
            }
            ([], Some(tag), _) => {
                format!("Tag {tag} is not in the list. To use it, first scan or click its row.")
            }
        };
        self.results.refuse_scan(refusal);
        Request::Nothing
    }
}
