//! The regions of a tag's tree, and the fields of those that are no lists.

use std::ops::Range;

use super::Mapper;
use super::lists::List;
use crate::field_tree::{FieldTree, Node, Role, Space, Spaces, Spelling, with_gaps_filled};
use crate::jdtav::layout::capacity::Capacity;
use crate::jdtav::layout::database::{self, RECORD_LIMIT};
use crate::jdtav::layout::memory::{
    self, END_OF_FILE, EXTENDED_LEN, FILE_TYPE, HEADER, IMAGE_LEN, NAME, PRE_HEADER, QUERY_RESULTS,
    STANDARD, SUMMARY, WRITTEN_AT,
};
use crate::jdtav::layout::summary::{
    ERASED_TYPE, RECORD_COUNT, SummaryKind, TCMD_COUNT, TYPE, VERSION,
};
use crate::jdtav::layout::{Field, Span};
use crate::jdtav::outline::{self, Outline, TagState};
use crate::jdtav::time::TagTime;
use crate::keyed::Keyed;

pub const SUMMARY_KEY: &str = "summary";

pub const LEFT_OVER_HELP: &str = "Left from an earlier shipment. Handhelds ignore it, but it can \
                                  be read until the tag is wiped.";

pub fn span_node(span: Span, role: Role) -> Node {
    Node::of_bytes(span.name, span.range(), role).help(span.help)
}

/// The node of `field` in `bytes`, which are its own unless it belongs to a record.
pub fn field_node(field: &Field, bytes: Range<usize>, role: Role) -> Node {
    let node = Node::of_bytes(field.label, bytes, role).help(field.help);
    match field.key {
        "" => node,
        key => node.named(key),
    }
}

/// Whether memory is as a new or a wiped tag has it.
pub fn is_blank(bytes: &[u8]) -> bool {
    [0, u8::MAX]
        .iter()
        .any(|blank| bytes.iter().all(|byte| byte == blank))
}

impl Outline {
    /// Whether the tag is in the DoD format, or has been.
    pub(super) fn has_structure(&self) -> bool {
        self.state != TagState::Unformatted || self.kind.is_some()
    }

    /// The layout of the summary, in use or left over.
    pub(super) fn summary_kind(&self) -> Option<SummaryKind> {
        match self.state {
            TagState::Written => Some(self.kind.unwrap_or_default()),
            _ => self.kind,
        }
    }
}

