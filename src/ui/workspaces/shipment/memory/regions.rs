//! The sections of a tag's memory at a glance, with how full each is.

use std::ops::Range;

use egui::{Align2, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use crate::field_tree::Node;
use crate::jdtav::TagState;
use crate::jdtav::layout::Span;
use crate::jdtav::layout::memory::{QUERY_RESULTS, RECORDS, SECTIONS, STANDARD, SUMMARY, TCMD};
use crate::jdtav::map::MemoryMap;
use crate::prose::grouped;
use crate::ui::design::theme;

/// The part of `section` that is in use, and that in words.
fn fill(section: Span, map: &MemoryMap) -> (f32, String) {
    let outline = map.outline;
    let of = |count: usize, limit: usize| {
        (
            count as f32 / limit.max(1) as f32,
            format!("{} of {}", grouped(count), grouped(limit)),
        )
    };
    match section {
        RECORDS => of(outline.records, outline.capacity.record_limit()),
        TCMD => of(outline.tcmd, outline.capacity.tcmd_limit()),
        QUERY_RESULTS => (0.0, "the tag's own".to_owned()),
        SUMMARY if outline.state != TagState::Written => (0.0, "empty".to_owned()),
        _ if outline.state == TagState::Unformatted && section != STANDARD => {
            (0.0, "empty".to_owned())
        }
        STANDARD if outline.capacity.flat_size().is_some() => (1.0, "name, date".to_owned()),
        _ => (1.0, format!("{} bytes", section.len)),
    }
}

/// Returns the first byte of the section that was clicked.
pub fn overview(ui: &mut Ui, map: &MemoryMap) -> Option<Range<usize>> {
    let palette = theme::palette(ui);
    let rows = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut clicked = None;
        for section in SECTIONS {
            let (part, words) = fill(section, map);
            let (rect, response) =
                ui.allocate_exact_size(vec2(ui.available_width(), 16.0), Sense::CLICK);
            response.widget_info(|| {
                WidgetInfo::labeled(Role::Link, true, format!("{}: {words}", section.name))
            });
            let colour = if response.hovered() {
                palette.accent.foreground
            } else {
                palette.text
            };
            ui.painter().text(
                rect.left_center(),
                Align2::LEFT_CENTER,
                section.name,
                theme::small(),
                colour,
            );
            ui.painter().text(
                rect.right_center(),
                Align2::RIGHT_CENTER,
                words,
                theme::small(),
                palette.quiet,
            );
            let bar = Rect::from_min_max(rect.min + vec2(104.0, 5.0), rect.max - vec2(84.0, 5.0));
            ui.painter().rect_filled(bar, 3, palette.line);
            if part > 0.0 {
                let colour = if [RECORDS, TCMD].contains(&section) {
                    palette.accent.foreground
                } else {
                    palette.faint
                };
                ui.painter().rect_filled(
                    bar.with_max_x(bar.left() + (part * bar.width()).max(3.0)),
                    3,
                    colour,
                );
            }
            if response.on_hover_text(section.help).clicked() {
                clicked = map.tree.field_at(section.start).map(Node::bytes);
            }
        }
        clicked
    };
    ui.vertical(rows).inner
}
