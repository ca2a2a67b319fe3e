//! The Sustainment and Unit Movement forms, and the handheld's view of them.

use egui::{Align, Align2, Frame, Id, Label, Layout, Margin, Panel, RichText, Sense, Ui, vec2};
use strum::VariantArray;

use super::action::ShipmentAction;
use super::context::ShipmentContext;
use super::focus::FocusTracker;
use super::list;
use crate::jdtav::layout::{Field, Status, Style, unpadded};
use crate::jdtav::map::handheld_lines;
use crate::jdtav::time::{julian_day, nearest_date, parse_calendar_date};
use crate::jdtav::{Place, Profile, SummaryField, SummaryKind, codes};
use crate::station::clock::today;
use crate::ui::command::{ShipmentCommand, ShipmentTab};
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, Choice, TextBox};

const TITLE_WIDTH: f32 = 72.0;
const NARROWEST_FIELD: f32 = 96.0;
const HANDHELD_WIDTH: f32 = 184.0;
const SHIP_DAY: Place = Place::Summary(SummaryField::ShipDay);

/// The form's groups. The tag name is no field of the summary, so `places` adds it to the first.
fn groups(kind: SummaryKind) -> &'static [(&'static str, &'static [SummaryField])] {
    use SummaryField::*;
    match kind {
        SummaryKind::Sustainment => &[
            ("Identity", &[Tcn, ContainerCode]),
            (
                "Route",
                &[Consignor, Poe, Pod, Consignee, Carrier, Priority, ShipDay],
            ),
            ("Cargo", &[Hazmat, Pieces, Weight, Cube]),
            ("Notes", &[Comment]),
        ],
        SummaryKind::UnitMovement => &[
            ("Identity", &[Tcn, Uln, Sun]),
            ("Unit", &[Uic, UnitName, HomeStation]),
            ("Route", &[Poe, Pod]),
            (
                "Cargo",
                &[Equipment, Model, Serial, Bumper, Lin, Commodity, Hazmat],
            ),
            ("Notes", &[Comment]),
        ],
    }
}

fn places(fields: &'static [SummaryField]) -> impl Iterator<Item = Place> {
    let name = fields
        .contains(&SummaryField::Tcn)
        .then_some(Place::TagName);
    fields.iter().copied().map(Place::Summary).chain(name)
}

fn group_title(ui: &mut Ui, title: &str) {
    let width = TITLE_WIDTH - theme::GAP;
    ui.allocate_ui_with_layout(vec2(width, 0.0), Layout::top_down(Align::Min), |ui| {
        ui.set_width(width);
        ui.label(RichText::new(title).font(theme::strong(13.0)));
    });
}

/// The Summary tab: the fields of a shipment's summary.
#[derive(Default)]
pub struct SummaryForm {
    /// The ship date as it is being typed, which may be a calendar date, and the value that it
    /// gave the draft.
    typed_date: Option<(String, String)>,
}

impl SummaryForm {
    pub fn show(&mut self, ui: &mut Ui, cx: &mut ShipmentContext<'_>, focus: &mut FocusTracker) {
        let has_room_beside = ui.available_width() > 3.4 * HANDHELD_WIDTH;
        if has_room_beside {
            let frame = Frame::NONE.inner_margin(Margin {
                left: 4,
                right: 8,
                ..Margin::same(12)
            });
            let panel = Panel::right("handheld")
                .frame(frame)
                .exact_size(HANDHELD_WIDTH + 12.0)
                .resizable(false);
            panel
                .show_separator_line(false)
                .show(ui, |ui| handheld(ui, cx));
        }
        widgets::scrolling(ui, |ui| {
            kind_and_profile(ui, cx);
            for (title, fields) in groups(cx.data.shipment.summary.kind) {
                ui.separator();
                ui.horizontal_top(|ui| {
                    group_title(ui, title);
                    let rows = Layout::left_to_right(Align::Min).with_main_wrap(true);
                    ui.with_layout(rows, |ui| {
                        ui.spacing_mut().item_spacing = vec2(10.0, 2.0);
                        for place in places(fields) {
                            self.field(ui, cx, focus, place);
                        }
                    });
                });
            }
            if !has_room_beside {
                ui.separator();
                handheld(ui, cx);
            }
        });
    }

