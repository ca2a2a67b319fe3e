//! The open consignment, and its two pages.

mod contract;
mod findings;
mod packs;

use std::collections::HashSet;

use egui::Id;

use super::PassiveAction;
use crate::jdtav::Severity;
use crate::paperwork::consignment::{Consignment, Remark, Review, Spot};
use crate::passive::{Epc, PrefixIndex};
use crate::ui::action::Action;
use crate::ui::document::Document;
use crate::ui::theme::{Palette, Tone};
use crate::ui::widgets::Entry;

/// The consignment and what follows from it, worked out once for each change.
pub struct ConsignmentDraft {
    pub document: Document<Consignment>,
    pub prefixes: PrefixIndex,
    pub review: Review,
    /// The revision that `review` was made from.
    reviewed: Option<u64>,
}

impl ConsignmentDraft {
    pub fn new(document: Document<Consignment>) -> Self {
        Self {
            document,
            prefixes: PrefixIndex::default(),
            review: Review::default(),
            reviewed: None,
        }
    }

    pub fn replace(&mut self, document: Document<Consignment>) {
        (self.document, self.reviewed) = (document, None);
    }

    pub fn set_prefixes(&mut self, prefixes: PrefixIndex) {
        (self.prefixes, self.reviewed) = (prefixes, None);
    }

    /// Brings the review up to date, and says whether it had to.
    pub fn refresh(&mut self) -> bool {
        let is_stale = self.reviewed.replace(self.document.revision()) != self.reviewed;
        if is_stale {
            self.review = self.document.contents().review(&self.prefixes);
        }
        is_stale
    }
}

#[derive(Default)]
pub struct ConsignmentEditor {
    /// A pack.
    pub chosen: usize,
    /// Blank fields count as errors, although they have not been visited.
    pub is_insistent: bool,
    /// Where the focus should go.
    wanted: Option<Spot>,
    current: Option<Spot>,
    left: HashSet<Spot>,
    /// Why the list of packs cannot say which are written.
    register_fault: Option<String>,
}

fn edit(spot: Option<Spot>, change: impl FnOnce(&mut Consignment) + Send + 'static) -> Action {
    PassiveAction::Edit(spot, Box::new(change)).into()
}

impl ConsignmentEditor {
    pub fn go_to(&mut self, spot: Spot) {
        if let Spot::Tag(pack) | Spot::Holds(pack) = spot {
            self.chosen = pack;
        }
        (self.wanted, self.current) = (Some(spot), Some(spot));
    }

    pub fn chosen_tag(&self, review: &Review) -> Option<Epc> {
        let is_faulty = review
            .remarks
            .iter()
            .any(|remark| remark.spot == Spot::Tag(self.chosen));
        review
            .tags
            .get(self.chosen)
            .copied()
            .flatten()
            .filter(|_| !is_faulty)
    }

    pub fn next_finding(&self, review: &Review) -> Option<Spot> {
        let spots = review.remarks.iter().map(|remark| remark.spot);
        let after = spots
            .clone()
            .skip_while(|&spot| Some(spot) != self.current)
            .find(|&spot| Some(spot) != self.current);
        after.or(spots.clone().next())
    }

    /// An empty form does not shout.
    fn is_early(&self, remark: &Remark) -> bool {
        remark.is_blank
            && !self.is_insistent
            && !self.left.contains(&remark.spot)
            && !matches!(remark.spot, Spot::Tag(_))
    }

    fn tone(&self, review: &Review, spot: Spot, palette: &Palette) -> Option<Tone> {
        let remark = review
            .remarks
            .iter()
            .find(|remark| remark.spot == spot && !self.is_early(remark))?;
        Some(if remark.severity == Severity::Error {
            palette.error
        } else {
            palette.warning
        })
    }

    /// A box for the value at `spot`, which takes the focus when that is called there.
    fn entry<'a>(
        &mut self,
        ui: &egui::Ui,
        review: &Review,
        spot: Spot,
        name: &'a str,
        text: &'a str,
    ) -> Entry<'a> {
        let id = Id::unique(("consignment", name));
        if ui.memory(|memory| memory.has_focus(id))
            && self.current != Some(spot)
            && self.wanted.is_none()
        {
            self.left.extend(self.current.replace(spot));
        }
        let takes_focus = self.wanted.take_if(|wanted| *wanted == spot).is_some();
        Entry::new(id, name, text)
            .tone(self.tone(review, spot, crate::ui::theme::palette(ui)))
            .focus(takes_focus)
    }
}
