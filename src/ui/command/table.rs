//! Each command's label, shortcut and explanation.

use egui::{Key, KeyboardShortcut, Modifiers};

use super::kinds::{
    Command, CommonCommand as C, InspectorCommand as I, ListCommand as L, PassiveCommand as P,
    PassivePage, RowCommand, ShipmentCommand as S, ShipmentTab, WindowCommand as W, WorkspaceId,
};
use crate::jdtav::Truncation;

/// How a command is shown and reached.
struct Presentation {
    label: &'static str,
    shortcut: Option<KeyboardShortcut>,
    /// What it does, where the label cannot say it all.
    explanation: &'static str,
}

const fn named(label: &'static str) -> Presentation {
    Presentation {
        label,
        shortcut: None,
        explanation: "",
    }
}

impl Presentation {
    const fn keys(self, modifiers: Modifiers, key: Key) -> Self {
        Self {
            shortcut: Some(KeyboardShortcut::new(modifiers, key)),
            ..self
        }
    }

    const fn key(self, key: Key) -> Self {
        self.keys(Modifiers::NONE, key)
    }

    const fn control(self, key: Key) -> Self {
        self.keys(Modifiers::COMMAND, key)
    }

    const fn control_shift(self, key: Key) -> Self {
        self.keys(Modifiers::COMMAND.plus(Modifiers::SHIFT), key)
    }

    const fn explained(self, explanation: &'static str) -> Self {
        Self {
            explanation,
            ..self
        }
    }
}

impl Command {
    const fn presentation(self) -> Presentation {
        match self {
            Self::Window(command) => window(command),
            Self::Common(command) => common(command),
            Self::List(command) => list(command),
            Self::Shipment(command) => shipment(command),
            Self::Inspector(command) => inspector(command),
            Self::Passive(command) => passive(command),
        }
    }

    pub const fn label(self) -> &'static str {
        self.presentation().label
    }

    pub const fn shortcut(self) -> Option<KeyboardShortcut> {
        self.presentation().shortcut
    }

    pub const fn explanation(self) -> &'static str {
        self.presentation().explanation
    }
}

const fn window(command: W) -> Presentation {
    match command {
        W::Open => named("Open…").control(Key::O),
        W::Save => named("Save").control(Key::S),
        W::SaveAs => named("Save as…").control_shift(Key::S),
        W::OpenImage => named("Open tag image…"),
        W::SavePicture => named("Save memory map as PNG…")
            .explained("Saves the Inspector or the memory pane as it is on the screen."),
        W::BackUp => named("Back up the register…"),
        W::RestoreRegister => named("Restore the register…")
            .explained("Puts a backup in the register's place, and keeps the old file aside."),
        W::Settings => named("Station settings…").control(Key::Comma),
        W::Quit => named("Quit").control(Key::Q),
        W::Cancel => named("Cancel reading or writing")
            .key(Key::F4)
            .explained("Stops where no tag is left half-written."),
        W::Switch(WorkspaceId::Shipment) => named("Shipment").control(Key::E),
        W::Switch(WorkspaceId::WorkList) => named("Work list").control(Key::W),
        W::Switch(WorkspaceId::Inspector) => named("Inspector").control(Key::U),
        W::Switch(WorkspaceId::Passive) => named("Passive tags").control(Key::P),
        W::Switch(WorkspaceId::Register) => named("Register").control(Key::R),
        W::ReaderPane => named("Reader pane")
            .control_shift(Key::K)
            .explained("Shows or folds the pane."),
        W::MemoryPane => named("Memory pane")
            .control(Key::M)
            .explained("Shows or folds the pane."),
        W::Manual => named("Manual").key(Key::F1),
        W::Keys => named("Keys").keys(Modifiers::SHIFT, Key::F1),
        W::TestReader => named("Test this reader…")
            .explained("Tries each of the driver's operations, and says which work."),
        W::SaveReport => named("Save a report for support…")
            .explained("Versions, ports, settings and the recent log, as a zip."),
        W::About => named("About Tagwright"),
    }
}

