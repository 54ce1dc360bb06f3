//! Helpers that give each test its own simulated panel, run `lcd` on it, and inspect the result.
//!
//! A test can inspect the screen in three ways. [`TestEnv::rows`] and [`TestEnv::record`] read the
//! record, the file in which `lcd` keeps what the screen should show. [`TestEnv::codes`] reads the
//! simulated controller's memory. [`Printed::glass`] parses the picture of the display that the
//! simulator prints on stdout.

use std::{
    ffi::OsStr,
    fs::{self, File},
    io::{BufRead, BufReader, Write},
    os::unix::process::CommandExt,
    path::{Path, PathBuf},
    process::{Child, Command, Output, Stdio},
    thread,
    time::{Duration, Instant},
};

use nix::{
    fcntl::{Flock, FlockArg},
    pty::openpty,
    sys::signal::{Signal, kill, killpg},
    unistd::Pid,
};
use serde_json::Value;
use tempfile::TempDir;

pub const LCD: &str = env!("CARGO_BIN_EXE_lcd");
/// A GPIO config whose chip does not exist, so that no test can reach a real panel.
pub const GPIO: &str = "[gpio]\nchip = '/no/such/chip'\nrs=25\ne=24\nd4=23\nd5=17\nd6=18\nd7=22\n";
pub const READS: &str = "rw = 27\nreads = true\n";
pub const LOW_LINES: &str = "d0=5\nd1=6\nd2=12\nd3=13\n";

pub struct TestEnv {
    directory: TempDir,
}

/// Returns the absolute path of a file in the repository.
pub fn shipped(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path).to_str().unwrap().into()
}

/// Splits a command line into arguments at spaces, except between single quotes.
fn words(line: &str) -> Vec<&str> {
    let split = |(index, part)| match index % 2 {
        0 => str::split(part, ' ').filter(|word| !word.is_empty()).collect(),
        _ => vec![part],
    };
    line.split('\'').enumerate().flat_map(split).collect()
}

impl TestEnv {
    /// Creates an environment with an empty config, which gives a 20x4 panel that has just been
    /// powered on.
    pub fn new() -> Self {
        Self::with_config("")
    }

    pub fn with_config(config: impl AsRef<[u8]>) -> Self {
        let env = Self { directory: TempDir::new().unwrap() };
        env.write("lcd.toml", config);
        env
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.directory.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    /// Prepares to run `program` in the test's directory. It inherits no environment variables, and
    /// gets only those that point `lcd` at this test's config and simulated panel.
    pub fn program(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        let bin = Path::new(LCD).parent().unwrap().display();
        command.env_clear().env("PATH", format!("{bin}:/usr/bin:/bin")).env("LCD_SIM", "1");
        command.env("LCD_CONFIG", self.path("lcd.toml")).env("LCD_STATE_DIR", self.path("state"));
        command.current_dir(self.directory.path()).process_group(0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Like [`Self::program`], for a program that is to be sent a signal. The test runner may have
    /// left some signals ignored, so `env` resets them.
    pub fn program_with_default_signals(&self, program: &str) -> Command {
        let mut command = self.program("env");
        command.args(["--default-signal", program]);
        command
    }

    pub fn start(&self, line: &str) -> Running {
        Running::of(self.program(LCD).args(words(line)))
    }

    pub fn output(&self, line: &str, stdin: impl AsRef<[u8]>) -> Output {
        let mut running = self.start(line);
        running.send(stdin);
        running.output()
    }

    /// Runs a command that must succeed with nothing on stderr. The simulator reports timing
    /// violations on stderr, so this also checks that there were none.
    #[track_caller]
    pub fn run(&self, line: &str) -> Printed {
        self.pipe(line, "")
    }

    #[track_caller]
    pub fn pipe(&self, line: &str, stdin: impl AsRef<[u8]>) -> Printed {
        Printed::of(self.output(line, stdin))
    }

    /// Runs a command that must exit with `status` and leave the screen unchanged. Returns its
    /// stderr.
    #[track_caller]
    pub fn fails(&self, status: i32, line: &str, stdin: impl AsRef<[u8]>) -> String {
        let before = self.output("show --format json", "").stdout;
        let output = self.output(line, stdin);
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(status), "lcd {line}: {stderr}");
        assert_eq!(self.output("show --format json", "").stdout, before);
        stderr
    }

    /// Runs a command that must exit with status 2, and with `reason` in its error message.
    #[track_caller]
    pub fn refuses(&self, line: &str, reason: &str) {
        let stderr = self.fails(2, line, "");
        assert!(stderr.contains(reason), "lcd {line}: {stderr}");
    }

    /// Runs a command that must succeed, with its stderr on a terminal. Returns that stderr.
    #[track_caller]
    pub fn hints(&self, line: &str) -> String {
        self.hints_of_pipe(line, "")
    }

    #[track_caller]
    pub fn hints_of_pipe(&self, line: &str, stdin: &str) -> String {
        let terminal = openpty(None, None).unwrap();
        let mut reader = File::from(terminal.master);
        let mut writer = File::from(terminal.slave);
        let mut running =
            Running::of(self.program(LCD).args(words(line)).stderr(writer.try_clone().unwrap()));
        running.send(stdin);
        running.finish();
        // Other tests' processes may have inherited the terminal, so it cannot be read to its end.
        writer.write_all(b"\0").unwrap();
        let mut hints = Vec::new();
        BufReader::new(&mut reader).read_until(0, &mut hints).unwrap();
        String::from_utf8(hints).unwrap().trim_end_matches('\0').into()
    }

    /// Locks the panel's files, as a command does during a frame, until the result is dropped.
    pub fn hold_locks(&self) -> Vec<Flock<File>> {
        let mut paths: Vec<_> =
            fs::read_dir(self.path("state")).unwrap().map(|file| file.unwrap().path()).collect();
        // A command locks the simulated hardware, whose name ends in `-panel`, before the record.
        paths.sort_by_key(|path| !path.to_str().unwrap().ends_with("-panel"));
        let lock = |path| Flock::lock(File::open(path).unwrap(), FlockArg::LockExclusive).unwrap();
        paths.into_iter().map(lock).collect()
    }

    /// Returns every `lcd` process that uses this test's config.
    pub fn processes(&self) -> Vec<Pid> {
        let variable = format!("LCD_CONFIG={}\0", self.path("lcd.toml").display());
        let mut processes = Vec::new();
        for entry in fs::read_dir("/proc").unwrap().flatten() {
            let read = |name| fs::read_to_string(entry.path().join(name)).unwrap_or_default();
            if read("comm") == "lcd\n" && read("environ").contains(&variable) {
                processes.extend(entry.file_name().to_str().unwrap().parse().map(Pid::from_raw));
            }
        }
        processes
    }

    /// Returns the length of the file `runs`, to which a test's page adds at each run.
    pub fn runs(&self) -> usize {
        fs::read(self.path("runs")).unwrap_or_default().len()
    }

    pub fn record(&self) -> Value {
        self.run("show --format json").json()
    }

    /// Reads the character codes of `row` (counted from 1) from the controller's memory, without
    /// trailing spaces.
    pub fn codes(&self, row: usize) -> Vec<u8> {
        let read = self.run("show --read --format json").json();
        let codes: Vec<u8> = serde_json::from_value(read["codes"][row - 1].clone()).unwrap();
        codes[..codes.iter().rposition(|&code| code != b' ').map_or(0, |last| last + 1)].into()
    }

    /// Returns the rows that `lcd show` prints from the record, without trailing spaces.
    pub fn rows(&self) -> Vec<String> {
        self.run("show").0.lines().map(|row| row.trim_end().into()).collect()
    }

    #[track_caller]
    pub fn await_row(&self, row: usize, text: &str) {
        eventually(text, || self.rows()[row - 1] == text);
    }
}

/// A command with `--detach` has left its process group, and would wait for its panel for ever.
impl Drop for TestEnv {
    fn drop(&mut self) {
        for process in self.processes() {
            let _ = kill(process, Signal::SIGKILL);
        }
    }
}

/// Polls until `has_happened` returns true, and panics after 60 s. The time limit is there only so
/// that a failing test does not hang.
#[track_caller]
pub fn eventually(what: &str, mut has_happened: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !has_happened() {
        assert!(Instant::now() < deadline, "still waiting for {what}");
        thread::sleep(Duration::from_millis(5));
    }
}

/// The stdout of a command that succeeded.
pub struct Printed(pub String);

impl Printed {
    #[track_caller]
    pub fn of(output: Output) -> Self {
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && stderr.is_empty(), "{}: {stderr}", output.status);
        Self(String::from_utf8(output.stdout).unwrap())
    }

    /// Returns the rows of the display as the simulator drew them, without trailing spaces.
    pub fn glass(&self) -> Vec<&str> {
        let rows = self.0.lines().filter_map(|line| line.strip_prefix('│')?.strip_suffix('│'));
        rows.map(str::trim_end).collect()
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.0).unwrap()
    }
}

