//! Measures whether every screen of a program reaches a 20x4 on a backpack at 100 kHz.
//!
//! The program changes four fields ten times a second. The `-vv` trace is replayed into a copy of
//! the controller's memory, to see which screens the panel has held. The simulator's virtual clock
//! gives the time that each frame takes on the bus. If `LCD_CONFIG` is set, the benchmark drives
//! that panel instead, and overwrites its screen.

#![allow(clippy::print_stdout, reason = "the report is the purpose")]

mod trace;

use std::{
    env, fs,
    io::Write,
    process::{Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Result};
use tempfile::TempDir;

const SCREENS: u32 = 100;
const PERIOD: Duration = Duration::from_millis(100);

fn main() -> Result<()> {
    let long = "A title that is too long for its row";
    for (command, title) in [("print", "Radio"), ("scroll", long), ("print --scroll", long)] {
        let frames = trace::frames(&run(command, title)?);
        let was_shown = |number: &u32| frames.iter().any(|frame| frame.rows == fields(*number));
        let shown = (0..SCREENS).filter(was_shown).count();
        print!("{command:14}  {shown} of {SCREENS} screens");
        if env::var_os("LCD_CONFIG").is_none() {
            let mut times: Vec<_> =
                frames.windows(2).map(|pair| pair[1].start - pair[0].start).collect();
            times.sort();
            let longest = times.last().context("the trace has no frames")?;
            let total: Duration = times.iter().sum();
            let share = 100.0 * total.div_duration_f64(PERIOD * SCREENS);
            print!("; the bus is busy for {share:.0}% of the time, and {longest:.1?} at most");
        }
        println!();
    }
    Ok(())
}

/// Returns the first two rows of a screen, as the panel shows them. Each has two fields.
fn fields(number: u32) -> [String; 2] {
    let field = |factor: u32| format!("{:05}", number * factor % 100_000);
    [(1, 7919), (4801, 6007)].map(|(left, right)| format!("{:15}{}", field(left), field(right)))
}

/// Writes the screens to one `lcd` at their times, and returns its trace.
fn run(command: &str, title: &str) -> Result<String> {
    let directory = TempDir::new()?;
    let [config, trace] = ["lcd.toml", "trace"].map(|name| directory.path().join(name));
    let mut lcd = Command::new(env!("CARGO_BIN_EXE_lcd"));
    lcd.args(command.split(' '));
    lcd.args(["-vv", "--row", "1-", "--align", "justify", "--timeout", "forever"]);
    if env::var_os("LCD_CONFIG").is_none() {
        fs::write(&config, "[display]\nsize = '20x4'\n[i2c]\n")?;
        lcd.env("LCD_CONFIG", config).env("LCD_SIM", "i2c-khz=100");
        lcd.env("LCD_STATE_DIR", directory.path());
    }
    lcd.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(fs::File::create(&trace)?);
    let mut lcd = lcd.spawn()?;
    let mut pipe = lcd.stdin.take().context("stdin is closed")?;
    let start = Instant::now();
    for number in 0..SCREENS {
        let [first, second] = fields(number).map(|row| row.replace(&" ".repeat(10), "\t"));
        pipe.write_all(format!("\x0c{first}\n{second}\n{title}\nVolume\t40\n").as_bytes())?;
        thread::sleep((start + PERIOD * (number + 1)).saturating_duration_since(Instant::now()));
    }
    thread::sleep(PERIOD);
    lcd.kill()?;
    lcd.wait()?;
    Ok(fs::read_to_string(trace)?)
}
