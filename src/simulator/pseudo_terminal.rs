//! A simulated device behind a pseudo-terminal, which any program can open as a serial port.

use std::io::{self, ErrorKind, Read, Write};
use std::thread;
use std::time::Instant;

use serialport::{SerialPort, TTYPort};

use super::Device;
use crate::reader::line::time_on_line;

/// Both ends of a pseudo-terminal: one for a simulated reader, and one for its client.
pub struct PseudoTerminal {
    device_end: TTYPort,
    /// Held open, because the device's end reads only errors while nobody has this one.
    client_end: TTYPort,
    baud: Option<u32>,
}

impl PseudoTerminal {
    /// With a baud rate, replies take as long as on a real line.
    pub fn open(baud: Option<u32>) -> io::Result<Self> {
        let (device_end, client_end) = TTYPort::pair()?;
        Ok(Self {
            device_end,
            client_end,
            baud,
        })
    }

    /// What a client opens.
    pub fn path(&self) -> String {
        self.client_end.name().unwrap_or_default()
    }

    /// Passes on what has come within a tenth of a second, and sends back the answer.
    pub fn serve_once(&mut self, device: &mut impl Device) -> io::Result<()> {
        match self.relay(device) {
            // A client that sends nothing, or reads nothing, is no reason to stop serving.
            Err(error) if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => {
                Ok(())
            }
            other => other,
        }
    }

    fn relay(&mut self, device: &mut impl Device) -> io::Result<()> {
        let mut buffer = [0; 1024];
        let count = match self.device_end.read(&mut buffer) {
            Err(error) if error.kind() == ErrorKind::TimedOut => 0,
            result => result?,
        };
        let arrived = Instant::now();
        let answer = if count == 0 {
            device.unsolicited()
        } else {
            device.answer(&buffer[..count])
        };
        // Small pieces keep a long answer flowing at the line's pace, and a full buffer from
        // blocking.
        let mut carried = count;
        for piece in answer.chunks(256) {
            carried += piece.len();
            if let Some(baud) = self.baud {
                thread::sleep(time_on_line(carried, baud).saturating_sub(arrived.elapsed()));
            }
            self.device_end.write_all(piece)?;
        }
        Ok(())
    }
}
