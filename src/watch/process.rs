//! The program of one run: its process, its time limit, and its output.

use std::{
    io, mem,
    os::{
        fd::{BorrowedFd, OwnedFd},
        unix::process::CommandExt,
    },
    process::{Child, Command, ExitStatus, Stdio},
    time::Duration,
};

use nix::{sys::signal::killpg, unistd::Pid};

use super::{
    capture::{Capture, Part},
    problem::{self, Outcome, Problem},
    time_limit::{GRACE, Stage, TimeLimit},
};
use crate::sys::uptime::{Uptime, earliest};

// A program may end before its output has come through a filter, as with `exec > >(tee log)`. While
// its stdout is still open, the output therefore counts as complete only after a silence of
// `QUIET_TIME`, or at the latest `LONGEST_STRAGGLE` after the program's end.
const QUIET_TIME: Duration = Duration::from_millis(50);
const LONGEST_STRAGGLE: Duration = Duration::from_millis(400);

/// A running program, in a process group of its own.
///
/// This value is kept after the program has ended for as long as a job has the program's pipes
/// open, because a job that wrote to a closed pipe would die of SIGPIPE.
pub struct Process {
    /// The program's process ID, which is also the ID of its process group.
    pub id: Pid,
    /// The limit for the program, and for every job that it leaves in the background.
    pub limit: TimeLimit,
    time_allowed: Duration,
    life: Life,
    /// Whether [`Self::poll`] has yet to return the outcome.
    pub is_awaited: bool,
    stdout: Capture,
    stderr: Capture,
}

enum Life {
    Alive(Child),
    Reaped { status: ExitStatus, at: Uptime },
}

impl Process {
    pub fn start(command: &mut Command, time_allowed: Duration, now: Uptime) -> io::Result<Self> {
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.process_group(0).spawn()?;
        Ok(Self {
            id: Pid::from_raw(child.id() as i32),
            limit: TimeLimit::until(now + time_allowed),
            time_allowed,
            is_awaited: true,
            stdout: Capture::new(child.stdout.take().map(OwnedFd::from), Part::Start),
            stderr: Capture::new(child.stderr.take().map(OwnedFd::from), Part::End),
            life: Life::Alive(child),
        })
    }

    /// Whether the program itself still exists. It can outlast its limit if it belongs to another
    /// user or is stuck in the kernel.
    pub fn is_alive(&self) -> bool {
        matches!(self.life, Life::Alive(_))
    }

    /// Whether the program has ended, and its outcome has been returned.
    pub fn is_over(&self) -> bool {
        !self.is_alive() && !self.is_awaited
    }

    /// Whether this value can be dropped: the run is over, and no job can need its pipes.
    pub fn is_spent(&self, now: Uptime) -> bool {
        let are_pipes_closed = self.stdout.is_closed() && self.stderr.is_closed();
        self.is_over() && (are_pipes_closed || now >= self.limit.ends_at + GRACE)
    }

    /// Reads the program's pending output, and signals its process group if its time is up. Returns
    /// the outcome on the first call after that is known, and `None` on every other call.
    pub fn poll(&mut self, now: Uptime) -> Option<Outcome> {
        if let Life::Alive(child) = &mut self.life {
            if let Ok(Some(status)) = child.try_wait() {
                self.life = Life::Reaped { status, at: now };
                (self.stdout.paused_until, self.stderr.paused_until) = (None, None);
            } else {
                for &signal in self.limit.take_signals(now) {
                    let _ = killpg(self.id, signal);
                }
            }
        }
        self.stdout.read(now);
        self.stderr.read(now);
        if now < self.outcome_at()? {
            return None;
        }
        self.is_awaited = false;
        Some(match (&self.life, self.limit.stage) {
            (Life::Reaped { status, .. }, Stage::Running) => {
                problem::judge(*status, mem::take(&mut self.stdout.kept), &self.stderr.kept)
            }
            _ => Err(Problem::TimedOut(self.time_allowed)),
        })
    }

    /// Returns when the outcome is known, or `None` if it is not awaited or depends on the program.
    fn outcome_at(&self) -> Option<Uptime> {
        match self.life {
            _ if !self.is_awaited => None,
            Life::Alive(_) => (self.limit.stage == Stage::Killed).then_some(Uptime::AT_ONCE),
            Life::Reaped { .. } if self.stdout.is_closed() => Some(Uptime::AT_ONCE),
            Life::Reaped { at, .. } => {
                let quiet_at = self.stdout.heard_at.map(|heard_at| heard_at.max(at) + QUIET_TIME);
                earliest([quiet_at, Some(at + LONGEST_STRAGGLE)])
            }
        }
    }

    pub fn files(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        self.stdout.file().into_iter().chain(self.stderr.file())
    }

    /// When to call [`Self::poll`], besides at a SIGCHLD and for a readable pipe.
    pub fn next_deadline(&self) -> Option<Uptime> {
        earliest([
            if self.is_alive() { self.limit.next_deadline() } else { None },
            self.outcome_at(),
            self.stdout.paused_until,
            self.stderr.paused_until,
        ])
    }
}
