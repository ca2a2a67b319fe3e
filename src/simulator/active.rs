//! Simulated active tags, and the reader that they are in range of.

use std::ops::Range;

use super::{ActiveModel, Device};
use crate::examples::Example;
use crate::jdtav::layout::memory::{IMAGE_LEN, MAKER_DATA, STANDARD};
use crate::jdtav::{self, Address, BuildOptions, TagImage, TagModel};
use crate::reader::deframer::Deframer;
use crate::reader::tagwright::packet::{
    self, PacketCommand, RefusalCode, ReplyPacket, RequestPacket,
};
use crate::reader::{Tag, TagId};

pub const TAGWRIGHT: ActiveModel = ActiveModel {
    key: "active",
    description: "The active-tag reader",
    build: |tags| Box::new(SimulatedReader::new(tags)),
};

/// An active tag and its memory.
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
        Self::blank_with_id(TagId([0x11, 0x04, a, b, c, d]), model)
    }

    pub fn blank_with_id(id: TagId, model: TagModel) -> Self {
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

    fn execute(&mut self, command: &PacketCommand) -> Result<Vec<u8>, RefusalCode> {
        match command {
            PacketCommand::Collect { .. } => Ok(packet::collection_data(self.tag.size)),
            PacketCommand::Read { at, count } => Ok([
                &[*count],
                &self.memory[self.range(*at, usize::from(*count))?],
            ]
            .concat()),
            PacketCommand::Write { at, .. }
                if MAKER_DATA.contains(at.image_offset()) && matches!(at, Address::Standard(_)) =>
            {
                Err(RefusalCode::READ_ONLY)
            }
            PacketCommand::Write { at, bytes } => {
                let range = self.range(*at, bytes.len())?;
                self.memory[range].copy_from_slice(bytes);
                Ok(Vec::new())
            }
            PacketCommand::Beep { on } => {
                self.is_beeping = *on;
                Ok(Vec::new())
            }
            PacketCommand::Invalid { why, .. } => Err(*why),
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

/// A reader that speaks Tagwright's own link.
#[derive(Debug)]
pub struct SimulatedReader {
    pub tags: Vec<SimulatedTag>,
    deframer: Deframer,
}

impl SimulatedReader {
    pub fn new(tags: Vec<SimulatedTag>) -> Self {
        Self {
            tags,
            deframer: Deframer::new(packet::FRAMING),
        }
    }
}

impl Device for SimulatedReader {
    fn active_tags(&mut self) -> Option<&mut Vec<SimulatedTag>> {
        Some(&mut self.tags)
    }

    fn answer(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut answer = Vec::new();
        self.deframer.feed(bytes);
        while let Some(framed) = self.deframer.next(RequestPacket::parse) {
            let RequestPacket {
                tag: addressee,
                sequence,
                command,
            } = framed.packet;
            // Only a collection is for every tag: a broadcast write would ruin a yard.
            let is_for = |tag: &Tag| {
                addressee.map_or(matches!(command, PacketCommand::Collect { .. }), |id| {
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
                let outcome = simulated.execute(&command);
                answer.extend(
                    ReplyPacket {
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
