//! Writing to streams that may have been closed.

use std::{
    fmt::Display,
    io::{self, IsTerminal, Write},
};

use anyhow::{Context, Result};

/// Writes to stdout. A reader that has gone away is no error.
pub fn write(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.context("cannot write to stdout"),
    }
}

/// Writes a message to stderr, in one piece.
pub fn report(message: impl Display) {
    let _ = io::stderr().write_all(format!("lcd: {message}\n").as_bytes());
}

/// Tells a person, and never cron, which would mail it.
pub fn hint(message: impl Display) {
    if io::stderr().is_terminal() {
        report(message);
    }
}
