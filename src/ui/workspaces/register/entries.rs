//! The list of entries, with the chosen one in full.

use egui::{Button, Panel, ScrollArea, Ui};

use super::action::{RegisterContext, RegisterRequest};
use super::details::{self, Details, verdict};
use crate::keyed::Keyed;
use crate::prose::{grouped, local_time};
use crate::register::{Entry, EntryFilter, Outcome, Since};
use crate::shared_error::SharedError;
use crate::station::depot::{Listed, MemberError, Reach};
use crate::station::journal::Journal;
use crate::station::journal::export::entries_sheet;
use crate::station::journal::service::Cached;
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, Listing, panels};
use crate::ui::dialogs::FileRequest;
use crate::ui::dialogs::file_kinds::CSV;
use crate::ui::request::Request;

/// More than anybody scrolls through; an export has them all.
const MAX_SHOWN: u32 = 500;
/// After the outcome, where it is in sight. It is left out while no entry has any.
const SUBJECT_COLUMN: usize = 3;
/// After the time, in a depot's entries.
const STATION_COLUMN: usize = 1;

/// Which entries are wanted, and whose.
pub type Question = (Reach, EntryFilter);

/// A listed entry, and its pack or its animal in words.
type Row = (Listed, String);

fn search(journal: &Journal, (reach, filter): &Question) -> Result<Vec<Row>, MemberError> {
    let with_subject = |listed: Listed| {
        let subject = listed.entry.intent.subject();
        (listed, subject)
    };
    let found = journal.search(*reach, filter, None, MAX_SHOWN)?;
    Ok(found.into_iter().map(with_subject).collect())
}

/// The entries that are asked for, and what the register has answered.
#[derive(Default)]
pub struct EntriesView {
    question: Question,
    found: Cached<Question, Vec<Row>>,
    pub chosen: usize,
    details: Cached<Entry, Details>,
}

impl EntriesView {
    pub fn update(&mut self, cx: &RegisterContext<'_>, question: Question) {
        if question != self.question {
            self.question = question;
            self.chosen = 0;
        }
        let chosen = self.found.value().and_then(|rows| rows.get(self.chosen));
        let chosen = chosen
            .filter(|_| self.chosen > 0)
            .map(|(one, _)| one.entry.key());
        // Other stations' entries come in above the one that is being read.
        if self.found.update(cx.journal, &self.question, search) {
            let mut rows = self.found.value().into_iter().flatten();
            let place = rows.position(|(one, _)| Some(one.entry.key()) == chosen);
            self.chosen = place.unwrap_or_default();
        }
    }

    /// Its part of the bar.
    pub fn tools(&self, ui: &mut Ui, cx: &mut RegisterContext<'_>) {
        let count = self.found.value().map_or(0, Vec::len);
        let button = ui.add_enabled(count > 0, Button::new("Export…"));
        if button
            .on_disabled_hover_text("Nothing is listed.")
            .clicked()
        {
            cx.ask(export(self.question.clone()));
        }
        ui.weak(match count {
            _ if self.found.is_waiting() => "Waiting for the register…".to_owned(),
            1 => "1 entry".to_owned(),
            _ if count == MAX_SHOWN as usize => format!("The newest {count} entries"),
            _ => format!("{} entries", grouped(count)),
        });
    }

    pub fn show(&mut self, ui: &mut Ui, cx: &mut RegisterContext<'_>) {
        let (title, advice) = match self.found.latest() {
            Some(Ok(entries)) if !entries.is_empty() => return self.show_entries(ui, cx),
            Some(Err(error)) => unavailable(self.question.0, error),
            _ if self.found.is_waiting() => return,
            _ if self.question.1 == EntryFilter::default() => (
                "Nothing recorded yet",
                "Every tag that this station writes, and every label and notice, appears here."
                    .to_owned(),
            ),
            _ => (
                "No entry matches",
                "Try a shorter part of the text, or other days.".to_owned(),
            ),
        };
        widgets::empty_state(ui, title, &advice);
    }

