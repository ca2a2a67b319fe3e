//! A picture of the whole memory: a block for each region, and in a list a cell for each record.

use std::ops::Range;

use egui::{
    Color32, Mesh, Rect, Role as Widget, Sense, Stroke, StrokeKind, Ui, WidgetInfo, pos2, vec2,
};

use crate::field_tree::{FieldTree, Node, Radix, Role};
use crate::ui::design::theme::{self, Palette};
use crate::ui::design::widgets;
use crate::ui::memory::{self, Mark, Swatch};

const COLUMNS: usize = 25;
/// A region without records has cells of up to so many bytes.
const MAX_CELL_LEN: usize = 104;
const LABEL_HEIGHT: f32 = 19.0;
const LEGEND_HEIGHT: f32 = 58.0;

/// What the bytes of a cell are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Filling {
    Unknown,
    Blank,
    LeftOver,
    InUse,
}

impl Filling {
    fn of(tree: &FieldTree, bytes: Range<usize>) -> Self {
        let known = || tree.bytes[bytes.clone()].iter().flatten();
        if known().next().is_none() {
            return Self::Unknown;
        }
        // A record's own node says all there is to say, and its fields need not be made.
        let middle = bytes.start + bytes.len() / 2;
        let is_spare = |node: &Node| node.role == Role::Unused && node.bytes().start <= bytes.start;
        match tree.record_at(middle).or_else(|| tree.field_at(middle)) {
            Some(node) if node.is_left_over => Self::LeftOver,
            // A read that stopped in the middle of a record.
            Some(node) if is_spare(node) && known().count() < bytes.len() => Self::Unknown,
            _ if known().all(|&byte| byte == 0) || known().all(|&byte| byte == u8::MAX) => {
                Self::Blank
            }
            _ => Self::InUse,
        }
    }
}

/// A region, with any reserved bytes beside it.
struct Block {
    name: String,
    /// For a list, how full it is.
    count: String,
    cells: Vec<(Range<usize>, Filling)>,
}

impl Block {
    fn rows(&self) -> usize {
        self.cells.len().div_ceil(COLUMNS)
    }
}

/// What stands out in the picture.
pub struct Marks<'a> {
    /// In place of the findings.
    pub differences: Option<&'a [Mark]>,
    pub found: &'a [Mark],
    pub in_sight: Range<usize>,
}

/// The cells of one tree.
pub struct Overview {
    blocks: Vec<Block>,
}

impl Overview {
    pub fn of(tree: &FieldTree) -> Self {
        let is_block = |region: &&Node| region.role == Role::Group || region.bytes().len() > 32;
        let mut blocks: Vec<Block> = Vec::new();
        for space in &tree.spaces.0 {
            let within = |region: &&Node| space.bytes.contains(&region.bytes().start);
            let regions: Vec<_> = tree
                .regions
                .iter()
                .filter(within)
                .filter(is_block)
                .collect();
            for (index, region) in regions.iter().enumerate() {
                let bytes = tree.spaces.present(region.bytes());
                let len = region
                    .record_len
                    .unwrap_or(bytes.len().div_ceil(COLUMNS).min(MAX_CELL_LEN));
                let mut cells: Vec<_> = bytes
                    .clone()
                    .step_by(len)
                    .map(|start| start..bytes.end.min(start + len))
                    .collect();
                let last = cells.len() - 1;
                cells[last].end = regions
                    .get(index + 1)
                    .map_or(space.bytes.end, |next| next.bytes().start);
                if index == 0 {
                    cells[0].start = space.bytes.start;
                }
                let count = region
                    .record_len
                    .map(|_| region.given_value().split(", ").next());
                blocks.push(Block {
                    name: region.name.to_string(),
                    count: count.flatten().unwrap_or_default().to_owned(),
                    cells: cells
                        .into_iter()
                        .map(|cell| (cell.clone(), Filling::of(tree, cell)))
                        .collect(),
                });
            }
        }
        Self { blocks }
    }

    /// Returns the first byte of the cell that the clerk has pressed on.
    pub fn show(
        &self,
        ui: &mut Ui,
        tree: &FieldTree,
        marks: &Marks<'_>,
        radix: Radix,
    ) -> Option<usize> {
        let palette = theme::palette(ui);
        let rows: usize = self.blocks.iter().map(Block::rows).sum();
        let labels = self.blocks.len() as f32 * LABEL_HEIGHT;
        let room = ui.available_height() - labels - LEGEND_HEIGHT;
        let row_height = (room / rows.max(1) as f32).floor().clamp(2.0, 14.0);
        let size = vec2(ui.available_width(), labels + rows as f32 * row_height);
        let (whole, response) = ui.allocate_exact_size(size, Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Widget::Image, true, "Overview"));

