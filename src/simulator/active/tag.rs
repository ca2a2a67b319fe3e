//! A simulated active tag.

use std::ops::Range;
use std::time::Instant;

use crate::examples::Example;
use crate::jdtav::layout::capacity::{Capacity, FlatSize};
use crate::jdtav::layout::memory::{EXTENDED_LEN, IMAGE_LEN, MAKER_DATA, STANDARD};
use crate::jdtav::{self, Address, BuildOptions, TagImage, TagModel};
use crate::reader::{RefusalCode, Tag, TagId, TagMemory};

/// An active tag and its memory.
#[derive(Clone, Debug)]
pub struct SimulatedTag {
    pub tag: Tag,
    /// Laid out like a tag image, unless it is flat.
    pub memory: Vec<u8>,
    pub is_beeping: bool,
    /// When it last heard a packet. Only tags of some readers sleep.
    pub woken_at: Option<Instant>,
}

impl SimulatedTag {
    /// A tag as it leaves the factory. The first has the ID 110400000001.
    pub fn blank(serial: u32, model: TagModel) -> Self {
        let [a, b, c, d] = serial.to_be_bytes();
        Self::blank_with_id(TagId([0x11, 0x04, a, b, c, d]), model)
    }

    pub fn blank_with_id(id: TagId, model: TagModel) -> Self {
        let mut memory = vec![0; IMAGE_LEN];
        memory[MAKER_DATA.start..][..id.0.len()].copy_from_slice(&id.0);
        Self {
            tag: Tag {
                id,
                memory: TagMemory::Extended(model.extended_len()),
                low_battery: false,
            },
            memory,
            is_beeping: false,
            woken_at: None,
        }
    }

    /// So many blank 128K tags.
    pub fn blanks(count: u32) -> Vec<Self> {
        (1..=count)
            .map(|serial| Self::blank(serial, TagModel::Full128K))
            .collect()
    }

    /// The built-in reader's tags: a blank one, a used one, an ST-614, and one with a low battery.
    pub fn samples() -> Vec<Self> {
        let written_at = "2006-02-10T14:28Z"
            .parse()
            .expect("the time of Table 2 is valid");
        let used = jdtav::build(
            &Example::UnitMovement.shipment(),
            BuildOptions::new(written_at),
        )
        .expect("the tests build every example");
        let mut weak = Self::blank(4, TagModel::Full128K);
        weak.tag.low_battery = true;
        vec![
            Self::blank(1, TagModel::Full128K),
            Self::blank(2, TagModel::Full128K).holding(&used.image),
            Self::blank(3, TagModel::St614),
            weak,
        ]
    }

    /// The tag with the known bytes of `image` written to it.
    pub fn holding(mut self, image: &TagImage) -> Self {
        for run in image.known_runs(0..IMAGE_LEN) {
            self.memory[run.clone()].copy_from_slice(&image.as_bytes()[run]);
        }
        self
    }

    /// The same with one flat memory, which holds as much of its contents as fits.
    pub fn flat(mut self, size: usize) -> Self {
        let image = self.memory.clone();
        self.memory.truncate(EXTENDED_LEN);
        self.memory.resize(size, 0);
        if let Some(size) = FlatSize::new(size) {
            let name_and_date = &image[Capacity::Flat(size).standard_memory()];
            self.memory[size.name_and_date()].copy_from_slice(name_and_date);
        }
        self.tag.memory = TagMemory::Flat(size);
        self
    }

    pub(super) fn size(&self) -> usize {
        self.tag.memory.size().unwrap_or(0)
    }

    /// The count and then the bytes, as a tag sends them.
    pub(super) fn read(&self, at: Address, count: u8) -> Result<Vec<u8>, RefusalCode> {
        Ok([&[count], &self.memory[self.range(at, count.into())?]].concat())
    }

    pub(super) fn write(&mut self, at: Address, bytes: &[u8]) -> Result<(), RefusalCode> {
        if matches!(at, Address::Standard(_)) && MAKER_DATA.contains(at.image_offset()) {
            return Err(RefusalCode::READ_ONLY);
        }
        let range = self.range(at, bytes.len())?;
        self.memory[range].copy_from_slice(bytes);
        Ok(())
    }

    fn range(&self, at: Address, len: usize) -> Result<Range<usize>, RefusalCode> {
        let end = match at {
            Address::Extended(_) => self.size(),
            Address::Standard(_) => STANDARD.end(),
        };
        Some(at.image_offset()..at.image_offset() + len)
            .filter(|range| range.end <= end)
            .ok_or(RefusalCode::OUTSIDE_MEMORY)
    }
}
