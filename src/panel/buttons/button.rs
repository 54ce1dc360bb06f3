//! Turns the levels of one button into the lines that `lcd buttons` prints.

use std::time::Duration;

use super::{
    debounce::Debouncer,
    gesture::{Gesture, PressTimer},
};
use crate::{
    hardware::bus::gpio::Edge,
    sys::uptime::{Uptime, earliest},
};

/// How long a button must stay down after its line before the line is first repeated.
const REPEAT_DELAY: Duration = Duration::from_millis(500);

/// What holding a button down does: `--long` and `--repeat`.
#[derive(Clone, Copy)]
pub struct Holding {
    pub long: Option<Duration>,
    pub repeat: Option<Duration>,
}

/// One button. It takes a low level to mean that it is pressed.
pub struct Button {
    name: String,
    debouncer: Debouncer,
    /// `None` without `--long`, and a press then counts at once.
    timer: Option<PressTimer>,
    repeat: Option<Duration>,
    /// When the line of the last press is next repeated, if the button is down then.
    repeats_at: Option<Uptime>,
}

impl Button {
    pub fn new(name: String, is_high: bool, Holding { long, repeat }: Holding) -> Self {
        let (debouncer, timer) = (Debouncer::new(is_high), long.map(PressTimer::new));
        Self { name, debouncer, timer, repeat, repeats_at: None }
    }

    /// Takes an edge or a polled level, and returns the line to print for it, if any.
    pub fn follow(&mut self, edge: Edge, now: Uptime) -> Option<String> {
        let is_press = self.debouncer.is_press(edge);
        if is_press {
            self.repeats_at = self.timer.is_none().then_some(now + REPEAT_DELAY);
        }
        let gesture = match &mut self.timer {
            Some(timer) => timer.follow(edge, is_press, now),
            None => is_press.then_some(Gesture::Short),
        };
        gesture.map(|gesture| self.line(gesture))
    }

    pub fn deadline(&self) -> Option<Uptime> {
        let repeats_at =
            if self.debouncer.is_down { self.repeat.and(self.repeats_at) } else { None };
        earliest([self.timer.as_ref().and_then(PressTimer::deadline), repeats_at])
    }

    /// Returns the line that is due at `now`, if any. A repeat is skipped unless `may_repeat`.
    pub fn take(&mut self, now: Uptime, may_repeat: bool) -> Option<String> {
        self.deadline().filter(|&deadline| now >= deadline)?;
        if let Some(gesture) = self.timer.as_mut().and_then(|timer| timer.take(now)) {
            self.repeats_at = (gesture == Gesture::Long).then_some(now + REPEAT_DELAY);
            return Some(self.line(gesture));
        }
        self.repeats_at = Some(now + self.repeat?);
        let gesture = if self.timer.is_some() { Gesture::Long } else { Gesture::Short };
        may_repeat.then(|| self.line(gesture))
    }

    fn line(&self, gesture: Gesture) -> String {
        format!("{}{}", self.name, if gesture == Gesture::Long { " long" } else { "" })
    }

    /// Notes that a read has failed, so that nothing is known of how long the button is down.
    pub fn lose_track(&mut self) {
        self.repeats_at = None;
        if let Some(timer) = &mut self.timer {
            timer.forget();
            self.debouncer = Debouncer::new(false);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns the lines with their times, for a contact that toggles at each time in `edges`. The
    /// reader is behind from 3 s to 4 s, and a read fails at 6 s.
    fn lines(long: Option<u64>, edges: &[u64]) -> String {
        let millis = Duration::from_millis;
        let holding = Holding { long: long.map(millis), repeat: Some(millis(400)) };
        let (mut button, mut is_high) = (Button::new("up".into(), true, holding), true);
        let mut lines = Vec::new();
        for time in 0..8000 {
            let now = Uptime::BOOT + millis(time);
            let mut line = None;
            if edges.contains(&time) {
                is_high = !is_high;
                line = button.follow(Edge { is_high, time: millis(time) }, now);
            }
            if time == 6000 {
                button.lose_track();
            }
            line = line.or(button.take(now, !(3000..4000).contains(&time)));
            lines.extend(line.map(|line| format!("{time}:{line}")));
        }
        assert_eq!(button.deadline(), None);
        lines.join(", ")
    }

    #[test]
    fn a_line_repeats_while_its_button_is_down_even_if_that_bounces() {
        assert_eq!(lines(None, &[0, 1, 2, 899, 902, 1400]), "0:up, 500:up, 902:up, 1302:up");
        assert_eq!(lines(None, &[0, 499, 600, 700]), "0:up, 600:up");
    }

    #[test]
    fn with_long_only_the_long_line_repeats() {
        let expected = "1000:up long, 1500:up long, 1900:up long, 2820:up";
        assert_eq!(lines(Some(1000), &[0, 2000, 2100, 2800]), expected);
    }

    #[test]
    fn repeats_wait_for_the_reader_and_stop_at_a_failed_read() {
        assert_eq!(lines(None, &[2600, 4400]), "2600:up, 4300:up");
        assert_eq!(lines(None, &[5400]), "5400:up, 5900:up");
    }
}
