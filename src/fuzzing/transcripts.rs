//! A reader's test, from a file that somebody has sent.

use super::{Target, seeds};
use crate::station::support::reader_test::{self, Transcript};

/// The transcript's file, and every driver on the bytes and silences in it.
pub const TRANSCRIPT: Target = Target { body, seeds };

/// Without their layout, which would use up the fuzzer's length.
fn seeds() -> Vec<Vec<u8>> {
    let mut files = seeds::files("tests/transcripts", &["json"]);
    for file in &mut files {
        let value: serde_json::Value = serde_json::from_slice(file).expect("it is JSON");
        *file = value.to_string().into_bytes();
    }
    files
}

fn body(input: &[u8]) {
    let Ok(transcript) = Transcript::from_json(&String::from_utf8_lossy(input)) else {
        return;
    };
    let steps = || {
        let replay = reader_test::replay(&transcript, Box::new(|_| {}));
        replay.expect("there is room for a scratch folder").steps
    };
    assert_eq!(steps(), steps(), "a replay depends on nothing but its file");
}
