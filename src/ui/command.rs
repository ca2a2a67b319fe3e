//! The one list of commands, which feeds the menus, the shortcuts, the buttons' tooltips and the help.

use egui::{Event, Key, KeyboardShortcut, Modifiers};

use super::passive::Page;
use super::shipment::Tab;
use crate::station::drafts::Work;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Workspace {
    Shipment,
    Passive,
    Register,
}

impl Workspace {
    pub const ALL: [Self; 3] = [Self::Shipment, Self::Passive, Self::Register];

    /// The one that edits `work`.
    pub const fn of(work: &Work) -> Self {
        match work {
            Work::Shipment(_) => Self::Shipment,
            Work::Consignment(_) => Self::Passive,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowCommand {
    Insert,
    Duplicate,
    MoveUp,
    MoveDown,
    Delete,
    Lots,
}

impl RowCommand {
    pub const ALL: [Self; 6] = [
        Self::Insert,
        Self::Duplicate,
        Self::MoveUp,
        Self::MoveDown,
        Self::Delete,
        Self::Lots,
    ];
}

/// What only the Passive tags workspace does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PassiveCommand {
    NextSerial,
    IssueBatch,
    PrefixIndex,
    AddPacks,
    NumberPacks,
    Notice,
    Labels,
    Batch,
    RollCall,
    Unlock,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    New,
    NextShipment,
    Open,
    Save,
    SaveAs,
    Import,
    Export,
    ContentsSheet,
    OpenImage,
    SaveImage,
    SavePicture,
    BackUp,
    RestoreRegister,
    Settings,
    Quit,
    Undo,
    Redo,
    Row(RowCommand),
    Scan,
    MakeTcn,
    FillDataItems,
    FillFromTcmd,
    Preposition,
    NextFinding,
    Connect,
    NextTag,
    Write,
    Read,
    ReadAll,
    Beep,
    Cancel,
    Erase,
    Format,
    Wipe,
    Passive(PassiveCommand),
    Turn(Page),
    Show(Tab),
    Switch(Workspace),
    ReaderPane,
    MemoryPane,
    Keys,
    About,
}

use {Command as C, PassiveCommand as P};

/// Each menu's title and its groups of commands.
pub const MENUS: [(&str, &[&[Command]]); 6] = [
    (
        "File",
        &[
            &[C::New, C::NextShipment, C::Open],
            &[C::Save, C::SaveAs],
            &[C::Import, C::Export, C::ContentsSheet],
            &[C::OpenImage, C::SaveImage, C::SavePicture],
            &[C::BackUp, C::RestoreRegister, C::Settings, C::Quit],
        ],
    ),
    (
        "Edit",
        &[
            &[C::Undo, C::Redo],
            &[
                C::Row(RowCommand::Insert),
                C::Row(RowCommand::Duplicate),
                C::Row(RowCommand::MoveUp),
                C::Row(RowCommand::MoveDown),
                C::Row(RowCommand::Delete),
                C::Row(RowCommand::Lots),
            ],
            &[
                C::Scan,
                C::MakeTcn,
                C::FillDataItems,
                C::FillFromTcmd,
                C::Preposition,
            ],
            &[C::NextFinding],
        ],
    ),
    (
        "Tag",
        &[
            &[C::Connect, C::NextTag],
            &[C::Write, C::Read, C::ReadAll, C::Beep, C::Cancel],
            &[C::Erase, C::Format, C::Wipe],
        ],
    ),
    (
        "Passive",
        &[
            &[
                C::Turn(Page::Identifier),
                C::Turn(Page::Decode),
                C::Turn(Page::Consignment),
                C::Turn(Page::Packs),
            ],
            &[
                C::Passive(P::NextSerial),
                C::Passive(P::IssueBatch),
                C::Passive(P::PrefixIndex),
            ],
            &[
                C::Passive(P::AddPacks),
                C::Passive(P::NumberPacks),
                C::Passive(P::Notice),
                C::Passive(P::Labels),
            ],
            &[
                C::Passive(P::Batch),
                C::Passive(P::RollCall),
                C::Passive(P::Unlock),
            ],
        ],
    ),
    (
        "View",
        &[
            &[
                C::Switch(Workspace::Shipment),
                C::Switch(Workspace::Passive),
                C::Switch(Workspace::Register),
            ],
            &[
                C::Show(Tab::Summary),
                C::Show(Tab::Commodities),
                C::Show(Tab::DataItems),
                C::Show(Tab::Tcmd),
                C::Show(Tab::Search),
            ],
            &[C::ReaderPane, C::MemoryPane],
        ],
    ),
    ("Help", &[&[C::Keys, C::About]]),
];

const fn plain(key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(Modifiers::NONE, key))
}

const fn control(key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(Modifiers::COMMAND, key))
}

