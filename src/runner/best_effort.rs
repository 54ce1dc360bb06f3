//! `--best-effort`: makes the panel optional, so that the job before the pipe runs to its end.

use std::time::Duration;

use anyhow::{Error, Result};

use super::{Patience, Session};
use crate::sys::{console, failure::Signalled, stdin};

/// The longest that one attempt waits for the lock, and so the longest that a script is held up.
const LOCK_WAIT: Duration = Duration::from_secs(3);

/// The patience for as long as the input is open, which is never to give up.
pub const AT_FIRST: Patience = Patience::WhileRunning(LOCK_WAIT);

/// Takes the `outcome` of a whole command. A failure is reported, the rest of stdin is thrown away
/// if the command `reads_stdin`, and only a signal remains an error.
pub fn forgive(outcome: Result<()>, reads_stdin: bool) -> Result<()> {
    match outcome {
        Err(error) if !error.is::<Signalled>() => {
            report(&error);
            if reads_stdin { stdin::discard() } else { Ok(()) }
        }
        outcome => outcome,
    }
}

/// Reports the first cause of a failure, and nothing after that.
pub(super) fn report(error: &Error) {
    if !error.is::<Signalled>() {
        console::report(format_args!("{error:#}"));
        console::mute();
    }
}

/// Sets the patience once the input has ended. `needs_only_last_text` says that the command has yet
/// to show its last text, or has nothing to do after that.
///
/// The rest of a pass, of a notice or of a reading's time has the usual patience, and keeps it until
/// its last frame has reached the panel.
pub(super) fn after_input(session: &mut Session, needs_only_last_text: bool) {
    if needs_only_last_text && session.retries.patience != Patience::default() {
        session.set_patience(Patience::Once(LOCK_WAIT));
    } else {
        session.set_patience(Patience::default());
    }
}
