//! Cutting a tree's memory into the rows of a hex view.

use std::ops::Range;

use egui::Ui;

use crate::field_tree::compare::{Both, Comparison};
use crate::field_tree::{FieldTree, Radix, Space, Spaces};
use crate::station::storage::settings::RowLength;
use crate::ui::design::widgets::hex::{HexView, RowShape, Rows};

fn heading(space: &Space) -> String {
    match space.note.as_str() {
        "" => space.name.to_owned(),
        note => format!("{}: {note}", space.name),
    }
}

fn address_len(spaces: &Spaces, radix: Radix) -> usize {
    let of_last = |space: &Space| spaces.address(space.bytes.end.max(1) - 1, radix).len();
    spaces.0.iter().map(of_last).max().unwrap_or_default()
}

/// A memory without records has no use for a record's length.
fn shape(tree: &FieldTree, length: RowLength, radix: Radix, sides: usize) -> RowShape {
    let longest_record = tree
        .regions
        .iter()
        .filter_map(|region| region.record_len)
        .max();
    RowShape {
        len: match length {
            RowLength::Sixteen => 16,
            RowLength::ThirtyTwo => 32,
            RowLength::Record => longest_record.unwrap_or(32),
        },
        address_len: address_len(&tree.spaces, radix).max(6),
        sides,
    }
}

/// Adds `stretches` in long rows, which start anew with each region and each record.
fn add_records(rows: &mut Rows, tree: &FieldTree, stretches: &Both<Range<usize>>) {
    let [own, other] = stretches;
    if own != other && !other.is_empty() {
        let region = tree.trail(own.start.max(other.start)).next();
        let len = region.and_then(|region| region.record_len);
        return rows.add(stretches, len.unwrap_or(rows.shape.len));
    }
    for region in &tree.regions {
        let bytes = region.bytes();
        let cut =
            |stretch: &Range<usize>| stretch.start.max(bytes.start)..stretch.end.min(bytes.end);
        let pieces = stretches.each_ref().map(cut);
        let pieces = pieces.map(|piece| piece.start.min(piece.end)..piece.end);
        rows.add(&pieces, region.record_len.unwrap_or(rows.shape.len));
    }
}

fn add(rows: &mut Rows, tree: &FieldTree, stretches: &Both<Range<usize>>) {
    if rows.shape.is_long() {
        add_records(rows, tree, stretches);
    } else {
        rows.add(stretches, rows.shape.len);
    }
}

/// One tree's memories, each under its name.
pub fn rows_of(tree: &FieldTree, length: RowLength, radix: Radix) -> Rows {
    let mut rows = Rows::new(shape(tree, length, radix, 1));
    for space in &tree.spaces.0 {
        rows.add_heading(heading(space));
        add(&mut rows, tree, &[space.bytes.clone(), 0..0]);
    }
    rows
}

/// Two trees of one kind of tag, with their records lined up.
pub fn side_by_side(
    [old, new]: Both<&FieldTree>,
    comparison: &Comparison,
    length: RowLength,
    radix: Radix,
) -> Rows {
    let shapes = [old, new].map(|tree| shape(tree, length, radix, 2));
    let mut rows = Rows::new(RowShape {
        address_len: shapes[0].address_len.max(shapes[1].address_len),
        ..shapes[1]
    });
    for spaces in old.spaces.0.iter().zip(&new.spaces.0) {
        let spaces = <[&Space; 2]>::from(spaces);
        let ends = spaces.map(|space| space.bytes.end);
        let larger = if ends[0] > ends[1] { old } else { new };
        rows.add_heading(spaces[1].name.to_owned());
        for stretches in comparison.side_by_side(spaces[1].bytes.start..ends[0].max(ends[1])) {
            let present = [0, 1].map(|side| {
                stretches[side].start.min(ends[side])..stretches[side].end.min(ends[side])
            });
            add(&mut rows, larger, &present);
        }
    }
    rows
}

/// The rows of a side pane, which are as long as it has room for.
#[derive(Default)]
pub struct PaneRows {
    made: Option<(Spaces, Rows)>,
}

impl PaneRows {
    /// With `has_headings`, each memory is named.
    pub fn update(&mut self, ui: &Ui, spaces: &Spaces, has_headings: bool) -> &Rows {
        let shape = |len| RowShape {
            len,
            address_len: address_len(spaces, Radix::Decimal),
            sides: 1,
        };
        let fits = |shape: &RowShape| HexView::width_for(ui, *shape) <= ui.available_width();
        let shape = [16, 8]
            .map(shape)
            .into_iter()
            .find(fits)
            .unwrap_or(shape(4));
        self.made
            .take_if(|(made_for, rows)| made_for != spaces || rows.shape != shape);
        let (_, rows) = self.made.get_or_insert_with(|| {
            let mut rows = Rows::new(shape);
            for space in &spaces.0 {
                if has_headings {
                    rows.add_heading(heading(space));
                }
                rows.add(&[space.bytes.clone(), 0..0], shape.len);
            }
            (spaces.clone(), rows)
        });
        rows
    }
}
