//! `lcd watch`: runs commands or files again and again, and shows their output in rotation.
//!
//! | Term   | Meaning                                                                    |
//! |--------|----------------------------------------------------------------------------|
//! | source | The watched command, or one file of the directory.                         |
//! | run    | One execution of a source, or one reading of it if it is a text file.      |
//! | job    | A process that a run leaves in the background.                             |
//! | page   | One screenful of a source's output.                                        |
//! | turn   | The time for which a page is shown.                                        |
//! | round  | One turn for every page.                                                   |
//! | key    | A line on stdin that turns the page early (`--keys`).                      |
//!
//! [`Watch`] makes every decision and does no I/O, so it can be tested on a virtual clock. It keeps
//! a `Source` for each source, with the last output, any `Problem`, and a `Log` that limits what is
//! reported. Its `Rotation` says which page is visible, and `schedule` derives from that when each
//! source must be run.
//!
//! [`Supervisor`] does the input and output. At each wake-up of the runner it collects the runs
//! that have ended, lists the directory, and starts the runs that `Watch` asks for. Each running
//! program is a `Process`, and what it leaves in the background is tracked by `Jobs`. Both end at a
//! `TimeLimit`. [`ConfigFile`] notices a changed config, and the command then starts again with a
//! new `Watch`.

mod backlight;
mod capture;
mod config_file;
mod directory;
mod file_name;
mod jobs;
mod log;
mod pages;
mod problem;
mod process;
mod rotation;
mod schedule;
mod source;
mod state_machine;
mod supervisor;
#[cfg(test)]
mod tests;
mod time_limit;
mod time_of_day;

use std::time::Duration;

pub use self::{
    config_file::ConfigFile,
    state_machine::Watch,
    supervisor::{Location, Supervisor},
};
use crate::{screen::Region, text::Align};

/// The shortest interval, and the shortest turn.
pub const SHORTEST_TIME: Duration = Duration::from_millis(1);

/// The flags of `watch`. The interval and the page time are at least [`SHORTEST_TIME`].
#[derive(Clone, Copy)]
pub struct Settings {
    pub region: Region,
    pub align: Align,
    /// How often a source is run, unless its file name gives an interval (as in `weather.10m`).
    pub interval: Duration,
    pub page_time: Duration,
    pub stale: Duration,
    pub rounds: Option<u32>,
    pub backlight_time: Option<Duration>,
}
