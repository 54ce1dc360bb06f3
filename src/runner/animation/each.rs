//! `scroll --each`: shows every input line in turn, and scrolls the lines that are too long.
//!
//! A *turn* is the time for which one line is shown, or one line on each row of a taller region. A
//! *round* gives every line one turn.

use std::{collections::VecDeque, time::Duration};

use super::{Animation, Arrival, Cue, Marquees, Next, PlayTime, Queue, backlog::Entry};
use crate::{
    screen::{Region, canvas::Canvas},
    sys::failure::Refusal,
    text::{Charset, Passes},
};

/// The most lines that are kept, and the most bytes in all. One read of stdin stays within both
/// limits, so the first line is always shown.
const MOST_LINES: usize = 40_000;
const MOST_BYTES: usize = 1024 * 1024;
/// How long a turn lasts if its text fits and therefore does not scroll.
const STANDING_TIME: Duration = Duration::from_secs(2);
const ONE_PASS: Passes = Passes::at_least(1);

/// Shows each line for one pass, and starts a new round from the first line once the input has
/// ended.
pub struct Each {
    marquees: Marquees,
    /// How many rounds are still to be finished (`--count`). `None` means no limit.
    rounds_left: Option<u32>,
    lines: VecDeque<String>,
    /// The total length of `lines`.
    bytes: usize,
    has_dropped: bool,
    /// The index in `lines` of the next line to show.
    next: usize,
    /// The visible lines, and the time at which their turn began. `None` while no turn has begun.
    turn: Option<(Vec<String>, PlayTime)>,
    /// Whether any line has come since the last frame.
    has_news: bool,
}

impl Each {
    pub fn new(marquees: Marquees, rounds: Option<u32>) -> Self {
        Self {
            marquees,
            rounds_left: rounds.map(|rounds| rounds.max(1)),
            lines: VecDeque::new(),
            bytes: 0,
            has_dropped: false,
            next: 0,
            turn: None,
            has_news: false,
        }
    }

    fn drop_oldest(&mut self) {
        self.bytes -= self.lines.pop_front().map_or(0, |line| line.len());
        self.next = self.next.saturating_sub(1);
    }

    fn is_turn_over(&self, now: PlayTime) -> bool {
        match &self.turn {
            Some(_) if self.marquees.is_moving() => self.marquees.have_made(ONE_PASS),
            Some((_, since)) => now >= *since + STANDING_TIME,
            None => true,
        }
    }

    fn next_turn(&mut self, cue: Cue) {
        if self.next == self.lines.len() && cue.has_input_ended() {
            self.next = 0;
            self.rounds_left =
                if self.lines.is_empty() { Some(0) } else { self.rounds_left.map(|left| left - 1) };
            if self.rounds_left == Some(0) {
                return;
            }
        }
        let height = self.marquees.region.height();
        let lines: Vec<_> = self.lines.range(self.next..).take(height).cloned().collect();
        if !lines.is_empty() {
            self.next += lines.len();
            self.marquees.restart(&lines, cue.now);
            self.turn = Some((lines, cue.now));
        } else if let (Some((same, _)), true) = (&self.turn, self.marquees.is_moving()) {
            // There is no next line yet, but the input is still open. Scroll the same lines again.
            self.marquees.restart(same, cue.now);
        }
    }
}

impl Animation for Each {
    type Event = Arrival<Queue>;

    fn on_event(&mut self, arrival: Arrival<Queue>) {
        for entry in arrival.batch.entries {
            let Entry::Line(line) = entry else { continue };
            if !line.trim().is_empty() {
                self.bytes += line.len();
                self.lines.push_back(line);
                self.has_news = true;
            }
        }
        while self.lines.len() > MOST_LINES || self.bytes > MOST_BYTES {
            self.drop_oldest();
            self.has_dropped = true;
        }
    }

    fn next(&self, cue: Cue) -> Next {
        let has_next_turn = cue.has_input_ended() || self.next < self.lines.len();
        match self.turn {
            _ if self.rounds_left == Some(0) => Next::Done,
            _ if self.has_news => Next::Now,
            None if has_next_turn => Next::Now,
            None => Next::AwaitInput,
            Some((_, since)) if has_next_turn && !self.marquees.is_moving() => {
                Next::At(self.marquees.next_step().min(since + STANDING_TIME))
            }
            Some(_) => Next::At(self.marquees.next_step()),
        }
    }

    fn is_step(&self) -> bool {
        !self.has_news
    }

    fn prepare(&mut self, charset: &Charset) {
        self.marquees.prepare(charset);
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>, cue: Cue) -> Result<(), Refusal> {
        if self.has_dropped {
            canvas.warn(format!(
                "--each keeps only the newest {MOST_LINES} lines, and at most 1 MiB; \
                 older lines have been dropped"
            ));
        }
        self.has_news = false;
        self.marquees.advance(cue.now, ONE_PASS);
        if self.is_turn_over(cue.now) {
            self.next_turn(cue);
        }
        self.marquees.draw(canvas);
        Ok(())
    }

    fn forget(&mut self) {
        self.lines.clear();
        (self.bytes, self.next, self.turn) = (0, 0, None);
    }

    fn exclusive_region(&self) -> Option<Region> {
        self.turn.as_ref().and(Some(self.marquees.region))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        runner::animation::test_stage::{Stage, millis},
        text::{Align, LineSink, Motion},
    };

    fn each(stage: &Stage, rounds: u32) -> Each {
        let motion = Motion { gap: 0, ..Motion::default() };
        let marquees = Marquees::new(stage.region("1", 2), Align::Left, motion, millis(100));
        Each::new(marquees, Some(rounds))
    }

    fn send(stage: &mut Stage, each: &mut Each, text: &str, is_last: bool) {
        let mut queue = Queue::default();
        text.lines().for_each(|line| queue.line(line));
        stage.send(each, queue, is_last);
    }

    #[test]
    fn a_long_line_gets_a_pass_and_a_short_one_two_seconds_in_each_round() {
        let mut stage = Stage::new();
        let mut each = each(&stage, 2);
        send(&mut stage, &mut each, "abc\n\nx", true);
        assert_eq!(
            stage.play(&mut each, 9999),
            "0:ab, 100:bc, 200:ca, 300:x, 2300:ab, 2400:bc, 2500:ca, 2600:x, 4600:done"
        );
    }

    #[test]
    fn it_waits_at_the_last_line_while_more_may_come() {
        let mut stage = Stage::new();
        let mut each = each(&stage, 1);
        send(&mut stage, &mut each, "a\nb", false);
        assert_eq!(stage.play(&mut each, 9000), "0:a, 2000:b");
        send(&mut stage, &mut each, "c", true);
        assert_eq!(stage.play(&mut each, 99_000), "9000:c, 11000:done");
    }

    #[test]
    fn lines_are_dropped_only_beyond_the_limits_and_with_a_warning() {
        let long_line = format!("{}\n", "c".repeat(1024));
        for (rest, is_too_much) in [
            ("c\n".repeat(MOST_LINES - 1), false),
            ("c\n".repeat(MOST_LINES), true),
            (long_line.repeat(1024), true),
        ] {
            let mut stage = Stage::new();
            let mut each = each(&stage, 1);
            send(&mut stage, &mut each, &format!("a\n{rest}"), true);
            let cue = stage.cue();
            let mut canvas = stage.canvas(1);
            each.draw(&mut canvas, cue).unwrap();
            assert_eq!(canvas.effects.warnings.len(), usize::from(is_too_much));
            assert_eq!(stage.text().starts_with('a'), !is_too_much);
        }
    }
}
