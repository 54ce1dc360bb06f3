//! Measures the figures in `docs/performance.md` by running the real binary.
//!
//! If `LCD_CONFIG` is set, the benchmark drives that panel and overwrites its screen. Otherwise it
//! drives the simulator. There the time of a frame (one update of the display) comes from a virtual
//! clock, so it reflects only the waits that the driver requests.
//!
//! A "pipe" in this file is a running `lcd print` that reads its text from stdin.

#![allow(clippy::print_stdout, reason = "the report is the purpose")]

use std::{
    env, fs,
    io::Write,
    process::{Child, Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use tempfile::{NamedTempFile, TempDir};

const RUNS: usize = 101;
/// The time that the controller needs to write one character when its oscillator runs at 190 kHz.
const CELL: Duration = Duration::from_nanos(61_106);
/// A delay that is long enough for a running `lcd print` to draw the input that it was sent.
const SETTLE: Duration = Duration::from_millis(300);

fn main() -> Result<()> {
    let panel = Panel::open()?;
    let limit = CELL * panel.cells() as u32;
    let against_limit = |[best, median]: [Duration; 2]| {
        let ratio = median.div_duration_f64(limit);
        format!("median {median:.2?}, {ratio:.2} x the limit; best {best:.2?}")
    };
    let kind = if panel.simulator.is_some() { "simulated" } else { "configured" };
    println!(
        "a {kind} {}x{} panel; the limit for its cells is {limit:.2?}",
        panel.cols, panel.rows
    );

    println!("full frame            {}", against_limit(best_and_median(|| panel.full_frame())?));
    println!("one-shot full screen  {}", against_limit(best_and_median(|| panel.one_shot())?));
    // Both runs end with a repaint, because both have sent changes.
    let counts = ["count 1\n", "count 2\n", "count 3\n"];
    let extra = panel.data_bytes(&counts)? - panel.data_bytes(&counts[..2])?;
    println!("one changed cell      {extra} data byte");

    let line = b"Dec 21 06:35:38 host app[4242]: request served in 12 ms\n";
    for (lines, flags) in [
        (500_000, &[][..]),
        (5_000_000, &[]),
        (5_000_000, &["--best-effort", "--sim=outage=missing:0s:1h"]),
        (5_000_000, &["--best-effort", "--config=/no/such/file"]),
    ] {
        let (time, peak) = panel.flood(flags, &line.repeat(1000), lines / 1000)?;
        let (rate, flags) = (lines as f64 / time.as_secs_f64() / 1e6, flags.join(" "));
        println!("{lines:7} lines         {rate:.1} million a second, peak {peak:.1} MiB {flags}");
    }
    let (time, peak) = panel.flood(&[], &[b'x'; 50_000], 1000)?;
    println!("a line of 50 MB       {time:.2?}, peak {peak:.1} MiB");
    let [_, short] = best_and_median(|| panel.wrapped_word(100))?;
    let [_, long] = best_and_median(|| panel.wrapped_word(64_000))?;
    println!("a wrapped word        median {long:.2?} for 64 kB, {short:.2?} for 100 bytes");
    for command in [&["print"][..], &["print", "--scroll"], &["print", "--stale", "1h"]] {
        let wake_ups = panel.idle_wake_ups(command)?;
        println!("idle between repaints {wake_ups} wake-ups in 4 s, for {}", command.join(" "));
    }

    let (wake_ups, bytes) = panel.still_page()?;
    println!(
        "watch, a still page   {wake_ups:.1} wake-ups a second, {bytes} bytes between repaints"
    );
    let [early, late] = panel.watch_memory([1000, 10_000])?;
    println!("watch, peak memory    {early:.2} MiB after 1000 runs, {late:.2} MiB after 10000");
    Ok(())
}

fn best_and_median(mut measure: impl FnMut() -> Result<Duration>) -> Result<[Duration; 2]> {
    let mut times = (0..RUNS).map(|_| measure()).collect::<Result<Vec<_>>>()?;
    times.sort();
    Ok([times[0], times[RUNS / 2]])
}

struct Panel {
    /// A temporary state directory for the simulator, so that the user's own simulated screen is
    /// not changed. `None` when a real panel is used.
    simulator: Option<TempDir>,
    cols: usize,
    rows: usize,
}

impl Panel {
    fn open() -> Result<Self> {
        let simulator = match env::var_os("LCD_CONFIG") {
            Some(_) => None,
            None => Some(TempDir::new()?),
        };
        let panel = Self { simulator, cols: 0, rows: 0 };
        let shown = panel.lcd(&["show"]).stdout(Stdio::piped()).output()?;
        let shown = String::from_utf8(shown.stdout)?;
        let first = shown.lines().next().context("`lcd show` failed; try `lcd doctor`")?;
        Ok(Self { cols: first.chars().count(), rows: shown.lines().count(), ..panel })
    }

    fn cells(&self) -> usize {
        self.cols * self.rows
    }

    fn lcd(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lcd"));
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
        if let Some(directory) = &self.simulator {
            command.env("LCD_SIM", "20x4").env("LCD_STATE_DIR", directory.path());
        }
        command
    }

    fn full_screen(&self) -> String {
        format!("{}\n", "8".repeat(self.cols)).repeat(self.rows)
    }

    /// Returns the time from the start of the first character to the end of the last, according to
    /// the `-vv` trace. On I2C the trace shows when bytes were queued, not when they were sent, so
    /// only the figure from `one_shot` is meaningful there.
    fn full_frame(&self) -> Result<Duration> {
        let times = data_times(self.lcd(&["-vv", "print", &self.full_screen()]).spawn()?)?;
        ensure!(times.len() == self.cells(), "glyphs are loaded; run `lcd init` first");
        Ok(times[self.cells() - 1] - times[0] + CELL)
    }

    /// Returns the wall-clock time of one `lcd print` of a full screen, including process start-up.
    fn one_shot(&self) -> Result<Duration> {
        let start = Instant::now();
        finish(self.lcd(&["print", &self.full_screen()]).spawn()?)?;
        Ok(start.elapsed())
    }

    /// Returns the wall-clock time of a `print --wrap` that must find the last rows of one word of
    /// `length` bytes.
    fn wrapped_word(&self, length: usize) -> Result<Duration> {
        let start = Instant::now();
        let mut pipe = self.lcd(&["print", "--wrap"]).spawn()?;
        send(&mut pipe, format!("{}\nend\n", "x".repeat(length)).as_bytes())?;
        finish(pipe)?;
        Ok(start.elapsed())
    }

    fn data_bytes(&self, lines: &[&str]) -> Result<usize> {
        let mut pipe = self.lcd(&["-vv", "print", "--row", "1"]).spawn()?;
        for line in lines {
            send(&mut pipe, line.as_bytes())?;
            thread::sleep(SETTLE);
        }
        Ok(data_times(pipe)?.len())
    }

    /// Writes `block` to `lcd print` `times` times. Returns how long the process took to accept all
    /// of the input, and its peak resident memory in MiB.
    fn flood(&self, flags: &[&str], block: &[u8], times: usize) -> Result<(Duration, f64)> {
        let start = Instant::now();
        let mut pipe = self.lcd(&["print"]).args(flags).spawn()?;
        for _ in 0..times {
            send(&mut pipe, block)?;
        }
        let time = start.elapsed();
        thread::sleep(SETTLE);
        let peak = peak_mebibytes(&pipe)?;
        finish(pipe)?;
        Ok((time, peak))
    }

    fn idle_wake_ups(&self, command: &[&str]) -> Result<u64> {
        let mut pipe = self.lcd(command).spawn()?;
        send(&mut pipe, b"idle\n")?;
        thread::sleep(SETTLE);
        let before = context_switches(&pipe)?;
        thread::sleep(Duration::from_secs(4));
        let after = context_switches(&pipe)?;
        pipe.kill()?;
        pipe.wait()?;
        Ok(after - before)
    }

    /// Runs `lcd watch` on output that never changes. Returns its wake-ups per second, and the
    /// number of data bytes that it sent apart from repaints of the whole screen.
    fn still_page(&self) -> Result<(f64, usize)> {
        let watch = self.lcd(&["-vv", "watch", "--count", "3", "echo still"]).spawn()?;
        thread::sleep(SETTLE);
        let before = context_switches(&watch)?;
        thread::sleep(Duration::from_secs(12));
        let wake_ups = (context_switches(&watch)? - before) as f64 / 12.0;
        Ok((wake_ups, data_times(watch)?.len() % self.cells()))
    }

    /// Runs `lcd watch` on a command whose output keeps changing. Returns the peak resident memory
    /// of `watch`, in MiB, after the command has run `runs[0]` times and `runs[1]` times.
    fn watch_memory(&self, runs: [u64; 2]) -> Result<[f64; 2]> {
        let tally = NamedTempFile::new()?;
        let source = format!("echo >>'{}'; echo $$", tally.path().display());
        let mut watch = self.lcd(&["watch", "-n", "1ms", &source]).spawn()?;
        let mut peaks = [0.0; 2];
        for (peak, runs) in peaks.iter_mut().zip(runs) {
            while tally.path().metadata()?.len() < runs {
                ensure!(watch.try_wait()?.is_none(), "watch has ended");
                thread::sleep(Duration::from_millis(10));
            }
            *peak = peak_mebibytes(&watch)?;
        }
        watch.kill()?;
        watch.wait()?;
        Ok(peaks)
    }
}

fn send(pipe: &mut Child, bytes: &[u8]) -> Result<()> {
    Ok(pipe.stdin.as_mut().context("stdin is closed")?.write_all(bytes)?)
}

/// Waits for `child` to exit, checks that it succeeded, and returns its stderr.
fn finish(child: Child) -> Result<String> {
    let output = child.wait_with_output()?;
    let stderr = String::from_utf8(output.stderr)?;
    ensure!(output.status.success(), "{stderr}");
    Ok(stderr)
}

/// Waits for `child` to exit, and returns the time of each data byte in its `-vv` trace.
fn data_times(child: Child) -> Result<Vec<Duration>> {
    let time = |line: &str| {
        let micros: f64 =
            line.strip_prefix("lcd:")?.split_once("µs data")?.0.trim().parse().ok()?;
        Some(Duration::from_secs_f64(micros / 1e6))
    };
    Ok(finish(child)?.lines().filter_map(time).collect())
}

fn peak_mebibytes(process: &Child) -> Result<f64> {
    Ok(status_field(&format!("/proc/{}", process.id()), "VmHWM:")? as f64 / 1024.0)
}

fn context_switches(process: &Child) -> Result<u64> {
    let mut total = 0;
    for thread in fs::read_dir(format!("/proc/{}/task", process.id()))? {
        total += status_field(&thread?.path().to_string_lossy(), "voluntary_ctxt_switches:")?;
    }
    Ok(total)
}

fn status_field(directory: &str, name: &str) -> Result<u64> {
    let status = fs::read_to_string(format!("{directory}/status"))?;
    let value = status.lines().find_map(|line| line.strip_prefix(name)?.split_whitespace().next());
    Ok(value.with_context(|| format!("no {name} in {directory}/status"))?.parse()?)
}
