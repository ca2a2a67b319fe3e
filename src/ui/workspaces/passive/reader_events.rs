//! What the window makes of the passive-tag reader's events.

use super::action::{PassiveAction, PassiveRequest};
use super::reader::{Activity, PassiveReaderPane};
use crate::passive::PrefixIndex;
use crate::reader::uhf::survey::FieldTag;
use crate::station::inspection::BanksView;
use crate::station::passive::{
    BatchStep, EncodeCause, EncodeEffect, EncodeError, Encoded, Overwrite,
};
use crate::station::session::passive::{BatchId, PassiveEvent, Routine, TagAction, is_same_tag};
use crate::station::storage::settings::Settings;
use crate::ui::design::widgets::{Banner, Verdict};
use crate::ui::dialogs::Question;
use crate::ui::reader::PanelEvent;
use crate::ui::request::Request;

impl PassiveReaderPane {
    /// Takes in the reader's next event.
    pub fn poll(
        &mut self,
        settings: &mut Settings,
        prefixes: &PrefixIndex,
    ) -> Option<PassiveRequest> {
        match self.panel.next_event()? {
            PanelEvent::Reader(event) => return Some(self.take_in(event, settings, prefixes)),
            PanelEvent::Bytes { .. } => {}
            PanelEvent::Closed => {
                self.facts = None;
                self.activity = Activity::Watching;
                self.choice = None;
                self.tags.clear();
            }
        }
        Some(Request::Nothing)
    }

    fn take_in(
        &mut self,
        event: PassiveEvent,
        settings: &mut Settings,
        prefixes: &PrefixIndex,
    ) -> PassiveRequest {
        match event {
            PassiveEvent::Facts(facts) => {
                self.driver = Some(facts.driver);
                self.panel.baud = facts.baud;
                settings.passive.driver_key = Some(facts.driver.key().to_owned());
                settings.passive.baud = Some(facts.baud);
                if let Some(note) = &facts.power_note {
                    self.panel.banner = Some(Banner::new(Verdict::Doubtful, "Connected", note));
                }
                self.facts = Some(facts);
            }
            PassiveEvent::Tags(tags) => {
                // A success must not stand beside a tag that has only just come.
                let is_new = |tag: &FieldTag| self.tags.iter().all(|old| old.tid != tag.tid);
                self.panel
                    .banner
                    .take_if(|banner| banner.verdict == Verdict::Good && tags.iter().any(is_new));
                self.tags = tags;
            }
            PassiveEvent::Banks(tag, banks) => {
                if let Some((asked, view)) = &mut self.inspection
                    && is_same_tag(asked, &tag)
                {
                    *view = Some(BanksView::of_tag(tag, banks, prefixes).into());
                }
            }
            PassiveEvent::Written(
                mut order,
                Err(EncodeError {
                    cause: EncodeCause::NeedsConsent(held),
                    ..
                }),
            ) => {
                self.panel.end(None);
                order.overwrite = Overwrite::Only(held.bytes.clone());
                let question = Question::new(
                    "Overwrite the tag?",
                    [EncodeCause::NeedsConsent(held).to_string()],
                );
                return question
                    .risky("Overwrite it", PassiveAction::Write(order))
                    .or_else("Cancel")
                    .into();
            }
            PassiveEvent::Written(_, result) => return self.end_write(result, None, settings),
            PassiveEvent::BatchStep {
                batch,
                step,
                next_pack,
            } => {
                return self.end_batch_step(batch, step, next_pack, settings);
            }
            PassiveEvent::BatchWaits { batch, waits } => {
                if let Activity::Batch(progress) = &mut self.activity
                    && batch == self.latest_batch
                {
                    progress.waits_for_register = waits;
                }
            }
            PassiveEvent::Acted(action, result) => {
                self.panel.end(Some(banner_after(&action, result)));
                self.read_again();
                return Request::RefreshJournal;
            }
            PassiveEvent::Heard(heard) => {
                if let Some(so_far) = &mut self.heard {
                    *so_far = heard;
                }
            }
            PassiveEvent::Failed(error) => {
                self.panel.banner = Some(Banner::new(Verdict::Bad, "The reader failed", error))
            }
        }
        Request::Nothing
    }

