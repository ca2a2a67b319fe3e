//! The project's own files, as inputs to start from.

use std::fs;
use std::path::Path;

/// The files with one of `extensions` in a folder of the project, in the order of their names.
pub fn files(folder: &str, extensions: &[&str]) -> Vec<Vec<u8>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let entries = fs::read_dir(folder).expect("the project has the folder");
    let mut paths = Vec::from_iter(entries.flatten().map(|entry| entry.path()));
    paths.retain(|path| {
        extensions
            .iter()
            .any(|one| crate::disk::has_extension(path, one))
    });
    paths.sort();
    let read = |path| fs::read(path).expect("the project's files can be read");
    paths.iter().map(read).collect()
}

/// Each seed once after each of `heads`, which hold a target's choices.
pub fn after(heads: &[&[u8]], seeds: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let with_each_head =
        |seed: &Vec<u8>| Vec::from_iter(heads.iter().map(|head| [head, &seed[..]].concat()));
    seeds.iter().flat_map(with_each_head).collect()
}

/// Each line of the text files in a folder.
pub fn lines(folder: &str) -> Vec<Vec<u8>> {
    let text = files(folder, &["txt"]).concat();
    let lines = text.split(|&byte| byte == b'\n');
    lines.map(<[u8]>::to_vec).collect()
}
