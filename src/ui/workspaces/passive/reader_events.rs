//! What the window makes of the passive-tag reader's events.

use super::action::{PassiveAction, PassiveRequest};
use super::reader::{Activity, PassiveReaderPane};
use super::run::outcome_of;
use crate::passive::PrefixIndex;
use crate::reader::uhf::survey::FieldTag;
use crate::station::inspection::BanksView;
use crate::station::passive::{BatchStep, EncodeCause, EncodeError, Encoded, ListedTag, Overwrite};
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
        if let Some(recording) = self.recording.take() {
            return Some(recording);
        }
        match self.panel.next_event()? {
            PanelEvent::Reader(event) => return Some(self.take_in(event, settings, prefixes)),
            PanelEvent::Bytes { .. } => {}
            PanelEvent::Closed => {
                self.facts = None;
                self.set_activity(Activity::Watching);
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
            PassiveEvent::Written(
                mut order,
                Err(EncodeError {
                    cause: printed @ EncodeCause::Printed { .. },
                    ..
                }),
            ) => {
                self.panel.end(None);
                order.may_repeat_label = true;
                return Question::new("Write a printed number?", [printed.to_string()])
                    .risky("Write it all the same", PassiveAction::Write(order))
                    .or_else("Cancel")
                    .into();
            }
            PassiveEvent::Written(_, result) => return self.end_write(result, None, settings),
            PassiveEvent::BatchStep { batch, step, next } => {
                return self.end_batch_step(batch, *step, next.map(|next| *next), settings);
            }
            PassiveEvent::BatchWaits { batch, waits } => {
                if let Some(run) = self.run.as_mut().filter(|_| batch == self.latest_batch) {
                    run.waits_for_register = waits;
                }
            }
            PassiveEvent::Acted(action, result) => {
                self.panel.end(Some(banner_after(&action, result)));
                self.read_again();
                return Request::RefreshJournal;
            }
            PassiveEvent::Heard(heard) => {
                if self.is_checking_load()
                    && let Some(check) = &mut self.load_check
                {
                    check.heard = heard;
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
        next: Option<ListedTag>,
        settings: &mut Settings,
    ) -> PassiveRequest {
        let run = self.run.as_mut().filter(|_| batch == self.latest_batch);
        let is_finished = run.is_some_and(|run| run.advance(&step, next) && run.is_under_way);
        let pack = step.listed.and_then(|listed| listed.pack);
        let noun = if pack.is_some() { "pack" } else { "animal" };
        let request = self.end_write(step.result, pack.map(|pack| pack.name), settings);
        if is_finished {
            if let Some(banner) = &mut self.panel.banner {
                banner.lines.push(format!("That was the last {noun}."));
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
        let banner = match result {
            Ok(encoded) => {
                let banner = written_banner(&encoded, pack);
                self.last_verified = Some(encoded.identity.bytes);
                banner
            }
            Err(error) => Banner::new(Verdict::Bad, outcome_of(&error), error),
        };
        self.panel.end(Some(banner));
        self.read_again();
        settings.shows_reader = true;
        Request::RefreshJournal
    }
}

fn written_banner(encoded: &Encoded, pack: Option<String>) -> Banner {
    let identity = &encoded.identity;
    let mut lines = Vec::from_iter(pack);
    lines.push(identity.describe());
    if let Some(animal) = identity
        .animal
        .as_ref()
        .filter(|animal| !animal.flex.is_empty())
    {
        lines.push(format!("{}: {}", animal.flex_kind.name(), animal.flex));
    }
    if encoded.is_permanent {
        lines.push("It is locked for good.".to_owned());
    } else if encoded.is_locked {
        lines.push("It is locked.".to_owned());
    }
    lines.extend(encoded.warnings.iter().cloned());
    let done = if identity.is_cleared() {
        "Cleared"
    } else {
        "Written"
    };
    Banner {
        verdict: encoded
            .warnings
            .first()
            .map_or(Verdict::Good, |_| Verdict::Doubtful),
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
    use crate::ui::command::PassivePage;

    fn batch_of(pack: &str) -> Batch {
        let index = PrefixIndex::default();
        let identity =
            Identity::in_row("2F0203253313934000000001", Supplement::default(), &index).unwrap();
        let listed = ListedTag {
            row: 0,
            name: pack.to_owned(),
            identity,
            pack: None,
        };
        Batch::new(
            Numbering::List([listed].into()),
            Protection::default(),
            index,
        )
    }

    #[test]
    fn the_last_step_of_a_stopped_batch_does_not_count_in_the_next() {
        let wake: Wake = Arc::new(|| {});
        let session = Session::new(DataDir::at("unused"), Connector::instant(), &wake);
        let mut settings = Settings::default();
        let mut pane = PassiveReaderPane::new(session, &settings.passive);
        pane.start_batch(batch_of("Case 1"), PassivePage::Packs);
        let late = PassiveEvent::BatchStep {
            batch: pane.latest_batch,
            step: Box::new(BatchStep {
                result: Err(EncodeCause::NoTag.into()),
                listed: batch_of("Case 1").next().cloned(),
            }),
            next: None,
        };
        pane.stop();
        pane.start_batch(batch_of("Case 2"), PassivePage::Packs);
        let _refresh = pane.take_in(late, &mut settings, &PrefixIndex::default());
        let run = pane.run.unwrap();
        assert!(run.is_under_way);
        assert_eq!(run.tally(), "0 written, 0 failed");
        assert_eq!(run.next.unwrap().name, "Case 2");
    }
}