const fn shifted(key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(
        Modifiers::COMMAND.plus(Modifiers::SHIFT),
        key,
    ))
}

impl Command {
    pub fn all() -> impl Iterator<Item = Self> {
        MENUS
            .into_iter()
            .flat_map(|(_, groups)| groups)
            .copied()
            .flatten()
            .copied()
    }

    /// Its label, its shortcut, and what it does where the label cannot say it all.
    #[rustfmt::skip]
    const fn facts(self) -> (&'static str, Option<KeyboardShortcut>, &'static str) {
        match self {
            C::New => ("New", control(Key::N), "A shipment, or among passive tags, a consignment."),
            C::NextShipment => ("Next shipment", shifted(Key::N), "Keeps the route and clears the rest."),
            C::Open => ("Open…", control(Key::O), ""),
            C::Save => ("Save", control(Key::S), ""),
            C::SaveAs => ("Save as…", shifted(Key::S), ""),
            C::Import => ("Import…", control(Key::I), "Adds the items of a workbook, a CSV file, a TCMD file or release orders."),
            C::Export => ("Export records…", None, "Saves the commodities and data items as xlsx or CSV."),
            C::ContentsSheet => ("Contents sheet…", shifted(Key::P), "Saves a PDF of all that the shipment holds, to go with the container."),
            C::OpenImage => ("Open tag image…", None, ""),
            C::SaveImage => ("Save tag image…", None, "Saves the bytes that the memory map shows."),
            C::SavePicture => ("Save memory map as PNG…", None, ""),
            C::BackUp => ("Back up the register…", None, ""),
            C::RestoreRegister => ("Restore the register…", None, "Puts a backup in the register's place, and keeps the old file aside."),
            C::Settings => ("Station settings…", control(Key::Comma), ""),
            C::Quit => ("Quit", control(Key::Q), ""),
            C::Undo => ("Undo", control(Key::Z), ""),
            C::Redo => ("Redo", control(Key::Y), ""),
            C::Row(RowCommand::Insert) => ("Insert row", control(Key::Enter), ""),
            C::Row(RowCommand::Duplicate) => ("Duplicate", control(Key::D), ""),
            C::Row(RowCommand::MoveUp) => ("Move up", control(Key::ArrowUp), ""),
            C::Row(RowCommand::MoveDown) => ("Move down", control(Key::ArrowDown), ""),
            C::Row(RowCommand::Delete) => ("Delete rows", control(Key::Delete), "Shift or Ctrl with a click selects several."),
            C::Row(RowCommand::Lots) => ("Lots and serials…", control(Key::L), "Enters an ammunition item's lots and serial numbers."),
            C::Scan => ("Scan", control(Key::B), "Adds commodities from the bar codes of DD Form 1348-1A."),
            C::MakeTcn => ("Make a TCN…", None, "From a manifest number or a pallet ID, for a load that has no TCN."),
            C::FillDataItems => ("Fill from summary", control(Key::G), "Repeats the summary in data items, which a handheld can search."),
            C::FillFromTcmd => ("Fill from TCMD…", shifted(Key::G), "Fills the summary and the commodities from the TCMD records."),
            C::Preposition => ("Apply the prepositioned rules", None, "Sets the consignee, the ports and the data items as the standard asks."),
            C::NextFinding => ("Go to next finding", plain(Key::F8), ""),
            C::Connect => ("Connect or disconnect", control(Key::K), ""),
            C::NextTag => ("Choose next tag", control(Key::T), ""),
            C::Write => ("Write tag", plain(Key::F5), "Writes the tag and reads it back."),
            C::Read => ("Read", plain(Key::F6), "Reads what the tag holds."),
            C::ReadAll => ("Read all memory", None, "Reads every byte, left-over data included."),
            C::Beep => ("Beep", None, "Makes the tag beep, to find it."),
            C::Cancel => ("Cancel reading or writing", plain(Key::F4), "Stops where no tag is left half-written."),
            C::Erase => ("Erase", None, "Marks the tag as empty. The old shipment stays in its memory."),
            C::Format => ("Format", None, "Gives the tag the DoD format and marks it as empty."),
            C::Wipe => ("Wipe", None, "Overwrites everything that a shipment can occupy."),
            C::Passive(P::NextSerial) => ("Next serial", control(Key::J), "Takes a number from the register that was never issued before."),
            C::Passive(P::IssueBatch) => ("Numbers for a vendor…", None, "Issues a batch of identifiers and saves them as a table."),
            C::Passive(P::PrefixIndex) => ("Company prefix index…", None, "Opens the table of index,company_prefix that the 64-bit GS1 constructs need."),
            C::Passive(P::AddPacks) => ("Add packs…", shifted(Key::A), "Adds pallets, cases and unit packs, and numbers them."),
            C::Passive(P::NumberPacks) => ("Number the packs", None, "Gives each pack that has no identifier one from the register."),
            C::Passive(P::Notice) => ("Ship notice…", shifted(Key::I), "Saves the advance ship notice as X12, or its tags as a table."),
            C::Passive(P::Labels) => ("Labels…", shifted(Key::L), "Prints and encodes the packs' labels, or saves them as ZPL."),
            C::Passive(P::Batch) => ("Batch mode", plain(Key::F7), "Writes the next identifier to each fresh tag that is laid on the reader. Again stops it."),
            C::Passive(P::RollCall) => ("Check the load", plain(Key::F9), "Reads the finished load, and shows which packs are missing and which tags do not belong. Again stops it."),
            C::Passive(P::Unlock) => ("Unlock", None, "Lets anyone write the tag again, and takes its password off it."),
            C::Turn(Page::Identifier) => ("Identifier", control(Key::Num5), ""),
            C::Turn(Page::Decode) => ("Decode", control(Key::Num6), ""),
            C::Turn(Page::Consignment) => ("Consignment", control(Key::Num7), ""),
            C::Turn(Page::Packs) => ("Packs", control(Key::Num8), ""),
            C::Show(Tab::Summary) => ("Summary", control(Key::Num1), ""),
            C::Show(Tab::Commodities) => ("Commodities", control(Key::Num2), ""),
            C::Show(Tab::DataItems) => ("Data items", control(Key::Num3), ""),
            C::Show(Tab::Tcmd) => ("TCMD", control(Key::Num4), ""),
            C::Show(Tab::Search) => ("Search", control(Key::F), ""),
            C::Switch(Workspace::Shipment) => ("Shipment", control(Key::E), ""),
            C::Switch(Workspace::Passive) => ("Passive tags", control(Key::P), ""),
            C::Switch(Workspace::Register) => ("Register", control(Key::R), ""),
            C::ReaderPane => ("Reader pane", shifted(Key::K), "Shows or folds the pane."),
            C::MemoryPane => ("Memory pane", control(Key::M), "Shows or folds the pane."),
            C::Keys => ("Keys", plain(Key::F1), ""),
            C::About => ("About Tagwright", None, ""),
        }
    }

