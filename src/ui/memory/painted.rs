//! The bytes of one tree or two, as the hex view paints them.

use std::ops::Range;

use super::compared::Mark;
use super::look::{Look, Swatch};
use crate::field_tree::{FieldTree, Node, Radix, Role};
use crate::ui::design::theme::Palette;
use crate::ui::design::widgets::hex::{Bytes, Cell};

/// A tree, and what is marked in it.
pub struct PaintedSide<'a> {
    pub tree: &'a FieldTree,
    pub title: Option<String>,
    /// With these, the colours tell what differs and not what the bytes are.
    pub differences: Option<&'a [Mark]>,
    pub found: &'a [Mark],
    pub selected: Range<usize>,
    /// Bytes that were typed over, by their offsets. The last for an offset counts.
    pub edits: &'a [(usize, u8)],
}

impl<'a> From<&'a FieldTree> for PaintedSide<'a> {
    fn from(tree: &'a FieldTree) -> Self {
        Self {
            tree,
            title: None,
            differences: None,
            found: &[],
            selected: 0..0,
            edits: &[],
        }
    }
}

impl PaintedSide<'_> {
    fn byte(&self, offset: usize) -> Option<u8> {
        let edit = self.edits.iter().rfind(|(at, _)| *at == offset);
        edit.map(|&(_, byte)| byte).or(self.tree.byte(offset))
    }

    fn look(&self, offset: usize, field: &Node, is_unequal: bool) -> Look {
        let here = offset..offset + 1;
        let own = Look::of(field);
        match (self.byte(offset), self.differences) {
            (None, _) => Look::Unknown(self.tree.gaps),
            (byte, _) if byte != self.tree.byte(offset) => Look::Edited,
            _ if let [found, ..] = Mark::within(self.found, here.clone()) => {
                if found.bytes == self.selected {
                    Look::Match
                } else {
                    Look::Found
                }
            }
            (_, Some(marks)) => match Mark::within(marks, here) {
                [mark, ..] => mark.look,
                [] if is_unequal => Look::Unequal,
                [] if own == Look::Unused || field.is_left_over => Look::Unused,
                [] => Look::Same,
            },
            _ if !self.tree.faults_in(here).is_empty() => Look::Finding,
            _ => own,
        }
    }
}

/// What a hex view shows.
pub struct Painted<'a> {
    /// One, or the old and the new.
    pub sides: Vec<PaintedSide<'a>>,
    pub radix: Radix,
}

impl<'a> Painted<'a> {
    pub fn of(side: impl Into<PaintedSide<'a>>) -> Self {
        Self {
            sides: vec![side.into()],
            radix: Radix::Decimal,
        }
    }

    /// Every look that its bytes can have, wherever the view is scrolled to.
    pub fn legend(&self, palette: &Palette) -> Vec<Swatch> {
        let mut looks = Vec::new();
        for side in &self.sides {
            let tree = side.tree;
            match side.differences {
                Some(marks) => {
                    let is_used = |look: &Look| marks.iter().any(|mark| mark.look == *look);
                    looks.push(Look::Same);
                    looks.extend(
                        [Look::Changed, Look::Removed, Look::Added]
                            .into_iter()
                            .filter(is_used),
                    );
                    looks.extend((self.sides.len() > 1).then_some(Look::Unequal));
                }
                None => {
                    // Records in use, of which there can be many, stand first in their region.
                    let has = |is_such: fn(&Node) -> bool| {
                        tree.regions.iter().any(|region| {
                            let parts = region.children().iter().rev();
                            parts
                                .take_while(|part| part.role != Role::Record)
                                .any(is_such)
                        })
                    };
                    looks.extend([Look::Value(0), Look::System]);
                    looks.extend(has(|node| node.role == Role::Fixed).then_some(Look::Fixed));
                    looks.extend(has(|node| node.is_left_over).then_some(Look::LeftOver(0)));
                    looks.extend((!tree.faults.is_empty()).then_some(Look::Finding));
                }
            }
            if !side.found.is_empty() {
                looks.extend([Look::Found, Look::Match]);
            }
            looks.extend((!side.edits.is_empty()).then_some(Look::Edited));
            looks.push(Look::Unused);
            looks.extend(tree.has_gaps().then_some(Look::Unknown(tree.gaps)));
        }
        looks.sort_unstable();
        looks.dedup();
        looks.into_iter().map(|look| look.swatch(palette)).collect()
    }
}

impl Bytes for Painted<'_> {
    fn cells(&self, row: &[Range<usize>; 2], side: usize, palette: &Palette) -> Vec<Cell> {
        let own = &self.sides[side];
        let mut beside = row[1 - side].clone();
        let mut field: Option<&Node> = None;
        let mut cells = Vec::with_capacity(row[side].len());
        for offset in row[side].clone() {
            let is_same_field =
                |field: &&Node| field.is_whole_bytes() && field.bytes().end > offset;
            field = field
                .filter(is_same_field)
                .or_else(|| own.tree.field_at(offset));
            let byte = own.byte(offset);
            let other = beside
                .next()
                .and_then(|other| self.sides.get(1 - side)?.byte(other));
            let is_unequal = byte.zip(other).is_some_and(|(byte, other)| byte != other);
            let look = field.map_or(Look::Unused, |field| own.look(offset, field, is_unequal));
            let mut cell = look.cell(byte, palette);
            cell.is_underlined |= is_unequal;
            cells.push(cell);
        }
        cells
    }

    fn address(&self, side: usize, offset: usize) -> String {
        self.sides[side].tree.spaces.address(offset, self.radix)
    }

    fn title(&self, side: usize) -> Option<String> {
        self.sides[side].title.clone()
    }

    fn columns(&self, side: usize, offset: usize) -> Vec<(Range<usize>, &str)> {
        let tree = self.sides[side].tree;
        let list = tree
            .trail(offset)
            .next()
            .filter(|region| region.record_len.is_some());
        let first = list.and_then(|list| tree.record_at(list.bytes().start));
        let Some(record) = tree.record_at(offset).or(first) else {
            return Vec::new();
        };
        let start = record.bytes().start;
        let fields = record.children().iter();
        fields
            .map(|field| {
                (
                    field.bytes().start - start..field.bytes().end - start,
                    &*field.name,
                )
            })
            .collect()
    }

    fn column_number(&self, column: usize) -> String {
        match self.radix {
            Radix::Decimal => column.to_string(),
            Radix::Hex => format!("{column:X}"),
        }
    }
}
