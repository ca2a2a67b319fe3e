//! A line to a simulated device inside this program, for every operating system.

use std::collections::VecDeque;
use std::thread;
use std::time::Duration;

use super::{Client, Device};
use crate::reader::ReaderError;
use crate::reader::line::{Line, time_on_line};

/// A line whose far end is a simulated reader in this program.
pub struct SimulatedLine<D> {
    device: D,
    /// With a baud rate, bytes take as long as on a real line.
    baud: Option<u32>,
    waiting: VecDeque<u8>,
}

impl<D: Device> SimulatedLine<D> {
    pub fn new(mut device: D, baud: Option<u32>) -> Self {
        Self {
            waiting: device.greet(Client::Only).into(),
            device,
            baud,
        }
    }
}

impl<D: Device> Line for SimulatedLine<D> {
    fn send(&mut self, bytes: &[u8]) -> Result<(), ReaderError> {
        let answer = self.device.answer(bytes);
        if let Some(baud) = self.baud {
            thread::sleep(time_on_line(bytes.len() + answer.len(), baud));
        }
        self.waiting.extend(answer);
        Ok(())
    }

    /// The device has answered by the time that a request has been sent, so there is nothing to
    /// wait for.
    fn receive(&mut self, buffer: &mut [u8], _timeout: Duration) -> Result<usize, ReaderError> {
        let count = buffer.len().min(self.waiting.len());
        for (slot, byte) in buffer.iter_mut().zip(self.waiting.drain(..count)) {
            *slot = byte;
        }
        Ok(count)
    }

    /// Nothing is left over on this line, and what the fuzzer finds must happen again.
    fn fresh_number(&mut self) -> u16 {
        0
    }
}
