//! Decides whether and when a command tries a device again after an error.

use std::time::Duration;

use anyhow::Result;

use crate::sys::{
    failure::Kind,
    rate_limit::HealthLog,
    uptime::{LONGEST, Uptime, earliest},
};

/// The interval between attempts to use a device that has failed.
const RETRY: Duration = Duration::from_secs(1);
/// With `--timeout forever`, a wait for the lock ends after this and is tried again, so that the
/// command can see to its input meanwhile.
const LONGEST_LOCK_WAIT: Duration = Duration::from_secs(10);

/// How long a command keeps trying after a device error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Patience {
    /// The command makes one attempt, which waits for the lock for this long.
    Once(Duration),
    /// The command retries for this long. If it has not yet shown a frame, it fails at once.
    Until(Duration),
    /// The command retries for as long as it has work, as `watch` does. Each wait for the lock lasts
    /// for this long.
    WhileRunning(Duration),
    /// The command retries until its last frame has been shown (`--timeout forever`).
    Forever,
}

impl Default for Patience {
    fn default() -> Self {
        Self::Until(Duration::from_secs(10))
    }
}

impl Patience {
    /// Returns how long one attempt waits for the lock.
    pub fn lock_timeout(self) -> Duration {
        match self {
            Self::Once(timeout) | Self::Until(timeout) | Self::WhileRunning(timeout) => timeout,
            Self::Forever => LONGEST_LOCK_WAIT,
        }
    }

    /// Returns the patience of a command that reports a failing device, and waits only for the lock.
    pub fn for_lock_only(self) -> Self {
        if self == Self::Forever { Self::Until(LONGEST) } else { self }
    }

    /// Returns the patience of a command that waits for its device in any case.
    pub fn while_running(self) -> Self {
        if let Self::Until(timeout) = self { Self::WhileRunning(timeout) } else { self }
    }
}

/// The retries and the reports for a device that may come and go.
pub struct Retries {
    pub patience: Patience,
    /// For how long a command with [`Patience::WhileRunning`] has work. `None` means no end.
    pub time_left: Option<Duration>,
    /// When to give up, whatever the patience.
    pub give_up_at: Option<Uptime>,
    /// When to try next. It is `None` while the device works.
    pub retry_at: Option<Uptime>,
    /// When the time of the patience began to run, unless the device has worked since.
    since: Option<Uptime>,
    log: HealthLog,
}

impl Retries {
    pub fn new(patience: Patience) -> Self {
        let log = HealthLog::default();
        Self { patience, time_left: None, give_up_at: None, retry_at: None, since: None, log }
    }

    /// Takes the outcome of an attempt, and returns its value. `None` means that the attempt must
    /// be repeated at [`Self::retry_at`], and an error that the command must end. `recovery` is what
    /// to report if the device works again.
    pub fn judge<T>(&mut self, outcome: Result<T>, recovery: &str) -> Result<Option<T>> {
        // A command that gives up in the end may still succeed, and cron would mail any output.
        self.log.gives_hints = matches!(self.patience, Patience::Until(_));
        let error = match outcome {
            Ok(value) => {
                (self.since, self.retry_at) = (None, None);
                self.log.note(None, recovery);
                return Ok(Some(value));
            }
            Err(error) => error,
        };
        let now = Uptime::now();
        let limit = match (Kind::of(&error), self.patience) {
            (kind, _) if !kind.may_pass() => return Err(error),
            // The wait for the lock has already taken the whole time.
            (Kind::LockBusy, Patience::Until(_)) | (_, Patience::Once(_)) => return Err(error),
            (_, Patience::Until(timeout)) => Some(timeout),
            (_, Patience::WhileRunning(_)) => self.time_left,
            (_, Patience::Forever) => None,
        };
        let limit = limit.map(|limit| *self.since.get_or_insert(now) + limit);
        let give_up_at = earliest([limit, self.give_up_at]);
        if give_up_at.is_some_and(|limit| now >= limit) {
            return Err(error);
        }
        self.log.note(Some(format!("{error:#}; still trying")), recovery);
        self.retry_at = earliest([Some(now + RETRY), give_up_at]);
        Ok(None)
    }
}
