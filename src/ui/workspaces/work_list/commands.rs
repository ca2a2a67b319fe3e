//! What each command does in the Work list workspace, and when it cannot.

use strum::VariantArray;

use super::action::{ListAction, ListRequest};
use super::list_view::ListView;
use super::results::Results;
use super::workspace::{WorkListWorkspace, new_list};
use crate::jdtav::SummaryField;
use crate::station::active::work_list::{Paper, PaperOrder, RowState};
use crate::station::storage::settings::Settings;
use crate::ui::command::{CommonCommand, ListCommand};
use crate::ui::dialogs::FileRequest;
use crate::ui::dialogs::file_kinds::LISTS;
use crate::ui::documents::{AnyDocument, ListPlace};
use crate::ui::import::ImportSource;
use crate::ui::printing::PrintDialog;
use crate::ui::reader::ActivePanel;
use crate::ui::request::Request;
use crate::work_list::shared_fields;

const NO_ROWS: &str = "The list has no rows yet.";

impl WorkListWorkspace {
    pub fn common_disabled_reason(
        &self,
        command: CommonCommand,
        reader: &ActivePanel,
    ) -> Option<&'static str> {
        match command {
            CommonCommand::NextShipment | CommonCommand::Read => {
                Some("Go to the Shipment workspace first.")
            }
            CommonCommand::NextFinding if self.review.faults.is_empty() => {
                Some("There are no findings.")
            }
            CommonCommand::Connect => reader.busy(),
            CommonCommand::NextTag => reader.why_no_tags(),
            CommonCommand::Write if self.review.statuses.is_empty() => Some(NO_ROWS),
            CommonCommand::Write if self.review.register_error().is_some() => {
                Some("The register is not available.")
            }
            CommonCommand::Write
                if self.review.tally.count(RowState::Faulty) == self.review.tally.total() =>
            {
                Some("Every row has an error. See the findings.")
            }
            CommonCommand::Write => reader.unavailable(),
            _ => None,
        }
    }

    pub fn list_disabled_reason(&self, command: ListCommand) -> Option<&'static str> {
        match command {
            ListCommand::Print if self.review.statuses.is_empty() => Some(NO_ROWS),
            ListCommand::Row(command) => self.grid.disabled_reason(command),
            ListCommand::Import | ListCommand::Print | ListCommand::SortRows => None,
        }
    }

    pub fn run_common(
        &mut self,
        command: CommonCommand,
        settings: &mut Settings,
        reader: &mut ActivePanel,
    ) -> ListRequest {
        match command {
            CommonCommand::New => return Request::new_document(&new_list(settings)),
            CommonCommand::Undo | CommonCommand::Redo => {
                self.grid.end_edit();
                self.stop();
                let place = if command == CommonCommand::Undo {
                    self.document.undo()
                } else {
                    self.document.redo()
                };
                match place {
                    Some(ListPlace::Cell(row, field)) => {
                        return ListAction::GoTo(row, Some(field)).into();
                    }
                    Some(ListPlace::Forms(row)) => return ListAction::GoTo(row, None).into(),
                    Some(ListPlace::Shared(_)) | None => {}
                }
            }
            CommonCommand::NextFinding => self.next_finding(),
            CommonCommand::Connect => {
                // Practice and real work must not stand side by side.
                self.shows_board = false;
                self.results = Results::default();
                if let Err(reason) = reader.toggle_connection(settings) {
                    return Request::say(reason);
                }
            }
            CommonCommand::NextTag => {
                settings.shows_reader = true;
                reader.choose_next();
            }
            CommonCommand::Write => return self.start(reader),
            CommonCommand::NextShipment | CommonCommand::Read => {}
        }
        Request::Nothing
    }

    pub fn run_list(&mut self, command: ListCommand, reader: &ActivePanel) -> ListRequest {
        let list = self.document.contents();
        let view = ListView::new(list, &self.review, &self.results);
        match command {
            ListCommand::Import => {
                let import = |path| ListAction::Import(ImportSource::File(path)).into();
                FileRequest::open("Import", LISTS, import).into()
            }
            ListCommand::Print => {
                let order = PaperOrder {
                    is_simulated: reader.panel.is_simulated(),
                    ..PaperOrder::new(self.document.stem(), list.clone(), Paper::VARIANTS.to_vec())
                };
                Request::show(PrintDialog::new(order, self.grid.chosen(&view)))
            }
            ListCommand::Row(command) => self
                .grid
                .run(command, &view)
                .map_or_else(Request::say, |edit| view.edit(edit)),
            ListCommand::SortRows => {
                self.grid.sort_by_cursor(&view);
                Request::Nothing
            }
        }
    }

    /// The first after the cursor, errors before warnings. One that has no cell is reached through
    /// its row's state.
    fn next_finding(&mut self) {
        let list = self.document.contents();
        let review = &self.review;
        let cells = (0..list.rows.len()).flat_map(|index| {
            let findings = review.checks.of_row(list, index);
            let gravest = findings.filter(|finding| finding.is_error() || review.errors == 0);
            gravest.map(move |finding| {
                (
                    index,
                    finding
                        .field
                        .and_then(|field| review.column_of(field))
                        .unwrap_or(0),
                )
            })
        });
        let cursor = (
            self.grid.position().unwrap_or(usize::MAX),
            self.grid.column(),
        );
        let after = cells.clone().filter(|&cell| cell > cursor).min();
        if let Some((index, column)) = after.or(cells.min()) {
            self.go_to_mend(index, column);
        }
    }

    /// A shared field that no row has is typed once, in its box.
    pub(super) fn go_to_mend(&mut self, index: usize, column: usize) {
        let list = self.document.contents();
        let is_lacking = |&field: &SummaryField| {
            self.review.column_of(field.into()) == Some(column)
                && list.rows.iter().all(|row| row.get(field.into()).is_empty())
        };
        let lacking = shared_fields(list.form()).iter().copied().find(is_lacking);
        self.shared.wanted = lacking.filter(|_| !self.shows_board);
        self.grid.go_to(index, column);
        if self.shared.wanted.is_none() {
            self.grid.focus();
        }
    }
}
