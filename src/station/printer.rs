//! Sending labels to the printer that the user names.

use std::io::Write;
use std::net::{TcpStream, ToSocketAddrs};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::ascii::is_digits;
use crate::paperwork::labels::Resolution;
use crate::reader::line::open_port;

const RAW_PORT: u16 = 9100;
const CONNECTING: Duration = Duration::from_secs(5);
/// A printer whose buffer is full takes no more until it has printed some.
const PRINTING: Duration = Duration::from_secs(120);

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Printer {
    /// A serial port, or a host with or without a port number.
    pub name: String,
    pub baud: u32,
    pub resolution: Resolution,
}

impl Default for Printer {
    fn default() -> Self {
        Self { name: String::new(), baud: 9600, resolution: Resolution::default() }
    }
}

impl Printer {
    pub fn is_serial(&self) -> bool {
        let name = self.name.trim().to_ascii_uppercase();
        name.starts_with(['/', '\\']) || name.strip_prefix("COM").is_some_and(is_digits)
    }

    /// Success means that the printer took the labels. It does not say whether it printed them.
    pub fn print(&self, zpl: &str) -> Result<(), String> {
        let name = self.name.trim();
        let mut printer: Box<dyn Write> = if self.is_serial() {
            let port =
                serialport::new(name, self.baud).flow_control(serialport::FlowControl::Software).timeout(PRINTING);
            Box::new(open_port(name, port).map_err(|error| error.to_string())?)
        } else {
            Box::new(connect(name)?)
        };
        printer.write_all(zpl.as_bytes()).and_then(|()| printer.flush()).map_err(|error| {
            format!("The printer {name} stopped taking labels ({error}). Count those that it printed before you print the rest.")
        })
    }
}

fn connect(name: &str) -> Result<TcpStream, String> {
    let addresses = name.to_socket_addrs().or_else(|_| (name, RAW_PORT).to_socket_addrs());
    let mut addresses =
        addresses.map_err(|_| format!("No printer is called {name:?}. Give its address or its serial port."))?;
    let stream = addresses.find_map(|address| TcpStream::connect_timeout(&address, CONNECTING).ok());
    let stream = stream.filter(|stream| stream.set_write_timeout(Some(PRINTING)).is_ok());
    stream.ok_or_else(|| {
        format!("The printer {name} does not answer. Check that it is on, and that its address is right.")
    })
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Read;

    use serialport::{SerialPort, TTYPort};

    use super::*;

    #[test]
    fn a_serial_printer_gets_the_labels_unchanged() {
        let (mut far_end, near_end) = TTYPort::pair().unwrap();
        Printer { name: near_end.name().unwrap(), ..Printer::default() }.print("^XA\n^XZ\n").unwrap();
        let mut received = [0; 8];
        far_end.read_exact(&mut received).unwrap();
        assert_eq!(&received, b"^XA\n^XZ\n");
    }
}
