//! The local time of day. `watch` runs each command at multiples of its interval in local time, so
//! a command with an interval of one hour runs on the hour.

use std::{
    env,
    time::{Duration, UNIX_EPOCH},
};

use tz::TimeZone;

use crate::sys::uptime::Uptime;

/// A command is started this long after the exact multiple of its interval. The kernel's coarse
/// clock lags by up to one timer tick, so a script that started exactly on time could still read
/// the previous second.
const MARGIN: Duration = Duration::from_millis(20);
/// How often the time zone is read again.
const ZONE_PERIOD: Duration = Duration::from_secs(60);

/// The uptime and the time of day, read together. They are read again at every wake-up, because NTP
/// may step the time of day.
#[derive(Clone, Copy, Default)]
pub struct Moment {
    pub now: Uptime,
    /// The local time, counted from the start of 1970.
    pub local: Duration,
}

impl Moment {
    /// Divides local time into periods of length `interval`, and returns the number of the period
    /// that contains this moment.
    pub fn period(self, interval: Duration) -> u128 {
        self.local.saturating_sub(MARGIN).as_nanos() / interval.as_nanos()
    }

    /// Returns the uptime at which the current period of length `interval` will end, provided that
    /// the time of day is not stepped before then.
    pub fn period_end(self, interval: Duration) -> Uptime {
        let elapsed = self.local.saturating_sub(MARGIN).as_nanos() % interval.as_nanos();
        self.now + interval.saturating_sub(Duration::from_nanos(elapsed as u64))
    }
}

/// Reads the system's clocks.
#[derive(Default)]
pub struct LocalClock {
    zone: Option<TimeZone>,
    next_zone_read: Uptime,
}

impl LocalClock {
    pub fn read(&mut self) -> Moment {
        let now = Uptime::now();
        let utc = UNIX_EPOCH.elapsed().unwrap_or_default();
        if now >= self.next_zone_read {
            self.next_zone_read = now + ZONE_PERIOD;
            self.zone = match env::var("TZ") {
                Ok(name) => TimeZone::from_posix_tz(&name).ok(),
                Err(_) => TimeZone::local().ok(),
            };
        }
        // The C library also falls back to UTC if the zone cannot be read.
        let offset = self.offset_at(utc).unwrap_or(0);
        let seconds = utc.as_secs().saturating_add_signed(offset.into());
        Moment { now, local: Duration::new(seconds, utc.subsec_nanos()) }
    }

    /// The seconds by which local time is ahead of UTC.
    fn offset_at(&self, utc: Duration) -> Option<i32> {
        let kind = self.zone.as_ref()?.find_local_time_type(utc.as_secs().try_into().ok()?);
        Some(kind.ok()?.ut_offset())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_day_ends_at_local_midnight() {
        const DAY: u64 = 24 * 60 * 60;
        let zone = TimeZone::from_posix_tz("IST-5:30").ok();
        let mut clock = LocalClock { zone, next_zone_read: Uptime::now() + ZONE_PERIOD };
        let moment = clock.read();
        let left = moment.period_end(Duration::from_secs(DAY)).since(moment.now);
        let end = (UNIX_EPOCH.elapsed().unwrap() + left).as_secs() % DAY;
        assert_eq!(end / 60, 18 * 60 + 30);
    }
}
