//! A shipment file as a tree, to compare with a tag or another file.

use std::ops::Range;

use super::lists::{List, with_columns};
use super::regions::{SUMMARY_KEY, field_node};
use crate::ascii::is_plain;
use crate::field_tree::{FieldTree, Gaps, Key, Node, Role, Spaces, Spelling};
use crate::jdtav::layout::memory::{RECORDS, SUMMARY, TAG_NAME, TCMD};
use crate::jdtav::layout::summary::TYPE;
use crate::jdtav::layout::{Field, record, tcmd, unpadded};
use crate::jdtav::{Record, Shipment};
use crate::keyed::Keyed;

/// The shipment as a tag without limits would hold it: nothing is left off, only what the standard
/// cuts is cut, and a value is equal to itself as written.
pub fn tree_of_shipment(shipment: &Shipment) -> FieldTree {
    let mut writer = Writer::default();
    let profile = shipment.profile.key();
    let regions = vec![
        writer.summary(shipment),
        writer.records(shipment),
        writer.tcmd(shipment),
        writer.field(&TAG_NAME, 0, &shipment.tag_name),
        writer
            .raw("Profile", profile.as_bytes(), Role::Value(0))
            .named("profile"),
    ];
    FieldTree {
        bytes: writer.bytes.into_iter().map(Some).collect(),
        gaps: Gaps::NotWritten,
        spaces: Spaces::default(),
        regions,
        faults: Vec::new(),
    }
}

/// Lays values end to end, and makes their nodes.
#[derive(Default)]
struct Writer {
    bytes: Vec<u8>,
}

impl Writer {
    fn raw(&mut self, name: &'static str, bytes: &[u8], role: Role) -> Node {
        let start = self.bytes.len();
        self.bytes.extend(bytes);
        Node::of_bytes(name, start..self.bytes.len(), role)
    }

    fn value(&mut self, field: &Field, value: &str) -> Range<usize> {
        let start = self.bytes.len();
        if value.len() <= field.width && is_plain(value) {
            self.bytes.resize(start + field.width, 0);
            field.encode(value, &mut self.bytes[start..]);
        } else {
            self.bytes.extend(value.as_bytes());
        }
        start..self.bytes.len()
    }

    fn field(&mut self, field: &Field, number: usize, value: &str) -> Node {
        let value = unpadded(value);
        field_node(field, self.value(field, value), Role::Value(number)).saying(value)
    }

    fn summary(&mut self, shipment: &Shipment) -> Node {
        let start = self.bytes.len();
        let kind = shipment.summary.kind;
        let form = self.raw(TYPE.label, &[kind.type_byte()], Role::System);
        let mut fields = vec![form.named(TYPE.key).saying(kind.key())];
        for (number, (id, field)) in kind.fields().iter().enumerate() {
            fields.push(self.field(field, number, shipment.summary.get(*id)));
        }
        Node::of_bytes(SUMMARY.name, start..self.bytes.len(), Role::Group)
            .named(SUMMARY_KEY)
            .holding(fields)
    }

    fn record(&mut self, index: usize, record: &Record, is_ammunition: bool) -> Node {
        let start = self.bytes.len();
        let kind = record.kind();
        let mut fields = Vec::new();
        if !record.is_commodity() {
            fields.push(self.raw(
                "Data item mark",
                &[b' '; record::DATA_ITEM_LEAD],
                Role::Unused,
            ));
        }
        for (id, field) in kind.fields() {
            let field = kind.field(*id, is_ammunition).unwrap_or(field);
            let mut value = unpadded(record.get(*id));
            if record.is_whole_lead_tcn(*id) {
                value = value.get(..field.width).unwrap_or(value);
            }
            fields.push(self.field(field, *id as usize, value));
        }
        List::Records
            .record_node(index, start..self.bytes.len(), false)
            .key(Key::Index(index))
            .spelled(Spelling::Fields)
            .holding(fields)
    }

    fn records(&mut self, shipment: &Shipment) -> Node {
        let start = self.bytes.len();
        let record = |(index, record)| self.record(index, record, shipment.is_ammunition());
        let records = shipment.records.iter().enumerate().map(record).collect();
        List::Records
            .node(RECORDS.name, start..self.bytes.len(), Role::Group)
            .holding(records)
    }

    fn tcmd(&mut self, shipment: &Shipment) -> Node {
        let start = self.bytes.len();
        let line = |(index, line): (usize, &String)| {
            let line = unpadded(line);
            let bytes = self.value(&tcmd::LINE, line);
            let node = List::Tcmd.record_node(index, bytes.clone(), false);
            let node = node.key(Key::Index(index)).saying(line);
            if bytes.len() == tcmd::LEN {
                with_columns(node, &self.bytes[bytes])
            } else {
                node
            }
        };
        let lines = shipment.tcmd.iter().enumerate().map(line).collect();
        List::Tcmd
            .node(TCMD.name, start..self.bytes.len(), Role::Group)
            .holding(lines)
    }
}
