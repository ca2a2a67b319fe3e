//! An AccessSpec as the simulated reader keeps it, and what it does to a tag.

use super::{SpecState, take_place};
use crate::passive::gen2::{Bank, Password, WORD};
use crate::reader::uhf::llrp::message::{BITS, WORDS, counted, parameter, part};
use crate::reader::uhf::{Cursor, TagFault};
use crate::simulator::uhf::Gen2Tag;
use crate::simulator::uhf::field::bit;

/// An order to work on each tag that is heard and fits.
pub struct AccessSpec {
    pub id: u32,
    pub state: SpecState,
    /// `None` for one that stays until it is deleted.
    pub remaining_runs: Option<u16>,
    targets: Vec<Target>,
    operations: Vec<Operation>,
}

/// Bits that a tag must have, or must not.
struct Target {
    bank: Bank,
    first_bit: usize,
    must_match: bool,
    /// Which bits of `value` count.
    mask: Vec<u8>,
    value: Vec<u8>,
}

/// One step of an AccessSpec.
struct Operation {
    id: u16,
    password: Password,
    action: TagAction,
}

/// What a step does.
enum TagAction {
    Read(Bank, usize, usize),
    Write(Bank, usize, Vec<u8>),
    /// As Gen2 has them: which bits to set, and to what.
    Lock(u16, u16),
}

impl Target {
    fn parse(mut target: Cursor<'_>) -> Option<Self> {
        let must_match = target.0.first()? & 0x20 != 0;
        let (bank, first_bit) = take_place(&mut target)?;
        Some(Self {
            bank,
            first_bit,
            must_match,
            mask: target.counted(BITS)?.to_vec(),
            value: target.counted(BITS)?.to_vec(),
        })
    }

    fn fits(&self, tag: &Gen2Tag) -> bool {
        let memory = &tag.banks[self.bank as usize];
        let mut counting = (0..8 * self.value.len()).filter(|&at| bit(&self.mask, at) == Some(1));
        let matches = counting.all(|at| bit(memory, self.first_bit + at) == bit(&self.value, at));
        matches == self.must_match
    }
}

fn lock(payloads: Cursor<'_>) -> Option<TagAction> {
    /// By privilege: locked, locked for good, open for good, and open.
    const MASKS_AND_ACTIONS: [(u16, u16); 4] =
        [(0b10, 0b10), (0b11, 0b11), (0b11, 0b01), (0b10, 0)];
    let mut all_masks = 0;
    let mut all_actions = 0;
    for mut payload in payloads.parameters()?.all(part::LOCK_PAYLOAD) {
        let (mask, action) = MASKS_AND_ACTIONS.get(payload.number(1)?)?;
        let shift = 8_usize.checked_sub(2 * payload.number(1)?)?;
        all_masks |= mask << shift;
        all_actions |= action << shift;
    }
    Some(TagAction::Lock(all_masks, all_actions))
}

impl Operation {
    fn parse(kind: u16, mut fields: Cursor<'_>) -> Option<Self> {
        let id = fields.u16()?;
        let password = Password(fields.array()?);
        let action = match kind {
            part::READ => {
                let (bank, word) = take_place(&mut fields)?;
                TagAction::Read(bank, word, fields.number(2)?)
            }
            part::WRITE => {
                let (bank, word) = take_place(&mut fields)?;
                TagAction::Write(bank, word, fields.counted(WORDS)?.to_vec())
            }
            part::LOCK => lock(fields)?,
            _ => return None,
        };
        Some(Self {
            id,
            password,
            action,
        })
    }

    fn carry_out(&self, tag: &mut Gen2Tag) -> Result<Vec<u8>, TagFault> {
        match &self.action {
            TagAction::Read(bank, word, words) => {
                return tag.read(self.password, *bank, *word, *words);
            }
            TagAction::Write(bank, word, bytes) => tag.write(self.password, *bank, *word, bytes)?,
            TagAction::Lock(mask, action) => tag.lock(self.password, *mask, *action)?,
        }
        Ok(Vec::new())
    }

    /// With the codes of version 1.0.1, which has just one for every read that a tag refuses.
    fn result(&self, outcome: &Result<Vec<u8>, TagFault>) -> Vec<u8> {
        use TagAction::{Lock, Read, Write};
        let code = match (&self.action, outcome) {
            (_, Ok(_)) => 0,
            (Read(..), Err(TagFault::NoAnswer)) => 2,
            (Read(..), Err(_)) => 1,
            (Write(..), Err(TagFault::OutsideMemory)) => 1,
            (Write(..), Err(TagFault::Locked)) => 2,
            (Write(..), Err(TagFault::NoAnswer)) => 5,
            (Write(..), Err(_)) => 4,
            (Lock(..), Err(TagFault::NoAnswer)) => 3,
            (Lock(..), Err(_)) => 2,
        };
        let (kind, rest) = match &self.action {
            Read(..) => {
                let words = outcome.as_deref().unwrap_or_default();
                (part::READ_RESULT, counted(words, WORDS))
            }
            Write(.., bytes) => {
                let written = if code == 0 { bytes.len() / WORD } else { 0 };
                (part::WRITE_RESULT, (written as u16).to_be_bytes().to_vec())
            }
            Lock(..) => (part::LOCK_RESULT, Vec::new()),
        };
        parameter(kind, &[&[code], &self.id.to_be_bytes(), &rest])
    }
}

impl AccessSpec {
    /// `None` for one that is misshapen, or has an operation that is not simulated.
    pub fn parse(mut spec: Cursor<'_>) -> Option<Self> {
        const MAX_OPERATIONS: usize = 8;
        let id = spec.u32().filter(|&id| id != 0)?;
        let _antenna_protocol_state_and_rospec = spec.bytes(8)?;
        let parts = spec.parameters()?;
        let mut stop = parts.first(part::ACCESS_STOP_TRIGGER)?;
        let is_counted = stop.byte()? != 0;
        let command = parts.inside(part::ACCESS_COMMAND, 0)?;
        let targets = command.inside(part::TAG_SPEC, 0)?;
        let operations = command.0.iter().filter(|(kind, _)| *kind != part::TAG_SPEC);
        let operations: Vec<_> = operations
            .map(|&(kind, fields)| Operation::parse(kind, Cursor(fields)))
            .collect::<Option<_>>()?;
        (operations.len() <= MAX_OPERATIONS).then_some(Self {
            id,
            state: SpecState::Disabled,
            remaining_runs: stop.u16().filter(|&runs| is_counted && runs > 0),
            targets: targets
                .all(part::TARGET)
                .map(Target::parse)
                .collect::<Option<_>>()?,
            operations,
        })
    }

    pub fn is_for(&self, tag: &Gen2Tag) -> bool {
        self.state == SpecState::Enabled
            && self.remaining_runs != Some(0)
            && self.targets.iter().all(|target| target.fits(tag))
    }

    /// Returns what a report says of it. The operations stop at the first that fails.
    pub fn run_on(&mut self, tag: &mut Gen2Tag, is_missed: bool) -> Vec<u8> {
        self.remaining_runs = self.remaining_runs.map(|runs| runs.saturating_sub(1));
        let mut results = parameter(part::ACCESS_SPEC_ID, &[&self.id.to_be_bytes()]);
        for operation in &self.operations {
            let outcome = if is_missed {
                Err(TagFault::NoAnswer)
            } else {
                operation
                    .carry_out(tag)
                    .map_err(|fault| tag.reported(fault))
            };
            results.extend(operation.result(&outcome));
            if outcome.is_err() {
                break;
            }
        }
        results
    }
}
