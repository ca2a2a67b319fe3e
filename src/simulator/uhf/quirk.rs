//! The ways in which real passive tags are less kind than a simulated one.

use strum::{IntoStaticStr, VariantArray};

use super::Gen2Tag;
use crate::passive::gen2::{Bank, PC_WORD, Tid, WORD};

/// A behaviour that the tags before a simulated reader can be given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Quirk {
    /// One read, write or lock in ten goes unanswered.
    MissedReads,
    /// The chip is a Monza R6, which has no passwords.
    NoPassword,
    /// The PC word has the ISO toggle set, and an application family.
    IsoMarked,
    /// Every failure gets the same error code.
    UnspecificErrors,
    /// The TID has four words.
    ShortTid,
    /// Two XPC words come between the PC word and the EPC.
    XpcWords,
}

impl Quirk {
    pub(super) fn give_to(self, tag: &mut Gen2Tag) {
        let [_, epc, tid, _] = &mut tag.banks;
        let pc = &mut epc[PC_WORD * WORD..];
        match self {
            // The field does this, since it is the radio that misses.
            Self::MissedReads => {}
            Self::NoPassword => {
                tid.splice(..(Tid::MODEL_LEN + WORD).min(tid.len()), MONZA_R6);
                tag.banks[Bank::User as usize].clear();
                tag.locks |= PASSWORDS_LOCKED_FOR_GOOD;
            }
            Self::IsoMarked => {
                pc[0] |= 0x01;
                pc[1] = 0xA1;
            }
            Self::UnspecificErrors => tag.has_only_unspecific_error = true,
            Self::ShortTid if tid.len() == Tid::USUAL_LEN => {
                tid.drain(Tid::MODEL_LEN..Tid::MODEL_LEN + 2 * WORD);
            }
            Self::ShortTid => {}
            Self::XpcWords => {
                pc[0] |= 0x02;
                tag.xpc = vec![0x80, 0x00, 0x00, 0x01];
            }
        }
        tag.renew_crc();
    }
}

/// The start of its TID, up to its serial number of 48 bits.
const MONZA_R6: [u8; 6] = [0xE2, 0x80, 0x11, 0x60, 0x20, 0x00];
const PASSWORDS_LOCKED_FOR_GOOD: u16 = 0b11_11_00_00_00;
