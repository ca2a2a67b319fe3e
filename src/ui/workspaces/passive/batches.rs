//! Starting a write or a batch from the page in front, with the question that a permanent lock
//! needs.

use std::sync::Arc;

use super::action::{BatchOrder, PassiveAction, PassiveRequest};
use super::workspace::PassiveWorkspace;
use super::{herd, numbering};
use crate::prose::counted;
use crate::station::passive::{Batch, Numbering, PERMANENT_LOCK_WARNING};
use crate::station::storage::settings::Settings;
use crate::ui::command::PassivePage;
use crate::ui::dialogs::Question;
use crate::ui::request::Request;

/// `what` is to be written and locked.
fn ask_to_lock(title: &str, what: &str, action: PassiveAction) -> PassiveRequest {
    let words = [
        format!("{what} will be written, verified and then locked for good."),
        PERMANENT_LOCK_WARNING.to_owned(),
    ];
    let question = Question::new(title, words).risky("Lock for good", action);
    question.or_else("Cancel").into()
}

impl PassiveWorkspace {
    pub(super) fn write(&self) -> PassiveRequest {
        let mut order = match self.identity() {
            Ok(identity) => self.reader.order(identity),
            Err(reason) => return Request::say(reason),
        };
        if self.page == PassivePage::Packs {
            let consignment = self.draft.document.contents();
            order.pack = consignment
                .pack_records(&[self.editor.selection.cursor])
                .pop();
        }
        order.protection.is_permanent = match self.page {
            PassivePage::Identifier => self.form.is_permanent(),
            PassivePage::Herd => self.herd.is_permanent,
            _ => false,
        };
        if order.protection.is_permanent {
            let what = order.identity.describe();
            ask_to_lock(
                "Lock the tag for good?",
                &what,
                PassiveAction::Write(order.into()),
            )
        } else {
            PassiveAction::Write(order.into()).into()
        }
    }

    pub(super) fn begin_batch(&mut self) -> PassiveRequest {
        let is_simulated = self.reader.panel.is_simulated();
        match self.page {
            PassivePage::Herd => self.herd.herd().map_or_else(Request::say, |herd| {
                herd::write_remaining(Arc::clone(herd), is_simulated)
            }),
            PassivePage::Consignment | PassivePage::Packs => {
                let is_named = self.draft.document.contents().shipment_id().is_complete();
                if self.draft.review.has_bad_tag() || !is_named {
                    return self.show_errors();
                }
                numbering::write_remaining_packs(&self.draft, is_simulated)
            }
            PassivePage::Identifier | PassivePage::Decode => {
                self.series().map_or_else(Request::say, |series| {
                    let order = BatchOrder::new(self.page, Numbering::Series(series));
                    PassiveAction::StartBatch(order).into()
                })
            }
        }
    }

    /// Asks once for the whole run, if its tags are to be locked for good.
    pub(super) fn offer_herd(&self, mut order: BatchOrder, count: usize) -> PassiveRequest {
        let allotment = self.herd.allotment().clone();
        let remember = Request::configure(|settings| settings.passive.allotment = allotment);
        order.is_permanent = self.herd.is_permanent;
        let start = PassiveAction::StartBatch(order);
        if !self.herd.is_permanent {
            return remember.and(start);
        }
        let what = format!("Each tag of this run ({})", counted(count, "animal"));
        remember.and(ask_to_lock("Lock the run's tags for good?", &what, start))
    }

    pub(super) fn start_batch(
        &mut self,
        order: BatchOrder,
        settings: &mut Settings,
    ) -> PassiveRequest {
        let protection = match self.reader.unavailable() {
            Some(reason) => Err(reason),
            None => self.reader.protection(),
        };
        let mut protection = match protection {
            Ok(protection) => protection,
            Err(reason) => return Request::alert("Batch not started", reason),
        };
        protection.is_permanent = order.is_permanent;
        let batch = Batch::new(order.numbering, protection, self.draft.prefixes.clone());
        self.page = order.page;
        self.reader.start_batch(batch, order.page);
        settings.shows_reader = true;
        Request::Nothing
    }
}
