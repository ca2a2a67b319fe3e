//! What the benchmarks need to reach inside the program. It is no part of the library's interface.

use std::error::Error;
use std::path::Path;
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

pub use crate::ui::probes::{Spent, Window, keystroke_times, open_window};

use crate::jdtav::{Fit, Shipment, TagModel, Truncation};
use crate::reader::channel::Frame;
use crate::reader::line::DEFAULT_BAUD;
use crate::register::{Action, Contents, Intent, Operator, Register};
use crate::station::{self, Books, Change, Consent, Home, PortChoice, Switchboard, WriteOrder};

/// Writes each shipment to one simulated tag in turn, and counts the bytes that cross the line both ways.
pub fn bytes_on_the_line(folder: &Path, shipments: &[Shipment]) -> Result<Vec<usize>, Box<dyn Error>> {
    let ((counter, counts), books) = (channel(), Books::open(&Home::at(folder))?);
    let log = move |(Frame::Sent { bytes, .. } | Frame::Received(bytes) | Frame::Ignored(bytes))| {
        _ = counter.send(bytes.len())
    };
    let mut connection = Switchboard::instant().connect(PortChoice::BuiltIn, DEFAULT_BAUD, Some(Box::new(log)))?;
    let write = |shipment: &Shipment| {
        let (tag, change) = (connection.reader.tags(None)?[0], Change::Write(WriteOrder::new(shipment.clone()).into()));
        station::change(&books, &mut connection, &tag, &change, &Consent::Anything, &mut ())?;
        Ok(counts.try_iter().sum())
    };
    shipments.iter().map(write).collect()
}

/// Records `shipments`, and times the window's search for each of `texts` on a register that has just been opened.
pub fn search_times(
    file: &Path,
    shipments: impl Iterator<Item = Shipment>,
    texts: &[&str],
) -> Result<Vec<Duration>, Box<dyn Error>> {
    let register = Register::open(file)?.without_flushing();
    for (number, shipment) in shipments.enumerate() {
        let intent = Intent {
            operator: Operator::default(),
            reader: "COM3".to_owned(),
            is_simulated: false,
            tag: format!("1104{:08X}", number % 5000),
            action: Action::Write,
            identifier: shipment.tcn().to_owned(),
            label: String::new(),
        };
        let fit = Fit::new(&shipment, TagModel::default(), Truncation::default());
        register.finish(register.begin(
            &intent,
            &Contents { shipment: Some(shipment), fit, ..Contents::default() },
            "",
        )?)?;
    }
    let time = |text: &&str| {
        let (register, start) = (Register::open(file)?, Instant::now());
        register.search(text, Some(500))?;
        Ok(start.elapsed())
    };
    texts.iter().map(time).collect()
}
