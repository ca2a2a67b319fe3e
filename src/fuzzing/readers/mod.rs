//! Each driver at work with its simulator, over a line on which the input changes frames.

mod envelope;
mod line;
mod work;

use super::Target;
use super::input::Input;
use crate::reader::uhf::{self, UhfProtocol};
use crate::reader::{self, ActiveProtocol};
use crate::simulator::uhf::{chafon, llrp, m100, mercury};
use crate::simulator::{ActiveModel, PassiveModel, active};
use envelope::Envelopes;

/// The Identec i-PORT MCI.
pub const IDENTEC: Target = Target {
    body: |input| _ = run(IDENTEC_MAKES, input),
    seeds: || seeds(IDENTEC_MAKES),
};

/// Network readers.
pub const LLRP: Target = Target {
    body: |input| _ = run(LLRP_MAKES, input),
    seeds: || seeds(LLRP_MAKES),
};

/// Tagwright's own link, Mercury, M100, R200 and Chafon.
pub const SERIAL_READERS: Target = Target {
    body: |input| _ = run(SERIAL_MAKES, input),
    seeds: || seeds(SERIAL_MAKES),
};

/// A driver, one of its simulators, and how their frames are opened and closed again.
enum Make {
    Active(&'static ActiveProtocol, ActiveModel, Envelopes),
    Passive(&'static UhfProtocol, PassiveModel, Envelopes),
}

const IDENTEC_MAKES: &[Make] = &[Make::Active(
    &reader::identec::PROTOCOL,
    active::IDENTEC,
    envelope::IDENTEC,
)];

const LLRP_MAKES: &[Make] = &[Make::Passive(
    &uhf::llrp::PROTOCOL,
    llrp::LLRP,
    envelope::LLRP,
)];

#[rustfmt::skip]
const SERIAL_MAKES: &[Make] = &[
    Make::Active(&reader::tagwright::PROTOCOL, active::TAGWRIGHT, envelope::TAGWRIGHT),
    Make::Passive(&uhf::mercury::PROTOCOL, mercury::M6E, envelope::MERCURY),
    Make::Passive(&uhf::mercury::PROTOCOL, mercury::M7E, envelope::MERCURY),
    Make::Passive(&uhf::mercury::PROTOCOL, mercury::OLD_NANO, envelope::MERCURY),
    Make::Passive(&uhf::m100::M100_PROTOCOL, m100::M100, envelope::M100),
    Make::Passive(&uhf::m100::R200_PROTOCOL, m100::R200, envelope::R200),
    Make::Passive(&uhf::chafon::PROTOCOL, chafon::READER_18, envelope::CHAFON),
    Make::Passive(&uhf::chafon::PROTOCOL, chafon::READER_288, envelope::CHAFON),
    Make::Passive(&uhf::chafon::PROTOCOL, chafon::RU5102, envelope::CHAFON),
];

/// Each job of each make on a sound line, and with one byte changed in one frame after another.
fn seeds(makes: &[Make]) -> Vec<Vec<u8>> {
    let mut seeds = Vec::new();
    for make in 0..makes.len() as u8 {
        for job in 0..work::JOBS {
            seeds.push(vec![make, job, 0]);
            for frame in [1, 6, 13, 20, 27] {
                seeds.push(vec![make, job, 0, frame, 0, 0, 4, 1, 1, 0xFF]);
            }
        }
    }
    seeds
}

/// An input is the make, the job, a choice of tags, and then the changes to frames. Says whether
/// the job was done.
fn run(makes: &[Make], input: &[u8]) -> bool {
    let mut input = Input(input);
    let make = input.choice(makes);
    let job = input.byte() % work::JOBS;
    let variety = input.byte();
    match make {
        Make::Active(protocol, model, envelopes) => {
            let device = model.reader(work::active_tags(variety));
            let channel = line::channel(device, *envelopes, protocol.framing, input);
            let reader = (protocol.connect)(channel);
            reader.is_ok_and(|mut reader| work::on_active_tags(reader.as_mut(), job).is_ok())
        }
        Make::Passive(protocol, model, envelopes) => {
            let device = model.reader(work::passive_tags(variety));
            let mut channel = line::channel(device, *envelopes, protocol.framing, input);
            _ = protocol.answers_on(&mut channel);
            let reader = (protocol.connect)(channel);
            reader.is_ok_and(|mut reader| work::on_passive_tags(reader.as_mut(), job).is_ok())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::station::drivers;

    const ALL: [&[Make]; 3] = [IDENTEC_MAKES, LLRP_MAKES, SERIAL_MAKES];

    #[test]
    fn every_job_is_done_on_a_line_that_changes_nothing() {
        for makes in ALL {
            for make in 0..makes.len() as u8 {
                for job in 0..work::JOBS {
                    assert!(run(makes, &[make, job, 0]), "make {make}, job {job}");
                }
            }
        }
    }

    #[test]
    fn every_simulated_model_is_fuzzed() {
        let active = drivers::active().map(|driver| driver.models().len());
        let passive = drivers::passive().map(|driver| driver.models().len());
        let fuzzed: usize = ALL.iter().map(|makes| makes.len()).sum();
        assert_eq!(fuzzed, active.chain(passive).sum::<usize>());
    }
}
