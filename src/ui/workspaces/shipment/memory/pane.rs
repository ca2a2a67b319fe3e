//! The pane that follows the typing with the draft's bytes, or shows a tag's.

use std::sync::Arc;

use egui::{Align, CentralPanel, Frame, Layout, Margin, Panel, RichText, Ui};

use super::regions;
use crate::field_tree::Radix;
use crate::jdtav::Place;
use crate::jdtav::map::MemoryMap;
use crate::jdtav::outline::Outline;
use crate::prose::counted;
use crate::reader::Tag;
use crate::station::inspection::{Arriving, Source, TagView};
use crate::ui::design::widgets::hex::{HexState, HexView, Selection};
use crate::ui::design::{theme, widgets};
use crate::ui::memory::{self, Compared, Painted, PaintedSide, PaneRows};
use crate::ui::request::{Handover, Request, Subject};
use crate::ui::workspaces::shipment::action::ShipmentAction;
use crate::ui::workspaces::shipment::context::ShipmentContext;

/// Whose bytes the pane shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum View {
    #[default]
    Draft,
    Tag,
    /// The draft's, marked where the tag has something else.
    Difference,
}

/// The pane beside the form that shows the draft's or a tag's bytes.
#[derive(Default)]
pub struct MemoryPane {
    view: View,
    tag: Option<Arc<TagView>>,
    arriving: Option<Arriving>,
    hex: HexState,
    rows: PaneRows,
    /// The field whose bytes were last shown for its having the focus.
    followed: Option<Place>,
}

impl MemoryPane {
    pub fn show_draft(&mut self) {
        self.view = View::Draft;
        self.hex.selection = None;
        self.followed = None;
    }

    /// The map follows each keystroke, so a tag makes way for the draft.
    pub fn follow_editing(&mut self) {
        if self.view == View::Tag && self.arriving.is_none() {
            self.show_draft();
        }
    }

    pub fn draft_changed(&mut self) {
        if self.view != View::Tag {
            self.followed = None;
        }
    }

    pub fn show_tag(&mut self, view: Arc<TagView>, place: Option<Place>) {
        let bytes = place.and_then(|place| view.map.range_of(place));
        self.hex.select(0, bytes.unwrap_or(1..2));
        self.view = View::Tag;
        self.tag = Some(view);
        self.arriving = None;
    }

    pub fn begin_tag(&mut self, tag: Tag, expected: Option<Outline>) {
        self.view = View::Tag;
        self.arriving = Some(Arriving::new(tag, expected));
    }

    pub fn add_tag_bytes(&mut self, offset: usize, bytes: &[u8]) {
        if let Some(arriving) = &mut self.arriving {
            arriving.put(offset, bytes);
            self.hex.select(0, offset..offset + bytes.len());
        }
    }

    /// What was seen of a tag before its transfer stopped may no longer be true.
    pub fn forget_tag(&mut self) {
        if self.arriving.take().is_some() {
            self.tag = None;
            self.show_draft();
        }
    }

    pub fn tag_on_show(&self) -> Option<&Arc<TagView>> {
        self.tag.as_ref().filter(|_| self.view == View::Tag)
    }

    /// Has the inspector show what the pane does.
    fn handover(&self) -> Handover {
        let tag = self
            .tag
            .clone()
            .map(|tag| Subject::Fixed(Source::Active(tag)));
        let (now, was) = match (self.view, tag) {
            (View::Tag, Some(tag)) => (tag, None),
            (View::Difference, tag) => (Subject::Draft, tag),
            _ => (Subject::Draft, None),
        };
        Handover::Inspect { now, was }
    }

