//! The reasons why a run can fail, and the advice for each.

use std::{fmt, os::unix::process::ExitStatusExt, process::ExitStatus, time::Duration};

use nix::sys::signal::Signal;

/// The output of a run, or the reason why it has none.
pub type Outcome = Result<Vec<u8>, Problem>;

/// The reason why a run failed. Each variant is reported only once for a source, until that source
/// has worked again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Problem {
    /// The file is a program, but has no execute bit. Its text may hold secrets, so it is not
    /// shown.
    NotExecutable,
    DanglingLink,
    NotPermitted,
    NoShebang,
    WindowsLineEnds,
    ByteOrderMark,
    NoInterpreter(String),
    /// Any other error from opening or starting the file.
    CannotStart(String),
    Ended {
        status: ExitStatus,
        last_error_line: Option<String>,
        has_output: bool,
    },
    TimedOut(Duration),
}

impl Problem {
    /// Whether the source is left out of the rotation. For any other problem, the display shows the
    /// source's name and "failed".
    pub fn skips_source(&self) -> bool {
        matches!(self, Self::NotExecutable | Self::DanglingLink)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotExecutable => {
                f.write_str("it is a program, but it is not executable; run `chmod +x` on it")
            }
            Self::DanglingLink => {
                f.write_str("it is a link that leads nowhere; correct the link or remove it")
            }
            Self::NotPermitted => f.write_str(
                "permission denied; run `chmod a+r` on a text file or `chmod a+rx` on a script, and \
                 keep it outside /home and /root if the lcd-watch unit runs it",
            ),
            Self::NoShebang => f.write_str(
                "its first line must be `#!/bin/sh`, or `#!` and another interpreter; if it is \
                 only text, run `chmod -x` on it",
            ),
            Self::WindowsLineEnds => f.write_str(
                "it has Windows line ends (CRLF); save it with Unix line ends (LF), or run \
                 `dos2unix` on it",
            ),
            Self::ByteOrderMark => f.write_str(
                "it starts with a byte order mark; save it as UTF-8 without one, or run `dos2unix` \
                 on it",
            ),
            Self::NoInterpreter(path) => {
                write!(
                    f,
                    "its interpreter {path} does not exist; install it, or correct the `#!` line"
                )
            }
            Self::CannotStart(error) => write!(f, "{error}; try it by hand"),
            Self::Ended { status, last_error_line, has_output } => {
                match last_error_line {
                    Some(line) => write!(f, "{line} ({})", describe(*status))?,
                    None => f.write_str(&describe(*status))?,
                }
                if *has_output && status.code().is_some() {
                    f.write_str(
                        ", although it did print output; if that status is harmless, add `|| true` \
                         to its last command",
                    )?;
                } else if last_error_line.is_none() {
                    f.write_str("; run it by hand to see why")?;
                }
                Ok(())
            }
            Self::TimedOut(limit) => write!(
                f,
                "it took longer than --stale {}; make it quicker, or raise --stale",
                humantime::format_duration(*limit)
            ),
        }
    }
}

fn describe(status: ExitStatus) -> String {
    let Some(number) = status.signal() else {
        return format!("exit status {}", status.code().unwrap_or_default());
    };
    match Signal::try_from(number) {
        Ok(signal) => format!("killed by {signal}"),
        // Real-time signals have no names.
        Err(_) => format!("killed by signal {number}"),
    }
}
