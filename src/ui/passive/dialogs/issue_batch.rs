//! Identifiers for a vendor who delivers tags ready encoded.

use egui::Ui;

use crate::passive::series::Series;
use crate::prose::grouped;
use crate::station::numbering::MOST_IDENTIFIERS;
use crate::ui::action::Action;
use crate::ui::dialogs::{Dialog, Flow, confirm_or_cancel};
use crate::ui::errands::FileRequest;
use crate::ui::filing::CSV;
use crate::ui::passive::PassiveAction;
use crate::ui::scene::Scene;
use crate::ui::widgets;

pub struct IssueBatch {
    series: Series,
    count: String,
}

impl IssueBatch {
    pub fn new(series: Series) -> Self {
        Self {
            series,
            count: String::new(),
        }
    }
}

impl Dialog for IssueBatch {
    fn title(&self) -> String {
        format!(
            "{} numbers for {}",
            self.series.scheme.name, self.series.owner
        )
    }

    fn show(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, is_new: bool) -> Flow {
        ui.label("The numbers are issued when the file is saved, and never again.");
        let entry = widgets::labelled_entry(ui, "How many", &mut self.count, 8);
        if is_new {
            entry.request_focus();
        }
        let count = self
            .count
            .trim()
            .replace(',', "")
            .parse()
            .ok()
            .filter(|count| (1..=MOST_IDENTIFIERS).contains(count));
        let obstacle = count
            .is_none()
            .then(|| format!("Give a number from 1 to {}.", grouped(MOST_IDENTIFIERS)));
        let answer = confirm_or_cancel(ui, "Issue and save…", obstacle.as_deref(), false);
        if let (Some(true), Some(count)) = (answer, count) {
            let (stem, series) = (
                format!("tags-{}-{}", self.series.owner, crate::station::today()),
                self.series.clone(),
            );
            scene.ask(Action::Pick(FileRequest::save(
                "Save the identifiers",
                CSV,
                &stem,
                move |path| PassiveAction::Issue(series, count, path).into(),
            )));
        }
        Flow::after(&answer)
    }
}
