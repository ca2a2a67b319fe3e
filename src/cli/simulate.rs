//! `simulate`: a reader for other programs to open.

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::{CommandResult, Failure, console, key_of};
use crate::simulator::active::IDENTEC;
use crate::simulator::uhf::{Gen2Tag, Quirk, SimulatedField};
use crate::simulator::{ActiveModel, Device, LoopbackListener, PassiveModel, SimulatedTag};
use crate::station::drivers::{self, ActiveDriver, PassiveDriver};

/// A reader of either kind that can be simulated.
#[derive(Clone, Copy)]
enum AnyModel {
    Active(&'static ActiveModel),
    Passive(PassiveDriver, &'static PassiveModel),
}

impl AnyModel {
    fn all() -> impl Iterator<Item = Self> {
        let active = drivers::active()
            .flat_map(ActiveDriver::models)
            .map(Self::Active);
        let passive = drivers::passive().flat_map(|driver| {
            let models = driver.models().iter();
            models.map(move |model| Self::Passive(driver, model))
        });
        active.chain(passive)
    }

    fn value(self) -> PossibleValue {
        match self {
            Self::Active(model) => PossibleValue::new(model.key).help(model.description),
            Self::Passive(_, model) => PossibleValue::new(model.key).help(model.description),
        }
    }

    fn parser() -> impl TypedValueParser<Value = Self> {
        PossibleValuesParser::new(Self::all().map(Self::value)).try_map(|key| {
            Self::all()
                .find(|model| model.value().get_name() == key)
                .ok_or("it is unknown")
        })
    }
}

/// The arguments of `simulate`.
#[derive(Args)]
pub struct SimulateArgs {
    /// The kind of reader
    #[arg(long, default_value = "active", value_parser = AnyModel::parser())]
    reader: AnyModel,
    /// How many blank tags are in range
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=1000))]
    tags: u32,
    /// The bytes of memory that each tag of an Identec reader has [default: 131072]
    #[arg(long, value_name = "BYTES")]
    #[arg(value_parser = clap::value_parser!(u32).range(..=1 << 20))]
    size: Option<u32>,
    /// Give all passive tags the same EPC, as a fresh roll may have
    #[arg(long)]
    twins: bool,
    /// Make passive tags behave as some real ones do; may be given more than once
    #[arg(long, value_parser = key_of::<Quirk>())]
    quirk: Vec<Quirk>,
    /// Answer only as fast as a line of this speed [default: at once]
    #[arg(long, value_parser = super::reader::baud_rates())]
    baud: Option<u32>,
}

impl SimulateArgs {
    pub fn run(self) -> CommandResult {
        if self.size.is_some() && self.reader.value().get_name() != IDENTEC.key {
            let words = "Only the tags of --reader identec take a --size.";
            return Err(Failure::Usage(words.to_owned()));
        }
        let device = match self.reader {
            AnyModel::Active(model) => {
                let sized = |tag: SimulatedTag| match self.size {
                    Some(size) => tag.flat(size as usize),
                    None => tag,
                };
                model.reader(
                    SimulatedTag::blanks(self.tags)
                        .into_iter()
                        .map(sized)
                        .collect(),
                )
            }
            AnyModel::Passive(driver, model) => {
                let new_tag = if self.twins {
                    Gen2Tag::twin
                } else {
                    Gen2Tag::blank
                };
                let field = SimulatedField::of((1..=self.tags).map(new_tag));
                let device = model.reader(field.with_quirks(&self.quirk));
                if driver.is_networked() {
                    return listen(device);
                }
                device
            }
        };
        serve(device, self.baud)
    }
}

fn announce(port: String) -> CommandResult {
    console::result(port)?;
    console::note("Connect to that port. Stop the simulator with Ctrl+C.");
    Ok(())
}

fn listen(mut device: impl Device) -> CommandResult {
    let failure = |error| Failure::Other(format!("Cannot listen on loopback ({error})."));
    let mut listener = LoopbackListener::open().map_err(failure)?;
    announce(listener.name())?;
    loop {
        listener.serve_once(&mut device).map_err(failure)?;
    }
}

#[cfg(unix)]
fn serve(mut device: impl Device, baud: Option<u32>) -> CommandResult {
    let mut terminal =
        crate::simulator::PseudoTerminal::open(baud).map_err(Failure::PseudoTerminal)?;
    announce(terminal.path())?;
    loop {
        terminal
            .serve_once(&mut device)
            .map_err(Failure::PseudoTerminal)?;
    }
}

#[cfg(not(unix))]
fn serve(_device: impl Device, _baud: Option<u32>) -> CommandResult {
    Err(Failure::Other(
        "This system has no pseudo-terminals. Use --port simulated instead.".to_owned(),
    ))
}
