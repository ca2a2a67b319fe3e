//! Every target on its seeds, and on each input with which it has once found a fault.

use std::fs;
use std::path::Path;

use super::*;

const TARGETS: [(&str, Target); 14] = [
    ("columns", COLUMNS),
    ("documents", DOCUMENTS),
    ("identec", IDENTEC),
    ("identifiers", IDENTIFIERS),
    ("lists", LISTS),
    ("llrp", LLRP),
    ("recovery", RECOVERY),
    ("serial_readers", SERIAL_READERS),
    ("station_files", STATION_FILES),
    ("tag_image", TAG_IMAGE),
    ("transcript", TRANSCRIPT),
    ("typed_text", TYPED_TEXT),
    ("work_list", WORK_LIST),
    ("workbooks", WORKBOOKS),
];

fn entries(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let entries = fs::read_dir(folder).unwrap();
    let mut paths = Vec::from_iter(entries.map(|entry| entry.unwrap().path()));
    paths.sort();
    paths
}

fn stem(path: &Path) -> &str {
    path.file_stem().unwrap().to_str().unwrap()
}

fn passes(target: &Target, input: &[u8]) -> bool {
    panic::catch_unwind(|| target.run(input)).is_ok()
}

#[test]
fn every_target_passes_its_seeds() {
    let programs = entries("tests/fuzz/targets");
    let names = Vec::from_iter(programs.iter().map(|path| stem(path)));
    assert_eq!(names, TARGETS.map(|(name, _)| name));
    for (name, target) in &TARGETS {
        let seeds = (target.seeds)();
        assert!(!seeds.is_empty(), "{name}");
        for (number, seed) in seeds.iter().enumerate() {
            assert!(passes(target, seed), "seed {number} of {name}");
        }
    }
}

#[test]
fn no_fault_that_was_found_has_come_back() {
    for folder in entries("tests/fuzz/found") {
        let named = TARGETS.iter().find(|(name, _)| *name == stem(&folder));
        let (_, target) = named.expect("each folder has a target's name");
        for case in entries(&folder) {
            let input = fs::read(&case).unwrap();
            assert!(passes(target, &input), "{}", case.display());
        }
    }
}
