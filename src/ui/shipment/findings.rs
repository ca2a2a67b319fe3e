//! The list of findings, each a link to its field, with its fix.

use egui::{Button, RichText, ScrollArea, Ui};

use super::attention::Attention;
use super::{Analysis, List};
use crate::jdtav::finding::Fix;
use crate::jdtav::{Finding, Place, Shipment};
use crate::prose::{counted, grouped};
use crate::ui::action::Action;
use crate::ui::scene::Scene;
use crate::ui::widgets::panels;

/// Of a group, how many more rows are links. F8 reaches them all.
const MOST_ROW_LINKS: usize = 8;

pub fn show(ui: &mut Ui, scene: &mut Scene<'_>, attention: &Attention) {
    let analysis = scene.analysis;
    let (early, due): (Vec<_>, Vec<_>) = analysis
        .findings
        .iter()
        .partition(|finding| attention.is_early(finding));
    let errors = due.iter().filter(|finding| finding.is_error()).count();
    panels::findings_heading(
        ui,
        errors,
        due.len() - errors,
        analysis.findings.is_empty().then_some("ready to write"),
    );
    ScrollArea::vertical()
        .auto_shrink(false)
        .min_scrolled_height(0.0)
        .show(ui, |ui| {
            if !early.is_empty() {
                ui.horizontal_wrapped(|ui| {
                    ui.weak("Still to fill in:");
                    for finding in early {
                        link(
                            ui,
                            scene,
                            scene
                                .shipment
                                .field(finding.place)
                                .map_or("", |field| field.label),
                            finding.place,
                        );
                    }
                });
            }
            for group in &analysis.groups {
                let group: Vec<_> = group
                    .iter()
                    .map(|&at| &analysis.findings[at])
                    .filter(|f| !attention.is_early(f))
                    .collect();
                if !group.is_empty() {
                    ui.horizontal_wrapped(|ui| fault(ui, scene, &group));
                }
            }
        });
}

fn link(ui: &mut Ui, scene: &mut Scene<'_>, text: &str, place: Place) {
    if ui.link(text).clicked() {
        scene.ask(Action::GoTo(place));
    }
}

/// The list that `place` is in, and its row there, counted from 1.
fn row_of(place: Place, analysis: &Analysis) -> Option<(List, String)> {
    List::ALL
        .into_iter()
        .find_map(|list| Some((list, grouped(list.cell_of(place, analysis)?.0 + 1))))
}

fn fault(ui: &mut Ui, scene: &mut Scene<'_>, group: &[&Finding]) {
    let (first, analysis) = (group[0], scene.analysis);
    panels::finding_sign(ui, first.is_error());
    let whereabouts = match (row_of(first.place, analysis), first.place) {
        (Some((List::Commodities, row)), _) => format!("Commodity {row}"),
        (Some((List::DataItems, row)), _) => format!("Data item {row}"),
        (Some((List::Tcmd, row)), _) => format!("TCMD {row}"),
        (None, Place::Records) => "Records".to_owned(),
        (None, Place::TcmdRecords) => "TCMD".to_owned(),
        (None, _) => "Summary".to_owned(),
    };
    link(ui, scene, &whereabouts, first.place);
    ui.label(&first.message);
    for fix in &first.fixes {
        offer(ui, scene, &wording(fix, scene.shipment), || {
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
        for other in others.iter().take(MOST_ROW_LINKS) {
            link(
                ui,
                scene,
                &row_of(other.place, analysis)
                    .map(|(_, row)| row)
                    .unwrap_or_default(),
                other.place,
            );
        }
        if others.len() > MOST_ROW_LINKS {
            ui.weak("…");
        }
        let fixes = group.iter().filter_map(|finding| finding.fixes.first());
        if let count @ 2.. = fixes.clone().count() {
            let all = if count == group.len() { "all " } else { "" };
            offer(ui, scene, &format!("Fix {all}{}", grouped(count)), || {
                fixes.cloned().collect()
            });
        }
    }
}

fn offer(ui: &mut Ui, scene: &mut Scene<'_>, label: &str, fixes: impl FnOnce() -> Vec<Fix>) {
    if ui
        .add(Button::new(RichText::new(label).size(12.0)).wrap_mode(egui::TextWrapMode::Extend))
        .clicked()
    {
        let fixes = fixes();
        scene.ask(Action::edit(move |shipment| {
            fixes.iter().for_each(|fix| fix.apply(shipment))
        }));
    }
}

fn wording(fix: &Fix, shipment: &Shipment) -> String {
    match fix {
        Fix::Set(_, value) if value.is_empty() => "Clear it".to_owned(),
        Fix::SetDataItem(header, value) if shipment.data_item(header).is_none() => {
            format!("Add {header} {value}").trim_end().to_owned()
        }
        Fix::Set(_, value) | Fix::SetDataItem(_, value) => format!("Use {value}"),
        Fix::SpillName(_) => "Go on in the remarks".to_owned(),
        Fix::SetProfile(profile) => format!("Choose {}", profile.label()),
    }
}
