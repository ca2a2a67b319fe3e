//! The search box and the list of entries.

use egui::{Button, Frame, Id, Panel, ScrollArea, Ui};

use super::action::{RegisterAction, RegisterContext, RegisterRequest};
use super::details::{self, Details, verdict};
use crate::keyed::Keyed;
use crate::prose::{grouped, local_time};
use crate::register::{Entry, Intent, Outcome};
use crate::shared_error::SharedError;
use crate::station::journal::Journal;
use crate::station::journal::export::entries_sheet;
use crate::station::journal::service::Cached;
use crate::ui::command::WindowCommand;
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, Listing, TextBox, panels};
use crate::ui::dialogs::FileRequest;
use crate::ui::dialogs::file_kinds::CSV;
use crate::ui::request::Request;

/// More than anybody scrolls through; an export has them all.
const MAX_SHOWN: u32 = 500;

/// The text that is searched for, and what the register has answered.
#[derive(Default)]
pub struct RegisterWorkspace {
    text: String,
    found: Cached<String, Vec<Entry>>,
    chosen: usize,
    details: Cached<Entry, Details>,
    takes_focus: bool,
}

impl RegisterWorkspace {
    /// For when the workspace comes to the front.
    pub fn enter(&mut self) -> RegisterRequest {
        self.chosen = 0;
        self.takes_focus = true;
        Request::RefreshJournal
    }

    pub fn apply(&mut self, action: RegisterAction) -> RegisterRequest {
        let RegisterAction::Search(text) = action;
        self.text = text;
        self.chosen = 0;
        Request::Nothing
    }

    pub fn show(&mut self, ui: &mut Ui, cx: &mut RegisterContext<'_>) {
        let search =
            |journal: &Journal, text: &String| journal.register.search(text, Some(MAX_SHOWN));
        self.found.update(cx.journal, &self.text, search);
        Panel::top("register bar")
            .frame(Frame::NONE.inner_margin(12))
            .show(ui, |ui| self.toolbar(ui, cx));
        let (title, advice) = match self.found.latest() {
            Some(Ok(entries)) if !entries.is_empty() => return self.show_entries(ui, cx),
            Some(Err(error)) => ("The register is not available", error.to_string()),
            _ if self.found.is_waiting() => return,
            _ if self.text.is_empty() => (
                "Nothing recorded yet",
                "Every tag that this station writes or erases appears here.".to_owned(),
            ),
            _ => ("No entry matches", "Try a shorter part of it.".to_owned()),
        };
        widgets::empty_state(ui, title, &advice);
    }

    fn show_entries(&mut self, ui: &mut Ui, cx: &mut RegisterContext<'_>) {
        let Some(Ok(entries)) = self.found.latest() else {
            return;
        };
        let chosen = Listing::after_arrow_keys(ui, self.chosen, entries.len());
        let entry = &entries[chosen];
        self.details.update(cx.journal, entry, Details::of);
        let panel = Panel::right("register entry").frame(panels::side(ui));
        panel
            .default_size(380.0)
            .size_range(280.0..=640.0)
            .show(ui, |ui| {
                let area = ScrollArea::vertical().auto_shrink(false);
                area.show(ui, |ui| {
                    details::show(ui, cx, entry, self.details.answer_to(entry))
                });
            });
        let clicked = list(ui, entries, chosen, chosen != self.chosen);
        self.chosen = clicked.unwrap_or(chosen);
        if clicked.is_some() {
            ui.request_repaint();
        }
    }

    fn toolbar(&mut self, ui: &mut Ui, cx: &mut RegisterContext<'_>) {
        ui.horizontal_wrapped(|ui| {
            let text_box = TextBox::new(
                Id::unique("register search"),
                "Search the register",
                &self.text,
            )
            .free()
            .characters(46)
            .hint("TCN, tag ID, container, NSN, item name…")
            .focus(std::mem::take(&mut self.takes_focus));
            if let Some(text) = text_box.show(ui).changed {
                cx.ask(Request::Do(RegisterAction::Search(text)));
            }
            let count = self
                .found
                .latest()
                .and_then(|found| found.as_ref().ok())
                .map_or(0, Vec::len);
            let button = ui.add_enabled(count > 0, Button::new("Export…"));
            if button
                .on_disabled_hover_text("Nothing is listed.")
                .clicked()
            {
                cx.ask(export(self.text.clone()));
            }
            cx.button(ui, WindowCommand::BackUp);
            ui.weak(match count {
                _ if self.found.is_waiting() => "Waiting for the register…".to_owned(),
                1 => "1 entry".to_owned(),
                _ if count == MAX_SHOWN as usize => format!("The newest {count} entries"),
                _ => format!("{} entries", grouped(count)),
            });
        });
    }
}

/// Returns the row that was clicked.
fn list(ui: &mut Ui, entries: &[Entry], chosen: usize, reveal: bool) -> Option<usize> {
    let palette = theme::palette(ui);
    let widest = |text: fn(&Intent) -> &String| {
        entries
            .iter()
            .map(|entry| text(&entry.intent).len())
            .max()
            .unwrap_or(0)
    };
    let columns = [
        ("When", 17),
        ("Action", 7),
        ("Outcome", 13),
        ("Tag", widest(|intent| &intent.tag).max(12)),
        (
            "TCN or identifier",
            widest(|intent| &intent.identifier).max(17),
        ),
        ("Container or EPC", widest(|intent| &intent.label).max(15)),
        ("Reader", 16),
    ];
    let listing = Listing {
        name: "Entry",
        columns: &columns,
        rows: entries.len(),
        chosen: Some(chosen),
        reveal,
    };
    listing.show(ui, |row| {
        let Entry {
            at,
            intent,
            outcome,
            ..
        } = &entries[row];
        let (verdict, tone) = verdict(*outcome, palette);
        let cells = [
            &local_time(*at),
            intent.action.key(),
            &verdict,
            &intent.tag,
            &intent.identifier,
            &intent.label,
            &intent.reader,
        ];
        (
            cells.map(str::to_owned).to_vec(),
            (*outcome != Outcome::Verified).then_some(tone),
        )
    })
}

/// Saves every entry that holds `text`, listed or not.
fn export(text: String) -> FileRequest<RegisterRequest> {
    FileRequest::save("Export entries", CSV, "register", |path| {
        let task = Request::saving(path, move |path, context| -> Result<(), SharedError> {
            let entries = Journal::open(&context.data_dir)?
                .register
                .search(&text, None)?;
            Ok(entries_sheet(&entries).save(path)?)
        });
        task.into()
    })
}
