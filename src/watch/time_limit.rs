//! The time limit of a run or a job. At that limit the process gets SIGTERM, so that it can remove
//! its locks and temporary files. If it is still there after [`GRACE`], it gets SIGKILL.

use std::time::Duration;

use nix::sys::signal::Signal;

use crate::sys::uptime::Uptime;

pub const GRACE: Duration = Duration::from_secs(1);

/// How far the ending of a process has come. A later stage compares greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Running,
    Terminated,
    Killed,
}

#[derive(Clone, Copy)]
pub struct TimeLimit {
    /// When SIGTERM is to be sent, or when it was sent.
    pub ends_at: Uptime,
    pub stage: Stage,
}

impl TimeLimit {
    pub fn until(ends_at: Uptime) -> Self {
        Self { ends_at, stage: Stage::Running }
    }

    /// Brings the limit forward to `now`.
    pub fn cut(&mut self, now: Uptime) {
        self.ends_at = self.ends_at.min(now);
    }

    /// Returns the limit for a job that this limit's process has left. A job that `had_signals`
    /// together with it gets no second SIGTERM, which would interrupt its clean-up.
    pub fn inherited(self, had_signals: bool) -> Self {
        let stage = match self.stage {
            Stage::Terminated if !had_signals => Stage::Running,
            stage => stage.min(Stage::Terminated),
        };
        Self { stage, ..self }
    }

    /// When [`Self::take_signals`] next has a signal.
    pub fn next_deadline(self) -> Option<Uptime> {
        match self.stage {
            Stage::Running => Some(self.ends_at),
            Stage::Terminated => Some(self.ends_at + GRACE),
            Stage::Killed => None,
        }
    }

    /// Returns the signals that the caller must now send, in order.
    pub fn take_signals(&mut self, now: Uptime) -> &'static [Signal] {
        if self.next_deadline().is_none_or(|deadline| now < deadline) {
            return &[];
        }
        if self.stage == Stage::Running {
            *self = Self { ends_at: now, stage: Stage::Terminated };
            // A process that has been stopped acts on SIGTERM only once it goes on.
            return &[Signal::SIGTERM, Signal::SIGCONT];
        }
        self.stage = Stage::Killed;
        &[Signal::SIGKILL]
    }
}
