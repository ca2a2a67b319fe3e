//! What carries bytes to and from a reader: a serial port or a TCP connection.

mod recording;
mod serial;
mod tcp;

use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

pub use recording::{LineNote, RecordingLine, ReplayLine};
pub use serial::{SerialLine, open_port};
pub use tcp::{TCP_PREFIX, TcpLine, is_host_alone, tcp_address};

use super::ReaderError;

pub const DEFAULT_BAUD: u32 = 115_200;

/// How long `bytes` take on an 8N1 line: ten bits each.
pub fn time_on_line(bytes: usize, baud: u32) -> Duration {
    Duration::from_secs(bytes as u64 * 10) / baud.max(1)
}

/// Something that carries bytes both ways: a serial port, a TCP connection or a simulator.
pub trait Line: Send {
    fn send(&mut self, bytes: &[u8]) -> Result<(), ReaderError>;

    /// Waits for bytes, and returns how many came. Zero means that none can come within `timeout`.
    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, ReaderError>;

    /// Says whether the line can run at that speed.
    fn set_baud(&mut self, _baud: u32) -> bool {
        true
    }

    /// Raises or lowers DTR and RTS, where the line has them.
    fn set_control_lines(&mut self, _are_raised: bool) {}

    /// A network's replies may be slow to come, and it has no speed that could be wrong.
    fn is_network(&self) -> bool {
        false
    }

    /// Where a driver starts to number its requests. Starting anywhere keeps what was meant for an
    /// earlier program from passing for this one's.
    fn fresh_number(&mut self) -> u16 {
        RandomState::new().hash_one(0) as u16
    }
}
