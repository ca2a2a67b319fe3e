//! The window's side of the depot's thread: the state that it last told, and what follows from that.

use std::collections::HashSet;
use std::sync::mpsc::Receiver;

use super::action::{AppAction, AppRequest, SettingsPage};
use crate::register::Clash;
use crate::station::depot::clash_lines;
use crate::station::depot::service::{DepotEvent, DepotService, DepotState};
use crate::station::journal::service::JournalService;
use crate::station::storage::DataDir;
use crate::station::threads::{EventSender, Wake};
use crate::ui::dialogs::Question;
use crate::ui::request::Request;
use crate::ui::task::Task;

/// How the station stands with its depot, as far as the window has heard.
pub struct DepotWatch {
    pub state: DepotState,
    pub service: DepotService,
    events: Receiver<DepotEvent>,
    /// In words. One that was dismissed without its button comes again at the next start.
    shown_clashes: HashSet<String>,
    /// The clerk has been shown a fault that only a person can end.
    has_asked: bool,
}

impl DepotWatch {
    pub fn new(data_dir: DataDir, wake: &Wake) -> Self {
        let (sender, events) = EventSender::new(wake);
        Self {
            state: None,
            service: DepotService::new(data_dir, sender),
            events,
            shown_clashes: HashSet::new(),
            has_asked: false,
        }
    }

    pub fn next_request(&mut self, journal: &JournalService) -> Option<AppRequest> {
        Some(match self.events.try_recv().ok()? {
            DepotEvent::State(state) => {
                // Another program with this data folder may have recorded something.
                journal.outdate_answers();
                self.state = *state;
                self.follow_state()
            }
            DepotEvent::News => {
                journal.outdate_answers();
                Request::Nothing
            }
            DepotEvent::Warning(words) => Request::alert("Check the depot", words),
            DepotEvent::Crashed(crash) => Request::alert("Not done", crash),
        })
    }

    fn follow_state(&mut self) -> AppRequest {
        let Some(Ok(status)) = &self.state else {
            return Request::Nothing;
        };
        if (status.needs_password || status.is_copy) && !self.has_asked {
            self.has_asked = true;
            return AppAction::ShowSettings(SettingsPage::Depot).into();
        }
        let mut clashes = status.new_clashes();
        clashes.retain(|clash| self.shown_clashes.insert(clash.words.clone()));
        if clashes.is_empty() {
            return Request::Nothing;
        }
        Question::new("Two stations have used one number", clash_lines(&clashes))
            .main("I have noted it", mark_told(clashes))
            .into()
    }
}

fn mark_told(clashes: Vec<Clash>) -> Task<AppRequest> {
    Task::with_journal("Noting the clash", move |journal| {
        match journal.and_then(|journal| Ok(journal.register.mark_told(&clashes)?)) {
            Ok(()) => Request::say("The clashes stay listed under Station settings > Depot."),
            Err(fault) => Request::alert("Not noted", fault),
        }
    })
}
