//! Reads the two GPIO lines of a knob.

use std::time::Duration;

use anyhow::Result;

use super::decoder::KnobDecoder;
use crate::{
    config::Knob,
    hardware::{bus::gpio::Edges, hd44780::Direction},
};

/// ABI v1 queues this many edges of a line, and drops any that follow.
const SHORTEST_QUEUE: usize = 16;

pub struct WatchedKnob {
    name: String,
    pub lines: [Box<dyn Edges>; 2],
    decoder: KnobDecoder,
}

impl WatchedKnob {
    pub fn new(knob: &Knob, lines: [Box<dyn Edges>; 2]) -> Result<Self> {
        let decoder = KnobDecoder::new(knob.edges, levels_of(&lines)?);
        Ok(Self { name: knob.name.clone(), lines, decoder })
    }

    /// Adds to `found` the time and the line to print for each click since the last call.
    pub fn read(&mut self, found: &mut Vec<(Duration, String)>) -> Result<()> {
        // Each line has a queue of its own. Only once both are empty together is it certain that no
        // edge is still to come that is older than one that has been taken.
        let mut edges = Vec::new();
        let levels = loop {
            let (taken, levels) = (edges.len(), levels_of(&self.lines)?);
            for (contact, line) in self.lines.iter_mut().enumerate() {
                while let Some(edge) = line.take()? {
                    edges.push((edge.time, contact, edge.is_high));
                }
            }
            if edges.len() == taken {
                break levels;
            }
        };
        edges.sort_by_key(|&(time, ..)| time);
        // If a queue may have overflowed, its last edge need not tell the line's level.
        if edges.len() >= SHORTEST_QUEUE {
            let (time, ..) = edges[edges.len() - 1];
            edges.extend([(time, 0, levels[0]), (time, 1, levels[1])]);
        }
        for (time, contact, is_high) in edges {
            found.extend(
                self.decoder.follow(contact, is_high).map(|it| (time, line(&self.name, it))),
            );
        }
        Ok(())
    }
}

fn levels_of([a, b]: &[Box<dyn Edges>; 2]) -> Result<[bool; 2]> {
    Ok([a.is_high()?, b.is_high()?])
}

/// Returns the line to print for one click.
pub fn line(name: &str, direction: Direction) -> String {
    format!("{name} {}", if direction == Direction::Left { "left" } else { "right" })
}

#[cfg(test)]
mod tests {
    use std::{collections::VecDeque, os::fd::BorrowedFd};

    use super::*;
    use crate::{config::Config, hardware::bus::gpio::Edge};

    /// A line that rests high. Each entry is the time and the level of an edge, or a moment at which
    /// the queue is empty.
    struct Queue(VecDeque<Option<(u64, bool)>>);

    impl Edges for Queue {
        fn is_high(&self) -> Result<bool> {
            Ok(true)
        }

        fn take(&mut self) -> Result<Option<Edge>> {
            let entry = self.0.pop_front().flatten();
            Ok(entry.map(|(time, is_high)| Edge { is_high, time: Duration::from_millis(time) }))
        }

        fn file(&self) -> BorrowedFd<'_> {
            unreachable!("the tests do not wait")
        }
    }

    /// Returns the lines of two reads.
    fn lines(queues: [Vec<Option<(u64, bool)>>; 2]) -> Vec<String> {
        let config = Config::of_text("[knobs]\nk = [5, 6]").unwrap();
        let lines = queues.map(|queue| Box::new(Queue(queue.into())) as Box<dyn Edges>);
        let (mut knob, mut found) =
            (WatchedKnob::new(&config.knobs[0], lines).unwrap(), Vec::new());
        knob.read(&mut found).unwrap();
        knob.read(&mut found).unwrap();
        found.into_iter().map(|(_, line)| line).collect()
    }

    #[test]
    fn an_edge_that_comes_while_the_other_line_is_read_keeps_its_order() {
        let a = vec![Some((1, false)), None, Some((3, true))];
        assert_eq!(lines([a, vec![Some((2, false)), Some((4, true))]]), ["k right"]);
    }

    #[test]
    fn the_click_after_an_overflow_counts() {
        let mut a: Vec<_> = (0..16).map(|time| Some((time, time == 0))).collect();
        a.extend([None, None, Some((22, false)), Some((24, true))]);
        assert_eq!(lines([a, vec![None, None, Some((21, false)), Some((23, true))]]), ["k left"]);
    }
}
