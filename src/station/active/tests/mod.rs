//! The use cases, end to end against simulated tags.

pub mod bad_line;
mod faults;
mod overlap;
#[cfg(unix)]
mod serial;
mod work;
mod wrapping;

use std::sync::{Arc, Mutex};

use super::*;
use crate::examples::Example;
use crate::jdtav::tests::{commodity, full_shipment, image_of, table_2_time};
use crate::jdtav::{self, Reading, Shipment, TagImage, TagModel};
use crate::reader::Tag;
use crate::reader::channel::Channel;
use crate::reader::line::Line;
use crate::reader::tagwright::TagwrightReader;
use crate::reader::tagwright::packet::FRAMING;
use crate::reader::transfer::{Progress, ProgressSink};
use crate::simulator::{Device, SimulatedLine, SimulatedReader, SimulatedTag};
use crate::station::connection::{ActiveSetup, Connection, Connector, Endpoint};
use crate::station::journal::Journal;
use crate::station::storage::DataDir;

/// A simulated reader that a test can look into.
#[derive(Clone)]
pub struct Bench(pub Arc<Mutex<SimulatedReader>>);

impl Bench {
    pub fn new(tag: SimulatedTag) -> Self {
        Self(Arc::new(Mutex::new(SimulatedReader::new(vec![tag]))))
    }

    pub fn blank() -> Self {
        Self::new(SimulatedTag::blank(1, TagModel::Full128K))
    }

    pub fn holding(shipment: &Shipment) -> Self {
        Self::new(SimulatedTag::blank(1, TagModel::Full128K).holding(&image_of(shipment)))
    }

    pub fn tag(&self) -> Tag {
        self.0.lock().unwrap().tags[0].tag
    }

    pub fn memory(&self) -> Vec<u8> {
        self.0.lock().unwrap().tags[0].memory.clone()
    }

    /// What a handheld would find, asked behind the driver's back.
    pub fn reading(&self) -> Reading {
        jdtav::decode(&TagImage::from_bytes(&self.memory()).unwrap())
    }

    pub fn connect(&self) -> Connection {
        connect(SimulatedLine::new(self.0.clone(), None))
    }

    /// A connection on which `intercept` stands between the driver and the reader.
    fn connect_through(
        &self,
        intercept: impl FnMut(&mut SimulatedReader, &[u8]) -> Vec<u8> + Send + 'static,
    ) -> Connection {
        connect(SimulatedLine::new(
            Interceptor(self.clone(), intercept),
            None,
        ))
    }

    fn apply(&self, connection: &mut Connection, what: &Change) -> Result<Changed, WorkError> {
        self.attempt(connection, what, &Consent::Anything, &mut ())
    }

    fn attempt(
        &self,
        connection: &mut Connection,
        what: &Change,
        consent: &Consent,
        sink: &mut dyn ProgressSink,
    ) -> Result<Changed, WorkError> {
        thread_local!(static JOURNAL: (tempfile::TempDir, Journal) = Journal::scratch());
        JOURNAL.with(|(_, journal)| change(journal, connection, &self.tag(), what, consent, sink))
    }
}

/// A simulated reader whose requests pass through a test's own function.
struct Interceptor<F>(Bench, F);

impl<F: FnMut(&mut SimulatedReader, &[u8]) -> Vec<u8> + Send> Device for Interceptor<F> {
    fn answer(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.1(&mut self.0.0.lock().unwrap(), bytes)
    }
}

fn connect(line: impl Line + 'static) -> Connection {
    let driver = TagwrightReader::new(Channel::new(Box::new(line), 115_200, FRAMING, None));
    Connection {
        port: Endpoint::Serial("bench".into()),
        reader: Box::new(driver),
    }
}

pub fn write(shipment: &Shipment) -> Change {
    Change::Write(Box::new(WriteOrder {
        at: Some(table_2_time()),
        ..WriteOrder::new(shipment.clone())
    }))
}

/// A clerk who cancels after so many reports of progress.
pub struct CancelAfter(pub usize);

impl ProgressSink for CancelAfter {
    fn advanced(&mut self, _: Progress) {
        self.0 = self.0.saturating_sub(1);
    }

    fn wants_to_cancel(&self) -> bool {
        self.0 == 0
    }
}
