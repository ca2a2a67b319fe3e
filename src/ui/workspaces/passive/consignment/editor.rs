//! Where the clerk is in a consignment, and how its fields are marked.

use std::collections::HashSet;

use egui::{Id, Ui};

use super::retyped_line::RetypedLine;
use super::selection::Selection;
use crate::jdtav::Severity;
use crate::paperwork::consignment::{ConsignmentFinding, ConsignmentPlace, Review};
use crate::passive::Epc;
use crate::ui::design::theme::{self, Palette, Tone};
use crate::ui::design::widgets::{TextBox, panels};
use crate::ui::grid::Grid;

/// The state of the Consignment and Packs pages.
pub struct ConsignmentEditor {
    pub selection: Selection,
    /// Of the line items.
    pub grid: Grid,
    pub(super) retyped_line: RetypedLine,
    /// Blank fields count as errors, although they have not been visited.
    pub flags_all_blanks: bool,
    /// Where the focus should go.
    pub(super) wanted: Option<ConsignmentPlace>,
    pub(super) current: Option<ConsignmentPlace>,
    /// The fields that have had the focus and lost it.
    visited: HashSet<ConsignmentPlace>,
    /// The pack that was due in the batch when the list last followed it.
    pub(super) followed: Option<usize>,
}

impl Default for ConsignmentEditor {
    fn default() -> Self {
        Self {
            selection: Selection::default(),
            grid: Grid::new(Id::unique("line items")),
            retyped_line: RetypedLine::default(),
            flags_all_blanks: false,
            wanted: None,
            current: None,
            visited: HashSet::new(),
            followed: None,
        }
    }
}

impl ConsignmentEditor {
    pub fn go_to(&mut self, place: ConsignmentPlace) {
        if let ConsignmentPlace::Tag(pack) | ConsignmentPlace::Holds(pack) = place {
            self.selection.choose(pack);
        }
        self.wanted = Some(place);
        self.current = Some(place);
    }

    /// For the field that has the focus.
    pub(super) fn note_focus(&mut self, place: ConsignmentPlace) {
        if self.current != Some(place)
            && self.wanted.is_none()
            && let Some(previous) = self.current.replace(place)
        {
            self.visited.insert(previous);
        }
    }

    pub fn chosen_tag(&self, review: &Review) -> Option<Epc> {
        let is_faulty = review
            .findings
            .iter()
            .any(|finding| finding.place == ConsignmentPlace::Tag(self.selection.cursor));
        review
            .tags
            .get(self.selection.cursor)
            .copied()
            .flatten()
            .filter(|_| !is_faulty)
    }

    pub fn next_finding(&self, review: &Review) -> Option<ConsignmentPlace> {
        let places = review.findings.iter().map(|finding| finding.place);
        panels::next_place(places, self.current)
    }

    /// Whether a finding is only about a blank field that the clerk has not got to yet.
    pub(super) fn is_unvisited_blank(&self, finding: &ConsignmentFinding) -> bool {
        finding.is_blank
            && !self.flags_all_blanks
            && !self.visited.contains(&finding.place)
            && !matches!(finding.place, ConsignmentPlace::Tag(_))
    }

    pub(super) fn tone(
        &self,
        review: &Review,
        place: ConsignmentPlace,
        palette: &Palette,
    ) -> Option<Tone> {
        let finding = review
            .findings
            .iter()
            .find(|finding| finding.place == place && !self.is_unvisited_blank(finding))?;
        Some(if finding.severity == Severity::Error {
            palette.error
        } else {
            palette.warning
        })
    }

    /// A box for the value at `place`, which takes the focus if it is wanted there.
    pub(super) fn text_box<'a>(
        &mut self,
        ui: &Ui,
        review: &Review,
        place: ConsignmentPlace,
        name: &'a str,
        text: &'a str,
    ) -> TextBox<'a> {
        let id = Id::unique(("consignment", name));
        if ui.memory(|memory| memory.has_focus(id)) {
            self.note_focus(place);
        }
        let takes_focus = self.wanted.take_if(|wanted| *wanted == place).is_some();
        TextBox::new(id, name, text)
            .tone(self.tone(review, place, theme::palette(ui)))
            .focus(takes_focus)
    }
}
