//! The dialog that asks whose memory to inspect, or to compare with.

use egui::{Id, Ui, vec2};
use jiff::Timestamp;

use super::action::{InspectorAction, InspectorContext, InspectorRequest, Purpose, ReaderChoice};
use crate::disk::file_name;
use crate::keyed::Keyed;
use crate::prose::local_time;
use crate::reader::Tag;
use crate::register::{Entry, Operation, RegisterError};
use crate::station::active::TagInRange;
use crate::station::inspection::{Source, TagView};
use crate::station::journal::Journal;
use crate::station::journal::service::Cached;
use crate::ui::design::widgets::{self, Listing, TextBox};
use crate::ui::dialogs::file_kinds::IMAGES;
use crate::ui::dialogs::{Dialog, FileRequest, Flow, confirm_or_cancel};
use crate::ui::request::{Request, Subject};
use crate::ui::task::Task;

/// The newest so many entries that match are looked through for writes.
const MAX_ENTRIES: u32 = 300;

/// Memory that has been read or opened since the program began.
pub struct Recent {
    pub source: Source,
    pub at: Timestamp,
}

/// Where a memory would come from.
#[derive(Clone)]
enum Origin {
    Subject(Subject),
    Tag(Tag),
    ActiveReader,
    File,
    Entry(Box<Entry>),
}

/// One row of the dialog.
#[derive(Clone)]
struct Choice {
    origin: Origin,
    cells: [String; 3],
}

impl Choice {
    fn new(origin: Origin, name: impl Into<String>, holds: impl Into<String>) -> Self {
        Self {
            origin,
            cells: [name.into(), holds.into(), String::new()],
        }
    }

    fn of_entry(entry: &Entry) -> Self {
        let intent = &entry.intent;
        let name = format!("Entry {}: {}", entry.id.0, intent.action.key());
        let mut holds = format!("{} on tag {}", intent.identifier, intent.tag);
        if !entry.is_verified() {
            holds = format!("{}: {holds}", entry.outcome.key());
        }
        Self {
            origin: Origin::Entry(entry.clone().into()),
            cells: [name, holds, local_time(entry.at)],
        }
    }

    fn is_passive(&self) -> bool {
        match &self.origin {
            Origin::Subject(subject) => subject.is_passive(),
            Origin::Entry(entry) => entry.intent.action != Operation::Write,
            Origin::Tag(_) | Origin::ActiveReader | Origin::File => false,
        }
    }

    fn request(self, purpose: Purpose) -> InspectorRequest {
        let take = move |source| InspectorAction::Take(purpose, Subject::Fixed(source)).into();
        match self.origin {
            Origin::Subject(subject) => InspectorAction::Take(purpose, subject).into(),
            Origin::Tag(tag) => InspectorAction::Read(purpose, tag).into(),
            Origin::ActiveReader => InspectorAction::ShowReader(ReaderChoice::Active).into(),
            Origin::Entry(entry) => Request::inspect_entry(*entry, take),
            Origin::File => FileRequest::open("Open tag image", IMAGES, move |path| {
                let name = format!("Opening {}", file_name(&path));
                let open = move |_: &_| match TagView::of_file(&path) {
                    Ok((view, warning)) => take(view.into()).and(Request::warn_of_image(warning)),
                    Err(error) => Request::alert("Not opened", error),
                };
                Task::new(name, open).into()
            })
            .into(),
        }
    }
}

/// Lists every source, and narrows the list as the clerk types.
pub struct Chooser {
    purpose: Purpose,
    /// For a comparison, whether it is of passive tags.
    kind: Option<bool>,
    at_hand: Vec<Choice>,
    text: String,
    entries: Cached<String, Vec<Entry>>,
    chosen: usize,
}

fn writes(journal: &Journal, text: &str) -> Result<Vec<Entry>, RegisterError> {
    let mut entries = journal.register.search(text, Some(MAX_ENTRIES))?;
    entries.retain(|entry| entry.intent.action.sets_bytes());
    Ok(entries)
}

