//! The two orders that a reader takes: a ROSpec looks for tags, and while it runs, an AccessSpec
//! reads or writes those that fit.

use std::time::Duration;

use super::message::{BITS, WORDS, counted, parameter, part};
use crate::passive::gen2::{Bank, Password};
use crate::reader::uhf::{Lock, Select};

const GEN2: u8 = 1;

/// How a reader transmits. It is in each ROSpec, so the reader's own settings stay as they are.
#[derive(Clone, Copy)]
pub struct Radio {
    pub antenna: u16,
    pub hop_table: u16,
    pub power_index: u16,
}

/// Which tags take part in a run.
#[derive(Clone, Copy)]
pub enum Filter<'a> {
    All,
    Only(&'a Select),
    AllBut(&'a Select),
}

/// A ROSpec that is started by hand and ended by time.
pub struct RoSpec<'a> {
    pub radio: Radio,
    pub filter: Filter<'a>,
    pub duration: Duration,
}

/// What can be done to a tag.
#[derive(Clone, Copy)]
pub enum Operation<'a> {
    Read {
        bank: Bank,
        word: u8,
        words: u8,
    },
    Write {
        bank: Bank,
        word: u8,
        bytes: &'a [u8],
    },
    Lock(Lock),
}

/// An order to do one thing to a tag, when a ROSpec finds it.
pub struct AccessSpec<'a> {
    /// With one, the spec runs once. Without, it runs on every tag, so it may only read.
    pub target: Option<&'a Select>,
    pub password: Password,
    /// It gets the spec's own number.
    pub operation: Operation<'a>,
}

const fn bank_byte(bank: Bank) -> u8 {
    (bank as u8) << 6
}

impl Filter<'_> {
    fn to_bytes(self) -> Vec<u8> {
        const DO_NOT_TRUNCATE: u8 = 0x40;
        let (select, action) = match self {
            Self::All => return Vec::new(),
            Self::Only(select) => (select, 0),
            Self::AllBut(select) => (select, 4),
        };
        let (bank, bit, mask) = select.mask();
        let place = [bank_byte(bank), 0, bit];
        let mask = parameter(part::FILTER_MASK, &[&place, &counted(mask, BITS)]);
        let action = parameter(part::FILTER_ACTION, &[&[action]]);
        parameter(part::FILTER, &[&[DO_NOT_TRUNCATE], &mask, &action])
    }
}

impl RoSpec<'_> {
    pub fn to_bytes(&self, id: u16) -> Vec<u8> {
        const LOWEST_PRIORITY_AND_DISABLED: [u8; 2] = [0, 0];
        let id = u32::from(id).to_be_bytes();
        let pieces = [
            &id[..],
            &LOWEST_PRIORITY_AND_DISABLED,
            &self.boundary(),
            &self.antenna_spec(),
            &self.report_spec(),
        ];
        parameter(part::ROSPEC, &pieces)
    }

    fn boundary(&self) -> Vec<u8> {
        const BY_HAND: u8 = 0;
        const BY_TIME: u8 = 1;
        let milliseconds = (self.duration.as_millis() as u32).to_be_bytes();
        let start = parameter(part::START_TRIGGER, &[&[BY_HAND]]);
        let stop = parameter(part::STOP_TRIGGER, &[&[BY_TIME], &milliseconds]);
        parameter(part::BOUNDARY, &[&start, &stop])
    }

    fn antenna_spec(&self) -> Vec<u8> {
        const ONE: [u8; 2] = [0, 1];
        // In session 0 a tag answers every inventory, however often it is asked.
        const SESSION_0_AND_FEW_TAGS: [u8; 7] = [0, 0, 4, 0, 0, 0, 0];
        let antenna = self.radio.antenna.to_be_bytes();
        let hop_table = self.radio.hop_table.to_be_bytes();
        let power = self.radio.power_index.to_be_bytes();
        let first_channel = ONE;
        let transmitter = parameter(part::TRANSMITTER, &[&hop_table, &first_channel, &power]);
        let singulation = parameter(part::SINGULATION, &[&SESSION_0_AND_FEW_TAGS]);
        let filter = self.filter.to_bytes();
        let gen2 = parameter(part::GEN2_INVENTORY, &[&[0], &filter, &singulation]);
        let settings = parameter(part::ANTENNA_SETTINGS, &[&antenna, &transmitter, &gen2]);
        let inventory = parameter(part::INVENTORY_SPEC, &[&ONE, &[GEN2], &settings]);
        let never = parameter(part::ANTENNA_STOP_TRIGGER, &[&[0; 5]]);
        parameter(part::ANTENNA_SPEC, &[&ONE, &antenna, &never, &inventory])
    }

    fn report_spec(&self) -> Vec<u8> {
        const AFTER_SO_MANY_TAGS_OR_AT_THE_END: u8 = 2;
        const ROSPEC_ANTENNA_SIGNAL_AND_ACCESS_SPEC: [u8; 2] = [0x94, 0x40];
        const PC: u8 = 0x40;
        // One tag is reported at once, and many at the end.
        let is_for_one_tag = matches!(self.filter, Filter::Only(_));
        let trigger = [AFTER_SO_MANY_TAGS_OR_AT_THE_END, 0, is_for_one_tag.into()];
        let gen2 = parameter(part::GEN2_REPORT_CONTENTS, &[&[PC]]);
        let contents = parameter(
            part::REPORT_CONTENTS,
            &[&ROSPEC_ANTENNA_SIGNAL_AND_ACCESS_SPEC, &gen2],
        );
        parameter(part::REPORT_SPEC, &[&trigger, &contents])
    }
}

