//! Request and reply on a protocol that has no sequence numbers, where a late reply could pass for
//! the next one.

use std::time::Duration;

use super::{UhfError, UhfResult};
use crate::reader::channel::{Channel, Parser};

/// For a request that is safe to repeat.
pub const ATTEMPTS: usize = 3;
/// A reader that is streaming leaves no gap this long.
pub const SILENCE: Duration = Duration::from_millis(60);

/// A frame to send to a passive-tag reader, and how to wait for its reply.
pub struct UhfRequest {
    pub bytes: Vec<u8>,
    /// What the reader is asked to do, worded to follow "refused to".
    pub what: &'static str,
    /// How long the reader may talk to tags before it answers.
    pub air_time: Duration,
    pub attempts: usize,
}

impl Channel {
    pub(super) fn timeout(&self, air_time: Duration) -> Duration {
        const READER_AND_ADAPTER: Duration = Duration::from_millis(400);
        self.time_for(self.max_frame_len()) + READER_AND_ADAPTER + air_time
    }

    /// Sends a frame once nothing earlier is waiting.
    pub(super) fn ask(&mut self, bytes: Vec<u8>, what: &str) -> UhfResult<()> {
        self.drain(Duration::ZERO)?;
        Ok(self.send(bytes, what)?)
    }

    /// For a request whose reply may be missing, unreadable or lost in a stream.
    pub(super) fn tell(&mut self, bytes: Vec<u8>, what: &str) -> UhfResult<()> {
        self.ask(bytes, what)?;
        Ok(self.drain(SILENCE)?)
    }

    /// The reply to a request that has exactly one.
    pub(super) fn exchange<T>(
        &mut self,
        request: &UhfRequest,
        parse: impl Parser<T>,
    ) -> UhfResult<T> {
        let timeout = self.timeout(request.air_time);
        for attempt in 0..request.attempts {
            self.ask(request.bytes.clone(), request.what)?;
            let Some(mut reply) = self.receive(timeout, &parse)? else {
                continue;
            };
            // Readers answer in order, so the last reply is this request's. After a repeat, it may
            // be on its way still.
            let wait = if attempt == 0 {
                Duration::ZERO
            } else {
                timeout
            };
            for _ in 0..ATTEMPTS {
                match self.receive(wait, &parse)? {
                    Some(later) => reply = later,
                    None => break,
                }
            }
            return Ok(reply);
        }
        Err(UhfError::Silent)
    }
}

/// Repeats an operation of several frames from its start when one of them is lost.
pub fn with_retries<T>(mut operation: impl FnMut() -> UhfResult<T>) -> UhfResult<T> {
    for _ in 1..ATTEMPTS {
        match operation() {
            Err(UhfError::Silent | UhfError::Garbled) => {}
            result => return result,
        }
    }
    operation()
}