impl Chooser {
    pub fn new(purpose: Purpose, now: &Subject, recent: &[Recent], tags: &[TagInRange]) -> Self {
        let mut at_hand = vec![
            Choice::new(
                Origin::Subject(Subject::Draft),
                "The draft",
                "the open shipment",
            ),
            Choice::new(
                Origin::File,
                "A tag image…",
                "a .tag file, or a tag's own dump",
            ),
            Choice::new(
                Origin::Subject(Subject::PassiveTag),
                "A passive tag",
                "the one on its reader",
            ),
        ];
        if tags.is_empty() {
            at_hand.push(Choice::new(
                Origin::ActiveReader,
                "A tag in range…",
                "opens the reader's pane",
            ));
        }
        for one in tags {
            let name = format!("Read tag {}", one.tag.id);
            at_hand.push(Choice::new(Origin::Tag(one.tag), name, one.contents()));
        }
        for Recent { source, at } in recent {
            at_hand.push(Choice {
                origin: Origin::Subject(Subject::Fixed(source.clone())),
                cells: [
                    source.title().to_owned(),
                    source.contents(),
                    local_time(*at),
                ],
            });
        }
        if purpose == Purpose::Compare {
            at_hand.retain(|choice| !matches!(&choice.origin, Origin::Subject(own) if own.is(now)));
        }
        Self {
            purpose,
            kind: (purpose == Purpose::Compare).then_some(now.is_passive()),
            at_hand,
            text: String::new(),
            entries: Cached::default(),
            chosen: 0,
        }
    }

    fn choices(&self) -> Vec<Choice> {
        let wanted = self.text.trim().to_lowercase();
        let matches =
            |choice: &&Choice| choice.cells[..2].join(" ").to_lowercase().contains(&wanted);
        let entries = self.entries.answer_to(&self.text);
        let entries = entries
            .into_iter()
            .flatten()
            .flatten()
            .map(Choice::of_entry);
        let all = self.at_hand.iter().filter(matches).cloned().chain(entries);
        all.filter(|choice| self.kind.is_none_or(|kind| kind == choice.is_passive()))
            .collect()
    }
}

impl Dialog<InspectorRequest> for Chooser {
    fn title(&self) -> String {
        match self.purpose {
            Purpose::Inspect => "What to inspect".to_owned(),
            Purpose::Compare => "What to compare it with".to_owned(),
        }
    }

    fn width(&self) -> f32 {
        800.0
    }

    fn show(&mut self, ui: &mut Ui, cx: &mut InspectorContext<'_>, is_new: bool) -> Flow {
        let before = self.chosen;
        self.chosen = Listing::after_arrow_keys(ui, self.chosen, self.choices().len());
        let typed = TextBox::new(Id::unique("find a source"), "Find a source", &self.text)
            .hint("Type a tag ID, a TCN or anything else that the register has")
            .free()
            .width(ui.available_width())
            .focus(is_new)
            .show(ui);
        let is_submitted = typed.is_submitted;
        if typed.store(&mut self.text).changed() {
            self.chosen = 0;
        }
        self.entries
            .update(cx.journal, &self.text, |journal, text| {
                writes(journal, text)
            });
        let choices = self.choices();
        let listing = Listing {
            name: "Source",
            columns: &[("Source", 29), ("Holds", 58), ("When", 17)],
            rows: choices.len(),
            chosen: Some(self.chosen),
            reveal: self.chosen != before,
        };
        let height = (ui.ctx().content_rect().height() - 260.0).clamp(96.0, 384.0);
        let clicked = ui.allocate_ui(vec2(ui.available_width(), height), |ui| {
            listing.show(ui, |row| (choices[row].cells.to_vec(), None))
        });
        self.chosen = clicked.inner.unwrap_or(self.chosen);
        if let Some(Err(error)) = self.entries.latest() {
            widgets::error_label(ui, error);
        }
        let choice = choices.get(self.chosen);
        let reason = choice.is_none().then_some("Nothing matches.");
        let label = match self.purpose {
            Purpose::Inspect => "Inspect it",
            Purpose::Compare => "Compare",
        };
        let pressed = confirm_or_cancel(ui, label, reason, false);
        match choice {
            Some(choice) if is_submitted || clicked.inner.is_some() || pressed == Some(true) => {
                cx.ask(choice.clone().request(self.purpose));
                Flow::Close
            }
            _ => Flow::after(&pressed),
        }
    }
}
