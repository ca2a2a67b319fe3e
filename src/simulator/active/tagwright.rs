//! A reader that speaks Tagwright's own link.

use super::{HostLink, SimulatedReader, SimulatedTag};
use crate::reader::deframer::Deframer;
use crate::reader::tagwright::packet::{self, PacketCommand, ReplyPacket, RequestPacket};
use crate::reader::{RefusalCode, Tag};
use crate::simulator::ActiveModel;

pub const TAGWRIGHT: ActiveModel = ActiveModel {
    key: "active",
    description: "A reader of active tags with Tagwright's own link",
    build: |tags| Box::new(SimulatedReader::tagwright(tags)),
};

impl SimulatedReader {
    pub fn tagwright(tags: Vec<SimulatedTag>) -> Self {
        Self {
            tags,
            link: Box::new(TagwrightLink(Deframer::new(packet::FRAMING))),
        }
    }
}

fn execute(tag: &mut SimulatedTag, command: &PacketCommand) -> Result<Vec<u8>, RefusalCode> {
    match command {
        PacketCommand::Collect { .. } => return Ok(packet::collection_data(tag.size())),
        PacketCommand::Read { at, count } => return tag.read(*at, *count),
        PacketCommand::Write { at, bytes } => tag.write(*at, bytes)?,
        PacketCommand::Beep { on } => tag.is_beeping = *on,
        PacketCommand::Invalid { why, .. } => return Err(*why),
    }
    Ok(Vec::new())
}

/// The reader's end of its line.
struct TagwrightLink(Deframer);

impl HostLink for TagwrightLink {
    fn answer(&mut self, tags: &mut [SimulatedTag], bytes: &[u8]) -> Vec<u8> {
        let mut answer = Vec::new();
        self.0.feed(bytes);
        while let Some(framed) = self.0.next(RequestPacket::parse) {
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
            for simulated in tags.iter_mut().filter(|simulated| is_for(&simulated.tag)) {
                let Tag {
                    id: tag,
                    low_battery,
                    ..
                } = simulated.tag;
                let outcome = execute(simulated, &command);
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
