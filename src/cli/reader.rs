//! The arguments that all commands with a reader share.

use clap::builder::{PossibleValuesParser, RangedI64ValueParser, TypedValueParser};

use super::console;
use crate::reader::frame::FrameLog;
use crate::station::connection::Endpoint;
use crate::station::drivers::{self, ActiveDriver, PassiveDriver};
use crate::station::support::log;

pub const PORT_HELP: &str = "The reader's serial port, such as COM3 or /dev/ttyUSB0, or \
                             tcp://HOST:PORT; \"simulated\" is the built-in reader";

pub fn baud_rates() -> RangedI64ValueParser<u32> {
    clap::value_parser!(u32).range(300..)
}

pub fn active_drivers() -> impl TypedValueParser<Value = ActiveDriver> {
    PossibleValuesParser::new(drivers::active().map(ActiveDriver::key))
        .try_map(|key| ActiveDriver::from_key(&key.to_ascii_lowercase()).ok_or("it is unknown"))
}

pub fn passive_drivers() -> impl TypedValueParser<Value = PassiveDriver> {
    PossibleValuesParser::new(drivers::passive().map(PassiveDriver::key))
        .try_map(|key| PassiveDriver::from_key(&key.to_ascii_lowercase()).ok_or("it is unknown"))
}

pub fn frame_log() -> FrameLog {
    Box::new(|frame| log::frame(&frame))
}

pub fn note_if_simulated(port: &Endpoint) {
    if port.is_simulated() {
        console::note(
            "Using the simulated reader: no real tag is touched, and its tags start afresh with \
             each command.",
        );
    }
}
