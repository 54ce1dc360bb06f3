//! A timer that ticks at a fixed interval.

use std::time::Duration;

use super::PlayTime;

/// A ticker that is later than this, for example after Ctrl-Z, skips the ticks that it has missed
/// instead of delivering them all at once.
const LONGEST_BACKLOG: Duration = Duration::from_secs(1);

/// Schedules each tick from the time at which the previous one was due, so that the time spent on
/// drawing does not accumulate as drift.
pub struct Ticker {
    pub interval: Duration,
    pub next_at: PlayTime,
}

impl Ticker {
    pub fn start(interval: Duration, now: PlayTime) -> Self {
        Self { interval, next_at: now + interval }
    }

    /// Consumes one tick if one is due, and returns whether it did.
    pub fn tick(&mut self, now: PlayTime) -> bool {
        if now < self.next_at {
            return false;
        }
        if now.since(self.next_at) > LONGEST_BACKLOG {
            self.next_at = now;
        }
        self.next_at = self.next_at + self.interval;
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runner::animation::test_stage::{millis, played as at};

    #[test]
    fn a_late_tick_does_not_move_the_next_unless_it_is_very_late() {
        let mut ticker = Ticker::start(millis(100), at(0));
        assert!(!ticker.tick(at(99)));
        assert!(ticker.tick(at(130)));
        assert_eq!(ticker.next_at, at(200));
        assert!(ticker.tick(at(5000)));
        assert_eq!(ticker.next_at, at(5100));
    }
}