    fn end_batch_step(
        &mut self,
        batch: BatchId,
        step: BatchStep,
        next: Option<String>,
        settings: &mut Settings,
    ) -> PassiveRequest {
        let mut is_finished = false;
        if let Activity::Batch(progress) = &mut self.activity
            && batch == self.latest_batch
        {
            match step {
                BatchStep::Written(..) => progress.written += 1,
                BatchStep::Failed(_) => progress.failed += 1,
            }
            is_finished = progress.next_pack.is_some() && next.is_none();
            progress.next_pack = next;
        }
        let request = match step {
            BatchStep::Written(encoded, pack) => self.end_write(Ok(*encoded), pack, settings),
            BatchStep::Failed(error) => self.end_write(Err(error), None, settings),
        };
        if is_finished {
            if let Some(banner) = &mut self.panel.banner {
                banner.lines.push("That was the last pack.".to_owned());
            }
            self.set_routine(Activity::Watching, Routine::Watch);
        }
        request
    }

    fn end_write(
        &mut self,
        result: Result<Encoded, EncodeError>,
        pack: Option<String>,
        settings: &mut Settings,
    ) -> PassiveRequest {
        self.panel.end(Some(match result {
            Ok(encoded) => written_banner(&encoded, pack),
            Err(error) => {
                let title = match error.effect {
                    EncodeEffect::NotLocked | EncodeEffect::NotLockedPasswordExposed => {
                        "Not locked"
                    }
                    EncodeEffect::NotRecorded => "Not recorded",
                    _ => "Not written",
                };
                Banner::new(Verdict::Bad, title, error)
            }
        }));
        self.read_again();
        settings.shows_reader = true;
        Request::RefreshJournal
    }
}

/// `name` is that of the pack or the animal.
fn written_banner(encoded: &Encoded, name: Option<String>) -> Banner {
    let identity = &encoded.identity;
    let mut lines = Vec::from_iter(name);
    lines.push(identity.describe());
    if encoded.is_permanent {
        lines.push("It is locked for good.".to_owned());
    } else if encoded.is_locked {
        lines.push("It is locked.".to_owned());
    }
    lines.extend(encoded.warning.map(str::to_owned));
    let done = if identity.is_cleared() {
        "Cleared"
    } else {
        "Written"
    };
    Banner {
        verdict: encoded.warning.map_or(Verdict::Good, |_| Verdict::Doubtful),
        title: format!("{done} and verified"),
        lines,
    }
}

fn banner_after(action: &TagAction, result: Result<(), EncodeError>) -> Banner {
    let (done, meaning, failed) = match action {
        TagAction::Lock(..) => (
            "Locked",
            "Only its password changes the identifier now. Note that down.",
            "The lock failed",
        ),
        TagAction::Unlock(..) => (
            "Unlocked",
            "Anyone can write the tag again, and it has no password.",
            "The unlock failed",
        ),
        TagAction::WriteUser(_) => (
            "Written and verified",
            "The user memory holds what was typed.",
            "Not written",
        ),
    };
    match result {
        Ok(()) => Banner::new(Verdict::Good, done, meaning),
        Err(error) => Banner::new(Verdict::Bad, failed, error),
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::passive::identity::Identity;
    use crate::passive::uri::Supplement;
    use crate::station::connection::Connector;
    use crate::station::passive::{Batch, Numbering, Protection};
    use crate::station::session::Session;
    use crate::station::storage::DataDir;
    use crate::station::threads::Wake;

    fn batch_of(pack: &str) -> Batch {
        let index = PrefixIndex::default();
        let identity =
            Identity::in_row("2F0203253313934000000001", Supplement::default(), &index).unwrap();
        let packs = [(pack.to_owned(), *identity.valid_epc().unwrap())];
        Batch::new(Numbering::Packs(packs.into()), Protection::default(), index)
    }

    #[test]
    fn the_last_step_of_a_stopped_batch_does_not_count_in_the_next() {
        let wake: Wake = Arc::new(|| {});
        let session = Session::new(DataDir::at("unused"), Connector::instant(), &wake);
        let mut settings = Settings::default();
        let mut pane = PassiveReaderPane::new(session, &settings.passive);
        pane.start_batch(batch_of("Case 1"));
        let late = PassiveEvent::BatchStep {
            batch: pane.latest_batch,
            step: BatchStep::Failed(EncodeCause::NoTag.into()),
            next_pack: None,
        };
        pane.stop();
        pane.start_batch(batch_of("Case 2"));
        let _refresh = pane.take_in(late, &mut settings, &PrefixIndex::default());
        let Activity::Batch(progress) = &pane.activity else {
            panic!("the new batch has ended");
        };
        assert_eq!(progress.tally(), "0 written, 0 failed");
        assert_eq!(progress.next_pack.as_deref(), Some("Case 2"));
    }
}
