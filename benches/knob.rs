//! Measures how soon the last of 20 clicks in a second reaches a 20x4 on a backpack at 100 kHz,
//! with the recipe for a volume notice in `docs/program.md`.
//!
//! The benchmark stands in for `lcd buttons`. The simulator's bus takes no real time, so each frame
//! is given its time on the virtual clock, from when it was seen or the one before it would end.

#![allow(clippy::print_stdout, reason = "the report is the purpose")]

mod trace;

use std::{
    fs,
    io::{BufRead, BufReader, Write},
    process::{ChildStderr, Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, anyhow};
use tempfile::TempDir;

const RUNS: usize = 5;
const CLICKS: u32 = 20;
const PERIOD: Duration = Duration::from_millis(50);
/// The recipe starts at 50%, and adds 2% for each click.
const LAST_VALUE: &str = "90%";
const STAND_IN: &str = r#"lcd() { if [ "$1" = buttons ]; then cat; else "$LCD" -vv "$@"; fi; }"#;

fn main() -> Result<()> {
    let page = include_str!("../docs/program.md");
    let mut scripts = page.split("```").filter_map(|part| part.strip_prefix("sh\n"));
    let recipe = scripts.find(|script| script.contains("lcd bar")).context("no recipe")?;
    let mut delays = (0..RUNS).map(|_| delay(recipe)).collect::<Result<Vec<_>>>()?;
    delays.sort();
    let (median, worst) = (delays[RUNS / 2], delays[RUNS - 1]);
    println!("the last of {CLICKS} clicks  median {median:.0?}, worst {worst:.0?} of {RUNS} runs");
    Ok(())
}

/// Returns the time from the last click to the end of the frame that shows it.
fn delay(recipe: &str) -> Result<Duration> {
    let directory = TempDir::new()?;
    let config = directory.path().join("lcd.toml");
    fs::write(&config, "[display]\nsize = '20x4'\n[i2c]\n")?;
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{STAND_IN}\n{recipe}")]).env("LCD", env!("CARGO_BIN_EXE_lcd"));
    shell.env("LCD_CONFIG", config).env("LCD_SIM", "i2c-khz=100");
    shell.env("LCD_STATE_DIR", directory.path());
    let mut shell =
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn()?;
    let mut knob = shell.stdin.take().context("stdin is closed")?;
    let stderr = shell.stderr.take().context("stderr is closed")?;
    let reader = thread::spawn(|| read_trace(stderr));

    let mut clicked_at = Instant::now();
    for _ in 0..CLICKS {
        thread::sleep(PERIOD);
        clicked_at = Instant::now();
        knob.write_all(b"volume right\n")?;
    }
    // The pipe stays open meanwhile, since the end of the input would hurry the last frame.
    thread::sleep(Duration::from_secs(1));
    drop(knob);
    shell.wait()?;
    let (trace, seen) = reader.join().map_err(|_| anyhow!("the trace was not read"))?;

    let mut end = *seen.first().context("the trace has no frames")?;
    for (pair, seen_at) in trace::frames(&trace).windows(2).zip(seen) {
        end = end.max(seen_at) + (pair[1].start - pair[0].start);
        if pair[0].rows[1].ends_with(LAST_VALUE) {
            return Ok(end - clicked_at);
        }
    }
    Err(anyhow!("no frame shows {LAST_VALUE}"))
}

/// Returns the trace, and when each of its frames was seen.
fn read_trace(stderr: ChildStderr) -> (String, Vec<Instant>) {
    let (mut trace, mut seen) = (String::new(), Vec::new());
    for line in BufReader::new(stderr).lines().map_while(Result::ok) {
        if trace::starts_frame(&line) {
            seen.push(Instant::now());
        }
        trace += &line;
        trace.push('\n');
    }
    (trace, seen)
}