impl Operation<'_> {
    pub fn changes_tag(self) -> bool {
        !matches!(self, Self::Read { .. })
    }

    fn to_bytes(self, id: u16, password: Password) -> Vec<u8> {
        let (kind, rest) = match self {
            Self::Read { bank, word, words } => {
                (part::READ, vec![bank_byte(bank), 0, word, 0, words])
            }
            Self::Write { bank, word, bytes } => {
                let place = vec![bank_byte(bank), 0, word];
                (part::WRITE, [place, counted(bytes, WORDS)].concat())
            }
            Self::Lock(lock) => {
                let privilege = match lock {
                    Lock::WithPassword => 0,
                    Lock::Permanent | Lock::AllPermanent => 1,
                    Lock::Open => 3,
                };
                let payload = |&area: &u8| parameter(part::LOCK_PAYLOAD, &[&[privilege, area]]);
                (part::LOCK, lock.areas().iter().flat_map(payload).collect())
            }
        };
        parameter(kind, &[&id.to_be_bytes(), &password.0, &rest])
    }
}

impl AccessSpec<'_> {
    pub fn to_bytes(&self, id: u16) -> Vec<u8> {
        const ANY_ANTENNA_GEN2_DISABLED_ANY_ROSPEC: [u8; 8] = [0, 0, GEN2, 0, 0, 0, 0, 0];
        const WITH_THE_ROSPECS_REPORTS: u8 = 0;
        let is_once = self.target.is_some().into();
        let stop = parameter(part::ACCESS_STOP_TRIGGER, &[&[is_once, 0, is_once]]);
        let tag_spec = parameter(part::TAG_SPEC, &[&self.target()]);
        let operation = self.operation.to_bytes(id, self.password);
        let pieces = [
            &u32::from(id).to_be_bytes()[..],
            &ANY_ANTENNA_GEN2_DISABLED_ANY_ROSPEC,
            &stop,
            &parameter(part::ACCESS_COMMAND, &[&tag_spec, &operation]),
            &parameter(part::ACCESS_REPORT_SPEC, &[&[WITH_THE_ROSPECS_REPORTS]]),
        ];
        parameter(part::ACCESS_SPEC, &pieces)
    }

    fn target(&self) -> Vec<u8> {
        const MUST_MATCH: u8 = 0x20;
        let (bank, bit, value) = self.target.map_or((Bank::Epc, 0, &[][..]), Select::mask);
        let place = [bank_byte(bank) | MUST_MATCH, 0, bit];
        let every_bit = counted(&vec![0xFF; value.len()], BITS);
        parameter(part::TARGET, &[&place, &every_bit, &counted(value, BITS)])
    }
}
