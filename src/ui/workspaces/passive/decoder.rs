//! One box for anything that may be an identifier. Many lines make a table.

use std::sync::Arc;

use egui::{CentralPanel, Event, Frame, Id, Label, Panel, RichText, ScrollArea, TextEdit, Ui};

use super::action::{PassiveAction, PassiveContext};
use super::explanation;
use crate::import::Reads;
use crate::passive::PrefixIndex;
use crate::passive::identity::Identity;
use crate::passive::notation::{Expecting, Notation};
use crate::passive::uri::Supplement;
use crate::prose::grouped;
use crate::register::PackUses;
use crate::station::journal::Journal;
use crate::station::journal::service::Cached;
use crate::station::passive::tally::Tally;
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, Banner, Listing, Verdict, panels};
use crate::ui::dialogs::file_kinds::CSV;
use crate::ui::request::Request;
use crate::ui::task::Task;

/// The text box would be too slow with more.
const MAX_PASTE_LEN: usize = 500_000;

/// A longer text would hold up the frame, so a task decodes it.
const MAX_QUICK_LEN: usize = 10_000;

/// How far the decoding of the present text or file has got.
#[derive(Default)]
enum Decoding {
    #[default]
    Due,
    UnderWay,
    Done(Arc<Tally>),
}

/// The Decode page: the text or file that was given, and the identifiers in it.
#[derive(Default)]
pub struct Decoder {
    text: String,
    /// A file's name and its reads, which stand in for the text until some is typed.
    file: Option<(String, Arc<Reads>)>,
    filter: String,
    prefix_length: String,
    decoding: Decoding,
    /// Counts the changes, so that a task's result for an earlier text is known as such.
    revision: u64,
    chosen: usize,
    /// What is on record of the chosen identifier.
    uses: Cached<String, PackUses>,
}

fn refuse_large_pastes(ui: &Ui, cx: &mut PassiveContext<'_>) {
    let is_too_large = |event: &mut Event| match event {
        Event::Paste(text) => text.len() > MAX_PASTE_LEN,
        _ => false,
    };
    let refused = ui.input_mut(|input| input.events.extract_if(.., is_too_large).count());
    if refused > 0 {
        let advice = format!(
            "That is more than {} characters. Save it as a file, and drop the file here.",
            grouped(MAX_PASTE_LEN)
        );
        cx.ask(Request::alert("Not pasted", advice));
    }
}

impl Decoder {
    pub fn refresh(&mut self) {
        self.decoding = Decoding::Due;
        self.revision += 1;
    }

    pub fn set_text(&mut self, text: String) {
        self.text = text;
        self.file = None;
        self.refresh();
    }

    pub fn set_file(&mut self, name: String, reads: Reads) {
        self.text = String::new();
        self.file = Some((name, Arc::new(reads)));
        self.chosen = 0;
        self.refresh();
    }

    pub fn take_tally(&mut self, revision: u64, tally: Tally) {
        if revision == self.revision {
            self.decoding = Decoding::Done(Arc::new(tally));
        }
    }

    fn tally(&self) -> Option<&Arc<Tally>> {
        match &self.decoding {
            Decoding::Done(tally) => Some(tally),
            Decoding::Due | Decoding::UnderWay => None,
        }
    }

    pub fn chosen(&self) -> Option<&Identity> {
        self.tally()?.lines.get(self.chosen)?.reading.as_ref().ok()
    }

    fn decode(&mut self, cx: &mut PassiveContext<'_>, prefixes: &PrefixIndex) {
        let filter = self.filter.trim().parse().ok();
        let prefix_length = self.prefix_length.trim().parse().ok();
        let supplement = Supplement {
            filter,
            prefix_length,
            is_64_bit: false,
        };
        let revision = self.revision;
        if self.file.is_none() && self.text.len() <= MAX_QUICK_LEN {
            let tally = Tally::of(&Reads::pasted(&self.text), supplement, prefixes);
            return self.take_tally(revision, tally);
        }
        let file = self.file.as_ref().map(|(_, reads)| Arc::clone(reads));
        let text = self.text.clone();
        let prefixes = prefixes.clone();
        cx.ask(Task::new("Decoding", move |_| {
            let reads = file.unwrap_or_else(|| Arc::new(Reads::pasted(&text)));
            let tally = Tally::of(&reads, supplement, &prefixes);
            PassiveAction::Decoded { revision, tally }.into()
        }));
        self.decoding = Decoding::UnderWay;
    }

