//! A simulated device behind a TCP port that only this computer can reach.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::thread;
use std::time::Duration;

use super::{Client, Device};
use crate::reader::line::TCP_PREFIX;

/// How long the line must be quiet before the device speaks unasked, or a new client is noticed.
const PAUSE: Duration = Duration::from_millis(20);
/// A client that takes nothing for this long is dropped.
const SEND_TIMEOUT: Duration = Duration::from_secs(5);

/// A free port on loopback, and the one client that is being served on it.
pub struct LoopbackListener {
    listener: TcpListener,
    name: String,
    client: Option<TcpStream>,
}

impl LoopbackListener {
    pub fn open() -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        listener.set_nonblocking(true)?;
        Ok(Self {
            name: format!("{TCP_PREFIX}{}", listener.local_addr()?),
            listener,
            client: None,
        })
    }

    /// What a client opens.
    pub fn name(&self) -> String {
        self.name.clone()
    }

    /// Passes on what has come, and sends back the answer. A client's failure ends only its own
    /// connection.
    pub fn serve_once(&mut self, device: &mut impl Device) -> io::Result<()> {
        // The present client comes first: one that has just left must not keep the next one out.
        match self.client.as_mut().map(|client| relay(client, device)) {
            Some(Ok(Traffic::Some)) => return Ok(()),
            Some(Ok(Traffic::None)) => {}
            Some(Ok(Traffic::Ended) | Err(_)) => self.client = None,
            None => thread::sleep(PAUSE / 4),
        }
        match self.listener.accept() {
            Ok((client, _)) => _ = self.admit(client, device),
            Err(error) if is_passing(&error) => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }

    fn admit(&mut self, mut client: TcpStream, device: &mut impl Device) -> io::Result<()> {
        client.set_nonblocking(false)?;
        client.set_nodelay(true)?;
        client.set_read_timeout(Some(PAUSE))?;
        client.set_write_timeout(Some(SEND_TIMEOUT))?;
        if self.client.is_some() {
            return client.write_all(&device.greet(Client::Second));
        }
        client.write_all(&device.greet(Client::Only))?;
        self.client = Some(client);
        Ok(())
    }
}

/// What has come from a client.
enum Traffic {
    Some,
    None,
    Ended,
}

fn is_passing(error: &io::Error) -> bool {
    use ErrorKind::*;
    matches!(
        error.kind(),
        WouldBlock | TimedOut | Interrupted | ConnectionAborted
    )
}

fn relay(client: &mut TcpStream, device: &mut impl Device) -> io::Result<Traffic> {
    let mut buffer = [0; 4096];
    let (answer, traffic) = match client.read(&mut buffer) {
        Ok(0) => return Ok(Traffic::Ended),
        Ok(count) => (device.answer(&buffer[..count]), Traffic::Some),
        Err(error) if is_passing(&error) => (device.unsolicited(), Traffic::None),
        Err(error) => return Err(error),
    };
    client.write_all(&answer)?;
    Ok(if device.has_hung_up() {
        Traffic::Ended
    } else {
        traffic
    })
}
