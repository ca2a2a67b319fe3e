//! The one reader of active tags, which the workspaces take turns with, and the tags in its range.

use super::panel::{PanelEvent, ReaderPanel};
use super::tag_list::TagList;
use crate::jdtav::Capacity;
use crate::jdtav::format::bare_code;
use crate::prose::counted;
use crate::reader::{Tag, TagId};
use crate::station::active::{Standing, TagInRange};
use crate::station::connection::ActiveSetup;
use crate::station::drivers::ActiveDriver;
use crate::station::inspection::TagView;
use crate::station::session::Session;
use crate::station::session::active::{ActiveEvent, ActiveKind};
use crate::station::storage::settings::Settings;
use crate::station::support::reader_test::TestOrder;
use crate::ui::design::widgets::{Banner, Verdict};

/// What the window knows of the active-tag reader.
pub struct ActivePanel {
    pub panel: ReaderPanel<ActiveKind>,
    pub list: TagList,
    /// A work list is being written, so nothing else may work on a tag.
    pub is_reserved: bool,
    pub(super) driver: ActiveDriver,
    tags: Vec<TagInRange>,
    /// The reader has stopped looking for them.
    pub(super) is_paused: bool,
    /// Only the tags that have this in their ID or their shipment's name are listed.
    pub(super) filter: String,
    /// The clerk's own choice. The only tag in range needs none, unless it is `finished`.
    pub(super) choice: Option<TagId>,
    /// The tag of the shipment before this one, which a hasty F5 must not find chosen.
    finished: Option<TagId>,
}

impl ActivePanel {
    pub fn new(session: Session<ActiveKind>, settings: &Settings) -> Self {
        Self {
            panel: ReaderPanel::new(session, settings.port.clone(), settings.baud),
            list: TagList::default(),
            is_reserved: false,
            driver: settings.driver(),
            tags: Vec::new(),
            is_paused: false,
            filter: String::new(),
            choice: None,
            finished: None,
        }
    }

    /// All of them, in the order of their IDs.
    pub fn tags(&self) -> &[TagInRange] {
        &self.tags
    }

    /// Says whether the filter lets a tag through.
    fn filter_test(&self) -> impl Fn(&&TagInRange) -> bool + Clone {
        let plain = |text: &str| bare_code(text).replace(':', "");
        let wanted = (!self.filter.trim().is_empty()).then(|| plain(&self.filter));
        move |one| {
            wanted.as_ref().is_none_or(|wanted| {
                one.tag.id.to_string().contains(wanted) || plain(&one.contents()).contains(wanted)
            })
        }
    }

    /// Those that the filter lets through.
    pub(super) fn listed(&self) -> impl Iterator<Item = &TagInRange> + Clone {
        self.tags.iter().filter(self.filter_test())
    }

    /// The session's next event. The tags in it have been taken in.
    pub fn next_event(&mut self) -> Option<PanelEvent<ActiveEvent>> {
        let event = self.panel.next_event()?;
        match &event {
            PanelEvent::Reader(ActiveEvent::Tags(tags)) => self.tags.clone_from(tags),
            PanelEvent::Reader(ActiveEvent::Paused(is_paused)) => self.is_paused = *is_paused,
            PanelEvent::Closed => {
                self.tags.clear();
                self.is_paused = false;
            }
            _ => {}
        }
        self.finished
            .take_if(|finished| self.tags.iter().all(|one| one.tag.id != *finished));
        Some(event)
    }

    /// The tag that a key would act on. It is never one that the filter hides.
    pub fn target(&self) -> Option<Tag> {
        let target = match &self.tags[..] {
            [only] if Some(only.tag.id) != self.finished => Some(only),
            tags => tags.iter().find(|one| Some(one.tag.id) == self.choice),
        };
        target.filter(self.filter_test()).map(|one| one.tag)
    }

    /// What whoever writes a tag with the connected reader must know.
    pub fn caveat(&self) -> Option<&'static str> {
        self.driver.caveat().filter(|_| self.panel.is_connected())
    }

    /// What a draft is fitted to.
    pub fn capacity(&self) -> Capacity {
        self.target()
            .and_then(|tag| tag.capacity().ok())
            .unwrap_or_default()
    }

    /// Why no job can be started, if one is under way or a work list has the reader.
    pub fn busy(&self) -> Option<&'static str> {
        if self.is_reserved {
            Some("The work list is being written. F4 stops that.")
        } else {
            self.panel.busy()
        }
    }

    pub fn unavailable(&self) -> Option<&'static str> {
        self.busy().or(self.panel.unavailable())
    }

    pub fn why_no_tags(&self) -> Option<&'static str> {
        self.unavailable()
            .or(self.tags.is_empty().then_some("No tag is in range."))
    }

    /// The tag to work on, or why there is none.
    pub fn chosen(&self) -> Result<Tag, &'static str> {
        if let Some(reason) = self.why_no_tags() {
            return Err(reason);
        }
        self.target().ok_or_else(|| match self.tags.len() {
            _ if self.listed().next().is_none() => {
                "No tag in range matches what is typed above them."
            }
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
        let listed: Vec<TagId> = self.listed().map(|one| one.tag.id).collect();
        let after = listed.iter().find(|&&tag| Some(tag) > current);
        if let Some(&tag) = after.or(listed.first()) {
            self.choose(tag);
        }
        self.list.reveal();
    }

    /// For the next shipment, which belongs on another tag than the one just written.
    pub fn finish_tag(&mut self, tag: TagId) {
        self.choice.take_if(|choice| *choice == tag);
        self.finished = Some(tag);
    }

    /// Says what a tag that was read holds, and how that stands against this station's last change.
    pub fn end_read(&mut self, view: &TagView, standing: Option<&Standing>) {
        const MAX_LISTED: usize = 5;
        let words = format!("{} {}.", view.title, view.contents());
        let mut banner = Banner::new(Verdict::Plain, "Read", words);
        if let count @ 1.. = view.map.tree.faults.len() {
            banner.verdict = Verdict::Doubtful;
            let faults = counted(count, "fault");
            banner.lines.push(format!(
                "Its memory has {faults}, which the Inspector marks."
            ));
        }
        if view.reading.shipment.is_none() && view.map.outline.kind.is_some() {
            let advice = "Its last shipment is still in its memory. The Inspector recovers it.";
            banner.lines.push(advice.to_owned());
        }
        if let Some(standing) = standing {
            if !standing.is_unchanged {
                banner.verdict = Verdict::Doubtful;
            }
            banner.lines.push(standing.words.clone());
            banner.lines.extend(standing.changes.lines(MAX_LISTED));
        }
        self.panel.end(Some(banner));
    }

    /// As the pane shows it.
    pub fn setup(&self) -> ActiveSetup {
        ActiveSetup {
            port: self.panel.port(),
            driver: self.driver,
            baud: Some(self.panel.baud),
        }
    }

    pub fn test_order(&self) -> TestOrder {
        TestOrder::active(&self.setup(), self.target().map(|tag| tag.id))
    }

    /// The station remembers the port.
    pub fn toggle_connection(&mut self, settings: &mut Settings) -> Result<(), &'static str> {
        settings.port = self.panel.toggle_connection(self.setup())?;
        settings.baud = self.panel.baud;
        settings.driver_key = Some(self.driver.key().to_owned());
        settings.shows_reader = true;
        self.choice = None;
        Ok(())
    }
}
