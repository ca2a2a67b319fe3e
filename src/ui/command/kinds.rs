//! The commands, sorted by who carries them out.

use strum::VariantArray;

use crate::jdtav::Truncation;

/// One of the views that fill the window, one at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
pub enum WorkspaceId {
    Shipment,
    WorkList,
    Inspector,
    Passive,
    Register,
}

/// A tab of the Shipment workspace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
pub enum ShipmentTab {
    Summary,
    Commodities,
    DataItems,
    Tcmd,
    Search,
}

/// A tab of the Passive tags workspace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
pub enum PassivePage {
    Identifier,
    Decode,
    Consignment,
    Packs,
    Herd,
}

/// Anything that a menu, a shortcut or a button can ask for by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Window(WindowCommand),
    Common(CommonCommand),
    List(ListCommand),
    Shipment(ShipmentCommand),
    Inspector(InspectorCommand),
    Passive(PassiveCommand),
}

/// What the app does itself, whichever workspace is in front.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WindowCommand {
    Open,
    Save,
    SaveAs,
    OpenImage,
    SavePicture,
    BackUp,
    RestoreRegister,
    Settings,
    Quit,
    Cancel,
    Switch(WorkspaceId),
    ReaderPane,
    MemoryPane,
    Manual,
    Keys,
    TestReader,
    SaveReport,
    About,
}

/// What each workspace that has a document and a reader does in its own way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CommonCommand {
    New,
    NextShipment,
    Undo,
    Redo,
    NextFinding,
    Connect,
    NextTag,
    Write,
    Read,
}

/// What each workspace that has a list does in its own way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ListCommand {
    Import,
    Print,
    Row(RowCommand),
    SortRows,
}

/// What only the Shipment workspace does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShipmentCommand {
    Export,
    ContentsSheet,
    SaveImage,
    Lots,
    Scan,
    MakeTcn,
    FillDataItems,
    FillFromTcmd,
    Preposition,
    ReadAll,
    Beep,
    Erase,
    Format,
    Wipe,
    Show(ShipmentTab),
    Truncate(Truncation),
}

/// What can be done to the chosen rows of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
pub enum RowCommand {
    Insert,
    Duplicate,
    MoveUp,
    MoveDown,
    Delete,
    FillDown,
}

/// What only the Inspector does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InspectorCommand {
    Choose,
    Compare,
    Swap,
    StopComparing,
    GoTo,
    NextMatch,
    PreviousMatch,
    Recover,
}

/// What only the Passive tags workspace does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PassiveCommand {
    NextSerial,
    IssueBatch,
    PrefixIndex,
    AddPacks,
    NumberPacks,
    RenumberAll,
    Notice,
    Labels,
    Spoil,
    ExportHerd,
    Batch,
    CheckLoad,
    Clear,
    Lock,
    Unlock,
    Show(PassivePage),
}

impl From<WindowCommand> for Command {
    fn from(command: WindowCommand) -> Self {
        Self::Window(command)
    }
}

impl From<CommonCommand> for Command {
    fn from(command: CommonCommand) -> Self {
        Self::Common(command)
    }
}

impl From<ListCommand> for Command {
    fn from(command: ListCommand) -> Self {
        Self::List(command)
    }
}

impl From<ShipmentCommand> for Command {
    fn from(command: ShipmentCommand) -> Self {
        Self::Shipment(command)
    }
}

impl From<InspectorCommand> for Command {
    fn from(command: InspectorCommand) -> Self {
        Self::Inspector(command)
    }
}

impl From<PassiveCommand> for Command {
    fn from(command: PassiveCommand) -> Self {
        Self::Passive(command)
    }
}

impl Command {
    /// Whether it brings its workspace to the front, and so works from any other.
    pub const fn leads_to_its_workspace(self) -> bool {
        matches!(
            self,
            Self::Shipment(
                ShipmentCommand::Show(_) | ShipmentCommand::Scan | ShipmentCommand::Truncate(_)
            ) | Self::Inspector(InspectorCommand::Choose | InspectorCommand::Compare)
                | Self::Passive(PassiveCommand::Show(_))
        )
    }

    /// Whether it acts on a tag, a row or an edit that the clerk must be able to see.
    pub const fn needs_its_workspace_in_sight(self) -> bool {
        use {CommonCommand as C, ShipmentCommand as S};
        matches!(
            self,
            Self::Common(C::Undo | C::Redo | C::Connect | C::NextTag | C::Write | C::Read)
                | Self::List(ListCommand::Row(_) | ListCommand::SortRows)
                | Self::Shipment(S::Lots | S::ReadAll | S::Beep | S::Erase | S::Format | S::Wipe)
        )
    }
}
