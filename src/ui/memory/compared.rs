//! A comparison, with the bytes to mark on either side.

use std::ops::Range;

use super::look::Look;
use crate::field_tree::FieldTree;
use crate::field_tree::compare::{Both, Comparison, Difference};

/// Bytes that stand out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mark {
    pub bytes: Range<usize>,
    pub look: Look,
}

impl Mark {
    /// Those of `marks`, which are in order and do not overlap, that touch `bytes`.
    pub fn within(marks: &[Self], bytes: Range<usize>) -> &[Self] {
        let rest = &marks[marks.partition_point(|mark| mark.bytes.end <= bytes.start)..];
        &rest[..rest.partition_point(|mark| mark.bytes.start < bytes.end)]
    }
}

/// How two trees differ, ready to be painted.
pub struct Compared {
    pub comparison: Comparison,
    pub marks: Both<Vec<Mark>>,
}

impl Compared {
    pub fn new([old, new]: Both<&FieldTree>) -> Self {
        let comparison = Comparison::new(old, new);
        let marks = [0, 1].map(|side| {
            let mark = |difference: &Difference| {
                Some(Mark {
                    bytes: difference.sides()[side]?.bytes.clone(),
                    look: Self::look_of(difference),
                })
            };
            let mut marks: Vec<_> = comparison.differences.iter().filter_map(mark).collect();
            marks.sort_by_key(|mark| mark.bytes.start);
            marks
        });
        Self { comparison, marks }
    }

    pub fn look_of(difference: &Difference) -> Look {
        match difference.sides() {
            [None, _] => Look::Added,
            [_, None] => Look::Removed,
            _ => Look::Changed,
        }
    }
}
