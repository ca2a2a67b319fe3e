//! The small files that a station keeps or is given, each in a scratch folder.

use std::fs;
use std::path::{Path, PathBuf};

use super::input::Input;
use super::{Target, seeds};
use crate::field_tree::tiling::assert_covers_every_byte_once;
use crate::import::workbook::is_workbook;
use crate::import::{Body, Import, ItemColumn};
use crate::jdtav::map::MemoryMap;
use crate::jdtav::{self, TagModel};
use crate::register::{Counters, Register, StoredContents};
use crate::station::depot::Membership;
use crate::station::storage::data_dir::{COUNTERS_FILE, DEPOT_FILE, SETTINGS_FILE};
use crate::station::storage::settings::Settings;
use crate::station::storage::{DataDir, files, images, versioned};

/// Settings, counters, a depot's membership, a prefix index, the note beside an image, and an
/// entry's stored contents.
pub const STATION_FILES: Target = Target { body, seeds };

/// Is given a scratch folder, and the file's bytes.
type Opener = fn(&Path, &[u8]);

const OPENERS: [Opener; 6] = [
    settings,
    counters,
    membership,
    prefix_index,
    image_note,
    stored_contents,
];

/// Each line of the file starts with the digit of its opener.
fn seeds() -> Vec<Vec<u8>> {
    let settings = serde_json::to_vec(&Settings::default()).expect("every key is text");
    let mut seeds = seeds::lines("tests/fuzz/seeds/station_files");
    seeds.push([&[0], &settings[..]].concat());
    seeds.push(b"\x03index,company_prefix\n1,0037000\n2,061414112345\n".to_vec());
    seeds
}

fn body(input: &[u8]) {
    let folder = tempfile::tempdir().expect("there is room for a scratch folder");
    let mut input = Input(input);
    input.choice(&OPENERS)(folder.path(), input.0);
}

fn put(folder: &Path, name: &str, bytes: &[u8]) -> PathBuf {
    let path = folder.join(name);
    fs::write(&path, bytes).expect("the scratch folder takes a file");
    path
}

fn settings(folder: &Path, bytes: &[u8]) {
    put(folder, SETTINGS_FILE, bytes);
    let Ok(settings) = Settings::load(&DataDir::at(folder)) else {
        return;
    };
    _ = (settings.driver_warnings(), settings.envelope.fault());
    _ = (settings.new_shipment(), settings.new_consignment());
    let list = Import::<ItemColumn>::from_text("Menge,Teil\n2,PUMP").expect("it is a list");
    if let Body::Sheets(mut sheets) = list.body {
        sheets.recall(&settings.column_mappings);
    }
    // Saving proper waits for the disk.
    let saved = serde_json::to_vec(&settings).expect("every key is text");
    put(folder, SETTINGS_FILE, &saved);
    Settings::load(&DataDir::at(folder)).expect("what was saved opens");
}

fn counters(folder: &Path, bytes: &[u8]) {
    let loaded = versioned::load(&put(folder, COUNTERS_FILE, bytes), 1).unwrap_or_default();
    let Some(mut counters) = loaded.filter(Counters::are_plausible) else {
        return;
    };
    let register = Register::open(Path::new(":memory:")).expect("a new register opens");
    register
        .reconcile(&mut counters)
        .expect("plausible counters can be put back");
    assert!(counters.are_plausible(), "{counters:?}");
}

fn membership(folder: &Path, bytes: &[u8]) {
    put(folder, DEPOT_FILE, bytes);
    _ = Membership::load(&DataDir::at(folder));
}

fn prefix_index(folder: &Path, bytes: &[u8]) {
    // Workbooks have a target of their own.
    if !is_workbook(bytes) {
        let path = put(folder, "index", bytes);
        _ = files::FileKind::of(&path);
        _ = files::open_prefix_index(&path);
    }
}

fn image_note(folder: &Path, bytes: &[u8]) {
    put(folder, "dump.tag.unread", bytes);
    let dump = vec![0; TagModel::St614.extended_len()];
    let file = images::open(&put(folder, "dump.tag", &dump)).expect("a note cannot spoil it");
    if file.warning.is_none() {
        let reading = jdtav::decode(&file.image);
        assert_covers_every_byte_once(&MemoryMap::of_tag(file.image, &reading).tree);
    }
}

/// As they come from a depot's server.
fn stored_contents(_: &Path, bytes: &[u8]) {
    let stored = serde_json::from_slice::<StoredContents>(bytes).ok();
    let Some(contents) = stored.and_then(|stored| stored.parse().ok()) else {
        return;
    };
    StoredContents::from(&contents)
        .parse()
        .expect("what was stored is read");
    if let Some(shipment) = &contents.shipment {
        _ = jdtav::encode::draft_image(
            shipment,
            &contents.fit,
            contents.capacity,
            contents.written_at,
        );
    }
}
