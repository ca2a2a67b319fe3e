//! The terminal: results, notes, questions and progress. Unlike `println!`, none of it panics on a closed pipe.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use super::{Failure, Outcome};
use crate::import::Note;
use crate::reader::transfer::{Progress, Watcher};
use crate::spreadsheet::Sheet;

/// A line on standard output.
pub fn result(line: impl Display) -> Outcome {
    let mut output = io::BufWriter::new(io::stdout().lock());
    writeln!(output, "{line}")?;
    Ok(output.flush()?)
}

pub fn json(value: &serde_json::Value) -> Outcome {
    result(format_args!("{value:#}"))
}

/// A table, to the file `out`, or as CSV on standard output.
pub fn sheet(sheet: &Sheet, out: Option<&Path>) -> Outcome {
    match out {
        Some(path) => Ok(sheet.save(path)?),
        None => Ok(io::stdout().write_all(sheet.to_csv().as_bytes())?),
    }
}

/// `out`, unless writing it would destroy the file that it is made from.
pub fn output_path<'a>(out: &'a Path, source: &Path) -> Result<&'a Path, Failure> {
    if crate::disk::is_same_file(out, source) {
        return Err(Failure::Other("--out names the very file that is read. Choose another name.".to_owned()));
    }
    Ok(out)
}

/// A line on standard error. If that is closed, there is nowhere left to complain.
pub fn note(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

pub fn import_notes(notes: &[Note]) {
    for each in notes {
        note(format_args!("{}: {each}", if each.is_warning() { "warning" } else { "note" }));
    }
}

/// Goes on only if someone at a terminal says yes.
pub fn confirm(situation: impl Display, question: impl Display) -> Outcome {
    if !io::stdin().is_terminal() {
        return Err(Failure::Other(format!("{situation} Add --yes to go ahead.")));
    }
    write!(io::stderr(), "{situation}\n{question} [y/N] ")?;
    let mut answer = String::new();
    io::stdin().read_line(&mut answer)?;
    match answer.trim().to_lowercase().as_str() {
        "y" | "yes" => Ok(()),
        _ => Err(Failure::Other("Nothing was changed.".to_owned())),
    }
}

/// One line of progress that rewrites itself, on a terminal only.
pub struct ProgressLine;

impl ProgressLine {
    fn show(text: &str) {
        if io::stderr().is_terminal() {
            let _ = write!(io::stderr(), "\r{text:40}\r");
        }
    }
}

impl Watcher for ProgressLine {
    fn advanced(&mut self, Progress { stage, done, total }: Progress) {
        Self::show(&format!("{stage}: {}%", done * 100 / total.max(1)));
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        Self::show("");
    }
}