impl Mapper<'_> {
    /// With the number of left-over records in it.
    pub(super) fn tree(&self) -> (FieldTree, usize) {
        let capacity = self.capacity();
        let end = capacity.extended_len();
        let (records, left_over_records) = self.list(List::Records, capacity);
        let (tcmd, left_over_tcmd) = self.list(List::Tcmd, capacity);
        let mut regions = vec![
            self.summary(),
            self.structure(PRE_HEADER),
            self.structure(HEADER),
            records,
            tcmd,
            self.standard_memory(),
        ];
        if end == EXTENDED_LEN {
            regions.push(span_node(QUERY_RESULTS, Role::Unused).saying("the tag's own"));
        }
        if let Some(size) = capacity.flat_size().filter(|size| size.bytes() == end) {
            let help = "A tag with one flat memory keeps them here. Standard memory shows them.";
            let node = Node::of_bytes("Tag name and date", size.name_and_date(), Role::System);
            regions.push(node.help(help).spelled(Spelling::Hex));
        }
        let reserved = |bytes| {
            Node::of_bytes("Reserved", bytes, Role::Unused)
                .help("The standard gives these bytes no use.")
                .spelled(Spelling::Hex)
        };
        let space = |name, prefix, bytes, lacking| Space {
            name,
            prefix,
            bytes,
            lacking,
            note: String::new(),
        };
        let lacking = STANDARD.len - self.outline.capacity.standard_memory().len();
        let tree = FieldTree {
            bytes: self.image.to_options(),
            gaps: self.gaps,
            spaces: Spaces(vec![
                space("Extended memory", "", 0..end, 0),
                space(STANDARD.name, "S", STANDARD.range(), lacking),
            ]),
            regions: with_gaps_filled(0..IMAGE_LEN, regions, reserved),
            faults: Vec::new(),
        };
        (tree, left_over_records + left_over_tcmd)
    }

    /// A tag that says it is small is taken at its word only if nothing lies beyond its end.
    fn capacity(&self) -> Capacity {
        let Outline {
            capacity,
            records,
            tcmd,
            ..
        } = self.outline;
        let beyond = &self.image.as_bytes()[capacity.extended_len()..EXTENDED_LEN];
        let is_within = records <= capacity.record_limit() && tcmd <= capacity.tcmd_limit();
        if is_within && is_blank(beyond) {
            capacity
        } else {
            Capacity::default()
        }
    }

    /// Bytes that hold no field and no record.
    pub(super) fn spare(&self, bytes: Range<usize>, help: &'static str) -> Node {
        let name = match self.image.slice(bytes.clone()) {
            None => self.gaps.label(),
            Some(held) if is_blank(held) => "Blank",
            Some(_) => {
                return Node::of_bytes("Other data", bytes, Role::Unused)
                    .help("Nothing in the DoD format. Handhelds ignore it.")
                    .spelled(Spelling::Hex);
            }
        };
        Node::of_bytes(name, bytes, Role::Unused)
            .help(help)
            .saying("")
    }

    fn summary(&self) -> Node {
        let state = self.outline.state;
        let is_left_over = state != TagState::Written;
        let kind = self.outline.summary_kind();
        let mut fields = Vec::new();
        if self.outline.has_structure() {
            let (byte, form) = match kind {
                Some(kind) if !is_left_over => (kind.type_byte(), kind.key()),
                _ => (ERASED_TYPE, state.key()),
            };
            let node = field_node(&TYPE, TYPE.range(), Role::System);
            let is_sound = self.image.byte(TYPE.offset) == Some(byte);
            fields.push(if is_sound { node.saying(form) } else { node });
            for count in [&RECORD_COUNT, &TCMD_COUNT] {
                let number = outline::count(self.image, count);
                let spelling =
                    number.map_or(Spelling::Text, |number| Spelling::Given(number.to_string()));
                fields.push(field_node(count, count.range(), Role::System).spelled(spelling));
            }
        }
        if let Some(kind) = kind {
            let caption = |field: &Field| {
                Node::of_bytes("Fixed text", field.caption_range(), Role::Fixed)
                    .help("Labels and line ends for the handheld.")
            };
            let value = |(number, (_, field)): (usize, &(_, Field))| {
                field_node(field, field.range(), Role::Value(number))
            };
            let values = kind.fields().iter().enumerate().map(value);
            let version = field_node(&VERSION, VERSION.range(), Role::Fixed);
            let all = kind
                .all_fields()
                .map(caption)
                .chain(values)
                .chain([version]);
            fields.extend(all.map(|node| node.left_over_if(is_left_over)));
        }
        let words = match kind {
            Some(kind) if is_left_over => format!("{}, left over", kind.label()),
            Some(kind) => kind.label().to_owned(),
            None => "none".to_owned(),
        };
        let spare = |bytes| self.spare(bytes, SUMMARY.help);
        span_node(SUMMARY, Role::Group)
            .named(SUMMARY_KEY)
            .saying(words)
            .holding(with_gaps_filled(SUMMARY.range(), fields, spare))
    }

    /// The pre-header or the header.
    fn structure(&self, region: Span) -> Node {
        let node = span_node(region, Role::Group);
        if !self.outline.has_structure() {
            let spare = self.spare(region.range(), region.help);
            return node.saying("not formatted").holding(vec![spare]);
        }
        let constant = move |constant: &'static database::Constant| {
            let spelling = match constant.bytes[..] {
                [_] => Spelling::Number,
                [0, ..] => Spelling::Hex,
                _ => Spelling::Text,
            };
            Node::of_bytes(&constant.name, constant.range(), Role::Fixed)
                .help(region.help)
                .spelled(spelling)
        };
        node.saying("").holding_later(move || {
            let limit = span_node(RECORD_LIMIT, Role::System).spelled(Spelling::Number);
            let all = [limit]
                .into_iter()
                .chain(database::CONSTANTS.iter().map(constant));
            all.filter(|node| region.contains(node.bytes().start))
                .collect()
        })
    }

    fn standard_memory(&self) -> Node {
        let kept = self.outline.capacity.standard_memory();
        let node = |span: Span| match span {
            _ if !kept.contains(&span.start) => span_node(span, Role::Absent)
                .help("A tag with one flat memory has no place for this.")
                .saying("not on this tag"),
            _ if !self.outline.has_structure() => {
                span_node(span, Role::Unused).spelled(Spelling::Hex)
            }
            NAME => {
                let is_named = self.image.byte(NAME.start).is_some_and(|byte| byte != 0);
                let is_written = self.outline.state == TagState::Written;
                let role = if is_written || is_named {
                    Role::Value(0)
                } else {
                    Role::Unused
                };
                field_node(&memory::TAG_NAME, span.range(), role)
                    .left_over_if(is_named && !is_written)
            }
            WRITTEN_AT => {
                let bytes = self.image.slice(span.range());
                let time = bytes.and_then(|bytes| TagTime::from_bcd(bytes.try_into().ok()?));
                let spelling =
                    time.map_or(Spelling::Hex, |time| Spelling::Given(time.for_people()));
                span_node(span, Role::System).spelled(spelling)
            }
            END_OF_FILE => span_node(span, Role::System).spelled(Spelling::Number),
            FILE_TYPE => span_node(span, Role::Fixed).spelled(Spelling::Hex),
            _ => span_node(span, Role::Unused).spelled(Spelling::Hex),
        };
        span_node(STANDARD, Role::Group)
            .saying("")
            .holding(memory::STANDARD_PARTS.map(node).into())
    }
}
