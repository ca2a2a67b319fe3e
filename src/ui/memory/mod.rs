//! The memory map: the draft's bytes, a tag's as read, or their difference.

mod colouring;
mod picture;
mod regions;
mod seek;

use std::ops::Range;

use egui::{CentralPanel, Frame, Margin, Panel, RichText, Ui};

pub use picture::Picture;

use super::action::Action;
use super::command::Command;
use super::document::Incoming;
use super::scene::Scene;
use super::shipment::Analysis;
use super::theme;
use super::widgets;
use super::widgets::hex::HexView;
use crate::jdtav::explain::MemoryMap;
use crate::jdtav::outline::Outline;
use crate::jdtav::{self, Address, Place, Reading, TagImage, TagState};
use crate::prose::counted;
use crate::reader::TagId;
use colouring::{Colouring, View};

/// A tag's memory as it was read, from the tag or from a file.
#[derive(Clone)]
pub struct TagView {
    pub title: String,
    pub map: MemoryMap,
    pub reading: Reading,
}

impl TagView {
    pub fn new(title: String, image: TagImage) -> Self {
        let reading = jdtav::decode(&image);
        let is_ammunition = reading
            .shipment
            .as_ref()
            .is_some_and(jdtav::Shipment::is_ammunition);
        Self {
            title,
            map: MemoryMap::new(image, is_ammunition),
            reading,
        }
    }

    pub fn of_tag(tag: TagId, image: TagImage) -> Self {
        Self::new(format!("Tag {tag}"), image)
    }

    /// What it holds, to follow its title.
    pub fn contents(&self) -> String {
        let when = self
            .reading
            .written_at
            .map(|time| format!(", {}", time.for_people()))
            .unwrap_or_default();
        match (&self.reading.shipment, self.reading.state) {
            (Some(shipment), _) => {
                format!(
                    "holds {}{when}",
                    Some(shipment.tcn())
                        .filter(|tcn| !tcn.is_empty())
                        .unwrap_or("a shipment")
                )
            }
            (None, TagState::Erased) => format!("is erased{when}"),
            (None, _) => "is not formatted".to_owned(),
        }
    }
}

#[derive(Default)]
pub struct MemoryPane {
    view: View,
    tag: Option<TagView>,
    /// Whether the tag's bytes are still arriving.
    is_arriving: bool,
    /// What the arriving bytes mean during a write, when the tag itself says so only at the very end.
    expected: Option<Outline>,
    chosen: Option<Range<usize>>,
    reveal: bool,
    /// The field whose bytes were last shown for its having the focus.
    followed: Option<Place>,
    /// Where draft and tag differ; `None` until worked out.
    differences: Option<Vec<usize>>,
    seeker: seek::Seeker,
}

impl MemoryPane {
    /// Sixteen bytes to a row where the form can spare the room, and otherwise eight.
    pub fn width_for(available: f32) -> f32 {
        match available {
            1400.0.. => 544.0,
            820.0.. => 318.0,
            _ => 250.0,
        }
    }

    pub fn show_draft(&mut self) {
        (self.view, self.chosen, self.followed) = (View::Draft, None, None);
    }

    /// The map follows each keystroke, so a tag makes way for the draft.
    pub fn follow_editing(&mut self) {
        if self.view == View::Tag && !self.is_arriving {
            self.show_draft();
        }
    }

    pub fn draft_changed(&mut self) {
        (self.differences, self.followed) =
            (None, self.followed.filter(|_| self.view == View::Tag));
    }

    pub fn inspect(&mut self, view: TagView, place: Option<Place>) {
        self.choose(
            place
                .and_then(|place| view.map.range_of(place))
                .unwrap_or(1..2),
        );
        (self.view, self.tag, self.is_arriving, self.differences) =
            (View::Tag, Some(view), false, None);
    }

    pub fn begin_tag(&mut self, tag: TagId, expected: Option<Outline>) {
        self.expected = expected;
        self.inspect(TagView::of_tag(tag, TagImage::unknown()), None);
        self.is_arriving = true;
    }

    pub fn add_tag_bytes(&mut self, offset: usize, bytes: &[u8]) {
        if let Some(tag) = self.tag.as_mut().filter(|_| self.is_arriving) {
            tag.map.put(offset, bytes);
            tag.map.outline = self.expected.unwrap_or(tag.map.outline);
            self.differences = None;
            self.choose(offset..offset + bytes.len());
        }
    }

