//! Turns the levels of a bouncing contact into button presses. A pressed button reads low.

use std::time::Duration;

use crate::hardware::bus::gpio::Edge;

/// A contact that is open for less than this has only bounced, while being pressed or released.
pub const SETTLING_TIME: Duration = Duration::from_millis(20);

/// Debounces one button. A press is reported at its first edge, without waiting for the contact to
/// settle.
pub struct Debouncer {
    pub is_down: bool,
    released_at: Option<Duration>,
}

impl Debouncer {
    /// Starts from the line's current level. A button that is already down does not count as a
    /// press.
    pub fn new(is_high: bool) -> Self {
        Self { is_down: !is_high, released_at: None }
    }

    /// Takes an edge or a polled level, and returns whether it starts a new press.
    pub fn is_press(&mut self, Edge { is_high, time }: Edge) -> bool {
        let was_down = std::mem::replace(&mut self.is_down, !is_high);
        if is_high && was_down {
            self.released_at = Some(time);
        }
        // Use the absolute difference, because on older kernels GPIO ABI v1 stamps edges with the
        // time of day, which can be set back.
        let has_settled = self.released_at.is_none_or(|then| time.abs_diff(then) >= SETTLING_TIME);
        !is_high && !was_down && has_settled
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns the times of the presses, for a contact that starts at the level `is_high` and
    /// toggles at each time in `millis`.
    fn presses(mut is_high: bool, millis: &[u64]) -> Vec<u64> {
        let mut debouncer = Debouncer::new(is_high);
        let mut presses = Vec::new();
        for &at in millis {
            is_high = !is_high;
            let edge = Edge { is_high, time: Duration::from_millis(at) };
            if debouncer.is_press(edge) {
                presses.push(at);
            }
            assert!(!debouncer.is_press(edge), "the same level again is no press");
        }
        presses
    }

    #[test]
    fn a_bounce_on_the_way_down_or_up_is_one_press() {
        assert_eq!(presses(true, &[0, 1, 2, 4, 5, 900, 903, 904, 919, 920]), [0]);
    }

    #[test]
    fn quick_presses_all_count() {
        assert_eq!(presses(true, &[0, 5, 25, 30, 50, 55]), [0, 25, 50]);
    }

    #[test]
    fn a_button_that_is_held_from_the_start_counts_when_it_is_next_pressed() {
        assert_eq!(presses(false, &[100, 101, 102, 500]), [500]);
    }

    #[test]
    fn setting_the_clock_back_loses_no_press() {
        assert_eq!(presses(true, &[9000, 9100, 50]), [9000, 50]);
    }
}
