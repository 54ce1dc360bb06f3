//! The [`Clock`] trait, which lets the simulator replace real time with a virtual clock.

use std::{
    cell::Cell,
    hint, thread,
    time::{Duration, Instant},
};

/// The clock that times the edges on a bus.
pub trait Clock {
    /// Returns the time since an arbitrary fixed start.
    fn now(&self) -> Duration;

    /// Waits until `deadline`, which is a time on the scale of `now`. It never returns early, and
    /// it overshoots as little as possible.
    fn wait_until(&mut self, deadline: Duration);
}

/// A [`Clock`] that follows real time.
pub struct SystemClock {
    start: Instant,
    /// The latest result of `now`. Reading the clock is a system call on a Pi Zero, and
    /// `wait_until` skips that call if the deadline is no later than this time.
    last_read: Cell<Duration>,
}

impl SystemClock {
    /// The last part of each wait, which is spent in a busy loop because a sleep overshoots by 70
    /// µs or more.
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
