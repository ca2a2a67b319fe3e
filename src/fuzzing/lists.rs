//! Reading a file's rows as each kind of list.

use strum::VariantArray;

use super::documents::{assert_survives_saving, use_consignment, use_work_list};
use super::input::Input;
use super::{Target, seeds, workbooks};
use crate::examples::{self, Example};
use crate::herd;
use crate::import::workbook::is_workbook;
use crate::import::{ContainerColumn, HerdColumn, ItemColumn, PackingColumn, VehicleColumn};
use crate::import::{Import, Imported, ListKind, Note, Reads, export};
use crate::jdtav::{self, Profile, Shipment};
use crate::paperwork::consignment::Consignment;
use crate::passive::animal::{AnimalForm, System};
use crate::station::storage::drafts::DocumentContent;
use crate::work_list::WorkList;

/// Items, hand receipts, TCMD, release orders, packing lists, shipments, herds and reads.
pub const LISTS: Target = Target {
    body,
    seeds: || seeds::after(&[&[0], &[1], &[2], &[3], &[4], &[5]], &texts()),
};

/// A text file of every kind that is imported.
pub fn texts() -> Vec<Vec<u8>> {
    let mut texts = seeds::files("tests/cases", &["csv", "txt"]);
    texts.extend(seeds::files("tests/fuzz/seeds/lists", &["csv", "txt"]));
    let ammunition = Example::Ammunition.shipment();
    texts.push(export::records(&ammunition).to_csv().into_bytes());
    texts.push(Example::Sustainment.shipment().tcmd.join("\n").into_bytes());
    texts
}

fn body(input: &[u8]) {
    let kinds = [
        items,
        packing,
        shipments::<VehicleColumn>,
        shipments::<ContainerColumn>,
        animals,
        reads,
    ];
    let mut input = Input(input);
    let kind = input.choice(&kinds);
    if input.0.contains(&b'^') {
        kind(&workbooks::of_text(&input.text()));
    } else if !is_workbook(input.0) {
        // Damaged workbooks have a target of their own.
        kind(input.0);
    }
}

fn read<K: ListKind>(bytes: &[u8], base: &K::Base) -> Imported {
    let Ok(import) = Import::<K>::from_bytes(bytes.to_vec()) else {
        return Imported::default();
    };
    let imported = import.read(base);
    _ = imported.describe();
    show(&imported.notes);
    imported
}

fn show(notes: &[Note]) {
    for note in notes {
        assert!(!note.message.is_empty());
        _ = (note.brief(), note.to_string());
    }
}

fn items(bytes: &[u8]) {
    // Ammunition is read by other rules.
    let ammunition = Shipment {
        profile: Profile::Ammunition,
        ..Shipment::default()
    };
    for mut shipment in [Shipment::default(), ammunition] {
        read::<ItemColumn>(bytes, &shipment).add_to(&mut shipment);
        _ = jdtav::check(&shipment);
    }
}

fn packing(bytes: &[u8]) {
    for mut consignment in [Consignment::default(), examples::consignment()] {
        let imported = read::<PackingColumn>(bytes, &consignment);
        consignment.add_packing(imported.packing);
        // A row may stand for thousands of packs, whose checks would take all the fuzzer's time.
        if consignment.packs.len() <= 200 {
            use_consignment(&consignment);
            assert_survives_saving(&DocumentContent::Consignment(consignment.into()));
        }
    }
}

fn shipments<K: ListKind<Base = Shipment>>(bytes: &[u8]) {
    let mut rows = read::<K>(bytes, &Shipment::default()).rows;
    rows.truncate(20);
    use_work_list(&WorkList::of(rows));
}

fn animals(bytes: &[u8]) {
    let rows = read::<HerdColumn>(bytes, &()).herd;
    for &system in System::VARIANTS {
        let animals = herd::animals(&rows, &AnimalForm::new(system, ""));
        assert_eq!(animals.len(), rows.len());
    }
}

fn reads(bytes: &[u8]) {
    let reads = Reads::pasted(&crate::charset::decode(bytes));
    show(&reads.notes);
    assert!(reads.rows.is_sorted_by_key(|read| read.number));
}
