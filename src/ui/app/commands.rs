//! The commands that are the app's own, whichever workspace is in front.

use super::action::{AppAction, AppRequest, SaveOrder, SaveTo, SettingsPage};
use super::support::ReportDialog;
use super::workspaces::Workspaces;
use super::{backups, menus};
use crate::ui::command::{WindowCommand, WorkspaceId};
use crate::ui::dialogs::file_kinds::{ANYTHING, IMAGES, PICTURES};
use crate::ui::dialogs::{FileRequest, Keys};
use crate::ui::documents::ClosingPurpose;
use crate::ui::manual::Manual;
use crate::ui::request::Request;

pub fn run(command: WindowCommand, workspaces: &mut Workspaces) -> AppRequest {
    let open = |path| AppAction::Open(vec![path]).into();
    let document = workspaces.front_document().id();
    let save = |target| SaveOrder {
        document,
        target,
        then: None,
    };
    match command {
        WindowCommand::Open => FileRequest::open("Open", ANYTHING, open).into(),
        WindowCommand::OpenImage => FileRequest::open("Open tag image", IMAGES, open).into(),
        WindowCommand::Save => save(SaveTo::OwnFile).into(),
        WindowCommand::SaveAs => save(SaveTo::AnotherFile).into(),
        WindowCommand::SavePicture => {
            let save = |path| AppAction::SavePicture(path).into();
            FileRequest::save("Save memory map", PICTURES, "memory", save).into()
        }
        WindowCommand::BackUp => backups::back_up(),
        WindowCommand::RestoreRegister => backups::choose_backup(),
        WindowCommand::Settings => AppAction::ShowSettings(SettingsPage::Station).into(),
        WindowCommand::Quit => ClosingPurpose::Quit.into(),
        WindowCommand::Cancel => {
            workspaces.cancel();
            Request::Nothing
        }
        WindowCommand::Switch(workspace) => workspaces.switch_to(workspace),
        WindowCommand::ReaderPane if workspaces.front == WorkspaceId::Inspector => {
            workspaces.inspector.shows_reader ^= true;
            Request::Nothing
        }
        WindowCommand::ReaderPane => Request::configure(|settings| settings.shows_reader ^= true),
        WindowCommand::MemoryPane => Request::configure(|settings| settings.shows_memory ^= true),
        WindowCommand::Manual => Request::show(Manual::about(workspaces.front)),
        WindowCommand::Keys => Request::show(Keys),
        WindowCommand::TestReader => workspaces.ask_to_test_reader(),
        WindowCommand::SaveReport => Request::show(ReportDialog::default()),
        WindowCommand::About => menus::about(),
    }
}
