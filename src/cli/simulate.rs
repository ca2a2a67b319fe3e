//! `simulate`: a reader for other programs to open.

use clap::{Args, ValueEnum};

use super::{Failure, Outcome};
use crate::simulator::uhf::{Field, Gen2Tag, Make};
use crate::simulator::{Device, SimulatedReader};

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    /// The active-tag reader
    Active,
    /// A ThingMagic M6e
    Mercury,
    /// A ThingMagic M7e
    MercuryM7e,
    /// A MagicRF M100
    M100,
    /// An R200
    R200,
    /// A Chafon UHFReader18
    Chafon,
    /// A Chafon UHFReader288
    #[value(name = "chafon-288")]
    Chafon288,
}

#[derive(Args)]
pub struct Simulate {
    /// The kind of reader
    #[arg(long, value_enum, default_value = "active")]
    reader: Kind,
    /// How many blank tags are in range
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(..=1000))]
    tags: u32,
    /// Give all passive tags the same EPC, as a fresh roll may have
    #[arg(long)]
    twins: bool,
    /// Answer only as fast as a line of this speed [default: at once]
    #[arg(long, value_parser = super::tag::baud_rates())]
    baud: Option<u32>,
}

impl Simulate {
    pub fn run(self) -> Outcome {
        let make = match self.reader {
            Kind::Active => return serve(SimulatedReader::with_blank_tags(self.tags), self.baud),
            Kind::Mercury => Make::M6e,
            Kind::MercuryM7e => Make::M7e,
            Kind::M100 => Make::M100,
            Kind::R200 => Make::R200,
            Kind::Chafon => Make::Chafon18,
            Kind::Chafon288 => Make::Chafon288,
        };
        let tags = (1..=self.tags).map(if self.twins {
            Gen2Tag::twin
        } else {
            Gen2Tag::blank
        });
        serve(make.reader(Field::of(tags)), self.baud)
    }
}

#[cfg(unix)]
fn serve(mut device: impl Device, baud: Option<u32>) -> Outcome {
    use super::console;

    let failed = |error| {
        Failure::Other(format!(
            "The pseudo-terminal failed ({error}). Use --port simulated instead."
        ))
    };
    let mut terminal = crate::simulator::PseudoTerminal::open(baud).map_err(failed)?;
    console::result(terminal.path())?;
    console::note("Connect to that port. Stop the simulator with Ctrl+C.");
    loop {
        terminal.serve_once(&mut device).map_err(failed)?;
    }
}

#[cfg(not(unix))]
fn serve(_device: impl Device, _baud: Option<u32>) -> Outcome {
    Err(Failure::Other(
        "This system has no pseudo-terminals. Use --port simulated instead.".to_owned(),
    ))
}
