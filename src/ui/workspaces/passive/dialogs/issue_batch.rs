//! Identifiers for a vendor who delivers tags ready encoded.

use egui::Ui;

use crate::passive::series::Series;
use crate::prose::grouped;
use crate::station::clock::today;
use crate::station::journal::numbering::MAX_IDENTIFIERS;
use crate::ui::design::widgets;
use crate::ui::dialogs::file_kinds::CSV;
use crate::ui::dialogs::{Dialog, FileRequest, Flow, confirm_or_cancel};
use crate::ui::request::Request;
use crate::ui::workspaces::passive::action::{PassiveAction, PassiveContext, PassiveRequest};

/// The dialog that asks how many identifiers to issue for a vendor.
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

impl Dialog<PassiveRequest> for IssueBatch {
    fn title(&self) -> String {
        format!(
            "{} numbers for {}",
            self.series.scheme.name, self.series.owner
        )
    }

    fn show(&mut self, ui: &mut Ui, cx: &mut PassiveContext<'_>, is_new: bool) -> Flow {
        ui.label("The numbers are issued when the file is saved, and never again.");
        let text_box = widgets::labelled_box(ui, "How many", &mut self.count, 8);
        if is_new {
            text_box.request_focus();
        }
        let count = self
            .count
            .trim()
            .replace(',', "")
            .parse()
            .ok()
            .filter(|count| (1..=MAX_IDENTIFIERS).contains(count));
        let disabled_reason = count
            .is_none()
            .then(|| format!("Enter a number from 1 to {}.", grouped(MAX_IDENTIFIERS)));
        let answer = confirm_or_cancel(ui, "Issue and save…", disabled_reason.as_deref(), false);
        if answer == Some(true)
            && let Some(count) = count
        {
            let stem = format!("tags-{}-{}", self.series.owner, today());
            let series = self.series.clone();
            cx.ask(Request::Pick(FileRequest::save(
                "Save the identifiers",
                CSV,
                &stem,
                move |path| PassiveAction::Issue(series, count, path).into(),
            )));
        }
        Flow::after(&answer)
    }
}
