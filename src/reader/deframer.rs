//! Cutting frames out of a stream of bytes that may be split anywhere, and noisy.

/// How a protocol's frames follow each other. Each driver has its own.
#[derive(Clone, Copy, Debug)]
pub struct Framing {
    /// In bytes: the longest frame.
    pub max_len: usize,
    /// How many bytes to pass over when no wanted frame starts at the first of them. `None` waits
    /// for more, as a protocol must whose frames have a length but no checksum.
    pub skip: fn(&[u8]) -> Option<usize>,
}

impl Framing {
    /// For frames that a checksum tells from noise. Every position is tried, so that noise which
    /// looks like the start of a long frame cannot hide a short one.
    pub const fn checksummed(max_len: usize) -> Self {
        Self {
            max_len,
            skip: |_| Some(1),
        }
    }

    /// How far it is from the start of `bytes` to the next place where a frame may start.
    fn step(&self, bytes: &[u8]) -> Option<usize> {
        match (self.skip)(bytes) {
            _ if bytes.is_empty() => None,
            Some(count) => Some(count.clamp(1, bytes.len())),
            // A false length must not make the wait endless.
            None if bytes.len() >= self.max_len => Some(1),
            None => None,
        }
    }
}

/// Gathers the bytes that have come, until they hold a whole frame.
#[derive(Debug)]
pub struct Deframer {
    framing: Framing,
    pending: Vec<u8>,
}

/// A packet that was cut from a stream, with the bytes that it came as.
pub struct Framed<T> {
    pub packet: T,
    pub bytes: Vec<u8>,
    /// What came before it and was no wanted packet.
    pub skipped: Vec<u8>,
}

impl Deframer {
    pub fn new(framing: Framing) -> Self {
        Self {
            framing,
            pending: Vec::new(),
        }
    }

    pub fn max_frame_len(&self) -> usize {
        self.framing.max_len
    }

    pub fn set_framing(&mut self, framing: Framing) {
        self.framing = framing;
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        self.pending.extend_from_slice(bytes);
    }

    /// Makes `bytes` the first that are pending.
    pub fn put_back(&mut self, bytes: Vec<u8>) {
        self.pending.splice(..0, bytes);
    }

    /// The first packet that `parse` accepts.
    pub fn next<T>(&mut self, parse: impl Fn(&[u8]) -> Option<(T, usize)>) -> Option<Framed<T>> {
        let mut start = 0;
        // No frame that is still on its way can start before this.
        let mut expired = 0;
        while start < self.pending.len() {
            let rest = &self.pending[start..];
            if let Some((packet, len)) = parse(rest) {
                let skipped = self.pending.drain(..start).collect();
                let bytes = self.pending.drain(..len).collect();
                return Some(Framed {
                    packet,
                    bytes,
                    skipped,
                });
            }
            let Some(step) = self.framing.step(rest) else {
                break;
            };
            start += step;
            if rest.len() > self.framing.max_len {
                expired = start;
            }
        }
        self.pending.drain(..expired);
        None
    }

    /// Gives up on all that can be passed over, and returns it.
    pub fn abandon(&mut self) -> Vec<u8> {
        let mut end = 0;
        while let Some(step) = self.framing.step(&self.pending[end..]) {
            end += step;
        }
        self.pending.drain(..end).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Frames that start with their own length in two bytes, and have no checksum.
    const COUNTED: Framing = Framing {
        max_len: 1000,
        skip: counted_len,
    };

    fn counted_len(bytes: &[u8]) -> Option<usize> {
        let len = usize::from(u16::from_be_bytes(*bytes.first_chunk()?));
        (len <= bytes.len()).then_some(len)
    }

    /// Accepts a frame whose third byte is 7.
    fn wanted(bytes: &[u8]) -> Option<((), usize)> {
        let len = counted_len(bytes)?;
        (bytes[..len].get(2) == Some(&7)).then_some(((), len))
    }

    #[test]
    fn a_frame_may_be_as_long_as_its_driver_says() {
        let mut frame = vec![0x03, 0xE8, 7];
        frame.resize(1000, 0xFF);
        for framing in [COUNTED, Framing::checksummed(1000)] {
            let mut deframer = Deframer::new(framing);
            deframer.feed(&frame[..999]);
            assert!(deframer.next(wanted).is_none());
            deframer.feed(&frame[999..]);
            assert_eq!(deframer.next(wanted).unwrap().bytes, frame);
        }
    }

    #[test]
    fn a_driver_can_keep_the_inside_of_a_frame_from_passing_for_one() {
        let mut deframer = Deframer::new(COUNTED);
        deframer.feed(&[0, 7, 1, 0, 3, 7]);
        assert!(deframer.next(wanted).is_none());
        assert!(deframer.abandon().is_empty());
        deframer.feed(&[9, 0, 4, 7, 2]);
        assert_eq!(deframer.next(wanted).unwrap().bytes, [0, 4, 7, 2]);
    }

    #[test]
    fn noise_does_not_pile_up() {
        for framing in [COUNTED, Framing::checksummed(1000)] {
            let mut deframer = Deframer::new(framing);
            deframer.feed(&[0xFF; 5000]);
            assert!(deframer.next(wanted).is_none());
            assert!(deframer.pending.len() <= 1000);
        }
    }
}
