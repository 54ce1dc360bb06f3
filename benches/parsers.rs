//! Measures how the time of each parser grows with the size of its input. It runs the real binary
//! on 100 kB and on 1 MB of input, and prints the ratio of the two times.

#![allow(clippy::print_stdout, reason = "the report is the purpose")]

use std::{
    fs::{self, File},
    process::{Command, Stdio},
    time::{Duration, Instant},
};

use anyhow::{Result, ensure};
use tempfile::TempDir;

/// The size of the smaller input, in bytes. The larger input is ten times this, which is just under
/// the 1 MiB that `lcd` accepts in a file.
const SMALL: usize = 100_000;
const RUNS: usize = 5;

const CONFIG: &[&str] = &["-c", "input", "print", "x"];
const ROM: &[&str] = &["-c", "rom.toml", "print", "x"];
const GLYPHS: &[&str] = &["cgram-load", "0", "input"];
const TEXT: &[&str] = &["print", "--wrap"];
const BAR: &[&str] = &["bar"];

/// Each case is a title, the arguments for `lcd`, the start of the input, and a fragment that is
/// repeated to fill the input. An `@` in the fragment is replaced by the number of the repetition.
const CASES: [(&str, &[&str], &str, &str); 18] = [
    ("config, lines that are not TOML", CONFIG, "", "bad @\n"),
    ("config, unknown keys", CONFIG, "[gpio]\n", "k@=1\n"),
    ("config, one key again and again", CONFIG, "[gpio]\n", "rs=@\n"),
    ("config, unknown sections", CONFIG, "", "[s@]\n"),
    ("config, bad glyphs", CONFIG, "[glyphs]\n", "g@=1\n"),
    ("ROM table", ROM, "", "DF\t°\n"),
    ("glyphs, arrays and calls", GLYPHS, "", "byte g@[]={1,2,3,4,5,6,7,8};createChar(0,g@);\n"),
    ("glyphs, open brackets", GLYPHS, "byte g[] = ", "{("),
    ("glyphs, closed brackets", GLYPHS, "", "g@=[[[[[[[[(((((((({4}))))))))]]]]]]]]\n"),
    ("glyphs, names and loops", GLYPHS, "", "a@=b@=c for g in a@:createChar(i,g) "),
    ("glyphs, macros", GLYPHS, "", "#define M@ (M@ + 1)\n"),
    ("glyphs, numbers", GLYPHS, "", "4,14,"),
    ("glyphs, dot art", GLYPHS, "", "..#..\n"),
    ("text, lines", TEXT, "", "Größe @ שלום\n"),
    ("text, terminal sequences", TEXT, "", "\x1B[2;1H@\x1B[K\x1B[H"),
    ("text, one grapheme", TEXT, "e", "\u{301}"),
    ("text, backspaces", TEXT, "", "ab\x08"),
    ("bar, readings", BAR, "", "temp=@K\n"),
];

fn main() -> Result<()> {
    for (title, arguments, start, unit) in CASES {
        let small = best_time(arguments, &input(start, unit, SMALL))?;
        let large = best_time(arguments, &input(start, unit, SMALL * 10))?;
        let growth = large.div_duration_f64(small);
        println!("{title:32} {small:9.1?} for 100 kB, {large:9.1?} for 1 MB: {growth:4.1} x");
    }
    Ok(())
}

fn input(start: &str, unit: &str, size: usize) -> String {
    let mut text = start.to_string();
    let mut count = 0;
    while text.len() < size {
        text += &unit.replace('@', &count.to_string());
        count += 1;
    }
    text
}

fn best_time(arguments: &[&str], input: &str) -> Result<Duration> {
    let directory = TempDir::new()?;
    let path = directory.path().join("input");
    fs::write(&path, input)?;
    fs::write(directory.path().join("rom.toml"), "[display]\nrom = './input'")?;

    let mut best = Duration::MAX;
    for _ in 0..RUNS {
        let mut lcd = Command::new(env!("CARGO_BIN_EXE_lcd"));
        lcd.arg("--sim").args(arguments).current_dir(&directory);
        lcd.env("LCD_STATE_DIR", directory.path()).env_remove("LCD_CONFIG");
        lcd.stdin(File::open(&path)?).stdout(Stdio::null()).stderr(Stdio::null());
        let start = Instant::now();
        let status = lcd.status()?;
        best = best.min(start.elapsed());
        ensure!(matches!(status.code(), Some(0 | 2)), "lcd {arguments:?} ended with {status}");
    }
    Ok(best)
}
