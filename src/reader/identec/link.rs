//! Requests and replies that nothing ties together but their command, so that a late reply to one
//! read looks just like the reply to the next.
//!
//! The reader answers in order. So when a reply has failed to come, a request of another kind is
//! sent as a marker, and everything before its reply is thrown away.

use std::time::Duration;

use super::frame::{self, IdentecFrame};
use crate::reader::ReaderError;
use crate::reader::channel::Channel;

const MARKER_ATTEMPTS: usize = 5;
const MARKER_TIMEOUT: Duration = Duration::from_secs(1);

/// The line to an i-PORT MCI.
pub struct Link {
    channel: Channel,
    /// No reply is owed to an earlier request.
    is_in_step: bool,
    /// The two take turns, the first next. A marker that was repeated leaves late replies of its
    /// own, and those must not pass for the next marker's.
    markers: [u8; 2],
}

impl Link {
    /// Also returns what the reader says of itself.
    pub fn open(mut channel: Channel) -> Result<(Self, Vec<u8>), ReaderError> {
        // As the maker's program has them. An RS-422 converter may give them a meaning.
        channel.set_control_lines(false);
        let mut link = Self {
            channel,
            is_in_step: false,
            markers: [frame::IDENTIFY, frame::VERSION],
        };
        let identity = link.get_in_step()?;
        Ok((link, identity))
    }

    /// Returns the marker's reply.
    fn get_in_step(&mut self) -> Result<Vec<u8>, ReaderError> {
        let [command, _] = self.markers;
        let marker = IdentecFrame {
            command,
            data: Vec::new(),
        };
        for _ in 0..MARKER_ATTEMPTS {
            self.channel.send(marker.to_bytes(), "identify")?;
            if let Some(reply) = self.reply(command, MARKER_TIMEOUT)? {
                self.markers.reverse();
                self.is_in_step = true;
                return Ok(reply);
            }
        }
        Err(ReaderError::Silent)
    }

    pub fn send(&mut self, request: &IdentecFrame, meaning: &str) -> Result<(), ReaderError> {
        let stray = self.channel.receive(Duration::ZERO, IdentecFrame::parse)?;
        if stray.is_some() || !self.is_in_step {
            self.get_in_step()?;
        }
        self.channel.send(request.to_bytes(), meaning)
    }

    /// The data of the next reply to `command`, unless none comes within `timeout`.
    pub fn reply(
        &mut self,
        command: u8,
        timeout: Duration,
    ) -> Result<Option<Vec<u8>>, ReaderError> {
        let timeout = timeout + self.channel.time_for(self.channel.max_frame_len());
        let reply = self.channel.receive(timeout, reply_to(command))?;
        self.is_in_step &= reply.is_some();
        Ok(reply.map(|reply| reply.data))
    }

    /// For a request that has one reply. If two come, neither is believed.
    pub fn exchange(
        &mut self,
        request: &IdentecFrame,
        meaning: &str,
        timeout: Duration,
    ) -> Result<Option<Vec<u8>>, ReaderError> {
        self.send(request, meaning)?;
        let reply = self.reply(request.command, timeout)?;
        if reply.is_some()
            && self
                .channel
                .peek(Duration::ZERO, reply_to(request.command))?
        {
            self.is_in_step = false;
            return Ok(None);
        }
        Ok(reply)
    }

    pub fn is_in_step(&self) -> bool {
        self.is_in_step
    }

    /// For a request of which more replies may be on their way.
    pub fn give_up(&mut self) {
        self.is_in_step = false;
    }
}

fn reply_to(command: u8) -> impl Fn(&[u8]) -> Option<(IdentecFrame, usize)> {
    move |bytes| {
        IdentecFrame::parse(bytes).filter(|(reply, _)| reply.command == command | frame::REPLY)
    }
}