const fn common(command: C) -> Presentation {
    match command {
        C::New => named("New")
            .control(Key::N)
            .explained("A shipment, a work list or a consignment, as the workspace has it."),
        C::NextShipment => named("Next shipment").control_shift(Key::N).explained(
            "Keeps the route, the ship date and the cargo type, or a consignment's contract \
                 and lines.",
        ),
        C::Undo => named("Undo").control(Key::Z),
        C::Redo => named("Redo").control(Key::Y),
        C::NextFinding => named("Go to next finding").key(Key::F8),
        C::Connect => named("Connect or disconnect").control(Key::K),
        C::NextTag => named("Choose next tag").control(Key::T),
        C::Write => named("Write tag")
            .key(Key::F5)
            .explained("Writes the tag and reads it back. In a work list, writes every row's."),
        C::Read => named("Read")
            .key(Key::F6)
            .explained("Reads what the tag holds."),
    }
}

const fn list(command: L) -> Presentation {
    match command {
        L::Import => named("Import…").control(Key::I).explained(
            "Adds the items of a workbook, a CSV file, a TCMD file or release orders. In a work \
             list, adds vehicles or containers. For passive tags, takes a packing list or a herd.",
        ),
        L::Print => named("Print…").key(Key::F12).explained(
            "Contents sheets, packing lists and the roster of tags, as one PDF. For a \
                 consignment, its labels.",
        ),
        L::Row(RowCommand::Insert) => named("Insert row").control(Key::Enter),
        L::Row(RowCommand::Duplicate) => named("Duplicate").control(Key::D),
        L::Row(RowCommand::MoveUp) => named("Move up").control(Key::ArrowUp),
        L::Row(RowCommand::MoveDown) => named("Move down").control(Key::ArrowDown),
        L::Row(RowCommand::Delete) => named("Delete rows")
            .control(Key::Delete)
            .explained("Shift or Ctrl with a click selects several."),
        L::Row(RowCommand::FillDown) => named("Fill down").control_shift(Key::D).explained(
            "Copies the cell into the blank ones below it, or into all the selected rows.",
        ),
        L::SortRows => named("Sort by this column")
            .control_shift(Key::O)
            .explained(
                "Up, then down, then as entered. Only the view changes: the tag keeps the order \
                 of entry.",
            ),
    }
}

const fn shipment(command: S) -> Presentation {
    match command {
        S::Export => named("Export records…")
            .explained("Saves the commodities and data items as xlsx or CSV."),
        S::ContentsSheet => named("Contents sheet…")
            .control_shift(Key::P)
            .explained("Saves a PDF of all that the shipment holds, to go with the container."),
        S::SaveImage => {
            named("Save tag image…").explained("Saves the bytes that the memory map shows.")
        }
        S::Lots => named("Lots and serials…")
            .control(Key::L)
            .explained("Enters an ammunition item's lots and serial numbers."),
        S::Scan => named("Scan")
            .control(Key::B)
            .explained("Adds commodities from the bar codes of DD Form 1348-1A."),
        S::MakeTcn => named("Make a TCN…")
            .explained("From a manifest number or a pallet ID, for a load that has no TCN."),
        S::FillDataItems => named("Fill from summary")
            .control(Key::G)
            .explained("Repeats the summary in data items, which a handheld can search."),
        S::FillFromTcmd => named("Fill from TCMD…")
            .control_shift(Key::G)
            .explained("Fills the summary and the commodities from the TCMD records."),
        S::Preposition => named("Apply the prepositioned rules")
            .explained("Sets the consignee, the ports and the data items as the standard asks."),
        S::ReadAll => {
            named("Read all memory").explained("Reads every byte, left-over data included.")
        }
        S::Beep => named("Beep").explained("Makes the tag beep, to find it."),
        S::Erase => named("Erase")
            .explained("Marks the tag as empty. The old shipment stays in its memory."),
        S::Format => {
            named("Format").explained("Gives the tag the DoD format and marks it as empty.")
        }
        S::Wipe => named("Wipe").explained("Overwrites everything that a shipment can occupy."),
        S::Show(ShipmentTab::Summary) => named("Summary").control(Key::Num1),
        S::Show(ShipmentTab::Commodities) => named("Commodities").control(Key::Num2),
        S::Show(ShipmentTab::DataItems) => named("Data items").control(Key::Num3),
        S::Show(ShipmentTab::Tcmd) => named("TCMD").control(Key::Num4),
        S::Show(ShipmentTab::Search) => named("Search").control(Key::F),
        S::Truncate(Truncation::Preferred) => {
            named("Keep the data items and the main TCMD records")
        }
        S::Truncate(Truncation::Tail) => named("Drop the last records, whatever they are"),
    }
}

