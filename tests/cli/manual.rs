//! Runs the `lcd` examples in the README, the docs and the help on the simulator. An example fails
//! if `lcd` refuses it or would clip its text. `manual.bash` has the stand-ins for other programs.

use std::fs;

use crate::env::{GPIO, Running, TestEnv, shipped};

/// The simulator's own wiring allows every backlight, and reads.
const PANEL: &str = "[buttons]\nright = 26\n[display]\nsize = ";
const GLYPH: &str = "{ 0, 10, 31, 31, 14, 4, 0, 0 }";
/// The files that the examples name.
const FILES: [(&str, &str); 5] = [
    ("notes.txt", "Water the plants, and feed the cat before you leave.\n"),
    ("headlines.txt", "One\nTwo\n"),
    ("rocket.txt", GLYPH),
    ("script.py", "bell = (4, 14, 14, 14, 31, 0, 4, 0)\nlcd.create_char(0, bell)\n"),
    ("sketch.ino", "byte heart[] = GLYPH;\nbyte bell[] = GLYPH;\n"),
];

/// Returns the text of the README and of every other page of the manual.
fn pages() -> Vec<String> {
    let mut paths = vec![shipped("README.md").into(), shipped("CONTRIBUTING.md").into()];
    paths.extend(fs::read_dir(shipped("docs")).unwrap().map(|entry| entry.unwrap().path()));
    paths.retain(|path| path.extension() == Some("md".as_ref()));
    paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect()
}

/// Returns the shell scripts in a page: its blocks of commands, the commands in its other blocks,
/// and the complete commands in its sentences and tables.
fn examples_in(page: &str) -> Vec<String> {
    let mut examples = Vec::new();
    for (index, part) in page.split("```").enumerate() {
        if index % 2 == 0 {
            let spans = part.split('`').skip(1).step_by(2);
            let spans = spans.map(|span| span.replace("\\|", "|").replace('\n', " "));
            examples.extend(spans.filter(|span| is_complete(span)));
        } else if let Some(script) = part.strip_prefix("sh\n") {
            examples.push(script.into());
        } else {
            for line in part.lines() {
                let prompts = ["$ ", "* * * * * root "];
                examples
                    .extend(prompts.iter().find_map(|p| line.strip_prefix(p)).map(String::from));
            }
        }
    }
    for example in &mut examples {
        *example = example.replacen("cargo run -q --", "lcd", 1).replace("cargo test", "");
    }
    examples.retain(|example| runs_lcd(example));
    examples
}

fn runs_lcd(script: &str) -> bool {
    let mut commands = script.split(['\n', '|', '(', '{']).map(str::trim);
    commands.any(|command| command.trim_start_matches("sudo ").starts_with("lcd "))
}

/// Whether a quoted command can be run, and does not merely name a command or a flag.
fn is_complete(span: &str) -> bool {
    let words: Vec<_> = span.split(' ').collect();
    let is_placeholder = |word: &&str| ["N", "NAME"].contains(word);
    words.len() > 2
        && !span.starts_with('|')
        && !words[words.len() - 1].starts_with("--")
        && !words.iter().any(is_placeholder)
}

/// Returns the examples at the end of the help of `lcd` and of each command.
fn examples_in_help() -> Vec<String> {
    let env = TestEnv::new();
    let overview = env.run("--help").0;
    let listed = overview.lines().skip_while(|&line| line != "Commands:").skip(1);
    let commands = listed.map_while(|line| line.split_whitespace().next());
    let mut examples = Vec::new();
    for command in commands.filter(|&command| command != "help").chain([""]) {
        let help = env.run(&format!("{command} --help")).0;
        examples.push(help.rsplit_once("\nExamples:\n").unwrap().1.into());
    }
    examples
}

fn all_examples() -> Vec<String> {
    let mut examples = examples_in_help();
    examples.extend(pages().iter().flat_map(|page| examples_in(page)));
    examples.sort();
    examples.dedup();
    examples
}

