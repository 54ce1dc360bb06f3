//! The reasons why a run can fail, and the advice for each.

use std::{fmt, os::unix::process::ExitStatusExt, process::ExitStatus, time::Duration};

use nix::sys::signal::Signal;

use crate::text::Stream;

/// The most characters of a program's line that a message quotes.
const QUOTE_LIMIT: usize = 200;
pub const OWN_TIME_LIMIT: &str =
    "give the slow command a time limit of its own, as with `curl --max-time 10` or `timeout 10`";
const HELPERS: &str = "A helper that pages use belongs in a subdirectory";

/// The output of a run, or the reason why it has none.
pub type Outcome = Result<Output, Problem>;

/// The result of a good run.
pub struct Output {
    pub text: Vec<u8>,
    pub last_error_line: Option<String>,
}

impl From<Vec<u8>> for Output {
    fn from(text: Vec<u8>) -> Self {
        Self { text, last_error_line: None }
    }
}

/// Returns the outcome of a program that has ended in time.
pub fn judge(status: ExitStatus, stdout: Vec<u8>, stderr: &[u8]) -> Outcome {
    let has_output = !stdout.trim_ascii().is_empty();
    match (status.success(), last_line(stderr)) {
        (true, Some(line)) if !has_output => Err(Problem::OnlyErrors(line)),
        (true, last_error_line) => Ok(Output { text: stdout, last_error_line }),
        (false, last_error_line) => Err(Problem::Ended {
            status,
            last_error_line,
            last_output_line: last_line(&stdout),
            may_be_harmless: has_output && status.code().is_some(),
        }),
    }
}

/// Returns the last line that is not blank. That is where a traceback names the error, and any
/// earlier lines may be only warnings.
fn last_line(bytes: &[u8]) -> Option<String> {
    let lines = Stream::lines_of(bytes, false).unwrap_or_default();
    let line = lines.iter().map(|line| line.trim()).rfind(|line| !line.is_empty())?;
    Some(line.chars().take(QUOTE_LIMIT).collect())
}

/// The reason why a run failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Problem {
    /// The file is a program, but has no execute bit. Its text may hold secrets, so it is not
    /// shown.
    NotExecutable,
    DanglingLink,
    /// The file has gone since the directory was listed. That is not reported.
    Removed,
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
        last_output_line: Option<String>,
        /// Whether the status may only be that of a shell's last test, as in `[ -f x ] && echo x`.
        may_be_harmless: bool,
    },
    /// The status was 0, but the program printed nothing, and wrote this line last to stderr. That
    /// is how a pipeline ends whose first command has failed.
    OnlyErrors(String),
    TimedOut(Duration),
}

impl Problem {
    /// Whether the source is left out of the rotation. For any other problem, the display shows the
    /// source's name and "failed".
    pub fn makes_no_page(&self) -> bool {
        matches!(
            self,
            Self::NotExecutable | Self::DanglingLink | Self::Removed | Self::OnlyErrors(_)
        )
    }

    /// The words between the source's name and the problem in a report.
    pub fn verb(&self) -> &'static str {
        if self.makes_no_page() { "is skipped:" } else { "failed:" }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotExecutable => write!(
                f,
                "it is a program, but it is not executable; if it is a page, run `chmod +x` on it. \
                 {HELPERS}"
            ),
            Self::DanglingLink => {
                f.write_str("it is a link that leads nowhere; correct the link or remove it")
            }
            Self::Removed => f.write_str("it has been removed"),
            Self::NotPermitted => f.write_str(
                "permission denied; run `chmod a+r` on a text file or `chmod a+rx` on a script, and \
                 keep it outside /home and /root if the lcd-watch unit runs it",
            ),
            Self::NoShebang => write!(
                f,
                "its first line must be `#!/bin/sh`, or `#!` and another interpreter; if it is \
                 only text, run `chmod -x` on it. {HELPERS}"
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
            Self::Ended { status, last_error_line, last_output_line, may_be_harmless } => {
                match last_error_line {
                    Some(line) => write!(f, "{line} ({})", describe(*status))?,
                    None => f.write_str(&describe(*status))?,
                }
                if *may_be_harmless {
                    f.write_str(
                        ", although it did print output; if that status is harmless, add `|| true` \
                         to its last command, but first run it by hand to see why",
                    )?;
                } else if last_error_line.is_none() {
                    f.write_str("; run it by hand to see why")?;
                }
                match (last_error_line, last_output_line) {
                    (None, Some(line)) => write!(f, ". The last line that it printed was: {line}"),
                    _ => Ok(()),
                }
            }
            Self::OnlyErrors(line) => write!(f, "it printed nothing, and wrote to stderr: {line}"),
            Self::TimedOut(limit) => write!(
                f,
                "it took longer than --stale {}; {OWN_TIME_LIMIT}, or else raise --stale",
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
