//! The clock that commands share.

use std::{
    fs,
    ops::{Add, AddAssign},
    time::Duration,
};

use nix::time::ClockId;
use serde::{Deserialize, Serialize};

/// Longer times are cut to this. It is long enough to mean "never", and cannot overflow a clock.
pub const LONGEST: Duration = Duration::from_secs(60 * 60 * 24 * 365 * 30);

/// A moment, as the time since boot. Unlike an `Instant` it means the same in every process, and
/// a test can make one. Neither NTP nor `date -s` moves it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Uptime(Duration);

impl Uptime {
    /// As a deadline: at once.
    pub const BOOT: Self = Self(Duration::ZERO);

    pub fn now() -> Self {
        // Every kernel with GPIO character devices has this clock.
        Self(ClockId::CLOCK_BOOTTIME.now().map(Duration::from).unwrap_or_default())
    }

    /// Zero if `earlier` is later.
    pub fn since(self, earlier: Self) -> Duration {
        self.0.saturating_sub(earlier.0)
    }
}

impl Add<Duration> for Uptime {
    type Output = Self;

    fn add(self, time: Duration) -> Self {
        Self(self.0.saturating_add(time))
    }
}

impl AddAssign<Duration> for Uptime {
    fn add_assign(&mut self, time: Duration) {
        *self = *self + time;
    }
}

/// The first of the deadlines that are set.
pub fn earliest(deadlines: impl IntoIterator<Item = Option<Uptime>>) -> Option<Uptime> {
    deadlines.into_iter().flatten().min()
}

/// What tells this boot from others, to which its uptimes mean nothing.
pub fn boot_id() -> String {
    fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default()
}
