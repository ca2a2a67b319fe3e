//! A consignment's findings, each a link to its field.

use egui::Ui;

use super::editor::ConsignmentEditor;
use crate::jdtav::Severity;
use crate::paperwork::consignment::{ConsignmentFinding, ConsignmentPlace, Review};
use crate::prose::grouped;
use crate::station::consignment::unknown_record_warning;
use crate::ui::command::PassiveCommand;
use crate::ui::design::widgets::{self, panels};
use crate::ui::workspaces::passive::action::{PassiveAction, PassiveContext};
use crate::ui::workspaces::passive::draft::ConsignmentDraft;

/// F8 reaches the rest.
const MAX_SHOWN: usize = 50;
const MAX_UNVISITED: usize = 8;

fn link(ui: &mut Ui, cx: &mut PassiveContext<'_>, text: &str, place: ConsignmentPlace) {
    if ui.link(text).clicked() {
        cx.ask(PassiveAction::GoTo(place));
    }
}

impl ConsignmentEditor {
    pub(super) fn findings(
        &self,
        ui: &mut Ui,
        cx: &mut PassiveContext<'_>,
        draft: &ConsignmentDraft,
    ) {
        let review = &draft.review;
        let (unvisited, flagged): (Vec<&ConsignmentFinding>, Vec<_>) = review
            .findings
            .iter()
            .partition(|finding| self.is_unvisited_blank(finding));
        let groups: Vec<_> = flagged
            .chunk_by(|one, next| one.message == next.message)
            .take(MAX_SHOWN)
            .collect();
        panels::findings(
            ui,
            cx,
            |ui, cx| heading(ui, cx, draft, &unvisited, &flagged),
            &groups,
            |ui, cx, group| fault(ui, cx, review, group),
        );
    }
}

/// The counts, and the fields that the clerk has not got to yet.
fn heading(
    ui: &mut Ui,
    cx: &mut PassiveContext<'_>,
    draft: &ConsignmentDraft,
    unvisited: &[&ConsignmentFinding],
    flagged: &[&ConsignmentFinding],
) {
    let review = &draft.review;
    let errors = flagged
        .iter()
        .filter(|finding| finding.severity == Severity::Error)
        .count();
    let is_ready = review.findings.is_empty() && draft.is_cleared_by_register();
    let all_clear = is_ready.then_some("ready for its notice and labels");
    panels::findings_heading(ui, errors, flagged.len() - errors, all_clear);
    match &draft.standing {
        Some(Ok(standing)) if standing.has_conflicts() => {
            cx.button(ui, PassiveCommand::RenumberAll);
        }
        Some(Err(fault)) => widgets::warning_label(ui, unknown_record_warning(fault)),
        _ => {}
    }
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

fn fault(ui: &mut Ui, cx: &mut PassiveContext<'_>, review: &Review, group: &[&ConsignmentFinding]) {
    let first = group[0];
    panels::finding_sign(ui, first.severity == Severity::Error);
    link(ui, cx, &review.location(first.place), first.place);
    ui.label(&first.message);
    if group.len() > 1 {
        ui.weak(format!("The same in {} more.", grouped(group.len() - 1)));
    }
}
