//! A question for a file's name, whoever comes to put it.

use std::path::PathBuf;

use super::file_kinds::FileKinds;

/// What a file's name is wanted for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FilePurpose {
    OpenOne,
    OpenSeveral,
    /// With the name to suggest.
    Save(String),
}

/// A question for a file's name, and the `T` that the answer leads to.
pub struct FileRequest<T> {
    pub title: &'static str,
    pub purpose: FilePurpose,
    pub kinds: FileKinds,
    then: Box<dyn FnOnce(Vec<PathBuf>) -> T + Send>,
}

impl<T: Default + 'static> FileRequest<T> {
    pub fn several(
        title: &'static str,
        kinds: FileKinds,
        then: impl FnOnce(Vec<PathBuf>) -> T + Send + 'static,
    ) -> Self {
        Self {
            title,
            purpose: FilePurpose::OpenSeveral,
            kinds,
            then: Box::new(then),
        }
    }

    pub fn open(
        title: &'static str,
        kinds: FileKinds,
        then: impl FnOnce(PathBuf) -> T + Send + 'static,
    ) -> Self {
        let first = |paths: Vec<PathBuf>| paths.into_iter().next().map(then).unwrap_or_default();
        Self {
            purpose: FilePurpose::OpenOne,
            ..Self::several(title, kinds, first)
        }
    }

    /// `stem` is the name to suggest, less its extension.
    pub fn save(
        title: &'static str,
        kinds: FileKinds,
        stem: &str,
        then: impl FnOnce(PathBuf) -> T + Send + 'static,
    ) -> Self {
        let stem: String = stem
            .chars()
            .filter(|c| c.is_alphanumeric() || " -_".contains(*c))
            .collect();
        let mut request = Self::open(title, kinds, then);
        request.purpose = FilePurpose::Save(format!("{stem}.{}", request.extensions()[0]));
        request
    }

    /// Those of the first kind, which is the usual one.
    pub fn extensions(&self) -> &'static [&'static str] {
        let (_, extensions) = self.kinds[0];
        extensions
    }

    /// The path that saving under `path` would write.
    pub fn completed(&self, mut path: PathBuf) -> PathBuf {
        if matches!(self.purpose, FilePurpose::Save(_)) && path.extension().is_none() {
            path.set_extension(self.extensions()[0]);
        }
        path
    }

    pub fn answer(self, paths: Vec<PathBuf>) -> T {
        (self.then)(paths)
    }

    pub fn map<U>(self, convert: impl FnOnce(T) -> U + Send + 'static) -> FileRequest<U> {
        let Self {
            title,
            purpose,
            kinds,
            then,
        } = self;
        FileRequest {
            title,
            purpose,
            kinds,
            then: Box::new(|paths| convert(then(paths))),
        }
    }
}
