//! What the Passive tags workspace asks for, and where that takes effect.

use std::path::PathBuf;

use super::Page;
use crate::import::Reads;
use crate::paperwork::consignment::{Consignment, Heading, ItemField, Load, Spot, line_number};
use crate::passive::series::Series;
use crate::prose::counted;
use crate::station::numbering::identifiers_sheet;
use crate::station::printer::{Delivery, Printer};
use crate::station::uhf::EncodeOrder;
use crate::station::{Books, files};
use crate::ui::action::{Action, Edit};
use crate::ui::app::App;

pub enum PassiveAction {
    /// With the field, if it is a keystroke there.
    Edit(Option<Spot>, Edit<Consignment>),
    GoTo(Spot),
    /// Inside a pack, or at the end.
    AddPacks(Load, Option<usize>),
    Renumber(usize),
    /// This many identifiers, saved to this file.
    Issue(Series, usize, PathBuf),
    OpenPrefixIndex(PathBuf),
    /// Shows some hex on the Decode page.
    Decode(String),
    /// Shows the reads in a file of this name there.
    DecodeFile(String, Reads),
    Write(Box<EncodeOrder>),
    /// ZPL, and how many labels it has.
    Print(Printer, String, usize),
}

impl From<PassiveAction> for Action {
    fn from(action: PassiveAction) -> Self {
        Self::Passive(action)
    }
}

impl App {
    pub fn apply_passive(&mut self, action: PassiveAction) {
        let view = &mut self.panes.passive;
        match action {
            PassiveAction::Edit(spot, change) => self.consignment.document.edit(spot, change),
            PassiveAction::GoTo(spot) => view.go_to(spot),
            PassiveAction::AddPacks(load, parent) => {
                view.page = Page::Packs;
                self.number_packs(|consignment| add_packs(consignment, &load, parent));
            }
            PassiveAction::Renumber(pack) => {
                self.number_packs(|consignment| consignment.packs[pack].tag.clear())
            }
            PassiveAction::Issue(series, count, path) => {
                let (home, prefixes) =
                    (self.office.home.clone(), self.consignment.prefixes.clone());
                self.remember_owner(&series);
                self.reopen_register();
                self.save_from_thread(path, move |path| {
                    let issue = |books: Books| {
                        books
                            .issue(&vec![&series; count], &prefixes)
                            .map_err(|error| error.to_string())
                    };
                    let epcs = Books::open(&home)
                        .map_err(|error| error.to_string())
                        .and_then(issue);
                    identifiers_sheet(&epcs.map_err(|fault| {
                        crate::disk::FileError::unsaved(path, fault.trim_end_matches('.'))
                    })?)
                    .save(path)
                });
            }
            PassiveAction::OpenPrefixIndex(path) => match files::open_prefix_index(&path) {
                Ok(prefixes) => {
                    self.consignment.set_prefixes(prefixes);
                    view.decoder.refresh();
                    self.office.settings.passive.prefix_index = std::path::absolute(path)
                        .ok()
                        .filter(|path| path.to_str().is_some());
                }
                Err(error) => {
                    self.office
                        .settings
                        .passive
                        .prefix_index
                        .take_if(|remembered| *remembered == path);
                    self.apply(Action::alert("No company prefix index", error));
                }
            },
            PassiveAction::Decode(hex) => {
                view.decoder.set_text(hex);
                view.turn_to(Page::Decode);
            }
            PassiveAction::DecodeFile(name, reads) => {
                view.decoder.set_file(name, reads);
                view.turn_to(Page::Decode);
            }
            PassiveAction::Write(order) => view.desk.write(*order, &self.consignment.prefixes),
            PassiveAction::Print(printer, zpl, count) => {
                self.notice = format!("Sending to {}…", printer.name);
                self.errands.run(move || {
                    let alert = |title, words| {
                        Action::All(vec![
                            Action::Say(String::new()),
                            Action::alert(title, words),
                        ])
                    };
                    match printer.print(&zpl, &|| false) {
                        Ok(Delivery::Taken) => Action::Say(format!(
                            "Sent {} to {}.",
                            counted(count, "label"),
                            printer.name
                        )),
                        Ok(Delivery::Unconfirmed(warning)) => alert("Count the labels", warning),
                        Err(fault) => alert("Not printed", fault),
                    }
                });
            }
        }
    }

    /// Makes `change` and numbers the packs that then have no identifier, as one undo step.
    pub(super) fn number_packs(&mut self, change: impl FnOnce(&mut Consignment)) {
        let mut consignment = self.consignment.document.contents().clone();
        change(&mut consignment);
        self.reopen_register();
        let books = self.office.books.as_ref().map_err(String::clone);
        match books.and_then(|books| {
            books
                .number_packs(&mut consignment)
                .map_err(|error| error.to_string())
        }) {
            Ok(count) => {
                self.notice = format!("Numbered {}.", counted(count, "pack"));
                self.office.settings.passive.cage = consignment.get(Heading::SupplierCage);
                self.panes
                    .passive
                    .form
                    .suggest_cage(&self.office.settings.passive.cage);
            }
            Err(fault) => {
                let advice =
                    "Check the supplier's CAGE code and GS1 prefix, then choose Number the packs.";
                self.apply(Action::alert(
                    "The packs have no numbers yet",
                    format!("{fault} {advice}"),
                ));
            }
        }
        self.consignment
            .document
            .edit(None, |old| *old = consignment);
    }

    pub(super) fn remember_owner(&mut self, series: &Series) {
        let settings = &mut self.office.settings.passive;
        let is_dod = series.scheme.kind == crate::passive::scheme::Kind::Dod;
        if is_dod {
            &mut settings.cage
        } else {
            &mut settings.company_prefix
        }
        .clone_from(&series.owner);
    }
}

/// An item whose quantity was left blank takes the one that is packed.
fn add_packs(consignment: &mut Consignment, load: &Load, parent: Option<usize>) {
    consignment.add(load, parent);
    for (line, total) in consignment.packed(0..consignment.packs.len()) {
        let item = consignment
            .items
            .iter_mut()
            .find(|item| line_number(&item.0[ItemField::Line as usize]) == line);
        if let Some(quantity) = item
            .map(|item| &mut item.0[ItemField::Quantity as usize])
            .filter(|quantity| quantity.trim().is_empty())
        {
            *quantity = total.to_string();
        }
    }
}
