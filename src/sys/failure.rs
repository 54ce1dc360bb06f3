//! The errors that are told apart, and the [`Kind`] that decides what each leads to.

use std::{path::PathBuf, time::Duration};

use thiserror::Error;

/// What an error means for the command.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Signalled(i32),
    Refusal,
    MissingLine,
    FaultFound,
    LockBusy,
    /// Any other error.
    Device,
}

impl Kind {
    pub fn of(error: &anyhow::Error) -> Self {
        match error.downcast_ref() {
            Some(&Signalled(signal)) => Self::Signalled(signal),
            None if error.is::<Refusal>() => Self::Refusal,
            None if error.is::<MissingLine>() => Self::MissingLine,
            None if error.is::<FaultFound>() => Self::FaultFound,
            None if error.is::<LockBusy>() => Self::LockBusy,
            None => Self::Device,
        }
    }

    /// Whether the cause may go away by itself, so that another try is worth making.
    pub fn may_pass(self) -> bool {
        matches!(self, Self::MissingLine | Self::LockBusy | Self::Device)
    }
}

/// Bad usage, config or input. The refused update does not change the display, but anything that
/// the command has already shown, such as earlier lines from a pipe, stays there.
#[derive(Debug, Error)]
#[error("{0}")]
pub struct Refusal(pub String);

/// Like `anyhow::bail!`, for a [`Refusal`].
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::sys::failure::Refusal(format!($($message)*)).into())
    };
}
pub(crate) use refuse;

/// The config names a GPIO line that no chip has. That counts as a bad config, but a command that
/// waits for its device keeps trying, because the line's chip may still appear.
#[derive(Debug, Error)]
#[error(transparent)]
pub struct MissingLine(pub Refusal);

/// The lines of a config that was accepted earlier cannot be found again. Whatever the inner error
/// is, this is a failure of the device.
#[derive(Debug, Error)]
#[error("{0:#}")]
pub struct LinesLost(pub anyhow::Error);

/// Another process has kept the lock on the file at `path` for the whole `timeout`.
#[derive(Debug, Error)]
#[error(
    "timed out after {} waiting for the lock on {path}; `lslocks` shows who holds it",
    humantime::format_duration(*timeout)
)]
pub struct LockBusy {
    pub path: PathBuf,
    pub timeout: Duration,
}

/// `lcd doctor` or `lcd busy` found a fault, and has already printed its report.
#[derive(Debug, Error)]
#[error("a fault was found")]
pub struct FaultFound;

/// The error that unwinds a command once the signal with this number has asked it to end.
#[derive(Debug, Error)]
#[error("stopped by signal {0}")]
pub struct Signalled(pub i32);

/// Advice that is added to an error as its context, but is printed after it.
#[derive(Debug, Error)]
#[error("{0}")]
pub struct Tip(pub &'static str);

/// Returns the message with which `error` ends a command.
pub fn describe(error: &anyhow::Error) -> String {
    let tip = error.downcast_ref::<Tip>();
    let causes: Vec<_> = error.chain().skip(tip.iter().len()).map(ToString::to_string).collect();
    let mut message = causes.join(": ");
    if error.is::<LockBusy>() {
        message += ", and --timeout waits longer";
    }
    if let Some(tip) = tip {
        message += &format!("; {tip}");
    }
    message
}

/// Quotes untrusted text for use in a message. Control characters are escaped, and long text is
/// truncated.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let mut shown = String::new();
    for character in text.chars().take(LONGEST) {
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    format!("`{shown}{}`", if text.chars().nth(LONGEST).is_some() { "..." } else { "" })
}
