//! Reading an active tag for the Inspector, and the pane of its reader.

use egui::Ui;

use super::action::{InspectorAction, InspectorContext, InspectorRequest, Purpose, ReaderChoice};
use super::reading::Reading;
use super::workspace::InspectorWorkspace;
use crate::reader::Tag;
use crate::station::active::Extent;
use crate::station::inspection::Source;
use crate::station::session::active::{ActiveEvent, ActiveJob};
use crate::ui::command::CommonCommand;
use crate::ui::design::widgets::{self, Banner, Verdict, panels};
use crate::ui::reader::{ActivePanel, PanelEvent, result_area};
use crate::ui::request::{Request, Subject};

impl InspectorWorkspace {
    /// Whether the reader's events are the Inspector's.
    pub fn is_reading(&self) -> bool {
        self.reading.is_some()
    }

    pub(super) fn read(
        &mut self,
        purpose: Purpose,
        tag: Tag,
        reader: &mut ActivePanel,
    ) -> InspectorRequest {
        if let Some(reason) = reader.unavailable() {
            return Request::alert("Not read", reason);
        }
        reader.choose(tag.id);
        let job = ActiveJob::Read(tag, Extent::Everything);
        reader
            .panel
            .start_transfer(format!("Read tag {}", tag.id), job);
        self.reading = Some(Reading::new(purpose, tag));
        self.reader = ReaderChoice::Active;
        self.shows_reader = true;
        self.page = None;
        self.changes = None;
        Request::Nothing
    }

    pub fn take_event(
        &mut self,
        event: PanelEvent<ActiveEvent>,
        reader: &mut ActivePanel,
    ) -> InspectorRequest {
        match event {
            PanelEvent::Bytes { offset, bytes } => {
                if let Some(reading) = &mut self.reading {
                    reading.arriving.put(offset, &bytes);
                }
            }
            PanelEvent::Reader(ActiveEvent::Read(Ok((found, standing)))) => {
                reader.end_read(&found, standing.as_ref());
                let written = standing.and_then(|standing| standing.written);
                self.changes = written.map(|written| [written, found.clone()]);
                self.end_reading(Some(Source::Active(found)));
                return Request::RefreshJournal;
            }
            PanelEvent::Reader(ActiveEvent::Read(Err(error))) => {
                reader
                    .panel
                    .end(Some(Banner::new(Verdict::Bad, "Not read", error)));
                self.end_reading(None);
            }
            PanelEvent::Closed => self.end_reading(None),
            PanelEvent::Reader(_) => {}
        }
        Request::Nothing
    }

    /// Without the `whole` tag, what has come of it is kept.
    fn end_reading(&mut self, whole: Option<Source>) {
        let Some(reading) = self.reading.take() else {
            return;
        };
        let Some(found) = whole.or_else(|| reading.arriving.into_part().map(Source::from)) else {
            return;
        };
        // The clerk may have begun to look while the bytes came.
        let page = self.page.take().filter(|page| page.hex.selection.is_some());
        let is_comparable = reading.purpose == Purpose::Compare && !self.now.is_passive();
        if is_comparable {
            self.compare_with(Subject::Fixed(found));
        } else {
            self.inspect(Subject::Fixed(found), None);
        }
        self.page = page;
    }

    /// The top of the reader's pane.
    pub fn show_reader_choice(&self, ui: &mut Ui, cx: &mut InspectorContext<'_>) {
        let choices = [
            (ReaderChoice::Active, "Active tag"),
            (ReaderChoice::Passive, "Passive tag"),
        ];
        if let Some(choice) = widgets::segmented(ui, self.reader, choices) {
            cx.ask(InspectorAction::ShowReader(choice));
        }
    }

    pub fn show_active_reader(
        &self,
        ui: &mut Ui,
        cx: &mut InspectorContext<'_>,
        reader: &mut ActivePanel,
    ) {
        result_area(ui, |ui| {
            if let Some([written, found]) = &self.changes
                && ui.button("Show what has changed").clicked()
            {
                cx.ask(Request::show_changes(written, found));
            }
            reader.panel.show_result(ui, cx);
        });
        panels::reader_controls(ui, |ui| {
            reader.show_connection(ui, cx);
            reader.show_tags(ui, 4.3);
            cx.main_button(ui, CommonCommand::Read.into(), "Read all of its memory");
            reader.panel.show_log(ui);
        });
    }
}
