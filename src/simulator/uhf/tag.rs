//! A Gen2 tag: four banks, an access password and locks.

use crate::passive::gen2::{
    self, ACCESS_PASSWORD_WORD, Bank, EPC_WORD, PC_WORD, Password, Pc, WORD,
};
use crate::reader::uhf::TagFault;

/// A way in which a test makes a simulated tag's write go wrong.
#[cfg(test)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WriteFault {
    /// It is carried off once this many words are written.
    LeavesAfter(usize),
    /// The write stops after this many words, once.
    StopsAfter(usize),
    /// It reports success and keeps its old words.
    IgnoresWrites,
    /// It reports success and keeps its old locks.
    IgnoresLocks,
}

/// A simulated passive tag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gen2Tag {
    pub banks: [Vec<u8>; 4],
    /// Two bits each, from the top: kill password, access password, EPC, TID, user. They mean
    /// "locked" and "permanent".
    pub locks: u16,
    pub dbm: i8,
    pub is_present: bool,
    /// Which one it lies before. Only the network reader has more than one.
    pub antenna: u16,
    /// What it sends between its PC word and its EPC.
    pub xpc: Vec<u8>,
    pub has_only_unspecific_error: bool,
    #[cfg(test)]
    pub write_fault: Option<WriteFault>,
}

impl Gen2Tag {
    /// An Alien Higgs 3 as it leaves the factory, with room for the longest animal ID.
    pub fn blank(number: u32) -> Self {
        let serial = number.to_be_bytes();
        let epc = [
            &[
                0, 0, 0x34, 0x00, 0xE2, 0x00, 0x00, 0x17, 0x22, 0x11, 0x01, 0x44,
            ][..],
            &serial,
            &[0; 22],
        ]
        .concat();
        let tid = [
            &[0xE2, 0x00, 0x34, 0x12, 0x01, 0x2C, 0xFE, 0x00][..],
            &serial,
        ]
        .concat();
        let mut tag = Self {
            banks: [vec![0; 4 * WORD], epc, tid, vec![0; 8 * WORD]],
            locks: 0b00_00_00_11_00,
            dbm: -45 - (number % 20) as i8,
            is_present: true,
            antenna: 1,
            xpc: Vec::new(),
            has_only_unspecific_error: false,
            #[cfg(test)]
            write_fault: None,
        };
        tag.renew_crc();
        tag
    }

    /// With the EPC that every tag of a fresh roll can have.
    pub fn twin(number: u32) -> Self {
        let mut tag = Self::blank(number);
        tag.banks[Bank::Epc as usize] = Self::blank(0).banks[Bank::Epc as usize].clone();
        tag
    }

    /// Its PC word and its EPC.
    pub fn pc_and_epc(&self) -> &[u8] {
        let rest = &self.banks[Bank::Epc as usize][PC_WORD * WORD..];
        &rest[..rest.len().min(WORD + Pc::of(rest).map_or(0, Pc::epc_len))]
    }

    pub fn epc(&self) -> &[u8] {
        &self.pc_and_epc()[WORD..]
    }

    /// What it sends in an inventory: PC word, XPC words, EPC and CRC.
    pub fn reply(&self) -> Vec<u8> {
        let (pc, epc) = self.pc_and_epc().split_at(WORD);
        let pc = Pc::of(pc).unwrap_or(Pc(0));
        // On the air, the length counts the XPC words too.
        let pc = pc.with_epc_len((epc.len() + self.xpc.len()).min(Pc::MAX_EPC_LEN));
        let sent = [&pc.0.to_be_bytes(), &self.xpc[..], epc].concat();
        [&sent[..], &gen2::crc(&sent).to_be_bytes()].concat()
    }

    /// The fault as it reaches the reader.
    pub(super) fn reported(&self, fault: TagFault) -> TagFault {
        match fault {
            TagFault::Locked | TagFault::OutsideMemory if self.has_only_unspecific_error => {
                TagFault::Unspecific
            }
            other => other,
        }
    }

    pub(super) fn renew_crc(&mut self) {
        let crc = gen2::crc(self.pc_and_epc());
        self.banks[Bank::Epc as usize][..WORD].copy_from_slice(&crc.to_be_bytes());
    }

