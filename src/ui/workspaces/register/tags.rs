//! A row for each active tag, as it was last known.

use egui::{Button, Ui};

use super::action::{RegisterAction, RegisterContext};
use super::entries::unavailable;
use crate::jdtav::format::bare_code;
use crate::prose::{counted, local_time};
use crate::register::{Holding, KnownTag};
use crate::station::depot::{MemberError, Reach};
use crate::station::journal::Journal;
use crate::station::journal::service::Cached;
use crate::ui::design::theme::{self, Palette, Tone};
use crate::ui::design::widgets::{self, Listing};
use crate::ui::request::Request;

const COLUMNS: [(&str, usize); 7] = [
    ("Tag", 24),
    ("Holds now", 19),
    ("Bumper or container", 19),
    ("Battery", 9),
    ("Last seen", 18),
    ("The reader last found", 24),
    ("Station", 20),
];

/// A tag, and whether it is one of the built-in reader's.
type Row = (KnownTag, bool);

/// The register's tags, and those of them that are listed.
#[derive(Default)]
pub struct TagsView {
    all: Cached<Reach, Vec<Row>>,
    reach: Reach,
    /// The text that `listed` was found for.
    text: String,
    /// Indexes into `all`.
    listed: Vec<usize>,
    chosen: usize,
}

fn all_tags(journal: &Journal, reach: &Reach) -> Result<Vec<Row>, MemberError> {
    let mut rows = Vec::new();
    for is_simulated in [false, true] {
        let tags = journal.known_tags(*reach, is_simulated)?;
        rows.extend(tags.into_iter().map(|tag| (tag, is_simulated)));
    }
    Ok(rows)
}

impl TagsView {
    fn rows(&self) -> &[Row] {
        self.all.value().map_or(&[], Vec::as_slice)
    }

    pub fn update(&mut self, cx: &RegisterContext<'_>, reach: Reach, text: &str) {
        self.reach = reach;
        if !self.all.update(cx.journal, &reach, all_tags) && self.text == text {
            return;
        }
        text.clone_into(&mut self.text);
        let wanted = bare_code(text);
        let rows = self.rows();
        let matches = |&index: &usize| {
            let (tag, _) = &rows[index];
            [&tag.id, tag.tcn(), tag.label()]
                .iter()
                .any(|value| bare_code(value).contains(&wanted))
        };
        self.listed = (0..rows.len()).filter(matches).collect();
    }

    /// Its part of the bar.
    pub fn tools(&self, ui: &mut Ui, cx: &mut RegisterContext<'_>) {
        let chosen = self
            .listed
            .get(self.chosen)
            .map(|&index| &self.rows()[index]);
        let button = ui.add_enabled(chosen.is_some(), Button::new("This tag's history"));
        if button.on_disabled_hover_text("No tag is listed.").clicked()
            && let Some((tag, _)) = chosen
        {
            cx.ask(Request::Do(RegisterAction::History(tag.id.clone())));
        }
        ui.weak(counted(self.listed.len(), "tag"));
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let (title, advice) = match self.all.latest() {
            Some(Ok(_)) if !self.listed.is_empty() => return self.show_tags(ui),
            Some(Err(error)) => unavailable(self.reach, error),
            None => return,
            Some(Ok(all)) if all.is_empty() => (
                "No tag is known yet",
                "Every active tag that this station writes or sees appears here.".to_owned(),
            ),
            Some(Ok(_)) => (
                "No tag matches",
                "Tags are found by ID, TCN, bumper number or container.".to_owned(),
            ),
        };
        widgets::empty_state(ui, title, &advice);
    }

    fn show_tags(&mut self, ui: &mut Ui) {
        let palette = theme::palette(ui);
        let chosen = Listing::after_arrow_keys(ui, self.chosen, self.listed.len());
        let has_stations = self.rows().iter().any(|(tag, _)| tag.station().is_some());
        let listing = Listing {
            name: "Tag",
            columns: &COLUMNS[..COLUMNS.len() - usize::from(!has_stations)],
            rows: self.listed.len(),
            chosen: Some(chosen),
            reveal: chosen != self.chosen,
        };
        let clicked = listing.show(ui, |row| cells(&self.rows()[self.listed[row]], palette));
        self.chosen = clicked.unwrap_or(chosen);
        if clicked.is_some() {
            ui.request_repaint();
        }
    }
}

fn cells((tag, is_simulated): &Row, palette: &Palette) -> (Vec<String>, Option<Tone>) {
    let holds = match tag.holding() {
        Holding::Written => tag.tcn().to_owned(),
        Holding::Erased => "free".to_owned(),
        Holding::Unknown => format!("{} not known", widgets::ALERT),
    };
    let battery = match tag.low_battery {
        Some(true) => format!("{} low", widgets::ALERT),
        Some(false) => "good".to_owned(),
        None => String::new(),
    };
    let id = format!(
        "{}{}",
        tag.id,
        if *is_simulated { " (simulated)" } else { "" }
    );
    let mut cells = vec![
        id,
        holds,
        tag.label().to_owned(),
        battery,
        local_time(tag.last_seen),
        tag.last_found(),
    ];
    cells.extend(tag.station().map(str::to_owned));
    let needs_a_look = tag.holding() == Holding::Unknown || tag.low_battery == Some(true);
    (cells, needs_a_look.then_some(palette.warning))
}
