//! The records and the TCMD records of a tag's tree, in use or left over.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::LazyLock;

use super::Mapper;
use super::regions::{LEFT_OVER_HELP, field_node, is_blank, span_node};
use crate::ascii::{is_mostly_text, is_printable};
use crate::field_tree::{Key, Node, Role, Spelling, with_gaps_filled};
use crate::jdtav::layout::Span;
use crate::jdtav::layout::capacity::Capacity;
use crate::jdtav::layout::memory::{self, EXTENDED_LEN, RECORDS, TCMD, TagModel};
use crate::jdtav::layout::record::{self, RecordKind};
use crate::jdtav::layout::tcmd::{self, TcmdLine};
use crate::prose::{counted, grouped};

pub const RECORDS_KEY: &str = "records";
pub const TCMD_KEY: &str = "tcmd";

/// Made once, since each keystroke in the form makes a new tree.
static RECORD_NAMES: LazyLock<Vec<String>> = LazyLock::new(|| {
    let slots = 0..TagModel::Full128K.record_limit();
    slots.map(record_name).collect()
});

fn record_name(slot: usize) -> String {
    format!("Record {}", slot + 1)
}

/// One of a tag's two rows of slots.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum List {
    Records,
    Tcmd,
}

impl List {
    const fn span(self) -> Span {
        match self {
            Self::Records => RECORDS,
            Self::Tcmd => TCMD,
        }
    }

    const fn noun(self) -> &'static str {
        match self {
            Self::Records => "record",
            Self::Tcmd => "TCMD record",
        }
    }

    const fn slot(self, slot: usize) -> Range<usize> {
        match self {
            Self::Records => memory::record_slot(slot),
            Self::Tcmd => memory::tcmd_slot(slot),
        }
    }

    /// The list's node, without its records.
    pub fn node(self, name: &'static str, bytes: Range<usize>, role: Role) -> Node {
        let key = match self {
            Self::Records => RECORDS_KEY,
            Self::Tcmd => TCMD_KEY,
        };
        Node::of_bytes(name, bytes, role)
            .help(self.span().help)
            .named(key)
            .list(self.slot(0).len())
    }

    /// The node of the record in `slot`, without its fields.
    pub fn record_node(self, slot: usize, bytes: Range<usize>, is_left_over: bool) -> Node {
        let name: Cow<'static, str> = match (self, RECORD_NAMES.get(slot)) {
            (Self::Records, Some(name)) => name.into(),
            (Self::Records, None) => record_name(slot).into(),
            (Self::Tcmd, _) => format!("TCMD record {}", slot + 1).into(),
        };
        let help = match self {
            _ if is_left_over => LEFT_OVER_HELP,
            Self::Records => "A commodity, or a data item of a header and a value.",
            Self::Tcmd => tcmd::LINE.help,
        };
        Node::of_bytes(name, bytes, Role::Record)
            .help(help)
            .left_over_if(is_left_over)
    }
}

/// What a slot beyond the tag's count holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spare {
    Unknown,
    Blank,
    Record,
    Other,
}

impl Spare {
    fn of(bytes: Option<&[u8]>) -> Self {
        match bytes {
            None => Self::Unknown,
            Some(bytes) if is_blank(bytes) => Self::Blank,
            Some(bytes) if is_mostly_text(bytes) => Self::Record,
            Some(_) => Self::Other,
        }
    }
}

