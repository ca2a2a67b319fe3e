//! A line that notes all that happens on it, and one that plays such notes back.

use std::collections::VecDeque;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::Line;
use crate::hex;
use crate::reader::ReaderError;

/// Bytes, which a file spells as spaced hex.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct HexBytes(pub Vec<u8>);

impl From<HexBytes> for String {
    fn from(bytes: HexBytes) -> Self {
        hex::spaced(&bytes.0)
    }
}

impl TryFrom<String> for HexBytes {
    type Error = hex::HexError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        hex::bytes(&text).map(Self)
    }
}

/// One thing that has happened on a line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Happening {
    Sent(HexBytes),
    /// In the pieces in which they came, which need not be frames.
    Received(HexBytes),
    /// Nothing came in this many milliseconds.
    Silence(u64),
    /// The line failed, with these words.
    Lost(String),
    Baud(u32),
    BaudRefused(u32),
    /// What [`Line::fresh_number`] gave.
    FreshNumber(u16),
}

/// A happening, and when it ended.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LineNote {
    /// Milliseconds since the line was opened. Only people read them.
    pub ms: u64,
    #[serde(flatten)]
    pub happening: Happening,
}

/// Passes everything on to another line, and notes it.
pub struct RecordingLine {
    line: Box<dyn Line>,
    opened: Instant,
    notes: Sender<LineNote>,
}

impl RecordingLine {
    pub fn new(line: Box<dyn Line>, notes: Sender<LineNote>) -> Self {
        Self {
            line,
            opened: Instant::now(),
            notes,
        }
    }

    fn note(&self, happening: Happening) {
        let ms = self.opened.elapsed().as_millis() as u64;
        // Whoever has stopped listening wants no more.
        _ = self.notes.send(LineNote { ms, happening });
    }
}

impl Line for RecordingLine {
    fn send(&mut self, bytes: &[u8]) -> Result<(), ReaderError> {
        let sent = self.line.send(bytes);
        self.note(Happening::Sent(HexBytes(bytes.to_vec())));
        sent.inspect_err(|error| self.note(Happening::Lost(error.to_string())))
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, ReaderError> {
        let received = self.line.receive(buffer, timeout);
        match received {
            // How often a driver glances at the line depends on the clock.
            Ok(0) if timeout.is_zero() => {}
            Ok(0) => self.note(Happening::Silence(timeout.as_millis() as u64)),
            Ok(count) => self.note(Happening::Received(HexBytes(buffer[..count].to_vec()))),
            Err(ref error) => self.note(Happening::Lost(error.to_string())),
        }
        received
    }

    fn set_baud(&mut self, baud: u32) -> bool {
        let is_set = self.line.set_baud(baud);
        self.note(if is_set {
            Happening::Baud(baud)
        } else {
            Happening::BaudRefused(baud)
        });
        is_set
    }

    fn set_control_lines(&mut self, are_raised: bool) {
        self.line.set_control_lines(are_raised);
    }

    fn is_network(&self) -> bool {
        self.line.is_network()
    }

    fn fresh_number(&mut self) -> u16 {
        let number = self.line.fresh_number();
        self.note(Happening::FreshNumber(number));
        number
    }
}

/// A request, and all that came before the next.
struct Exchange {
    request: Vec<u8>,
    replies: Vec<Happening>,
}

/// Answers each request as the reader of a recording did, without waiting. The requests may come in
/// another order, so that a recording outlives a change to the driver. One that the reader never
/// got is met with silence.
pub struct ReplayLine {
    /// Those that have not been asked for yet.
    exchanges: Vec<Exchange>,
    waiting: VecDeque<Happening>,
    refused_bauds: Vec<u32>,
    fresh_number: u16,
    is_network: bool,
    unknown_requests: Sender<Vec<u8>>,
}

impl ReplayLine {
    pub fn new(notes: &[LineNote], is_network: bool, unknown_requests: Sender<Vec<u8>>) -> Self {
        let mut line = Self {
            exchanges: Vec::new(),
            waiting: VecDeque::new(),
            refused_bauds: Vec::new(),
            fresh_number: 0,
            is_network,
            unknown_requests,
        };
        for note in notes {
            match (note.happening.clone(), line.exchanges.last_mut()) {
                (Happening::Sent(HexBytes(request)), _) => line.exchanges.push(Exchange {
                    request,
                    replies: Vec::new(),
                }),
                (Happening::Baud(_), _) => {}
                (Happening::BaudRefused(baud), _) => line.refused_bauds.push(baud),
                (Happening::FreshNumber(number), _) => line.fresh_number = number,
                (Happening::Received(HexBytes(bytes)), _) if bytes.is_empty() => {}
                (reply, Some(exchange)) => exchange.replies.push(reply),
                (greeting, None) => line.waiting.push_back(greeting),
            }
        }
        line
    }
}

impl Line for ReplayLine {
    fn send(&mut self, bytes: &[u8]) -> Result<(), ReaderError> {
        self.waiting
            .retain(|reply| !matches!(reply, Happening::Silence(_)));
        match self.exchanges.iter().position(|one| one.request == bytes) {
            Some(index) => self.waiting.extend(self.exchanges.remove(index).replies),
            None => _ = self.unknown_requests.send(bytes.to_vec()),
        }
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, ReaderError> {
        let (count, is_used_up) = match self.waiting.front_mut() {
            Some(Happening::Received(HexBytes(bytes))) => {
                let count = bytes.len().min(buffer.len());
                buffer[..count].copy_from_slice(bytes.drain(..count).as_slice());
                (count, bytes.is_empty())
            }
            Some(Happening::Lost(_)) => return Err(ReaderError::Unplugged(None)),
            _ => (0, !timeout.is_zero()),
        };
        if is_used_up {
            self.waiting.pop_front();
        }
        Ok(count)
    }

    fn set_baud(&mut self, baud: u32) -> bool {
        !self.refused_bauds.contains(&baud)
    }

    fn is_network(&self) -> bool {
        self.is_network
    }

    fn fresh_number(&mut self) -> u16 {
        self.fresh_number
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;

    use super::*;

    #[test]
    fn a_replay_keeps_each_reply_and_silence_with_its_request() {
        let notes: Vec<LineNote> = serde_json::from_str(
            r#"[{"ms": 0, "sent": "01"}, {"ms": 400, "silence": 400}, {"ms": 410, "received": "A1"},
                {"ms": 411, "sent": "02"}, {"ms": 412, "received": "B1 B2"},
                {"ms": 413, "sent": "01"}, {"ms": 414, "lost": "unplugged"}]"#,
        )
        .unwrap();
        let (sender, unknown) = channel();
        let mut line = ReplayLine::new(&notes, false, sender);
        let mut ask = |request: &[u8], waits: usize| {
            line.send(request).unwrap();
            let mut byte = [0];
            let mut wait = || Ok(line.receive(&mut byte, Duration::MAX)? as u8 * byte[0]);
            (0..waits)
                .map(|_| wait())
                .collect::<Result<Vec<_>, ReaderError>>()
        };
        assert_eq!(ask(&[2], 3), Ok(vec![0xB1, 0xB2, 0]));
        assert_eq!(ask(&[1], 2), Ok(vec![0, 0xA1]));
        assert_eq!(ask(&[2], 1), Ok(vec![0]));
        assert_eq!(ask(&[1], 1), Err(ReaderError::Unplugged(None)));
        assert_eq!(Vec::from_iter(unknown.try_iter()), [[2]]);
    }
}
