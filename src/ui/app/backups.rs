//! Tasks that look after the register: checking it, backing it up and restoring it.

use std::path::PathBuf;

use super::action::{AppAction, AppRequest};
use crate::disk::file_name;
use crate::station::clock::today;
use crate::station::journal::Journal;
use crate::station::journal::backups::{BackupError, Restoration, Restored};
use crate::station::journal::service::JournalEvent;
use crate::station::threads::Ticket;
use crate::ui::dialogs::file_kinds::REGISTERS;
use crate::ui::dialogs::{FileRequest, Question};
use crate::ui::request::Request;
use crate::ui::task::Task;

const CHECK_IT: &str = "Check the register";

/// At the start. Opening the register deals with what a crash has left unfinished.
pub fn open_register() -> Task<AppRequest> {
    Task::with_journal("Opening the register", |journal| match journal {
        Ok(_) => look_for_damage().into(),
        Err(fault) => Request::alert("No tag can be written", fault),
    })
}

fn look_for_damage() -> Task<AppRequest> {
    Task::new("Checking the register", |context| {
        match Journal::open(&context.data_dir).and_then(|journal| Ok(journal.register.check()?)) {
            Ok(()) => Request::Nothing,
            Err(error) => Request::alert(CHECK_IT, error),
        }
    })
}

pub fn report(event: JournalEvent) -> AppRequest {
    match event {
        JournalEvent::Warnings(warnings) => Question::new(CHECK_IT, warnings).or_else("OK").into(),
        JournalEvent::Crashed(crash) => Request::alert("Not done", crash),
    }
}

pub fn back_up() -> AppRequest {
    let save = |path| {
        let task = Request::saving(path, |path, context| -> Result<(), BackupError> {
            Journal::open(&context.data_dir)?.back_up(path, &|| context.is_cancelled())
        });
        task.cancellable().into()
    };
    FileRequest::save(
        "Back up the register",
        REGISTERS,
        &format!("register-{}", today()),
        save,
    )
    .into()
}

pub fn choose_backup() -> AppRequest {
    FileRequest::open("Restore the register", REGISTERS, |path| {
        check_backup(path).into()
    })
    .into()
}

fn check_backup(path: PathBuf) -> Task<AppRequest> {
    let name = file_name(&path);
    Task::new(format!("Checking {name}"), move |context| {
        let restoration = match Restoration::prepare(&context.data_dir, &path) {
            Ok(restoration) => restoration,
            Err(error) => return Request::alert("Not restored", error),
        };
        let concern = restoration.concern();
        let restore = AppAction::RestoreRegister(restoration.into());
        let Some(concern) = concern else {
            return restore.into();
        };
        Question::new(&format!("Restore {name}?"), [concern])
            .risky("Restore it", restore)
            .or_else("Cancel")
            .into()
    })
}

/// The window keeps the register closed for as long as `ticket` exists.
pub fn restore(restoration: Restoration, ticket: Ticket) -> Task<AppRequest> {
    let task = Task::new("Restoring the register", move |context| {
        let _ticket = ticket;
        match restoration.put_in_place(&|| context.is_cancelled()) {
            Ok(Restored { summary, warnings }) => {
                let words = [summary].into_iter().chain(warnings);
                Question::new("The register is restored", words)
                    .or_else("OK")
                    .into()
            }
            Err(error) => Request::alert("Not restored", error),
        }
    });
    task.with_output().cancellable()
}
