//! The use cases, end to end against simulated tags.

pub mod bad_line;
mod faults;
mod flat;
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
use crate::reader::channel::Channel;
use crate::reader::line::Line;
use crate::reader::transfer::{Progress, ProgressSink};
use crate::reader::{Tag, TagMemory};
use crate::simulator::{Device, SimulatedLine, SimulatedReader, SimulatedTag};
use crate::station::connection::{ActiveSetup, Connection, Connector, Endpoint};
use crate::station::drivers::ActiveDriver;
use crate::station::journal::Journal;
use crate::station::storage::DataDir;

/// The makes of reader, for the tests that every driver must pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Make {
    Tagwright,
    Identec,
}

impl Make {
    pub const ALL: [Self; 2] = [Self::Tagwright, Self::Identec];

    fn driver(self) -> ActiveDriver {
        ActiveDriver::from_key(&format!("{self:?}").to_lowercase()).unwrap()
    }

    /// How many of its packets stand for one of Tagwright's, at the most.
    fn packets(self) -> usize {
        match self {
            Self::Tagwright => 1,
            Self::Identec => 6,
        }
    }
}

#[test]
fn every_driver_is_a_make_of_these_tests() {
    assert!(crate::station::drivers::active().eq(Make::ALL.map(Make::driver)));
}

/// A simulated reader that a test can look into.
#[derive(Clone)]
pub struct Bench(pub Arc<Mutex<SimulatedReader>>, Make);

impl Bench {
    pub fn new(tag: SimulatedTag) -> Self {
        let reader = SimulatedReader::tagwright(vec![tag]);
        Self(Arc::new(Mutex::new(reader)), Make::Tagwright)
    }

    /// The same tags before a reader of that make.
    pub fn behind(self, make: Make) -> Self {
        let tags = std::mem::take(&mut self.0.lock().unwrap().tags);
        let reader = match make {
            Make::Tagwright => SimulatedReader::tagwright(tags),
            Make::Identec => SimulatedReader::identec(tags),
        };
        Self(Arc::new(Mutex::new(reader)), make)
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

    pub fn is_awake(&self) -> bool {
        self.0.lock().unwrap().tags[0].woken_at.is_some()
    }

    /// What a handheld would find, asked behind the driver's back.
    pub fn reading(&self) -> Reading {
        let mut image = TagImage::unknown_of(self.tag().capacity().unwrap());
        let memory = self.memory();
        match self.tag().memory {
            TagMemory::Flat(size) => {
                image.put(0, &memory[..size.min(131_072)]);
                // Table 1: the name starts at address 19 of standard memory, and the date follows.
                image.put(131_072 + 19, &memory[size - 21..]);
            }
            _ => image.put(0, &memory),
        }
        jdtav::decode(&image)
    }

    pub fn connect(&self) -> Connection {
        self.connect_over(SimulatedLine::new(self.0.clone(), None))
    }

    fn connect_over(&self, line: impl Line + 'static) -> Connection {
        let driver = self.1.driver();
        let channel = Channel::new(Box::new(line), 115_200, driver.protocol().framing, None);
        Connection {
            port: Endpoint::Serial("bench".into()),
            driver,
            reader: (driver.protocol().connect)(channel).unwrap(),
        }
    }

    /// A connection on which `intercept` stands between the driver and the reader.
    fn connect_through(
        &self,
        intercept: impl FnMut(&mut SimulatedReader, &[u8]) -> Vec<u8> + Send + 'static,
    ) -> Connection {
        self.connect_over(SimulatedLine::new(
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
