//! A clock that all `lcd` processes share: the time since boot.

use std::{
    fs,
    ops::{Add, AddAssign, Sub},
    sync::OnceLock,
    time::Duration,
};

use nix::time::ClockId;
use serde::{Deserialize, Serialize};

/// The limit to which durations from the user are clamped. It is long enough to mean "never", and
/// short enough not to overflow a clock.
pub const LONGEST: Duration = Duration::from_secs(60 * 60 * 24 * 365 * 30);

/// A moment, as the time since boot. Unlike an `Instant` it means the same in every process, and
/// a test can make one. Neither NTP nor `date -s` moves it.
///
/// It is stored in the record, so its representation must not change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Uptime(Duration);

impl Uptime {
    pub const BOOT: Self = Self(Duration::ZERO);
    /// A deadline that has always passed.
    pub const AT_ONCE: Self = Self::BOOT;

    pub fn now() -> Self {
        #[cfg(test)]
        if let Some(now) = super::test_sandbox::with(|sandbox| sandbox.now) {
            return now;
        }
        // Every kernel with GPIO character devices has this clock.
        Self(ClockId::CLOCK_BOOTTIME.now().map(Duration::from).unwrap_or_default())
    }

    /// Returns the time from `earlier` to `self`, or zero if `earlier` is in fact later.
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

impl Sub<Duration> for Uptime {
    type Output = Self;

    fn sub(self, time: Duration) -> Self {
        Self(self.0.saturating_sub(time))
    }
}

impl AddAssign<Duration> for Uptime {
    fn add_assign(&mut self, time: Duration) {
        *self = *self + time;
    }
}

/// Returns the earliest of the deadlines that are `Some`, or `None` if there is none.
pub fn earliest(deadlines: impl IntoIterator<Item = Option<Uptime>>) -> Option<Uptime> {
    deadlines.into_iter().flatten().min()
}

/// Returns the kernel's ID for the current boot, or an empty string if it cannot be read. A stored
/// [`Uptime`] is meaningful only during the boot in which it was made.
pub fn boot_id() -> &'static str {
    static ID: OnceLock<String> = OnceLock::new();
    ID.get_or_init(|| fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default())
}
