//! A Mercury module's inventory: a timed search, and fetching its records from the tag buffer.

use std::collections::BTreeMap;

use super::frame::{self, option, status};
use super::{MercuryReader, SEARCH_TIME, failure};
use crate::reader::uhf::exchange::with_retries;
use crate::reader::uhf::survey::MAX_TAGS;
use crate::reader::uhf::{Cursor, Sighting, Signal, UhfError, UhfResult};

const ALL_METADATA: [u8; 2] = [0x0F, 0xFF];

/// What one search has left in the tag buffer.
struct Search {
    sightings: Vec<Sighting>,
    /// Then more tags may be in the field.
    has_filled_buffer: bool,
}

/// One record of the tag buffer, with the metadata that `flags` announce.
pub fn sighting(record: &mut Cursor<'_>, flags: usize) -> Option<Sighting> {
    let mut signal = None;
    for (field, len) in frame::METADATA_LENS
        .into_iter()
        .enumerate()
        .filter(|(field, _)| flags >> field & 1 == 1)
    {
        let value = record.number(len)?;
        match field {
            frame::SIGNAL_FIELD => signal = Some(Signal::Dbm(value as i8)),
            frame::DATA_FIELD => _ = record.bytes(value.div_ceil(8))?,
            _ => {}
        }
    }
    let bits = record.number(2)?;
    Sighting::from_air(record.bytes(bits / 8)?, signal)
}

impl MercuryReader {
    /// One sighting for each EPC: without its read filter, a module makes a record of every read.
    pub(super) fn search_all(&mut self) -> UhfResult<Vec<Sighting>> {
        let mut by_epc = BTreeMap::new();
        loop {
            let search = with_retries(|| self.search())?;
            let before = by_epc.len();
            for sighting in search.sightings {
                by_epc.entry(sighting.epc.clone()).or_insert(sighting);
            }
            if !search.has_filled_buffer || by_epc.len() == before || by_epc.len() >= MAX_TAGS {
                return Ok(by_epc.into_values().collect());
            }
        }
    }

    /// Fetching empties the buffer, so no step of this can be repeated alone.
    fn search(&mut self) -> UhfResult<Search> {
        const WHAT: &str = "look for tags";
        const LONG_COUNT_FROM_ANTENNA_LIST: [u8; 2] = [0x00, 0x13];
        self.call("clear the tag buffer", frame::CLEAR_TAGS, &[], 0, 1)?;
        let data = [
            &self.options(option::METADATA)[..],
            &LONG_COUNT_FROM_ANTENNA_LIST,
            &SEARCH_TIME.to_be_bytes(),
            &ALL_METADATA,
        ]
        .concat();
        let reply = self.reply(WHAT, frame::INVENTORY, &data, SEARCH_TIME, 1)?;
        let count = match reply.status {
            status::OK => {
                u32::from_be_bytes(*reply.data.last_chunk().ok_or(UhfError::Garbled)?) as usize
            }
            status::NO_TAG => 0,
            status::BUFFER_FULL => self.records_in_buffer()?,
            status => return Err(failure(WHAT, status)),
        };
        Ok(Search {
            sightings: self.fetch(count.min(MAX_TAGS))?,
            has_filled_buffer: reply.status == status::BUFFER_FULL,
        })
    }

    fn records_in_buffer(&mut self) -> UhfResult<usize> {
        let indexes = self.call("count the tags", frame::FETCH_TAGS, &[], 0, 1)?;
        let mut indexes = Cursor(&indexes);
        match (indexes.number(2), indexes.number(2)) {
            (Some(read), Some(written)) if read <= written => Ok(written - read),
            _ => Err(UhfError::Garbled),
        }
    }

    fn fetch(&mut self, count: usize) -> UhfResult<Vec<Sighting>> {
        let request = [&ALL_METADATA[..], &[0]].concat();
        let mut sightings = Vec::new();
        while sightings.len() < count {
            let batch = self.call("fetch tags", frame::FETCH_TAGS, &request, 0, 1)?;
            let mut batch = Cursor(&batch);
            let Some([high, low, _, records @ 1..=u8::MAX]) = batch.array() else {
                return Err(UhfError::Garbled);
            };
            let flags = u16::from_be_bytes([high, low]).into();
            for _ in 0..records {
                sightings.push(sighting(&mut batch, flags).ok_or(UhfError::Garbled)?);
            }
        }
        Ok(sightings)
    }
}
