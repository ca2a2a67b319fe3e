//! What the benchmarks need to reach inside the program. It is no part of the library's interface.

use std::convert::Infallible;
use std::error::Error;
use std::ops::Range;
use std::path::Path;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use crate::jdtav::{Capacity, Fit, Shipment, Truncation};
use crate::passive::{Epc, PrefixIndex};
use crate::reader::ReaderError;
use crate::reader::frame::Frame;
use crate::register::{Contents, Intent, Operation, Operator, Register};
use crate::station::active::work_list::{RowOrder, write_row};
use crate::station::active::{self, Change, Consent, WriteOrder};
use crate::station::connection::{ActiveSetup, Connection, Connector, Endpoint};
use crate::station::depot::Reach;
use crate::station::journal::Journal;
use crate::station::passive::{EncodeOrder, Overwrite, UhfSetup, encode};
use crate::station::storage::DataDir;
use crate::work_list::WorkList;

pub use crate::ui::probes::{
    Motion, Spent, Window, comparing_times, inspector_times, keystroke_times, open_window,
    work_list_keystroke_times,
};

/// A connection, and the length of each frame that crosses it.
fn counting_connection(port: Endpoint) -> Result<(Connection, Receiver<usize>), ReaderError> {
    let (counter, counts) = channel();
    // The receiver outlives the connection.
    let log = move |frame: Frame| _ = counter.send(frame.len());
    let connection = Connector::instant().connect(&ActiveSetup::at(port), Some(Box::new(log)))?;
    Ok((connection, counts))
}

/// Writes a work list's rows to the tags at `port` in turn, and counts the bytes that cross the
/// line both ways.
pub fn work_list_bytes(folder: &Path, list: &str, port: &str) -> Result<usize, Box<dyn Error>> {
    let journal = Journal::open(&DataDir::at(folder))?;
    let (mut connection, counts) = counting_connection(port.into())?;
    let tags = connection.reader.tags(None)?;
    for (row, tag) in WorkList::from_json(list)?.rows.into_iter().zip(tags) {
        let order = RowOrder {
            row,
            tag,
            consent: Consent::Nothing,
        };
        write_row(&journal, &mut connection, &order, &mut ())?;
    }
    Ok(counts.try_iter().sum())
}

/// Writes each shipment to one simulated tag in turn, and counts the bytes that cross the line both
/// ways.
pub fn bytes_on_the_line(
    folder: &Path,
    shipments: &[Shipment],
) -> Result<Vec<usize>, Box<dyn Error>> {
    let journal = Journal::open(&DataDir::at(folder))?;
    let (mut connection, counts) = counting_connection(Endpoint::Simulated)?;
    let write = |shipment: &Shipment| {
        let tag = connection.reader.tags(None)?[0];
        let change = Change::Write(WriteOrder::new(shipment.clone()).into());
        active::change(
            &journal,
            &mut connection,
            &tag,
            &change,
            &Consent::Anything,
            &mut (),
        )?;
        Ok(counts.try_iter().sum())
    };
    shipments.iter().map(write).collect()
}

fn intent(tag: String, action: Operation, identifier: String) -> Intent {
    Intent {
        operator: Operator::default(),
        reader: "COM3".to_owned(),
        is_simulated: false,
        tag,
        action,
        identifier,
        label: String::new(),
        pack: None,
    }
}

/// Fills a register with writes whose outbox files have been collected.
pub fn record_shipments(
    file: &Path,
    shipments: impl Iterator<Item = Shipment>,
) -> Result<(), Box<dyn Error>> {
    let register = Register::open(file)?.without_flushing();
    for (number, shipment) in shipments.enumerate() {
        let intent = intent(
            format!("1104{:08X}", number % 5000),
            Operation::Write,
            shipment.tcn().to_owned(),
        );
        let fit = Fit::new(&shipment, Capacity::default(), Truncation::default());
        let contents = Contents {
            shipment: Some(shipment),
            fit,
            ..Contents::default()
        };
        register.finish(register.begin(&intent, &contents, "")?)?;
    }
    Ok(register.deliver_due(|_, _| Ok::<_, Infallible>(()))??)
}

