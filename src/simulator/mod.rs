//! A reader and its tags in software. They speak the same bytes as hardware would, so the driver cannot tell.

mod active;
mod built_in;
#[cfg(unix)]
mod pseudo_terminal;
pub mod uhf;

pub use active::SimulatedReader;
#[cfg(test)]
pub use active::SimulatedTag;
pub use built_in::BuiltInLine;
#[cfg(unix)]
pub use pseudo_terminal::PseudoTerminal;

/// The far end of a line.
pub trait Device: Send {
    /// Takes bytes from the line, and returns those that it sends back.
    fn answer(&mut self, bytes: &[u8]) -> Vec<u8>;

    /// What it sends unasked while the line is quiet.
    fn chatter(&mut self) -> Vec<u8> {
        Vec::new()
    }
}

impl Device for Box<dyn Device> {
    fn answer(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.as_mut().answer(bytes)
    }

    fn chatter(&mut self) -> Vec<u8> {
        self.as_mut().chatter()
    }
}

/// A device that outlives its connections, or that a test looks into.
impl<D: Device> Device for std::sync::Arc<std::sync::Mutex<D>> {
    fn answer(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.lock()
            .unwrap_or_else(std::sync::PoisonError::into_inner)
            .answer(bytes)
    }
}
