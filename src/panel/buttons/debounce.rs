//! Turns the levels of a bouncing contact into presses and releases. A closed contact reads low.

use std::time::Duration;

use crate::hardware::bus::gpio::Edge;

/// A contact that is open for less than this has only bounced, while being pressed or released.
pub const SETTLING_TIME: Duration = Duration::from_millis(20);
/// On a line with edges, a contact that is closed for less than this has only bounced, or the line
/// has picked up a spike, as from a relay.
pub const SHORTEST_PRESS: Duration = Duration::from_millis(10);

/// A press or a release, with the time at which the contact came to rest.
#[derive(Clone, Copy)]
pub enum Change {
    Press(Duration),
    Release(Duration),
}

/// Debounces one button. A level counts only once a later edge or read shows that it has lasted.
/// All times are on the clock of the edges.
pub struct Debouncer {
    shortest_press: Duration,
    is_pressed: bool,
    is_high: bool,
    /// When the contact took that level.
    since: Duration,
    /// When it was last known to have that level.
    seen_at: Duration,
}

impl Debouncer {
    /// Starts from the line's current level. A button that is already down gives no press.
    pub fn of_edges(is_high: bool) -> Self {
        Self { shortest_press: SHORTEST_PRESS, ..Self::of_polls(is_high) }
    }

    /// Like [`Self::of_edges`], but a press counts at once, because only one poll may see it.
    pub fn of_polls(is_high: bool) -> Self {
        let zero = Duration::ZERO;
        Self { shortest_press: zero, is_pressed: !is_high, is_high, since: zero, seen_at: zero }
    }

    pub fn follow(&mut self, Edge { is_high, time }: Edge) -> Option<Change> {
        // A contact cannot close twice, so it has opened unseen.
        if !is_high && !self.is_high {
            self.set(true, self.seen_at);
        }
        let change = self.settle(time);
        self.set(is_high, time);
        change
    }

    /// Takes a level that was read at `time`. If the contact has moved unseen, it counts as closed
    /// only for as long as it is known to have been.
    pub fn check(&mut self, is_high: bool, time: Duration) -> Option<Change> {
        self.set(is_high, if is_high { self.seen_at } else { time });
        self.settle(time)
    }

    pub fn is_at_rest(&self) -> bool {
        self.is_high && !self.is_pressed
    }

    /// Whether the button is pressed, and its contact is not bouncing.
    pub fn is_held(&self) -> bool {
        !self.is_high && self.has_lasted()
    }

    fn set(&mut self, is_high: bool, time: Duration) {
        if is_high != self.is_high {
            (self.is_high, self.since) = (is_high, time);
        }
    }

    /// Notes that the level has stayed until `time`, and returns the change that this confirms.
    fn settle(&mut self, time: Duration) -> Option<Change> {
        self.seen_at = time;
        let is_closed = !self.is_high;
        if is_closed == self.is_pressed || !self.has_lasted() {
            return None;
        }
        self.is_pressed = is_closed;
        Some(if is_closed { Change::Press(self.since) } else { Change::Release(self.since) })
    }

    fn has_lasted(&self) -> bool {
        let needed = if self.is_high { SETTLING_TIME } else { self.shortest_press };
        // Use the absolute difference, because on older kernels GPIO ABI v1 stamps edges with the
        // time of day, which can be set back.
        self.seen_at.abs_diff(self.since) >= needed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns the times of the presses, for a contact that starts at the level `is_high` and
    /// toggles at each time in `millis`.
    fn presses(mut is_high: bool, millis: &[u64]) -> Vec<u128> {
        let mut debouncer = Debouncer::of_edges(is_high);
        let mut presses = Vec::new();
        for &at in millis {
            is_high = !is_high;
            let edge = Edge { is_high, time: Duration::from_millis(at) };
            if let Some(Change::Press(time)) = debouncer.follow(edge) {
                presses.push(time.as_millis());
            }
        }
        presses
    }

    #[test]
    fn a_bounce_on_the_way_down_or_up_is_one_press() {
        assert_eq!(presses(true, &[0, 1, 2, 4, 5, 900, 903, 904, 919, 920]), [5]);
    }

    #[test]
    fn a_press_counts_from_10_ms_on() {
        assert_eq!(presses(true, &[0, 10, 30, 40, 60, 70]), [0, 30, 60]);
        assert_eq!(presses(true, &[0, 9, 30, 33, 60, 69, 70, 79]), [0; 0]);
    }

    #[test]
    fn a_spike_does_not_hide_the_press_after_it() {
        assert_eq!(presses(true, &[100, 103, 110, 150]), [110]);
    }

    #[test]
    fn a_button_that_is_held_from_the_start_counts_when_it_is_next_pressed() {
        assert_eq!(presses(false, &[100, 101, 102, 500, 600]), [500]);
    }

    #[test]
    fn setting_the_clock_back_loses_no_press() {
        assert_eq!(presses(true, &[9000, 9100, 50, 150]), [9000, 50]);
    }
}
