//! The draft with its file and its undo history.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use crate::jdtav::{Place, Shipment};
use crate::ui::filing::file_name;

const MOST_UNDO_STEPS: usize = 300;

struct Step {
    shipment: Shipment,
    /// The field that was typed in, if that was the change.
    place: Option<Place>,
}

pub struct Document {
    shipment: Shipment,
    path: Option<PathBuf>,
    /// As it was opened or last saved.
    saved: Option<Shipment>,
    /// As it was last written to a tag, and so kept in the register.
    recorded: Option<Shipment>,
    undo: VecDeque<Step>,
    redo: Vec<Step>,
    /// More typing here belongs to the last undo step.
    typing_at: Option<Place>,
    revision: u64,
}

impl Document {
    /// One that is no loss until it is changed.
    pub fn new(shipment: Shipment) -> Self {
        Self { saved: Some(shipment.clone()), ..Self::unsaved(shipment, None) }
    }

    pub fn opened(shipment: Shipment, path: PathBuf) -> Self {
        Self { path: Some(path), ..Self::new(shipment) }
    }

    pub fn unsaved(shipment: Shipment, path: Option<PathBuf>) -> Self {
        Self {
            shipment,
            path,
            saved: None,
            recorded: None,
            undo: VecDeque::new(),
            redo: Vec::new(),
            typing_at: None,
            revision: 0,
        }
    }

    pub fn shipment(&self) -> &Shipment {
        &self.shipment
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Grows with every change.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn name(&self) -> String {
        match (&self.path, self.shipment.tcn()) {
            (Some(path), _) => file_name(path),
            (None, "") => "New shipment".to_owned(),
            (None, tcn) => tcn.to_owned(),
        }
    }

    /// The name to suggest for a file, less its extension.
    pub fn stem(&self) -> String {
        self.path().and_then(Path::file_stem).map_or_else(|| self.name(), |stem| stem.to_string_lossy().into_owned())
    }

    pub fn is_saved(&self) -> bool {
        self.saved.as_ref() == Some(&self.shipment)
    }

    /// Whether closing it would lose work. The register stands in for a file that was never asked for.
    pub fn is_at_risk(&self) -> bool {
        !self.is_saved() && (self.path.is_some() || self.recorded.as_ref() != Some(&self.shipment))
    }

    pub fn standing(&self) -> &'static str {
        match self.path {
            _ if self.is_at_risk() => "not saved",
            Some(_) => "saved",
            None if self.recorded.as_ref() == Some(&self.shipment) => "in the register",
            None => "unchanged",
        }
    }

    pub fn note_saved(&mut self, path: PathBuf) {
        (self.path, self.saved) = (Some(path), Some(self.shipment.clone()));
    }

    pub fn note_recorded(&mut self, shipment: Shipment) {
        self.recorded = Some(shipment);
    }

    /// `place` is the field that is being typed in, if that is the change.
    pub fn edit(&mut self, place: Option<Place>, change: impl FnOnce(&mut Shipment)) {
        let before = self.shipment.clone();
        change(&mut self.shipment);
        if before == self.shipment {
            return;
        }
        if place.is_none() || place != self.typing_at {
            self.undo.push_back(Step { shipment: before, place });
            self.undo.drain(..self.undo.len().saturating_sub(MOST_UNDO_STEPS));
        }
        let is_typed_back = self.undo.pop_back_if(|step| step.shipment == self.shipment).is_some();
        self.typing_at = place.filter(|_| !is_typed_back);
        self.redo.clear();
        self.revision += 1;
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    /// Returns the field that changed back, if the step was typing.
    pub fn undo(&mut self) -> Option<Place> {
        let step = self.undo.pop_back()?;
        let step = self.swap(step);
        self.redo.push_mut(step).place
    }

    pub fn redo(&mut self) -> Option<Place> {
        let step = self.redo.pop()?;
        let step = self.swap(step);
        self.undo.push_back_mut(step).place
    }

    fn swap(&mut self, step: Step) -> Step {
        self.typing_at = None;
        self.revision += 1;
        Step { shipment: std::mem::replace(&mut self.shipment, step.shipment), place: step.place }
    }
}
