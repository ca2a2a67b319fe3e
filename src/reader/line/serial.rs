//! A line over a serial port.

use std::io::{ErrorKind, Read, Write};
use std::time::Duration;

use serialport::{ClearBuffer, SerialPort};

use super::Line;
use crate::reader::{ReaderError, ports};

/// This system's own kind of serial port.
#[cfg(unix)]
type NativePort = serialport::TTYPort;
/// This system's own kind of serial port.
#[cfg(windows)]
type NativePort = serialport::COMPort;

/// A serial port that this program alone has open, at 8N1.
pub struct SerialLine(NativePort);

impl SerialLine {
    pub fn open(name: &str, baud: u32) -> Result<Self, ReaderError> {
        let port = open_port(name, serialport::new(name, baud))?;
        // Replies to an earlier program may be waiting. Any that cannot be cleared are ignored by
        // the driver.
        let _ = port.clear(ClearBuffer::All);
        Ok(Self(port))
    }
}

/// With DTR and RTS raised. Linux does that by itself and Windows does not, and some adapters stay
/// silent without.
pub fn open_port(
    name: &str,
    settings: serialport::SerialPortBuilder,
) -> Result<NativePort, ReaderError> {
    let mut port = settings
        .open_native()
        .map_err(|error| open_error(name, error))?;
    set_control_lines(&mut port, true);
    Ok(port)
}

/// A port that refuses, as a pseudo-terminal does, has no such lines.
fn set_control_lines(port: &mut NativePort, are_raised: bool) {
    _ = port.write_data_terminal_ready(are_raised);
    _ = port.write_request_to_send(are_raised);
}

fn open_error(name: &str, error: serialport::Error) -> ReaderError {
    use serialport::ErrorKind::{Io, NoDevice};
    let is_listed = || {
        ports::list()
            .iter()
            .any(|found| found.name.eq_ignore_ascii_case(name))
    };
    let port = name.to_owned();
    match error.kind() {
        Io(ErrorKind::NotFound) => ReaderError::NoSuchPort(port, error.into()),
        Io(ErrorKind::PermissionDenied) => ReaderError::PermissionDenied(port, error.into()),
        // `serialport` reports a busy port as NoDevice, and on Windows a missing one too.
        NoDevice if cfg!(unix) || is_listed() => ReaderError::PortInUse(port, error.into()),
        NoDevice => ReaderError::NoSuchPort(port, error.into()),
        _ => ReaderError::NotSerial(port, error.into()),
    }
}

impl Line for SerialLine {
    fn send(&mut self, bytes: &[u8]) -> Result<(), ReaderError> {
        /// A packet fits in any port's buffer, so only a stuck port takes this long.
        const TIMEOUT: Duration = Duration::from_secs(1);
        self.0
            .set_timeout(TIMEOUT)
            .map_err(ReaderError::unplugged)?;
        self.0.write_all(bytes).map_err(ReaderError::unplugged)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, ReaderError> {
        self.0
            .set_timeout(timeout)
            .map_err(ReaderError::unplugged)?;
        loop {
            return match self.0.read(buffer) {
                Ok(0) => Err(ReaderError::Unplugged(None)),
                Ok(count) => Ok(count),
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) if error.kind() == ErrorKind::TimedOut => Ok(0),
                Err(error) => Err(ReaderError::unplugged(error)),
            };
        }
    }

    fn set_baud(&mut self, baud: u32) -> bool {
        self.0.set_baud_rate(baud).is_ok()
    }

    fn set_control_lines(&mut self, are_raised: bool) {
        set_control_lines(&mut self.0, are_raised);
    }
}

#[cfg(unix)]
impl Drop for SerialLine {
    fn drop(&mut self) {
        // A pseudo-terminal stays exclusive after it is closed, which would lock out the next
        // program.
        let _ = self.0.set_exclusive(false);
    }
}
