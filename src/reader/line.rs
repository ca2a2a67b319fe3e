//! The wire to a reader.

use std::io::{ErrorKind, Read, Write};
use std::time::Duration;

use serialport::{ClearBuffer, SerialPort};

use super::{ReaderError, ports};

pub const DEFAULT_BAUD: u32 = 115_200;

/// How long `bytes` take on an 8N1 line: ten bits each.
pub fn time_on_line(bytes: usize, baud: u32) -> Duration {
    Duration::from_secs(bytes as u64 * 10) / baud.max(1)
}

/// Something that carries bytes both ways: a serial port, or a simulator in its place.
pub trait Line: Send {
    fn send(&mut self, bytes: &[u8]) -> Result<(), ReaderError>;

    /// Waits for bytes, and returns how many came. Zero means that none can come within `patience`.
    fn receive(&mut self, buffer: &mut [u8], patience: Duration) -> Result<usize, ReaderError>;

    /// Says whether the line can run at that speed.
    fn set_baud(&mut self, _baud: u32) -> bool {
        true
    }
}

#[cfg(unix)]
type NativePort = serialport::TTYPort;
#[cfg(windows)]
type NativePort = serialport::COMPort;

pub struct SerialLine(NativePort);

impl SerialLine {
    pub fn open(name: &str, baud: u32) -> Result<Self, ReaderError> {
        let mut port = open_port(name, serialport::new(name, baud))?;
        // Linux raises DTR by itself, and some adapters stay silent without it. A pseudo-terminal has none.
        let _ = port.write_data_terminal_ready(true);
        // Replies to an earlier program may be waiting. Any that cannot be cleared are ignored by the driver.
        let _ = port.clear(ClearBuffer::All);
        Ok(Self(port))
    }
}

pub fn open_port(
    name: &str,
    settings: serialport::SerialPortBuilder,
) -> Result<NativePort, ReaderError> {
    settings
        .open_native()
        .map_err(|error| open_error(name, &error))
}

fn open_error(name: &str, error: &serialport::Error) -> ReaderError {
    use serialport::ErrorKind::{Io, NoDevice};
    let port = name.to_owned();
    match error.kind() {
        Io(ErrorKind::NotFound) => ReaderError::NoSuchPort(port),
        Io(ErrorKind::PermissionDenied) => ReaderError::PermissionDenied(port),
        // `serialport` reports a busy port as NoDevice, and on Windows a missing one too.
        NoDevice
            if cfg!(unix)
                || ports::list()
                    .iter()
                    .any(|found| found.name.eq_ignore_ascii_case(name)) =>
        {
            ReaderError::PortInUse(port)
        }
        NoDevice => ReaderError::NoSuchPort(port),
        _ => ReaderError::NotSerial {
            port,
            detail: error.description.to_lowercase(),
        },
    }
}

impl Line for SerialLine {
    fn send(&mut self, bytes: &[u8]) -> Result<(), ReaderError> {
        /// A packet fits in any port's buffer, so only a stuck port takes this long.
        const PATIENCE: Duration = Duration::from_secs(1);
        self.0
            .set_timeout(PATIENCE)
            .map_err(|_| ReaderError::Unplugged)?;
        self.0.write_all(bytes).map_err(|_| ReaderError::Unplugged)
    }

    fn receive(&mut self, buffer: &mut [u8], patience: Duration) -> Result<usize, ReaderError> {
        self.0
            .set_timeout(patience)
            .map_err(|_| ReaderError::Unplugged)?;
        loop {
            return match self.0.read(buffer) {
                Ok(count @ 1..) => Ok(count),
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) if error.kind() == ErrorKind::TimedOut => Ok(0),
                _ => Err(ReaderError::Unplugged),
            };
        }
    }

    fn set_baud(&mut self, baud: u32) -> bool {
        self.0.set_baud_rate(baud).is_ok()
    }
}

#[cfg(unix)]
impl Drop for SerialLine {
    fn drop(&mut self) {
        // A pseudo-terminal stays exclusive after it is closed, which would lock out the next program.
        let _ = self.0.set_exclusive(false);
    }
}
