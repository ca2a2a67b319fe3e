//! A consignment's findings, each a link to its field.

use egui::{ScrollArea, Ui};

use super::ConsignmentEditor;
use crate::jdtav::Severity;
use crate::paperwork::consignment::{HEADINGS, ITEM_FIELDS, Remark, Review, Spot};
use crate::prose::grouped;
use crate::ui::passive::PassiveAction;
use crate::ui::scene::Scene;
use crate::ui::widgets::panels;

/// F8 reaches the rest.
const MOST_SHOWN: usize = 50;

fn link(ui: &mut Ui, scene: &mut Scene<'_>, text: &str, spot: Spot) {
    if ui.link(text).clicked() {
        scene.ask(PassiveAction::GoTo(spot).into());
    }
}

impl ConsignmentEditor {
    pub(super) fn findings(&self, ui: &mut Ui, scene: &mut Scene<'_>, review: &Review) {
        let (early, due): (Vec<&Remark>, Vec<_>) = review
            .remarks
            .iter()
            .partition(|remark| self.is_early(remark));
        let errors = due
            .iter()
            .filter(|remark| remark.severity == Severity::Error)
            .count();
        panels::findings_heading(
            ui,
            errors,
            due.len() - errors,
            review
                .remarks
                .is_empty()
                .then_some("ready for its notice and labels"),
        );
        ScrollArea::vertical()
            .auto_shrink(false)
            .min_scrolled_height(0.0)
            .show(ui, |ui| {
                if !early.is_empty() {
                    ui.horizontal_wrapped(|ui| {
                        ui.weak("Still to fill in:");
                        for spot in early.iter().take(MOST_SHOWN).map(|remark| remark.spot) {
                            let name = match spot {
                                Spot::Heading(heading) => {
                                    HEADINGS[heading as usize].1.label.to_owned()
                                }
                                Spot::Item(index, field) => {
                                    format!(
                                        "{} of item {}",
                                        ITEM_FIELDS[field as usize].1.label,
                                        index + 1
                                    )
                                }
                                _ => review.whereabouts(spot),
                            };
                            link(ui, scene, &name, spot);
                        }
                    });
                }
                for group in due
                    .chunk_by(|one, next| one.message == next.message)
                    .take(MOST_SHOWN)
                {
                    ui.horizontal_wrapped(|ui| {
                        panels::finding_sign(ui, group[0].severity == Severity::Error);
                        link(ui, scene, &review.whereabouts(group[0].spot), group[0].spot);
                        ui.label(&group[0].message);
                        if group.len() > 1 {
                            ui.weak(format!("The same in {} more.", grouped(group.len() - 1)));
                        }
                    });
                }
            });
    }
}