        let pointer = response.interact_pointer_pos().or(response.hover_pos());
        let mut pointed = None;
        let mut mesh = Mesh::default();
        let mut outlines: Vec<Rect> = Vec::new();
        let mut top = whole.top();
        for (number, block) in self.blocks.iter().enumerate() {
            label(
                ui,
                block,
                Rect::from_min_size(pos2(whole.left(), top), vec2(size.x, LABEL_HEIGHT)),
            );
            top += LABEL_HEIGHT;
            let width = size.x / block.cells.len().min(COLUMNS) as f32;
            for (index, (bytes, filling)) in block.cells.iter().enumerate() {
                let [left, right] = [0, 1]
                    .map(|step| (whole.left() + (index % COLUMNS + step) as f32 * width).round());
                let y = top + (index / COLUMNS) as f32 * row_height;
                let cell = Rect::from_x_y_ranges(left..=right, y..=y + row_height);
                let own = palette.regions[number % palette.regions.len()];
                let colour = marks
                    .colour(tree, bytes, palette)
                    .or(colour_of(*filling, own, palette));
                let inner = Rect::from_min_max(cell.min, cell.max - vec2(1.0, 1.0));
                match colour {
                    Some(colour) => mesh.add_colored_rect(inner, colour),
                    None => mesh.add_colored_rect(
                        Rect::from_min_size(inner.center().floor(), vec2(1.0, 1.0)),
                        palette.faint,
                    ),
                }
                if pointer.is_some_and(|at| cell.contains(at)) {
                    pointed = Some(bytes.clone());
                }
                if bytes.start < marks.in_sight.end && marks.in_sight.start < bytes.end {
                    match outlines.last_mut().filter(|last| last.top() == cell.top()) {
                        Some(last) => *last = last.union(cell),
                        None => outlines.push(cell),
                    }
                }
            }
            top += block.rows() as f32 * row_height;
        }
        ui.painter().add(mesh);
        for outline in outlines {
            let rect = outline.translate(vec2(-0.5, -0.5)).expand(0.5);
            ui.painter()
                .rect_stroke(rect, 0, Stroke::new(1.5, palette.text), StrokeKind::Middle);
        }
        ui.add_space(2.0);
        memory::legend(ui, self.legend(tree, marks, palette));

        let start = pointed?.start;
        let is_pressed = response.clicked() || response.dragged();
        if !is_pressed && let Some(node) = tree.record_at(start).or_else(|| tree.field_at(start)) {
            response.on_hover_ui_at_pointer(|ui| memory::explain(ui, tree, node, radix));
        }
        is_pressed.then_some(start)
    }

    fn legend(&self, tree: &FieldTree, marks: &Marks<'_>, palette: &Palette) -> Vec<Swatch> {
        let has = |filling| {
            self.blocks
                .iter()
                .flat_map(|block| &block.cells)
                .any(|(_, own)| *own == filling)
        };
        let regions = palette.regions.iter().copied().take(self.blocks.len());
        let entries = [
            (has(Filling::InUse), "In use", regions.collect(), ""),
            (
                has(Filling::LeftOver),
                "Left over",
                vec![palette.left_over_mark],
                "",
            ),
            (has(Filling::Blank), "Blank", vec![palette.line], ""),
            (has(Filling::Unknown), tree.gaps.label(), Vec::new(), "··"),
            match marks.differences {
                Some(differences) => (
                    !differences.is_empty(),
                    "Differs",
                    vec![palette.error.foreground],
                    "",
                ),
                None => (
                    !tree.faults.is_empty(),
                    "Finding",
                    vec![palette.error.foreground],
                    "",
                ),
            },
            (!marks.found.is_empty(), "Found", vec![palette.text], ""),
            (true, "On screen", Vec::new(), "□"),
        ];
        let used = entries.into_iter().filter(|(is_used, ..)| *is_used);
        used.map(|(_, label, colours, sign)| Swatch {
            label,
            colours,
            sign,
        })
        .collect()
    }
}

impl Marks<'_> {
    fn colour(&self, tree: &FieldTree, bytes: &Range<usize>, palette: &Palette) -> Option<Color32> {
        let stands_out = match self.differences {
            Some(differences) => !Mark::within(differences, bytes.clone()).is_empty(),
            None => !tree.faults_in(bytes.clone()).is_empty(),
        };
        if Mark::within(self.found, bytes.clone()).is_empty() {
            stands_out.then_some(palette.error.foreground)
        } else {
            Some(palette.text)
        }
    }
}

/// An unknown cell is only a dot.
fn colour_of(filling: Filling, in_use: Color32, palette: &Palette) -> Option<Color32> {
    match filling {
        Filling::Unknown => None,
        Filling::Blank => Some(palette.line),
        Filling::LeftOver => Some(palette.left_over_mark),
        Filling::InUse => Some(in_use),
    }
}

fn label(ui: &Ui, block: &Block, strip: Rect) {
    let palette = theme::palette(ui);
    let count = widgets::shortened(
        ui,
        &block.count,
        theme::small(),
        palette.quiet,
        strip.width() - 56.0,
    );
    let name = widgets::shortened(
        ui,
        &block.name,
        theme::small(),
        palette.text,
        strip.width() - count.size().x,
    );
    let top = strip.bottom() - name.size().y - 2.0;
    ui.painter().galley(
        pos2(strip.right() - count.size().x, top),
        count,
        palette.quiet,
    );
    ui.painter()
        .galley(pos2(strip.left(), top), name, palette.text);
}
