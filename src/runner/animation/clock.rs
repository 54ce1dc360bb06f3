//! The clock of an animation. It stands still during an outage, so that pages and passes keep their
//! time.

use std::{ops::Add, time::Duration};

use crate::sys::uptime::Uptime;

/// A moment on a [`PlayClock`], as the time for which the animation has played.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PlayTime(Duration);

impl PlayTime {
    pub const START: Self = Self(Duration::ZERO);

    pub fn since(self, earlier: Self) -> Duration {
        self.0.saturating_sub(earlier.0)
    }
}

impl Add<Duration> for PlayTime {
    type Output = Self;

    fn add(self, time: Duration) -> Self {
        Self(self.0.saturating_add(time))
    }
}

/// Converts between the uptime and an animation's [`PlayTime`].
#[derive(Clone, Copy, Default)]
pub struct PlayClock {
    /// The uptime at [`PlayTime::START`]. Each outage moves it forward by the outage's length.
    origin: Uptime,
    stopped_at: Option<Uptime>,
    resumed_at: Uptime,
}

impl PlayClock {
    pub fn start(now: Uptime) -> Self {
        Self { origin: now, ..Self::default() }
    }

    pub fn is_stopped(self) -> bool {
        self.stopped_at.is_some()
    }

    /// Returns what the clock reads at `now`.
    pub fn time(self, now: Uptime) -> PlayTime {
        PlayTime(self.stopped_at.unwrap_or(now).since(self.origin))
    }

    /// Returns when the clock reads `time`, or `None` if it has stopped before that.
    pub fn uptime_of(self, time: PlayTime) -> Option<Uptime> {
        Some(self.origin + time.0).filter(|&at| self.stopped_at.is_none_or(|stop| at <= stop))
    }

    /// Whether an outage has held up a change that was due at `due_at`.
    pub fn has_delayed(self, due_at: Uptime) -> bool {
        self.is_stopped() || due_at < self.resumed_at
    }

    pub fn stop(&mut self, now: Uptime) {
        self.stopped_at.get_or_insert(now);
    }

    pub fn resume(&mut self, now: Uptime) {
        if let Some(stopped_at) = self.stopped_at.take() {
            self.origin += now.since(stopped_at);
            self.resumed_at = now;
        }
    }
}
