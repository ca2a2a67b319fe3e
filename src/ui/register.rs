//! The Register workspace: what was done to which tag, searched as you type.

use egui::{Frame, Id, Panel, RichText, ScrollArea, Ui};

use super::action::Action;
use super::command::Command;
use super::document::Incoming;
use super::filing::{CSV, offer_contents_sheet};
use super::scene::Scene;
use super::theme::{self, Palette, Tone};
use super::widgets::{self, Entry as TextEntry, Listing};
use crate::jdtav::{RecordField, Shipment};
use crate::prose::{counted, grouped, local_time};
use crate::register::{Contents, Entry, Intent, Outcome, Register, RegisterError};
use crate::station::{Books, entries_sheet};

/// More than anybody scrolls through; an export has them all.
const MOST_SHOWN: u32 = 500;

#[derive(Default)]
struct Details {
    contents: Contents,
    /// The latest entry after it that changed its tag, or may have.
    later: Option<Entry>,
}

impl Details {
    fn of(entry: &Entry, books: &Books) -> Result<Self, RegisterError> {
        Ok(Self {
            contents: books.register.contents(entry.id)?,
            later: books.changed_since(entry)?,
        })
    }
}

#[derive(Default)]
pub struct RegisterView {
    text: String,
    /// `None` until the search has run.
    found: Option<Result<Vec<Entry>, RegisterError>>,
    chosen: usize,
    /// Of the chosen entry.
    details: Option<Result<Details, RegisterError>>,
    wants_focus: bool,
}

impl RegisterView {
    pub fn enter(&mut self) {
        self.refresh();
        self.wants_focus = true;
    }

    pub fn refresh(&mut self) {
        (self.found, self.details, self.chosen) = (None, None, 0);
    }

    pub fn show(&mut self, ui: &mut Ui, scene: &mut Scene<'_>) {
        let (books, register) = match scene.books {
            Ok(books) => (books, &books.register),
            Err(reason) => {
                return widgets::empty_state(ui, "The register is not available", reason);
            }
        };
        Panel::top("register bar")
            .frame(Frame::NONE.inner_margin(12))
            .show(ui, |ui| self.toolbar(ui, scene, register));
        let entries = match self
            .found
            .get_or_insert_with(|| register.search(&self.text, Some(MOST_SHOWN)))
        {
            Ok(entries) if entries.is_empty() && self.text.is_empty() => {
                return widgets::empty_state(
                    ui,
                    "Nothing recorded yet",
                    "Every tag that this station writes or erases appears here.",
                );
            }
            Ok(entries) if entries.is_empty() => {
                return widgets::empty_state(
                    ui,
                    "Nothing holds that text",
                    "Try a shorter part of it.",
                );
            }
            Ok(entries) => entries,
            Err(error) => return widgets::empty_state(ui, "The search failed", &error.to_string()),
        };

        let mut chosen = Listing::after_arrow_keys(ui, self.chosen, entries.len());
        let entry = &entries[self.chosen.min(entries.len() - 1)];
        let found = self
            .details
            .get_or_insert_with(|| Details::of(entry, books));
        let pane = widgets::panels::side(ui);
        let panel = Panel::right("register entry")
            .frame(pane)
            .default_size(380.0)
            .size_range(280.0..=640.0);
        let history = panel
            .show(ui, |ui| {
                ScrollArea::vertical()
                    .auto_shrink(false)
                    .show(ui, |ui| details(ui, scene, books, entry, found))
                    .inner
            })
            .inner;
        let history = history.then(|| entry.intent.tag.clone());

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
            ("Container or hex", widest(|intent| &intent.label).max(15)),
            ("Reader", 16),
        ];
        let listing = Listing {
            name: "Entry",
            columns: &columns,
            rows: entries.len(),
            chosen: Some(chosen),
            reveal: chosen != self.chosen,
        };
        let clicked = listing.show(ui, |row| {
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
        });
        chosen = clicked.unwrap_or(chosen);
        if chosen != self.chosen {
            (self.chosen, self.details) = (chosen, None);
            ui.request_repaint();
        }
        if let Some(tag) = history {
            self.text = tag;
            self.refresh();
        }
    }

    fn toolbar(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, register: &Register) {
        ui.horizontal_wrapped(|ui| {
            let entry = TextEntry::new(
                Id::unique("register search"),
                "Search the register",
                &self.text,
            )
            .free()
            .characters(46);
            let entry = entry
                .hint("TCN, tag ID, container, NSN, item name…")
                .focus(std::mem::take(&mut self.wants_focus));
            if let Some(text) = entry.show(ui).changed {
                self.text = text;
                self.refresh();
            }
            let count = self
                .found
                .as_ref()
                .and_then(|found| found.as_ref().ok())
                .map_or(0, Vec::len);
            if ui
                .add_enabled(count > 0, egui::Button::new("Export…"))
                .on_disabled_hover_text("Nothing is listed.")
                .clicked()
            {
                scene.ask(
                    match register
                        .search(&self.text, None)
                        .map(|entries| entries_sheet(&entries))
                    {
                        Ok(sheet) => {
                            Action::offer_file("Export entries", CSV, "register", move |path| {
                                sheet.save(path)
                            })
                        }
                        Err(error) => Action::alert("Not exported", error),
                    },
                );
            }
            scene.button(ui, Command::BackUp);
            ui.weak(match count {
                1 => "1 entry".to_owned(),
                _ if count == MOST_SHOWN as usize => format!("The newest {count} entries"),
                _ => format!("{} entries", grouped(count)),
            });
        });
    }
}

