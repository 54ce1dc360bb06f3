//! Turns the edges of a rotary encoder into clicks.
//!
//! With pull-ups, A and B go 11, 01, 00, 10, 11 clockwise. In a fast flick the edges come as close
//! together as a bounce does, so no filter on time can serve. Instead every edge counts as a step
//! forward or back. A bounce then cancels itself, and a click needs all the steps from one resting
//! position to the next.

use crate::{config::EdgesPerClick, hardware::hd44780::Direction};

pub struct KnobDecoder {
    edges: EdgesPerClick,
    /// Whether A and B are high.
    levels: [bool; 2],
    /// The steps clockwise since the last resting position, or `None` before the first.
    steps: Option<i8>,
}

impl KnobDecoder {
    pub fn new(edges: EdgesPerClick, levels: [bool; 2]) -> Self {
        let mut decoder = Self { edges, levels, steps: None };
        decoder.steps = decoder.is_at_rest().then_some(0);
        decoder
    }

    /// Takes the new level of A (0) or B (1), and returns the click that it completes, if any.
    pub fn follow(&mut self, contact: usize, is_high: bool) -> Option<Direction> {
        // The kernel labels an edge by the level that it reads afterwards, so labels can repeat.
        if self.levels[contact] == is_high {
            return None;
        }
        self.levels[contact] = is_high;
        // Clockwise, A moves away from B's level, and then B follows it.
        let is_clockwise = (self.levels[0] != self.levels[1]) == (contact == 0);
        self.steps = self.steps.map(|steps| steps + if is_clockwise { 1 } else { -1 });
        if !self.is_at_rest() {
            return None;
        }
        match self.steps.replace(0)? {
            0 => None,
            1.. => Some(Direction::Right),
            _ => Some(Direction::Left),
        }
    }

    fn is_at_rest(&self) -> bool {
        self.levels == [true; 2] || (self.edges == EdgesPerClick::Two && self.levels == [false; 2])
    }
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*, sample::select};

    use super::*;
    use crate::sys::test_sandbox::seeded;

    const KINDS: [EdgesPerClick; 2] = [EdgesPerClick::Two, EdgesPerClick::Four];

    /// An encoder at `position`, which counts edges, with the sum of the clicks that were reported.
    struct Shaft {
        position: i32,
        decoder: KnobDecoder,
        clicks: i32,
    }

    fn levels_at(position: i32) -> [bool; 2] {
        [[true, true], [false, true], [false, false], [true, false]]
            [position.rem_euclid(4) as usize]
    }

    impl Shaft {
        fn new(edges: EdgesPerClick, position: i32) -> Self {
            Self { position, decoder: KnobDecoder::new(edges, levels_at(position)), clicks: 0 }
        }

        /// Turns by one edge. The contact is seen at each level of `bounce` before it settles.
        fn step(&mut self, by: i32, bounce: &[bool]) {
            let before = levels_at(self.position);
            self.position += by;
            let after = levels_at(self.position);
            let contact = usize::from(before[0] == after[0]);
            for &is_high in bounce.iter().chain([&after[contact]]) {
                self.clicks += match self.decoder.follow(contact, is_high) {
                    Some(Direction::Right) => 1,
                    Some(Direction::Left) => -1,
                    None => 0,
                };
            }
        }

        fn turn(&mut self, edges: i32) {
            (0..edges.abs()).for_each(|_| self.step(edges.signum(), &[]));
        }
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn the_clicks_add_up_to_the_position(
            kind in select(&KINDS),
            turns in vec((-9..=9_i32, vec(any::<bool>(), 0..6)), 0..30),
        ) {
            let (mut shaft, mut last_rest) = (Shaft::new(kind, 0), 0);
            for (edges, bounce) in turns {
                for _ in 0..edges.abs() {
                    shaft.step(edges.signum(), &bounce);
                    if shaft.position % kind as i32 == 0 {
                        last_rest = shaft.position / kind as i32;
                    }
                    prop_assert_eq!(shaft.clicks, last_rest);
                }
            }
        }

        #[test]
        fn after_lost_edges_it_is_right_from_the_next_click_on(
            kind in select(&KINDS),
            noise in vec((0..2_usize, any::<bool>()), 0..12),
            way in select(&[-1, 1]),
            turns in vec(-3..=3_i32, 1..6),
        ) {
            let mut shaft = Shaft::new(kind, 0);
            for (contact, is_high) in noise {
                shaft.decoder.follow(contact, is_high);
            }
            shaft.turn(way * kind as i32);
            for clicks in turns {
                shaft.clicks = 0;
                shaft.turn(clicks * kind as i32);
                prop_assert_eq!(shaft.clicks, clicks);
            }
        }
    }

    #[test]
    fn a_knob_that_starts_between_clicks_misses_only_the_first() {
        for (start, edges, clicks) in [(1, 11, 2), (3, 1, 0), (2, -6, -1)] {
            let mut shaft = Shaft::new(EdgesPerClick::Four, start);
            shaft.turn(edges);
            assert_eq!(shaft.clicks, clicks, "from {start}");
        }
    }
}