    fn field(
        &mut self,
        ui: &mut Ui,
        cx: &mut ShipmentContext<'_>,
        focus: &mut FocusTracker,
        place: Place,
    ) {
        let shipment = cx.data.shipment;
        let palette = theme::palette(ui);
        let Some(field) = shipment.field(place) else {
            return;
        };
        let value = shipment.get(place);
        let is_date = place == SHIP_DAY;
        let finding = cx.data.analysis.finding_at(place);
        let tone = finding.and_then(|finding| focus.tone(finding, palette));
        let has_arrow = is_date || !field.choices.is_empty();
        let box_width = TextBox::width_of(
            ui,
            if is_date {
                "2026-12-31".len()
            } else {
                field.width
            },
            has_arrow,
        );
        let min_width = if place == Place::Summary(SummaryField::Hazmat) {
            1.5 * NARROWEST_FIELD
        } else {
            NARROWEST_FIELD
        };
        let width = box_width.max(min_width).min(ui.max_rect().width());

        ui.allocate_ui_with_layout(vec2(width, 60.0), Layout::top_down(Align::Min), |ui| {
            ui.set_width(width);
            let is_required = field.status(shipment.usage()) == Status::Essential;
            let label = RichText::new(widgets::starred(field.label, is_required))
                .size(12.0)
                .color(tone.map_or(palette.text, |tone| tone.foreground));
            ui.add(Label::new(label).extend()).on_hover_text(field.help);

            let suggestions = cx.data.suggestions;
            let journal = cx.journal;
            let choices = || {
                if is_date {
                    coming_days()
                } else {
                    list::choices(field.choices, suggestions.at(journal, shipment, place))
                }
            };
            let typed = self
                .typed_date
                .as_ref()
                .filter(|(_, gave)| is_date && gave == value)
                .map(|(typed, _)| typed.clone());
            let text_box = TextBox::new(
                Id::unique(place),
                field.label,
                typed.as_deref().unwrap_or(value),
            )
            .width(width)
            .tone(tone);
            let text_box = text_box
                .choices(&choices, has_arrow)
                .focus(focus.take_request(|wanted| wanted == place).is_some());
            let output = if field.style == Style::Free {
                text_box.free()
            } else {
                text_box
            }
            .show(ui);
            if output.response.has_focus() {
                focus.note_focus(place);
            }
            if let Some(text) = output.changed {
                let date = parse_calendar_date(&text).filter(|_| is_date);
                let value = date.map_or(text.clone(), julian_day);
                if date.is_some() {
                    self.typed_date = Some((text, value.clone()));
                } else if is_date {
                    self.typed_date = None;
                }
                cx.ask(ShipmentAction::Type(place, value));
            } else if is_date && !output.response.has_focus() {
                self.typed_date = None;
            }
            if output.is_submitted {
                let mut order = groups(shipment.summary.kind)
                    .iter()
                    .flat_map(|(_, fields)| places(fields));
                order.find(|&other| other == place);
                match order.next() {
                    Some(next) => cx.ask(ShipmentAction::GoTo(next)),
                    None => cx.run(ShipmentCommand::Show(ShipmentTab::Commodities)),
                }
            }
            if let Some(finding) = finding.filter(|_| tone.is_some()) {
                output.response.on_hover_text(&finding.message);
            }
            footnote(ui, field, place, value, typed.is_some());
        });
    }
}

