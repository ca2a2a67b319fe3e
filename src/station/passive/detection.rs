//! Finding out which make of passive-tag reader is on a port, and at what speed.

use crate::reader::channel::Channel;
use crate::reader::uhf::{UhfError, UhfResult};
use crate::station::drivers::{self, PassiveDriver};

/// The speeds that readers can be set to, the most common first.
const SPEEDS: [u32; 8] = [
    115_200, 57_600, 9600, 19_200, 38_400, 230_400, 460_800, 921_600,
];

/// Asks each make who it is, at `baud` or else at each usual speed, and leaves the channel at the
/// speed that worked.
pub(super) fn detect(channel: &mut Channel, baud: Option<u32>) -> UhfResult<PassiveDriver> {
    let (networked, serial): (Vec<_>, Vec<_>) =
        drivers::passive().partition(|driver| driver.is_networked());
    let likely_speed = |driver: &PassiveDriver| (*driver, baud.unwrap_or(driver.usual_baud()));
    let mut attempts: Vec<_> = serial.iter().map(likely_speed).collect();
    // Each likely speed is tried twice, because a reader may be starting up or waking.
    if baud.is_some() || channel.is_network() {
        attempts.extend_from_within(..);
    } else {
        for speed in SPEEDS {
            attempts.extend(serial.iter().map(|&driver| (driver, speed)));
        }
    }
    let mut tried = serial;
    if channel.is_network() {
        attempts.splice(..0, networked.iter().map(likely_speed));
        tried.extend(networked);
    }
    for (driver, speed) in attempts {
        if channel.set_baud(speed) && driver.protocol().answers_on(channel)? {
            return Ok(driver);
        }
    }
    Err(UhfError::NotDetected {
        makes: either_of(&tried),
    })
}

/// As in "Mercury, M100 or Chafon".
fn either_of(drivers: &[PassiveDriver]) -> String {
    let names: Vec<_> = drivers
        .iter()
        .map(|driver| driver.protocol().short_name)
        .collect();
    match &names[..] {
        [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => names.concat(),
    }
}
