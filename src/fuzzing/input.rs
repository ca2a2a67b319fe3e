//! Taking choices from the front of a fuzzer's input.

use std::borrow::Cow;

/// What is left of an input. Past its end, every number is zero.
pub struct Input<'a>(pub &'a [u8]);

impl<'a> Input<'a> {
    /// Fewer, if no more are left.
    pub fn bytes(&mut self, count: usize) -> &'a [u8] {
        let (taken, rest) = self.0.split_at(count.min(self.0.len()));
        self.0 = rest;
        taken
    }

    pub fn byte(&mut self) -> u8 {
        self.bytes(1).first().copied().unwrap_or_default()
    }

    /// A big-endian number of `count` bytes.
    pub fn number(&mut self, count: usize) -> usize {
        (0..count).fold(0, |number, _| number << 8 | usize::from(self.byte()))
    }

    /// Bytes that start with their own count.
    pub fn counted(&mut self) -> &'a [u8] {
        let count = self.number(1);
        self.bytes(count)
    }

    pub fn flag(&mut self) -> bool {
        self.byte() & 1 == 1
    }

    pub fn choice<'t, T>(&mut self, choices: &'t [T]) -> &'t T {
        &choices[self.number(1) % choices.len()]
    }

    /// All the rest.
    pub fn text(self) -> Cow<'a, str> {
        String::from_utf8_lossy(self.0)
    }
}
