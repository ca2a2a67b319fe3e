//! What an LLRP reader says of itself.

use std::ops::RangeInclusive;

use super::message::{Message, Parameters, part};
use crate::reader::uhf::Region;

const MAKERS: [(u32, &str); 2] = [(25_882, "Impinj"), (161, "Zebra")];

/// By LLRP's numbers for the communications standards.
const REGIONS: [(u8, Region); 7] = [
    (1, Region::Us),
    (2, Region::Eu),
    (3, Region::Eu),
    (4, Region::Australia),
    (5, Region::Australia),
    (6, Region::Japan),
    (9, Region::Korea),
];

/// An entry of a reader's table of powers. Requests name it by its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct PowerLevel {
    index: u16,
    hundredths: i16,
}

impl PowerLevel {
    fn dbm(self) -> u8 {
        (self.hundredths.saturating_add(50) / 100).clamp(0, 40) as u8
    }
}

/// A reader's name, region and radio.
#[derive(Debug, PartialEq, Eq)]
pub struct Capabilities {
    pub name: String,
    pub region: Option<String>,
    /// Zero for a reader with fixed channels.
    pub hop_table: u16,
    /// A reader without a region may have none.
    levels: Vec<PowerLevel>,
}

fn name(all: &Parameters<'_>) -> Option<String> {
    let mut device = all.first(part::DEVICE)?;
    let _antennas_and_flags = device.bytes(4)?;
    let maker = device.u32()?;
    let model = device.u32()?;
    let firmware = device.text()?;
    let maker = match MAKERS.into_iter().find(|(number, _)| *number == maker) {
        Some((_, name)) => name.to_owned(),
        None => format!("LLRP maker {maker},"),
    };
    Some(format!("{maker} model {model}, firmware {firmware}"))
}

fn region(all: &Parameters<'_>) -> Option<String> {
    let [_, _, high, low] = all.first(part::REGULATORY)?.array()?;
    let code = if high == 0 { low } else { u8::MAX };
    (code != 0).then(|| Region::name_in(&REGIONS, code))
}

fn hop_table(band: &Parameters<'_>) -> Option<u16> {
    let frequencies = band.inside(part::FREQUENCIES, 1)?;
    frequencies.first(part::HOP_TABLE)?.byte().map(u16::from)
}

fn levels(band: &Parameters<'_>) -> Vec<PowerLevel> {
    band.all(part::POWER_LEVEL)
        .filter_map(|mut entry| {
            Some(PowerLevel {
                index: entry.u16()?,
                hundredths: entry.u16()?.cast_signed(),
            })
        })
        .collect()
}

impl Capabilities {
    pub fn parse(response: &Message) -> Option<Self> {
        let all = response.parameters()?;
        let band = all
            .inside(part::REGULATORY, 4)
            .and_then(|regulatory| regulatory.inside(part::BAND, 0));
        Some(Self {
            name: name(&all)?,
            region: region(&all),
            hop_table: band.as_ref().and_then(hop_table).unwrap_or(0),
            levels: band.as_ref().map(levels).unwrap_or_default(),
        })
    }

    /// In dBm.
    pub fn powers(&self) -> RangeInclusive<u8> {
        let all = self.levels.iter().map(|level| level.dbm());
        all.clone().min().unwrap_or(0)..=all.max().unwrap_or(0)
    }

    /// That of the nearest entry. Of two that are as near, it is the weaker.
    pub fn power_index(&self, dbm: u8) -> Option<u16> {
        let wanted = 100 * i16::from(dbm);
        let distance = |level: &&PowerLevel| (level.hundredths.abs_diff(wanted), level.hundredths);
        Some(self.levels.iter().min_by_key(distance)?.index)
    }
}

/// The lowest port that has an antenna, if the reader's `settings` tell.
pub fn first_antenna(settings: &Message) -> Option<u16> {
    const IS_CONNECTED: u8 = 0x80;
    let all = settings.parameters()?;
    all.all(part::ANTENNA_PROPERTIES)
        .filter_map(|mut antenna| {
            let is_connected = antenna.byte()? & IS_CONNECTED != 0;
            antenna.u16().filter(|&port| is_connected && port > 0)
        })
        .min()
}

/// Whether the reader's `settings` have it keep its reports for the next connection.
pub fn holds_reports(settings: &Message) -> bool {
    let hold = settings
        .parameters()
        .and_then(|all| all.first(part::HOLD_REPORTS)?.byte());
    hold.is_some_and(|hold| hold != 0)
}
