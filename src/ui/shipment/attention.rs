//! Where the clerk is and has been, so that an empty form does not shout.

use std::collections::HashSet;

use crate::jdtav::rules::Rule;
use crate::jdtav::{Finding, Place};
use crate::ui::theme::{Palette, Tone};

#[derive(Default)]
pub struct Attention {
    /// The field that has the focus, or had it last.
    current: Option<Place>,
    /// The field that is to get the focus.
    wanted: Option<Place>,
    /// Whether `wanted` has had a whole frame in which to be drawn.
    is_overdue: bool,
    left: HashSet<Place>,
    is_insisting: bool,
}

impl Attention {
    pub fn current(&self) -> Option<Place> {
        self.current
    }

    pub fn call_to(&mut self, place: Place) {
        (self.wanted, self.is_overdue) = (Some(place), false);
    }

    /// The call, if it is to a place that `is_mine`.
    pub fn answer_call(&mut self, is_mine: impl FnOnce(Place) -> bool) -> Option<Place> {
        self.wanted.take_if(|place| is_mine(*place))
    }

    pub fn end_frame(&mut self) {
        self.wanted.take_if(|_| self.is_overdue);
        self.is_overdue = self.wanted.is_some();
    }

    pub fn note_focus(&mut self, place: Place) {
        self.left.extend(
            self.current
                .replace(place)
                .filter(|&previous| previous != place),
        );
    }

    /// From now on, every blank required field shows as an error.
    pub fn insist(&mut self) {
        self.is_insisting = true;
    }

    /// Whether a finding is only about a field that the clerk has not got to yet.
    pub fn is_early(&self, finding: &Finding) -> bool {
        let is_blank = finding.is_blank_essential() || finding.rule == Rule::BlankCommodity;
        let is_ahead = match (finding.place, self.current) {
            (Place::Record(row, field), Some(Place::Record(current_row, current))) => {
                row == current_row && field >= current
            }
            (Place::Record(..), _) => false,
            (place, _) => !self.left.contains(&place),
        };
        is_blank && is_ahead && !self.is_insisting
    }

    /// How the field of a finding is marked.
    pub fn tone(&self, finding: &Finding, palette: &Palette) -> Option<Tone> {
        (!self.is_early(finding)).then_some(if finding.is_error() {
            palette.error
        } else {
            palette.warning
        })
    }
}
