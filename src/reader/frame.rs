//! What a log is told of the bytes that cross a reader's line.

use std::fmt;
use std::ops::Range;

use crate::hex;

/// Which way a frame went, and what became of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FrameKind {
    /// With what it asks for.
    Sent(String),
    Received,
    /// Noise, or a late or repeated reply.
    Ignored,
}

/// Bytes that crossed the line, as far as a log may know them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    pub kind: FrameKind,
    /// `None` stands for a byte that is hidden.
    bytes: Vec<Option<u8>>,
}

/// Is told of every frame that crosses a line.
pub type FrameLog = Box<dyn FnMut(Frame) + Send>;

impl Frame {
    pub fn new(kind: FrameKind, bytes: &[u8]) -> Self {
        let bytes = bytes.iter().copied().map(Some).collect();
        Self { kind, bytes }
    }

    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    /// Where `wanted`, which is not empty, stands in it.
    pub fn find(&self, wanted: &[u8]) -> Vec<Range<usize>> {
        let is_wanted = |bytes: &[Option<u8>]| bytes.iter().flatten().eq(wanted);
        let places = self.bytes.windows(wanted.len()).enumerate();
        places
            .filter(|(_, bytes)| is_wanted(bytes))
            .map(|(start, _)| start..start + wanted.len())
            .collect()
    }

    /// What lies past the frame's end is passed over.
    pub fn hide(&mut self, range: Range<usize>) {
        for byte in self.bytes.iter_mut().take(range.end).skip(range.start) {
            *byte = None;
        }
    }
}

/// `→ identify: FF 00 03`, with `**` for a hidden byte.
impl fmt::Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            FrameKind::Sent(meaning) => write!(f, "→ {meaning}:")?,
            FrameKind::Received => f.write_str("←")?,
            FrameKind::Ignored => f.write_str("← ignored:")?,
        }
        for byte in &self.bytes {
            let [high, low] = byte.map_or(['*'; 2], hex::digits);
            write!(f, " {high}{low}")?;
        }
        Ok(())
    }
}