impl Mapper<'_> {
    /// The region on a tag of that `capacity`, and how many of its records are left over.
    pub(super) fn list(&self, list: List, capacity: Capacity) -> (Node, usize) {
        let span = list.span();
        let [records, tcmd] = capacity.data_areas();
        let bytes = match list {
            List::Records => records,
            List::Tcmd => tcmd,
        };
        if bytes.is_empty() {
            // To a comparison, it is a list without records.
            let beyond = capacity.extended_len()..EXTENDED_LEN;
            let absent = list.node("Not on this tag", beyond, Role::Absent);
            let help = "A small tag's memory ends here, and has no room for TCMD records.";
            return (absent.help(help).saying(""), 0);
        }
        let room = bytes.len() / list.slot(0).len();
        let in_use = match list {
            List::Records => self.outline.records,
            List::Tcmd => self.outline.tcmd,
        };
        let mut children = self.records_in_use(list, in_use);

        let spares: Vec<_> = (in_use..room)
            .map(|slot| Spare::of(self.image.slice(list.slot(slot))))
            .collect();
        let mut left_over = 0;
        let mut next = in_use;
        for run in spares.chunk_by(Spare::eq) {
            let slots = next..next + run.len();
            next = slots.end;
            if run[0] == Spare::Record {
                left_over += slots.len();
                children.push(self.left_over(list, slots));
            } else {
                let bytes = list.slot(slots.start).start..list.slot(slots.end).start;
                children.push(self.spare(bytes, span.help));
            }
        }

        let mut words = format!("{} of {}", grouped(in_use), grouped(room));
        if left_over > 0 {
            words += &format!(", {} left over", grouped(left_over));
        }
        let region = list.node(span.name, bytes, Role::Group).saying(words);
        (region.holding(children), left_over)
    }

    /// Indexes are the decoded shipment's, which skips a slot that holds nothing.
    fn records_in_use(&self, list: List, count: usize) -> Vec<Node> {
        let mut records = Vec::with_capacity(count + 1);
        let mut index = 0;
        for slot in 0..count {
            let node = list.record_node(slot, list.slot(slot), false);
            let node = match self.image.slice(list.slot(slot)) {
                Some(bytes) if !bytes.iter().copied().any(is_printable) => {
                    records.push(node.saying("missing"));
                    continue;
                }
                Some(bytes) => self.with_fields(list, node, bytes),
                None => node,
            };
            records.push(node.key(Key::Index(index)));
            index += 1;
        }
        records
    }

    fn left_over(&self, list: List, slots: Range<usize>) -> Node {
        let record = |slot: usize| {
            let node = list.record_node(slot, list.slot(slot), true);
            self.with_fields(list, node, &self.image.as_bytes()[list.slot(slot)])
        };
        let bytes = list.slot(slots.start).start..list.slot(slots.end).start;
        Node::of_bytes("Earlier records", bytes, Role::Group)
            .help(LEFT_OVER_HELP)
            .saying(format!("{} left over", counted(slots.len(), list.noun())))
            .left_over_if(true)
            .holding(slots.map(record).collect())
    }

    fn with_fields(&self, list: List, record: Node, bytes: &[u8]) -> Node {
        if list == List::Tcmd {
            return with_columns(record, bytes);
        }
        let kind = RecordKind::of(bytes);
        let start = record.bytes().start;
        let is_left_over = record.is_left_over;
        let is_ammunition = self.is_ammunition && !is_left_over;
        record.spelled(Spelling::Fields).holding_later(move || {
            let mut nodes = Vec::with_capacity(kind.fields().len() + 1);
            if kind == RecordKind::Data {
                let bytes = start..start + record::DATA_ITEM_LEAD;
                let mark = Node::of_bytes("Data item mark", bytes, Role::Fixed)
                    .help("These blanks make the record a data item.");
                nodes.push(mark.left_over_if(is_left_over));
            }
            for (id, field) in kind.fields() {
                let field = kind.field(*id, is_ammunition).unwrap_or(field);
                let bytes = start + field.offset..start + field.range().end;
                let node = field_node(field, bytes, Role::Value(*id as usize));
                nodes.push(node.left_over_if(is_left_over));
            }
            nodes
        })
    }
}

/// The node of a TCMD record that has these `bytes`, with its columns.
pub fn with_columns(record: Node, bytes: &[u8]) -> Node {
    let plain = |&byte: &u8| if is_printable(byte) { byte.into() } else { '?' };
    let line: String = bytes.iter().map(plain).collect();
    let bytes = record.bytes();
    let is_left_over = record.is_left_over;
    record.holding_later(move || {
        let column = |(number, column): (usize, Span)| {
            let start = bytes.start + column.start;
            span_node(Span { start, ..column }, Role::Value(number)).left_over_if(is_left_over)
        };
        let named: Vec<_> = (0..).zip(TcmdLine(&line).columns()).map(column).collect();
        let role = Role::Value(named.len());
        let other = |bytes| {
            Node::of_bytes("Other columns", bytes, role)
                .help(tcmd::LINE.help)
                .left_over_if(is_left_over)
        };
        with_gaps_filled(bytes.clone(), named, other)
    })
}
