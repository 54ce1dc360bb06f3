//! Tells a short press from a long one, for `lcd buttons --long`.

use std::time::Duration;

use super::debounce::SETTLING_TIME;
use crate::{hardware::bus::gpio::Edge, sys::uptime::Uptime};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gesture {
    Short,
    Long,
}

/// An edge's own time, and when it was read. The two may be on different clocks.
#[derive(Clone, Copy)]
struct Seen(Duration, Uptime);

/// Times the presses of one button.
pub struct PressTimer {
    long: Duration,
    /// The press that has not been reported yet.
    press: Option<Seen>,
    /// Its release, which may still turn out to be a bounce.
    release: Option<Seen>,
}

impl PressTimer {
    pub fn new(long: Duration) -> Self {
        Self { long, press: None, release: None }
    }

    /// Takes an edge or a polled level. If that `is_press`, any earlier press is over and returned.
    pub fn follow(&mut self, edge: Edge, is_press: bool, now: Uptime) -> Option<Gesture> {
        let seen = Seen(edge.time, now);
        let earlier = if is_press { self.finish() } else { None };
        self.press = self.press.or(is_press.then_some(seen));
        self.release = edge.is_high.then(|| self.release.unwrap_or(seen));
        earlier
    }

    /// Returns when the press will be known to be short or long, unless another edge comes.
    pub fn deadline(&self) -> Option<Uptime> {
        let Seen(_, pressed_at) = self.press?;
        Some(self.release.map_or(pressed_at + self.long, |Seen(_, at)| at + SETTLING_TIME))
    }

    pub fn take(&mut self, now: Uptime) -> Option<Gesture> {
        if now >= self.deadline()? { self.finish() } else { None }
    }

    pub fn forget(&mut self) {
        self.press = None;
    }

    fn finish(&mut self) -> Option<Gesture> {
        let Seen(pressed, _) = self.press.take()?;
        let is_short = self.release.is_some_and(|Seen(at, _)| at.abs_diff(pressed) < self.long);
        Some(if is_short { Gesture::Short } else { Gesture::Long })
    }
}

#[cfg(test)]
mod tests {
    use super::{super::debounce::Debouncer, Gesture::*, *};

    /// Returns each gesture with its time, for a contact that starts at the level `is_high`, toggles
    /// at each time in `edges`, and is read every `period` milliseconds.
    fn gestures(mut is_high: bool, edges: &[u64], period: u64) -> Vec<(u64, Gesture)> {
        let mut debouncer = Debouncer::new(is_high);
        let mut timer = PressTimer::new(Duration::from_secs(1));
        let mut edges = edges.iter().peekable();
        let mut found = Vec::new();
        for time in (0..=5000).step_by(period as usize) {
            let now = Uptime::BOOT + Duration::from_millis(time);
            while let Some(&at) = edges.next_if(|&&at| at <= time) {
                is_high = !is_high;
                let edge = Edge { is_high, time: Duration::from_millis(at) };
                found
                    .extend(timer.follow(edge, debouncer.is_press(edge), now).map(|it| (time, it)));
            }
            found.extend(timer.take(now).map(|gesture| (time, gesture)));
        }
        found
    }

    #[test]
    fn a_short_press_counts_at_its_release_and_a_long_one_once_while_it_is_down() {
        assert_eq!(gestures(true, &[0, 1, 2, 300, 302, 303], 1), [(323, Short)]);
        assert_eq!(gestures(true, &[0, 500, 505, 3000, 3001, 3002], 1), [(1000, Long)]);
        assert_eq!(gestures(true, &[0, 990, 1500, 1600], 1), [(1010, Short), (1620, Short)]);
    }

    #[test]
    fn a_button_that_is_down_at_the_start_counts_only_from_its_next_press() {
        assert_eq!(gestures(false, &[2000, 3000, 3100], 1), [(3120, Short)]);
    }

    #[test]
    fn edges_that_are_read_late_are_judged_by_their_own_times() {
        let found = gestures(true, &[10, 100, 200, 1400], 2000);
        assert_eq!(found, [(2000, Short), (4000, Long)]);
    }
}