const fn inspector(command: I) -> Presentation {
    match command {
        I::Choose => named("Choose what to inspect…")
            .control_shift(Key::U)
            .explained("The draft, a tag in range, a tag image or a write in the register."),
        I::Compare => named("Compare with…")
            .control_shift(Key::M)
            .explained("Lists the fields that differ, and shows both memories side by side."),
        I::Swap => named("Swap was and now"),
        I::StopComparing => named("Stop comparing"),
        I::GoTo => named("Go to address").control_shift(Key::F),
        I::NextMatch => named("Next match").key(Key::F3),
        I::PreviousMatch => named("Previous match").keys(Modifiers::SHIFT, Key::F3),
        I::Recover => named("Recover as draft…")
            .control_shift(Key::R)
            .explained("Rebuilds the shipment from the bytes, even if the tag is erased."),
    }
}

const fn passive(command: P) -> Presentation {
    match command {
        P::NextSerial => named("Next serial")
            .control(Key::J)
            .explained("Takes a number from the register that was never issued before."),
        P::IssueBatch => named("Numbers for a vendor…")
            .explained("Issues a batch of identifiers and saves them as a table."),
        P::PrefixIndex => named("Company prefix index…").explained(
            "Opens the table of index,company_prefix that the 64-bit GS1 constructs need.",
        ),
        P::AddPacks => named("Add packs…")
            .control_shift(Key::A)
            .explained("Adds pallets, cases and unit packs, and numbers them."),
        P::NumberPacks => named("Number the packs")
            .control_shift(Key::J)
            .explained("Gives each pack that has no identifier one from the register."),
        P::RenumberAll => named("New numbers for all packs")
            .explained("For a copy of an earlier shipment, whose numbers have gone out."),
        P::Spoil => named("Spoiled label…")
            .control_shift(Key::B)
            .explained("Voids the chosen pack's number, takes a new one and prints its label."),
        P::ExportHerd => named("Export the run…")
            .control_shift(Key::E)
            .explained("Saves each animal's ID, management number and TID as a table."),
        P::Notice => named("Ship notice…")
            .control_shift(Key::I)
            .explained("Saves the advance ship notice as X12, or its tags as a table."),
        P::Labels => named("Labels…")
            .control_shift(Key::L)
            .explained("Prints and encodes the packs' labels, or saves them as ZPL."),
        P::Batch => named("Batch mode").key(Key::F7).explained(
            "Writes the next identifier to each fresh tag that is laid on the reader. Press \
             it again to stop.",
        ),
        P::CheckLoad => named("Check the load").key(Key::F9).explained(
            "Reads the finished load, and shows which packs are missing and which tags do \
             not belong. Press it again to stop.",
        ),
        P::Clear => named("Clear").explained("Makes the tag blank: its identifier becomes zeros."),
        P::Lock => named("Lock").explained(
            "Gives the tag the access password, and locks the identifier that it holds.",
        ),
        P::Unlock => named("Unlock")
            .explained("Lets anyone write the tag again, and takes its password off it."),
        P::Show(PassivePage::Identifier) => named("Identifier").control(Key::Num5),
        P::Show(PassivePage::Decode) => named("Decode").control(Key::Num6),
        P::Show(PassivePage::Consignment) => named("Consignment").control(Key::Num7),
        P::Show(PassivePage::Packs) => named("Packs").control(Key::Num8),
        P::Show(PassivePage::Herd) => named("Herd").control(Key::Num9),
    }
}
