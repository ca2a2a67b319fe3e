//! A line on which each request, or its reply, suffers the next fault of a list.

use std::time::Duration;

use proptest::prelude::*;

use crate::reader::ReaderError;
use crate::reader::line::Line;
use crate::simulator::{BuiltInLine, Device};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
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

impl Fault {
    pub const PASSING: [Self; 7] = {
        use Fault::*;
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

    /// Up to `most` requests, of which from a tenth to a half suffer.
    pub fn mix(most: usize) -> impl Strategy<Value = Vec<Self>> {
        (80..800_u32).prop_flat_map(move |calm| {
            let fault = prop_oneof![calm => Just(Self::None), 80 => prop::sample::select(&Self::PASSING[..]), 2 => Just(Self::Unplugged)];
            prop::collection::vec(fault, 0..most)
        })
    }
}

pub struct Suffering<D> {
    device: D,
    faults: std::vec::IntoIter<Fault>,
    late: Vec<u8>,
}

impl<D> Suffering<D> {
    pub fn new(device: D, faults: Vec<Fault>) -> Self {
        Self {
            device,
            faults: faults.into_iter(),
            late: Vec::new(),
        }
    }
}

impl<D: Device> Device for Suffering<D> {
    fn answer(&mut self, request: &[u8]) -> Vec<u8> {
        let damaged = |mut bytes: Vec<u8>| {
            let middle = bytes.len() / 2;
            bytes
                .get_mut(middle)
                .into_iter()
                .for_each(|byte| *byte ^= 0x10);
            bytes
        };
        let (earlier, device) = (std::mem::take(&mut self.late), &mut self.device);
        let answer = match self.faults.next().unwrap_or(Fault::None) {
            Fault::None | Fault::Unplugged => device.answer(request),
            Fault::RequestLost => Vec::new(),
            Fault::RequestDamaged => device.answer(&damaged(request.to_vec())),
            Fault::ReplyLost => device.answer(request).into_iter().take(3).collect(),
            Fault::ReplyDamaged => damaged(device.answer(request)),
            Fault::ReplyLate => std::mem::replace(&mut self.late, device.answer(request)),
            Fault::ReplyRepeated => {
                self.late = device.answer(request);
                self.late.repeat(2)
            }
            Fault::Noise => [
                &[0x40, 0, 0, 0xFF, 0x40, 0xBB, 1, 0x39, 0, 0x7E, 0xAA][..],
                &device.answer(request),
            ]
            .concat(),
        };
        [earlier, answer].concat()
    }
}

pub struct BadLine<D> {
    line: BuiltInLine<Suffering<D>>,
    /// Counting the one at which the cable is pulled.
    requests_left: usize,
}

impl<D> BadLine<D> {
    pub fn new(device: D, faults: Vec<Fault>) -> Self {
        let requests_left = faults
            .iter()
            .position(|fault| *fault == Fault::Unplugged)
            .map_or(usize::MAX, |at| at + 1);
        Self {
            line: BuiltInLine::new(Suffering::new(device, faults), None),
            requests_left,
        }
    }
}

impl<D: Device> Line for BadLine<D> {
    fn send(&mut self, bytes: &[u8]) -> Result<(), ReaderError> {
        self.requests_left = self
            .requests_left
            .checked_sub(1)
            .ok_or(ReaderError::Unplugged)?;
        self.line.send(bytes)
    }

    fn receive(&mut self, buffer: &mut [u8], patience: Duration) -> Result<usize, ReaderError> {
        if self.requests_left == 0 {
            return Err(ReaderError::Unplugged);
        }
        // Frames come in pieces, as they do through a USB adapter.
        let piece = if patience.is_zero() { buffer.len() } else { 7 };
        self.line.receive(&mut buffer[..piece], patience)
    }
}
