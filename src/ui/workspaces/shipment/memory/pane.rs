//! The pane that shows the memory map, and what it says about it.

use std::ops::Range;

use egui::{CentralPanel, Frame, Label, Margin, Panel, RichText, ScrollArea, Ui};

use super::colouring::{Colouring, MemoryView};
use super::picture::Picture;
use super::regions;
use super::search::MemorySearch;
use crate::jdtav::outline::Outline;
use crate::jdtav::{Address, Place, TagImage};
use crate::prose::{counted, runs};
use crate::reader::TagId;
use crate::ui::command::WindowCommand;
use crate::ui::design::widgets::hex::HexView;
use crate::ui::design::{theme, widgets};
use crate::ui::request::Request;
use crate::ui::workspaces::shipment::action::ShipmentAction;
use crate::ui::workspaces::shipment::analysis::Analysis;
use crate::ui::workspaces::shipment::context::ShipmentContext;
use crate::ui::workspaces::shipment::tag_view::TagView;

/// The pane beside the form that shows the draft's or a tag's bytes.
#[derive(Default)]
pub struct MemoryPane {
    view: MemoryView,
    tag: Option<TagView>,
    /// Whether the tag's bytes are still arriving.
    is_arriving: bool,
    /// What the arriving bytes mean during a write, when the tag itself says so only at the very
    /// end.
    expected: Option<Outline>,
    chosen: Option<Range<usize>>,
    reveal: bool,
    /// The field whose bytes were last shown for its having the focus.
    followed: Option<Place>,
    /// Where draft and tag differ; `None` until worked out.
    differences: Option<Vec<usize>>,
    search: MemorySearch,
}

impl MemoryPane {
    pub fn show_draft(&mut self) {
        self.view = MemoryView::Draft;
        self.chosen = None;
        self.followed = None;
    }

    /// The map follows each keystroke, so a tag makes way for the draft.
    pub fn follow_editing(&mut self) {
        if self.view == MemoryView::Tag && !self.is_arriving {
            self.show_draft();
        }
    }

    pub fn draft_changed(&mut self) {
        self.differences = None;
        if self.view != MemoryView::Tag {
            self.followed = None;
        }
    }

    pub fn inspect(&mut self, view: TagView, place: Option<Place>) {
        self.choose(
            place
                .and_then(|place| view.map.range_of(place))
                .unwrap_or(1..2),
        );
        self.view = MemoryView::Tag;
        self.tag = Some(view);
        self.is_arriving = false;
        self.differences = None;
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
        self.tag.as_ref().filter(|_| self.view == MemoryView::Tag)
    }

    pub fn picture(&self, analysis: &Analysis, draft_name: &str) -> Picture {
        let colouring = Colouring::new(self.view, &analysis.map, self.tag.as_ref())
            .unwrap_or(Colouring::Draft(&analysis.map));
        let title = match (self.view, &self.tag) {
            (MemoryView::Tag, Some(tag)) => format!("{} {}", tag.title, tag.contents()),
            (MemoryView::Difference, Some(tag)) => {
                format!("{draft_name} compared with {}", tag.title)
            }
            _ => format!("{draft_name} (draft)"),
        };
        Picture::of(title, &colouring)
    }

    fn choose(&mut self, range: Range<usize>) {
        self.chosen = Some(range);
        self.reveal = true;
    }

    /// `focused` is the field that the clerk is in.
    pub fn show(&mut self, ui: &mut Ui, cx: &mut ShipmentContext<'_>, focused: Option<Place>) {
        ui.horizontal_wrapped(|ui| {
            ui.label(RichText::new("Memory").font(theme::strong(13.0)));
            let views = [
                (MemoryView::Draft, "Draft"),
                (MemoryView::Tag, "Tag"),
                (MemoryView::Difference, "Difference"),
            ];
            self.view = widgets::segmented(ui, self.view, views).unwrap_or(self.view);
        });
        let tag = self.tag.take();
        match Colouring::new(self.view, &cx.data.analysis.map, tag.as_ref()) {
            Some(colouring) => self.show_map(ui, cx, &colouring, tag.as_ref(), focused),
            None => {
                widgets::empty_state(
                    ui,
                    "No tag has been read",
                    "Read a tag, or open a tag image.",
                );
                ui.vertical_centered(|ui| cx.button(ui, WindowCommand::OpenImage));
            }
        }
        self.tag = tag;
    }

