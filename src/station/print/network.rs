//! A printer's raw TCP port.
//!
//! Closing a socket that has unread input resets it, and drops what is not yet delivered. So
//! whatever the printer says is read, and the printer closes first.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream, ToSocketAddrs};
use std::thread;
use std::time::{Duration, Instant};

use socket2::SockRef;

use super::{PAUSE, PrintError, PrintJob, Stop};
use crate::reader::line::tcp_address;

const RAW_PORT: u16 = 9100;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// The system would take megabytes, and a printer that has stalled would then pass for one that has
/// everything.
const SEND_BUFFER: usize = 16 << 10;
/// A printer that closed before the last bytes came answers those with a reset.
const TIME_FOR_A_RESET: Duration = Duration::from_millis(200);

pub(super) fn send(name: &str, job: &mut PrintJob<'_>) -> Result<(), Stop> {
    let mut stream = connect(name).map_err(Stop::NotReached)?;
    let sent = feed(&mut stream, job).and_then(|()| wait_for_close(&mut stream, job));
    if matches!(sent, Err(Stop::Stalled | Stop::Cancelled)) {
        // Otherwise the system would go on sending labels that the clerk takes for lost.
        SockRef::from(&stream).set_linger(Some(Duration::ZERO))?;
    }
    sent
}

fn connect(name: &str) -> Result<TcpStream, PrintError> {
    let host = tcp_address(name).unwrap_or(name);
    let addresses = host
        .to_socket_addrs()
        .or_else(|_| (host, RAW_PORT).to_socket_addrs())
        .map_err(|error| PrintError::NoSuchHost(name.to_owned(), error))?;
    let mut last_error = None;
    for address in addresses {
        match TcpStream::connect_timeout(&address, CONNECT_TIMEOUT) {
            Ok(stream) => return Ok(stream),
            Err(error) => last_error = Some(error),
        }
    }
    Err(PrintError::Unreachable(name.to_owned(), last_error))
}

fn feed(stream: &mut TcpStream, job: &mut PrintJob<'_>) -> Result<(), Stop> {
    stream.set_nonblocking(true)?;
    SockRef::from(&*stream).set_send_buffer_size(SEND_BUFFER)?;
    let mut last_taken = Instant::now();
    while job.sent < job.bytes.len() {
        job.check(last_taken.elapsed())?;
        discard_input(stream)?;
        match unless_busy(stream.write(&job.bytes[job.sent..]))? {
            Some(count @ 1..) => {
                job.sent += count;
                last_taken = Instant::now();
            }
            _ => thread::sleep(PAUSE),
        }
    }
    Ok(stream.shutdown(Shutdown::Write)?)
}

fn wait_for_close(stream: &mut TcpStream, job: &PrintJob<'_>) -> Result<(), Stop> {
    let start = Instant::now();
    while !discard_input(stream)? {
        job.check(Duration::ZERO)?;
        if start.elapsed() > job.limits.closing {
            return Err(Stop::StillOpen);
        }
        thread::sleep(PAUSE);
    }
    thread::sleep(TIME_FOR_A_RESET);
    stream
        .take_error()?
        .map_or(Ok(()), |error| Err(error.into()))
}

/// Says whether the printer has closed its side.
fn discard_input(stream: &mut TcpStream) -> io::Result<bool> {
    Ok(unless_busy(stream.read(&mut [0; 64 << 10]))? == Some(0))
}

fn unless_busy(result: io::Result<usize>) -> io::Result<Option<usize>> {
    match result {
        Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {
            Ok(None)
        }
        other => other.map(Some),
    }
}
