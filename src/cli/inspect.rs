//! `map`, `diff` and `recover`: what an image's bytes are, how two differ, and what is left on one.

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::{Map, Value, json};

use super::{CommandResult, Failure, console, report};
use crate::field_tree::compare::{Comparison, Difference, Side};
use crate::field_tree::{FieldTree, Key, Node, Radix, Role};
use crate::jdtav::layout::record::RecordKind;
use crate::jdtav::map::tree_of_shipment;
use crate::jdtav::outline::Outline;
use crate::jdtav::recover::recover;
use crate::jdtav::{Address, Place, Shipment, TagState};
use crate::keyed::Keyed;
use crate::prose::counted;
use crate::station::inspection::TagView;
use crate::station::storage::files::{self, FileKind};

/// The arguments of `map`.
#[derive(Args)]
pub struct MapArgs {
    /// A tag image (.tag)
    image: PathBuf,
    /// Print it as JSON
    #[arg(long)]
    json: bool,
}

impl MapArgs {
    pub fn run(self) -> CommandResult {
        let file = report::open_image(&self.image)?;
        let tree = TagView::new(String::new(), file.image).map.tree;
        let mut objects = Vec::new();
        let mut lines = String::new();
        for (node, path) in tree.fields() {
            // A small tag's dump ends early, and a bare one has no standard memory.
            let start = node.bytes().start;
            let Some(stored) = file.stored.iter().find(|stored| stored.contains(&start)) else {
                continue;
            };
            let bytes = start..node.bytes().end.min(stored.end);
            let name = tree.describe(node);
            let value = tree.value(node);
            let faults = tree.faults_in(bytes.clone()).iter();
            let findings: Vec<_> = faults.map(|fault| &fault.message).collect();
            if self.json {
                let (memory, address) = match Address::at(start) {
                    Address::Extended(address) => ("extended", address),
                    Address::Standard(address) => ("standard", address),
                };
                objects.push(json!({
                    "memory": memory,
                    "address": address,
                    "length": bytes.len(),
                    "field": path,
                    "name": name,
                    "kind": kind_of(&tree, node),
                    "value": value,
                    "findings": findings,
                }));
                continue;
            }
            let addresses = tree.spaces.addresses(bytes, Radix::Decimal);
            let value = value.unwrap_or("(not read)".to_owned());
            lines += format!("{addresses:>13}  {name:40}  {value}").trim_end();
            lines.push('\n');
            for finding in findings {
                lines += &format!("{:15}! {finding}\n", "");
            }
        }
        if self.json {
            console::json(&objects.into())
        } else {
            console::text(&lines)
        }
    }
}

fn kind_of(tree: &FieldTree, node: &Node) -> &'static str {
    match node.role {
        Role::Absent => "absent",
        _ if tree.bytes[node.bytes()].contains(&None) => "unread",
        _ if node.is_left_over => "left over",
        Role::Group | Role::Record | Role::Value(_) => "value",
        Role::System => "automatic",
        Role::Fixed => "fixed",
        Role::Unused => "unused",
    }
}

/// The arguments of `diff`.
#[derive(Args)]
pub struct DiffArgs {
    /// A tag image or a shipment file, as it was
    old: PathBuf,
    /// A tag image or a shipment file, as it is now
    new: PathBuf,
    /// Print the differences as JSON
    #[arg(long)]
    json: bool,
}

impl DiffArgs {
    pub fn run(self) -> CommandResult {
        let trees = [tree_of(&self.old)?, tree_of(&self.new)?];
        let comparison = Comparison::new(&trees[0], &trees[1]);
        if comparison.unknown > 0 {
            console::warnings([format!(
                "{} could not be compared, because an image lacks the bytes.",
                counted(comparison.unknown, "field")
            )]);
        }
        let differences = comparison.differences.iter();
        if self.json {
            let object = |difference: &Difference| {
                let [old, new] = [0, 1]
                    .map(|side| difference.sides()[side].map(|own| value_json(&trees[side], own)));
                json!({ "field": path_of(difference), "old": old, "new": new })
            };
            return console::json(&differences.map(object).collect());
        }
        if comparison.differences.is_empty() {
            console::note("No differences.");
        }
        let line = |difference| format!("{}  {difference}\n", path_of(difference));
        console::text(&differences.map(line).collect::<String>())
    }
}

fn tree_of(path: &Path) -> Result<FieldTree, Failure> {
    if !matches!(FileKind::of(path)?, FileKind::Image) {
        return Ok(tree_of_shipment(&files::open_shipment(path)?));
    }
    let view = TagView::new(String::new(), report::open_image(path)?.image);
    let said = format!("{} {}", path.display(), view.contents());
    if !view.has_summary() {
        return Err(Failure::Other(format!("{said}. Dump the tag again.")));
    } else if view.reading.state != TagState::Written {
        console::note(format_args!(
            "note: {said}. What is left over in it is not compared."
        ));
    }
    if let count @ 1.. = view.map.tree.faults.len() {
        console::warnings([format!(
            "{} is damaged in {}. The command map shows where.",
            path.display(),
            counted(count, "place")
        )]);
    }
    Ok(view.map.tree)
}

/// Fixed bytes are named by their address, as in a finding.
fn path_of(difference: &Difference) -> String {
    difference.path.clone().unwrap_or_else(|| {
        let start = difference.new.as_ref().map_or(0, |side| side.bytes.start);
        Place::Memory(Address::at(start)).path(&Shipment::default())
    })
}

/// A whole record is an object, as in a shipment file.
fn value_json(tree: &FieldTree, side: &Side) -> Value {
    let is_whole = |record: &&Node| record.bytes() == side.bytes && !record.ends_path();
    let Some(record) = tree.record_at(side.bytes.start).filter(is_whole) else {
        return side.value.clone().into();
    };
    let kind = RecordKind::of(&tree.known(record.bytes()).unwrap_or_default());
    let mut object = Map::from_iter([("type".to_owned(), kind.key().into())]);
    for field in record.children() {
        if let Key::Name(key) = field.key
            && let Some(value) = tree.value(field).filter(|value| !value.is_empty())
        {
            object.insert(key.to_owned(), value.into());
        }
    }
    object.into()
}

/// The arguments of `recover`.
#[derive(Args)]
pub struct RecoverArgs {
    /// The image of an erased tag, from tag dump
    image: PathBuf,
    /// Also give the records that are known to be older; the tag then need not be erased
    #[arg(long)]
    all: bool,
}

impl RecoverArgs {
    pub fn run(self) -> CommandResult {
        let image = report::open_image(&self.image)?.image;
        if Outline::of(&image).state == TagState::Written && !self.all {
            return Err(Failure::Other(
                "The tag is not erased: it holds a shipment. Use show for that, or add --all for \
                 what older shipments have left."
                    .to_owned(),
            ));
        }
        let recovery = recover(&image).map_err(|error| Failure::Rare(error.into()))?;
        for note in recovery.notes() {
            console::note(note);
        }
        if recovery.has_older() && !self.all {
            console::note("The older records are left out. Add --all to have them too.");
        }
        report::note_findings(&recovery.findings, &recovery.shipment);
        let shipment = if self.all {
            recovery.everything
        } else {
            recovery.shipment
        };
        console::text(&shipment.to_json())
    }
}
