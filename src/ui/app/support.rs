//! The Help menu's report for a support desk, and its test of a reader.

use egui::{Grid, Label, RichText, ScrollArea, Ui};

use super::action::{AppAction, AppContext, AppRequest};
use super::workspaces::Workspaces;
use crate::station::support::reader_test::{
    StepVerdict, TestError, TestOrder, Transcript, WHAT_A_TRANSCRIPT_HOLDS,
};
use crate::station::support::report::{self, Detail};
use crate::ui::command::WorkspaceId;
use crate::ui::design::{theme, widgets};
use crate::ui::dialogs::file_kinds::{REPORTS, TRANSCRIPTS};
use crate::ui::dialogs::{Dialog, FileRequest, Flow, Question, confirm_or_cancel, footer};
use crate::ui::request::Request;

/// The dialog that asks how much a report may tell.
#[derive(Default)]
pub struct ReportDialog {
    has_frames: bool,
}

impl Dialog<AppRequest> for ReportDialog {
    fn title(&self) -> String {
        "Save a report for support".to_owned()
    }

    fn show(&mut self, ui: &mut Ui, cx: &mut AppContext<'_>, is_new: bool) -> Flow {
        ui.label(Detail::NoCargo.in_words());
        ui.label("Nothing is sent: you pass the file on yourself.");
        ui.checkbox(
            &mut self.has_frames,
            "Include the frames to and from readers",
        );
        widgets::caption(ui, Detail::Frames.in_words());
        let answer = confirm_or_cancel(ui, "Save…", None, is_new);
        if answer == Some(true) {
            let detail = Detail::with_frames(self.has_frames);
            cx.ask(FileRequest::save(
                "Save report",
                REPORTS,
                "tagwright-report",
                move |path| {
                    Request::saving(path, move |path, task| {
                        report::save(&task.data_dir, path, detail)
                    })
                    .into()
                },
            ));
        }
        Flow::after(&answer)
    }
}

impl Workspaces {
    pub fn why_not_test_reader(&self) -> Option<&'static str> {
        let passive = &self.passive.reader;
        match self.front {
            WorkspaceId::Register => Some("Go to a workspace that has a reader first."),
            _ if !self.shows_passive_reader() => self.active.busy().or(self.active.panel.no_port()),
            _ if passive.panel.is_connected() => passive.unavailable(),
            _ => passive.busy().or(passive.panel.no_port()),
        }
    }

    /// The question before the reader in sight is tested.
    pub fn ask_to_test_reader(&self) -> AppRequest {
        let order = if self.shows_passive_reader() {
            self.passive.reader.test_order()
        } else {
            self.active.test_order()
        };
        let paragraphs = [
            format!(
                "{}: Tagwright tries each operation that changes no tag, and says which work. Lay \
                 one spare tag on the reader, and take the others away.",
                order.port()
            ),
            format!("It can try a write too. {}", order.write_in_words()),
        ];
        let mut with_write = order.clone();
        with_write.may_write = true;
        Question::new("Test this reader", paragraphs)
            .main("Test", AppAction::TestReader(order))
            .risky("Test, and write the tag", AppAction::TestReader(with_write))
            .or_else("Cancel")
            .into()
    }

    pub fn test_reader(&mut self, order: TestOrder) -> AppRequest {
        if let Some(reason) = self.why_not_test_reader() {
            return Request::alert("Not tested", reason);
        }
        if order.is_passive() {
            let setup = self.passive.reader.setup();
            self.passive.reader.panel.test(order, setup);
        } else {
            let setup = self.active.setup();
            self.active.panel.test(order, setup);
        }
        self.inspector.shows_reader |= self.front == WorkspaceId::Inspector;
        Request::configure(|settings| settings.shows_reader = true)
    }

    /// What to show of a test that has just ended.
    pub fn take_reader_test(&mut self) -> Option<AppRequest> {
        let active = self.active.panel.tested.take();
        let tested = active.or_else(|| self.passive.reader.panel.tested.take())?;
        Some(Request::RefreshJournal.and(result_of(tested)))
    }
}

fn result_of(tested: Result<Transcript, TestError>) -> AppRequest {
    match tested {
        Ok(transcript) => Request::show(TestResult(transcript)),
        Err(error) => Request::alert("Not tested", error),
    }
}

/// The dialog that says which of a reader's operations work.
struct TestResult(Transcript);

impl TestResult {
    fn show_steps(&self, ui: &mut Ui) {
        let palette = theme::palette(ui);
        for step in &self.0.steps {
            let (sign, colour) = match step.verdict {
                StepVerdict::Works => (widgets::TICK, palette.good.foreground),
                StepVerdict::Fails => (widgets::CROSS, palette.error.foreground),
                StepVerdict::NotTried => ("–", palette.quiet),
            };
            ui.label(RichText::new(format!("{sign} {}", step.verdict)).color(colour));
            ui.label(&step.name);
            ui.add(Label::new(&step.found).wrap());
            ui.end_row();
        }
    }
}

impl Dialog<AppRequest> for TestResult {
    fn title(&self) -> String {
        self.0.summary()
    }

    fn width(&self) -> f32 {
        700.0
    }

    fn show(&mut self, ui: &mut Ui, cx: &mut AppContext<'_>, is_new: bool) -> Flow {
        let height = ui.ctx().content_rect().height() - 210.0;
        let area = ScrollArea::vertical()
            .max_height(height)
            .min_scrolled_height(height);
        area.auto_shrink([false, true]).show(ui, |ui| {
            widgets::scroll_by_keys(ui);
            let grid = Grid::new("steps")
                .num_columns(3)
                .striped(true)
                .min_row_height(20.0);
            grid.spacing([16.0, 3.0]).show(ui, |ui| self.show_steps(ui));
        });
        let advice = "Whatever the result, the transcript helps to make the driver right.";
        widgets::caption(ui, format!("{advice} {WHAT_A_TRANSCRIPT_HOLDS}"));
        footer(ui, |ui| {
            let save = ui.add(widgets::primary(ui, "Save the transcript…", true));
            widgets::focus_ring(ui, &save);
            if is_new {
                save.request_focus();
            }
            if save.clicked() {
                let transcript = self.0.clone();
                let save = move |path: &_| transcript.save(path);
                cx.ask(Request::offer_file(
                    "Save transcript",
                    TRANSCRIPTS,
                    "reader-test",
                    save,
                ));
            }
            if ui.button("Close").clicked() || save.clicked() {
                Flow::Close
            } else {
                Flow::Stay
            }
        })
    }
}
