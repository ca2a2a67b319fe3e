//! A printer on a serial port, with XON/XOFF.
//!
//! A write to a port that has been told to stop can block for good, whatever its time limit. So a
//! thread does the writing, and this one watches the clock.

use std::io::{self, ErrorKind, Write};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread;
use std::time::Instant;

use serialport::{ClearBuffer, FlowControl, SerialPort};

use super::{PAUSE, PrintError, PrintJob, Stop};
use crate::reader::line::open_port;

/// Small, so that little can go out after a job has been given up.
const PIECE: usize = 64;

pub(super) fn send(name: &str, baud: u32, job: &mut PrintJob<'_>) -> Result<(), Stop> {
    let settings = serialport::new(name, baud)
        .flow_control(FlowControl::Software)
        .timeout(10 * PAUSE);
    let mut port =
        open_port(name, settings).map_err(|error| Stop::NotReached(PrintError::Port(error)))?;
    let sent = watch(&mut port, job);
    if sent.is_err() {
        // Closing would wait for these bytes. The first failure is the one to report.
        let _ = port.clear(ClearBuffer::Output);
    }
    sent
}

fn watch(port: &mut dyn SerialPort, job: &mut PrintJob<'_>) -> Result<(), Stop> {
    let (report, reports) = channel();
    let writer = port.try_clone().map_err(io::Error::from)?;
    let bytes = job.bytes.to_vec();
    thread::spawn(move || write_pieces(writer, &bytes, &report));

    let mut last_taken = Instant::now();
    let mut waiting = 0;
    loop {
        job.check(last_taken.elapsed())?;
        match reports.recv_timeout(PAUSE) {
            Ok(written) => match written? {
                0 => {}
                count => {
                    job.sent += count;
                    last_taken = Instant::now();
                }
            },
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => thread::sleep(PAUSE),
        }
        let now_waiting = port.bytes_to_write().map_err(io::Error::from)?;
        if now_waiting == 0 && job.sent == job.bytes.len() {
            return Ok(());
        }
        if std::mem::replace(&mut waiting, now_waiting) > now_waiting {
            last_taken = Instant::now();
        }
        // Status reports that nobody reads would fill the input, and XON could not come through.
        // They are read, since clearing the input would also drop an XON that has just arrived.
        let unread = port.bytes_to_read().map_err(io::Error::from)?;
        port.read_exact(&mut vec![0; unread as usize])?;
    }
}

/// Reports each attempt, and ends when nobody listens any more.
fn write_pieces(
    mut port: Box<dyn SerialPort>,
    mut bytes: &[u8],
    report: &Sender<io::Result<usize>>,
) {
    while !bytes.is_empty() {
        let written = match port.write(&bytes[..bytes.len().min(PIECE)]) {
            Err(error) if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => {
                Ok(0)
            }
            other => other,
        };
        let count = written.as_ref().ok().copied();
        match (report.send(written), count) {
            (Ok(()), Some(count)) => bytes = &bytes[count..],
            _ => return,
        }
    }
}
