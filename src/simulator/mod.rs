//! A reader and its tags in software. They speak the same bytes as hardware would, so the driver
//! cannot tell.

pub mod active;
mod built_in;
mod listener;
#[cfg(unix)]
mod pseudo_terminal;
pub mod uhf;

use std::sync::{Arc, Mutex};

use crate::mutex::lock;

#[cfg(test)]
pub use active::SimulatedReader;
pub use active::SimulatedTag;
pub use built_in::SimulatedLine;
pub use listener::LoopbackListener;
#[cfg(unix)]
pub use pseudo_terminal::PseudoTerminal;

/// A model of reader that can be simulated, with `Tags` in its range.
#[derive(Debug)]
pub struct SimulatedModel<Tags> {
    /// Its spelling in scripts, which must never change.
    pub key: &'static str,
    /// What it is, such as "A ThingMagic M6e".
    pub description: &'static str,
    pub build: fn(Tags) -> Box<dyn Device>,
}

impl<Tags> SimulatedModel<Tags> {
    /// A reader of this model, as it is when it has just been switched on.
    pub fn reader(&self, tags: Tags) -> Box<dyn Device> {
        (self.build)(tags)
    }
}

/// A simulated reader of active tags.
pub type ActiveModel = SimulatedModel<Vec<SimulatedTag>>;

/// A simulated reader of passive tags. It starts set to the United States.
pub type PassiveModel = SimulatedModel<uhf::SimulatedField>;

/// Whether a client that connects to a network reader has it to itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Client {
    Only,
    /// It is turned away.
    Second,
}

/// A simulated reader, as the far end of a line.
pub trait Device: Send {
    /// Takes bytes from the line, and returns those that it sends back.
    fn answer(&mut self, bytes: &[u8]) -> Vec<u8>;

    /// What it sends unasked while the line is quiet.
    fn unsolicited(&mut self) -> Vec<u8> {
        Vec::new()
    }

    /// What a network reader sends to a client that has just connected.
    fn greet(&mut self, _client: Client) -> Vec<u8> {
        Vec::new()
    }

    /// Whether a network reader has ended its client's connection.
    fn has_hung_up(&self) -> bool {
        false
    }

    /// The tags in range of a reader of active tags, so that more can be brought for practice.
    fn active_tags(&mut self) -> Option<&mut Vec<SimulatedTag>> {
        None
    }
}

impl Device for Box<dyn Device> {
    fn answer(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.as_mut().answer(bytes)
    }

    fn unsolicited(&mut self) -> Vec<u8> {
        self.as_mut().unsolicited()
    }

    fn greet(&mut self, client: Client) -> Vec<u8> {
        self.as_mut().greet(client)
    }

    fn has_hung_up(&self) -> bool {
        self.as_ref().has_hung_up()
    }
}

/// A device that outlives its connections, or that a test looks into.
impl<D: Device> Device for Arc<Mutex<D>> {
    fn answer(&mut self, bytes: &[u8]) -> Vec<u8> {
        lock(self).answer(bytes)
    }

    fn unsolicited(&mut self) -> Vec<u8> {
        lock(self).unsolicited()
    }

    fn greet(&mut self, client: Client) -> Vec<u8> {
        lock(self).greet(client)
    }

    fn has_hung_up(&self) -> bool {
        lock(self).has_hung_up()
    }
}
