//! The reading end of a program's stdout or stderr. It never blocks, and keeps a limited amount.

use std::{
    fs::File,
    io::{self, Read},
    os::fd::{AsFd, BorrowedFd, OwnedFd},
    time::Duration,
};

use nix::fcntl::{FcntlArg, OFlag, fcntl};

use crate::sys::uptime::Uptime;

/// The number of bytes that are kept from the start of a program's stdout, or of a text file.
pub const OUTPUT_LIMIT: usize = 64 * 1024;
/// The number of bytes that are kept from the end of stderr.
const ERROR_LIMIT: usize = 4096;
/// Once a program has written more than we keep, its pipe is read only this often, so that endless
/// output cannot use the whole CPU.
const FLOOD_PAUSE: Duration = Duration::from_millis(10);

/// Which part of a long output is kept.
#[derive(Clone, Copy)]
pub enum Part {
    Start,
    End,
}

pub struct Capture {
    /// `None` once every writer has closed it.
    file: Option<File>,
    keep: Part,
    pub kept: Vec<u8>,
    /// When bytes last arrived, if any have.
    pub heard_at: Option<Uptime>,
    pub paused_until: Option<Uptime>,
}

impl Capture {
    pub fn new(pipe: Option<OwnedFd>, keep: Part) -> Self {
        let pipe = pipe.filter(|pipe| fcntl(pipe, FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).is_ok());
        let file = pipe.map(File::from);
        Self { file, keep, kept: Vec::new(), heard_at: None, paused_until: None }
    }

    pub fn is_closed(&self) -> bool {
        self.file.is_none()
    }

    /// Returns the descriptor to wait on, unless the pipe is closed or paused.
    pub fn file(&self) -> Option<BorrowedFd<'_>> {
        if self.paused_until.is_some() { None } else { self.file.as_ref().map(File::as_fd) }
    }

    /// Reads at most one pipe's capacity, so that the call returns even if the program writes
    /// without end.
    pub fn read(&mut self, now: Uptime) {
        self.paused_until.take_if(|until| *until <= now);
        let (Some(file), None) = (&self.file, self.paused_until) else { return };
        let length_before = self.kept.len();
        let outcome = file.take(OUTPUT_LIMIT as u64).read_to_end(&mut self.kept);
        let length = self.kept.len();
        if length > length_before {
            self.heard_at = Some(now);
        }
        match self.keep {
            Part::Start => self.kept.truncate(OUTPUT_LIMIT),
            Part::End => drop(self.kept.drain(..length.saturating_sub(ERROR_LIMIT))),
        }
        if self.kept.len() < length {
            self.paused_until = Some(now + FLOOD_PAUSE);
        }
        match outcome {
            Ok(OUTPUT_LIMIT) => {}
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
            _ => self.file = None,
        }
    }
}
