//! A line on which each request, or its reply, suffers the next fault of a list.

use std::time::Duration;

use proptest::prelude::*;

use crate::reader::ReaderError;
use crate::reader::line::Line;
use crate::simulator::{Client, Device, SimulatedLine};

/// What happens to one request or its reply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineFault {
    None,
    RequestLost,
    RequestDamaged,
    ReplyLost,
    ReplyDamaged,
    /// It comes just before the next reply.
    ReplyLate,
    /// It comes twice, and again just before the next reply.
    ReplyRepeated,
    /// Looks like the start of a long frame in every protocol.
    Noise,
    /// The request arrives, and nothing ever again.
    Unplugged,
}

impl LineFault {
    pub const PASSING: [Self; 7] = {
        use LineFault::*;
        [
            RequestLost,
            RequestDamaged,
            ReplyLost,
            ReplyDamaged,
            ReplyLate,
            ReplyRepeated,
            Noise,
        ]
    };

    /// TCP damages nothing, and a network reader's requests are many. So most faults are left out,
    /// and the rest come at a tenth of the rate.
    pub fn over_tcp(faults: Vec<Self>) -> Vec<Self> {
        use LineFault::*;
        let spread = |fault| {
            let mut ten = [None; 10];
            if let ReplyLate | ReplyRepeated | Unplugged = fault {
                ten[9] = fault;
            }
            ten
        };
        faults.into_iter().flat_map(spread).collect()
    }

    /// Up to `limit` requests, of which from a tenth to a half suffer.
    pub fn mix(limit: usize) -> impl Strategy<Value = Vec<Self>> {
        (80..800_u32).prop_flat_map(move |calm| {
            let fault = prop_oneof![
                calm => Just(Self::None),
                80 => prop::sample::select(&Self::PASSING[..]),
                2 => Just(Self::Unplugged),
            ];
            prop::collection::vec(fault, 0..limit)
        })
    }
}

/// A simulated reader whose requests and replies each meet the next fault of a list.
pub struct FaultyDevice<D> {
    device: D,
    faults: std::vec::IntoIter<LineFault>,
    late: Vec<u8>,
}

impl<D> FaultyDevice<D> {
    pub fn new(device: D, faults: Vec<LineFault>) -> Self {
        Self {
            device,
            faults: faults.into_iter(),
            late: Vec::new(),
        }
    }
}

impl<D: Device> Device for FaultyDevice<D> {
    fn answer(&mut self, request: &[u8]) -> Vec<u8> {
        let damaged = |mut bytes: Vec<u8>| {
            let middle = bytes.len() / 2;
            if let Some(byte) = bytes.get_mut(middle) {
                *byte ^= 0x10;
            }
            bytes
        };
        let earlier = std::mem::take(&mut self.late);
        let device = &mut self.device;
        let answer = match self.faults.next().unwrap_or(LineFault::None) {
            LineFault::None | LineFault::Unplugged => device.answer(request),
            LineFault::RequestLost => Vec::new(),
            LineFault::RequestDamaged => device.answer(&damaged(request.to_vec())),
            LineFault::ReplyLost => device.answer(request).into_iter().take(3).collect(),
            LineFault::ReplyDamaged => damaged(device.answer(request)),
            LineFault::ReplyLate => std::mem::replace(&mut self.late, device.answer(request)),
            LineFault::ReplyRepeated => {
                self.late = device.answer(request);
                self.late.repeat(2)
            }
            LineFault::Noise => [
                &[0x40, 0, 0, 0xFF, 0x40, 0xBB, 1, 0x39, 0, 0x7E, 0xAA][..],
                &device.answer(request),
            ]
            .concat(),
        };
        [earlier, answer].concat()
    }

    fn greet(&mut self, client: Client) -> Vec<u8> {
        self.device.greet(client)
    }

    fn has_hung_up(&self) -> bool {
        self.device.has_hung_up()
    }
}

/// A line to a faulty device, which is unplugged where the list of faults says so.
pub struct BadLine<D> {
    line: SimulatedLine<FaultyDevice<D>>,
    /// Counting the one at which the cable is pulled.
    remaining_requests: usize,
}

impl<D: Device> BadLine<D> {
    pub fn new(device: D, faults: Vec<LineFault>) -> Self {
        let remaining_requests = faults
            .iter()
            .position(|fault| *fault == LineFault::Unplugged)
            .map_or(usize::MAX, |at| at + 1);
        Self {
            line: SimulatedLine::new(FaultyDevice::new(device, faults), None),
            remaining_requests,
        }
    }
}

impl<D: Device> Line for BadLine<D> {
    fn send(&mut self, bytes: &[u8]) -> Result<(), ReaderError> {
        self.remaining_requests = self
            .remaining_requests
            .checked_sub(1)
            .ok_or(ReaderError::Unplugged(None))?;
        self.line.send(bytes)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, ReaderError> {
        if self.remaining_requests == 0 {
            return Err(ReaderError::Unplugged(None));
        }
        // Frames come in pieces, as they do through a USB adapter.
        let piece = if timeout.is_zero() { buffer.len() } else { 7 };
        self.line.receive(&mut buffer[..piece], timeout)
    }
}
