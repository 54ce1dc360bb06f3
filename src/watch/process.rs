//! One run of a source that is a program.

use std::{
    fs::{self, File},
    io::{self, Read},
    os::{
        fd::{AsFd, BorrowedFd, OwnedFd},
        unix::process::CommandExt,
    },
    process::{Command, Stdio},
    time::Duration,
};

use nix::{
    fcntl::{FcntlArg, OFlag, fcntl},
    sys::{
        signal::{Signal, kill, killpg},
        wait::{WaitStatus, waitpid},
    },
    unistd::Pid,
};

use super::Outcome;
use crate::{text::Stream, uptime::Uptime};

/// How much of a source's output is kept.
pub const OUTPUT_LIMIT: usize = 64 * 1024;
/// How much of its stderr is searched for a first line.
const ERROR_LIMIT: usize = 1024;
/// A program that floods is read only this often, so that it cannot have the whole CPU.
const FLOOD_PAUSE: Duration = Duration::from_millis(10);

/// A program in a process group of its own, which is killed when this is dropped.
pub struct Process {
    pub id: Pid,
    stdout: Output,
    stderr: Output,
    limit: Duration,
    killed_at: Uptime,
}

impl Process {
    pub fn start(command: &mut Command, limit: Duration, now: Uptime) -> io::Result<Self> {
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.process_group(0).spawn()?;
        Ok(Self {
            id: Pid::from_raw(child.id() as i32),
            stdout: Output::new(child.stdout.take().map(OwnedFd::from), OUTPUT_LIMIT),
            stderr: Output::new(child.stderr.take().map(OwnedFd::from), ERROR_LIMIT),
            limit,
            killed_at: now + limit,
        })
    }

    /// Reads what it has written, and kills it if its time is up.
    pub fn attend(&mut self, now: Uptime) {
        self.stdout.read(now);
        self.stderr.read(now);
        if now >= self.killed_at {
            let _ = killpg(self.id, Signal::SIGKILL);
        }
    }

    pub fn files(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        self.stdout.file().into_iter().chain(self.stderr.file())
    }

    /// Once it has been killed, only its end is awaited.
    pub fn deadlines(&self, now: Uptime) -> [Option<Uptime>; 3] {
        let time_limit = if now < self.killed_at { Some(self.killed_at) } else { None };
        [time_limit, self.stdout.paused_until, self.stderr.paused_until]
    }

    pub fn outcome(mut self, status: WaitStatus, now: Uptime) -> Outcome {
        for output in [&mut self.stdout, &mut self.stderr] {
            output.paused_until = None;
            output.read(now);
        }
        let reason = match status {
            WaitStatus::Exited(_, 0) => return Ok(std::mem::take(&mut self.stdout.kept)),
            WaitStatus::Exited(_, code) => format!("exit status {code}"),
            WaitStatus::Signaled(_, signal, _) if now < self.killed_at => {
                format!("killed by {signal}")
            }
            _ => format!("it took longer than --stale {}", humantime::format_duration(self.limit)),
        };
        let lines = Stream::lines_of(&self.stderr.kept, false).unwrap_or_default();
        match lines.iter().find(|line| !line.trim().is_empty()) {
            Some(line) => Err(format!("{} ({reason})", line.trim())),
            None => Err(reason),
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = killpg(self.id, Signal::SIGKILL);
    }
}

/// The reading end of a program's stdout or stderr.
struct Output {
    /// `None` once it has been closed.
    pipe: Option<File>,
    kept: Vec<u8>,
    limit: usize,
    paused_until: Option<Uptime>,
}

impl Output {
    fn new(pipe: Option<OwnedFd>, limit: usize) -> Self {
        let pipe = pipe.filter(|pipe| fcntl(pipe, FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).is_ok());
        Self { pipe: pipe.map(File::from), kept: Vec::new(), limit, paused_until: None }
    }

    fn file(&self) -> Option<BorrowedFd<'_>> {
        if self.paused_until.is_some() { None } else { self.pipe.as_ref().map(File::as_fd) }
    }

    /// Takes at most a pipeful, so that a flood cannot keep us here.
    fn read(&mut self, now: Uptime) {
        self.paused_until.take_if(|until| *until <= now);
        let (Some(pipe), None) = (&self.pipe, self.paused_until) else { return };
        let outcome = pipe.take(OUTPUT_LIMIT as u64).read_to_end(&mut self.kept);
        if self.kept.len() > self.limit {
            self.kept.truncate(self.limit);
            self.paused_until = Some(now + FLOOD_PAUSE);
        }
        match outcome {
            Ok(OUTPUT_LIMIT) => {}
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
            _ => self.pipe = None,
        }
    }
}

/// The children of this process, those that it has adopted included.
pub fn children() -> Vec<Pid> {
    let id = Pid::this();
    let listed = fs::read_to_string(format!("/proc/self/task/{id}/children")).unwrap_or_default();
    listed.split_whitespace().filter_map(|word| word.parse().ok()).map(Pid::from_raw).collect()
}

/// Ends every child but the `spared`, and the children that those leave in turn.
pub fn end_children(spared: &[Pid]) {
    let mut ended = spared.to_vec();
    while let Some(child) = children().into_iter().find(|child| !ended.contains(child)) {
        if kill(child, Signal::SIGKILL).is_ok() {
            let _ = waitpid(child, None);
        }
        ended.push(child);
    }
}
