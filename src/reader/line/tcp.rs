//! A line over TCP, to a network reader or to a serial reader behind a serial server.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpStream, ToSocketAddrs};
use std::time::Duration;

use super::Line;
use crate::reader::ReaderError;

/// What a port's name starts with if it is a network address.
pub const TCP_PREFIX: &str = "tcp://";

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// A frame fits in any socket's buffer, so only a dead connection takes this long.
const SEND_TIMEOUT: Duration = Duration::from_secs(2);

/// What follows `tcp://` in a port's name, if it starts so.
pub fn tcp_address(name: &str) -> Option<&str> {
    let (prefix, address) = name.split_at_checked(TCP_PREFIX.len())?;
    prefix
        .eq_ignore_ascii_case(TCP_PREFIX)
        .then_some(address.trim_end_matches('/'))
}

/// Whether all that `address` lacks is a port.
pub fn is_host_alone(address: &str) -> bool {
    host_and_port(&format!("{address}:1")).is_some()
}

/// An open TCP connection to a reader.
pub struct TcpLine(TcpStream);

impl TcpLine {
    /// `address` is `HOST:PORT`, with an IPv6 address in brackets.
    pub fn open(address: &str) -> Result<Self, ReaderError> {
        let name = format!("{TCP_PREFIX}{address}");
        let Some((host, port)) = host_and_port(address) else {
            return Err(ReaderError::BadAddress(name));
        };
        let candidates = (host, port)
            .to_socket_addrs()
            .map_err(|error| ReaderError::NoSuchHost(host.to_owned(), Some(error.into())))?;
        let mut failure = ReaderError::NoSuchHost(host.to_owned(), None);
        for candidate in candidates {
            match connect(candidate) {
                Ok(stream) => return Ok(Self(stream)),
                Err(error) => failure = ReaderError::Unreachable(name.clone(), error.into()),
            }
        }
        Err(failure)
    }

    fn read_within(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        if !timeout.is_zero() {
            self.0.set_read_timeout(Some(timeout))?;
            return self.0.read(buffer);
        }
        // A socket takes no timeout of zero.
        self.0.set_nonblocking(true)?;
        let result = self.0.read(buffer);
        self.0.set_nonblocking(false)?;
        result
    }
}

fn host_and_port(address: &str) -> Option<(&str, u16)> {
    let (host, port) = address.rsplit_once(':')?;
    let port = port.parse().ok().filter(|&port| port != 0)?;
    let host = match host.strip_prefix('[') {
        Some(bracketed) => bracketed.strip_suffix(']')?,
        None if host.contains(':') => return None,
        None => host,
    };
    let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || ".-_:%".contains(letter);
    (!host.is_empty() && host.chars().all(is_allowed)).then_some((host, port))
}

fn connect(address: SocketAddr) -> io::Result<TcpStream> {
    let stream = TcpStream::connect_timeout(&address, CONNECT_TIMEOUT)?;
    // Each request is small and waits for its reply, so holding one back only costs time.
    stream.set_nodelay(true)?;
    stream.set_write_timeout(Some(SEND_TIMEOUT))?;
    Ok(stream)
}

impl Line for TcpLine {
    fn send(&mut self, bytes: &[u8]) -> Result<(), ReaderError> {
        self.0.write_all(bytes).map_err(ReaderError::unplugged)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, ReaderError> {
        loop {
            match self.read_within(buffer, timeout) {
                Ok(0) => return Err(ReaderError::Unplugged(None)),
                Ok(count) => return Ok(count),
                Err(error) => match error.kind() {
                    ErrorKind::Interrupted => {}
                    // Unix reports a timeout as the first, and Windows as the second.
                    ErrorKind::WouldBlock | ErrorKind::TimedOut => return Ok(0),
                    _ => return Err(ReaderError::unplugged(error)),
                },
            }
        }
    }

    fn is_network(&self) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_is_a_host_and_a_port() {
        assert_eq!(
            host_and_port("dock-3.example:4001"),
            Some(("dock-3.example", 4001))
        );
        // RFC 3986, 3.2.2.
        assert_eq!(host_and_port("[::1]:4001"), Some(("::1", 4001)));
        for bad in [
            "",
            "dock",
            "dock:",
            ":4001",
            "dock:0",
            "dock:65536",
            "::1",
            "[::1:4001",
            "a b:1",
            "é:1",
        ] {
            assert_eq!(host_and_port(bad), None, "{bad}");
        }
        assert_eq!(
            ["dock", "[::1]", "dock:1", "[::1]:1", ""].map(is_host_alone),
            [true, true, false, false, false]
        );
        assert_eq!(tcp_address("TCP://dock:1/"), Some("dock:1"));
        assert_eq!(tcp_address("tcp:/é"), None);
    }
}
