//! A row of the tables that divide memory and TCMD records.

use std::ops::Range;

/// A stretch of memory, with the words that explain it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub name: &'static str,
    pub start: usize,
    pub len: usize,
    pub help: &'static str,
}

impl Span {
    pub const fn new(name: &'static str, start: usize, len: usize, help: &'static str) -> Self {
        Self {
            name,
            start,
            len,
            help,
        }
    }

    /// The first position after the range.
    pub const fn end(&self) -> usize {
        self.start + self.len
    }

    pub const fn range(&self) -> Range<usize> {
        self.start..self.end()
    }

    pub fn contains(&self, position: usize) -> bool {
        self.range().contains(&position)
    }
}
