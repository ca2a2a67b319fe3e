//! Cutting packets out of a stream that may be split anywhere, and noisy.

/// In any of the protocols.
pub const LONGEST_FRAME: usize = 262;

#[derive(Debug, Default)]
pub struct Deframer {
    pending: Vec<u8>,
}

/// A packet, with the bytes that it came as.
pub struct Framed<T> {
    pub packet: T,
    pub bytes: Vec<u8>,
    /// What came before it and was no wanted packet.
    pub skipped: Vec<u8>,
}

impl Deframer {
    pub fn feed(&mut self, bytes: &[u8]) {
        self.pending.extend_from_slice(bytes);
    }

    /// The first packet that `parse` accepts.
    ///
    /// Every position is tried, so that noise which looks like the start of a long packet cannot hide a short one.
    pub fn next<T>(&mut self, parse: impl Fn(&[u8]) -> Option<(T, usize)>) -> Option<Framed<T>> {
        let found =
            (0..self.pending.len()).find_map(|start| Some((start, parse(&self.pending[start..])?)));
        let Some((start, (packet, len))) = found else {
            self.pending
                .drain(..self.pending.len().saturating_sub(LONGEST_FRAME));
            return None;
        };
        let skipped = self.pending.drain(..start).collect();
        Some(Framed {
            packet,
            bytes: self.pending.drain(..len).collect(),
            skipped,
        })
    }

    /// Gives up on what has come so far, and returns it.
    pub fn abandon(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.pending)
    }
}
