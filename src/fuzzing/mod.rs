//! What the fuzz targets in `tests/fuzz` run. It is no part of the library's interface.

mod columns;
mod documents;
mod identifiers;
mod images;
mod input;
mod lists;
mod readers;
mod seeds;
mod station_files;
#[cfg(test)]
mod tests;
mod transcripts;
mod typed_text;
mod workbooks;

use std::path::PathBuf;
use std::{env, fs, panic};

pub use columns::COLUMNS;
pub use documents::{DOCUMENTS, WORK_LIST};
pub use identifiers::IDENTIFIERS;
pub use images::{RECOVERY, TAG_IMAGE};
pub use lists::LISTS;
pub use readers::{IDENTEC, LLRP, SERIAL_READERS};
pub use station_files::STATION_FILES;
pub use transcripts::TRANSCRIPT;
pub use typed_text::TYPED_TEXT;
pub use workbooks::WORKBOOKS;

/// Names the folder that a target fills with its seeds when it starts.
const SEEDS_VARIABLE: &str = "TAGWRIGHT_FUZZ_SEEDS";

/// Some parsers, with what must hold of them for any input.
pub struct Target {
    /// Panics at a fault.
    body: fn(&[u8]),
    /// Sound inputs for the fuzzer to start from.
    seeds: fn() -> Vec<Vec<u8>>,
}

impl Target {
    /// For once, before the fuzzer reads its corpus.
    pub fn prepare(&self) {
        let Some(folder) = env::var_os(SEEDS_VARIABLE).map(PathBuf::from) else {
            return;
        };
        for (number, seed) in (self.seeds)().iter().enumerate() {
            fs::write(folder.join(number.to_string()), seed).expect("the folder takes the seeds");
        }
    }

    /// Tries one input.
    pub fn run(&self, input: &[u8]) {
        (self.body)(input);
    }
}

/// The fuzzer's hook aborts at every panic, also at a library's that the product catches. One that
/// nothing catches still reaches the fuzzer.
pub fn let_libraries_unwind() {
    let abort = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let is_ours = |place: &panic::Location<'_>| place.file().starts_with("src");
        if panic.location().is_none_or(is_ours) {
            abort(panic);
        } else {
            eprintln!("{panic}");
        }
    }));
}
