//! One memory or two as the Inspector lays them out, and what is selected in them.

use std::ops::Range;

use super::differences::DifferenceList;
use super::overview::Overview;
use super::tree_state::TreeState;
use crate::field_tree::{FieldTree, Gaps, Node};
use crate::station::inspection::Source;
use crate::station::storage::settings::InspectorSettings;
use crate::ui::design::widgets::hex::{HexState, Rows};
use crate::ui::memory::{self, Compared};

/// What is on show. The views read it, and keep their places in it.
pub struct Page {
    /// One, or what was and what is now.
    pub sources: Vec<Source>,
    pub compared: Option<Compared>,
    pub settings: InspectorSettings,
    pub rows: Rows,
    pub overview: Overview,
    pub hex: HexState,
    pub tree: TreeState,
    pub differences: DifferenceList,
}

fn compare(sources: &[Source]) -> Option<Compared> {
    let [was, now] = sources else { return None };
    Some(Compared::new([was.tree(), now.tree()]))
}

fn rows(sources: &[Source], compared: Option<&Compared>, settings: InspectorSettings) -> Rows {
    let InspectorSettings {
        row_length,
        addresses,
    } = settings;
    let first = sources[0].tree();
    match compared {
        Some(Compared { comparison, .. }) => memory::side_by_side(
            [first, sources[1].tree()],
            comparison,
            row_length,
            addresses,
        ),
        None => memory::rows_of(first, row_length, addresses),
    }
}

impl Page {
    /// It opens at the first difference or finding.
    pub fn new(sources: Vec<Source>, settings: InspectorSettings) -> Self {
        let compared = compare(&sources);
        let mut page = Self {
            rows: rows(&sources, compared.as_ref(), settings),
            overview: Overview::of(sources[sources.len() - 1].tree()),
            sources,
            compared,
            settings,
            hex: HexState::default(),
            tree: TreeState::default(),
            differences: DifferenceList::default(),
        };
        page.hex.scroll_to(0, 0);
        let is_from_tag = page.sources[0].tree().gaps == Gaps::NotRead;
        if page.compared.is_some() || is_from_tag {
            page.next_finding();
        }
        page.place_focus();
        page
    }

    /// For as many sources as it has. The clerk's place is kept.
    pub fn update(&mut self, sources: Vec<Source>, settings: InspectorSettings) {
        let is_same = self
            .sources
            .iter()
            .zip(&sources)
            .all(|(old, new)| old.is(new));
        if is_same && settings == self.settings {
            return;
        }
        if !is_same {
            self.compared = compare(&sources);
            self.overview = Overview::of(sources[sources.len() - 1].tree());
            self.sources = sources;
        }
        if settings.row_length != self.settings.row_length {
            self.hex.keep_place();
        }
        self.settings = settings;
        self.rows = rows(&self.sources, self.compared.as_ref(), settings);
    }

    pub fn place_focus(&mut self) {
        self.tree.wants_focus = true;
    }

    /// The side of the memory that is inspected.
    pub fn main_side(&self) -> usize {
        self.sources.len() - 1
    }

    pub fn tree_of(&self, side: usize) -> &FieldTree {
        self.sources[side].tree()
    }

    /// The node that is chosen in the tree, or else the field under the cursor, with its tree.
    pub fn chosen(&self) -> Option<(&FieldTree, &Node)> {
        let side = self.hex.selection.map_or(0, |selection| selection.side);
        let tree = self.tree_of(side);
        let node = match self.compared {
            None => self.tree.chosen(tree),
            Some(_) => {
                let selection = self.hex.selection?;
                let is_selected = |node: &&Node| node.bytes() == selection.bytes();
                let whole = tree.trail(selection.cursor).find(is_selected);
                whole.or_else(|| tree.field_at(selection.cursor))
            }
        };
        Some((tree, node?))
    }

    /// Selects bytes, and shows them in every view.
    pub fn select(&mut self, side: usize, bytes: Range<usize>) {
        self.hex.select(side, bytes);
        self.follow_selection();
    }

    /// Has the tree, or the list of differences, show where the cursor is.
    pub fn follow_selection(&mut self) {
        let Some(selection) = self.hex.selection else {
            return;
        };
        match &self.compared {
            Some(compared) => self.differences.follow(compared, selection),
            None => self.tree.reveal(self.sources[0].tree(), selection),
        }
    }

    pub fn has_findings(&self) -> bool {
        match &self.compared {
            Some(compared) => !compared.comparison.differences.is_empty(),
            None => !self.tree_of(0).faults.is_empty(),
        }
    }

    /// Goes to the next difference or fault, and from the last to the first.
    pub fn next_finding(&mut self) {
        if let Some(compared) = &self.compared {
            return self.differences.next(compared, &mut self.hex);
        }
        let faults = &self.tree_of(0).faults;
        let after = self
            .hex
            .selection
            .map_or(0, |selection| selection.bytes().start + 1);
        let next = faults.iter().find(|fault| fault.bytes.start >= after);
        if let Some(fault) = next.or(faults.first()) {
            self.select(0, fault.bytes.clone());
        }
    }
}
