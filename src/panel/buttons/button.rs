//! Turns the levels of one button into the lines that `lcd buttons` prints.
//!
//! The kernel can lose an edge. So a line that depends on a button still being down comes only from
//! [`Button::check`], which is given a level that has just been read.

use std::time::Duration;

use super::debounce::{Change, Debouncer, SHORTEST_PRESS};
use crate::{hardware::bus::gpio::Edge, sys::uptime::Uptime};

/// How long a button must stay down after its line before the line is first repeated.
const REPEAT_DELAY: Duration = Duration::from_millis(500);

/// What holding a button down does: `--long` and `--repeat`.
#[derive(Clone, Copy)]
pub struct Holding {
    pub long: Option<Duration>,
    pub repeat: Option<Duration>,
}

/// What the current press has still to print.
#[derive(Clone, Copy)]
enum Pending {
    Nothing,
    /// Its first line, once it is known to be short or long. It began at this time on the clock of
    /// the edges.
    ShortOrLong(Duration),
    Repeat(Uptime),
}

/// One button. It takes a low level to mean that it is pressed.
pub struct Button {
    name: String,
    holding: Holding,
    debouncer: Debouncer,
    pending: Pending,
    /// The newest edge's own time, and when it was read. The two may be on different clocks.
    newest_edge: (Duration, Uptime),
    /// When a line with edges must next be checked. It is `None` while the button is at rest.
    pub next_check: Option<Uptime>,
}

impl Button {
    pub fn new(name: String, debouncer: Debouncer, holding: Holding) -> Self {
        let newest_edge = (Duration::ZERO, Uptime::BOOT);
        Self { name, holding, debouncer, pending: Pending::Nothing, newest_edge, next_check: None }
    }

    /// Takes an edge that was read at `now`, and returns the line to print for it, if any.
    pub fn follow(&mut self, edge: Edge, now: Uptime) -> Option<String> {
        self.newest_edge = (edge.time, now);
        self.next_check = Some(now + SHORTEST_PRESS);
        let change = self.debouncer.follow(edge)?;
        self.line_for_change(change, now)
    }

    /// Takes the level at `now`, and returns the line to print, if any. A repeat that is due is
    /// skipped unless `may_repeat`.
    pub fn check(&mut self, is_high: bool, now: Uptime, may_repeat: bool) -> Option<String> {
        let (edge_time, read_at) = self.newest_edge;
        let time = edge_time.saturating_add(now.since(read_at));
        let line = match self.debouncer.check(is_high, time) {
            Some(change) => self.line_for_change(change, now),
            None if self.debouncer.is_held() => self.line_for_hold(time, now, may_repeat),
            None => None,
        };
        let soon = now + SHORTEST_PRESS;
        self.next_check = match self.pending {
            _ if self.debouncer.is_at_rest() => None,
            Pending::Repeat(due) if due > now => Some(due.min(soon)),
            _ => Some(soon),
        };
        line
    }

    /// Notes that a poll has failed, so that nothing is known of how long the button is down.
    pub fn lose_track(&mut self) {
        self.pending = Pending::Nothing;
        if self.holding.long.is_some() {
            self.debouncer = Debouncer::of_polls(false);
        }
    }

    fn line_for_change(&mut self, change: Change, now: Uptime) -> Option<String> {
        let pending = std::mem::replace(&mut self.pending, Pending::Nothing);
        match (change, pending) {
            (Change::Press(time), _) if self.holding.long.is_some() => {
                self.pending = Pending::ShortOrLong(time);
                None
            }
            (Change::Press(_), _) => {
                self.pending = Pending::Repeat(now + REPEAT_DELAY);
                Some(self.line(false))
            }
            (Change::Release(time), Pending::ShortOrLong(start)) => {
                Some(self.line(self.is_long(start, time)))
            }
            (Change::Release(_), _) => None,
        }
    }

    fn line_for_hold(&mut self, time: Duration, now: Uptime, may_repeat: bool) -> Option<String> {
        match (self.pending, self.holding.repeat) {
            (Pending::ShortOrLong(start), _) if self.is_long(start, time) => {
                self.pending = Pending::Repeat(now + REPEAT_DELAY);
                Some(self.line(true))
            }
            (Pending::Repeat(due), Some(repeat)) if now >= due => {
                // Keep the pace, although polls fall between the repeats, but do not catch up.
                let next = if due + repeat > now { due + repeat } else { now + repeat };
                self.pending = Pending::Repeat(next);
                may_repeat.then(|| self.line(self.holding.long.is_some()))
            }
            _ => None,
        }
    }

    fn is_long(&self, start: Duration, end: Duration) -> bool {
        self.holding.long.is_some_and(|long| end.abs_diff(start) >= long)
    }

    fn line(&self, is_long: bool) -> String {
        format!("{}{}", self.name, if is_long { " long" } else { "" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns the lines with their times, for a button that is polled every 20 ms and is down from
    /// 100 ms to `end`. The pipe is unread from 1 s to 2 s, and the poll at 3 s fails.
    fn polled(long: Option<u64>, repeat: u64, end: u64) -> String {
        let millis = Duration::from_millis;
        let holding = Holding { long: long.map(millis), repeat: Some(millis(repeat)) };
        let mut button = Button::new("up".into(), Debouncer::of_polls(true), holding);
        let mut lines = Vec::new();
        for time in (0..6000).step_by(20) {
            let (is_high, may_repeat) = (!(100..end).contains(&time), time / 1000 != 1);
            if time == 3000 {
                button.lose_track();
            } else if let Some(line) =
                button.check(is_high, Uptime::BOOT + millis(time), may_repeat)
            {
                lines.push(format!("{time}:{line}"));
            }
        }
        lines.join(", ")
    }

    #[test]
    fn repeats_wait_for_the_reader_and_stop_at_a_failed_read() {
        assert_eq!(polled(None, 400, 5000), "100:up, 600:up, 2200:up, 2600:up");
    }

    #[test]
    fn a_press_is_neither_short_nor_long_after_a_failed_read() {
        assert_eq!(polled(Some(4000), 400, 5000), "");
        assert_eq!(polled(Some(4000), 400, 3500), "");
    }

    #[test]
    fn repeats_keep_their_pace_between_polls() {
        assert_eq!(polled(None, 50, 810), "100:up, 600:up, 660:up, 700:up, 760:up, 800:up");
    }
}
