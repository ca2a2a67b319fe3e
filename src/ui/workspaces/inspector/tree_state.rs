//! Which nodes of the field tree are open, which is chosen, and what the keys do to that.

use std::collections::HashMap;

use egui::Key;

use crate::field_tree::{self, FieldTree, Node, Role, Spelling};
use crate::ui::design::widgets::hex::Selection;

/// A region with more entries than this starts closed.
const MAX_OPEN_AT_FIRST: usize = 20;

/// Names a node, and the one in its place after the bytes have changed. Rows are in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId {
    bit: usize,
    depth: usize,
}

/// A node that can be seen, if the view is scrolled to it.
#[derive(Clone, Copy)]
pub struct TreeRow<'a> {
    pub node: &'a Node,
    pub depth: usize,
    pub is_open: bool,
}

impl TreeRow<'_> {
    pub fn id(&self) -> NodeId {
        NodeId {
            bit: self.node.bits.start,
            depth: self.depth,
        }
    }
}

/// How the clerk has left the tree.
#[derive(Default)]
pub struct TreeState {
    /// Whether all nodes are open or closed but for those `set`. Otherwise it depends on the node.
    pub all: Option<bool>,
    set: HashMap<NodeId, bool>,
    /// Open only for the cursor's sake, so that walking over the bytes leaves no trail.
    on_the_way: Vec<NodeId>,
    pub chosen: Option<NodeId>,
    pub reveals: bool,
    /// How far it was scrolled in the last frame.
    pub offset: f32,
    pub wants_focus: bool,
    /// In the last frame.
    row_count: usize,
}

/// The captions between a summary's values would double its rows.
fn is_caption(node: &Node, parent: &Node) -> bool {
    let has_values = parent.key != field_tree::Key::None;
    has_values && node.role == Role::Fixed && node.spelling == Spelling::Text
}

fn is_open_at_first(node: &Node) -> bool {
    let is_shown = |child: &&Node| !is_caption(child, node);
    let says_something =
        |child: &Node| matches!(child.role, Role::Value(_) | Role::Record | Role::Group);
    let is_field_of_bits =
        node.role != Role::Record && node.children().iter().any(|child| !child.is_whole_bytes());
    let is_short_group = || {
        node.role == Role::Group
            && node.children().iter().any(says_something)
            && node.children().iter().filter(is_shown).count() <= MAX_OPEN_AT_FIRST
    };
    is_field_of_bits || is_short_group()
}

impl TreeState {
    pub fn chosen<'a>(&self, tree: &'a FieldTree) -> Option<&'a Node> {
        let NodeId { bit, depth } = self.chosen?;
        tree.trail_to_bit(bit).take(depth + 1).last()
    }

    /// Chooses the node that is exactly the selection, or else the field under its cursor.
    pub fn reveal(&mut self, tree: &FieldTree, selection: Selection) {
        self.on_the_way.clear();
        for (depth, node) in tree.trail(selection.cursor).enumerate() {
            let bit = node.bits.start;
            self.on_the_way.push(NodeId { bit, depth });
            if node.bytes() == selection.bytes() && node.bytes().len() > 1 {
                break;
            }
        }
        self.chosen = self.on_the_way.pop();
        self.reveals = true;
    }

    pub fn open_all(&mut self, is_open: bool) {
        self.all = Some(is_open);
        self.set.clear();
        self.on_the_way.clear();
        self.reveals = true;
    }

    pub fn set_open(&mut self, id: NodeId, is_open: bool) {
        self.set
            .extend(self.on_the_way.drain(..).map(|id| (id, true)));
        self.set.insert(id, is_open);
    }

    pub fn rows<'a>(&mut self, tree: &'a FieldTree) -> Vec<TreeRow<'a>> {
        let mut rows = Vec::with_capacity(self.row_count);
        for region in &tree.regions {
            self.add_rows(tree, region, 0, &mut rows);
        }
        self.row_count = rows.len();
        rows
    }

    pub fn chosen_among(&self, rows: &[TreeRow<'_>]) -> Option<usize> {
        rows.binary_search_by_key(&self.chosen?, TreeRow::id).ok()
    }

    fn add_rows<'a>(
        &self,
        tree: &FieldTree,
        node: &'a Node,
        depth: usize,
        rows: &mut Vec<TreeRow<'a>>,
    ) {
        let id = NodeId {
            bit: node.bits.start,
            depth,
        };
        let is_open = !node.is_leaf()
            && (self.on_the_way.contains(&id)
                || self
                    .set
                    .get(&id)
                    .copied()
                    .or(self.all)
                    .unwrap_or_else(|| is_open_at_first(node)));
        rows.push(TreeRow {
            node,
            depth,
            is_open,
        });
        if !is_open {
            return;
        }
        // A full tag has 14,000 fields in records, too many to look at one by one in each frame.
        if node.role == Role::Record {
            let row = |node| TreeRow {
                node,
                depth: depth + 1,
                is_open: false,
            };
            return rows.extend(node.children().iter().map(row));
        }
        for child in node
            .children()
            .iter()
            .filter(|child| child.role != Role::Absent)
        {
            let id = NodeId {
                bit: child.bits.start,
                depth: depth + 1,
            };
            if !is_caption(child, node)
                || self.chosen == Some(id)
                || !tree.faults_in(child.bytes()).is_empty()
            {
                self.add_rows(tree, child, depth + 1, rows);
            }
        }
    }

    /// The row that `key` leads to from the chosen one, or `None` if the key is not the tree's.
    pub fn key(&mut self, key: Key, rows: &[TreeRow<'_>], page: usize) -> Option<usize> {
        let last = rows.len() - 1;
        let at = self.chosen_among(rows);
        let here = at.unwrap_or(0);
        let row = rows[here];
        let can_open = !row.node.is_leaf() && !row.is_open;
        Some(match key {
            Key::ArrowDown => at.map_or(0, |at| last.min(at + 1)),
            Key::ArrowUp => here.saturating_sub(1),
            Key::PageDown => last.min(here + page),
            Key::PageUp => here.saturating_sub(page),
            Key::Home => 0,
            Key::End => last,
            Key::ArrowRight if !can_open => last.min(here + usize::from(row.is_open)),
            Key::ArrowLeft if !row.is_open => {
                let parent = rows[..here]
                    .iter()
                    .rposition(|other| other.depth < row.depth);
                parent.unwrap_or(here)
            }
            Key::ArrowRight | Key::ArrowLeft | Key::Enter | Key::Space => {
                self.set_open(row.id(), can_open);
                here
            }
            _ => return None,
        })
    }
}
