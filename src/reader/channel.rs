//! Frames in and out of a line, whatever the protocol, with a log of all that crosses it.

use std::fmt::Display;
use std::time::{Duration, Instant};

use super::ReaderError;
use super::deframer::{Deframer, Framed, Framing};
use super::frame::{Frame, FrameKind, FrameLog};
use super::line::{Line, time_on_line};

/// How many bytes are taken from the line at a time. A frame may come in several such pieces.
const READ_LEN: usize = 1024;

/// Finds a frame at the start of some bytes, and says how many it takes.
pub trait Parser<T>: Fn(&[u8]) -> Option<(T, usize)> {}

impl<T, F: Fn(&[u8]) -> Option<(T, usize)>> Parser<T> for F {}

/// A line that carries whole frames.
pub struct Channel {
    line: Box<dyn Line>,
    baud: u32,
    log: Option<FrameLog>,
    deframer: Deframer,
}

impl Channel {
    pub fn new(line: Box<dyn Line>, baud: u32, framing: Framing, log: Option<FrameLog>) -> Self {
        Self {
            line,
            baud,
            log,
            deframer: Deframer::new(framing),
        }
    }

    pub fn baud(&self) -> u32 {
        self.baud
    }

    /// Says whether the line can run at that speed.
    pub fn set_baud(&mut self, baud: u32) -> bool {
        let is_set = self.line.set_baud(baud);
        // Windows lowers them with every change of speed.
        self.line.set_control_lines(true);
        if is_set {
            self.baud = baud;
        }
        is_set
    }

    pub fn set_control_lines(&mut self, are_raised: bool) {
        self.line.set_control_lines(are_raised);
    }

    pub fn is_network(&self) -> bool {
        self.line.is_network()
    }

    pub fn fresh_number(&mut self) -> u16 {
        self.line.fresh_number()
    }

    /// For trying one protocol after another on the same line.
    pub fn set_framing(&mut self, framing: Framing) {
        self.deframer.set_framing(framing);
    }

    pub fn max_frame_len(&self) -> usize {
        self.deframer.max_frame_len()
    }

    pub fn time_for(&self, bytes: usize) -> Duration {
        time_on_line(bytes, self.baud)
    }

    /// Returns the log that it had.
    pub fn replace_log(&mut self, log: Option<FrameLog>) -> Option<FrameLog> {
        std::mem::replace(&mut self.log, log)
    }

    fn log(&mut self, frame: impl FnOnce() -> Frame) {
        if let Some(log) = &mut self.log {
            log(frame());
        }
    }

    fn ignore(&mut self, bytes: Vec<u8>) {
        if !bytes.is_empty() {
            self.log(|| Frame::new(FrameKind::Ignored, &bytes));
        }
    }

    /// Sends a frame in one piece, and gives up on whatever was received before it.
    pub fn send(&mut self, bytes: Vec<u8>, meaning: impl Display) -> Result<(), ReaderError> {
        let stale = self.deframer.abandon();
        self.ignore(stale);
        self.line.send(&bytes)?;
        self.log(|| Frame::new(FrameKind::Sent(meaning.to_string()), &bytes));
        Ok(())
    }

    /// The next frame that `parse` accepts, unless none comes within `timeout`.
    pub fn receive<T>(
        &mut self,
        timeout: Duration,
        parse: impl Parser<T>,
    ) -> Result<Option<T>, ReaderError> {
        let Some(framed) = self.next_frame(timeout, parse)? else {
            return Ok(None);
        };
        self.log(|| Frame::new(FrameKind::Received, &framed.bytes));
        Ok(Some(framed.packet))
    }

    /// Whether such a frame comes within `timeout`. It is left to be received.
    pub fn peek<T>(
        &mut self,
        timeout: Duration,
        parse: impl Parser<T>,
    ) -> Result<bool, ReaderError> {
        let Some(framed) = self.next_frame(timeout, parse)? else {
            return Ok(false);
        };
        self.deframer.put_back(framed.bytes);
        Ok(true)
    }

    fn next_frame<T>(
        &mut self,
        timeout: Duration,
        parse: impl Parser<T>,
    ) -> Result<Option<Framed<T>>, ReaderError> {
        let deadline = Instant::now() + timeout;
        let mut is_overdue = false;
        let mut buffer = [0; READ_LEN];
        loop {
            if let Some(mut framed) = self.deframer.next(&parse) {
                self.ignore(std::mem::take(&mut framed.skipped));
                return Ok(Some(framed));
            }
            if is_overdue {
                return Ok(None);
            }
            // One look after the deadline finds what came while this thread was not running.
            let timeout = deadline.saturating_duration_since(Instant::now());
            let count = self.line.receive(&mut buffer, timeout)?;
            is_overdue = timeout.is_zero() || count == 0;
            self.deframer.feed(&buffer[..count]);
        }
    }

    /// Throws away what comes until the line has been quiet for `silence`, or has been busy for a
    /// second.
    pub fn drain(&mut self, silence: Duration) -> Result<(), ReaderError> {
        let end = Instant::now() + Duration::from_secs(1);
        let mut buffer = [0; READ_LEN];
        while Instant::now() < end
            && let count @ 1.. = self.line.receive(&mut buffer, silence)?
        {
            self.deframer.feed(&buffer[..count]);
            let stale = self.deframer.abandon();
            self.ignore(stale);
        }
        Ok(())
    }
}
