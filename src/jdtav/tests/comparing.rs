//! Comparing tags and shipments, field by field.

use proptest::collection::vec;
use proptest::prelude::*;

use super::maps::{dump, map_of};
use super::*;
use crate::examples::Example;
use crate::field_tree::FieldTree;
use crate::field_tree::compare::Comparison;
use crate::jdtav::map::tree_of_shipment;
use crate::testing::seeded;

fn on_tag(shipment: &Shipment) -> FieldTree {
    map_of(dump(&[&image_of(shipment)])).tree
}

/// Each path, with `+` for what is added and `-` for what is removed.
fn paths(old: &FieldTree, new: &FieldTree) -> Vec<String> {
    let differences = Comparison::new(old, new).differences.into_iter();
    differences
        .map(|one| {
            let sign = match (&one.old, &one.new) {
                (None, _) => "+",
                (_, None) => "-",
                _ => "",
            };
            format!("{sign}{}", one.path.unwrap_or(one.name))
        })
        .collect()
}

/// The same whether each side is a tag or a file.
fn after(old: &Shipment, change: impl FnOnce(&mut Shipment)) -> Vec<String> {
    let mut new = old.clone();
    change(&mut new);
    let found = paths(&on_tag(old), &on_tag(&new));
    assert_eq!(
        paths(&tree_of_shipment(old), &tree_of_shipment(&new)),
        found
    );
    assert_eq!(paths(&on_tag(old), &tree_of_shipment(&new)), found);
    found
}

#[test]
fn an_inserted_or_deleted_record_is_one_difference() {
    let old = Example::Sustainment.shipment();
    assert_eq!(
        after(&old, |new| new.records.insert(0, commodity(7))),
        ["+records[0]"]
    );
    assert_eq!(after(&old, |new| drop(new.tcmd.remove(1))), ["-tcmd[1]"]);
    let nine: Vec<_> = (4..13).map(|index| format!("-records[{index}]")).collect();
    assert_eq!(after(&old, |new| new.records.truncate(4)), nine);
}

#[test]
fn a_changed_record_beside_a_removed_one_is_paired_with_its_own_old_self() {
    let changed = after(&Example::Sustainment.shipment(), |new| {
        new.records.remove(0);
        new.records[0].set(RecordField::Quantity, "77");
        new.summary.set(SummaryField::Pod, "PN4");
        new.tag_name = "OTHER".to_owned();
    });
    assert_eq!(
        changed,
        [
            "summary.pod",
            "-records[0]",
            "records[0].quantity",
            "tag_name"
        ]
    );
}

#[test]
fn records_line_up_when_all_have_changed_or_all_are_alike() {
    let mut old = full_shipment();
    old.records.truncate(300);
    let changed = after(&old, |new| {
        for record in &mut new.records {
            record.set(RecordField::Tcn, "SW31244112V002MM2");
        }
        new.records.remove(100);
        for line in [5, 60] {
            new.tcmd[line].replace_range(23..26, "PN4");
        }
    });
    let others: Vec<_> = changed
        .iter()
        .filter(|path| !path.ends_with(".tcn"))
        .collect();
    assert_eq!(others, ["-records[100]", "tcmd[5]", "tcmd[60]"]);
    assert_eq!(changed.len(), 299 + 3);
}

#[test]
fn a_record_that_is_moved_past_equal_ones_is_two_differences() {
    let mut old = Example::Sustainment.shipment();
    for repeated in [[1, 1], [1, 2]] {
        old.records = vec![commodity(0)];
        let rest = repeated.into_iter().cycle().take(200);
        old.records.extend(rest.map(commodity));
        assert_eq!(
            after(&old, |new| new.records.rotate_left(1)),
            ["-records[0]", "+records[200]"]
        );
    }
    let edited = after(&old, |new| {
        for index in [1, 200] {
            new.records[index].set(RecordField::Quantity, "77");
        }
    });
    assert_eq!(edited, ["records[1].quantity", "records[200].quantity"]);
}

#[test]
fn dates_counts_padding_and_left_over_data_are_no_difference() {
    let mut shipment = Example::Sustainment.shipment();
    let later = BuildOptions::new("2026-01-01T00:00Z".parse().unwrap());
    let mut used = dump(&[
        &image_of(&full_shipment()),
        &build(&shipment, later).unwrap().image,
    ]);
    used.put(6, b"13  ");
    let used = map_of(used).tree;
    assert_eq!(paths(&on_tag(&shipment), &used), [""; 0]);
    shipment.summary.set(SummaryField::Pieces, "1");
    shipment.summary.set(SummaryField::Pod, "pl3");
    // XI.E cuts this data item, whose 17th character is on no tag.
    shipment.records[5].set(RecordField::VALUE, "SW31244112V002KT2");
    assert_eq!(paths(&tree_of_shipment(&shipment), &used), [""; 0]);
}

#[test]
fn files_differ_even_where_no_tag_could_hold_the_difference() {
    let mut old = full_shipment();
    old.records.push(commodity(5000));
    old.summary.set(SummaryField::Pod, "TOO LONG 1");
    let mut new = old.clone();
    new.records[1150].set(RecordField::Misc1, "é");
    new.summary.set(SummaryField::Pod, "TOO LONG 2");
    new.profile = Profile::Prepositioned;
    assert_eq!(
        paths(&tree_of_shipment(&old), &tree_of_shipment(&new)),
        ["summary.pod", "records[1150].misc1", "profile"]
    );
}

#[test]
fn damage_is_a_difference_and_what_was_not_read_is_counted_instead() {
    let shipment = Example::Sustainment.shipment();
    let mut image = dump(&[&image_of(&shipment)]);
    image.put(259, b"X");
    image.forget(632..840);
    let findings = decode(&image).findings;
    assert!(findings[1].message.contains("bytes of 2 were not read"));
    let comparison = Comparison::new(&on_tag(&shipment), &map_of(image).tree);
    assert_eq!(
        comparison.lines(9),
        ["Table name: was \"TAV\", now \"TXV\""]
    );
    assert_eq!(comparison.unknown, 2);
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn side_by_side_each_tag_has_every_byte_once_and_the_counts_add_up(
        lists in [vec(0..12_usize, 0..20), vec(0..12_usize, 0..20)],
        lines in [0..7_usize, 0..7_usize],
    ) {
        let [old, new] = [0, 1].map(|side| {
            let mut shipment = Example::Sustainment.shipment();
            let all = std::mem::take(&mut shipment.records);
            shipment.records = lists[side].iter().map(|&index| all[index].clone()).collect();
            shipment.tcmd.truncate(lines[side]);
            on_tag(&shipment)
        });
        let stretches = Comparison::new(&old, &new).side_by_side(0..131_181);
        for side in [0, 1] {
            prop_assert!(stretches.iter().flat_map(|pair| pair[side].clone()).eq(0..131_181));
        }
        let paths = paths(&old, &new);
        let whole = || paths.iter().filter(|path| path.ends_with(']'));
        let count = |start: &str| whole().filter(|path| path.starts_with(start)).count();
        prop_assert_eq!(lists[0].len() + count("+records") - count("-records"), lists[1].len());
        prop_assert_eq!(paths.is_empty(), lists[0] == lists[1] && lines[0] == lines[1]);
    }
}
