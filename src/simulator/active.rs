//! Simulated active tags, and the reader that they are in range of.

use std::ops::Range;

use super::Device;
use crate::examples::Example;
use crate::jdtav::layout::memory::{IMAGE_LEN, MAKER_DATA, STANDARD};
use crate::jdtav::{self, Address, BuildOptions, TagImage, TagModel};
use crate::reader::deframer::Deframer;
use crate::reader::packet::{self, Command, RefusalCode, Reply, Request};
use crate::reader::{Tag, TagId};

#[derive(Clone, Debug)]
pub struct SimulatedTag {
    pub tag: Tag,
    /// Laid out like a tag image.
    pub memory: Vec<u8>,
    pub is_beeping: bool,
}

impl SimulatedTag {
    /// A tag as it leaves the factory. The first has the ID 110400000001.
    pub fn blank(serial: u32, model: TagModel) -> Self {
        let [a, b, c, d] = serial.to_be_bytes();
        let id = TagId([0x11, 0x04, a, b, c, d]);
        let mut memory = vec![0; IMAGE_LEN];
        memory[MAKER_DATA.start..][..id.0.len()].copy_from_slice(&id.0);
        Self {
            tag: Tag {
                id,
                size: model.extended_len(),
                low_battery: false,
            },
            memory,
            is_beeping: false,
        }
    }

    /// The tag with the known bytes of `image` written to it.
    pub fn holding(mut self, image: &TagImage) -> Self {
        for run in image.known_runs(0..IMAGE_LEN) {
            self.memory[run.clone()].copy_from_slice(&image.as_bytes()[run]);
        }
        self
    }

    fn obey(&mut self, command: &Command) -> Result<Vec<u8>, RefusalCode> {
        match command {
            Command::Collect { .. } => Ok(packet::collection_data(self.tag.size)),
            Command::Read { at, count } => Ok([
                &[*count],
                &self.memory[self.range(*at, usize::from(*count))?],
            ]
            .concat()),
            Command::Write { at, .. }
                if MAKER_DATA.contains(at.image_offset()) && matches!(at, Address::Standard(_)) =>
            {
                Err(RefusalCode::READ_ONLY)
            }
            Command::Write { at, bytes } => {
                let range = self.range(*at, bytes.len())?;
                self.memory[range].copy_from_slice(bytes);
                Ok(Vec::new())
            }
            Command::Beep { on } => {
                self.is_beeping = *on;
                Ok(Vec::new())
            }
            Command::Invalid { why, .. } => Err(*why),
        }
    }

    fn range(&self, at: Address, len: usize) -> Result<Range<usize>, RefusalCode> {
        let end = match at {
            Address::Extended(_) => self.tag.size,
            Address::Standard(_) => STANDARD.end(),
        };
        Some(at.image_offset()..at.image_offset() + len)
            .filter(|range| range.end <= end)
            .ok_or(RefusalCode::OUTSIDE_MEMORY)
    }
}

#[derive(Debug, Default)]
pub struct SimulatedReader {
    pub tags: Vec<SimulatedTag>,
    deframer: Deframer,
}

impl SimulatedReader {
    pub fn new(tags: Vec<SimulatedTag>) -> Self {
        Self {
            tags,
            deframer: Deframer::default(),
        }
    }

    pub fn with_blank_tags(count: u32) -> Self {
        Self::new(
            (1..=count)
                .map(|serial| SimulatedTag::blank(serial, TagModel::Full128K))
                .collect(),
        )
    }

    /// The built-in reader's tags: a blank one, a used one, an ST-614, and one with a low battery.
    pub fn with_sample_tags() -> Self {
        let written_at = "2006-02-10T14:28Z"
            .parse()
            .expect("the time of Table 2 is valid");
        let used = jdtav::build(
            &Example::UnitMovement.shipment(),
            BuildOptions::new(written_at),
        );
        let mut weak = SimulatedTag::blank(4, TagModel::Full128K);
        weak.tag.low_battery = true;
        Self::new(vec![
            SimulatedTag::blank(1, TagModel::Full128K),
            SimulatedTag::blank(2, TagModel::Full128K)
                .holding(&used.expect("the tests build every example").image),
            SimulatedTag::blank(3, TagModel::St614),
            weak,
        ])
    }
}

impl Device for SimulatedReader {
    fn answer(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut answer = Vec::new();
        self.deframer.feed(bytes);
        while let Some(framed) = self.deframer.next(Request::parse) {
            let Request {
                tag: addressee,
                sequence,
                command,
            } = framed.packet;
            // Only a collection is for every tag: a broadcast write would ruin a yard.
            let is_for = |tag: &Tag| {
                addressee.map_or(matches!(command, Command::Collect { .. }), |id| {
                    id == tag.id
                })
            };
            for simulated in self
                .tags
                .iter_mut()
                .filter(|simulated| is_for(&simulated.tag))
            {
                let Tag {
                    id: tag,
                    low_battery,
                    ..
                } = simulated.tag;
                let outcome = simulated.obey(&command);
                answer.extend(
                    Reply {
                        tag,
                        sequence,
                        command_code: command.code(),
                        low_battery,
                        outcome,
                    }
                    .to_bytes(),
                );
            }
        }
        answer
    }
}
