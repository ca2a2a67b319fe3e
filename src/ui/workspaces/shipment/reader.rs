//! What the window knows of the active-tag reader, and what it asks of it.

use super::action::{ShipmentAction, ShipmentRequest};
use super::tag_view::TagView;
use crate::jdtav::{Shipment, TagImage, TagModel, TagState};
use crate::prose::counted;
use crate::reader::{Tag, TagId};
use crate::station::active::{Change, Changed, Comparison, Concern, Extent, WorkError};
use crate::station::connection::ActiveSetup;
use crate::station::drivers::ActiveDriver;
use crate::station::session::Session;
use crate::station::session::active::{ActiveJob, ActiveKind, ChangeOrder};
use crate::station::storage::settings::Settings;
use crate::ui::design::widgets::{Banner, Verdict};
use crate::ui::dialogs::Question;
use crate::ui::reader::{ReaderPanel, TagList};
use crate::ui::request::Request;

/// What the result in the pane is about, so that the pane can say when the form shows something
/// else.
pub enum LastJob {
    /// With the shipment that the tag holds, and its bytes.
    Read(Option<Box<Shipment>>, TagImage),
    Write(Box<Shipment>),
}

/// The reader pane of the Shipment workspace.
pub struct ActiveReaderPane {
    pub panel: ReaderPanel<ActiveKind>,
    pub driver: ActiveDriver,
    pub tags: Vec<Tag>,
    pub list: TagList,
    /// The clerk's own choice. The only tag in range needs none, unless it is `finished`.
    choice: Option<TagId>,
    /// The tag that the open shipment was last written to.
    written: Option<TagId>,
    /// The tag of the shipment before this one, which a hasty F5 must not find chosen.
    finished: Option<TagId>,
    pub last_job: Option<LastJob>,
}

impl ActiveReaderPane {
    pub fn new(session: Session<ActiveKind>, settings: &Settings) -> Self {
        Self {
            panel: ReaderPanel::new(session, settings.port.clone(), settings.baud),
            driver: settings.driver(),
            tags: Vec::new(),
            list: TagList::default(),
            choice: None,
            written: None,
            finished: None,
            last_job: None,
        }
    }

    pub fn set_tags(&mut self, tags: Vec<Tag>) {
        self.finished
            .take_if(|finished| tags.iter().all(|tag| tag.id != *finished));
        self.tags = tags;
    }

    /// The tag that a key would act on.
    pub fn target(&self) -> Option<Tag> {
        match self.tags[..] {
            [only] if Some(only.id) != self.finished => Some(only),
            _ => self
                .tags
                .iter()
                .copied()
                .find(|tag| Some(tag.id) == self.choice),
        }
    }

    /// The model that the draft is fitted to.
    pub fn model(&self) -> TagModel {
        self.target()
            .and_then(|tag| tag.model().ok())
            .unwrap_or_default()
    }

