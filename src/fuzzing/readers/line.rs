//! A line to a simulator that changes frames on their way, in both directions.

use std::collections::VecDeque;
use std::ops::Range;

use super::envelope::{Envelope, Envelopes};
use crate::fuzzing::input::Input;
use crate::reader::channel::Channel;
use crate::reader::deframer::Framing;
use crate::reader::line::DEFAULT_BAUD;
use crate::simulator::{Client, Device, SimulatedLine};

/// No job needs nearly so many, whatever the replies. A driver that sends more is in a loop.
const MAX_REQUESTS: usize = 200_000;

pub fn channel(
    device: Box<dyn Device>,
    envelopes: Envelopes,
    framing: Framing,
    mut input: Input<'_>,
) -> Channel {
    let mut edits = VecDeque::new();
    while !input.0.is_empty() {
        edits.push_back(Edit::take(&mut input));
    }
    let meddler = Meddler {
        device,
        envelopes,
        edits,
        lasting: None,
        requests: 0,
    };
    let line = SimulatedLine::new(meddler, None);
    Channel::new(Box::new(line), DEFAULT_BAUD, framing, None)
}

/// What is done to a frame.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Action {
    /// Changes its contents, and gives it the right length and checksum.
    Change,
    /// The same, also to every later frame of its kind, so that asking again does not help.
    KeepChanging,
    /// Changes its bytes as they are on the line.
    Damage,
    /// Sends a changed copy before it.
    Precede,
    Lose,
}

/// One change to one frame.
#[derive(Clone)]
struct Edit {
    /// How many frames pass before it. With none, it meets the frame of the edit before.
    wait: u8,
    action: Action,
    at: usize,
    removed: usize,
    inserted: Vec<u8>,
}

impl Edit {
    fn take(input: &mut Input<'_>) -> Self {
        use Action::*;
        Self {
            wait: input.byte(),
            action: *input.choice(&[Change, KeepChanging, Damage, Precede, Lose]),
            at: input.number(2),
            removed: input.number(1),
            inserted: input.counted().to_vec(),
        }
    }

    fn applied(&self, mut bytes: Vec<u8>, has_parameters: bool) -> Vec<u8> {
        let start = self.at % (bytes.len() + 1);
        let removed = start..bytes.len().min(start + self.removed);
        if has_parameters {
            resize_parameters(&mut bytes, &removed, self.inserted.len());
        }
        bytes.splice(removed, self.inserted.iter().copied());
        bytes
    }
}

/// Mends the length of whatever looks like an LLRP parameter around `removed`. Otherwise a change
/// of size would never get past the outermost.
fn resize_parameters(bytes: &mut [u8], removed: &Range<usize>, inserted: usize) {
    const HEAD_LEN: usize = 4;
    const TYPES: Range<usize> = 128..360;
    for start in 0..(removed.start + 1).saturating_sub(HEAD_LEN) {
        let mut head = Input(&bytes[start..]);
        let kind = head.number(2);
        let len = head.number(2);
        if TYPES.contains(&kind) && (removed.end..=bytes.len()).contains(&(start + len)) {
            let len = (len + inserted - removed.len()) as u16;
            bytes[start + 2..start + HEAD_LEN].copy_from_slice(&len.to_be_bytes());
        }
    }
}

/// Which frames are alike: by their direction, their length and their first byte.
type FrameKind = (bool, usize, Option<u8>);

/// A simulator behind a line that makes edits.
struct Meddler {
    device: Box<dyn Device>,
    envelopes: Envelopes,
    edits: VecDeque<Edit>,
    lasting: Option<(FrameKind, Edit)>,
    requests: usize,
}

impl Meddler {
    fn carry(&mut self, mut bytes: &[u8], is_request: bool) -> Vec<u8> {
        let envelope = if is_request {
            self.envelopes.request
        } else {
            self.envelopes.reply
        };
        let mut carried = Vec::new();
        while let Some((contents, len)) = (envelope.open)(bytes) {
            let kind = (is_request, contents.len(), contents.first().copied());
            carried.extend(self.edited(envelope, kind, contents));
            bytes = &bytes[len..];
        }
        carried.extend(bytes);
        carried
    }

    fn next_edit(&mut self) -> Option<Edit> {
        let edit = self.edits.front_mut()?;
        match edit.wait.checked_sub(1) {
            Some(wait) => {
                edit.wait = wait;
                None
            }
            None => self.edits.pop_front(),
        }
    }

    fn edited(&mut self, envelope: Envelope, kind: FrameKind, mut contents: Vec<u8>) -> Vec<u8> {
        let has_parameters = self.envelopes.has_parameters;
        let closed = |contents: &[u8]| {
            let frame = (envelope.close)(contents).unwrap_or_default();
            assert_closes_again(envelope, &frame);
            frame
        };
        if let Some((_, edit)) = self.lasting.as_ref().filter(|(other, _)| *other == kind) {
            contents = edit.applied(contents, has_parameters);
        }
        let mut bytes = Vec::new();
        while let Some(edit) = self.next_edit() {
            match edit.action {
                Action::Change => contents = edit.applied(contents, has_parameters),
                Action::KeepChanging => {
                    contents = edit.applied(contents, has_parameters);
                    self.lasting = Some((kind, edit));
                }
                Action::Precede => {
                    bytes.extend(closed(&edit.applied(contents.clone(), has_parameters)))
                }
                Action::Damage => return [bytes, edit.applied(closed(&contents), false)].concat(),
                Action::Lose => return bytes,
            }
        }
        [bytes, closed(&contents)].concat()
    }
}

/// A frame that parses is taken whole, and written as it came.
fn assert_closes_again(envelope: Envelope, frame: &[u8]) {
    if let Some((contents, len)) = (envelope.open)(frame) {
        assert_eq!(len, frame.len());
        assert_eq!((envelope.close)(&contents).as_deref(), Some(frame));
    }
}

impl Device for Meddler {
    fn answer(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.requests += 1;
        assert!(
            self.requests <= MAX_REQUESTS,
            "the driver never stops asking"
        );
        let request = self.carry(bytes, true);
        let reply = self.device.answer(&request);
        self.carry(&reply, false)
    }

    fn greet(&mut self, client: Client) -> Vec<u8> {
        let greeting = self.device.greet(client);
        self.carry(&greeting, false)
    }
}