/// Runs `example` with `config`, and returns what went wrong, if anything did.
fn failure(example: &str, config: &str) -> Option<String> {
    let env = TestEnv::with_config(config);
    fs::create_dir(env.path(".config")).unwrap();
    for (name, content) in FILES {
        env.write(name, content.replace("GLYPH", GLYPH));
    }
    let script = format!(
        "cp -R '{}' lcd.d\nPATH='{}':$PATH\n. '{}'\n{}\nwait",
        shipped("packaging/pages"),
        shipped("tests/cli/machine"),
        shipped("tests/cli/manual.bash"),
        example.replace("/etc/", "./")
    );
    let mut bash = env.program("bash");
    bash.env("HOME", env.path("")).env("COLUMNS", "16").env("text", "hello").env("s", "hello");
    if config.contains("[buttons]\nright") {
        bash.env("LCD_SIM", "press=right");
    }
    let output = Running::of(bash.args(["-c", &script])).output();
    let failures = fs::read_to_string(env.path("failures")).unwrap_or_default();
    let stderr = String::from_utf8_lossy(&output.stderr);
    let has_failed = !failures.is_empty() || !env.path("calls").exists();
    has_failed.then(|| format!("{example}\n{failures}{stderr}"))
}

/// Returns the size that a comment in `example` asks for, or else 16x2.
fn size_for(example: &str) -> &'static str {
    let comments = example.lines().filter_map(|line| Some(line.split_once("# ")?.1));
    let comments: String = comments.collect();
    ["20x4", "40x4"].into_iter().find(|size| comments.contains(size)).unwrap_or("16x2")
}

#[test]
fn every_example_works_on_a_16x2_unless_it_names_its_size() {
    let examples = all_examples();
    assert!(examples.len() > 40, "only {} examples were found", examples.len());
    let run = |example: &String| failure(example, &format!("{PANEL}{}", size_for(example)));
    let failures: Vec<_> = examples.iter().filter_map(run).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn an_example_that_is_refused_or_clipped_is_noticed() {
    let config = format!("{PANEL}16x2");
    for example in
        ["lcd print --row 3 x &", "echo seventeen letters | lcd print", "lcd clear; oops"]
    {
        assert!(failure(example, &config).is_some(), "{example}");
    }
}

#[test]
fn every_example_for_the_simulator_works_with_every_starter_config() {
    let examples = all_examples();
    let lines = examples.iter().flat_map(|example| example.lines());
    let mut lines: Vec<_> =
        lines.map(str::trim).filter(|line| line.contains("lcd --sim")).collect();
    lines.sort_unstable();
    lines.dedup();
    assert!(lines.contains(&"lcd --sim=stuck=d5:1 busy"));
    let starters = ["--size 16x1", "--size 40x4", "--module LT-2004C", "--i2c --size 16x2"];
    let boards =
        ["adafruit-backpack", "adafruit-plate", "grove-rgb"].map(|b| format!("--board {b}"));
    for flags in starters.into_iter().chain(boards.iter().map(String::as_str)) {
        let config = TestEnv::new().run(&format!("config {flags}")).0;
        for line in &lines {
            assert_eq!(failure(line, &config), None, "with config {flags}");
        }
    }
    let report = TestEnv::with_config(GPIO).output("--sim=stuck=d5:1 busy", "");
    assert!(String::from_utf8(report.stdout).unwrap().contains("fault: D5"));
}

#[test]
#[ignore = "it needs python3; .ci/run installs that and runs it"]
fn the_readmes_python_prints_its_text() {
    let readme = fs::read_to_string(shipped("README.md")).unwrap();
    let program = readme.split("```").find_map(|part| part.strip_prefix("python\n")).unwrap();
    let env = TestEnv::with_config("[display]\nsize = '16x2'");
    Running::of(env.program("python3").args(["-c", program])).finish();
    assert_eq!(env.rows(), ["", "Temp 21.5°C"]);
}