/// What the value means, and how much of the field it fills.
fn footnote(ui: &mut Ui, field: &Field, place: Place, value: &str, is_calendar_date: bool) {
    let palette = theme::palette(ui);
    let meaning = match place {
        SHIP_DAY if is_calendar_date => Some(format!("Day {value}")),
        SHIP_DAY if value.is_empty() => Some("Date or day".to_owned()),
        SHIP_DAY => nearest_date(value, today()).map(|date| date.strftime("%-d %b").to_string()),
        Place::Summary(SummaryField::Weight) => Some("pounds".to_owned()),
        Place::Summary(SummaryField::Cube) => Some("cubic feet".to_owned()),
        _ => codes::meaning(field.choices, value).map(str::to_owned),
    };
    let length = unpadded(value).chars().count();
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 14.0), Sense::hover());
    let counter = format!("{length}/{}", field.width);
    let colour = if length > field.width {
        palette.error.foreground
    } else {
        palette.faint
    };
    let counter = ui.painter().text(
        rect.right_top(),
        Align2::RIGHT_TOP,
        counter,
        theme::small(),
        colour,
    );
    let painter = ui.painter().with_clip_rect(
        rect.with_max_x(counter.left() - 2.0)
            .expand2(vec2(0.0, 2.0)),
    );
    painter.text(
        rect.left_top(),
        Align2::LEFT_TOP,
        meaning.unwrap_or_default(),
        theme::small(),
        palette.quiet,
    );
}

fn coming_days() -> Vec<Choice> {
    let days = std::iter::successors(Some(today()), |day| day.tomorrow().ok());
    let choice = |(day, name): (jiff::civil::Date, &str)| Choice {
        value: julian_day(day),
        meaning: format!("{name}{}", day.strftime("%a %-d %b")),
    };
    days.zip(
        ["Today, ", "Tomorrow, "]
            .into_iter()
            .chain(std::iter::repeat_n("", 7)),
    )
    .map(choice)
    .collect()
}

fn kind_and_profile(ui: &mut Ui, cx: &mut ShipmentContext<'_>) {
    let shipment = cx.data.shipment;
    ui.horizontal_wrapped(|ui| {
        if let Some(kind) = widgets::segmented(
            ui,
            shipment.summary.kind,
            SummaryKind::VARIANTS
                .iter()
                .copied()
                .map(|kind| (kind, kind.label())),
        ) {
            cx.ask(ShipmentAction::edit(move |shipment| {
                shipment.summary.kind = kind
            }));
        }
        let profiles = Profile::VARIANTS
            .iter()
            .copied()
            .map(|profile| (profile, profile.label()));
        if let Some(profile) = widgets::drop_down(
            ui,
            "Profile",
            136.0,
            (&shipment.profile, shipment.profile.label()),
            profiles,
        ) {
            cx.ask(ShipmentAction::edit(move |shipment| {
                shipment.profile = profile
            }));
        }
        if shipment.profile == Profile::Prepositioned {
            cx.button(ui, ShipmentCommand::Preposition);
        }
        if shipment.summary.kind == SummaryKind::Sustainment {
            cx.button(ui, ShipmentCommand::MakeTcn);
        }
    });
}

fn handheld(ui: &mut Ui, cx: &ShipmentContext<'_>) {
    let palette = theme::palette(ui);
    widgets::caption(ui, "On a handheld");
    ui.set_max_width(HANDHELD_WIDTH);
    widgets::panel(ui, palette.stripe, palette.outline, |ui| {
        let screen = RichText::new(handheld_lines(&cx.data.analysis.map.image).join("\n"))
            .font(theme::mono());
        ui.add(Label::new(screen.line_height(Some(17.0))).extend());
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_form_shows_every_field_of_its_summary_once() {
        for &kind in SummaryKind::VARIANTS {
            let mut shown: Vec<_> = groups(kind)
                .iter()
                .flat_map(|(_, fields)| fields.iter().copied())
                .collect();
            let mut fields: Vec<_> = kind.fields().iter().map(|(id, _)| *id).collect();
            shown.sort();
            fields.sort();
            assert_eq!(shown, fields);
        }
    }
}