fn verdict(outcome: Outcome, palette: &Palette) -> (String, Tone) {
    let (sign, tone) = match outcome {
        Outcome::Verified => (widgets::TICK, palette.good),
        Outcome::UnderWay => ("…", palette.accent),
        Outcome::Failed => (widgets::CROSS, palette.error),
        Outcome::Doubtful | Outcome::Interrupted => (widgets::ALERT, palette.warning),
    };
    (format!("{sign} {}", outcome.key()), tone)
}

/// Says whether the tag's history was asked for.
fn details(
    ui: &mut Ui,
    scene: &mut Scene<'_>,
    books: &Books,
    entry: &Entry,
    found: &Result<Details, RegisterError>,
) -> bool {
    let (palette, intent) = (theme::palette(ui), &entry.intent);
    ui.horizontal(|ui| {
        ui.heading(format!("Entry {}: {}", entry.id.0, intent.action.key()));
        let (verdict, tone) = verdict(entry.outcome, palette);
        widgets::badge(ui, &verdict, tone);
        if intent.is_simulated {
            widgets::badge(ui, "simulated", palette.warning);
        }
    });
    if !entry.detail.is_empty() {
        ui.colored_label(palette.error.ink, &entry.detail);
    }
    let blank = Details::default();
    let Details { contents, later } = found
        .as_ref()
        .inspect_err(|error| drop(ui.colored_label(palette.error.ink, error.to_string())))
        .unwrap_or(&blank);
    let wants_history = ui.horizontal_wrapped(|ui| {
        if let Some(shipment) = &contents.shipment
            && ui
                .add(widgets::primary(ui, "Open as a new draft", true))
                .clicked()
        {
            scene.ask(Action::Replace(Incoming::fresh(shipment)));
        }
        if contents.shipment.is_some()
            && entry.outcome == Outcome::Verified
            && ui.button("Its contents sheet…").clicked()
        {
            match books.sheet_of(entry) {
                Ok(sheet) => scene
                    .actions
                    .extend(sheet.map(|sheet| offer_contents_sheet(sheet, &intent.identifier))),
                Err(error) => scene.ask(Action::alert("No contents sheet", error)),
            }
        }
        ui.button("This tag's history").clicked()
    });

    let sizes = |shipment: &Shipment| {
        format!(
            "{}, {}",
            counted(shipment.records.len(), "record"),
            counted(shipment.tcmd.len(), "TCMD record")
        )
    };
    let dropped = contents
        .shipment
        .as_ref()
        .map(|shipment| contents.fit.describe_dropped(shipment));
    let since = |later: &Entry| {
        format!(
            "entry {}: {}, {}",
            later.id.0,
            later.intent.action.key(),
            later.outcome.key()
        )
    };
    let facts = [
        ("When", local_time(entry.at)),
        (
            "Who",
            format!("{} on {}", intent.operator.user, intent.operator.station),
        ),
        ("Reader", intent.reader.clone()),
        ("Tag", intent.tag.clone()),
        (
            if contents.shipment.is_some() {
                "TCN"
            } else {
                "Identifier"
            },
            intent.identifier.clone(),
        ),
        (
            if contents.shipment.is_some() {
                "Container"
            } else {
                "Hex"
            },
            intent.label.clone(),
        ),
        (
            "Shipment",
            contents.shipment.as_ref().map(sizes).unwrap_or_default(),
        ),
        ("Left off", dropped.unwrap_or_default()),
        (
            "Replaced",
            contents
                .replaced
                .as_ref()
                .map(|old| format!("shipment {}", old.tcn()))
                .unwrap_or_default(),
        ),
        (
            "Changed since",
            later.as_ref().map(since).unwrap_or_default(),
        ),
    ];
    widgets::facts(ui, &theme::body(), facts);
    if let Some(shipment) = &contents.shipment {
        records(ui, shipment, contents);
    }
    wants_history.inner
}

fn records(ui: &mut Ui, shipment: &Shipment, contents: &Contents) {
    const MOST_LISTED: usize = 60;
    widgets::section(ui, "Records");
    ui.spacing_mut().item_spacing.y = 2.0;
    for (index, record) in shipment.records.iter().enumerate().take(MOST_LISTED) {
        let [name, nsn, quantity, header, value] = [
            RecordField::Nomenclature,
            RecordField::Nsn,
            RecordField::Quantity,
            RecordField::HEADER,
            RecordField::VALUE,
        ]
        .map(|id| record.get(id));
        let line = if record.is_commodity() {
            format!("{name:14} {nsn:15} {quantity}")
        } else {
            format!("{header:14} {value}")
        };
        let note = if contents.fit.records.is_dropped(index) {
            "  (left off)"
        } else {
            ""
        };
        ui.label(RichText::new(line + note).font(theme::small_mono()));
    }
    if let Some(more @ 1..) = shipment.records.len().checked_sub(MOST_LISTED) {
        ui.weak(format!(
            "Open it as a draft to see {}.",
            counted(more, "more record")
        ));
    }
}