    fn show_entries(&mut self, ui: &mut Ui, cx: &mut RegisterContext<'_>) {
        let Some(entries) = self.found.value() else {
            return;
        };
        let chosen = Listing::after_arrow_keys(ui, self.chosen, entries.len());
        let (Listed { entry, since, .. }, _) = &entries[chosen];
        self.details.update(cx.journal, entry, Details::of);
        let panel =
            Panel::right(("register entry", ui.available_width() > 1100.0)).frame(panels::side(ui));
        panel
            .default_size((ui.available_width() * 0.28).clamp(280.0, 380.0))
            .size_range(280.0..=640.0)
            .show(ui, |ui| {
                let area = ScrollArea::vertical().auto_shrink(false);
                area.show(ui, |ui| {
                    details::show(ui, cx, entry, *since, self.details.answer_to(entry))
                });
            });
        let clicked = list(ui, entries, chosen, chosen != self.chosen);
        self.chosen = clicked.unwrap_or(chosen);
        if clicked.is_some() {
            ui.request_repaint();
        }
    }
}

/// A title and advice, in place of a list.
pub fn unavailable(reach: Reach, error: &SharedError) -> (&'static str, String) {
    match reach {
        Reach::Station => ("The register is not available", error.to_string()),
        Reach::Depot => (
            "The depot's record is not available",
            format!("{error} Choose \"This station\" for its own register."),
        ),
    }
}

fn since_words(since: Option<Since>) -> String {
    since.map_or(String::new(), |since| format!(", {} since", since.key()))
}

/// Returns the row that was clicked.
fn list(ui: &mut Ui, entries: &[Row], chosen: usize, reveal: bool) -> Option<usize> {
    let palette = theme::palette(ui);
    let widest = |len: fn(&Listed) -> usize| {
        let lengths = entries.iter().map(|(listed, _)| len(listed));
        lengths.max().unwrap_or(0)
    };
    let subject_width = entries.iter().map(|(_, subject)| subject.len()).max();
    let subject_width = subject_width.unwrap_or(0).min(44);
    let station_width = widest(|one| one.entry.origin.as_ref().map_or(0, |at| at.station.len()));
    let mut columns = vec![
        ("When", 17),
        (
            "Action",
            widest(|one| one.entry.intent.action.key().len()).max(7),
        ),
        ("Outcome", 13 + widest(|one| since_words(one.since).len())),
        ("Tag", widest(|one| one.entry.intent.tag.len()).max(12)),
        (
            "TCN or identifier",
            widest(|one| one.entry.intent.identifier.len()).max(17),
        ),
        (
            "Bumper, container or EPC",
            widest(|one| one.marking.len()).max(21),
        ),
        ("Reader", 16),
    ];
    if subject_width > 0 {
        columns.insert(
            SUBJECT_COLUMN,
            ("Shipment, pack or animal", subject_width.max(28)),
        );
    }
    if station_width > 0 {
        columns.insert(STATION_COLUMN, ("Station", station_width.max(7)));
    }
    let listing = Listing {
        name: "Entry",
        columns: &columns,
        rows: entries.len(),
        chosen: Some(chosen),
        reveal,
    };
    listing.show(ui, |row| {
        let (listed, subject) = &entries[row];
        let Listed {
            entry,
            since,
            marking,
        } = listed;
        let Entry {
            at,
            intent,
            outcome,
            ..
        } = entry;
        let (verdict, tone) = verdict(*outcome, palette);
        let cells = [
            &*local_time(*at),
            intent.action.key(),
            &(verdict + &since_words(*since)),
            &intent.tag,
            &intent.identifier,
            marking,
            &intent.reader,
        ];
        let mut cells = cells.map(str::to_owned).to_vec();
        if subject_width > 0 {
            // That column pushes a shipment's own out of sight.
            let shipment = || format!("{} {marking}", intent.identifier);
            cells.insert(
                SUBJECT_COLUMN,
                if subject.is_empty() {
                    shipment()
                } else {
                    subject.clone()
                },
            );
        }
        if station_width > 0 {
            cells.insert(STATION_COLUMN, entry.station().to_owned());
        }
        let is_plain = matches!(outcome, Outcome::Verified | Outcome::Recorded);
        (cells, (!is_plain).then_some(tone))
    })
}

/// Saves every entry that `filter` lets through, listed or not.
fn export((reach, filter): Question) -> FileRequest<RegisterRequest> {
    FileRequest::save("Export entries", CSV, "register", move |path| {
        let task = Request::saving(path, move |path, context| -> Result<(), SharedError> {
            let journal = Journal::open(&context.data_dir)?;
            let mut entries = Vec::new();
            for page in journal.search_in_pages(reach, &filter, None) {
                entries.extend(page?);
            }
            Ok(entries_sheet(&entries).save(path)?)
        });
        task.into()
    })
}
