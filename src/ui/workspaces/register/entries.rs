//! The list of entries, with the chosen one in full.

use egui::{Button, Panel, ScrollArea, Ui};

use super::action::{RegisterContext, RegisterRequest};
use super::details::{self, Details, verdict};
use crate::keyed::Keyed;
use crate::prose::{grouped, local_time};
use crate::register::{Entry, EntryFilter, Outcome, RegisterError, Since};
use crate::shared_error::SharedError;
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

/// An entry, with what its row says besides.
struct Listed {
    entry: Entry,
    since: Option<Since>,
    /// Its bumper number, container or EPC.
    marking: String,
    /// Its pack or its animal.
    subject: String,
}

fn search(journal: &Journal, filter: &EntryFilter) -> Result<Vec<Listed>, RegisterError> {
    let register = &journal.register;
    let listed = |(entry, since): (Entry, _)| {
        let marking = match entry.intent.label.as_str() {
            "" => register.time_and_bumper(entry.id)?.1,
            label => label.to_owned(),
        };
        Ok(Listed {
            subject: entry.intent.subject(),
            entry,
            since,
            marking,
        })
    };
    let entries = register.with_since(register.search(filter.clone(), Some(MAX_SHOWN))?)?;
    register.at_one_moment(|| entries.into_iter().map(listed).collect())
}

/// The entries that are asked for, and what the register has answered.
#[derive(Default)]
pub struct EntriesView {
    filter: EntryFilter,
    found: Cached<EntryFilter, Vec<Listed>>,
    pub chosen: usize,
    details: Cached<Entry, Details>,
}

impl EntriesView {
    pub fn update(&mut self, cx: &RegisterContext<'_>, filter: EntryFilter) {
        if filter != self.filter {
            self.filter = filter;
            self.chosen = 0;
        }
        self.found.update(cx.journal, &self.filter, search);
    }

    /// Its part of the bar.
    pub fn tools(&self, ui: &mut Ui, cx: &mut RegisterContext<'_>) {
        let count = self.found.value().map_or(0, Vec::len);
        let button = ui.add_enabled(count > 0, Button::new("Export…"));
        if button
            .on_disabled_hover_text("Nothing is listed.")
            .clicked()
        {
            cx.ask(export(self.filter.clone()));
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
            Some(Err(error)) => ("The register is not available", error.to_string()),
            _ if self.found.is_waiting() => return,
            _ if self.filter == EntryFilter::default() => (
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
        let Listed { entry, since, .. } = &entries[chosen];
        self.details.update(cx.journal, entry, Details::of);
        let panel = Panel::right("register entry").frame(panels::side(ui));
        panel
            .default_size(380.0)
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

fn since_words(since: Option<Since>) -> String {
    since.map_or(String::new(), |since| format!(", {} since", since.key()))
}

/// Returns the row that was clicked.
fn list(ui: &mut Ui, entries: &[Listed], chosen: usize, reveal: bool) -> Option<usize> {
    let palette = theme::palette(ui);
    let widest = |len: fn(&Listed) -> usize| entries.iter().map(len).max().unwrap_or(0);
    let subject_width = widest(|one| one.subject.len()).min(44);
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
        columns.insert(SUBJECT_COLUMN, ("Pack or animal", subject_width));
    }
    let listing = Listing {
        name: "Entry",
        columns: &columns,
        rows: entries.len(),
        chosen: Some(chosen),
        reveal,
    };
    listing.show(ui, |row| {
        let Listed {
            entry,
            since,
            marking,
            subject,
        } = &entries[row];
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
            cells.insert(SUBJECT_COLUMN, subject.clone());
        }
        let is_plain = matches!(outcome, Outcome::Verified | Outcome::Recorded);
        (cells, (!is_plain).then_some(tone))
    })
}

/// Saves every entry that `filter` lets through, listed or not.
fn export(filter: EntryFilter) -> FileRequest<RegisterRequest> {
    FileRequest::save("Export entries", CSV, "register", |path| {
        let task = Request::saving(path, move |path, context| -> Result<(), SharedError> {
            let entries = Journal::open(&context.data_dir)?
                .register
                .search(filter, None)?;
            Ok(entries_sheet(&entries).save(path)?)
        });
        task.into()
    })
}
