//! The Inspector's state, and the one place where it changes.

use std::sync::Arc;

use egui::{CentralPanel, Frame, Ui};
use jiff::Timestamp;

use super::action::{InspectorAction, InspectorContext, InspectorRequest, Purpose, ReaderChoice};
use super::chooser::Recent;
use super::find::Find;
use super::page::Page;
use super::reading::Reading;
use super::user_edits::UserEdits;
use super::{layout, toolbar};
use crate::prose::{counted, grouped};
use crate::station::inspection::{BanksView, Source, TagView};
use crate::station::storage::settings::InspectorSettings;
use crate::ui::design::widgets;
use crate::ui::memory::picture;
use crate::ui::reader::ActivePanel;
use crate::ui::request::{Request, Subject};

const MAX_RECENT: usize = 12;

/// What is inspected, what it is compared with, and what else is at hand.
#[derive(Default)]
pub struct InspectorWorkspace {
    /// Its own, since two memories side by side need the room.
    pub shows_reader: bool,
    pub reader: ReaderChoice,
    pub(super) now: Subject,
    pub(super) was: Option<Subject>,
    /// What was inspected before the comparison has turned out to be the earlier of the two.
    pub(super) inspects_was: bool,
    /// What those stand for, as the app last said.
    draft: Option<Source>,
    passive_tag: Option<Source>,
    /// Newest first.
    pub(super) recent: Vec<Recent>,
    pub(super) reading: Option<Reading>,
    /// What this station wrote and what was read, if the tag that was last read has changed.
    pub(super) changes: Option<[Arc<TagView>; 2]>,
    /// `None` while there is nothing to show.
    pub(super) page: Option<Page>,
    pub(super) find: Find,
    pub(super) edits: UserEdits,
}

impl InspectorWorkspace {
    /// Whether the reader of this kind must look for tags.
    pub fn watches(&self, reader: ReaderChoice) -> bool {
        self.reader == reader || reader == ReaderChoice::Passive && self.shows_passive_tag()
    }

    pub(super) fn shows_passive_tag(&self) -> bool {
        matches!(self.now, Subject::PassiveTag)
    }

    pub fn set_draft(&mut self, draft: Source) {
        self.draft = Some(draft);
    }

    /// The last tag stays on show when it is taken off the reader.
    pub fn set_passive_tag(&mut self, view: &Arc<BanksView>) {
        let source = Source::Passive(view.clone());
        let old = match &self.passive_tag {
            Some(old) if old.is(&source) => return,
            Some(Source::Passive(old)) => Some(old),
            _ => None,
        };
        self.edits.follow(old.map(|old| &**old), view);
        if old.is_none_or(|old| old.banks != view.banks) {
            self.remember(source.clone());
        }
        self.passive_tag = Some(source);
    }

    /// Offers `source` among those to choose from.
    pub fn remember(&mut self, source: Source) {
        if self.recent.iter().all(|other| !other.source.is(&source)) {
            let at = Timestamp::now();
            self.recent.insert(0, Recent { source, at });
            self.recent.truncate(MAX_RECENT);
        }
    }

    pub(super) fn source_of(&self, subject: &Subject) -> Option<Source> {
        match subject {
            Subject::Draft => self.draft.clone(),
            Subject::PassiveTag => self.passive_tag.clone(),
            Subject::Fixed(source) => Some(source.clone()),
        }
    }

    /// The memory that is inspected, unless a tag is being read.
    pub(super) fn source(&self) -> Option<Source> {
        self.source_of(&self.now).filter(|_| self.reading.is_none())
    }

    pub fn inspect(&mut self, now: Subject, was: Option<Subject>) {
        for subject in was.iter().chain([&now]) {
            if let Subject::Fixed(source) = subject {
                self.remember(source.clone());
            }
        }
        if let Subject::PassiveTag = now {
            self.reader = ReaderChoice::Passive;
            self.shows_reader = true;
        }
        self.shows_reader &= was.is_none();
        self.now = now;
        self.was = was;
        self.inspects_was = false;
        self.page = None;
    }

    /// The one of two that stays when the comparison ends.
    pub(super) fn inspected(&self) -> &Subject {
        let was = self.was.as_ref().filter(|_| self.inspects_was);
        was.unwrap_or(&self.now)
    }

