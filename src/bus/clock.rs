//! Time, passed in so that the simulator can supply its own.

use std::{
    cell::Cell,
    hint, thread,
    time::{Duration, Instant},
};

/// The clock that a bus is timed by.
pub trait Clock {
    /// The time since some fixed start.
    fn now(&self) -> Duration;

    /// Returns no sooner than `deadline`, and as little later as it can.
    fn wait_until(&mut self, deadline: Duration);
}

/// Real time.
pub struct SystemClock {
    start: Instant,
    /// Reading the clock is a system call on a Pi Zero, so a deadline before this needs none.
    last_read: Cell<Duration>,
}

impl SystemClock {
    /// A sleep overshoots by 70 µs or more, so the end of every wait is spun.
    const SPIN: Duration = Duration::from_micros(150);

    pub fn start() -> Self {
        Self { start: Instant::now(), last_read: Cell::default() }
    }
}

impl Clock for SystemClock {
    fn now(&self) -> Duration {
        self.last_read.set(self.start.elapsed());
        self.last_read.get()
    }

    fn wait_until(&mut self, deadline: Duration) {
        while self.last_read.get() < deadline {
            let left = deadline.saturating_sub(self.now());
            if left > Self::SPIN {
                thread::sleep(left - Self::SPIN);
            }
            hint::spin_loop();
        }
    }
}
