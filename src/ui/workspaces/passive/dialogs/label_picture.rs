//! A label as it will be printed, from the layout that makes its ZPL.

use egui::{Color32, Rect, Role, Sense, StrokeKind, Ui, WidgetInfo, vec2};

use crate::paperwork::labels::LabelSize;
use crate::paperwork::labels::layout::{self, BAR_CODE_LEFT, Element, INNER_WIDTH, MARGIN, WIDTH};
use crate::ui::design::theme;

/// Paints the label as large as fits `room`, in ink on paper whatever the theme.
pub fn show(ui: &mut Ui, elements: &[Element], size: LabelSize, room: egui::Vec2) {
    const INK: Color32 = Color32::BLACK;
    let label = vec2(WIDTH as f32, size.height() as f32);
    let scale = (room / label).min_elem();
    let (paper, response) = ui.allocate_exact_size(label * scale, Sense::hover());
    response.widget_info(|| {
        let texts = elements.iter().filter_map(|element| match element {
            Element::Text { text, .. } => Some(text.as_str()),
            _ => None,
        });
        let texts = texts.collect::<Vec<_>>().join("; ");
        WidgetInfo::labeled(Role::Image, true, format!("Label: {texts}"))
    });
    let painter = ui.painter_at(paper);
    let outline = (1.0, theme::palette(ui).outline);
    painter.rect(paper, 6, Color32::WHITE, outline, StrokeKind::Inside);
    let place = |left: u32, top: u32, width: u32, height: u32| {
        let corner = paper.min + vec2(left as f32, top as f32) * scale;
        Rect::from_min_size(corner, vec2(width as f32, height as f32) * scale)
    };
    for element in elements {
        match element {
            Element::Text { top, height, text } => {
                let line = place(MARGIN, *top, INNER_WIDTH, *height);
                let set =
                    |size: f32| painter.layout_no_wrap(text.clone(), theme::strong(size), INK);
                // The printer sets a long line narrower, and here it gets smaller.
                let natural = set(line.height()).size().x.max(line.width());
                let galley = set(line.height() * line.width() / natural);
                let corner = line.left_center() - vec2(0.0, galley.size().y / 2.0);
                painter.galley(corner, galley, INK);
            }
            Element::Rule { top } => {
                painter.rect_filled(place(MARGIN, *top, INNER_WIDTH, 2), 0, INK);
            }
            Element::BarCode { top, height, text } => {
                for bar in layout::bars(text) {
                    let bar = place(
                        BAR_CODE_LEFT + bar.start,
                        *top,
                        bar.end - bar.start,
                        *height,
                    );
                    painter.rect_filled(bar, 0, INK);
                }
            }
        }
    }
}
