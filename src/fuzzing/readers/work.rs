//! The tags before a simulated reader, and the jobs that a driver is given.

use strum::VariantArray;

use crate::field_tree::tiling::assert_covers_every_byte_once;
use crate::fuzzing::documents::some_time;
use crate::jdtav::encode::erase_image;
use crate::jdtav::{Address, TagModel};
use crate::passive::gen2::{Bank, EPC_WORD, Password, WORD};
use crate::passive::{PrefixIndex, bank_map};
use crate::reader::transfer::Transfer;
use crate::reader::uhf::{Access, Gen2Reader, Lock, Region, UhfResult, memory, survey};
use crate::reader::{ActiveReader, ReaderError};
use crate::simulator::SimulatedTag;
use crate::simulator::uhf::{Quirk, SimulatedField};

/// Short jobs keep each frame near the start, where an input can reach it.
pub const JOBS: u8 = 4;

pub fn active_tags(variety: u8) -> Vec<SimulatedTag> {
    let tag = |serial| SimulatedTag::blank(serial, TagModel::St614);
    (1..=1 + u32::from(variety % 2)).map(tag).collect()
}

/// The lowest bit adds a second tag, and each of the others a quirk.
pub fn passive_tags(variety: u8) -> SimulatedField {
    let quirks = Quirk::VARIANTS.iter().zip(1..8);
    let quirks = quirks.filter(|(_, bit)| variety >> bit & 1 == 1);
    let quirks = Vec::from_iter(quirks.map(|(quirk, _)| *quirk));
    SimulatedField::of_blank_tags(1 + u32::from(variety % 2)).with_quirks(&quirks)
}

pub fn on_active_tags(reader: &mut dyn ActiveReader, job: u8) -> Result<(), ReaderError> {
    let tags = reader.tags(None)?;
    assert!(tags.is_sorted_by(|one, next| one.id < next.id), "{tags:?}");
    let tag = tags.first().ok_or(ReaderError::NoTags)?;
    _ = tag.kind();
    match job {
        0 => {
            reader.write(tag.id, Address::Extended(1), b"PUMP")?;
            reader.read(tag.id, Address::Extended(1), &mut [0; 4])?;
        }
        1 => {
            reader.beep(tag.id, true)?;
            reader.tags(Some(tag.id))?;
        }
        2 => Transfer::begin(reader, tag, &mut ())?.read_bytes_in_use()?,
        _ => Transfer::begin(reader, tag, &mut ())?.write(&erase_image(some_time()))?,
    }
    reader.let_tags_sleep()
}

pub fn on_passive_tags(reader: &mut dyn Gen2Reader, job: u8) -> UhfResult<()> {
    if job == 0 {
        _ = reader.region();
        _ = reader.set_region(Region::VARIANTS[0]);
        _ = reader.power();
        _ = reader.set_power(*reader.model().powers.end());
        return reader.sweep().map(drop);
    }
    let tags = survey::survey(reader, &[])?;
    let Some((tag, others)) = tags.split_first() else {
        return Ok(());
    };
    let access = Access::from(tag.select(reader));
    match job {
        1 => {
            let banks = memory::read_banks(reader, tag, Some(Password([1, 2, 3, 4])))?;
            assert_covers_every_byte_once(&bank_map::tree(&banks, &PrefixIndex::default()));
        }
        2 => {
            _ = survey::may_have_twin(reader, tag, others);
            if let Ok(bytes) = reader.read(&access, Bank::Tid, 0, 2) {
                assert_eq!(bytes.len(), 2 * WORD);
            }
            memory::read_epc(reader, &access)?;
        }
        _ => {
            _ = reader.write(&access, Bank::User, 0, b"PUMP");
            _ = reader.lock(&access, Lock::WithPassword);
            reader.write(&access, Bank::Epc, EPC_WORD as u8, &[0x2F; 12])?;
        }
    }
    Ok(())
}
