//! Work that must not hold up the window: files, and the system's file dialogs.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::{Duration, Instant};

use super::action::Action;
use super::dialogs::TypedPath;

/// Sends a thread's news to the window, and wakes it.
pub struct Post<T> {
    sender: Sender<T>,
    context: egui::Context,
}

impl<T> Post<T> {
    pub fn new(context: &egui::Context) -> (Self, Receiver<T>) {
        let (sender, receiver) = channel();
        (
            Self {
                sender,
                context: context.clone(),
            },
            receiver,
        )
    }

    /// Once the window has closed, there is nobody to tell.
    pub fn send(&self, news: T) {
        if self.sender.send(news).is_ok() {
            self.context.request_repaint();
        }
    }
}

impl<T> Clone for Post<T> {
    fn clone(&self) -> Self {
        Self {
            sender: self.sender.clone(),
            context: self.context.clone(),
        }
    }
}

pub struct Errands {
    pub post: Post<Action>,
    results: Receiver<Action>,
    /// The threads whose work should be finished before the program ends.
    running: Vec<thread::JoinHandle<()>>,
    dialog: Option<thread::JoinHandle<()>>,
}

impl Errands {
    pub fn new(context: &egui::Context) -> Self {
        let (post, results) = Post::new(context);
        Self {
            post,
            results,
            running: Vec::new(),
            dialog: None,
        }
    }

    pub fn run(&mut self, errand: impl FnOnce() -> Action + Send + 'static) {
        let post = self.post.clone();
        self.running.retain(|thread| !thread.is_finished());
        self.running
            .push(thread::spawn(move || post.send(errand())));
    }

    /// Waits for those that are running.
    pub fn finish(&mut self) {
        self.running
            .drain(..)
            .for_each(|thread| drop(thread.join()));
    }

    pub fn results(&self) -> impl Iterator<Item = Action> {
        self.results.try_iter()
    }

    /// Whether the system's file dialog is open.
    pub fn is_picking(&self) -> bool {
        self.dialog
            .as_ref()
            .is_some_and(|thread| !thread.is_finished())
    }

    pub fn pick(&mut self, request: FileRequest) {
        let post = self.post.clone();
        self.dialog = Some(thread::spawn(move || post.send(request.ask_system())));
    }
}

impl Drop for Errands {
    fn drop(&mut self) {
        self.finish();
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Purpose {
    OpenOne,
    OpenSeveral,
    /// With the name to suggest.
    Save(String),
}

/// A question for a file's name, and what to do with the answer.
pub struct FileRequest {
    pub title: &'static str,
    pub purpose: Purpose,
    /// The first extension is added to a name that has none.
    pub kinds: Kinds,
    pub folder: Option<PathBuf>,
    then: Box<dyn FnOnce(Vec<PathBuf>) -> Action + Send>,
}

/// Kinds of file, each with its name and extensions.
pub type Kinds = &'static [(&'static str, &'static [&'static str])];

impl FileRequest {
    pub fn several(
        title: &'static str,
        kinds: Kinds,
        then: impl FnOnce(Vec<PathBuf>) -> Action + Send + 'static,
    ) -> Self {
        Self {
            title,
            purpose: Purpose::OpenSeveral,
            kinds,
            folder: None,
            then: Box::new(then),
        }
    }

    pub fn open(
        title: &'static str,
        kinds: Kinds,
        then: impl FnOnce(PathBuf) -> Action + Send + 'static,
    ) -> Self {
        let first = |paths: Vec<PathBuf>| {
            Action::All(paths.into_iter().next().map(then).into_iter().collect())
        };
        Self {
            purpose: Purpose::OpenOne,
            ..Self::several(title, kinds, first)
        }
    }

    /// `stem` is the name to suggest, less its extension.
    pub fn save(
        title: &'static str,
        kinds: Kinds,
        stem: &str,
        then: impl FnOnce(PathBuf) -> Action + Send + 'static,
    ) -> Self {
        let stem: String = stem
            .chars()
            .filter(|c| c.is_alphanumeric() || " -_".contains(*c))
            .collect();
        Self {
            purpose: Purpose::Save(format!("{stem}.{}", kinds[0].1[0])),
            ..Self::open(title, kinds, then)
        }
    }

    /// The path that saving under `path` would write.
    pub fn completed(&self, mut path: PathBuf) -> PathBuf {
        if matches!(self.purpose, Purpose::Save(_)) && path.extension().is_none() {
            path.set_extension(self.kinds[0].1[0]);
        }
        path
    }

    pub fn answer(self, paths: Vec<PathBuf>) -> Action {
        (self.then)(paths)
    }

    fn ask_system(self) -> Action {
        /// Where no dialog can open, `rfd` answers as if it were cancelled, only sooner than a person could.
        const QUICKEST_CANCEL: Duration = Duration::from_millis(400);
        let mut dialog = rfd::FileDialog::new().set_title(self.title);
        for (name, extensions) in self.kinds {
            dialog = dialog.add_filter(*name, extensions);
        }
        if let Some(folder) = &self.folder {
            dialog = dialog.set_directory(folder);
        }
        let start = Instant::now();
        let paths = match &self.purpose {
            Purpose::OpenOne => dialog
                .add_filter("All files", &["*"])
                .pick_file()
                .map(|path| vec![path]),
            Purpose::OpenSeveral => dialog.pick_files(),
            Purpose::Save(name) => dialog
                .set_file_name(name)
                .save_file()
                .map(|path| vec![path]),
        };
        match paths {
            // The system asked about replacing the name as typed, not the name with its extension.
            Some(paths)
                if paths
                    .iter()
                    .any(|path| self.completed(path.clone()) != *path) =>
            {
                let path = self.completed(paths[0].clone());
                if path.exists() {
                    Action::show(TypedPath::starting_at(self, &path))
                } else {
                    self.answer(vec![path])
                }
            }
            Some(paths) => self.answer(paths),
            None if start.elapsed() < QUICKEST_CANCEL => Action::show(TypedPath::new(self)),
            None => Action::All(Vec::new()),
        }
    }
}
