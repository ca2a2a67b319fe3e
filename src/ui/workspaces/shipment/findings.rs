//! The list of findings, each a link to its field, with its fix.

use egui::{Button, RichText, TextWrapMode, Ui};
use strum::VariantArray;

use super::action::ShipmentAction;
use super::analysis::Analysis;
use super::context::ShipmentContext;
use super::focus::FocusTracker;
use super::list::List;
use crate::jdtav::finding::Fix;
use crate::jdtav::{Finding, Place, Shipment};
use crate::prose::{counted, grouped};
use crate::ui::design::widgets::panels;

/// Of a group, how many more rows are links. F8 reaches them all.
const MAX_ROW_LINKS: usize = 8;

pub fn show(ui: &mut Ui, cx: &mut ShipmentContext<'_>, focus: &FocusTracker) {
    let (unvisited, flagged): (Vec<_>, Vec<_>) = cx
        .data
        .analysis
        .findings
        .iter()
        .partition(|finding| focus.is_unvisited_blank(finding));
    let groups = flagged_groups(cx.data.analysis, focus);
    panels::findings(
        ui,
        cx,
        |ui, cx| heading(ui, cx, &unvisited, &flagged),
        &groups,
        |ui, cx, group| fault(ui, cx, group),
    );
}

/// The counts, and the fields that the clerk has not got to yet.
fn heading(
    ui: &mut Ui,
    cx: &mut ShipmentContext<'_>,
    unvisited: &[&Finding],
    flagged: &[&Finding],
) {
    let errors = flagged.iter().filter(|finding| finding.is_error()).count();
    let all_clear = (unvisited.is_empty() && flagged.is_empty()).then_some("ready to write");
    panels::findings_heading(ui, errors, flagged.len() - errors, all_clear);
    if !unvisited.is_empty() {
        ui.weak("Still to fill in:");
    }
    for finding in unvisited {
        let label = cx
            .data
            .shipment
            .field(finding.place)
            .map_or("", |field| field.label);
        link(ui, cx, label, finding.place);
    }
}

/// Findings that say the same of several rows share a line.
fn flagged_groups<'a>(analysis: &'a Analysis, focus: &FocusTracker) -> Vec<Vec<&'a Finding>> {
    let mut groups = Vec::new();
    for group in &analysis.groups {
        let flagged: Vec<_> = group
            .iter()
            .map(|&position| &analysis.findings[position])
            .filter(|finding| !focus.is_unvisited_blank(finding))
            .collect();
        if !flagged.is_empty() {
            groups.push(flagged);
        }
    }
    groups
}

fn link(ui: &mut Ui, cx: &mut ShipmentContext<'_>, text: &str, place: Place) {
    if ui.link(text).clicked() {
        cx.ask(ShipmentAction::GoTo(place));
    }
}

/// The list that `place` is in, and its row there, counted from 1.
fn row_of(place: Place, analysis: &Analysis) -> Option<(List, String)> {
    List::VARIANTS
        .iter()
        .copied()
        .find_map(|list| Some((list, grouped(list.cell_of(place, analysis)?.0 + 1))))
}

fn fault(ui: &mut Ui, cx: &mut ShipmentContext<'_>, group: &[&Finding]) {
    let first = group[0];
    let analysis = cx.data.analysis;
    panels::finding_sign(ui, first.is_error());
    let location = match (row_of(first.place, analysis), first.place) {
        (Some((List::Commodities, row)), _) => format!("Commodity {row}"),
        (Some((List::DataItems, row)), _) => format!("Data item {row}"),
        (Some((List::Tcmd, row)), _) => format!("TCMD {row}"),
        (None, Place::Records) => "Records".to_owned(),
        (None, Place::TcmdRecords) => "TCMD".to_owned(),
        (None, _) => "Summary".to_owned(),
    };
    link(ui, cx, &location, first.place);
    ui.label(&first.message);
    for fix in &first.fixes {
        offer(ui, cx, &wording(fix, cx.data.shipment), || {
            vec![fix.clone()]
        });
    }
    if let [_, others @ ..] = group
        && !others.is_empty()
    {
        ui.weak(format!(
            "The same in {}:",
            counted(others.len(), "more row")
        ));
        for other in others.iter().take(MAX_ROW_LINKS) {
            link(
                ui,
                cx,
                &row_of(other.place, analysis)
                    .map(|(_, row)| row)
                    .unwrap_or_default(),
                other.place,
            );
        }
        if others.len() > MAX_ROW_LINKS {
            ui.weak("…");
        }
        let fixes = group.iter().filter_map(|finding| finding.fixes.first());
        if let count @ 2.. = fixes.clone().count() {
            let all = if count == group.len() { "all " } else { "" };
            offer(ui, cx, &format!("Fix {all}{}", grouped(count)), || {
                fixes.cloned().collect()
            });
        }
    }
}

fn offer(ui: &mut Ui, cx: &mut ShipmentContext<'_>, label: &str, fixes: impl FnOnce() -> Vec<Fix>) {
    if ui
        .add(Button::new(RichText::new(label).size(12.0)).wrap_mode(TextWrapMode::Extend))
        .clicked()
    {
        cx.ask(ShipmentAction::ApplyFixes(fixes()));
    }
}

fn wording(fix: &Fix, shipment: &Shipment) -> String {
    match fix {
        Fix::Set(_, value) if value.is_empty() => "Clear it".to_owned(),
        Fix::SetDataItem(header, value) if shipment.data_item(header).is_none() => {
            format!("Add {header} {value}").trim_end().to_owned()
        }
        Fix::Set(_, value) | Fix::SetDataItem(_, value) => format!("Use {value}"),
        Fix::SpillName(_) => "Continue it in the remarks".to_owned(),
        Fix::SetProfile(profile) => format!("Choose {}", profile.label()),
    }
}
