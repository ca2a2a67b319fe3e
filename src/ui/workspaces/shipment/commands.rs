//! What each command does in the Shipment workspace, and when it cannot.

use super::action::{ShipmentAction, ShipmentRequest};
use super::dialogs::{FillFromTcmd, MakeTcn};
use super::files;
use super::workspace::{ShipmentWorkspace, TO_FRONT};
use crate::import::export;
use crate::jdtav::finding::Fix;
use crate::jdtav::{Profile, SummaryField, compose};
use crate::prose::counted;
use crate::reader::Tag;
use crate::station::active::{Change, Extent, WriteOrder};
use crate::station::session::active::ChangeOrder;
use crate::station::storage::settings::Settings;
use crate::ui::command::{CommonCommand, RowCommand, ShipmentCommand, ShipmentTab};
use crate::ui::dialogs::FileRequest;
use crate::ui::dialogs::file_kinds::{IMAGES, LISTS, PICTURES, SHEETS};
use crate::ui::documents::AnyDocument;
use crate::ui::request::Request;

impl ShipmentWorkspace {
    pub fn common_disabled_reason(&self, command: CommonCommand) -> Option<&'static str> {
        match command {
            CommonCommand::NextFinding if self.analysis.findings.is_empty() => {
                Some("There are no findings.")
            }
            CommonCommand::Connect => self.reader.panel.busy(),
            CommonCommand::NextTag => self.reader.why_no_tags(),
            CommonCommand::Write | CommonCommand::Read => self.reader.chosen().err(),
            _ => None,
        }
    }

    pub fn disabled_reason(&self, command: ShipmentCommand) -> Option<&'static str> {
        use ShipmentCommand as S;
        let shipment = self.document.contents();
        match command {
            S::Row(RowCommand::Lots) if !shipment.is_ammunition() => {
                Some("Choose the Ammunition profile first.")
            }
            S::Row(command) => self
                .editor
                .grid()
                .map_or_else(Some, |grid| grid.disabled_reason(command)),
            S::SortRows => self
                .editor
                .grid()
                .map_or_else(Some, |grid| grid.why_not_sort()),
            S::Export if shipment.records.is_empty() => Some("The draft has no records yet."),
            S::FillFromTcmd if shipment.tcmd.is_empty() => {
                Some("Import or paste TCMD records first.")
            }
            S::ReadAll | S::Beep | S::Erase | S::Format | S::Wipe => self.reader.chosen().err(),
            _ => None,
        }
    }

    pub fn run_common(
        &mut self,
        command: CommonCommand,
        settings: &mut Settings,
    ) -> ShipmentRequest {
        match command {
            CommonCommand::New => Request::new_document(&settings.new_shipment()),
            CommonCommand::NextShipment => {
                self.reader.finish_tag();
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
            CommonCommand::Connect => self.reader.toggle_connection(settings),
            CommonCommand::NextTag => {
                settings.shows_reader = true;
                self.reader.choose_next();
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
                self.change_tag(Change::Write(order.into()))
            }
            CommonCommand::Read => {
                self.with_tag(|workspace, tag| workspace.reader.read(tag, Extent::BytesInUse))
            }
        }
    }

    pub fn run(&mut self, command: ShipmentCommand) -> ShipmentRequest {
        use ShipmentCommand as S;
        let shipment = self.document.contents();
        let stem = self.document.stem();
        match command {
            S::Import => {
                FileRequest::open("Import", LISTS, |path| ShipmentAction::Import(path).into())
                    .into()
            }
            S::Export => {
                let shipment = shipment.clone();
                Request::offer_file("Export records", SHEETS, &stem, move |path| {
                    export::records(&shipment).save(path)
                })
            }
            S::ContentsSheet => {
                files::contents_sheet(self.write_order(), self.analysis.model, stem)
            }
            S::SaveImage => {
                let save = |path| ShipmentAction::SaveImage(path).into();
                FileRequest::save("Save tag image", IMAGES, &stem, save).into()
            }
            S::SavePicture => {
                let save = |path| ShipmentAction::SavePicture(path).into();
                FileRequest::save("Save memory map", PICTURES, &stem, save).into()
            }
            S::Row(command) => self
                .editor
                .grid_mut()
                .map(|grid| grid.run(command, shipment))
                .unwrap_or_default(),
            S::SortRows => {
                if let Some(grid) = self.editor.grid_mut() {
                    grid.sort_by_cursor(shipment, &self.analysis);
                }
                Request::Nothing
            }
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
            S::ReadAll => {
                self.with_tag(|workspace, tag| workspace.reader.read(tag, Extent::Everything))
            }
            S::Beep => self.with_tag(|workspace, tag| workspace.reader.beep(tag.id)),
            S::Erase => self.change_tag(Change::Erase),
            S::Format => self.change_tag(Change::Format),
            S::Wipe => self.change_tag(Change::Wipe),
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

    fn with_tag(&mut self, start: impl FnOnce(&mut Self, Tag)) -> ShipmentRequest {
        match self.reader.chosen() {
            Ok(tag) => {
                start(self, tag);
                Request::Nothing
            }
            Err(reason) => Request::say(reason),
        }
    }

    fn change_tag(&mut self, change: Change) -> ShipmentRequest {
        self.with_tag(|workspace, tag| {
            workspace.start_change(ChangeOrder {
                tag,
                change,
                accepted: Vec::new(),
            })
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
