//! Writes to stdout and stderr without panicking if they have been closed.

use std::{
    cell::Cell,
    fmt::Display,
    io::{self, IsTerminal, Write},
    os::fd::AsFd,
};

use anyhow::{Context, Result};
use nix::unistd::{getpgrp, tcgetpgrp};

thread_local! {
    static IS_MUTED: Cell<bool> = const { Cell::new(false) };
}

/// Writes to stdout. A broken pipe is not treated as an error.
pub fn write(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.context("cannot write to stdout"),
    }
}

/// Writes a message to stderr as a single write, with the prefix `lcd: `.
pub fn report(message: impl Display) {
    if IS_MUTED.get() {
        return;
    }
    #[cfg(test)]
    if super::test_sandbox::has_scheduler() {
        return super::test_sandbox::ask(super::test_sandbox::Request::Report(message.to_string()));
    }
    let _ = io::stderr().write_all(format!("lcd: {message}\n").as_bytes());
}

/// Drops all further messages of this thread.
pub fn mute() {
    IS_MUTED.set(true);
}

/// Like [`report`], but only if stderr is a terminal. This keeps advice out of cron jobs, whose
/// output would be mailed.
pub fn hint(message: impl Display) {
    if shows_hints() {
        report(message);
    }
}

pub fn shows_hints() -> bool {
    !cfg!(test) && io::stderr().is_terminal()
}

/// Returns false if a shell on `terminal` runs this command as a background job.
pub fn is_in_foreground(terminal: impl AsFd) -> bool {
    tcgetpgrp(terminal).ok().is_none_or(|group| group == getpgrp())
}