    pub fn why_no_tags(&self) -> Option<&'static str> {
        self.panel
            .unavailable()
            .or(self.tags.is_empty().then_some("No tag is in range."))
    }

    /// The tag to work on, or why there is none.
    pub fn chosen(&self) -> Result<Tag, &'static str> {
        if let Some(reason) = self.why_no_tags() {
            return Err(reason);
        }
        self.target().ok_or(match self.tags.len() {
            1 => "That tag has the last shipment. Lay on the next tag, or choose this one again.",
            _ => "Several tags are in range. Choose one.",
        })
    }

    pub fn choose(&mut self, tag: TagId) {
        self.choice = Some(tag);
        self.finished = None;
    }

    pub fn choose_next(&mut self) {
        let current = self.target().map(|target| target.id).or(self.finished);
        let after = self.tags.iter().find(|tag| Some(tag.id) > current);
        if let Some(tag) = after.or(self.tags.first()) {
            self.choose(tag.id);
        }
        self.list.reveal();
    }

    /// For the next shipment, which belongs on another tag than the one just written.
    pub fn finish_tag(&mut self) {
        if let Some(tag) = self.written {
            self.choice.take_if(|choice| *choice == tag);
            self.finished = Some(tag);
        }
    }

    /// A success must not stand beside another shipment.
    pub fn draft_replaced(&mut self) {
        self.written = None;
        self.last_job = None;
        self.panel
            .banner
            .take_if(|banner| banner.verdict != Verdict::Bad);
    }

    /// The station remembers the port.
    pub fn toggle_connection(&mut self, settings: &mut Settings) -> ShipmentRequest {
        let driver = self.driver;
        let baud = self.panel.baud;
        match self.panel.toggle_connection(|port| ActiveSetup {
            port,
            driver,
            baud: Some(baud),
        }) {
            Ok(port) => settings.port = port,
            Err(reason) => return Request::say(reason),
        }
        settings.baud = baud;
        settings.driver_key = Some(driver.key().to_owned());
        settings.shows_reader = true;
        self.choice = None;
        self.last_job = None;
        Request::Nothing
    }

    fn start_transfer(&mut self, title: String, job: ActiveJob) {
        self.last_job = None;
        self.panel.start_transfer(title, job);
    }

    pub fn read(&mut self, tag: Tag, extent: Extent) {
        self.start_transfer(format!("Read tag {}", tag.id), ActiveJob::Read(tag, extent));
    }

    pub fn read_all_tags(&mut self) {
        let title = format!("Read {}", counted(self.tags.len(), "tag"));
        self.start_transfer(title, ActiveJob::ReadEach(self.tags.clone()));
    }

    pub fn change(&mut self, order: ChangeOrder) {
        self.list.reveal();
        let title = format!("{} tag {}", order.change.verb(), order.tag.id);
        self.start_transfer(title, ActiveJob::Change(order));
    }

    pub fn beep(&mut self, tag: TagId) {
        self.last_job = None;
        self.panel
            .start(format!("Beep tag {tag}"), ActiveJob::Beep(tag));
    }

    pub fn end_read(&mut self, view: &TagView, comparison: Option<Comparison>) {
        let mut banner = Banner::new(
            Verdict::Plain,
            "Read",
            format!("{} {}.", view.title, view.contents()),
        );
        if let count @ 1.. = view.reading.findings.len() {
            banner.verdict = Verdict::Doubtful;
            banner.lines.push(format!(
                "Its memory has {}; see the memory pane.",
                counted(count, "fault")
            ));
        }
        if let Some(Comparison {
            is_unchanged,
            words,
        }) = comparison
        {
            if !is_unchanged {
                banner.verdict = Verdict::Doubtful;
            }
            banner.lines.push(words);
        }
        self.panel.end(Some(banner));
        let held = view.reading.shipment.clone().map(Box::new);
        self.last_job = Some(LastJob::Read(held, view.map.image.clone()));
    }

    /// Returns the tag as it was read back.
    pub fn end_change(&mut self, order: &ChangeOrder, changed: Changed) -> TagView {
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
        self.panel.end(Some(banner));
        view
    }

    pub fn fail_change(&mut self, change: &Change, error: &WorkError) {
        let title = match error {
            WorkError::OutcomeUnrecorded(_) => "Not recorded".to_owned(),
            _ => format!("Not {}", change.participle()),
        };
        let mut banner = Banner::new(Verdict::Bad, title, error);
        if matches!(error, WorkError::Refused(_)) {
            banner.lines.push("See the findings.".to_owned());
        }
        self.panel.end(Some(banner));
    }
}

/// One question for all that the preflight has found.
pub fn ask_about(mut order: ChangeOrder, concerns: Vec<Concern>) -> ShipmentRequest {
    let (verb, answer) = match (&order.change, &concerns[..]) {
        (Change::Write(_), [Concern::Updates(_)]) => ("Update", "Update it".to_owned()),
        (Change::Write(_), [.., Concern::Updates(_)]) => ("Update", "Update anyway".to_owned()),
        (Change::Write(_), [.., Concern::Replaces(_)]) => ("Overwrite", "Overwrite it".to_owned()),
        (change, [.., Concern::Replaces(_)]) => (change.verb(), format!("{} it", change.verb())),
        (change, _) => (change.verb(), format!("{} anyway", change.verb())),
    };
    let question = Question::new(
        &format!("{verb} tag {}?", order.tag.id),
        concerns.iter().map(Concern::to_string),
    );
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
