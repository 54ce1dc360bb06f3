//! The program of one run: its process, its time limit, and its output.

use std::{
    fs::File,
    io::{self, Read},
    mem,
    os::{
        fd::{AsFd, BorrowedFd, OwnedFd},
        unix::process::CommandExt,
    },
    process::{Child, Command, ExitStatus, Stdio},
    time::Duration,
};

use nix::{
    fcntl::{FcntlArg, OFlag, fcntl},
    sys::signal::{Signal, killpg},
    unistd::Pid,
};

use super::problem::{Outcome, Problem};
use crate::{sys::uptime::Uptime, text::Stream};

/// The number of bytes that are kept from the start of a program's stdout, or of a text file.
pub const OUTPUT_LIMIT: usize = 64 * 1024;
/// The number of bytes that are kept from the end of stderr, and the number of characters of its
/// last line that an error message quotes.
const ERROR_LIMIT: usize = 4096;
const QUOTE_LIMIT: usize = 200;
/// Once a program has written more than we keep, its pipe is read only this often, so that endless
/// output cannot use the whole CPU.
const FLOOD_PAUSE: Duration = Duration::from_millis(10);

/// A running program, in a process group of its own.
///
/// This value is kept after the program has ended for as long as a job has the program's pipes
/// open, because a job that wrote to a closed pipe would die of SIGPIPE.
pub struct Process {
    /// The program's process ID, which is also the ID of its process group.
    pub id: Pid,
    /// When the program, and every job that it has left in the background, must be killed.
    pub deadline: Uptime,
    /// `None` once the program has ended and has been reaped.
    child: Option<Child>,
    limit: Duration,
    /// Whether [`Self::poll`] has yet to return the outcome.
    pub is_awaited: bool,
    stdout: Output,
    stderr: Output,
}

impl Process {
    pub fn start(command: &mut Command, limit: Duration, now: Uptime) -> io::Result<Self> {
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.process_group(0).spawn()?;
        Ok(Self {
            id: Pid::from_raw(child.id() as i32),
            deadline: now + limit,
            limit,
            is_awaited: true,
            stdout: Output::new(child.stdout.take().map(OwnedFd::from), Keep::Start),
            stderr: Output::new(child.stderr.take().map(OwnedFd::from), Keep::End),
            child: Some(child),
        })
    }

    /// Whether the program itself still exists. It can outlast its deadline if it belongs to
    /// another user or is stuck in the kernel.
    pub fn is_alive(&self) -> bool {
        self.child.is_some()
    }

    /// Whether this value can be dropped: the program has ended, and either its pipes are closed or
    /// its deadline has passed.
    pub fn is_spent(&self, now: Uptime) -> bool {
        let are_pipes_closed = self.stdout.pipe.is_none() && self.stderr.pipe.is_none();
        !self.is_alive() && (are_pipes_closed || now >= self.deadline)
    }

    /// Reads the program's pending output. Returns the outcome on the first call after the program
    /// has ended or has passed its deadline, and `None` on every other call.
    pub fn poll(&mut self, now: Uptime) -> Option<Outcome> {
        let status = self.child.as_mut().and_then(|child| child.try_wait().ok()?);
        if status.is_some() {
            self.child = None;
        }
        for output in [&mut self.stdout, &mut self.stderr] {
            output.paused_until.take_if(|until| *until <= now || status.is_some());
            output.read(now);
        }
        if !self.is_awaited || (status.is_none() && now < self.deadline) {
            return None;
        }
        self.is_awaited = false;
        self.kill();
        Some(status.map_or(Err(Problem::TimedOut(self.limit)), |status| self.outcome(status)))
    }

    /// Kills the program and its process group, unless the program has ended.
    pub fn kill(&self) {
        if self.is_alive() {
            let _ = killpg(self.id, Signal::SIGKILL);
        }
    }

    fn outcome(&mut self, status: ExitStatus) -> Outcome {
        let output = mem::take(&mut self.stdout.kept);
        if status.success() {
            return Ok(output);
        }
        // Quote the last line of stderr. That is where a traceback names the error, and any earlier
        // lines may be only warnings.
        let lines = Stream::lines_of(&self.stderr.kept, false).unwrap_or_default();
        let last_line = lines.iter().map(|line| line.trim()).rfind(|line| !line.is_empty());
        Err(Problem::Ended {
            status,
            last_error_line: last_line.map(|line| line.chars().take(QUOTE_LIMIT).collect()),
            has_output: !output.trim_ascii().is_empty(),
        })
    }

    pub fn files(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        self.stdout.file().into_iter().chain(self.stderr.file())
    }

    /// The times at which to call [`Self::poll`], besides a SIGCHLD and a readable pipe.
    pub fn deadlines(&self) -> [Option<Uptime>; 3] {
        [
            self.is_awaited.then_some(self.deadline),
            self.stdout.paused_until,
            self.stderr.paused_until,
        ]
    }
}

/// Which part of a long output is kept.
#[derive(Clone, Copy)]
enum Keep {
    Start,
    End,
}

/// The reading end of a program's stdout or stderr.
struct Output {
    /// `None` once every writer has closed it.
    pipe: Option<File>,
    keep: Keep,
    kept: Vec<u8>,
    paused_until: Option<Uptime>,
}

impl Output {
    fn new(pipe: Option<OwnedFd>, keep: Keep) -> Self {
        let pipe = pipe.filter(|pipe| fcntl(pipe, FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).is_ok());
        Self { pipe: pipe.map(File::from), keep, kept: Vec::new(), paused_until: None }
    }

    fn file(&self) -> Option<BorrowedFd<'_>> {
        if self.paused_until.is_some() { None } else { self.pipe.as_ref().map(File::as_fd) }
    }

    /// Reads at most one pipe's capacity, so that the call returns even if the program writes
    /// without end.
    fn read(&mut self, now: Uptime) {
        let (Some(pipe), None) = (&self.pipe, self.paused_until) else { return };
        let outcome = pipe.take(OUTPUT_LIMIT as u64).read_to_end(&mut self.kept);
        let length = self.kept.len();
        match self.keep {
            Keep::Start => self.kept.truncate(OUTPUT_LIMIT),
            Keep::End => drop(self.kept.drain(..length.saturating_sub(ERROR_LIMIT))),
        }
        if self.kept.len() < length {
            self.paused_until = Some(now + FLOOD_PAUSE);
        }
        match outcome {
            Ok(OUTPUT_LIMIT) => {}
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
            _ => self.pipe = None,
        }
    }
}
