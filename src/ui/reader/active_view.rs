//! The parts of the active-tag reader's pane that every workspace shows.

use egui::text::LayoutJob;
use egui::{Align, Button, Id, Layout, RichText, TextFormat, TextWrapMode, Ui, vec2};

use super::active::ActivePanel;
use super::tag_list::{BUTTONS_HEIGHT, TagRows};
use crate::prose::{counted, shortened};
use crate::reader::ReaderError;
use crate::station::active::TagInRange;
use crate::station::drivers;
use crate::station::session::active::ActiveJob;
use crate::ui::command::Command;
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, TextBox};
use crate::ui::view_context::ViewContext;

const TAG_HEIGHT: f32 = 36.0;

impl ActivePanel {
    pub fn show_connection<T: From<Command>, D>(
        &mut self,
        ui: &mut Ui,
        cx: &mut ViewContext<'_, T, D>,
    ) {
        ui.horizontal(|ui| {
            ui.label(RichText::new("Reader").font(theme::strong(13.0)));
            self.show_make(ui);
        });
        self.panel.show_port(ui, cx);
        self.panel.show_connect(ui, cx, true);
    }

    fn show_make(&mut self, ui: &mut Ui) {
        ui.add_enabled_ui(self.panel.is_free(), |ui| {
            let makes = drivers::active().map(|driver| (driver, driver.name()));
            let current = (&self.driver, self.driver.name());
            if let Some(driver) =
                widgets::drop_down(ui, "Make", ui.available_width(), current, makes)
            {
                self.driver = driver;
                self.panel.baud = driver.usual_baud();
            }
        });
    }

    /// With room for `in_sight` of them.
    pub fn show_tags(&mut self, ui: &mut Ui, in_sight: f32) {
        self.show_filter(ui);
        let target = self.target();
        let listed: Vec<TagInRange> = self.listed().cloned().collect();
        let chosen_row = listed.iter().position(|one| Some(one.tag) == target);
        let rows = TagRows {
            count: listed.len(),
            height: TAG_HEIGHT,
            in_sight,
            room_below: BUTTONS_HEIGHT,
            chosen: chosen_row.map(|row| (row, listed[row].tag.id.to_string())),
            can_choose: self.busy().is_none(),
            if_none: match self.tags().len() {
                _ if !self.panel.is_connected() => {
                    "Connect a reader. To practise, use the simulated one.".to_owned()
                }
                0 => ReaderError::NoTags.to_string(),
                count => format!("None of the {} in range matches.", counted(count, "tag")),
            },
        };
        let mut clicked = None;
        self.list.show(ui, rows, |ui, row| {
            let one = &listed[row];
            if tag_button(ui, one, target == Some(one.tag)) {
                clicked = Some(one.tag.id);
            }
        });
        if let Some(tag) = clicked {
            self.choose(tag);
            ui.request_repaint();
        }
    }

    /// While the reader is not looking, the list may be out of date.
    fn show_heading(&self, ui: &mut Ui) {
        const WHY: &str = "Looking wakes every tag in range, so it stops when the reader is idle.";
        if !self.is_paused {
            ui.label(RichText::new("In range").font(theme::strong(13.0)));
        } else if ui.button("Look again").on_hover_text(WHY).clicked() {
            self.panel.send(ActiveJob::LookAgain);
        }
    }

    /// Enter, which a scanner sends too, chooses the only tag that is left.
    fn show_filter(&mut self, ui: &mut Ui) {
        let id = Id::unique("tag filter");
        let row = ui.horizontal(|ui| {
            self.show_heading(ui);
            let text_box = TextBox::new(id, "Find a tag in range", &self.filter);
            let text_box = text_box
                .hint("Type or scan an ID")
                .width(ui.available_width());
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| text_box.show(ui))
                .inner
        });
        let is_submitted = row.inner.is_submitted;
        row.inner.store(&mut self.filter);
        if !is_submitted || self.busy().is_some() {
            return;
        }
        // The next scan replaces this one.
        widgets::select_all(ui.ctx(), id, &self.filter);
        let listed: Vec<_> = self.listed().map(|one| one.tag.id).take(2).collect();
        match listed[..] {
            [only] => self.choose(only),
            _ => self.choice = None,
        }
    }
}

/// Says whether it was clicked.
fn tag_button(ui: &mut Ui, one: &TagInRange, is_chosen: bool) -> bool {
    let palette = theme::palette(ui);
    let tag = one.tag;
    let model = tag.kind();
    let mut text = LayoutJob::default();
    let mut add =
        |words: &str, font, colour| text.append(words, 0.0, TextFormat::simple(font, colour));
    let sign = if is_chosen { "●" } else { "○" };
    add(&format!("{sign} {}", tag.id), theme::mono(), palette.text);
    if tag.low_battery {
        let words = format!(" {} low battery", widgets::ALERT);
        add(&words, theme::small(), palette.warning.foreground);
    } else {
        add(&format!("  {model}"), theme::small(), palette.quiet);
    }
    let colour = if one.is_free() {
        palette.good.foreground
    } else {
        palette.quiet
    };
    let contents = one.contents();
    add(
        &format!("\n  {}", shortened(&contents, 25)),
        theme::small_mono(),
        colour,
    );
    let button = Button::selectable(is_chosen, text)
        .wrap_mode(TextWrapMode::Extend)
        .min_size(vec2(ui.available_width(), TAG_HEIGHT));
    let tip = match tag.memory.size() {
        Some(size) => format!("{model}, {}: {contents}", counted(size, "byte")),
        None => tag
            .capacity()
            .err()
            .map(|error| error.to_string())
            .unwrap_or_default(),
    };
    ui.add(button).on_hover_text(tip).clicked()
}