    /// What was seen of a tag before its transfer stopped may no longer be true.
    pub fn forget_tag(&mut self) {
        if std::mem::take(&mut self.is_arriving) {
            self.tag = None;
            self.show_draft();
        }
    }

    pub fn tag_on_show(&self) -> Option<&TagView> {
        self.tag.as_ref().filter(|_| self.view == View::Tag)
    }

    pub fn picture(&self, analysis: &Analysis, draft_name: &str) -> Picture {
        let colouring = Colouring::new(self.view, &analysis.map, self.tag.as_ref())
            .unwrap_or(Colouring::Draft(&analysis.map));
        let title = match (self.view, &self.tag) {
            (View::Tag, Some(tag)) => format!("{} {}", tag.title, tag.contents()),
            (View::Difference, Some(tag)) => format!("{draft_name} compared with {}", tag.title),
            _ => format!("{draft_name} (draft)"),
        };
        Picture::of(title, &colouring)
    }

    fn choose(&mut self, range: Range<usize>) {
        (self.chosen, self.reveal) = (Some(range), true);
    }

    /// `focused` is the field that the clerk is in.
    pub fn show(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, focused: Option<Place>) {
        ui.horizontal_wrapped(|ui| {
            ui.label(RichText::new("Memory").font(theme::strong(13.0)));
            let views = [
                (View::Draft, "Draft"),
                (View::Tag, "Tag"),
                (View::Difference, "Difference"),
            ];
            self.view = widgets::segmented(ui, self.view, views).unwrap_or(self.view);
        });
        let tag = self.tag.take();
        match Colouring::new(self.view, &scene.analysis.map, tag.as_ref()) {
            Some(colouring) => self.show_map(ui, scene, &colouring, tag.as_ref(), focused),
            None => {
                widgets::empty_state(
                    ui,
                    "No tag has been read",
                    "Read a tag, or open a tag image.",
                );
                ui.vertical_centered(|ui| scene.button(ui, Command::OpenImage));
            }
        }
        self.tag = tag;
    }

    fn show_map(
        &mut self,
        ui: &mut Ui,
        scene: &mut Scene<'_>,
        colouring: &Colouring<'_>,
        tag: Option<&TagView>,
        focused: Option<Place>,
    ) {
        let map = colouring.map();
        // Another shipment's bytes have no field in the draft.
        let is_drafts = tag.filter(|_| self.view == View::Tag).is_none_or(|tag| {
            tag.reading
                .shipment
                .as_ref()
                .is_some_and(|shipment| shipment.tcn() == scene.shipment.tcn())
        });
        if std::mem::replace(&mut self.followed, focused) != focused
            && is_drafts
            && !self.is_arriving
        {
            self.chosen = focused.and_then(|place| map.range_of(scene.analysis.slot_of(place)?));
            self.reveal = true;
        }
        match (self.view, tag) {
            (View::Tag, Some(tag)) => self.tag_summary(ui, scene, tag),
            (View::Difference, Some(tag)) => self.difference_summary(ui, colouring, tag),
            _ => {}
        }
        let region = if ui.available_height() > 380.0 {
            regions::overview(ui, map)
        } else {
            None
        };
        if let Some(range) = region.or_else(|| self.seeker.show(ui, map, self.chosen.as_ref())) {
            self.choose(range);
        }
        let foot = Panel::bottom("memory foot").frame(Frame::NONE.inner_margin(Margin {
            top: 6,
            ..Margin::ZERO
        }));
        foot.show_separator_line(false).show(ui, |ui| {
            let palette = theme::palette(ui);
            widgets::panel(ui, palette.page, palette.line, |ui| {
                ui.set_min_height(if ui.ctx().content_rect().height() > 600.0 {
                    82.0
                } else {
                    0.0
                });
                match &self.chosen {
                    Some(range) => explain(ui, colouring, range.start),
                    None => drop(widgets::caption(
                        ui,
                        "Point at a byte to see what it means. Click it to go to its field.",
                    )),
                }
            });
            colouring.legend(ui);
        });

        let view = HexView {
            name: "Memory map",
            bytes: colouring,
            chosen: self.chosen.clone(),
            reveal: std::mem::take(&mut self.reveal),
        };
        let (response, hovered) = CentralPanel::no_frame().show(ui, |ui| view.show(ui)).inner;
        if let Some(offset) = hovered {
            if response.clicked() {
                let meaning = map.meaning_at(offset);
                let place = meaning
                    .place
                    .filter(|_| is_drafts)
                    .and_then(|place| scene.analysis.index_of(place));
                scene.actions.extend(place.map(Action::GoTo));
                (self.chosen, self.followed) = (Some(meaning.range), place.or(self.followed));
            }
            response.on_hover_ui_at_pointer(|ui| explain(ui, colouring, offset));
        }
    }

