//! The makes of reader, the regions that they can be set to, and finding out which make is on a port.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::m100::frame::Framing;
use super::{Gen2Reader, UhfError, UhfResult, chafon, m100, mercury};
use crate::reader::channel::Channel;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Protocol {
    Mercury,
    M100,
    R200,
    /// Both the UHFReader18 and the UHFReader288, which say which they are.
    Chafon,
}

impl Protocol {
    pub const ALL: [Self; 4] = [Self::Mercury, Self::M100, Self::R200, Self::Chafon];

    pub const fn key(self) -> &'static str {
        ["mercury", "m100", "r200", "chafon"][self as usize]
    }

    pub const fn name(self) -> &'static str {
        ["ThingMagic Mercury", "M100", "R200", "Chafon"][self as usize]
    }

    /// As it leaves the factory.
    pub const fn usual_baud(self) -> u32 {
        if matches!(self, Self::Chafon) {
            57_600
        } else {
            115_200
        }
    }

    /// In dBm: enough for a tag that lies on the antenna, and little more.
    pub const fn low_power(self) -> u8 {
        if matches!(self, Self::M100 | Self::R200) {
            18
        } else {
            10
        }
    }

    /// Stops the reader if it was left streaming, and makes it ready. Nothing is transmitted.
    pub fn connect(self, channel: Channel) -> UhfResult<Box<dyn Gen2Reader>> {
        Ok(match self {
            Self::Mercury => Box::new(mercury::Driver::connect(channel)?),
            Self::M100 => Box::new(m100::Driver::connect(channel, Framing::M100)?),
            Self::R200 => Box::new(m100::Driver::connect(channel, Framing::R200)?),
            Self::Chafon => Box::new(chafon::Driver::connect(channel)?),
        })
    }

    fn identify_request(self) -> Vec<u8> {
        match self {
            Self::Mercury => mercury::frame::request(mercury::frame::VERSION, &[]),
            Self::M100 => Framing::M100.request(m100::frame::IDENTIFY, &[0]),
            Self::R200 => Framing::R200.request(m100::frame::IDENTIFY, &[0]),
            Self::Chafon => {
                chafon::frame::request(chafon::frame::ANY_ADDRESS, chafon::frame::IDENTIFY, &[])
            }
        }
    }

    /// A reader that is streaming may not answer, but its stream gives it away.
    fn recognise(self, bytes: &[u8]) -> Option<((), usize)> {
        let len = match self {
            Self::Mercury => mercury::frame::Reply::parse(bytes)?.1,
            Self::M100 => Framing::M100.parse_reply(bytes)?.1,
            Self::R200 => Framing::R200.parse_reply(bytes)?.1,
            Self::Chafon => {
                let is_telling =
                    |command| [chafon::frame::IDENTIFY, chafon::frame::STREAMED].contains(&command);
                chafon::frame::Reply::parse(bytes)
                    .filter(|(reply, _)| is_telling(reply.command))?
                    .1
            }
        };
        Some(((), len))
    }
}

/// Asks each make who it is, at `baud` or else at each usual speed, and leaves the channel at the speed that worked.
pub fn detect(channel: &mut Channel, baud: Option<u32>) -> UhfResult<Protocol> {
    const SPEEDS: [u32; 8] = [
        115_200, 57_600, 9600, 19_200, 38_400, 230_400, 460_800, 921_600,
    ];
    const PATIENCE: Duration = Duration::from_millis(150);
    let speeds = baud.as_ref().map_or(&SPEEDS[..], std::slice::from_ref);
    // The likeliest come first, and again with the rest: a reader may be starting up, or waking.
    let likeliest = Protocol::ALL.map(|protocol| (protocol, baud.unwrap_or(protocol.usual_baud())));
    let all = speeds
        .iter()
        .flat_map(|&speed| Protocol::ALL.map(|protocol| (protocol, speed)));
    for (protocol, speed) in likeliest.into_iter().chain(all) {
        if channel.set_baud(speed) {
            channel.ask(protocol.identify_request(), "identify")?;
            if channel
                .receive(PATIENCE + channel.time_for(40), |bytes| {
                    protocol.recognise(bytes)
                })?
                .is_some()
            {
                return Ok(protocol);
            }
        }
    }
    Err(UhfError::NotDetected)
}

/// Whose radio rules a reader follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Region {
    Us,
    Eu,
    China,
    Korea,
    Japan,
    India,
    Australia,
    NewZealand,
}

impl Region {
    pub const ALL: [Self; 8] = [
        Self::Us,
        Self::Eu,
        Self::China,
        Self::Korea,
        Self::Japan,
        Self::India,
        Self::Australia,
        Self::NewZealand,
    ];

    pub const fn key(self) -> &'static str {
        [
            "us",
            "eu",
            "china",
            "korea",
            "japan",
            "india",
            "australia",
            "new-zealand",
        ][self as usize]
    }

    pub const fn name(self) -> &'static str {
        [
            "United States",
            "Europe",
            "China",
            "Korea",
            "Japan",
            "India",
            "Australia",
            "New Zealand",
        ][self as usize]
    }

    /// What a reader with this table of codes means by `code`.
    pub(super) fn name_in(table: &[(u8, Self)], code: u8) -> String {
        let region = table.iter().find(|(other, _)| *other == code);
        region.map_or(format!("region {code:02X}"), |(_, region)| {
            region.name().to_owned()
        })
    }

    pub(super) fn codes_in(self, table: &[(u8, Self)]) -> impl Iterator<Item = u8> {
        table
            .iter()
            .filter(move |(_, region)| *region == self)
            .map(|(code, _)| *code)
    }
}
