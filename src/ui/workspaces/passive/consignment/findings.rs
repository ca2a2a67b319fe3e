//! A consignment's findings, each a link to its field.

use egui::{ScrollArea, Ui};

use super::editor::ConsignmentEditor;
use crate::jdtav::Severity;
use crate::paperwork::consignment::{ConsignmentFinding, ConsignmentPlace, Review};
use crate::prose::grouped;
use crate::ui::design::widgets::panels;
use crate::ui::workspaces::passive::action::{PassiveAction, PassiveContext};

/// F8 reaches the rest.
const MAX_SHOWN: usize = 50;
const MAX_UNVISITED: usize = 8;

fn link(ui: &mut Ui, cx: &mut PassiveContext<'_>, text: &str, place: ConsignmentPlace) {
    if ui.link(text).clicked() {
        cx.ask(PassiveAction::GoTo(place));
    }
}

impl ConsignmentEditor {
    pub(super) fn findings(&self, ui: &mut Ui, cx: &mut PassiveContext<'_>, review: &Review) {
        let (unvisited, flagged): (Vec<&ConsignmentFinding>, Vec<_>) = review
            .findings
            .iter()
            .partition(|finding| self.is_unvisited_blank(finding));
        panels::findings(ui, !flagged.is_empty(), |ui| {
            ui.horizontal_wrapped(|ui| heading(ui, cx, review, &unvisited, &flagged));
            if !flagged.is_empty() {
                let area = ScrollArea::vertical()
                    .auto_shrink(false)
                    .min_scrolled_height(0.0);
                area.show(ui, |ui| faults(ui, cx, review, &flagged));
            }
        });
    }
}

/// The counts, and the fields that the clerk has not got to yet.
fn heading(
    ui: &mut Ui,
    cx: &mut PassiveContext<'_>,
    review: &Review,
    unvisited: &[&ConsignmentFinding],
    flagged: &[&ConsignmentFinding],
) {
    let errors = flagged
        .iter()
        .filter(|finding| finding.severity == Severity::Error)
        .count();
    let all_clear = review
        .findings
        .is_empty()
        .then_some("ready for its notice and labels");
    panels::findings_heading(ui, errors, flagged.len() - errors, all_clear);
    if !unvisited.is_empty() {
        ui.weak("Still to fill in:");
    }
    for place in unvisited
        .iter()
        .take(MAX_UNVISITED)
        .map(|finding| finding.place)
    {
        let name = match place {
            ConsignmentPlace::Heading(heading) => heading.field().label.to_owned(),
            ConsignmentPlace::Item(index, field) => {
                format!("{} of item {}", field.field().label, index + 1)
            }
            _ => review.location(place),
        };
        link(ui, cx, &name, place);
    }
    if unvisited.len() > MAX_UNVISITED {
        ui.weak("…");
    }
}

fn faults(
    ui: &mut Ui,
    cx: &mut PassiveContext<'_>,
    review: &Review,
    flagged: &[&ConsignmentFinding],
) {
    for group in flagged
        .chunk_by(|one, next| one.message == next.message)
        .take(MAX_SHOWN)
    {
        ui.horizontal_wrapped(|ui| {
            panels::finding_sign(ui, group[0].severity == Severity::Error);
            link(ui, cx, &review.location(group[0].place), group[0].place);
            ui.label(&group[0].message);
            if group.len() > 1 {
                ui.weak(format!("The same in {} more.", grouped(group.len() - 1)));
            }
        });
    }
}
