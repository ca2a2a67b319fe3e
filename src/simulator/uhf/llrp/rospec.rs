//! A ROSpec as the simulated reader keeps it.

use super::description::{ANTENNAS, HOP_TABLE, POWER_INDEXES};
use super::{SpecState, take_place};
use crate::reader::uhf::Cursor;
use crate::reader::uhf::llrp::message::{ALL, Parameters, part};
use crate::simulator::uhf::Gen2Tag;
use crate::simulator::uhf::field::Mask;

/// An order to look for tags.
pub struct RoSpec {
    pub id: u32,
    pub state: SpecState,
    /// It runs whenever it is enabled, and needs no start.
    pub is_immediate: bool,
    /// Otherwise it runs until it is stopped.
    pub ends_by_itself: bool,
    antennas: Vec<u16>,
    filters: Vec<Mask>,
}

fn filter(mut filter: Cursor<'_>) -> Option<Mask> {
    const KEEP_THE_OTHERS: u8 = 4;
    let _truncate = filter.byte()?;
    let parts = filter.parameters()?;
    let mut mask = parts.first(part::FILTER_MASK)?;
    let (bank, first_bit) = take_place(&mut mask)?;
    let bits = mask.number(2)?;
    let action = parts.first(part::FILTER_ACTION);
    Some(Mask {
        is_inverted: action.is_some_and(|mut action| action.byte() == Some(KEEP_THE_OTHERS)),
        ..Mask::take(&mut mask, bank, first_bit, bits)?
    })
}

fn is_own_radio(mut transmitter: Cursor<'_>) -> Option<bool> {
    let hop_table = transmitter.u16()?;
    let _channel = transmitter.u16()?;
    Some(hop_table == u16::from(HOP_TABLE) && POWER_INDEXES.contains(&transmitter.u16()?))
}

/// The filters of an inventory's first antenna, which stand for all.
fn filters(inventory: &Parameters<'_>) -> Option<Vec<Mask>> {
    let Some(settings) = inventory.inside(part::ANTENNA_SETTINGS, 2) else {
        return Some(Vec::new());
    };
    if let Some(transmitter) = settings.first(part::TRANSMITTER)
        && !is_own_radio(transmitter)?
    {
        return None;
    }
    match settings.inside(part::GEN2_INVENTORY, 1) {
        Some(gen2) => gen2.all(part::FILTER).map(filter).collect(),
        None => Some(Vec::new()),
    }
}

impl RoSpec {
    /// `None` for one that is misshapen, or asks for what the reader does not have.
    pub fn parse(mut spec: Cursor<'_>) -> Option<Self> {
        const IMMEDIATE: u8 = 1;
        let id = spec.u32().filter(|&id| id != 0)?;
        let _priority_and_state = spec.bytes(2)?;
        let parts = spec.parameters()?;
        let boundary = parts.inside(part::BOUNDARY, 0)?;
        let mut antenna_spec = parts.first(part::ANTENNA_SPEC)?;
        let antennas = (0..antenna_spec.u16()?)
            .map(|_| antenna_spec.u16().filter(|&antenna| antenna <= ANTENNAS))
            .collect::<Option<_>>()?;
        let antenna_spec = antenna_spec.parameters()?;
        let stop_triggers = [
            boundary.first(part::STOP_TRIGGER)?.byte()?,
            antenna_spec.first(part::ANTENNA_STOP_TRIGGER)?.byte()?,
        ];
        Some(Self {
            id,
            state: SpecState::Disabled,
            is_immediate: boundary.first(part::START_TRIGGER)?.byte()? == IMMEDIATE,
            ends_by_itself: stop_triggers != [0, 0],
            antennas,
            filters: filters(&antenna_spec.inside(part::INVENTORY_SPEC, 3)?)?,
        })
    }

    pub fn hears(&self, tag: &Gen2Tag) -> bool {
        let is_before_antenna =
            self.antennas.contains(&ALL) || self.antennas.contains(&tag.antenna);
        tag.is_present && is_before_antenna && self.filters.iter().all(|mask| mask.fits(tag))
    }
}
