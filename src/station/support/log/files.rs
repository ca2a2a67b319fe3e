//! The log's files, and the limit on their size.
//!
//! Several programs write them at once. The crates that rotate a log keep it open and count only
//! their own bytes, so here a file is opened, measured and closed for each batch of lines.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::mpsc::Receiver;

use tracing::Level;

use crate::station::storage::DataDir;
use crate::station::storage::data_dir::LOGS_FOLDER;

/// In bytes. A file that would outgrow it takes the place of the one before.
const MAX_LEN: u64 = 1 << 20;
/// In bytes. The rest of a longer line is left out, and that is said.
const MAX_LINE_LEN: usize = 16 << 10;
const MAX_LINES_AT_ONCE: usize = 32;

/// What to do where there is no folder for the log yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Missing {
    Make,
    /// For a command that has no other use for a data folder. A panic makes one all the same.
    Leave,
}

/// A line on its way to a file.
pub struct Entry {
    pub level: Level,
    pub line: String,
}

/// The log's two halves. They are apart so that one long write cannot push a week's events out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LogFile {
    Events,
    Frames,
}

impl LogFile {
    fn of(level: Level) -> Self {
        if level == Level::TRACE {
            Self::Frames
        } else {
            Self::Events
        }
    }

    pub const fn name(self) -> &'static str {
        match self {
            Self::Events => "tagwright.log",
            Self::Frames => "frames.log",
        }
    }

    /// The older file, and the one that is being written.
    fn paths(self, data_dir: &DataDir) -> [PathBuf; 2] {
        let current = data_dir.path().join(LOGS_FOLDER).join(self.name());
        [current.with_extension("old.log"), current]
    }

    /// All that is kept, oldest first.
    pub fn read(self, data_dir: &DataDir) -> io::Result<String> {
        let mut text = String::new();
        for path in self.paths(data_dir) {
            match fs::read(path) {
                Ok(bytes) => text += &String::from_utf8_lossy(&bytes),
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                Err(error) => return Err(error),
            }
        }
        Ok(text)
    }

    fn append(self, data_dir: &DataDir, text: &str) -> io::Result<()> {
        let [old, current] = self.paths(data_dir);
        let open = || {
            File::options()
                .read(true)
                .append(true)
                .create(true)
                .open(&current)
        };
        let is_full =
            || io::Result::Ok(fs::metadata(&current)?.len() + text.len() as u64 > MAX_LEN);
        let mut file = open()?;
        if is_full()? {
            // Of two programs that find it full, the second must not move the fresh one too.
            if file.try_lock().is_ok() && is_full()? {
                fs::rename(&current, old)?;
            }
            file = open()?;
        }
        file.write_all(text.as_bytes())
    }
}

fn within_limit(line: &str) -> String {
    if line.len() <= MAX_LINE_LEN {
        return line.to_owned();
    }
    let (start, rest) = line.split_at(line.floor_char_boundary(MAX_LINE_LEN));
    format!("{start}… ({} more bytes)\n", rest.len() - 1)
}

/// Writes entries until there are no more to come. What cannot be written is lost.
pub fn write_all(data_dir: &DataDir, missing: Missing, entries: &Receiver<Entry>) {
    while let Ok(first) = entries.recv() {
        let waiting = entries.try_iter().take(MAX_LINES_AT_ONCE - 1);
        let batch: Vec<_> = [first].into_iter().chain(waiting).collect();
        if missing == Missing::Make || batch.iter().any(|entry| entry.level == Level::ERROR) {
            _ = fs::create_dir_all(data_dir.path().join(LOGS_FOLDER));
        }
        for file in [LogFile::Events, LogFile::Frames] {
            let own = batch
                .iter()
                .filter(|entry| LogFile::of(entry.level) == file);
            let text: String = own.map(|entry| within_limit(&entry.line)).collect();
            if !text.is_empty() {
                _ = file.append(data_dir, &text);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;

    use super::*;

    fn write(data_dir: &DataDir, missing: Missing, level: Level, lines: Vec<String>) {
        let (sender, entries) = channel();
        for line in lines {
            sender.send(Entry { level, line }).unwrap();
        }
        drop(sender);
        write_all(data_dir, missing, &entries);
    }

    #[test]
    fn the_log_keeps_its_newest_lines_in_order_and_stays_within_its_limit() {
        let folder = tempfile::tempdir().unwrap();
        let data_dir = DataDir::at(folder.path());
        write(
            &data_dir,
            Missing::Make,
            Level::INFO,
            vec!["event\n".into()],
        );
        let lines: Vec<_> = (0..5000).map(|number| format!("{number:999}\n")).collect();
        write(&data_dir, Missing::Make, Level::TRACE, lines.clone());
        let kept = LogFile::Frames.read(&data_dir).unwrap();
        assert!((900_000..=2 << 20).contains(&kept.len()), "{}", kept.len());
        assert!(lines.concat().ends_with(&kept));
        assert_eq!(LogFile::Events.read(&data_dir).unwrap(), "event\n");
    }

    #[test]
    fn one_huge_line_cannot_fill_the_log() {
        let line = within_limit(&format!("x{}\n", "é".repeat(1 << 20)));
        assert!(line.len() < 17 << 10);
        assert!(line.ends_with("é… (2080770 more bytes)\n"));
    }

    #[test]
    fn only_a_panic_makes_a_folder_that_was_to_be_left() {
        let folder = tempfile::tempdir().unwrap();
        let data_dir = DataDir::at(folder.path().join("home"));
        write(&data_dir, Missing::Leave, Level::WARN, vec!["a\n".into()]);
        assert!(!data_dir.path().exists());
        write(&data_dir, Missing::Leave, Level::ERROR, vec!["b\n".into()]);
        write(&data_dir, Missing::Leave, Level::INFO, vec!["c\n".into()]);
        assert_eq!(LogFile::Events.read(&data_dir).unwrap(), "b\nc\n");
    }
}