    pub const fn label(self) -> &'static str {
        self.facts().0
    }

    pub const fn shortcut(self) -> Option<KeyboardShortcut> {
        self.facts().1
    }

    pub const fn explanation(self) -> &'static str {
        self.facts().2
    }

    /// Whether the Passive tags workspace has its own way of doing it.
    pub const fn is_passive_too(self) -> bool {
        matches!(
            self,
            C::Passive(_)
                | C::New
                | C::NextShipment
                | C::Undo
                | C::Redo
                | C::NextFinding
                | C::Connect
                | C::NextTag
                | C::Write
                | C::Read
        )
    }

    /// The command whose shortcut was just pressed. No widget then sees the key.
    pub fn take_pressed(input: &mut egui::InputState, is_typing: bool) -> Option<Self> {
        // egui overlooks Alt, but Alt+F4 is the system's, and Ctrl+Alt types letters on some keyboards.
        if input.events.iter().any(
            |event| matches!(event, Event::Key { pressed: true, modifiers, .. } if modifiers.alt),
        ) {
            return None;
        }
        let redo = shifted(Key::Z).map(|shortcut| (C::Redo, shortcut));
        let mut shortcuts: Vec<_> = Self::all()
            .filter_map(|c| Some((c, c.shortcut()?)))
            .chain(redo)
            .collect();
        // In text, that key deletes a word.
        shortcuts.retain(|(command, _)| !(is_typing && *command == C::Row(RowCommand::Delete)));
        // egui lets Ctrl+Shift+S pass for Ctrl+S.
        shortcuts.sort_by_key(|(_, shortcut)| !shortcut.modifiers.shift);
        shortcuts
            .into_iter()
            .find(|(_, shortcut)| input.consume_shortcut(shortcut))
            .map(|(command, _)| command)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn no_two_commands_share_a_shortcut_or_a_label() {
        let shortcuts: Vec<_> = Command::all().filter_map(Command::shortcut).collect();
        assert_eq!(
            shortcuts.iter().collect::<HashSet<_>>().len(),
            shortcuts.len()
        );
        assert_eq!(
            Command::all()
                .map(Command::label)
                .collect::<HashSet<_>>()
                .len(),
            Command::all().count()
        );
    }
}
