//! `lcd scroll`: scrolls the newest text.

use super::{Animation, Arrival, Cause, Cue, Marquees, Next, Screenful};
use crate::{
    screen::{Region, canvas::Canvas},
    sys::failure::Refusal,
    text::{Charset, Passes},
};

/// Scrolls the text for its passes, or until another command writes into the region.
pub struct Scroll {
    marquees: Marquees,
    /// The number of passes to make (`--count`).
    count: Option<u32>,
    /// The hint to give if the first text is also the last, and fits.
    pub hint_if_standing: Option<&'static str>,
    undrawn: Option<Arrival<Screenful>>,
}

impl Scroll {
    pub fn new(marquees: Marquees, count: Option<u32>) -> Self {
        Self { marquees, count, hint_if_standing: None, undrawn: None }
    }

    /// While the input is open, changed text gets only one pass more than `--count`. Otherwise a
    /// line with a clock in it would scroll for ever.
    fn passes(&self, cue: Cue) -> Passes {
        match self.count {
            None => Passes::ENDLESS,
            Some(count) if cue.has_input_ended() => Passes::at_least(count),
            Some(count) => Passes { least: count, most: count.saturating_add(1) },
        }
    }
}

impl Animation for Scroll {
    type Event = Arrival<Screenful>;

    fn on_event(&mut self, mut arrival: Self::Event) {
        let lines = &mut arrival.batch.lines;
        if self.marquees.region.height() == 1 && lines.len() > 1 {
            // Text from an argument may have several lines. With only one row, join them into one.
            *lines = vec![lines.join(" ")];
        }
        if arrival.cause != Cause::Nothing {
            self.undrawn = Some(arrival);
        }
    }

    /// Asks for a frame at every step, even if the text fits and does not move. Those frames let
    /// the runner notice that another command has written into the region.
    fn next(&self, cue: Cue) -> Next {
        // Text that fits has no passes to count, so it stays until the input ends.
        let counts = self.count.is_some() && (self.marquees.is_moving() || cue.has_input_ended());
        if self.undrawn.is_some() {
            Next::Now
        } else if counts && self.marquees.have_made(self.passes(cue)) {
            Next::Done
        } else if self.marquees.is_empty() {
            Next::AwaitInput
        } else {
            Next::At(self.marquees.next_step())
        }
    }

    fn is_step(&self) -> bool {
        !self.undrawn.as_ref().is_some_and(Arrival::is_new)
    }

    fn prepare(&mut self, charset: &Charset) {
        self.marquees.prepare(charset);
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>, cue: Cue) -> Result<(), Refusal> {
        self.marquees.advance(cue.now, self.passes(cue));
        if let Some(Arrival { batch, .. }) = self.undrawn.take() {
            self.marquees.set_screenful(&batch, canvas, cue.now);
            if batch.has_skipped {
                canvas
                    .hint("only the newest lines are shown; use --each to show every line in turn");
            }
        }
        self.marquees.draw(canvas);
        let stands_for_good = cue.has_input_ended() && !self.marquees.is_moving();
        if let (Some(hint), true) = (self.hint_if_standing.take(), stands_for_good) {
            canvas.hint(hint);
        }
        Ok(())
    }

    fn forget(&mut self) {
        self.marquees.clear();
    }

    fn exclusive_region(&self) -> Option<Region> {
        (!self.marquees.is_empty()).then_some(self.marquees.region)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        runner::animation::test_stage::{Stage, lines, millis},
        text::{Align, Motion},
    };

    fn scroll(stage: &Stage, rows: &str, passes: Option<u32>) -> Scroll {
        let motion = Motion { gap: 1, ..Motion::default() };
        Scroll::new(Marquees::new(stage.region(rows, 2), Align::Left, motion, millis(100)), passes)
    }

    #[test]
    fn a_pass_ends_where_it_began() {
        let mut stage = Stage::new();
        let mut scroll = scroll(&stage, "1", Some(1));
        stage.send(&mut scroll, lines("abc"), true);
        assert_eq!(stage.play(&mut scroll, 999), "0:ab, 100:bc, 200:c, 300: a, 400:ab, 400:done");
    }

    #[test]
    fn a_new_line_starts_afresh_and_the_same_one_keeps_its_place() {
        let mut stage = Stage::new();
        let mut scroll = scroll(&stage, "1", None);
        stage.send(&mut scroll, lines("abc"), false);
        assert_eq!(stage.play(&mut scroll, 150), "0:ab, 100:bc");
        stage.send(&mut scroll, lines("abc"), false);
        assert_eq!(stage.play(&mut scroll, 250), "200:c");
        stage.send(&mut scroll, lines("xyz"), false);
        assert_eq!(stage.play(&mut scroll, 400), "250:xy, 350:yz");
    }

    #[test]
    fn an_updated_line_keeps_its_place_and_the_next_song_does_not() {
        let play = |texts: &[&str]| {
            let mut stage = Stage::new();
            let mut scroll = scroll(&stage, "1", None);
            for (end, text) in (1..).zip(texts) {
                stage.send(&mut scroll, lines(text), false);
                stage.play(&mut scroll, end * 100 + 10);
            }
            stage.text()
        };
        assert_eq!(play(&["abcd 9", "abcd 10", "abcd 11"]), "d");
        assert_eq!(play(&["abcd band x", "abcd band y"]), "bc");
        assert_eq!(play(&["abcd is up", "abcd is down", "abcd is up", "abcd is down"]), "d");
    }

    #[test]
    fn each_row_moves_on_its_own_and_rests_once_it_has_made_its_passes() {
        let mut stage = Stage::new();
        let mut scroll = scroll(&stage, "1-2", Some(1));
        stage.send(&mut scroll, lines("abc\nwxyz"), true);
        assert_eq!(
            stage.play(&mut scroll, 999),
            "0:ab|wx, 100:bc|xy, 200:c|yz, 300: a|z, 400:ab| w, 500:ab|wx, 500:done"
        );
    }

    #[test]
    fn only_the_longest_field_moves_and_it_keeps_its_place_while_the_others_change() {
        let mut stage = Stage::new();
        let marquees =
            Marquees::new(stage.region("1", 8), Align::Justify, Motion::default(), millis(100));
        let mut scroll = Scroll::new(marquees, None);
        let mut play = |line: &str, end: u64| {
            stage.send(&mut scroll, lines(line), false);
            stage.play(&mut scroll, end)
        };
        assert_eq!(play(">\tabcdefgh\t9", 150), "0:> abcd 9, 100:> bcde 9");
        assert_eq!(play("|\tabcdefgh\t10", 250), "150:| bcd 10, 200:| cde 10");
        assert_eq!(play("|\tnext song\t0", 280), "250:| next 0");
        assert_eq!(play("|\tab\t0", 900), "280:|  ab  0");
    }

    #[test]
    fn lines_that_were_passed_over_get_a_hint() {
        let mut stage = Stage::new();
        let mut scroll = scroll(&stage, "1", None);
        stage.send(&mut scroll, Screenful { has_skipped: true, ..lines("a") }, true);
        stage.play(&mut scroll, 0);
        assert!(stage.hints[0].contains("--each"));
    }

    #[test]
    fn it_can_be_taken_over_only_once_it_has_drawn() {
        let mut stage = Stage::new();
        let mut scroll = scroll(&stage, "1", None);
        stage.send(&mut scroll, lines("a"), true);
        assert_eq!(scroll.exclusive_region(), None);
        stage.play(&mut scroll, 0);
        assert_eq!(scroll.exclusive_region(), Some(stage.region("1", 2)));
    }
}