    /// `other` is of the same kind of tag as what is inspected.
    pub(super) fn compare_with(&mut self, other: Subject) {
        let current = self.inspected().clone();
        if is_later(&other, &current) {
            self.inspect(other, Some(current));
            self.inspects_was = true;
        } else {
            self.inspect(current, Some(other));
        }
    }

    pub fn apply(&mut self, action: InspectorAction, reader: &mut ActivePanel) -> InspectorRequest {
        match action {
            InspectorAction::Take(Purpose::Inspect, subject) => self.inspect(subject, None),
            // Something else may have been opened while a file was being chosen.
            InspectorAction::Take(_, subject) if subject.is_passive() != self.now.is_passive() => {
                let reason = "An active and a passive tag have no field in common.";
                return Request::alert("Not compared", reason);
            }
            InspectorAction::Take(Purpose::Compare, subject) => self.compare_with(subject),
            InspectorAction::Read(purpose, tag) => return self.read(purpose, tag, reader),
            InspectorAction::ShowReader(ReaderChoice::Passive) => {
                self.inspect(Subject::PassiveTag, None)
            }
            InspectorAction::ShowReader(ReaderChoice::Active) => {
                self.reader = ReaderChoice::Active;
                self.shows_reader = true;
            }
            InspectorAction::SaveImage(path) => {
                return match self.source() {
                    Some(Source::Active(view)) => Request::saving_image(path, view),
                    _ => Request::alert("Not saved", "The Inspector shows no active tag any more."),
                };
            }
            InspectorAction::DiscardEdits => self.edits = UserEdits::default(),
        }
        Request::Nothing
    }

    /// Brings the page into line with what it is to show.
    fn refresh(&mut self, settings: InspectorSettings) {
        let sources: Option<Vec<Source>> = match &mut self.reading {
            Some(reading) => reading.so_far().map(|source| vec![source]),
            None => {
                let subjects = self.was.iter().chain([&self.now]);
                subjects.map(|subject| self.source_of(subject)).collect()
            }
        };
        match (sources, &mut self.page) {
            (None, _) => self.page = None,
            (Some(sources), Some(page)) if page.sources.len() == sources.len() => {
                page.update(sources, settings);
            }
            (Some(sources), page) => *page = Some(Page::new(sources, settings)),
        }
    }

    /// How much of the memory on show is known, for the status bar.
    pub fn describe(&self) -> String {
        let Some(page) = &self.page else {
            return String::new();
        };
        let tree = page.tree_of(page.main_side());
        let total = counted(
            tree.spaces
                .0
                .iter()
                .map(|space| space.bytes.len() - space.lacking)
                .sum(),
            "byte",
        );
        match tree.unknown_count() {
            0 => format!("{total}, all read"),
            count => format!(
                "{total}  ·  {} {}",
                grouped(count),
                tree.gaps.label().to_lowercase()
            ),
        }
    }

    pub fn enter(&mut self) {
        if let Some(page) = &mut self.page {
            page.place_focus();
        }
    }

    /// All but the reader's pane.
    pub fn show(&mut self, ui: &mut Ui, cx: &mut InspectorContext<'_>) {
        self.refresh(cx.settings.inspector);
        picture::mark(ui.ctx(), ui.available_rect_before_wrap());
        toolbar::show(
            ui,
            cx,
            self.page.as_mut(),
            &mut self.find,
            self.reading.is_some(),
        );
        let is_editable = self.shows_passive_tag() && self.was.is_none() && self.reading.is_none();
        CentralPanel::default()
            .frame(Frame::NONE)
            .show(ui, |ui| match &mut self.page {
                Some(page) => layout::show(
                    ui,
                    cx,
                    page,
                    &mut self.find,
                    is_editable.then_some(&mut self.edits),
                ),
                None => widgets::empty_state(
                    ui,
                    "No passive tag has been read",
                    "Connect the reader and lay a tag on it. Its four banks appear here.",
                ),
            });
    }
}

/// What goes on changing is the later of two, and otherwise what has the later date.
fn is_later(one: &Subject, other: &Subject) -> bool {
    match (one, other) {
        (Subject::Fixed(Source::Active(one)), Subject::Fixed(Source::Active(other))) => {
            one.reading.written_at > other.reading.written_at
        }
        (Subject::Fixed(_), _) => false,
        _ => true,
    }
}
