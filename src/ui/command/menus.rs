//! Where each command stands in the menus.

use Command::{Common, Inspector, List, Passive, Shipment, Window};

use super::kinds::{
    Command, CommonCommand as C, InspectorCommand as I, ListCommand as L, PassiveCommand as P,
    PassivePage, RowCommand, ShipmentCommand as S, ShipmentTab, WindowCommand as W, WorkspaceId,
};

/// Each menu's title and its groups of commands.
pub const MENUS: [(&str, &[&[Command]]); 7] = [
    (
        "File",
        &[
            &[Common(C::New), Common(C::NextShipment), Window(W::Open)],
            &[Window(W::Save), Window(W::SaveAs)],
            &[
                List(L::Import),
                Shipment(S::Export),
                Shipment(S::ContentsSheet),
                List(L::Print),
            ],
            &[
                Window(W::OpenImage),
                Shipment(S::SaveImage),
                Window(W::SavePicture),
            ],
            &[
                Window(W::BackUp),
                Window(W::RestoreRegister),
                Window(W::Settings),
                Window(W::Quit),
            ],
        ],
    ),
    (
        "Edit",
        &[
            &[Common(C::Undo), Common(C::Redo)],
            &[
                List(L::Row(RowCommand::Insert)),
                List(L::Row(RowCommand::Duplicate)),
                List(L::Row(RowCommand::MoveUp)),
                List(L::Row(RowCommand::MoveDown)),
                List(L::Row(RowCommand::Delete)),
                List(L::Row(RowCommand::FillDown)),
                Shipment(S::Lots),
                List(L::SortRows),
            ],
            &[
                Shipment(S::Scan),
                Shipment(S::MakeTcn),
                Shipment(S::FillDataItems),
                Shipment(S::FillFromTcmd),
                Shipment(S::Preposition),
            ],
            &[Common(C::NextFinding)],
        ],
    ),
    (
        "Tag",
        &[
            &[Common(C::Connect), Common(C::NextTag)],
            &[
                Common(C::Write),
                Common(C::Read),
                Shipment(S::ReadAll),
                Shipment(S::Beep),
                Window(W::Cancel),
            ],
            &[Shipment(S::Erase), Shipment(S::Format), Shipment(S::Wipe)],
        ],
    ),
    (
        "Inspect",
        &[
            &[
                Inspector(I::Choose),
                Inspector(I::Compare),
                Inspector(I::Swap),
                Inspector(I::StopComparing),
            ],
            &[
                Inspector(I::GoTo),
                Inspector(I::NextMatch),
                Inspector(I::PreviousMatch),
            ],
            &[Inspector(I::Recover)],
        ],
    ),
    (
        "Passive",
        &[
            &[
                Passive(P::Show(PassivePage::Identifier)),
                Passive(P::Show(PassivePage::Decode)),
                Passive(P::Show(PassivePage::Consignment)),
                Passive(P::Show(PassivePage::Packs)),
                Passive(P::Show(PassivePage::Herd)),
            ],
            &[
                Passive(P::NextSerial),
                Passive(P::IssueBatch),
                Passive(P::PrefixIndex),
            ],
            &[
                Passive(P::AddPacks),
                Passive(P::NumberPacks),
                Passive(P::RenumberAll),
                Passive(P::Notice),
                Passive(P::Labels),
                Passive(P::Spoil),
            ],
            &[
                Passive(P::Batch),
                Passive(P::CheckLoad),
                Passive(P::ExportHerd),
            ],
            &[Passive(P::Clear), Passive(P::Lock), Passive(P::Unlock)],
        ],
    ),
    (
        "View",
        &[
            &[
                Window(W::Switch(WorkspaceId::Shipment)),
                Window(W::Switch(WorkspaceId::WorkList)),
                Window(W::Switch(WorkspaceId::Inspector)),
                Window(W::Switch(WorkspaceId::Passive)),
                Window(W::Switch(WorkspaceId::Register)),
            ],
            &[
                Shipment(S::Show(ShipmentTab::Summary)),
                Shipment(S::Show(ShipmentTab::Commodities)),
                Shipment(S::Show(ShipmentTab::DataItems)),
                Shipment(S::Show(ShipmentTab::Tcmd)),
                Shipment(S::Show(ShipmentTab::Search)),
            ],
            &[Window(W::ReaderPane), Window(W::MemoryPane)],
        ],
    ),
    (
        "Help",
        &[
            &[Window(W::Manual), Window(W::Keys)],
            &[Window(W::TestReader), Window(W::SaveReport)],
            &[Window(W::About)],
        ],
    ),
];

/// Every command that has a place in a menu, in the menus' order.
pub fn all_commands() -> impl Iterator<Item = Command> {
    MENUS
        .into_iter()
        .flat_map(|(_, groups)| groups)
        .copied()
        .flatten()
        .copied()
}
