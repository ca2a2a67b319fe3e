//! The pre-header and header that describe the records to a handheld (Tables 8 to 10).
//!
//! They restate the record layout, so they are derived from its table.

use std::ops::Range;
use std::sync::LazyLock;

use super::Span;
use super::capacity::Capacity;
use super::memory::{HEADER, PRE_HEADER, RECORDS};
use super::record::{self, RecordField, RecordKind};

/// The one part that differs between tag models.
pub const RECORD_LIMIT: Span = Span::new(
    "Record limit",
    HEADER.start,
    2,
    "How many records the tag has room for, high byte first: 1150, or fewer on a small tag.",
);

/// The pre-header and the header together.
pub const STRUCTURE: Range<usize> = PRE_HEADER.start..HEADER.end();

const TABLE_NAME_LEN: usize = 8;
const COLUMN_NAME_LEN: usize = 10;
/// A column's entry is its type, a reserved byte and its name. The table's own entry is as long.
const ENTRY_LEN: u8 = 2 + COLUMN_NAME_LEN as u8;

/// Bytes that are the same on every formatted tag.
#[derive(Debug)]
pub struct Constant {
    pub name: String,
    pub start: usize,
    pub bytes: Vec<u8>,
}

impl Constant {
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.bytes.len()
    }
}

/// The start of the pre-header, which shows the format where there is no file type to ask.
pub const FORMAT_MARK: Range<usize> = PRE_HEADER.start..PRE_HEADER.start + 2 + TABLE_NAME_LEN;

/// Lays [`Constant`]s end to end, so that none needs its address spelled out.
struct Sequence {
    next: usize,
    constants: Vec<Constant>,
}

impl Sequence {
    fn add(&mut self, name: impl Into<String>, bytes: impl Into<Vec<u8>>) {
        let constant = Constant {
            name: name.into(),
            start: self.next,
            bytes: bytes.into(),
        };
        self.next = constant.range().end;
        self.constants.push(constant);
    }
}

/// All of [`STRUCTURE`] but the record limit, in address order.
pub static CONSTANTS: LazyLock<Vec<Constant>> = LazyLock::new(|| {
    let columns = RecordKind::Commodity.fields();
    let mut all = Sequence {
        next: PRE_HEADER.start,
        constants: Vec::new(),
    };
    all.add("Offset of the field names", [ENTRY_LEN]);
    all.add("Length of a field name entry", [ENTRY_LEN]);
    all.add("Table name", format!("{:TABLE_NAME_LEN$}", "TAV"));
    all.add("Reserved", [0, 0]);
    for (id, column) in columns {
        all.add(
            format!("Type of the {} field (A is text)", column.label),
            [b'A', 0],
        );
        all.add(
            format!("Name of the {} field", column.label),
            format!("{:COLUMN_NAME_LEN$}", id.database_name()),
        );
    }
    all.add(
        "Reserved for more field names",
        vec![0; PRE_HEADER.end() - all.next],
    );

    all.next = RECORD_LIMIT.end();
    all.add("Fields in a record", [RecordField::COUNT as u8]);
    all.add(
        "Offset of the first record",
        [(RECORDS.start - HEADER.start) as u8],
    );
    for (_, column) in columns {
        all.add(
            format!("Offset of the {} field", column.label),
            [column.offset as u8],
        );
    }
    all.add("Length of a record", [record::LEN as u8]);
    all.constants
});

pub fn record_limit_bytes(capacity: Capacity) -> [u8; RECORD_LIMIT.len] {
    (capacity.record_limit() as u16).to_be_bytes()
}
