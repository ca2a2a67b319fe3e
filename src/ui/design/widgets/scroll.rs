//! Scrolling that works without a mouse.

use egui::{Frame, Key, Margin, Modifiers, ScrollArea, Ui, vec2};

/// How far an arrow key scrolls.
const LINE_STEP: f32 = 48.0;

/// Shows `area`, and scrolls to a control in it that has just got the focus.
pub fn following_focus<R>(ui: &mut Ui, area: ScrollArea, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let shown = area.show(ui, |ui| revealing_focus(ui, contents));
    shown.inner
}

/// The same, for the contents of an area that is shown otherwise.
pub fn revealing_focus<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> R {
    // Hidden contents lie behind other panes, so only the order of drawing tells whose it is.
    let drawn_focus = |ui: &Ui| {
        let id = ui.memory(|memory| memory.focused())?;
        ui.ctx()
            .viewport(|viewport| viewport.this_pass.widgets.get(id).copied())
    };
    let before = drawn_focus(ui);
    let result = contents(ui);
    if let (None, Some(control)) = (before, drawn_focus(ui))
        && control.layer_id == ui.layer_id()
        && !ui.memory(|memory| memory.had_focus_last_frame(control.id))
    {
        ui.scroll_to_rect(control.rect.expand(4.0), None);
    }
    result
}

/// For the contents of a dialog's scroll area that is there to be read: the arrows, the page keys
/// and Home scroll it.
pub fn scroll_by_keys(ui: &Ui) {
    let page = ui.clip_rect().height() - LINE_STEP;
    let to_top = ui.clip_rect().top() - ui.max_rect().top();
    for (key, distance) in [
        (Key::ArrowDown, -LINE_STEP),
        (Key::ArrowUp, LINE_STEP),
        (Key::PageDown, -page),
        (Key::PageUp, page),
        (Key::Home, to_top),
    ] {
        if ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)) {
            ui.scroll_with_delta(vec2(0.0, distance));
            // The arrows would move the focus too.
            ui.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
        }
    }
}

/// A page with margins, which scrolls if it must. The scroll bar stands in the right margin, so
/// no field wraps to another line when it comes.
pub fn scrolling(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let margin = Margin::same(12);
    let width = (ui.available_width() - margin.sum().x).max(0.0);
    let page = Frame::NONE.inner_margin(Margin { right: 0, ..margin });
    following_focus(ui, ScrollArea::vertical().auto_shrink(false), |ui| {
        page.show(ui, |ui| {
            ui.set_max_width(width);
            contents(ui);
        });
    });
}
