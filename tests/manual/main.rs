//! Tests that the generated files in `man/`, `completions/` and `examples/lcd.toml` match the code.
//!
//! [`man`] makes the man pages and [`completions`] makes the completion scripts, both from the clap
//! definitions in [`Cli`]. `examples/lcd.toml` is the default output of `lcd config`.
//!
//! Run `LCD_BLESS=1 cargo test --test manual` to regenerate the files. `man/lcd.toml.5` is the only man
//! page that is not generated, and a test checks that it documents every config key.

#![allow(clippy::unwrap_used, reason = "a test reports a failure by panicking")]

mod completions;
mod man;

use std::{collections::BTreeMap, env, fs, path::Path};

use clap::{Command, CommandFactory};
use clap_complete::{Generator, Shell};
use lcd::internals::{Cli, SECTIONS, starter};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const CONFIG_MANUAL: &str = "man/lcd.toml.5";

/// Returns the clap command for `lcd` itself, followed by one for each subcommand.
fn commands() -> Vec<Command> {
    let mut lcd = Cli::command().disable_help_subcommand(true);
    lcd.build();
    [lcd.clone()].into_iter().chain(lcd.get_subcommands().cloned()).collect()
}

/// Returns the expected content of each generated file, keyed by its path in the repository.
fn generated() -> BTreeMap<String, String> {
    let mut files = BTreeMap::new();
    for command in commands() {
        files.insert(format!("man/{}.1", man::name(&command)), man::roff(&command));
    }
    for shell in [Shell::Bash, Shell::Zsh, Shell::Fish] {
        files.insert(format!("completions/{}", shell.file_name("lcd")), completions::script(shell));
    }
    files.insert("examples/lcd.toml".into(), starter::text(&starter::Starter::default()).unwrap());
    files
}

#[test]
fn the_generated_files_are_not_stale() {
    let root = Path::new(ROOT);
    let generated = generated();
    let mut stale = Vec::new();
    for (path, text) in &generated {
        if env::var_os("LCD_BLESS").is_some() {
            fs::write(root.join(path), text).unwrap();
        }
        if fs::read_to_string(root.join(path)).ok().as_ref() != Some(text) {
            stale.push(path);
        }
    }
    assert!(stale.is_empty(), "run `LCD_BLESS=1 cargo test --test manual` to renew {stale:?}");

    for entry in fs::read_dir(root.join("man")).unwrap() {
        let path = format!("man/{}", entry.unwrap().file_name().to_string_lossy());
        let is_handwritten = [CONFIG_MANUAL, "man/prose"].contains(&path.as_str());
        assert!(generated.contains_key(&path) || is_handwritten, "{path} has no command");
    }
}

#[test]
fn every_help_ends_with_examples_of_its_command() {
    for mut command in commands() {
        let usage = command.get_bin_name().unwrap_or("lcd").to_owned();
        for help in [command.render_help().to_string(), command.render_long_help().to_string()] {
            let (_, examples) = help.rsplit_once("\nExamples:\n").unwrap_or_default();
            assert!(examples.contains(&usage), "{usage}");
            assert!(examples.lines().all(|line| line.starts_with("  ")), "{usage}");
        }
    }
}

#[test]
fn the_config_manual_has_an_entry_for_every_key() {
    let manual = fs::read_to_string(Path::new(ROOT).join(CONFIG_MANUAL)).unwrap();
    for (section, keys) in SECTIONS {
        let text = manual.split(".SS ").find(|text| text.starts_with(&format!("[{section}]\n")));
        let heads = text.unwrap().split(".TP\n").skip(1).filter_map(|entry| entry.lines().next());
        let words: Vec<_> = heads.flat_map(|head| head.split([' ', ',', '"'])).collect();
        let missing: Vec<_> = keys.iter().filter(|key| !words.contains(key)).collect();
        assert!(missing.is_empty(), "[{section}] lacks {missing:?}");
    }
}
