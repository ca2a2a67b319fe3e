//! What the simulated LLRP reader says of itself.

use std::ops::RangeInclusive;

use crate::reader::uhf::llrp::message::{BYTES, counted, parameter, part};

pub const ANTENNAS: u16 = 4;
pub const HOP_TABLE: u8 = 1;
/// From 10 to 30 dBm, in steps of a quarter.
pub const POWER_INDEXES: RangeInclusive<u16> = 1..=81;

/// Parameters that the driver has no use for, but other programs demand.
const SENSITIVITY: u16 = 139;
const ANTENNA_PROTOCOLS: u16 = 140;
const PINS: u16 = 141;
const LIMITS: u16 = 142;
const MODE_TABLE: u16 = 328;
const MODE: u16 = 329;

fn numbers(numbers: impl IntoIterator<Item = u32>) -> Vec<u8> {
    numbers.into_iter().flat_map(u32::to_be_bytes).collect()
}

/// `standard` is LLRP's number for the radio rules, and zero for none.
pub fn capabilities(standard: u16) -> Vec<u8> {
    const UNITED_STATES: u16 = 840;
    let priorities_and_specs = [&[0x08, 1, 0, 0][..], &numbers([32, 1, 1, 32, 8])];
    let country = UNITED_STATES.to_be_bytes();
    [
        device(),
        parameter(LIMITS, &priorities_and_specs),
        parameter(
            part::REGULATORY,
            &[&country, &standard.to_be_bytes(), &band()],
        ),
    ]
    .concat()
}

fn device() -> Vec<u8> {
    const HAS_CLOCK: [u8; 2] = [0x40, 0];
    const ONLY_GEN2: [u8; 3] = [0, 1, 1];
    let protocols: Vec<u8> = (1..=ANTENNAS)
        .flat_map(|antenna| parameter(ANTENNA_PROTOCOLS, &[&antenna.to_be_bytes(), &ONLY_GEN2]))
        .collect();
    let maker_and_model = numbers([0, 1]);
    let pieces = [
        &ANTENNAS.to_be_bytes()[..],
        &HAS_CLOCK,
        &maker_and_model,
        &counted(b"Simulated", BYTES),
        &parameter(SENSITIVITY, &[&[0, 1, 0, 0]]),
        &parameter(PINS, &[&[0; 4]]),
        &protocols,
    ];
    parameter(part::DEVICE, &pieces)
}

fn band() -> Vec<u8> {
    const CHANNELS: u8 = 50;
    const IS_HOPPING: u8 = 0x80;
    let level = |index: u16| {
        let hundredths = 975 + 25 * index;
        let fields = [index, hundredths].map(u16::to_be_bytes);
        parameter(part::POWER_LEVEL, &[fields.as_flattened()])
    };
    let levels: Vec<u8> = POWER_INDEXES.flat_map(level).collect();
    let kilohertz = numbers((0..CHANNELS.into()).map(|channel: u32| 902_750 + 500 * channel));
    let hops = parameter(part::HOP_TABLE, &[&[HOP_TABLE, 0, 0, CHANNELS], &kilohertz]);
    let frequencies = parameter(part::FREQUENCIES, &[&[IS_HOPPING], &hops]);
    // Miller 4 at 256 kbit/s: the mode's number, its four choices, its rate and its timings.
    let timings = numbers([256_000, 2000, 25_000, 25_000, 0]);
    let mode = parameter(MODE, &[&numbers([0]), &[0x80, 2, 0, 3], &timings]);
    let modes = parameter(MODE_TABLE, &[&mode]);
    parameter(part::BAND, &[&levels, &frequencies, &modes])
}

/// Every port has an antenna.
pub fn settings() -> Vec<u8> {
    let properties = |antenna: u16| {
        let gain = [0; 2];
        parameter(
            part::ANTENNA_PROPERTIES,
            &[&[0x80], &antenna.to_be_bytes(), &gain],
        )
    };
    (1..=ANTENNAS).flat_map(properties).collect()
}