    fn inputs(&mut self, ui: &mut Ui, cx: &mut PassiveContext<'_>, takes_focus: bool) {
        refuse_large_pastes(ui, cx);
        widgets::caption(
            ui,
            "Paste hex, binary, a URI or a bar code's data, or paste or drop a reader program's \
             export.",
        );
        let editor = TextEdit::multiline(&mut self.text)
            .id(Id::unique("decode"))
            .font(theme::mono())
            .desired_rows(4)
            .desired_width(f32::INFINITY);
        let response = ScrollArea::vertical()
            .max_height(90.0)
            .min_scrolled_height(90.0)
            .show(ui, |ui| {
                ui.add(editor.margin(6)).accessible_name("Text to decode")
            })
            .inner;
        if takes_focus {
            response.request_focus();
        }
        let mut has_changed = response.changed();
        if has_changed {
            self.file = None;
        }
        // Hex and tag URIs say everything themselves.
        if self
            .text
            .lines()
            .take(100)
            .any(|line| Notation::of(line, Expecting::BarCode).is_partial())
        {
            widgets::field_row(ui, |ui| {
                has_changed |=
                    widgets::labelled_box(ui, "Filter value", &mut self.filter, 3).changed();
                has_changed |= widgets::labelled_box(
                    ui,
                    "Company prefix's length",
                    &mut self.prefix_length,
                    3,
                )
                .changed();
            });
        }
        if has_changed {
            self.refresh();
        }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        cx: &mut PassiveContext<'_>,
        prefixes: &PrefixIndex,
        takes_focus: bool,
    ) {
        Panel::top("decode input")
            .frame(panels::STRIP)
            .show(ui, |ui| self.inputs(ui, cx, takes_focus));
        if matches!(self.decoding, Decoding::Due) {
            self.decode(cx, prefixes);
        }
        let Some(tally) = self.tally().cloned() else {
            return widgets::empty_state(ui, "Decoding…", "The table follows in a moment.");
        };
        let lines = &tally.lines;
        self.chosen = self.chosen.min(lines.len().saturating_sub(1));
        if tally.reads() > 1 || self.file.is_some() {
            let height = ui.available_height() * 0.42;
            Panel::top("decoded lines")
                .exact_size(height)
                .frame(Frame::NONE)
                .show(ui, |ui| self.table(ui, cx, &tally));
        }
        CentralPanel::no_frame().show(ui, |ui| {
            widgets::scrolling(ui, |ui| {
                match lines.get(self.chosen).map(|line| &line.reading) {
                    Some(Ok(identity)) => {
                        self.show_pack(ui, cx, identity);
                        explanation::show(ui, identity);
                    }
                    Some(Err(error)) => widgets::error_label(ui, error),
                    None => widgets::empty_state(
                        ui,
                        "Nothing to decode yet",
                        "Try 3074257BF7194E4000001A85.",
                    ),
                }
            });
        });
    }

    /// The pack that the register has the identifier for, if it has one.
    fn show_pack(&mut self, ui: &mut Ui, cx: &PassiveContext<'_>, identity: &Identity) {
        let key = identity.key();
        let look_up = |journal: &Journal, key: &String| journal.pack_uses(key);
        self.uses.update(cx.journal, &key, look_up);
        let uses = match self.uses.answer_to(&key) {
            Some(Ok(uses)) => uses,
            Some(Err(fault)) => {
                return widgets::warning_label(ui, format!("No pack is named. {fault}"));
            }
            None => return,
        };
        let Some((title, latest)) = uses.describe().zip(uses.latest()) else {
            return;
        };
        let banner = Banner {
            verdict: uses
                .conflict(None)
                .map_or(Verdict::Plain, |_| Verdict::Doubtful),
            title,
            lines: latest.pack.contents.lines().map(str::to_owned).collect(),
        };
        banner.show(ui);
    }

    fn table(&mut self, ui: &mut Ui, cx: &mut PassiveContext<'_>, tally: &Arc<Tally>) {
        let lines = &tally.lines;
        panels::STRIP.show(ui, |ui| {
            ui.horizontal(|ui| {
                if ui.button("Export…").clicked() {
                    let tally = Arc::clone(tally);
                    cx.ask(Request::offer_file(
                        "Export the table",
                        CSV,
                        "decoded",
                        move |path| tally.sheet().save(path),
                    ));
                }
                let source = self
                    .file
                    .as_ref()
                    .map(|(name, _)| format!("{name}: "))
                    .unwrap_or_default();
                ui.add(Label::new(RichText::new(source + &tally.describe()).weak()).truncate());
            });
            for note in &tally.notes {
                let color = if note.is_warning() {
                    theme::palette(ui).warning.foreground
                } else {
                    ui.visuals().weak_text_color()
                };
                ui.add(Label::new(RichText::new(note.brief()).color(color)).truncate());
            }
        });
        let before = self.chosen;
        let error = theme::palette(ui).error;
        let chosen = if ui.ctx().text_edit_focused() {
            before
        } else {
            Listing::after_arrow_keys(ui, before, lines.len())
        };
        let columns = [("Line", 5), ("Reads", 5), ("Hex", 32), ("Meaning", 50)];
        let listing = Listing {
            name: "Line",
            columns: &columns,
            rows: lines.len(),
            chosen: Some(chosen),
            reveal: chosen != before,
        };
        let row = |row: usize| {
            let line = &lines[row];
            let hex = line
                .reading
                .as_ref()
                .map_or_else(|_| line.text.clone(), Identity::hex);
            let sign = line
                .fault()
                .map_or(String::new(), |_| format!("{} ", widgets::CROSS));
            (
                vec![
                    line.number.to_string(),
                    grouped(line.reads),
                    hex,
                    sign + &line.meaning(),
                ],
                line.fault().map(|_| error),
            )
        };
        self.chosen = listing.show(ui, row).unwrap_or(chosen);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_result_for_an_earlier_text_gives_no_identifier_to_write() {
        let earlier = "3074257BF7194E4000001A85";
        let mut decoder = Decoder::default();
        decoder.set_text(earlier.to_owned());
        let revision = decoder.revision;
        let tally = Tally::of(
            &Reads::pasted(earlier),
            Supplement::default(),
            &PrefixIndex::default(),
        );
        decoder.set_text("2F0203253313934000000001".to_owned());
        decoder.take_tally(revision, tally);
        assert!(decoder.chosen().is_none());
    }
}
