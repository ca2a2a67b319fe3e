//! The strips around an editor: tabs above it, and help and findings below.

use egui::text::LayoutJob;
use egui::{Color32, FontId, Frame, Margin, Panel, Rect, RichText, ScrollArea, Ui, vec2};

use super::basics::{ALERT, CROSS, TICK, badge};
use super::scroll::following_focus;
use crate::prose::counted;
use crate::ui::design::theme;

pub const STRIP: Frame = Frame {
    inner_margin: Margin::symmetric(12, 6),
    ..Frame::NONE
};

/// As a small screen is at 150%.
const LOW_WINDOW: f32 = 560.0;

/// A pane at the side of the page.
pub fn side(ui: &Ui) -> Frame {
    Frame::NONE.fill(theme::palette(ui).pane).inner_margin(12)
}

pub fn tabs(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    Panel::top("tabs")
        .frame(STRIP.inner_margin(Margin {
            bottom: 0,
            ..STRIP.inner_margin
        }))
        .show(ui, |ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            if ui.available_width() < 480.0 {
                ui.spacing_mut().button_padding.x = 4.0;
            }
            ui.horizontal_wrapped(contents);
        });
}

/// A row of buttons.
pub fn tools(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        ui.spacing_mut().button_padding.x = 8.0;
        contents(ui);
    });
}

/// The text of a strip. Pointing at it shows what does not fit.
pub fn two_lines(text: String, font: FontId, colour: Color32) -> LayoutJob {
    let mut job = LayoutJob::simple(text, font, colour, 0.0);
    job.wrap.max_rows = 2;
    job
}

/// `field` is the label and the help of the one that has the focus.
pub fn help(ui: &mut Ui, field: Option<(&str, &str)>) {
    let text = field.map_or(
        "Fields marked * are required.".to_owned(),
        |(label, help)| format!("{label}: {help}"),
    );
    let palette = theme::palette(ui);
    let mut job = two_lines(text, theme::small(), palette.quiet);
    let mut height = 44.0;
    if ui.ctx().content_rect().height() < LOW_WINDOW {
        job.wrap.max_rows = 1;
        height = 28.0;
    }
    Panel::bottom("help")
        .frame(STRIP.fill(palette.stripe))
        .exact_size(height)
        .show(ui, |ui| ui.label(job));
}

/// The pane of findings under an editor: a heading, and a line for each of `findings`. A few lines
/// take only the room that they need. More of them scroll, in a pane that can be resized.
pub fn findings<C, T>(
    ui: &mut Ui,
    cx: &mut C,
    heading: impl FnOnce(&mut Ui, &mut C),
    findings: &[T],
    line: impl Fn(&mut Ui, &mut C, &T),
) {
    /// For the heading or a finding, which may run on to a second line.
    const ROOM_PER_LINE: f32 = 30.0;
    let height = (ui.ctx().content_rect().height() * 0.18).round();
    let scrolls = !findings.is_empty() && (findings.len() + 1) as f32 * ROOM_PER_LINE > height;
    let panel = if scrolls {
        let max_height = (ui.available_height() / 2.0).max(40.0);
        // A window that is zoomed or much resized starts again from the height that suits it.
        let panel = Panel::bottom(("findings", height as u32 / 30)).resizable(true);
        panel.default_size(height).size_range(40.0..=max_height)
    } else {
        Panel::bottom("few findings").resizable(false)
    };
    panel.frame(STRIP).show(ui, |ui| {
        ui.spacing_mut().interact_size.y = 20.0;
        ui.spacing_mut().button_padding = vec2(7.0, 1.0);
        ui.spacing_mut().item_spacing.y = 3.0;
        ui.horizontal_wrapped(|ui| heading(ui, cx));
        let mut lines = |ui: &mut Ui| {
            for finding in findings {
                ui.horizontal_wrapped(|ui| line(ui, cx, finding));
            }
        };
        if scrolls {
            let area = ScrollArea::vertical().auto_shrink(false);
            following_focus(ui, area.min_scrolled_height(0.0), lines);
        } else {
            lines(ui);
        }
    });
}

/// Starts the first line of the findings. `all_clear` is given when there is nothing at all to fix.
pub fn findings_heading(ui: &mut Ui, errors: usize, warnings: usize, all_clear: Option<&str>) {
    let palette = theme::palette(ui);
    ui.label(RichText::new("Findings").font(theme::strong(13.0)));
    for (count, noun, tone) in [
        (errors, "error", palette.error),
        (warnings, "warning", palette.warning),
    ] {
        if count > 0 {
            badge(ui, &counted(count, noun), tone);
        }
    }
    if let Some(words) = all_clear {
        badge(ui, &format!("{TICK} None: {words}"), palette.good);
    }
}

/// Of the findings' `places`, the next one after `current`, or else the first.
pub fn next_place<P: Copy + PartialEq>(
    mut places: impl Iterator<Item = P> + Clone,
    current: Option<P>,
) -> Option<P> {
    let after = places
        .clone()
        .skip_while(|&place| Some(place) != current)
        .find(|&place| Some(place) != current);
    after.or(places.next())
}

/// Starts a finding's line.
pub fn finding_sign(ui: &mut Ui, is_error: bool) {
    let palette = theme::palette(ui);
    let (sign, tone) = if is_error {
        (CROSS, palette.error)
    } else {
        (ALERT, palette.warning)
    };
    ui.spacing_mut().item_spacing.x = 6.0;
    ui.colored_label(tone.foreground, sign);
}

/// The pane on the left, for a reader.
pub fn reader(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let panel = Panel::left("reader").frame(side(ui));
    panel
        .default_size(236.0)
        .size_range(200.0..=420.0)
        .show(ui, contents);
}

/// What the reader's pane has above its result.
pub fn reader_controls(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    following_focus(ui, ScrollArea::vertical().auto_shrink(false), contents);
}

/// The pane on the right, for a tag's bytes: sixteen to a row where the form can spare the room,
/// and otherwise eight. Returns where it is.
pub fn memory(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui)) -> Rect {
    let width: f32 = match ui.available_width() {
        1400.0.. => 544.0,
        820.0.. => 318.0,
        _ => 250.0,
    };
    // A window that is maximised after it has opened gets the wider pane too.
    let panel = Panel::right((name, width as u32)).frame(side(ui));
    panel
        .default_size(width)
        .size_range(width.min(312.0)..=760.0)
        .show(ui, contents)
        .response
        .rect
}
