//! The terminal: results, notes, questions and progress. Unlike `println!`, none of it panics on a
//! closed pipe, and none of it passes on a control character that a terminal would execute.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use super::{CommandResult, Failure, interrupt};
use crate::disk;
use crate::import::Note;
use crate::prose::for_terminal;
use crate::reader::transfer::{Progress, ProgressSink};
use crate::station::storage::DataDir;

/// Text on standard output, with no line end added. A pipe counts as a terminal, since it often
/// ends in one.
pub fn text(text: &str) -> CommandResult {
    let mut output = io::stdout().lock();
    output.write_all(for_terminal(text).as_bytes())?;
    Ok(output.flush()?)
}

/// A line on standard output.
pub fn result(line: impl Display) -> CommandResult {
    text(&format!("{line}\n"))
}

pub fn json(value: &serde_json::Value) -> CommandResult {
    result(format_args!("{value:#}"))
}

/// A file that `--out` names, and that may be written.
pub struct OutputFile<'a>(&'a Path);

impl<'a> OutputFile<'a> {
    /// Refuses one of the station's own files, and any of the `sources` that the output is made
    /// from.
    pub fn new(out: &'a Path, sources: &[&Path]) -> Result<Self, Failure> {
        if sources.iter().any(|source| disk::is_same_file(out, source)) {
            return Err(Failure::Other(
                "--out names the very file that is read. Choose another name.".to_owned(),
            ));
        }
        DataDir::of_user().check_output(out)?;
        Ok(Self(out))
    }

    pub fn save(self, bytes: &[u8]) -> CommandResult {
        self.save_with(|path| disk::save(path, bytes))
    }

    /// Once begun, it is finished despite Ctrl-C, which would leave a temporary file behind.
    pub fn save_with(
        self,
        save: impl FnOnce(&Path) -> Result<(), disk::FileError>,
    ) -> CommandResult {
        interrupt::catch();
        Ok(save(self.0)?)
    }
}

/// A line on standard error. If that is closed, there is nowhere left to complain.
pub fn note(line: impl Display) {
    let _ = io::stderr().write_all(for_terminal(&format!("{line}\n")).as_bytes());
}

pub fn warnings(warnings: impl IntoIterator<Item = impl Display>) {
    for warning in warnings {
        note(format_args!("warning: {warning}"));
    }
}

pub fn import_notes(notes: &[Note]) {
    for each in notes {
        note(format_args!(
            "{}: {each}",
            if each.is_warning() { "warning" } else { "note" }
        ));
    }
}

/// Goes on only if someone at a terminal says yes.
pub fn confirm(situation: impl Display, question: impl Display) -> CommandResult {
    if !io::stdin().is_terminal() {
        return Err(Failure::Other(format!(
            "{situation} Add --yes to go ahead."
        )));
    }
    note(situation);
    write!(io::stderr(), "{question} [y/N] ")?;
    let answer = read_answer()?;
    match answer.trim().to_lowercase().as_str() {
        "y" | "yes" => Ok(()),
        _ => Err(Failure::Declined),
    }
}

/// Asks for the password of `login` at the terminal, without showing it.
pub fn password(login: &str) -> Result<String, Failure> {
    let question = format!("Password of {}: ", for_terminal(login));
    rpassword::prompt_password(question)
        .map_err(|error| Failure::Other(format!("No password was read ({error}).")))
}

/// A thread reads, since reading does not end when Ctrl-C is caught.
fn read_answer() -> Result<String, Failure> {
    let (sender, answers) = channel();
    std::thread::spawn(move || sender.send(io::stdin().lines().next().transpose()));
    loop {
        interrupt::check().inspect_err(|_| note(""))?;
        match answers.recv_timeout(Duration::from_millis(50)) {
            Ok(answer) => return Ok(answer?.unwrap_or_default()),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Ok(String::new()),
        }
    }
}

/// Follows work on a reader without showing progress, and cancels it at Ctrl-C.
pub struct Quiet;

impl ProgressSink for Quiet {
    fn wants_to_cancel(&self) -> bool {
        interrupt::is_requested()
    }
}

/// One line of progress that rewrites itself, on a terminal only. It too cancels at Ctrl-C.
pub struct ProgressLine;

impl ProgressLine {
    fn show(text: &str) {
        if io::stderr().is_terminal() {
            let _ = write!(io::stderr(), "\r{text:40}\r");
        }
    }
}

impl ProgressSink for ProgressLine {
    fn advanced(&mut self, Progress { stage, done, total }: Progress) {
        Self::show(&format!("{stage}: {}%", done * 100 / total.max(1)));
    }

    fn wants_to_cancel(&self) -> bool {
        interrupt::is_requested()
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        Self::show("");
    }
}
