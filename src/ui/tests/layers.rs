//! The shape of the code: imports run one way, between the layers and inside the window.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A module's path from the crate's root.
type Module = Vec<String>;

/// Every module that has a file, less the tests, with its code.
fn modules(folder: &Path, parent: &[String], found: &mut BTreeMap<Module, String>) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let module = if name == "mod" {
            parent.to_vec()
        } else {
            [parent, std::slice::from_ref(&name)].concat()
        };
        if ["tests", "bin", "lib", "probes", "spellings", "fuzzing"].contains(&name.as_str()) {
            continue;
        } else if path.is_dir() {
            modules(&path, &module, found);
        } else {
            let text = std::fs::read_to_string(path).unwrap();
            let lines = text.lines().take_while(|line| *line != "mod tests {");
            found.insert(
                module,
                lines
                    .filter(|line| !line.trim_start().starts_with("//"))
                    .collect(),
            );
        }
    }
}

/// The paths at the start of `text`, which may branch: `a::{b, c::d}` is `a::b` and `a::c::d`.
fn paths(text: &str) -> Vec<Vec<&str>> {
    let mut found = Vec::new();
    let mut path = Vec::new();
    let mut forks = Vec::new();
    let mut rest = text;
    loop {
        let end = rest
            .find(|c: char| !c.is_alphanumeric() && c != '_')
            .unwrap_or(rest.len());
        if end > 0 {
            path.push(&rest[..end]);
        }
        rest = &rest[end..];
        match (rest.chars().next(), forks.last()) {
            (Some(':'), _) | (Some(' '), Some(_)) => {}
            (Some('{'), _) => forks.push(path.len()),
            (Some(sign @ (',' | '}')), Some(&fork)) => {
                if path.len() > fork {
                    found.push(path.clone());
                }
                if sign == '}' {
                    forks.pop();
                }
                path.truncate(*forks.last().unwrap_or(&0));
            }
            _ if path.is_empty() => return found,
            _ => return vec![path],
        }
        rest = &rest[1..];
    }
}

/// Which modules each module names.
fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let mut all = BTreeMap::new();
    modules(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("src"),
        &[],
        &mut all,
    );
    let imports_of = |module: &Module, code: &str| {
        let starts = [
            ("crate::", &module[..0]),
            ("super::", &module[..module.len() - 1]),
            ("pub use ", module),
        ];
        let mut imported = BTreeSet::new();
        for (word, base) in starts {
            for path in code.split(word).skip(1).flat_map(paths) {
                let mut target: Module = base
                    .iter()
                    .cloned()
                    .chain(path.into_iter().map(String::from))
                    .collect();
                while !target.is_empty() && !all.contains_key(&target) {
                    target.pop();
                }
                if !target.is_empty() && target != *module {
                    imported.insert(target);
                }
            }
        }
        imported
    };
    all.iter()
        .map(|(module, code)| (module.clone(), imports_of(module, code)))
        .collect()
}

#[test]
fn a_module_imports_nothing_from_a_layer_above_its_own() {
    let layer = |module: &Module| match module[0].as_str() {
        "ui" | "cli" => 5,
        "station" => 4,
        "register" | "depot" | "simulator" | "examples" => 3,
        "reader" | "import" | "paperwork" | "work_list" | "herd" => 2,
        "jdtav" | "passive" => 1,
        _ => 0,
    };
    for (module, imported) in imports() {
        for target in imported.iter().filter(|target| target[0] != module[0]) {
            assert!(
                layer(target) <= layer(&module) && layer(target) < 5,
                "{module:?} imports {target:?}"
            );
        }
    }
}

#[test]
fn a_workspace_knows_neither_the_app_nor_another_workspace_and_the_design_knows_nothing() {
    for (module, imported) in imports() {
        for target in imported {
            let is_allowed = match (&module.join("/"), target.join("/")) {
                (from, to) if from.starts_with("ui/design") => {
                    to.starts_with("ui/design")
                        || !to.starts_with("ui") && !to.starts_with("station")
                }
                (from, to) if to.starts_with("ui/app") => {
                    from.starts_with("ui/app") || from == "ui"
                }
                (from, to) if to.starts_with("ui/workspaces") => {
                    from.starts_with("ui/app") || module.get(..3) == target.get(..3)
                }
                _ => true,
            };
            assert!(is_allowed, "{module:?} imports {target:?}");
        }
    }
}

#[test]
fn no_files_of_the_window_import_each_other_in_a_circle() {
    let mut remaining = imports();
    remaining.retain(|module, _| module[0] == "ui");
    assert!(
        remaining.values().map(BTreeSet::len).sum::<usize>() > 500,
        "the imports were found"
    );
    // What imports nothing that is left, or is imported by nothing that is left, is in no circle.
    while let Some(free) = remaining.iter().find(|(module, imported)| {
        imported
            .iter()
            .all(|target| !remaining.contains_key(target))
            || remaining.values().all(|other| !other.contains(*module))
    }) {
        remaining.remove(&free.0.clone());
    }
    assert!(remaining.is_empty(), "{:?}", remaining.keys());
}
