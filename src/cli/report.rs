//! Findings, truncation and tag contents, as text and as JSON.

use std::path::Path;

use serde_json::{Value, json};

use super::{CommandResult, Failure, console};
use crate::field_tree::compare::Comparison;
use crate::jdtav::finding::grouped_by_fault;
use crate::jdtav::map::handheld_lines;
use crate::jdtav::{self, Finding, Fit, Record, Shipment, TagImage, TagState};
use crate::keyed::Keyed;
use crate::prose::{counted, runs};
use crate::station::storage::images::{self, ImageFile};

pub fn findings_json(findings: &[Finding], shipment: &Shipment) -> Value {
    let object = |finding: &Finding| {
        let severity = finding.severity.to_string();
        let field = finding.place.path(shipment);
        let mut object =
            json!({ "severity": severity, "field": field, "message": finding.message });
        if let Some(address) = finding.address {
            object["address"] = address.image_offset().into();
        }
        object
    };
    findings.iter().map(object).collect()
}

pub fn note_findings(findings: &[Finding], shipment: &Shipment) {
    for group in grouped_by_fault(findings, shipment) {
        let first = &findings[group[0]];
        console::note(format_args!(
            "{}: {}: {}",
            first.severity,
            first.place.path(shipment),
            first.message
        ));
        if let [_, others @ ..] = &group[..]
            && !others.is_empty()
        {
            let indexes = runs(
                others
                    .iter()
                    .filter_map(|&position| findings[position].place.index()),
            );
            console::note(format_args!(
                "  The same in {}, at index {indexes}.",
                counted(others.len(), "more row")
            ));
        }
    }
}

pub fn note_dropped(fit: &Fit, shipment: &Shipment) {
    if fit.is_whole() {
        return;
    }
    console::note(format_args!(
        "Truncated to fit the tag; dropped {}:",
        fit.describe_dropped(shipment)
    ));
    for (list, dropped) in [
        ("records", &fit.records.dropped),
        ("tcmd", &fit.tcmd.dropped),
    ] {
        if !dropped.is_empty() {
            console::note(format_args!("  {list}[{}]", runs(dropped.iter().copied())));
        }
    }
}

/// A record on one line, in columns as wide as the tag's.
pub fn record_line(record: &Record) -> String {
    let columns = record
        .kind()
        .fields()
        .iter()
        .map(|(id, field)| format!("{:1$}", record.get(*id), field.width));
    columns.collect::<Vec<_>>().join(" ").trim_end().to_owned()
}

/// Opens a tag image, and warns of anything doubtful about its file.
pub fn open_image(path: &Path) -> Result<ImageFile, Failure> {
    let mut file = images::open(path)?;
    console::warnings(file.warning.take());
    Ok(file)
}

/// Lists what has changed on a tag, or would.
pub fn note_changes(changes: &Comparison) {
    for difference in &changes.differences {
        console::note(format_args!("  {difference}"));
    }
}

pub fn show_image(image: &TagImage, as_json: bool) -> CommandResult {
    let reading = jdtav::decode(image);
    let blank = Shipment::default();
    let shipment = reading.shipment.as_ref().unwrap_or(&blank);
    if as_json {
        return console::json(&json!({
            "state": reading.state.key(),
            "written_at": reading.written_at.map(|time| time.to_string()),
            "shipment": reading.shipment.as_ref().map(Shipment::to_value),
            "findings": findings_json(&reading.findings, shipment),
        }));
    }

    let mut lines = vec![format!("State: {}", reading.state.key())];
    lines.extend(
        reading
            .written_at
            .map(|time| format!("Last written: {time}")),
    );
    if reading.state == TagState::Written {
        lines.push(format!(
            "Tag name: {}\nProfile: {}\n\nSummary",
            shipment.tag_name,
            shipment.profile.key()
        ));
        let screen = handheld_lines(image);
        lines.extend(
            screen
                .iter()
                .filter(|line| !line.is_empty())
                .map(|line| format!("      {line}")),
        );
        lines.push(format!("\n{}", counted(shipment.records.len(), "record")));
        lines.extend(
            shipment
                .records
                .iter()
                .enumerate()
                .map(|(index, record)| format!("{index:4}  {}", record_line(record))),
        );
        lines.push(format!("\n{}", counted(shipment.tcmd.len(), "TCMD record")));
        lines.extend(
            shipment
                .tcmd
                .iter()
                .enumerate()
                .map(|(index, line)| format!("{index:4}  {line}")),
        );
    }
    console::result(lines.join("\n"))?;
    note_findings(&reading.findings, shipment);
    Ok(())
}