/// Returns the bytes of one `kind`, such as `"data"` or `"instruction"`, from a `-vv` trace.
pub fn traced(output: &Output, kind: &str) -> Vec<u8> {
    let byte = |line: &str| u8::from_str_radix(line.split_once(&format!("µs {kind} "))?.1, 16).ok();
    String::from_utf8_lossy(&output.stderr).lines().filter_map(byte).collect()
}

/// Returns the data that a command sent to a 20x4 between its first repaint and its last.
pub fn changed_data(output: &Output) -> String {
    let data = traced(output, "data");
    String::from_utf8(data[80..data.len() - 80].into()).unwrap()
}

/// A running command. If it is still running when this is dropped, its process group is killed.
pub struct Running(Option<Child>);

impl Running {
    pub fn of(command: &mut Command) -> Self {
        Self(Some(command.spawn().unwrap()))
    }

    pub fn child(&mut self) -> &mut Child {
        self.0.as_mut().unwrap()
    }

    /// Writes to the command's stdin. Errors are ignored, because a command that fails may exit
    /// before it has read its input.
    pub fn send(&mut self, bytes: impl AsRef<[u8]>) {
        let _ = self.child().stdin.as_mut().unwrap().write_all(bytes.as_ref());
    }

    pub fn signal(&mut self, signal: Signal) {
        kill(Pid::from_raw(self.child().id() as i32), signal).unwrap();
    }

    /// Returns an iterator that waits for each line of the command's stderr.
    pub fn messages(&mut self) -> impl Iterator<Item = String> + use<> {
        BufReader::new(self.child().stderr.take().unwrap()).lines().map(Result::unwrap)
    }

    /// Ends the command with SIGTERM, and returns its stderr.
    pub fn terminate(mut self) -> String {
        self.signal(Signal::SIGTERM);
        String::from_utf8(self.output().stderr).unwrap()
    }

    pub fn has_ended(&mut self) -> bool {
        self.child().try_wait().unwrap().is_some()
    }

    /// Closes stdin, waits for the command to exit, and returns its output.
    pub fn output(mut self) -> Output {
        self.0.take().unwrap().wait_with_output().unwrap()
    }

    #[track_caller]
    pub fn finish(self) -> Printed {
        Printed::of(self.output())
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if self.0.is_some() && !self.has_ended() {
            let group = Pid::from_raw(self.child().id() as i32);
            let _ = (killpg(group, Signal::SIGKILL), self.child().wait());
        }
    }
}
