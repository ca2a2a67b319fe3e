//! Many reads decoded, with the repeats of each tag counted.

use std::collections::HashMap;

use crate::import::{Note, Reads};
use crate::passive::identity::Identity;
use crate::passive::uri::Supplement;
use crate::passive::{Epc, EpcError, PrefixIndex};
use crate::prose::{counted, grouped};
use crate::spreadsheet::Spreadsheet;

/// The different tags in a list of reads, each decoded and counted.
pub struct Tally {
    /// In the order of their first reads.
    pub lines: Vec<TallyLine>,
    pub notes: Vec<Note>,
}

/// One tag of a tally, or one text that could not be decoded.
pub struct TallyLine {
    /// That of the first row that has it.
    pub number: usize,
    pub text: String,
    pub reading: Result<Identity, EpcError>,
    /// How many rows have it.
    pub reads: usize,
}

impl TallyLine {
    pub fn fault(&self) -> Option<&EpcError> {
        self.reading.as_ref().map_or_else(Some, Identity::fault)
    }

    pub fn meaning(&self) -> String {
        self.reading
            .as_ref()
            .map_or_else(ToString::to_string, Identity::describe)
    }
}

impl Tally {
    pub fn of(reads: &Reads, supplement: Supplement, prefixes: &PrefixIndex) -> Self {
        let mut lines: Vec<TallyLine> = Vec::new();
        let mut by_text = HashMap::new();
        let mut by_bits = HashMap::new();
        for read in &reads.rows {
            // An export repeats a few tags many times, and each text is decoded once.
            let position = *by_text.entry(read.epc.as_str()).or_insert_with(|| {
                let reading = Identity::in_row(&read.epc, supplement, prefixes);
                let next = lines.len();
                let position = reading
                    .as_ref()
                    .map_or(next, |tag| *by_bits.entry(tag.marked_hex()).or_insert(next));
                if position == next {
                    lines.push(TallyLine {
                        number: read.number,
                        text: read.epc.clone(),
                        reading,
                        reads: 0,
                    });
                }
                position
            });
            lines[position].reads += 1;
        }
        Self {
            lines,
            notes: reads.notes.clone(),
        }
    }

    pub fn reads(&self) -> usize {
        self.lines.iter().map(|line| line.reads).sum()
    }

    /// `12 lines, 3 different, 1 with a fault`.
    pub fn describe(&self) -> String {
        let faulty = self
            .lines
            .iter()
            .filter(|line| line.fault().is_some())
            .count();
        format!(
            "{}, {} different, {} with a fault",
            counted(self.reads(), "line"),
            grouped(self.lines.len()),
            grouped(faulty)
        )
    }

    pub fn sheet(&self) -> Spreadsheet {
        let row = |line: &TallyLine| {
            let identity = line.reading.as_ref().ok();
            let epc = identity.and_then(Identity::valid_epc);
            let forms = [
                identity.map(Identity::hex),
                identity.map(Identity::tag_uri),
                epc.map(Epc::pure_uri),
                epc.and_then(Epc::element_string),
            ];
            let forms = forms.map(Option::unwrap_or_default);
            [line.text.clone(), line.meaning()]
                .into_iter()
                .chain(forms)
                .chain([line.reads.to_string()])
                .collect()
        };
        Spreadsheet {
            headings: vec![
                "Text",
                "Meaning",
                "Hex",
                "Tag URI",
                "Pure identity",
                "Element string",
                "Reads",
            ],
            rows: self.lines.iter().map(row).collect(),
        }
    }
}
