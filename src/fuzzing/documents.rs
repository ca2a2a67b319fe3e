//! The JSON files of shipments, consignments and work lists, and the rules that read their values.

use jiff::civil::date;
use strum::VariantArray;

use super::{Target, seeds};
use crate::charset;
use crate::field_tree::compare::Comparison;
use crate::jdtav::map::tree_of_shipment;
use crate::jdtav::{
    self, BuildOptions, Shipment, SummaryKind, TagState, TagTime, compose, from_tcmd, lots,
};
use crate::paperwork::consignment::Consignment;
use crate::paperwork::labels::{self, LabelFormat};
use crate::paperwork::notice::{self, Envelope};
use crate::passive::PrefixIndex;
use crate::station::storage::drafts::DocumentContent;
use crate::work_list::{Checks, WorkList, fields_of};

/// Shipment and consignment files.
pub const DOCUMENTS: Target = Target {
    body: document,
    seeds: || seeds::files("assets/examples", &["json"]),
};

/// Work list files.
pub const WORK_LIST: Target = Target {
    body: work_list,
    seeds: work_list_seeds,
};

fn work_list_seeds() -> Vec<Vec<u8>> {
    let of_one = |example: &crate::examples::Example| {
        let mut list = WorkList::from(example.shipment());
        list.defaults.tag_name = "YARD".to_owned();
        list.insert_blank(1);
        list
    };
    let lists = crate::examples::Example::VARIANTS.iter().map(of_one);
    let lists = lists.chain([crate::examples::work_list()]);
    lists.map(|list| list.to_json().into_bytes()).collect()
}

pub fn some_time() -> TagTime {
    "2006-02-10T14:28Z".parse().expect("a tag can hold it")
}

fn document(input: &[u8]) {
    let Ok(content) = DocumentContent::from_json(&charset::decode(input)) else {
        return;
    };
    assert_survives_saving(&content);
    match content {
        DocumentContent::Shipment(shipment) => use_shipment(&shipment),
        DocumentContent::Consignment(consignment) => use_consignment(&consignment),
        // It has a target of its own.
        DocumentContent::WorkList(_) => {}
    }
}

fn work_list(input: &[u8]) {
    let Ok(list) = WorkList::from_json(&charset::decode(input)) else {
        return;
    };
    use_work_list(&list);
    assert_survives_saving(&DocumentContent::WorkList(list.into()));
}

/// The first saving may take padding off a value. After that, nothing changes.
pub fn assert_survives_saving(content: &DocumentContent) {
    let reopened = |content: &DocumentContent| {
        let text = content.file_text().expect("it is small");
        DocumentContent::from_json(&text).expect("what was saved opens")
    };
    let once = reopened(content);
    assert_eq!(reopened(&once), once);
}

/// Does what the form does with a shipment that was just opened.
pub fn use_shipment(shipment: &Shipment) {
    let tree = tree_of_shipment(shipment);
    assert!(Comparison::new(&tree, &tree).differences.is_empty());
    _ = Comparison::new(&tree_of_shipment(&Shipment::default()), &tree).lines(20);
    let mut changed = shipment.clone();
    for finding in jdtav::check(shipment) {
        for fix in &finding.fixes {
            fix.apply(&mut shipment.clone());
        }
    }
    from_tcmd::propose(shipment).apply(&mut changed);
    _ = compose::data_items_from_summary(shipment);
    _ = compose::prepositioning(shipment);
    _ = compose::next_shipment(shipment);
    for index in 0..shipment.records.len() {
        _ = lots::lots(&shipment.records, index);
        _ = lots::total(&shipment.records, index);
    }
    assert_reads_back(shipment);
}

/// A shipment that passes the checks makes a sound tag, and what is read from that the same bytes.
pub fn assert_reads_back(shipment: &Shipment) {
    let options = BuildOptions::new(some_time());
    let Ok(built) = jdtav::build(shipment, options) else {
        return;
    };
    let reading = jdtav::decode(&built.image);
    assert_eq!(
        (reading.state, reading.findings),
        (TagState::Written, vec![])
    );
    let read = reading.shipment.expect("a written tag has a shipment");
    assert_eq!(read.records.len(), built.fit.records.kept.len());
    let fit = jdtav::Fit::new(&read, jdtav::Capacity::default(), options.truncation);
    let again =
        jdtav::encode::draft_image(&read, &fit, jdtav::Capacity::default(), Some(some_time()));
    assert!(again == built.image, "{shipment:?} is read as {read:?}");
}

pub fn use_consignment(consignment: &Consignment) {
    _ = consignment.packed_by_line();
    _ = consignment.next(true);
    let review = consignment.review(&PrefixIndex::default());
    for finding in &review.findings {
        _ = review.location(finding.place);
    }
    let Some(checked) = review.passed(consignment) else {
        return;
    };
    let packs = Vec::from_iter(0..consignment.packs.len());
    _ = consignment.pack_records(&packs);
    let now = date(2026, 2, 10).at(14, 28, 0, 0);
    _ = notice::x12(&checked, &Envelope::default(), now, 1);
    if let Ok(zpl) = labels::zpl(&checked, &packs, LabelFormat::default()) {
        assert_eq!(labels::count(zpl.as_bytes()), packs.len());
    }
}

pub fn use_work_list(list: &WorkList) {
    let checks = Checks::of(list);
    for fault in checks.faults(list) {
        assert!(fault.rows.iter().all(|&row| row < list.rows.len()));
    }
    for form in [SummaryKind::Sustainment, SummaryKind::UnitMovement] {
        _ = list.defaults_for(form);
    }
    for (index, row) in list.rows.iter().enumerate() {
        let has_error = checks.of_row(list, index).any(|finding| finding.is_error());
        assert_eq!(checks.is_faulty(list, index), has_error);
        _ = (row.name(), row.tag());
        // As if each cell were typed again.
        let mut retyped = row.as_ref().clone();
        for field in fields_of(row.form()) {
            retyped.set(field, row.get(field));
        }
    }
}
