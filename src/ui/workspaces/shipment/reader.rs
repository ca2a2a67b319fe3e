//! What the Shipment workspace asks of the active-tag reader, and what it says of the outcome.

use std::sync::Arc;

use super::action::{ShipmentAction, ShipmentRequest};
use crate::field_tree::compare::Comparison;
use crate::jdtav::{Shipment, TagState};
use crate::prose::counted;
use crate::reader::{Tag, TagId};
use crate::station::active::{Change, Changed, Concern, Extent, WorkError};
use crate::station::inspection::TagView;
use crate::station::session::active::{ActiveJob, ChangeOrder};
use crate::ui::design::widgets::{Banner, Verdict};
use crate::ui::dialogs::Question;
use crate::ui::reader::ActivePanel;

/// What the result in the pane is about, so that the pane can say when the form shows something
/// else.
pub enum LastJob {
    Read {
        found: Arc<TagView>,
        /// What this station wrote, if the tag has changed since.
        written: Option<Arc<TagView>>,
    },
    Write(Box<Shipment>),
}

/// What has been done to tags for the open shipment.
#[derive(Default)]
pub struct TagWork {
    /// The tag that it was last written to.
    pub written: Option<TagId>,
    pub last_job: Option<LastJob>,
}

impl TagWork {
    fn start_transfer(&mut self, reader: &mut ActivePanel, title: String, job: ActiveJob) {
        self.last_job = None;
        reader.panel.start_transfer(title, job);
    }

    pub fn read(&mut self, reader: &mut ActivePanel, tag: Tag, extent: Extent) {
        self.start_transfer(
            reader,
            format!("Read tag {}", tag.id),
            ActiveJob::Read(tag, extent),
        );
    }

    pub fn read_all_tags(&mut self, reader: &mut ActivePanel) {
        let tags: Vec<Tag> = reader.tags().iter().map(|one| one.tag).collect();
        let title = format!("Read {}", counted(tags.len(), "tag"));
        self.start_transfer(reader, title, ActiveJob::ReadEach(tags));
    }

    pub fn change(&mut self, reader: &mut ActivePanel, order: ChangeOrder) {
        reader.list.reveal();
        let title = format!("{} tag {}", order.change.verb(), order.tag.id);
        self.start_transfer(reader, title, ActiveJob::Change(order));
    }

    pub fn beep(&mut self, reader: &mut ActivePanel, tag: TagId) {
        self.last_job = None;
        reader
            .panel
            .start(format!("Beep tag {tag}"), ActiveJob::Beep(tag));
    }

    /// Returns the tag as it was read back.
    pub fn end_change(&mut self, order: &ChangeOrder, changed: Changed) -> (TagView, Banner) {
        let view = TagView::of_tag(order.tag.id, changed.image);
        let mut banner = if view.reading.state == TagState::Unformatted {
            Banner::new(Verdict::Plain, "Nothing to erase", changed.summary)
        } else {
            let mut title = format!("{} and verified", order.change.participle());
            title[..1].make_ascii_uppercase();
            Banner::new(
                Verdict::Good,
                title,
                format!("{} {}.", view.title, view.contents()),
            )
        };
        if let Change::Write(write) = &order.change {
            if !changed.fit.is_whole() {
                let dropped = changed.fit.describe_dropped(&write.shipment);
                banner
                    .lines
                    .push(format!("Left off for lack of room: {dropped}."));
            }
            self.written = Some(order.tag.id);
            self.last_job = Some(LastJob::Write(write.shipment.clone().into()));
        }
        if let Some(warning) = changed.warning {
            banner.lines.push(warning);
        }
        banner.lines.extend(changed.caveat.map(str::to_owned));
        (view, banner)
    }
}

pub fn failure(change: &Change, error: &WorkError) -> Banner {
    let title = match error {
        WorkError::OutcomeUnrecorded(_) => "Not recorded".to_owned(),
        _ => format!("Not {}", change.participle()),
    };
    let mut banner = Banner::new(Verdict::Bad, title, error);
    if matches!(error, WorkError::Refused(_)) {
        banner.lines.push("See the findings.".to_owned());
    }
    banner
}

/// One question for all that the preflight has found, with the `changes` of an update.
pub fn ask_about(
    mut order: ChangeOrder,
    concerns: Vec<Concern>,
    changes: Option<Comparison>,
) -> ShipmentRequest {
    const MAX_LISTED: usize = 100;
    let (verb, answer) = match (&order.change, &concerns[..]) {
        (Change::Write(_), [Concern::Updates(_)]) => ("Update", "Update it".to_owned()),
        (Change::Write(_), [.., Concern::Updates(_)]) => ("Update", "Update anyway".to_owned()),
        (Change::Write(_), [.., Concern::Replaces(_)]) => ("Overwrite", "Overwrite it".to_owned()),
        (change, [.., Concern::Replaces(_)]) => (change.verb(), format!("{} it", change.verb())),
        (change, _) => (change.verb(), format!("{} anyway", change.verb())),
    };
    let mut words: Vec<_> = concerns.iter().map(Concern::to_string).collect();
    match order.change {
        _ if !matches!(concerns.last(), Some(Concern::Replaces(_))) => {}
        Change::Erase => {
            words.push("The Inspector can recover it until the tag is written again.".to_owned())
        }
        Change::Wipe => {
            words.push("After a wipe, nothing can be recovered from the tag.".to_owned())
        }
        Change::Write(_) | Change::Format => {}
    }
    match changes {
        Some(changes) if changes.differences.is_empty() => {
            words.push("Nothing will change but the tag's date.".to_owned());
        }
        Some(changes) => {
            words.push(format!("What will be different: {}.", changes.tally()));
            words.extend(
                changes
                    .lines(MAX_LISTED)
                    .iter()
                    .map(|line| format!("•  {line}")),
            );
        }
        None => {}
    }
    let question = Question::new(&format!("{verb} tag {}?", order.tag.id), words);
    let is_plain_update = matches!(concerns[..], [Concern::Updates(_)]);
    let first_blank = concerns.iter().find_map(|concern| match concern {
        Concern::BlankFields { first, .. } => Some(*first),
        _ => None,
    });
    order.accepted = concerns;
    let go_ahead = ShipmentAction::ChangeTag(order.into());
    let question = if is_plain_update {
        question.main(&answer, go_ahead)
    } else {
        question.risky(&answer, go_ahead)
    };
    match first_blank {
        Some(place) => question
            .or_do("Fill them in", ShipmentAction::GoTo(place))
            .into(),
        None => question.or_else("Cancel").into(),
    }
}
