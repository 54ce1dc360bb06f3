//! The clock of an animation. It stands still during an outage, so that pages and passes keep their
//! time.

use std::time::Duration;

use crate::{screen::canvas::Due, sys::uptime::Uptime};

/// The uptime, less the time that outages have taken.
#[derive(Clone, Copy, Default)]
pub struct Clock {
    lag: Duration,
    stopped_at: Option<Uptime>,
    resumed_at: Uptime,
    /// How much later the animation's timed changes come than they would have with no outage. This
    /// grows with `lag`, but shrinks when the animation catches up with its input.
    arrears: Duration,
}

impl Clock {
    pub fn is_stopped(self) -> bool {
        self.stopped_at.is_some()
    }

    /// Returns what the clock reads at `now`.
    pub fn time(self, now: Uptime) -> Uptime {
        self.stopped_at.unwrap_or(now) - self.lag
    }

    /// Returns when the clock reads `time`, or `None` if it has stopped before that.
    pub fn uptime_of(self, time: Uptime) -> Option<Uptime> {
        Some(time + self.lag).filter(|&uptime| self.stopped_at.is_none_or(|stop| uptime <= stop))
    }

    pub(super) fn stop(&mut self, now: Uptime) {
        self.stopped_at.get_or_insert(now);
    }

    pub(super) fn resume(&mut self, now: Uptime) {
        if let Some(stopped_at) = self.stopped_at.take() {
            self.lag += now.since(stopped_at);
            self.arrears += now.since(stopped_at);
            self.resumed_at = now;
        }
    }

    /// Returns when the change at the animation's `deadline` was first due. Its input arrived at
    /// `arrived_at`.
    pub(super) fn due(&mut self, deadline: Uptime, arrived_at: Uptime) -> Due {
        let mut at = arrived_at;
        if deadline == Uptime::AT_ONCE {
            self.arrears = self.arrears.min(self.resumed_at.since(arrived_at));
        } else {
            at = at.max(deadline + self.lag - self.arrears);
        }
        Due { at, is_delayed: self.is_stopped() || !self.arrears.is_zero() }
    }
}