    fn show_map(
        &mut self,
        ui: &mut Ui,
        cx: &mut ShipmentContext<'_>,
        colouring: &Colouring<'_>,
        tag: Option<&TagView>,
        focused: Option<Place>,
    ) {
        let map = colouring.map();
        // Another shipment's bytes have no field in the draft.
        let is_drafts = tag
            .filter(|_| self.view == MemoryView::Tag)
            .is_none_or(|tag| {
                tag.reading
                    .shipment
                    .as_ref()
                    .is_some_and(|shipment| shipment.tcn() == cx.data.shipment.tcn())
            });
        if std::mem::replace(&mut self.followed, focused) != focused
            && is_drafts
            && !self.is_arriving
        {
            self.chosen = focused.and_then(|place| map.range_of(cx.data.analysis.slot_of(place)?));
            self.reveal = true;
        }
        let region = if ui.available_height() > 440.0 {
            regions::overview(ui, map)
        } else {
            None
        };
        if let Some(range) = region.or_else(|| self.search.show(ui, map, self.chosen.as_ref())) {
            self.choose(range);
        }
        // Under the controls, which it would otherwise push about.
        match (self.view, tag) {
            (MemoryView::Tag, Some(tag)) => self.tag_summary(ui, cx, tag),
            (MemoryView::Difference, Some(tag)) => self.difference_summary(ui, colouring, tag),
            _ => {}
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
                    None => {
                        widgets::caption(
                            ui,
                            "Point at a byte to see what it means. Click it to go to its field.",
                        );
                    }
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
                    .and_then(|place| cx.data.analysis.index_of(place));
                if let Some(place) = place {
                    cx.ask(ShipmentAction::GoTo(place));
                }
                self.chosen = Some(meaning.range);
                self.followed = place.or(self.followed);
            }
            response.on_hover_ui_at_pointer(|ui| explain(ui, colouring, offset));
        }
    }

    fn tag_summary(&mut self, ui: &mut Ui, cx: &mut ShipmentContext<'_>, tag: &TagView) {
        const MAX_LISTED: usize = 3;
        let palette = theme::palette(ui);
        let contents = if self.is_arriving {
            "is being read…".to_owned()
        } else {
            tag.contents()
        };
        ui.label(RichText::new(format!("{} {contents}", tag.title)).size(12.0));
        let findings = &tag.reading.findings;
        ScrollArea::vertical()
            .id_salt("tag findings")
            .max_height(MAX_LISTED as f32 * 32.0)
            .show(ui, |ui| {
                for finding in findings.iter().take(200) {
                    let (sign, tone) = if finding.is_error() {
                        (widgets::CROSS, palette.error)
                    } else {
                        (widgets::ALERT, palette.warning)
                    };
                    let text = RichText::new(format!("{sign} {}", finding.message))
                        .font(theme::small())
                        .color(tone.foreground);
                    if ui.link(text).clicked()
                        && let Some(address) = finding.address
                    {
                        self.choose(address.image_offset()..address.image_offset() + 1);
                    }
                }
            });
        let against_draft = Colouring::Difference {
            draft: &cx.data.analysis.map,
            tag: &tag.map,
        };
        if let Some(shipment) = &tag.reading.shipment
            && !self
                .differences
                .get_or_insert_with(|| against_draft.differences())
                .is_empty()
            && ui.button("Open as a draft").clicked()
        {
            cx.ask(Request::new_document(shipment));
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
        if let Some(offset) = next
            && ui.button("Next difference").clicked()
        {
            self.choose(colouring.map().meaning_at(offset).range);
        }
    }
}

/// The field that the byte at `offset` belongs to, its address and its value.
fn explain(ui: &mut Ui, colouring: &Colouring<'_>, offset: usize) {
    let map = colouring.map();
    let meaning = colouring.map().meaning_at(offset);
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.spacing_mut().interact_size.y = 14.0;
    ui.horizontal_wrapped(|ui| {
        let mut name = map.describe(offset);
        if let Some(initial) = name.get_mut(..1) {
            initial.make_ascii_uppercase();
        }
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
            format!("{memory} {}", runs(first..first + meaning.range.len())),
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
                Label::new(RichText::new(format!("{whose}{value}")).font(theme::small_mono()))
                    .wrap(),
            );
        }
    }
    widgets::caption(ui, meaning.help);
}