    /// `focused` is the field that the clerk is in.
    pub fn show(&mut self, ui: &mut Ui, cx: &mut ShipmentContext<'_>, focused: Option<Place>) {
        if let Some(view) = self.arriving.as_mut().and_then(Arriving::news) {
            self.tag = Some(view);
        }
        ui.horizontal_wrapped(|ui| {
            if ui.available_width() < 280.0 {
                ui.spacing_mut().button_padding.x = 5.0;
            }
            let views = [
                (View::Draft, "Draft"),
                (View::Tag, "Tag"),
                (View::Difference, "Difference"),
            ];
            self.view = widgets::segmented(ui, self.view, views).unwrap_or(self.view);
            ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
                let tip = "Shows this memory in the Inspector, field by field.";
                if ui.button("Inspect").on_hover_text(tip).clicked() {
                    cx.ask(Request::Hand(self.handover()));
                }
            });
        });
        let analysis = cx.data.analysis;
        match (self.view, self.tag.clone()) {
            (View::Draft, _) => self.show_map(ui, cx, &analysis.map, None, None, focused),
            (View::Tag, Some(tag)) => self.show_map(ui, cx, &tag.map, Some(&tag), None, focused),
            (View::Difference, Some(tag)) => {
                let compared = analysis.compared_with(&tag);
                self.show_map(ui, cx, &analysis.map, Some(&tag), Some(&compared), focused);
            }
            (_, None) => {
                widgets::empty_state(ui, "No tag has been read", "Choose one, and press Read.")
            }
        }
    }

    fn show_map(
        &mut self,
        ui: &mut Ui,
        cx: &mut ShipmentContext<'_>,
        map: &MemoryMap,
        tag: Option<&TagView>,
        compared: Option<&Compared>,
        focused: Option<Place>,
    ) {
        // Another shipment's bytes have no field in the draft.
        let held = tag.and_then(|tag| tag.reading.shipment.as_ref());
        let is_drafts =
            self.view != View::Tag || held.is_some_and(|held| held.tcn() == cx.data.shipment.tcn());
        if std::mem::replace(&mut self.followed, focused) != focused
            && is_drafts
            && self.arriving.is_none()
        {
            self.hex.selection = None;
            let slot = focused.and_then(|place| cx.data.analysis.slot_of(place));
            if let Some(bytes) = slot.and_then(|slot| map.range_of(slot)) {
                self.hex.select(0, bytes);
            }
        }
        if ui.available_height() > 440.0
            && let Some(bytes) = regions::overview(ui, map)
        {
            self.hex.select(0, bytes);
        }
        if let Some(tag) = tag {
            self.describe_tag(ui, tag, compared);
        }
        let painted = Painted::of(PaintedSide {
            differences: compared.map(|compared| &compared.marks[1][..]),
            ..PaintedSide::from(&map.tree)
        });
        self.show_foot(ui, map, &painted);

        let output = CentralPanel::no_frame().show(ui, |ui| {
            let view = HexView {
                name: "Memory map",
                bytes: &painted,
                rows: self.rows.update(ui, &map.tree.spaces, false),
                is_interactive: false,
            };
            view.show(ui, &mut self.hex)
        });
        let Some((_, offset)) = output.inner.hovered else {
            return;
        };
        let Some(field) = map.tree.field_at(offset) else {
            return;
        };
        if output.inner.response.clicked() {
            let slot = map.place_at(offset).filter(|_| is_drafts);
            let place = slot.and_then(|slot| cx.data.analysis.index_of(slot));
            if let Some(place) = place {
                cx.ask(ShipmentAction::GoTo(place));
            }
            self.hex.selection = Some(Selection::of(0, field.bytes()));
            self.followed = place.or(self.followed);
        }
        let explain = |ui: &mut Ui| memory::explain(ui, &map.tree, field, Radix::Decimal);
        output.inner.response.on_hover_ui_at_pointer(explain);
    }

    fn describe_tag(&mut self, ui: &mut Ui, tag: &TagView, compared: Option<&Compared>) {
        let title = &tag.title;
        let words = match compared.map(|compared| &compared.comparison) {
            _ if self.arriving.is_some() => format!("{title} is being read…"),
            Some(comparison) if comparison.differences.is_empty() => {
                let tick = widgets::TICK;
                format!("{tick} {title} agrees with the draft wherever it was read.")
            }
            Some(comparison) => format!("The draft against {title}: {}.", comparison.tally()),
            None => format!("{title} {}", tag.contents()),
        };
        ui.label(RichText::new(words).size(12.0));
        if let (count @ 1.., None) = (tag.map.tree.faults.len(), compared) {
            let faults = counted(count, "fault");
            widgets::warning_label(ui, format!("Its memory has {faults}. Inspect it."));
        }
    }

    fn show_foot(&self, ui: &mut Ui, map: &MemoryMap, painted: &Painted<'_>) {
        let frame = Frame::NONE.inner_margin(Margin {
            top: 6,
            ..Margin::ZERO
        });
        let foot = Panel::bottom("memory foot").frame(frame);
        foot.show_separator_line(false).show(ui, |ui| {
            let palette = theme::palette(ui);
            let chosen = self.hex.selection.map(|selection| selection.cursor);
            widgets::panel(ui, palette.page, palette.line, |ui| {
                if ui.ctx().content_rect().height() > 600.0 {
                    ui.set_min_height(82.0);
                }
                match chosen.and_then(|offset| map.tree.field_at(offset)) {
                    Some(field) => memory::explain(ui, &map.tree, field, Radix::Decimal),
                    None => {
                        let advice =
                            "Point at a byte to see what it means. Click it to go to its field.";
                        widgets::caption(ui, advice);
                    }
                }
            });
            memory::legend(ui, painted.legend(palette));
        });
    }
}
