//! What each command does in the Shipment workspace, and when it cannot.

use super::action::{ShipmentAction, ShipmentRequest};
use super::dialogs::{FillFromTcmd, LotsEditor, MakeTcn};
use super::files;
use super::list::List;
use super::list_view::ListRows;
use super::workspace::{ShipmentWorkspace, TO_FRONT};
use crate::import::export;
use crate::jdtav::finding::Fix;
use crate::jdtav::{Profile, SummaryField, compose, lots};
use crate::prose::counted;
use crate::reader::Tag;
use crate::station::active::work_list::{Paper, PaperOrder};
use crate::station::active::{Change, Extent, WriteOrder};
use crate::station::session::active::ChangeOrder;
use crate::station::storage::settings::Settings;
use crate::ui::command::{CommonCommand, ListCommand, RowCommand, ShipmentCommand, ShipmentTab};
use crate::ui::dialogs::FileRequest;
use crate::ui::dialogs::file_kinds::{IMAGES, LISTS, SHEETS};
use crate::ui::documents::AnyDocument;
use crate::ui::printing::PrintDialog;
use crate::ui::reader::ActivePanel;
use crate::ui::request::Request;
use crate::work_list::WorkList;

impl ShipmentWorkspace {
    pub fn common_disabled_reason(
        &self,
        command: CommonCommand,
        reader: &ActivePanel,
    ) -> Option<&'static str> {
        match command {
            CommonCommand::NextFinding if self.analysis.findings.is_empty() => {
                Some("There are no findings.")
            }
            CommonCommand::Connect => reader.busy(),
            CommonCommand::NextTag => reader.why_no_tags(),
            CommonCommand::Write | CommonCommand::Read => reader.chosen().err(),
            _ => None,
        }
    }

    pub fn list_disabled_reason(&self, command: ListCommand) -> Option<&'static str> {
        match (command, self.editor.grid()) {
            (ListCommand::Import | ListCommand::Print, _) => None,
            (_, Err(reason)) => Some(reason),
            (ListCommand::Row(command), Ok((_, grid))) => grid.disabled_reason(command),
            (ListCommand::SortRows, Ok((list, _))) => (list == List::Tcmd)
                .then_some("TCMD records cannot be sorted: their order matters."),
        }
    }

    pub fn disabled_reason(
        &self,
        command: ShipmentCommand,
        reader: &ActivePanel,
    ) -> Option<&'static str> {
        use ShipmentCommand as S;
        let shipment = self.document.contents();
        match command {
            S::Lots if !shipment.is_ammunition() => Some("Choose the Ammunition profile first."),
            S::Lots => match self.editor.grid() {
                Ok((List::Commodities, grid)) => grid.disabled_reason(RowCommand::Delete),
                _ => Some("Go to the commodities first."),
            },
            S::Export if shipment.records.is_empty() => Some("The draft has no records yet."),
            S::FillFromTcmd if shipment.tcmd.is_empty() => {
                Some("Import or paste TCMD records first.")
            }
            S::ReadAll | S::Beep | S::Erase | S::Format | S::Wipe => reader.chosen().err(),
            _ => None,
        }
    }

    pub fn run_common(
        &mut self,
        command: CommonCommand,
        settings: &mut Settings,
        reader: &mut ActivePanel,
    ) -> ShipmentRequest {
        match command {
            CommonCommand::New => Request::new_document(&settings.new_shipment()),
            CommonCommand::NextShipment => {
                if let Some(tag) = self.tag_work.written {
                    reader.finish_tag(tag);
                }
                Request::new_document(&compose::next_shipment(self.document.contents()))
            }
            CommonCommand::Undo | CommonCommand::Redo => {
                self.editor.end_edits();
                let place = if command == CommonCommand::Undo {
                    self.document.undo()
                } else {
                    self.document.redo()
                };
                place
                    .map(|place| ShipmentAction::GoTo(place).into())
                    .unwrap_or_default()
            }
            CommonCommand::NextFinding => {
                ShipmentAction::GoTo(self.editor.next_finding(&self.analysis)).into()
            }
            CommonCommand::Connect => reader
                .toggle_connection(settings)
                .map_or_else(Request::say, |()| Request::Nothing),
            CommonCommand::NextTag => {
                settings.shows_reader = true;
                reader.choose_next();
                Request::Nothing
            }
            CommonCommand::Write => {
                settings.shows_reader = true;
                self.editor.focus.flag_all_blanks();
                // The preflight makes a concern of blank fields, which the clerk may accept.
                let order = WriteOrder {
                    allow_blank_essentials: true,
                    ..self.write_order()
                };
                self.change_tag(reader, Change::Write(order.into()))
            }
            CommonCommand::Read => with_tag(reader, |reader, tag| {
                self.tag_work.read(reader, tag, Extent::BytesInUse)
            }),
        }
    }

    pub fn run_list(&mut self, command: ListCommand, reader: &ActivePanel) -> ShipmentRequest {
        let shipment = self.document.contents();
        let analysis = &self.analysis;
        let rows = |list| ListRows {
            list,
            shipment,
            analysis,
        };
        match (command, self.editor.grid_mut()) {
            (ListCommand::Import, _) => {
                FileRequest::open("Import", LISTS, |path| ShipmentAction::Import(path).into())
                    .into()
            }
            (ListCommand::Print, _) => {
                let list = WorkList::from(shipment.clone());
                let order = PaperOrder {
                    is_simulated: reader.panel.is_simulated(),
                    capacity: analysis.capacity,
                    truncation: self.truncation,
                    ..PaperOrder::new(self.document.stem(), list, vec![Paper::Contents])
                };
                Request::show(PrintDialog::new(order, Vec::new()))
            }
            (_, None) => Request::Nothing,
            (ListCommand::Row(command), Some((list, grid))) => grid
                .run(command, &rows(list))
                .map_or_else(Request::say, |edit| rows(list).edit(edit)),
            (ListCommand::SortRows, Some((list, grid))) => {
                grid.sort_by_cursor(&rows(list));
                Request::Nothing
            }
        }
    }

    pub fn run(&mut self, command: ShipmentCommand, reader: &mut ActivePanel) -> ShipmentRequest {
        use ShipmentCommand as S;
        let shipment = self.document.contents();
        let stem = self.document.stem();
        match command {
            S::Export => {
                let shipment = shipment.clone();
                Request::offer_file("Export records", SHEETS, &stem, move |path| {
                    export::records(&shipment).save(path)
                })
            }
            S::ContentsSheet => {
                files::contents_sheet(self.write_order(), self.analysis.capacity, stem)
            }
            S::SaveImage => {
                let save = |path| ShipmentAction::SaveImage(path).into();
                FileRequest::save("Save tag image", IMAGES, &stem, save).into()
            }
            S::Lots => self.edit_lots(),
            S::Scan => {
                self.editor.start_scanning();
                TO_FRONT
            }
            S::MakeTcn => Request::show(MakeTcn::new(shipment)),
            S::FillDataItems => {
                let fixes = compose::data_items_from_summary(shipment);
                self.fill(
                    &fixes,
                    "The data items already repeat all that the summary says.",
                )
            }
            S::FillFromTcmd => Request::show(FillFromTcmd::new(shipment)),
            S::Preposition => self.preposition(),
            S::ReadAll => with_tag(reader, |reader, tag| {
                self.tag_work.read(reader, tag, Extent::Everything)
            }),
            S::Beep => with_tag(reader, |reader, tag| self.tag_work.beep(reader, tag.id)),
            S::Erase => self.change_tag(reader, Change::Erase),
            S::Format => self.change_tag(reader, Change::Format),
            S::Wipe => self.change_tag(reader, Change::Wipe),
            S::Show(tab) => {
                self.editor.open(tab);
                TO_FRONT
            }
            S::Truncate(truncation) => {
                self.truncation = truncation;
                Request::Nothing
            }
        }
    }

    fn edit_lots(&mut self) -> ShipmentRequest {
        let shipment = self.document.contents();
        let Some((list, grid)) = self.editor.grid_mut() else {
            return Request::Nothing;
        };
        let rows = ListRows {
            list,
            shipment,
            analysis: &self.analysis,
        };
        grid.focus();
        let first = grid.chosen(&rows).into_iter().min();
        match first.and_then(|position| lots::header_of(&shipment.records, rows.index(position))) {
            Some(header) => Request::show(LotsEditor::new(shipment, header)),
            None => Request::say("There is no item above this lot."),
        }
    }

    fn change_tag(&mut self, reader: &mut ActivePanel, change: Change) -> ShipmentRequest {
        with_tag(reader, |reader, tag| {
            self.start_change(
                reader,
                ChangeOrder {
                    tag,
                    change,
                    accepted: Vec::new(),
                },
            )
        })
    }

    fn preposition(&mut self) -> ShipmentRequest {
        let shipment = self.document.contents();
        let route = [SummaryField::Poe, SummaryField::Consignor];
        if route
            .iter()
            .all(|&field| shipment.summary.get(field).is_empty())
        {
            let advice =
                "Enter the port (POE) and the consignor first. The other values follow from them.";
            return Request::alert("The route is missing", advice);
        }
        let mut fixes = compose::prepositioning(shipment);
        if shipment.profile != Profile::Prepositioned {
            fixes.insert(0, Fix::SetProfile(Profile::Prepositioned));
        }
        self.fill(&fixes, "The shipment already follows these rules.")
    }

    fn fill(&mut self, fixes: &[Fix], if_none: &str) -> ShipmentRequest {
        if fixes.is_empty() {
            return Request::say(if_none);
        }
        self.editor.open(ShipmentTab::DataItems);
        let notice = format!("{} set. Ctrl+Z undoes it.", counted(fixes.len(), "value"));
        self.apply_fixes(fixes)
            .and(TO_FRONT)
            .and(Request::Say(notice))
    }
}

fn with_tag(
    reader: &mut ActivePanel,
    start: impl FnOnce(&mut ActivePanel, Tag),
) -> ShipmentRequest {
    match reader.chosen() {
        Ok(tag) => {
            start(reader, tag);
            Request::Nothing
        }
        Err(reason) => Request::say(reason),
    }
}
