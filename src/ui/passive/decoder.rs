//! One box for anything that may be an identifier. Many lines make a table.

use egui::{CentralPanel, Id, Panel, ScrollArea, TextEdit, Ui};

use super::{explanation, field_row, scrolling};
use crate::passive::identity::Identity;
use crate::passive::uri::Supplement;
use crate::passive::{Epc, EpcError, PrefixIndex};
use crate::prose::{counted, grouped};
use crate::spreadsheet::Sheet;
use crate::ui::action::Action;
use crate::ui::filing::CSV;
use crate::ui::scene::Scene;
use crate::ui::theme;
use crate::ui::widgets::{self, Listing, panels};

/// The text box would be too slow with more.
const LARGEST_PASTE: usize = 500_000;

struct Line {
    /// From 1, blank lines included.
    number: usize,
    text: String,
    reading: Result<Identity, EpcError>,
}

impl Line {
    fn fault(&self) -> Option<&EpcError> {
        self.reading.as_ref().map_or_else(Some, Identity::fault)
    }

    fn meaning(&self) -> String {
        self.reading.as_ref().map_or_else(ToString::to_string, Identity::describe)
    }
}

#[derive(Default)]
pub struct Decoder {
    text: String,
    filter: String,
    prefix_length: String,
    /// `None` until the text has been decoded.
    lines: Option<Vec<Line>>,
    chosen: usize,
}

impl Decoder {
    pub fn refresh(&mut self) {
        self.lines = None;
    }

    pub fn set_text(&mut self, text: String) {
        (self.text, self.lines) = (text, None);
    }

    pub fn chosen(&self) -> Option<&Identity> {
        self.lines.as_ref()?.get(self.chosen)?.reading.as_ref().ok()
    }

    fn decode(&self, prefixes: &PrefixIndex) -> Vec<Line> {
        let (filter, prefix_length) = (self.filter.trim().parse().ok(), self.prefix_length.trim().parse().ok());
        let supplement = Supplement { filter, prefix_length, is_64_bit: false };
        let line = |(text, number): (&str, _)| Line {
            number,
            text: text.to_owned(),
            reading: Identity::parse(text, supplement, prefixes),
        };
        self.text.lines().zip(1..).filter(|(text, _)| !text.trim().is_empty()).map(line).collect()
    }

    fn inputs(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, takes_focus: bool) {
        ui.input_mut(|input| {
            let is_too_large =
                |event: &mut egui::Event| matches!(event, egui::Event::Paste(text) if text.len() > LARGEST_PASTE);
            let advice =
                format!("That is more than {} characters. Use tagwright-cli epc decode.", grouped(LARGEST_PASTE));
            scene
                .actions
                .extend(input.events.extract_if(.., is_too_large).map(|_| Action::alert("Not pasted", &advice)));
        });
        widgets::caption(ui, "Paste hex, binary, a URI or an element string. Many lines make a table.");
        let editor = TextEdit::multiline(&mut self.text)
            .id(Id::unique("decode"))
            .font(theme::mono())
            .desired_rows(4)
            .desired_width(f32::INFINITY);
        let response = ScrollArea::vertical()
            .max_height(90.0)
            .show(ui, |ui| ui.add(editor.margin(6)).accessible_name("Text to decode"))
            .inner;
        if takes_focus {
            response.request_focus();
        }
        let mut has_changed = response.changed();
        // Hex and tag URIs say everything themselves.
        let is_partial = |text: &str| text.starts_with('(') || text.contains(":id:") || text.len() == 18;
        if self.text.lines().take(100).any(|line| is_partial(line.trim())) {
            field_row(ui, |ui| {
                has_changed |= widgets::labelled_entry(ui, "Filter value", &mut self.filter, 3).changed();
                has_changed |=
                    widgets::labelled_entry(ui, "Company prefix's length", &mut self.prefix_length, 3).changed();
            });
        }
        if has_changed {
            self.refresh();
        }
    }

    pub fn show(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, prefixes: &PrefixIndex, takes_focus: bool) {
        Panel::top("decode input").frame(panels::STRIP).show(ui, |ui| self.inputs(ui, scene, takes_focus));
        let lines = self.lines.take().unwrap_or_else(|| self.decode(prefixes));
        self.chosen = self.chosen.min(lines.len().saturating_sub(1));
        if lines.len() > 1 {
            let height = ui.available_height() * 0.42;
            Panel::top("decoded lines")
                .exact_size(height)
                .frame(egui::Frame::NONE)
                .show(ui, |ui| self.table(ui, scene, &lines));
        }
        CentralPanel::no_frame().show(ui, |ui| {
            scrolling(ui, |ui| match lines.get(self.chosen).map(|line| &line.reading) {
                Some(Ok(identity)) => explanation::show(ui, identity),
                Some(Err(error)) => widgets::complaint(ui, error),
                None => widgets::empty_state(ui, "Nothing to decode yet", "Try 3074257BF7194E4000001A85."),
            });
        });
        self.lines = Some(lines);
    }

    fn table(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, lines: &[Line]) {
        panels::STRIP.show(ui, |ui| {
            ui.horizontal(|ui| {
                if ui.button("Export…").clicked() {
                    let sheet = sheet(lines);
                    scene.ask(Action::offer_file("Export the table", CSV, "decoded", move |path| sheet.save(path)));
                }
                let faulty = lines.iter().filter(|line| line.fault().is_some()).count();
                ui.weak(format!("{}, {} with a fault", counted(lines.len(), "line"), grouped(faulty)));
            });
        });
        let (before, error) = (self.chosen, theme::palette(ui).error);
        let chosen =
            if ui.ctx().text_edit_focused() { before } else { Listing::after_arrow_keys(ui, before, lines.len()) };
        let columns = [("Line", 5), ("Hex", 32), ("Meaning", 50)];
        let listing = Listing {
            name: "Line",
            columns: &columns,
            rows: lines.len(),
            chosen: Some(chosen),
            reveal: chosen != before,
        };
        let row = |row: usize| {
            let line = &lines[row];
            let hex = line.reading.as_ref().map_or_else(|_| line.text.clone(), Identity::hex);
            let sign = line.fault().map_or(String::new(), |_| format!("{} ", widgets::CROSS));
            (vec![line.number.to_string(), hex, sign + &line.meaning()], line.fault().map(|_| error))
        };
        self.chosen = listing.show(ui, row).unwrap_or(chosen);
    }
}

fn sheet(lines: &[Line]) -> Sheet {
    let row = |line: &Line| {
        let identity = line.reading.as_ref().ok();
        let epc = identity.and_then(Identity::valid_epc);
        let forms = [
            identity.map(Identity::hex),
            identity.map(Identity::tag_uri),
            epc.map(Epc::pure_uri),
            epc.and_then(Epc::element_string),
        ];
        [line.text.clone(), line.meaning()].into_iter().chain(forms.map(Option::unwrap_or_default)).collect()
    };
    Sheet {
        headings: vec!["Text", "Meaning", "Hex", "Tag URI", "Pure identity", "Element string"],
        rows: lines.iter().map(row).collect(),
    }
}
