//! What the driver of a passive-tag reader says about itself, and asking a port whether such a
//! reader is on it.

use std::time::Duration;

use super::{Gen2Reader, UhfResult};
use crate::reader::channel::Channel;
use crate::reader::deframer::Framing;

/// How a make of reader is reached, and how it is known to be there.
#[derive(Clone, Copy)]
pub enum Attachment {
    /// By a serial port, or through a serial server.
    Serial {
        /// The speed at which the reader leaves the factory.
        usual_baud: u32,
        /// A request that only asks the reader who it is. Readers of other makes get it too.
        identify_request: fn() -> Vec<u8>,
    },
    /// By TCP alone. The reader speaks first, and must get no other make's request.
    Network { usual_port: u16 },
}

/// What the driver of a passive-tag reader says about itself.
pub struct UhfProtocol {
    /// Its spelling in settings and scripts, which must never change.
    pub key: &'static str,
    /// The make, as people know it.
    pub name: &'static str,
    /// One word for the make, for a sentence that lists several.
    pub short_name: &'static str,
    pub attachment: Attachment,
    /// In dBm: enough for a tag that lies on the antenna, and little more.
    pub low_power: u8,
    pub framing: Framing,
    /// The length of the frame that the bytes start with, if only this make can have sent it. A
    /// reader that is streaming may not answer, so a frame of its stream counts too.
    pub recognise: fn(&[u8]) -> Option<usize>,
    /// Stops the reader if it was left streaming, and makes it ready. Nothing is transmitted.
    pub connect: fn(Channel) -> UhfResult<Box<dyn Gen2Reader>>,
}

impl UhfProtocol {
    /// Whether a reader of this make answers at the channel's present speed. The channel is left
    /// with this make's framing.
    pub fn answers_on(&self, channel: &mut Channel) -> UhfResult<bool> {
        const SERIAL_DELAY: Duration = Duration::from_millis(150);
        const NETWORK_DELAY: Duration = Duration::from_millis(400);
        const REQUEST_AND_REPLY_LEN: usize = 40;
        const GREETING_DELAY: Duration = Duration::from_secs(1);
        let recognise = |bytes: &[u8]| Some(((), (self.recognise)(bytes)?));
        channel.set_framing(self.framing);
        let Attachment::Serial {
            identify_request, ..
        } = self.attachment
        else {
            return Ok(channel.peek(GREETING_DELAY, recognise)?);
        };
        let delay = if channel.is_network() {
            NETWORK_DELAY
        } else {
            SERIAL_DELAY
        };
        let timeout = delay + channel.time_for(REQUEST_AND_REPLY_LEN);
        channel.ask(identify_request(), "identify")?;
        Ok(channel.receive(timeout, recognise)?.is_some())
    }
}
