//! Time, passed in so that the simulator can supply its own.

use std::{
    hint, thread,
    time::{Duration, Instant},
};

pub trait Clock {
    /// The time since some fixed start.
    fn now(&self) -> Duration;

    /// Returns no sooner than `deadline`, and as little later as it can.
    fn wait_until(&mut self, deadline: Duration);
}

pub struct SystemClock {
    start: Instant,
}

impl SystemClock {
    /// A sleep overshoots by 70 µs or more, so the end of every wait is spun.
    const SPIN: Duration = Duration::from_micros(150);

    pub fn start() -> Self {
        Self { start: Instant::now() }
    }
}

impl Clock for SystemClock {
    fn now(&self) -> Duration {
        self.start.elapsed()
    }

    fn wait_until(&mut self, deadline: Duration) {
        if let Some(most) = deadline.checked_sub(self.now() + Self::SPIN) {
            thread::sleep(most);
        }
        while self.now() < deadline {
            hint::spin_loop();
        }
    }
}
