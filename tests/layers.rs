//! Checks that imports point down the table of layers in `docs/architecture.md`, and never up.

use std::{
    fs,
    path::{Path, PathBuf},
};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
/// These modules exist only in tests, and may use anything.
const TEST_MODULES: [&str; 3] = ["layering", "manual", "properties"];

/// The names in the first column of the table, from the top.
fn layers() -> Vec<String> {
    let text = fs::read_to_string(Path::new(ROOT).join("docs/architecture.md")).unwrap();
    let (_, table) = text.split_once("| In `src/` |").unwrap();
    let rows = table.lines().skip(2).take_while(|row| row.starts_with('|'));
    let names = rows.map(|row| row.split('`').nth(1).unwrap());
    names.map(|name| name.trim_end_matches(".rs").trim_end_matches('/').into()).collect()
}

fn source_files(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| source_files(entry.unwrap().path())).collect(),
        Err(_) if path.ends_with("tests.rs") => Vec::new(),
        Err(_) => vec![path],
    }
}

/// The first name of each path that follows `prefix`, as in `prefix a::b` and `prefix{a::b, c}`.
fn imports(path: &Path, prefix: &str) -> Vec<String> {
    let text = fs::read_to_string(path).unwrap();
    let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    let code: String = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
    let first_name = |path: &str| {
        path.trim_start().chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect()
    };
    let mut names = Vec::new();
    for rest in code.split(prefix).skip(1) {
        let Some(group) = rest.strip_prefix('{') else {
            names.push(first_name(rest));
            continue;
        };
        names.push(first_name(group));
        let mut depth = 0;
        for (at, character) in group.char_indices() {
            match character {
                '{' => depth += 1,
                '}' if depth == 0 => break,
                '}' => depth -= 1,
                ',' if depth == 0 => names.push(first_name(&group[at + 1..])),
                _ => {}
            }
        }
    }
    names
}

#[test]
fn no_layer_imports_one_above_it() {
    let layers = layers();
    for entry in fs::read_dir(Path::new(ROOT).join("src")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        if TEST_MODULES.contains(&name.as_str()) {
            continue;
        }
        let place = layers.iter().position(|layer| *layer == name);
        let above = &layers[..place.unwrap_or_else(|| panic!("{name} is not in the table"))];
        for file in source_files(path) {
            for import in imports(&file, "crate::") {
                assert!(!above.contains(&import), "{} imports {import}", file.display());
            }
        }
    }
}

#[test]
fn the_advice_on_other_tools_keys_does_not_import_the_document_that_uses_it() {
    let config = Path::new(ROOT).join("src/config");
    assert!(imports(&config.join("document.rs"), "super::").contains(&"habits".into()));
    assert!(!imports(&config.join("habits.rs"), "super::").contains(&"document".into()));
}