    fn tag_summary(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, tag: &TagView) {
        const MOST_LISTED: usize = 3;
        let palette = theme::palette(ui);
        let contents = if self.is_arriving {
            "as its bytes come back…".to_owned()
        } else {
            tag.contents()
        };
        ui.label(RichText::new(format!("{} {contents}", tag.title)).size(12.0));
        let findings = &tag.reading.findings;
        egui::ScrollArea::vertical()
            .id_salt("tag findings")
            .max_height(MOST_LISTED as f32 * 32.0)
            .show(ui, |ui| {
                for finding in findings.iter().take(200) {
                    let (sign, tone) = if finding.is_error() {
                        (widgets::CROSS, palette.error)
                    } else {
                        (widgets::ALERT, palette.warning)
                    };
                    let text = RichText::new(format!("{sign} {}", finding.message))
                        .font(theme::small())
                        .color(tone.ink);
                    if let (true, Some(address)) = (ui.link(text).clicked(), finding.address) {
                        self.choose(address.image_offset()..address.image_offset() + 1);
                    }
                }
            });
        let against_draft = Colouring::Difference {
            draft: &scene.analysis.map,
            tag: &tag.map,
        };
        if let Some(shipment) = &tag.reading.shipment
            && !self
                .differences
                .get_or_insert_with(|| against_draft.differences())
                .is_empty()
            && ui.button("Open as a draft").clicked()
        {
            scene.ask(Action::Replace(Incoming::fresh(shipment)));
        }
    }

    fn difference_summary(&mut self, ui: &mut Ui, colouring: &Colouring<'_>, tag: &TagView) {
        let differences = self
            .differences
            .get_or_insert_with(|| colouring.differences());
        let words = match differences.len() {
            0 => format!(
                "{} {} agrees with the draft wherever it was read.",
                widgets::TICK,
                tag.title
            ),
            count => format!(
                "{} differs from the draft in {}.",
                tag.title,
                counted(count, "byte")
            ),
        };
        ui.label(RichText::new(words).size(12.0));
        let after = self.chosen.as_ref().map_or(0, |chosen| chosen.end);
        let next = differences
            .iter()
            .find(|&&offset| offset >= after)
            .or(differences.first())
            .copied();
        if let Some(offset) = next.filter(|_| ui.button("Next difference").clicked()) {
            self.choose(colouring.map().meaning_at(offset).range);
        }
    }
}

/// The field that the byte at `offset` belongs to, its address and its value.
fn explain(ui: &mut Ui, colouring: &Colouring<'_>, offset: usize) {
    let (map, meaning) = (colouring.map(), colouring.map().meaning_at(offset));
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.spacing_mut().interact_size.y = 14.0;
    ui.horizontal_wrapped(|ui| {
        let mut name = map.describe(offset);
        name.get_mut(..1).map(str::make_ascii_uppercase);
        ui.label(RichText::new(name).font(theme::strong(12.5)));
        let (Address::Extended(first) | Address::Standard(first)) =
            Address::at(meaning.range.start);
        let memory = if first == meaning.range.start {
            "at"
        } else {
            "in standard memory at"
        };
        widgets::caption(
            ui,
            format!(
                "{memory} {}",
                crate::prose::runs(first..first + meaning.range.len())
            ),
        );
    });
    for (whose, map) in colouring.sides() {
        let unknown = if map.image.byte(offset).is_none() {
            colouring.unknown_word(whose)
        } else {
            ""
        };
        let value = map.value_of(&meaning).unwrap_or(unknown.to_owned());
        if !value.is_empty() {
            ui.add(
                egui::Label::new(
                    RichText::new(format!("{whose}{value}")).font(theme::small_mono()),
                )
                .wrap(),
            );
        }
    }
    widgets::caption(ui, meaning.help);
}
