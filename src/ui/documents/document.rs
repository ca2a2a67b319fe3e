//! A document, with its file and its undo history.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use super::content::Content;
use crate::disk::file_name;
use crate::station::storage::drafts::DocumentContent;

const MAX_UNDO_STEPS: usize = 300;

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
    amendments: u64,
}

impl Version {
    /// Whether the clerk has made no change between the two, though the program may have.
    pub fn has_same_edits(self, other: Self) -> bool {
        self.id == other.id && self.revision == other.revision
    }
}

/// What a document held before or after one change.
struct UndoStep<T: Content> {
    contents: T,
    /// The field that was typed in, if that was the change.
    place: Option<T::Place>,
}

/// A shipment, a work list or a consignment that is open in the window.
pub struct Document<T: Content> {
    id: DocumentId,
    contents: T,
    path: Option<PathBuf>,
    /// As it was opened or last saved.
    saved: Option<T>,
    /// Whether `saved` is the same as `contents`, which is asked in every frame.
    is_saved: bool,
    /// As it was last written to a tag, and so kept in the register.
    recorded: Option<T>,
    undo: VecDeque<UndoStep<T>>,
    redo: Vec<UndoStep<T>>,
    /// More typing here belongs to the last undo step.
    typing_at: Option<T::Place>,
    /// Counts the clerk's changes.
    revision: u64,
    /// Counts the changes that the program has added to those.
    amendments: u64,
}

impl<T: Content> Document<T> {
    /// One that is no loss until it is changed.
    pub fn new(contents: T) -> Self {
        let saved = contents.to_content();
        Self::from_file(contents, None, Some(saved))
    }

    /// `saved` is what the file holds, if that is known.
    pub fn from_file(contents: T, path: Option<PathBuf>, saved: Option<DocumentContent>) -> Self {
        let saved = saved.and_then(T::from_content);
        Self {
            id: DocumentId::next(),
            is_saved: saved.as_ref() == Some(&contents),
            contents,
            path,
            saved,
            recorded: None,
            undo: VecDeque::new(),
            redo: Vec::new(),
            typing_at: None,
            revision: 0,
            amendments: 0,
        }
    }

    pub fn contents(&self) -> &T {
        &self.contents
    }

    pub fn note_recorded(&mut self, contents: T) {
        self.recorded = Some(contents);
    }

    /// For contents that another document holds too, so that closing this one loses nothing.
    pub fn note_kept_elsewhere(&mut self) {
        self.saved = Some(self.contents.clone());
        self.is_saved = true;
    }

    /// For when the station's defaults have changed. Only a new document that nobody has touched
    /// follows them.
    pub fn follow_defaults(&mut self, was: &T, now: T) {
        if self.path.is_none() && self.revision == 0 && self.contents == *was && now != *was {
            self.amend(|contents| *contents = now);
            self.note_kept_elsewhere();
        }
    }

    /// `place` is the field that is being typed in, if that is the change.
    pub fn edit(&mut self, place: Option<T::Place>, change: impl FnOnce(&mut T)) {
        let before = self.contents.clone();
        change(&mut self.contents);
        if before == self.contents {
            return;
        }
        if place.is_none() || place != self.typing_at {
            self.undo.push_back(UndoStep {
                contents: before,
                place,
            });
            self.undo
                .drain(..self.undo.len().saturating_sub(MAX_UNDO_STEPS));
        }
        let is_typed_back = self
            .undo
            .pop_back_if(|step| step.contents == self.contents)
            .is_some();
        self.typing_at = place.filter(|_| !is_typed_back);
        self.redo.clear();
        self.revision += 1;
        self.compare_with_saved();
    }

    /// Makes `change` a part of the last undo step.
    pub fn amend(&mut self, change: impl FnOnce(&mut T)) {
        change(&mut self.contents);
        self.amendments += 1;
        self.compare_with_saved();
    }

    fn compare_with_saved(&mut self) {
        self.is_saved = self.saved.as_ref() == Some(&self.contents);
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

    fn swap(&mut self, step: UndoStep<T>) -> UndoStep<T> {
        self.typing_at = None;
        let contents = std::mem::replace(&mut self.contents, step.contents);
        self.revision += 1;
        self.compare_with_saved();
        UndoStep {
            contents,
            place: step.place,
        }
    }
}

/// What the menus, the title and the questions need of a document, whatever it holds.
pub trait AnyDocument {
    fn version(&self) -> Version;

    fn path(&self) -> Option<&Path>;

    fn name(&self) -> String;

    fn to_content(&self) -> DocumentContent;

    /// As it was opened or last saved.
    fn saved_content(&self) -> Option<DocumentContent>;

    fn is_saved(&self) -> bool;

    fn is_recorded(&self) -> bool;

    /// `content` is what went into the file, which the document may have moved on from.
    fn note_saved(&mut self, path: PathBuf, content: DocumentContent);

    fn can_undo(&self) -> bool;

    fn can_redo(&self) -> bool;

    fn id(&self) -> DocumentId {
        self.version().id
    }

    /// The name to suggest for a file, less its extension.
    fn stem(&self) -> String {
        self.path()
            .and_then(Path::file_stem)
            .map_or_else(|| self.name(), |stem| stem.to_string_lossy().into_owned())
    }

    /// Whether closing it would lose work. The register stands in for a file that was never asked
    /// for.
    fn is_at_risk(&self) -> bool {
        !self.is_saved() && (self.path().is_some() || !self.is_recorded())
    }

    /// Whether it is saved, in a word or two for the status bar.
    fn save_state(&self) -> &'static str {
        match self.path() {
            _ if self.is_at_risk() => "not saved",
            Some(_) => "saved",
            None if self.is_recorded() => "in the register",
            None => "unchanged",
        }
    }
}

impl<T: Content> AnyDocument for Document<T> {
    fn version(&self) -> Version {
        Version {
            id: self.id,
            revision: self.revision,
            amendments: self.amendments,
        }
    }

    fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    fn name(&self) -> String {
        self.path().map_or_else(|| self.contents.title(), file_name)
    }

    fn to_content(&self) -> DocumentContent {
        self.contents.to_content()
    }

    fn saved_content(&self) -> Option<DocumentContent> {
        self.saved.as_ref().map(T::to_content)
    }

    fn is_saved(&self) -> bool {
        self.is_saved
    }

    fn is_recorded(&self) -> bool {
        self.recorded.as_ref() == Some(&self.contents)
    }

    fn note_saved(&mut self, path: PathBuf, content: DocumentContent) {
        self.path = Some(path);
        self.saved = T::from_content(content);
        self.compare_with_saved();
    }

    fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }
}
