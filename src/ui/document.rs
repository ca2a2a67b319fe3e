//! A shipment or a consignment, with its file and its undo history.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use super::filing::file_name;
use crate::jdtav::{Place, Shipment};
use crate::paperwork::consignment::{Consignment, Heading, Spot};
use crate::station::drafts::{LeftDraft, Work};

const MOST_UNDO_STEPS: usize = 300;

/// Tells a document from every other that the window has had, even of the same file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DocumentId(u64);

impl DocumentId {
    fn next() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// A document as it stood at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Version {
    pub id: DocumentId,
    revision: u64,
}

/// What a document can hold.
pub trait Subject: Clone + PartialEq {
    /// A field.
    type Place: Copy + PartialEq;

    /// Its name while it has no file.
    fn title(&self) -> String;

    fn to_work(&self) -> Work;

    fn from_work(work: Work) -> Option<Self>;
}

impl Subject for Shipment {
    type Place = Place;

    fn title(&self) -> String {
        Some(self.tcn())
            .filter(|tcn| !tcn.is_empty())
            .unwrap_or("New shipment")
            .to_owned()
    }

    fn to_work(&self) -> Work {
        Work::Shipment(self.clone().into())
    }

    fn from_work(work: Work) -> Option<Self> {
        if let Work::Shipment(shipment) = work {
            Some(*shipment)
        } else {
            None
        }
    }
}

impl Subject for Consignment {
    type Place = Spot;

    fn title(&self) -> String {
        Some(self.get(Heading::ShipmentNumber))
            .filter(|number| !number.is_empty())
            .unwrap_or("New consignment".to_owned())
    }

    fn to_work(&self) -> Work {
        Work::Consignment(self.clone().into())
    }

    fn from_work(work: Work) -> Option<Self> {
        if let Work::Consignment(consignment) = work {
            Some(*consignment)
        } else {
            None
        }
    }
}

struct Step<T: Subject> {
    contents: T,
    /// The field that was typed in, if that was the change.
    place: Option<T::Place>,
}

pub struct Document<T: Subject = Shipment> {
    id: DocumentId,
    contents: T,
    path: Option<PathBuf>,
    /// As it was opened or last saved.
    saved: Option<T>,
    /// As it was last written to a tag, and so kept in the register.
    recorded: Option<T>,
    undo: VecDeque<Step<T>>,
    redo: Vec<Step<T>>,
    /// More typing here belongs to the last undo step.
    typing_at: Option<T::Place>,
    revision: u64,
}

impl<T: Subject> Document<T> {
    /// One that is no loss until it is changed.
    pub fn new(contents: T) -> Self {
        let saved = contents.to_work();
        Self::from_file(contents, None, Some(saved))
    }

    /// `saved` is what the file holds, if that is known.
    pub fn from_file(contents: T, path: Option<PathBuf>, saved: Option<Work>) -> Self {
        let (saved, undo, redo) = (saved.and_then(T::from_work), VecDeque::new(), Vec::new());
        Self {
            id: DocumentId::next(),
            contents,
            path,
            saved,
            recorded: None,
            undo,
            redo,
            typing_at: None,
            revision: 0,
        }
    }

    pub fn contents(&self) -> &T {
        &self.contents
    }

    /// Grows with every change.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn note_recorded(&mut self, contents: T) {
        self.recorded = Some(contents);
    }

    /// `place` is the field that is being typed in, if that is the change.
    pub fn edit(&mut self, place: Option<T::Place>, change: impl FnOnce(&mut T)) {
        let before = self.contents.clone();
        change(&mut self.contents);
        if before == self.contents {
            return;
        }
        if place.is_none() || place != self.typing_at {
            self.undo.push_back(Step {
                contents: before,
                place,
            });
            self.undo
                .drain(..self.undo.len().saturating_sub(MOST_UNDO_STEPS));
        }
        let is_typed_back = self
            .undo
            .pop_back_if(|step| step.contents == self.contents)
            .is_some();
        self.typing_at = place.filter(|_| !is_typed_back);
        self.redo.clear();
        self.revision += 1;
    }

    /// Returns the field that changed back, if the step was typing.
    pub fn undo(&mut self) -> Option<T::Place> {
        let step = self.undo.pop_back()?;
        let step = self.swap(step);
        self.redo.push_mut(step).place
    }

    pub fn redo(&mut self) -> Option<T::Place> {
        let step = self.redo.pop()?;
        let step = self.swap(step);
        self.undo.push_back_mut(step).place
    }

    fn swap(&mut self, step: Step<T>) -> Step<T> {
        self.typing_at = None;
        self.revision += 1;
        Step {
            contents: std::mem::replace(&mut self.contents, step.contents),
            place: step.place,
        }
    }
}

/// What the menus, the title and the questions need of a document, whatever it holds.
pub trait Paper {
    fn version(&self) -> Version;

    fn path(&self) -> Option<&Path>;

    fn name(&self) -> String;

    fn work(&self) -> Work;

    /// As it was opened or last saved.
    fn saved_work(&self) -> Option<Work>;

    fn is_saved(&self) -> bool;

    fn is_recorded(&self) -> bool;

    fn note_saved(&mut self, path: PathBuf);

    fn can_undo(&self) -> bool;

    fn can_redo(&self) -> bool;

    /// The name to suggest for a file, less its extension.
    fn stem(&self) -> String {
        self.path()
            .and_then(Path::file_stem)
            .map_or_else(|| self.name(), |stem| stem.to_string_lossy().into_owned())
    }

    /// Whether closing it would lose work. The register stands in for a file that was never asked for.
    fn is_at_risk(&self) -> bool {
        !self.is_saved() && (self.path().is_some() || !self.is_recorded())
    }

    fn standing(&self) -> &'static str {
        match self.path() {
            _ if self.is_at_risk() => "not saved",
            Some(_) => "saved",
            None if self.is_recorded() => "in the register",
            None => "unchanged",
        }
    }
}

impl<T: Subject> Paper for Document<T> {
    fn version(&self) -> Version {
        Version {
            id: self.id,
            revision: self.revision,
        }
    }

    fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    fn name(&self) -> String {
        self.path().map_or_else(|| self.contents.title(), file_name)
    }

    fn work(&self) -> Work {
        self.contents.to_work()
    }

    fn saved_work(&self) -> Option<Work> {
        self.saved.as_ref().map(T::to_work)
    }

    fn is_saved(&self) -> bool {
        self.saved.as_ref() == Some(&self.contents)
    }

    fn is_recorded(&self) -> bool {
        self.recorded.as_ref() == Some(&self.contents)
    }

    fn note_saved(&mut self, path: PathBuf) {
        (self.path, self.saved) = (Some(path), Some(self.contents.clone()));
    }

    fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }
}

/// A document on its way into the window.
#[derive(Clone)]
pub struct Incoming {
    pub work: Work,
    pub path: Option<PathBuf>,
    /// What the file holds, if that is known.
    pub saved: Option<Work>,
}

impl Incoming {
    /// One that is as its file has it.
    pub fn new(work: Work, path: Option<PathBuf>) -> Self {
        Self {
            saved: Some(work.clone()),
            work,
            path,
        }
    }

    /// A file that has changed since the draft was kept is no longer the draft's.
    pub fn restored(left: &LeftDraft) -> Self {
        let path = left.file.clone().filter(|_| !left.has_file_changed);
        Self {
            work: left.work.clone(),
            path,
            saved: left.in_file.clone(),
        }
    }

    /// One without a file, which is no loss until it is changed.
    pub fn fresh(contents: &impl Subject) -> Self {
        Self::new(contents.to_work(), None)
    }
}
