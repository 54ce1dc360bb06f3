//! Checks that imports point down, both between the ten folders and between the modules in them.

#![allow(clippy::unwrap_used, reason = "a test reports a failure by panicking")]

use std::{
    fs,
    path::{Path, PathBuf},
};

const SOURCE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src");

/// A finer order than that of the folders, from the top. It says, for example, that an animation
/// does not use `panel`, and that `hd44780` does not use `bus`.
#[rustfmt::skip]
const MODULES: [&str; 21] = [
    "cli", "cli::commands", "cli::options", "watch", "runner", "panel", "runner::animation",
    "screen::canvas", "screen::render", "screen::record", "sim", "config", "hardware::diagnosis",
    "screen", "text::glyph_file", "text", "hardware", "hardware::bus", "hardware::hd44780", "sys",
    "sys::failure",
];

/// Returns the folders from the top, as the table in `lib.rs` lists them.
fn folders() -> Vec<String> {
    let overview = fs::read_to_string(format!("{SOURCE}/lib.rs")).unwrap();
    let rows = overview.lines().filter_map(|line| line.strip_prefix("//! | `"));
    rows.map(|row| row.split('`').next().unwrap().into()).collect()
}

fn source_files(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| source_files(entry.unwrap().path())).collect(),
        Err(_) if ["tests.rs", "lib.rs", "main.rs"].iter().any(|name| path.ends_with(name)) => {
            Vec::new()
        }
        Err(_) => vec![path],
    }
}

/// Returns every path that `code` names, with each group such as `a::{b, c}` expanded.
fn paths_in(code: &str) -> Vec<String> {
    let mut paths = Vec::new();
    let mut prefixes = vec![String::new()];
    let mut path = String::new();
    for character in code.chars() {
        if character.is_alphanumeric() || "_:".contains(character) {
            path.push(character);
            continue;
        }
        let whole = format!("{}{path}", prefixes.last().map_or("", String::as_str));
        match character {
            '{' if path.ends_with("::") => prefixes.push(whole),
            _ if !path.is_empty() && whole.contains("::") => paths.push(whole),
            _ => {}
        }
        if character == '}' && prefixes.len() > 1 {
            prefixes.pop();
        }
        path.clear();
    }
    paths
}

/// Returns `path` as seen from the root of the crate, where `module` is the one that names it. A
/// path into another crate counts as one within `module`.
fn resolve(path: &str, module: &str) -> String {
    match path.split_once("::") {
        Some(("crate", rest)) => rest.into(),
        Some(("self", rest)) => resolve(rest, module),
        Some(("super", rest)) => resolve(rest, module.rsplit_once("::").unwrap_or_default().0),
        _ => format!("{module}::{path}").trim_start_matches("::").into(),
    }
}

/// Returns the index of the innermost layer in `order` that contains `path`.
fn place(path: &str, order: &[impl AsRef<str>]) -> usize {
    let contains = |layer: &str| format!("{path}::").starts_with(&format!("{layer}::"));
    let places = (0..order.len()).filter(|&place| contains(order[place].as_ref()));
    let innermost = places.max_by_key(|&place| order[place].as_ref().len());
    assert!(innermost.is_some(), "{path} is in no layer");
    innermost.unwrap()
}

/// Returns the paths in the `code` of `module` that lead to a higher layer.
fn upward_paths(module: &str, code: &str) -> Vec<String> {
    let lines = code.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    let code: Vec<_> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
    let folders = folders();
    let mut paths: Vec<_> =
        paths_in(&code.join("\n")).iter().map(|path| resolve(path, module)).collect();
    paths.retain(|path| {
        place(path, &folders) < place(module, &folders)
            || place(path, &MODULES) < place(module, &MODULES)
    });
    paths
}

#[test]
fn no_layer_imports_one_above_it() {
    for file in source_files(SOURCE.into()) {
        let name = file.strip_prefix(Path::new(SOURCE)).unwrap().with_extension("");
        let module = name.to_str().unwrap().trim_end_matches("/mod").replace('/', "::");
        let upward = upward_paths(&module, &fs::read_to_string(&file).unwrap());
        assert!(upward.is_empty(), "{module} imports {upward:?}");
    }
}

#[test]
fn an_upward_import_is_found_however_it_is_written() {
    for (module, code) in [
        ("runner::animation::pipe", "use crate::{sys::{a, b}, panel::Panel};"),
        ("hardware::hd44780::driver", "use crate::hardware::{bus::{Clock, Pins}};"),
        ("hardware::hd44780", "use super::bus;"),
        ("hardware::bus::led", "fn f() { super::super::diagnosis::examine(); }"),
        ("screen", "use self::record::Record;"),
        ("screen", "fn f(_: canvas::Canvas) {}"),
        ("screen::canvas", "use crate::config::Config;"),
    ] {
        assert_ne!(upward_paths(module, code), [""; 0], "{module}: {code}");
    }
}
