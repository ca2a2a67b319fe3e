//! The settings as the window has them, and their way to the disk.

use super::action::AppRequest;
use crate::disk::FileError;
use crate::station::storage::DataDir;
use crate::station::storage::autosave::{self, AutosaveFailure};
use crate::station::storage::settings::Settings;
use crate::station::threads::{EventSender, Worker};
use crate::ui::request::Request;

/// Saves the settings whenever they have changed.
pub struct SettingsStore {
    /// As they were last sent to the disk.
    saved: Settings,
    worker: Worker<Settings>,
}

impl SettingsStore {
    /// A file that cannot be read gets no store, and so is left alone.
    pub fn load(
        data_dir: &DataDir,
        failures: EventSender<AutosaveFailure>,
    ) -> Result<Self, FileError> {
        let saved = Settings::load(data_dir)?;
        Ok(Self {
            saved,
            worker: autosave::settings_worker(data_dir.clone(), failures),
        })
    }

    pub fn saved(&self) -> &Settings {
        &self.saved
    }

    pub fn follow(&mut self, settings: &Settings) {
        if self.saved != *settings {
            self.saved.clone_from(settings);
            self.worker.send(settings.clone());
        }
    }
}

pub fn report(failure: AutosaveFailure) -> AppRequest {
    match failure {
        AutosaveFailure::Draft(error) => Request::alert(
            "Automatic saving has failed",
            format!("{error} Save it yourself with Ctrl+S."),
        ),
        AutosaveFailure::Settings(error) => Request::Say(error.to_string()),
    }
}
