//! What the window keeps on disk: settings, drafts and the register, with its backups.

use std::path::PathBuf;

use super::action::Action;
use super::app::App;
use super::autosave::Autosave;
use super::command::Workspace;
use super::dialogs::Question;
use super::errands::Post;
use super::filing::file_name;
use crate::station::backups::{BackupError, Restoration, Restored};
use crate::station::settings::Settings;
use crate::station::{Books, BooksError, Home};

pub struct Office {
    pub home: Home,
    pub settings: Settings,
    /// The settings as they are on disk. `None` if that file is unreadable, and so must be left alone.
    pub saved_settings: Option<Settings>,
    pub books: Result<Books, String>,
    /// The register stays closed meanwhile.
    pub is_restoring: bool,
    /// For the shipment and for the consignment.
    autosaves: [Autosave; 2],
}

impl Office {
    pub fn new(home: Home, saved_settings: Option<Settings>, post: &Post<Action>) -> Self {
        Self {
            settings: saved_settings.clone().unwrap_or_default(),
            saved_settings,
            books: Books::open(&home).map_err(|error| error.to_string()),
            is_restoring: false,
            autosaves: [(); 2].map(|()| Autosave::new(home.clone(), post.clone())),
            home,
        }
    }

    /// Tidies up after a crash, and returns what to tell the clerk.
    pub fn catch_up(&mut self) -> Option<Action> {
        self.look(Books::catch_up)
            .unwrap_or_else(|fault| Some(Action::alert("No tag can be written", fault)))
    }

    /// Opens the register afresh, since its file may have been mended, deleted or replaced, and returns what to tell
    /// the clerk of that. A register that does not open says so wherever it is needed.
    pub fn reopen(&mut self) -> Option<Action> {
        if self.is_restoring {
            return None;
        }
        let was_closed = self.books.is_err();
        self.books = Books::open(&self.home).map_err(|error| error.to_string());
        self.look(if was_closed {
            Books::catch_up
        } else {
            Books::look_for_losses
        })
        .unwrap_or_else(|fault| {
            self.books = Err(fault);
            None
        })
    }

    fn look(
        &self,
        look: fn(&Books) -> Result<Vec<String>, BooksError>,
    ) -> Result<Option<Action>, String> {
        let warnings = look(self.books.as_ref()?).map_err(|error| error.to_string())?;
        Ok((!warnings.is_empty())
            .then(|| Action::show(Question::new("Check the register", warnings).or_else("OK"))))
    }

    pub fn autosave(&self, workspace: Workspace) -> &Autosave {
        &self.autosaves[usize::from(workspace == Workspace::Passive)]
    }
}

impl App {
    /// At the start. A large register is checked for damage on a thread.
    pub fn catch_up(&mut self) {
        self.actions.extend(self.office.catch_up());
        if self.office.books.is_ok() {
            let home = self.office.home.clone();
            self.errands.run(move || {
                match Books::open(&home).and_then(|books| Ok(books.register.check()?)) {
                    Ok(()) => Action::All(Vec::new()),
                    Err(error) => Action::alert("Check the register", error),
                }
            });
        }
    }

    pub fn reopen_register(&mut self) {
        self.actions.extend(self.office.reopen());
    }

    pub fn back_up(&mut self, path: PathBuf) {
        let home = self.office.home.clone();
        self.run_saving(path, move |path| -> Result<(), BackupError> {
            Books::open(&home)?.back_up(path, &|| false)
        });
    }

    pub fn check_backup(&mut self, path: PathBuf) {
        let home = self.office.home.clone();
        self.notice = format!("Checking {}…", file_name(&path));
        self.errands.run(move || {
            let next = match Restoration::prepare(&home, &path) {
                Err(error) => Action::alert("Not restored", error),
                Ok(restoration) => match restoration.concern() {
                    None => Action::RestoreRegister(restoration.into()),
                    Some(concern) => {
                        let question =
                            Question::new(&format!("Restore {}?", file_name(&path)), [concern]);
                        let restore = Action::RestoreRegister(restoration.into());
                        Action::show(question.risky("Restore it", restore).or_else("Cancel"))
                    }
                },
            };
            Action::All(vec![Action::Say(String::new()), next])
        });
    }

    pub fn restore_register(&mut self, restoration: Restoration) {
        self.office.is_restoring = true;
        self.office.books = Err("The register is being restored.".to_owned());
        self.errands.run(move || {
            let report = match restoration.put_in_place(&|| false) {
                Ok(Restored { summary, warnings }) => {
                    let words = [summary].into_iter().chain(warnings);
                    Action::show(Question::new("The register is restored", words).or_else("OK"))
                }
                Err(error) => Action::alert("Not restored", error),
            };
            Action::All(vec![Action::RestoreEnded, report])
        });
    }

    pub fn restore_ended(&mut self) {
        self.office.is_restoring = false;
        self.reopen_register();
        self.panes.register.refresh();
        self.panes.passive.desk.forget_written();
    }
}
