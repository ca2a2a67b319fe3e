//! Where the clerk is and has been, so that a blank field is an error only once it has been passed.

use std::collections::HashSet;

use crate::jdtav::rules::Rule;
use crate::jdtav::{Finding, Place};
use crate::ui::design::theme::{Palette, Tone};

/// Which of a shipment's fields has the focus, which is to get it, and which have had it.
#[derive(Default)]
pub struct FocusTracker {
    /// The field that has the focus, or had it last.
    current: Option<Place>,
    /// The field that is to get the focus.
    wanted: Option<Place>,
    /// Whether `wanted` has had a whole frame in which to be drawn.
    is_overdue: bool,
    /// The fields that have had the focus and lost it.
    visited: HashSet<Place>,
    flags_all_blanks: bool,
}

impl FocusTracker {
    pub fn current(&self) -> Option<Place> {
        self.current
    }

    pub fn request(&mut self, place: Place) {
        self.wanted = Some(place);
        self.is_overdue = false;
    }

    /// Takes the request for the focus, if it is for a place that `is_mine`.
    pub fn take_request(&mut self, is_mine: impl FnOnce(Place) -> bool) -> Option<Place> {
        self.wanted.take_if(|place| is_mine(*place))
    }

    pub fn end_frame(&mut self) {
        if self.is_overdue {
            self.wanted = None;
        }
        self.is_overdue = self.wanted.is_some();
    }

    pub fn note_focus(&mut self, place: Place) {
        if let Some(previous) = self.current.replace(place)
            && previous != place
        {
            self.visited.insert(previous);
        }
    }

    /// From now on, every blank required field shows as an error.
    pub fn flag_all_blanks(&mut self) {
        self.flags_all_blanks = true;
    }

    /// Whether a finding is only about a field that the clerk has not got to yet.
    pub fn is_unvisited_blank(&self, finding: &Finding) -> bool {
        let is_blank = finding.is_blank_essential() || finding.rule == Rule::BlankCommodity;
        let is_ahead = match (finding.place, self.current) {
            (Place::Record(row, field), Some(Place::Record(current_row, current))) => {
                row == current_row && field >= current
            }
            (Place::Record(..), _) => false,
            (place, _) => !self.visited.contains(&place),
        };
        is_blank && is_ahead && !self.flags_all_blanks
    }

    /// How the field of a finding is marked.
    pub fn tone(&self, finding: &Finding, palette: &Palette) -> Option<Tone> {
        if self.is_unvisited_blank(finding) {
            None
        } else if finding.is_error() {
            Some(palette.error)
        } else {
            Some(palette.warning)
        }
    }
}