/// Fills a register as Batch mode does: each tag takes the next serial number.
pub fn record_passive_tags(file: &Path, numbers: Range<usize>) -> Result<(), Box<dyn Error>> {
    let register = Register::open(file)?.without_flushing();
    let issuer = "2S194".parse()?;
    for number in numbers {
        let [serial, _] = register
            .issue_serials(&issuer, 1, u64::from(u32::MAX))?
            .spans[0];
        let intent = intent(
            format!("E2003412012CFE00{number:08X}"),
            Operation::Encode,
            format!("urn:epc:id:usdod:2S194.{serial}"),
        );
        register.finish(register.begin(&intent, &Contents::default(), "")?)?;
    }
    Ok(())
}

/// Times all that `tag write` does in the data folder, from opening the register to the outbox
/// file.
pub fn recording_times(
    folder: &Path,
    shipment: &Shipment,
    count: usize,
) -> Result<Vec<Duration>, Box<dyn Error>> {
    let mut connection =
        Connector::instant().connect(&ActiveSetup::at(Endpoint::Simulated), None)?;
    // The built-in reader's writes take no lock and leave no outbox file.
    connection.port = Endpoint::Serial("COM3".to_owned());
    let tag = connection.reader.tags(None)?[0];
    let change = Change::Write(WriteOrder::new(shipment.clone()).into());
    let time = |_| {
        let start = Instant::now();
        let journal = Journal::open(&DataDir::at(folder))?;
        journal.recover()?;
        active::change(
            &journal,
            &mut connection,
            &tag,
            &change,
            &Consent::Anything,
            &mut (),
        )?;
        Ok(start.elapsed())
    };
    (0..count).map(time).collect()
}

/// Times the window's search for each of `texts`, on a register that has just been opened.
pub fn search_times(file: &Path, texts: &[String]) -> Result<Vec<Duration>, Box<dyn Error>> {
    let time = |text: &String| {
        let register = Register::open(file)?;
        let start = Instant::now();
        register.search(text.as_str(), Some(500))?;
        Ok(start.elapsed())
    };
    texts.iter().map(time).collect()
}

/// Times the window's search of the whole depot, so many times over.
pub fn depot_search_times(
    folder: &Path,
    text: &str,
    count: usize,
) -> Result<Vec<Duration>, Box<dyn Error>> {
    sync(folder)?;
    let journal = Journal::open(&DataDir::at(folder))?;
    let time = |_| {
        let start = Instant::now();
        journal.search(Reach::Depot, &text.into(), None, 500)?;
        Ok(start.elapsed())
    };
    (0..count).map(time).collect()
}

/// Does what the window does in the background, if the station is in a depot.
pub fn sync(folder: &Path) -> Result<(), Box<dyn Error>> {
    if let Some(member) = Journal::open(&DataDir::at(folder))?.member()? {
        member.sync(&|| false)?;
    }
    Ok(())
}

/// Times what Batch mode does for one tag: it takes the next serial number, and writes it.
pub fn encoding_time(folder: &Path) -> Result<Duration, Box<dyn Error>> {
    let setup = UhfSetup::at(Endpoint::Simulated);
    let mut connection = Connector::instant().connect_uhf(&setup, None)?;
    let index = PrefixIndex::default();
    let start = Instant::now();
    let journal = Journal::open(&DataDir::at(folder))?;
    let [serial, _] = journal
        .issue_serials(&"2S194".parse()?, 1, u32::MAX.into())?
        .spans[0];
    let epc = Epc::from_tag_uri(&format!("urn:epc:tag:usdod-96:1.2S194.{serial}"), &index)?;
    let order = EncodeOrder {
        overwrite: Overwrite::Anything,
        ..EncodeOrder::new(epc)
    };
    encode(&journal, &mut connection, &order, &index, &mut ())?;
    Ok(start.elapsed())
}
