//! Asking a tag for its size and its battery, which a collection does not tell.

use super::frame::{self, block, status};
use super::{IdentecReader, MAX_MEMORY_LEN};
use crate::jdtav::Address;
use crate::reader::{ActiveReader, ReaderError, RefusalCode, Tag, TagId, TagMemory};

/// In bytes. It counts the whole packet on the air, so a block comes in several parts.
const LONGEST_PACKET: u8 = 46;
/// A reply has the block's type, its whole length and the offset before a part.
const PART_HEAD_LEN: usize = 5;
/// The blocks that are asked for take a few dozen bytes.
const MAX_BLOCK_LEN: usize = 1024;

/// The value of the first element of that type. Each is a type, a length and a value.
fn element(mut block: &[u8], wanted: u8) -> Option<&[u8]> {
    while let [kind, len, rest @ ..] = block {
        let (value, rest) = rest.split_at_checked((*len).into())?;
        if *kind == wanted {
            return Some(value);
        }
        block = rest;
    }
    None
}

/// Sets a failure of this one request apart from the loss of the reader.
fn if_told<T>(result: Result<T, ReaderError>) -> Result<Option<T>, ReaderError> {
    match result {
        Err(error) if !error.is_reader_lost() => Ok(None),
        other => other.map(Some),
    }
}

impl IdentecReader {
    /// A tag that does not answer is still listed, or another could pass for the only one.
    pub(super) fn describe(&mut self, id: TagId) -> Result<Tag, ReaderError> {
        let memory = match self.memory_size(id) {
            Ok(size) => TagMemory::Flat(size),
            Err(ReaderError::NoReply(_)) => TagMemory::Untold(None),
            Err(ReaderError::Refused { code, .. }) => TagMemory::Untold(Some(code)),
            Err(error) => return Err(error),
        };
        let low_battery =
            memory.size().is_some() && if_told(self.has_low_battery(id))? == Some(true);
        Ok(Tag {
            id,
            memory,
            low_battery,
        })
    }

    fn has_low_battery(&mut self, tag: TagId) -> Result<bool, ReaderError> {
        let faults = self.data_block(tag, block::FAULTS)?;
        let flags = element(&faults, block::FAULT_FLAGS).and_then(|value| value.get(2));
        Ok(flags.is_some_and(|flags| flags & 1 != 0))
    }

    fn memory_size(&mut self, tag: TagId) -> Result<usize, ReaderError> {
        let capabilities = if_told(self.data_block(tag, block::CAPABILITIES))?.unwrap_or_default();
        match element(&capabilities, block::MEMORY_SIZES).and_then(<[u8]>::first_chunk) {
            Some(raw) => Ok((u32::from_be_bytes(*raw) as usize).min(MAX_MEMORY_LEN)),
            None => self.end_of_memory(tag),
        }
    }

    fn end_of_memory(&mut self, tag: TagId) -> Result<usize, ReaderError> {
        let mut doubtful = 0..MAX_MEMORY_LEN;
        // Address 0 comes first: a refusal there is about something else than the address.
        let mut address = 0;
        while !doubtful.is_empty() {
            match self.read(tag, Address::Extended(address), &mut [0]) {
                Ok(()) => doubtful.start = address + 1,
                Err(ReaderError::Refused {
                    code: RefusalCode::OUTSIDE_MEMORY,
                    ..
                }) => doubtful.end = address,
                Err(
                    ReaderError::Refused {
                        code: RefusalCode::BAD_ARGUMENT,
                        ..
                    }
                    | ReaderError::BadRequest(status::OUT_OF_RANGE),
                ) if address > 0 => doubtful.end = address,
                Err(error) => return Err(error),
            }
            address = doubtful.start.midpoint(doubtful.end);
        }
        Ok(doubtful.start)
    }

    fn data_block(&mut self, tag: TagId, kind: u8) -> Result<Vec<u8>, ReaderError> {
        let mut block = Vec::new();
        loop {
            let [low, high] = (block.len() as u16).to_le_bytes();
            let arguments = [kind, low, high, LONGEST_PACKET];
            let meaning = format!("read data block {kind}");
            let is_whole = |data: &[u8]| data.len() >= PART_HEAD_LEN;
            let data = self.call(tag, frame::DATA_BLOCK, &arguments, &meaning, is_whole)?;
            let len = usize::from(u16::from_le_bytes([data[1], data[2]]));
            let part = &data[PART_HEAD_LEN..];
            block.extend(part);
            if part.is_empty() || block.len() >= len.min(MAX_BLOCK_LEN) {
                return Ok(block);
            }
        }
    }
}
