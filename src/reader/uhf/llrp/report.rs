//! What a reader reports of one run of a ROSpec.

use std::collections::BTreeMap;

use super::message::{BITS, Message, Parameters, WORDS, kind, part};
use crate::passive::gen2::Tid;
use crate::reader::uhf::survey::MAX_TAGS;
use crate::reader::uhf::{Cursor, Sighting, Signal, TagFault};

/// The words that an operation has read, which for a write or a lock are none.
pub type OperationResult = Result<Vec<u8>, TagFault>;

/// A tag that was heard, and what came of the AccessSpec's operation on it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TagReport {
    pub epc: Vec<u8>,
    pub result: Option<OperationResult>,
}

/// Everything that has come so far. What belongs to an earlier run is left out.
#[derive(Default)]
pub struct RunReport {
    /// That of the ROSpec, of its AccessSpec, and of that one's operation.
    id: u16,
    /// A reader may report a tag again and again.
    pub tags: BTreeMap<TagReport, Option<Signal>>,
    /// If only an empty one.
    pub has_report: bool,
    pub has_ended: bool,
    /// The reader's own words for a fault.
    pub exception: Option<String>,
    pub lost_antennas: Vec<u16>,
    pub is_garbled: bool,
}

/// Version 1.0.1 has no codes for a read outside memory, a locked one or a wrong password.
fn fault(result: u16, code: u8) -> TagFault {
    use TagFault::*;
    let by_code: &[TagFault] = match result {
        part::READ_RESULT => &[
            Unspecific,
            NoAnswer,
            Other,
            OutsideMemory,
            Locked,
            WrongPassword,
        ],
        part::WRITE_RESULT => &[
            OutsideMemory,
            Locked,
            WeakSignal,
            Unspecific,
            NoAnswer,
            Other,
            WrongPassword,
        ],
        _ => &[
            WeakSignal,
            Unspecific,
            NoAnswer,
            Other,
            WrongPassword,
            OutsideMemory,
            Locked,
        ],
    };
    let numbered = (1..).zip(by_code).find(|(number, _)| *number == code);
    numbered.map_or(Other, |(_, fault)| *fault)
}

/// With the operation's number.
fn operation_result(kind: u16, mut fields: Cursor<'_>) -> Option<(u16, OperationResult)> {
    let code = fields.byte()?;
    let id = fields.u16()?;
    let result = match (code, kind) {
        (0, part::READ_RESULT) => Ok(fields.counted(WORDS)?.to_vec()),
        (0, _) => Ok(Vec::new()),
        _ => Err(fault(kind, code)),
    };
    Some((id, result))
}

fn results(tag: &Parameters<'_>) -> Option<Vec<(u16, OperationResult)>> {
    [part::READ_RESULT, part::WRITE_RESULT, part::LOCK_RESULT]
        .into_iter()
        .flat_map(|kind| {
            tag.all(kind)
                .map(move |fields| operation_result(kind, fields))
        })
        .collect()
}

impl RunReport {
    pub fn new(id: u16) -> Self {
        Self {
            id,
            ..Self::default()
        }
    }

    /// For a run whose AccessSpec, if it had one, read the start of each TID.
    pub fn into_sightings(self) -> Vec<Sighting> {
        let mut by_tag = BTreeMap::new();
        for (TagReport { epc, result }, signal) in self.tags {
            let start = result.and_then(Result::ok);
            let tid = start.and_then(|start| Tid::starting(start).ok());
            by_tag.insert((epc, tid), signal);
        }
        let sighting = |((epc, tid), signal)| Sighting { epc, tid, signal };
        by_tag.into_iter().map(sighting).collect()
    }

    pub fn take_in(&mut self, message: &Message) {
        if message.kind == kind::REPORT {
            self.has_report = true;
            self.is_garbled |= self.take_in_tags(message).is_none();
        } else if let Some(events) = message.events() {
            self.take_in_events(&events);
        }
    }

    fn take_in_events(&mut self, events: &Parameters<'_>) {
        const END_OF_ROSPEC: u8 = 1;
        const DISCONNECTED: u8 = 0;
        for mut event in events.all(part::ROSPEC_EVENT) {
            self.has_ended |=
                event.byte() == Some(END_OF_ROSPEC) && event.u32() == Some(self.id.into());
        }
        if let Some(mut event) = events.first(part::EXCEPTION_EVENT) {
            self.exception = event.text();
        }
        for mut event in events.all(part::ANTENNA_EVENT) {
            if event.byte() == Some(DISCONNECTED)
                && let Some(antenna) = event.u16()
                && !self.lost_antennas.contains(&antenna)
            {
                self.lost_antennas.push(antenna);
            }
        }
    }

    fn take_in_tags(&mut self, report: &Message) -> Option<()> {
        for tag in report.parameters()?.all(part::TAG_REPORT) {
            let tag = tag.parameters()?;
            let rospec = tag.first(part::ROSPEC_ID).and_then(|mut id| id.u32());
            // A tag can stand here twice: with a result, and without.
            if rospec.is_some_and(|id| id != u32::from(self.id)) || self.tags.len() >= 2 * MAX_TAGS
            {
                continue;
            }
            let epc = match tag.first(part::EPC_96) {
                Some(Cursor(epc)) => epc,
                None => tag.first(part::EPC)?.counted(BITS)?,
            };
            let dbm = tag.first(part::SIGNAL).and_then(|mut dbm| dbm.byte());
            let own_result = results(&tag)?.into_iter().find(|(id, _)| *id == self.id);
            let report = TagReport {
                epc: epc.to_vec(),
                result: own_result.map(|(_, result)| result),
            };
            let signal = dbm.map(|dbm| Signal::Dbm(dbm.cast_signed()));
            self.tags.insert(report, signal);
        }
        Some(())
    }
}
