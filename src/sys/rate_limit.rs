//! The limit on the log lines about something that keeps failing and recovering, such as a page, a
//! panel or its buttons. The last word on it should be true, and yet a year must not fill the log.

use std::{fmt::Display, time::Duration};

use super::{console, uptime::Uptime};

/// How many reports may come in quick succession.
pub const BURST: u32 = 5;
/// The time after which there may be one more.
const GAP: Duration = Duration::from_secs(60 * 60);

/// Allows [`BURST`] lines, and then one an hour.
#[derive(Default)]
pub struct RateLimit {
    /// When a whole burst is allowed again. Each line puts that off by [`GAP`].
    rested_at: Uptime,
}

impl RateLimit {
    pub fn is_rested(&self, now: Uptime) -> bool {
        self.rested_at <= now
    }

    /// Returns the line to print, or `None` if there have been too many.
    pub fn take(&mut self, mut line: String, now: Uptime) -> Option<String> {
        if self.is_spent(now) {
            return None;
        }
        self.rested_at = self.rested_at.max(now) + GAP;
        if self.is_spent(now) {
            line += ". It fails now and then, so it is reported at most once an hour";
        }
        Some(line)
    }

    fn is_spent(&self, now: Uptime) -> bool {
        self.rested_at.since(now) > GAP * (BURST - 1)
    }
}

/// Reports when one thing starts to fail, when the cause changes, and when it works again, within a
/// [`RateLimit`].
#[derive(Default)]
pub struct HealthLog {
    /// Whether the reports go only to a terminal.
    pub gives_hints: bool,
    rate_limit: RateLimit,
    reported_failure: Option<String>,
}

impl HealthLog {
    /// Call this after every attempt, with the line for its failure, if it has failed. A change that
    /// the limit has held back is reported at a later call, if it still holds then.
    pub fn note(&mut self, failure: Option<String>, recovery: impl Display) {
        if failure == self.reported_failure {
            return;
        }
        let line = failure.clone().unwrap_or_else(|| recovery.to_string());
        if let Some(line) = self.rate_limit.take(line, Uptime::now()) {
            self.reported_failure = failure;
            if self.gives_hints { console::hint(line) } else { console::report(line) }
        }
    }
}
