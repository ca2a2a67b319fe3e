//! What is wrong with a tag or a draft, at its bytes.

use std::ops::Range;

use super::MemoryMap;
use crate::ascii::is_mostly_text;
use crate::field_tree::{Fault, Key, Role, as_text};
use crate::hex;
use crate::jdtav::layout::database;
use crate::jdtav::layout::memory::{DOD_FILE_TYPE, FILE_TYPE};
use crate::jdtav::layout::summary::{FORMAT_VERSION, VERSION};
use crate::jdtav::{Finding, Place, Reading, TagState};

/// Every fault, where a reading names only the first of a kind.
pub fn on_tag(map: &MemoryMap, reading: &Reading) -> Vec<Fault> {
    let mut faults = Vec::new();
    for (start, expected) in fixed_bytes(map) {
        faults.extend(departure(map, start, expected));
    }
    faults.extend(missing_records(map));
    let own = faults.len();
    for finding in &reading.findings {
        let Some(offset) = finding.address.map(|address| address.image_offset()) else {
            continue;
        };
        // A fault around another would mark its damage twice, and put the ends out of order.
        let is_marked = |field: Range<usize>| {
            let overlaps = |one: &Fault| one.bytes.start < field.end && field.start < one.bytes.end;
            faults[..own].iter().any(overlaps)
        };
        // What was not read is not damaged.
        if let Some(field) = map.tree.field_at(offset)
            && map.image.slice(field.bytes()).is_some()
            && !is_marked(field.bytes())
        {
            faults.push(Fault {
                bytes: field.bytes(),
                is_error: finding.is_error(),
                message: without_address(finding),
            });
        }
    }
    faults.sort_by_key(|fault| fault.bytes.start);
    faults
}

/// A fault stands at its bytes, and need not name them.
fn without_address(finding: &Finding) -> String {
    let prefix = finding.address.map(|address| format!("At {address}: "));
    let rest = prefix.and_then(|prefix| finding.message.strip_prefix(&prefix));
    let mut message = rest.unwrap_or(&finding.message).to_owned();
    if let Some(first) = message.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    message
}

pub fn in_draft<'a>(
    map: &MemoryMap,
    findings: impl Iterator<Item = (Place, &'a Finding)>,
) -> Vec<Fault> {
    let fault = |(place, finding): (Place, &Finding)| {
        Some(Fault {
            bytes: map.range_of(place)?,
            is_error: finding.is_error(),
            message: finding.message.clone(),
        })
    };
    let mut faults: Vec<_> = findings.filter_map(fault).collect();
    faults.sort_by_key(|fault| fault.bytes.start);
    faults
}

/// What the standard fixes on this tag, each with its offset.
fn fixed_bytes(map: &MemoryMap) -> Vec<(usize, &'static [u8])> {
    let mut fixed: Vec<(usize, &[u8])> = Vec::new();
    if map.outline.has_structure() {
        fixed.push((FILE_TYPE.start, &DOD_FILE_TYPE));
        let constants = database::CONSTANTS.iter();
        fixed.extend(constants.map(|constant| (constant.start, &constant.bytes[..])));
    }
    if map.outline.state == TagState::Written
        && let Some(kind) = map.outline.summary_kind()
    {
        for field in kind.all_fields() {
            fixed.push((field.caption_range().start, field.caption.as_bytes()));
        }
        fixed.push((VERSION.offset, FORMAT_VERSION.as_bytes()));
    }
    fixed
}

/// From the first to the last known byte from `start` that is not as `expected`.
fn departure(map: &MemoryMap, start: usize, expected: &[u8]) -> Option<Fault> {
    let is_wrong = |&position: &usize| {
        let found = map.image.byte(start + position);
        found.is_some_and(|found| found != expected[position])
    };
    let first = (0..expected.len()).find(is_wrong)?;
    let last = (0..expected.len()).rfind(is_wrong)?;
    let bytes: Range<usize> = start + first..start + last + 1;
    let spell = |bytes: &[u8]| match bytes {
        [0, 0, 0, ..] if bytes.iter().all(|&byte| byte == 0) => "zeros".to_owned(),
        _ if bytes.len() > 12 => format!("{} …", hex::spaced(&bytes[..12])),
        _ => hex::spaced(bytes),
    };
    let whole = if is_mostly_text(expected) && expected.len() > 1 {
        format!(", in \"{}\"", as_text(expected))
    } else {
        String::new()
    };
    let message = format!(
        "The standard has {} here{whole}, but the tag has {}. Writing the tag again fixes it.",
        spell(&expected[first..=last]),
        spell(&map.image.as_bytes()[bytes.clone()])
    );
    Some(Fault {
        bytes,
        is_error: false,
        message,
    })
}

fn missing_records(map: &MemoryMap) -> impl Iterator<Item = Fault> {
    let lists = map
        .tree
        .regions
        .iter()
        .filter(|region| region.record_len.is_some());
    lists
        .flat_map(|list| list.children())
        .filter(|node| node.role == Role::Record && node.key == Key::None)
        .map(|record| Fault {
            bytes: record.bytes(),
            is_error: true,
            message: "The summary counts this record, so the standard has text here, but the tag \
                      has none. Write the tag again from its shipment file."
                .to_owned(),
        })
}
