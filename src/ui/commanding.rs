//! What each command does, and when it cannot.

use super::action::{Action, SaveTo};
use super::app::App;
use super::closing::Purpose;
use super::command::{Command, RowCommand, Workspace};
use super::dialogs::{FillFromTcmd, Keys, MakeTcn, Question, StationSettings};
use super::document::{Incoming, Paper};
use super::errands::FileRequest;
use super::filing::{ANYTHING, IMAGES, LISTS, PICTURES, REGISTERS, SHEETS, offer_contents_sheet};
use super::shipment::Tab;
use crate::import::export;
use crate::jdtav::finding::Fix;
use crate::jdtav::{Profile, SummaryField, compose, from_tcmd};
use crate::prose::counted;
use crate::reader::Tag;
use crate::station::sheets::Written;
use crate::station::{Change, Consent, Extent, WriteOrder};

impl App {
    /// Why `command` cannot run just now.
    pub fn obstacle(&self, command: Command) -> Option<&'static str> {
        use Command as C;
        let (document, panes) = (&self.draft.document, &self.panes);
        let unless = |is_possible: bool, reason| (!is_possible).then_some(reason);
        let in_shipment = unless(
            panes.workspace == Workspace::Shipment,
            "Go to the Shipment workspace first.",
        );
        let has_draft = unless(
            panes.workspace != Workspace::Register,
            "The register cannot be edited.",
        );
        match command {
            C::Undo => has_draft.or(unless(
                self.paper(panes.workspace).can_undo(),
                "There is nothing to undo.",
            )),
            C::Redo => has_draft.or(unless(
                self.paper(panes.workspace).can_redo(),
                "There is nothing to redo.",
            )),
            C::Cancel => panes
                .link_to_cancel()
                .obstacle_to_cancelling()
                .map(|reason| {
                    if panes.passive.desk.is_in_batch() {
                        "To end a batch, press its Stop button or F7."
                    } else {
                        reason
                    }
                }),
            _ if panes.workspace == Workspace::Passive && command.is_passive_too() => {
                self.passive_obstacle(command)
            }
            C::BackUp | C::RestoreRegister if self.office.is_restoring => {
                Some("The register is being restored.")
            }
            C::RestoreRegister => unless(
                !panes.is_reader_busy(),
                "Wait until the reader has finished.",
            ),
            C::Passive(_) => Some("Go to the Passive tags workspace first."),
            C::Import
            | C::SaveImage
            | C::SavePicture
            | C::ContentsSheet
            | C::MakeTcn
            | C::FillDataItems
            | C::FillFromTcmd
            | C::Preposition
            | C::Export
                if panes.workspace == Workspace::Passive =>
            {
                in_shipment
            }
            C::Row(RowCommand::Lots) if !document.contents().is_ammunition() => {
                Some("Choose the Ammunition profile first.")
            }
            C::Row(command) => {
                in_shipment.or_else(|| panes.editor.row_obstacle(command, &self.draft.analysis))
            }
            C::Export => unless(
                !document.contents().records.is_empty(),
                "The draft has no records yet.",
            ),
            C::FillFromTcmd => unless(
                !document.contents().tcmd.is_empty(),
                "Import or paste TCMD records first.",
            ),
            C::NextFinding => unless(
                !self.draft.analysis.findings.is_empty(),
                "There are no findings.",
            ),
            C::Connect => in_shipment.or(panes.reader.link.busy()),
            C::NextTag => in_shipment.or_else(|| panes.reader.obstacle_to_any_tag()),
            C::Write | C::Read | C::ReadAll | C::Beep | C::Erase | C::Format | C::Wipe => {
                in_shipment.or_else(|| panes.reader.chosen().err())
            }
            _ => None,
        }
    }

    pub fn run(&mut self, command: Command) {
        let workspace = self.panes.workspace;
        if workspace == Workspace::Passive && command.is_passive_too() {
            return self.run_passive(command);
        }
        let in_front = self.paper(workspace).version().id;
        let Self {
            draft,
            panes,
            office,
            ..
        } = self;
        let shipment = draft.document.contents();
        let (id, stem) = (draft.document.version().id, draft.document.stem());
        let action = match (command, panes.reader.chosen()) {
            (Command::New, _) => Action::Replace(Incoming::fresh(&office.settings.new_shipment())),
            (Command::NextShipment, _) => {
                Action::Replace(Incoming::fresh(&compose::next_shipment(shipment)))
            }
            (Command::Open, _) => Action::Pick(FileRequest::open("Open", ANYTHING, Action::Open)),
            (Command::Save, _) => Action::Save(in_front, SaveTo::OwnFile, None),
            (Command::SaveAs, _) => Action::Save(in_front, SaveTo::AnotherFile, None),
            (Command::Import, _) => {
                Action::Pick(FileRequest::open("Import", LISTS, Action::Import))
            }
            (Command::Export, _) => {
                let sheet = export::records(shipment);
                Action::offer_file("Export records", SHEETS, &stem, move |path| {
                    sheet.save(path)
                })
            }
            (Command::ContentsSheet, _) => self.contents_sheet(),
            (Command::OpenImage, _) => {
                Action::Pick(FileRequest::open("Open tag image", IMAGES, Action::Open))
            }
            (Command::SaveImage, _) => Action::Pick(FileRequest::save(
                "Save tag image",
                IMAGES,
                &stem,
                move |path| Action::SaveImage(path).only_for(id),
            )),
            (Command::SavePicture, _) => Action::Pick(FileRequest::save(
                "Save memory map",
                PICTURES,
                &stem,
                move |path| Action::SavePicture(path).only_for(id),
            )),
            (Command::BackUp, _) => {
                let stem = format!("register-{}", crate::station::today());
                Action::Pick(FileRequest::save(
                    "Back up the register",
                    REGISTERS,
                    &stem,
                    Action::BackUp,
                ))
            }
            (Command::RestoreRegister, _) => Action::Pick(FileRequest::open(
                "Restore the register",
                REGISTERS,
                Action::CheckBackup,
            )),
            (Command::Settings, _) => Action::All(vec![
                Action::ReopenRegister,
                Action::show(StationSettings::new(&office.settings, &office.home)),
            ]),
            (Command::Quit, _) => Purpose::Quit.into(),

            (Command::Undo | Command::Redo, _) => {
                panes.editor.end_edits();
                let place = if command == Command::Undo {
                    draft.document.undo()
                } else {
                    draft.document.redo()
                };
                return place
                    .into_iter()
                    .for_each(|place| self.apply(Action::GoTo(place)));
            }
            (Command::Row(command), _) => {
                panes.editor.row_action(command, shipment, &draft.analysis)
            }
            (Command::Scan, _) => {
                panes.workspace = Workspace::Shipment;
                return panes.editor.start_scanning();
            }
            (Command::MakeTcn, _) => Action::show(MakeTcn::new(shipment)),
            (Command::FillDataItems, _) => {
                let fixes = compose::data_items_from_summary(shipment);
                fill(
                    fixes,
                    "The data items already repeat all that the summary says.",
                )
            }
            (Command::FillFromTcmd, _) => Action::show(FillFromTcmd(from_tcmd::propose(shipment))),
            (Command::Preposition, _)
                if [SummaryField::Poe, SummaryField::Consignor]
                    .iter()
                    .all(|&id| shipment.summary.get(id).is_empty()) =>
            {
                Action::alert(
                    "The route is missing",
                    "Enter the port (POE) and the consignor first. The other values follow from them.",
                )
            }
            (Command::Preposition, _) => {
                let profile = (shipment.profile != Profile::Prepositioned)
                    .then_some(Fix::SetProfile(Profile::Prepositioned));
                fill(
                    profile
                        .into_iter()
                        .chain(compose::prepositioning(shipment))
                        .collect(),
                    "The shipment already follows these rules.",
                )
            }
            (Command::NextFinding, _) => Action::GoTo(panes.editor.next_finding(&draft.analysis)),

            (Command::Connect, _) => panes.reader.toggle_connection(),
            (Command::NextTag, _) => {
                office.settings.shows_reader = true;
                return panes.reader.choose_next();
            }
            (Command::Cancel, _) => return panes.link_to_cancel().cancel(),
            (Command::Write, Ok(tag)) => self.prepare_write(tag),
            (Command::Read, Ok(tag)) => return panes.reader.read(tag, Extent::BytesInUse),
            (Command::ReadAll, Ok(tag)) => return panes.reader.read(tag, Extent::Everything),
            (Command::Beep, Ok(tag)) => Action::Beep(tag.id),
            (Command::Erase, Ok(tag)) => Action::ChangeTag(tag, Change::Erase, Consent::Nothing),
            (Command::Format, Ok(tag)) => Action::ChangeTag(tag, Change::Format, Consent::Nothing),
            (Command::Wipe, Ok(tag)) => Action::ChangeTag(tag, Change::Wipe, Consent::Nothing),
            (
                Command::Write
                | Command::Read
                | Command::ReadAll
                | Command::Beep
                | Command::Erase
                | Command::Format
                | Command::Wipe,
                Err(reason),
            ) => Action::Say(reason.to_owned()),

            (Command::Passive(_), _) => return,
            (Command::Turn(page), _) => {
                panes.workspace = Workspace::Passive;
                return panes.passive.turn_to(page);
            }
            (Command::Show(tab), _) => {
                panes.workspace = Workspace::Shipment;
                return panes.editor.open(tab);
            }
            (Command::Switch(workspace), _) => {
                panes.workspace = workspace;
                if workspace == Workspace::Register {
                    self.actions.extend(office.reopen());
                }
                panes.passive.turn_to(panes.passive.page);
                return panes.register.enter();
            }
            (Command::ReaderPane, _) => Action::configure(|settings| settings.shows_reader ^= true),
            (Command::MemoryPane, _) => Action::configure(|settings| settings.shows_memory ^= true),
            (Command::Keys, _) => Action::show(Keys),
            (Command::About, _) => Action::show(Question::about()),
        };
        self.apply(action);
    }

    fn contents_sheet(&mut self) -> Action {
        self.reopen_register();
        let (shipment, truncation) = (self.draft.document.contents(), self.draft.truncation);
        let books = self.office.books.as_ref().map_err(String::clone);
        let recorded = books.and_then(|books| {
            books
                .last_write(shipment, None)
                .map_err(|error| error.to_string())
        });
        let (recorded, fault) =
            recorded.map_or_else(|fault| (None, Some(fault)), |written| (written, None));
        let order = WriteOrder {
            truncation,
            ..WriteOrder::new(shipment.clone())
        };
        let offer = match recorded.map_or_else(
            || Written::planned(&order, self.draft.analysis.model, None),
            Ok,
        ) {
            Ok(written) => offer_contents_sheet(written, &self.draft.document.stem()),
            Err(error) => {
                return Action::alert("No contents sheet", format!("{error} See the findings."));
            }
        };
        let Some(fault) = fault else { return offer };
        let words = [
            fault,
            "The sheet cannot name the tag, or say what was left off it.".to_owned(),
        ];
        Action::show(
            Question::new("Make the sheet without the register?", words)
                .main("Make it", offer)
                .or_else("Cancel"),
        )
    }

    /// Stops at an error, asks about anything doubtful, and otherwise writes.
    fn prepare_write(&mut self, tag: Tag) -> Action {
        let (shipment, analysis) = (self.draft.document.contents(), &self.draft.analysis);
        self.panes.editor.attention.insist();
        self.office.settings.shows_reader = true;
        let errors = analysis
            .findings
            .iter()
            .filter(|finding| finding.is_error());
        let (blanks, faults): (Vec<_>, Vec<_>) =
            errors.partition(|finding| finding.is_blank_essential());
        if let Some(first) = faults.first() {
            self.panes.reader.refuse(format!(
                "The draft has {} that no tag can hold. See the findings.",
                counted(faults.len(), "error")
            ));
            return Action::GoTo(first.place);
        }

        let mut doubts = Vec::new();
        if !blanks.is_empty() {
            let mut labels: Vec<_> = blanks
                .iter()
                .filter_map(|blank| Some(shipment.field(blank.place)?.label))
                .collect();
            labels.sort_unstable();
            labels.dedup();
            let count = counted(blanks.len(), "required field");
            doubts.push(format!(
                "{count} left blank: {}. The standard needs a value there, if only NONE.",
                labels.join(", ")
            ));
        }
        if !analysis.fit.is_whole() {
            let dropped = analysis.fit.describe_dropped(shipment);
            doubts.push(format!(
                "The {} tag has no room for {dropped}. The register keeps the whole shipment.",
                analysis.model
            ));
        }
        if tag.low_battery {
            doubts.push("The tag's battery is low. Replace it before the tag ships.".to_owned());
        }
        if let (Ok(books), Some(port)) = (&self.office.books, self.panes.reader.link.port()) {
            doubts.extend(
                books
                    .other_carriers(port, shipment.tcn(), tag.id)
                    .unwrap_or_else(|error| vec![error.to_string()]),
            );
        }

        let (truncation, allow_blank_essentials) = (self.draft.truncation, !blanks.is_empty());
        let order = WriteOrder {
            truncation,
            allow_blank_essentials,
            ..WriteOrder::new(shipment.clone())
        };
        let write = Action::ChangeTag(tag, Change::Write(order.into()), Consent::Nothing);
        if doubts.is_empty() {
            return write;
        }
        let question =
            Question::new(&format!("Write tag {}?", tag.id), doubts).risky("Write anyway", write);
        Action::show(match blanks.first() {
            Some(blank) => question.or_do("Fill them in", Action::GoTo(blank.place)),
            None => question.or_else("Cancel"),
        })
    }
}

fn fill(fixes: Vec<Fix>, if_none: &str) -> Action {
    if fixes.is_empty() {
        return Action::Say(if_none.to_owned());
    }
    let said = Action::Say(format!(
        "{} set. Ctrl+Z takes it back.",
        counted(fixes.len(), "value")
    ));
    let edit = Action::edit(move |shipment| fixes.iter().for_each(|fix| fix.apply(shipment)));
    Action::All(vec![edit, Action::Run(Command::Show(Tab::DataItems)), said])
}
