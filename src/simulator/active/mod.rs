//! Readers of active tags in software: one for each protocol, over one model of a tag.

mod identec;
mod tag;
mod tagwright;

pub use identec::IDENTEC;
pub use tag::SimulatedTag;
pub use tagwright::TAGWRIGHT;

use super::Device;

/// One make's way of taking requests from a host.
trait HostLink: Send {
    fn answer(&mut self, tags: &mut [SimulatedTag], bytes: &[u8]) -> Vec<u8>;
}

/// A reader of active tags, and those in its range.
pub struct SimulatedReader {
    pub tags: Vec<SimulatedTag>,
    link: Box<dyn HostLink>,
}

impl Device for SimulatedReader {
    fn answer(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.link.answer(&mut self.tags, bytes)
    }

    fn active_tags(&mut self) -> Option<&mut Vec<SimulatedTag>> {
        Some(&mut self.tags)
    }
}