    /// Whether it is in the secured state, as it always is while it has no password.
    fn is_secured(&self, given: Password) -> Result<bool, TagFault> {
        match self.banks[Bank::Reserved as usize][ACCESS_PASSWORD_WORD * WORD..] == given.0 {
            false if given != Password::NONE => Err(TagFault::WrongPassword),
            is_same => Ok(is_same),
        }
    }

    /// The bytes that some words take, if the tag has them and, where it must be asked, its locks
    /// allow it.
    fn reach(
        &self,
        given: Password,
        bank: Bank,
        word: usize,
        words: usize,
        is_write: bool,
    ) -> Result<std::ops::Range<usize>, TagFault> {
        let is_secured = self.is_secured(given)?;
        let range = word * WORD..(word + words) * WORD;
        let is_barred = |word: usize| {
            let area = if bank == Bank::Reserved {
                word / 2
            } else {
                bank as usize + 1
            };
            let lock = self.locks >> (8 - 2 * area) & 0b11;
            (is_write || bank == Bank::Reserved) && (lock == 0b11 || lock == 0b10 && !is_secured)
        };
        match self.banks[bank as usize].get(range.clone()) {
            None | Some([]) => Err(TagFault::OutsideMemory),
            Some(_) if (word..word + words).any(is_barred) => Err(TagFault::Locked),
            Some(_) => Ok(range),
        }
    }

    /// No words means all the rest.
    pub fn read(
        &self,
        given: Password,
        bank: Bank,
        word: usize,
        words: usize,
    ) -> Result<Vec<u8>, TagFault> {
        let memory = &self.banks[bank as usize];
        let words = if words == 0 {
            (memory.len() / WORD).saturating_sub(word)
        } else {
            words
        };
        Ok(memory[self.reach(given, bank, word, words, false)?].to_vec())
    }

    pub fn write(
        &mut self,
        given: Password,
        bank: Bank,
        word: usize,
        bytes: &[u8],
    ) -> Result<(), TagFault> {
        let range = self.reach(given, bank, word, bytes.len() / WORD, true)?;
        let (len, outcome) = self.takes(range.len());
        self.banks[bank as usize][range.start..][..len].copy_from_slice(&bytes[..len]);
        self.renew_crc();
        outcome
    }

    /// How many of `len` bytes get written, and what the reader hears.
    #[cfg(not(test))]
    fn takes(&mut self, len: usize) -> (usize, Result<(), TagFault>) {
        (len, Ok(()))
    }

    #[cfg(test)]
    fn takes(&mut self, len: usize) -> (usize, Result<(), TagFault>) {
        match self.write_fault {
            None | Some(WriteFault::IgnoresLocks) => (len, Ok(())),
            Some(WriteFault::IgnoresWrites) => (0, Ok(())),
            Some(
                write_fault @ (WriteFault::LeavesAfter(words) | WriteFault::StopsAfter(words)),
            ) => {
                self.write_fault = None;
                self.is_present = write_fault != WriteFault::LeavesAfter(words);
                (len.min(words * WORD), Err(TagFault::NoAnswer))
            }
        }
    }

    /// As a reader's "write EPC" command does it, with the PC word's length set to fit.
    pub fn write_epc(&mut self, given: Password, epc: &[u8]) -> Result<(), TagFault> {
        self.reach(given, Bank::Epc, EPC_WORD, epc.len() / WORD, true)?;
        let pc = Pc::of(self.pc_and_epc())
            .unwrap_or(Pc(0))
            .with_epc_len(epc.len());
        self.write(
            given,
            Bank::Epc,
            PC_WORD,
            &[&pc.0.to_be_bytes(), epc].concat(),
        )
    }

    pub fn lock(&mut self, given: Password, mask: u16, action: u16) -> Result<(), TagFault> {
        let locks = self.locks & !mask | action & mask;
        let permanent_bits = self.locks & 0b01_01_01_01_01;
        if !self.is_secured(given)? {
            return Err(TagFault::WrongPassword);
        } else if (locks ^ self.locks) & (permanent_bits | permanent_bits << 1) != 0 {
            return Err(TagFault::Locked);
        }
        #[cfg(test)]
        if self.write_fault == Some(WriteFault::IgnoresLocks) {
            return Ok(());
        }
        self.locks = locks;
        Ok(())
    }
}
