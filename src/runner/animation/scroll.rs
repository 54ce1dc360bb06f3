//! `lcd scroll`: scrolls the newest text.

use super::{Animation, Arrival, Marquees, Screenful};
use crate::{
    screen::{Region, canvas::Canvas},
    sys::failure::Refusal,
    sys::uptime::Uptime,
    text::Charset,
};

/// Scrolls the text for its passes, or until another command writes into the region.
pub struct Scroll {
    marquees: Marquees,
    /// The number of passes to make (`--count`).
    passes: Option<u32>,
    /// Whether `--for` or `--duration` will end the command.
    pub is_timed: bool,
    undrawn: Option<Screenful>,
    has_text: bool,
    has_news: bool,
    has_skipped: bool,
    has_ended: bool,
    is_done: bool,
}

impl Scroll {
    pub fn new(marquees: Marquees, passes: Option<u32>) -> Self {
        Self {
            marquees,
            passes,
            is_timed: false,
            undrawn: None,
            has_text: false,
            has_news: false,
            has_skipped: false,
            has_ended: false,
            is_done: false,
        }
    }

    /// Whether `--count` is reached. Text that fits counts as finished once the input has ended.
    fn has_made_passes(&self) -> bool {
        self.passes.is_some_and(|passes| self.marquees.have_made(passes))
            && (self.marquees.is_moving() || self.has_ended)
    }
}

impl Animation for Scroll {
    type Event = Arrival<Screenful>;

    fn on_event(&mut self, arrival: Self::Event, _: Uptime) {
        let mut screen = arrival.batch;
        if self.marquees.region.height() == 1 && screen.lines.len() > 1 {
            // Text from an argument may have several lines. With only one row, join them into one.
            screen.lines = vec![screen.lines.join(" ")];
        }
        self.has_news = arrival.is_new || !self.has_text;
        self.undrawn = (self.has_news || arrival.has_settled).then_some(screen);
        self.has_skipped = arrival.has_skipped;
        self.has_ended = arrival.is_last;
        self.is_done = self.undrawn.is_none() && self.has_made_passes();
    }

    /// Asks for a frame at every step, even if the text fits and does not move. Those frames let
    /// the runner notice that another command has written into the region.
    fn next_deadline(&self) -> Option<Uptime> {
        if self.undrawn.is_some() {
            Some(Uptime::AT_ONCE)
        } else {
            self.has_text.then(|| self.marquees.next_step())
        }
    }

    fn prepare(&mut self, charset: &Charset) {
        self.marquees.prepare(charset);
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>) -> Result<(), Refusal> {
        if let Some(screen) = self.undrawn.take() {
            self.marquees.set_screen(screen, canvas);
        } else {
            self.marquees.advance(canvas.now, self.passes);
        }
        if self.has_skipped {
            canvas.hint("only the newest lines are shown; use --each to show every line in turn");
        }
        canvas.is_step = !self.has_news;
        self.marquees.draw(canvas);
        let has_limit = self.passes.is_some() || self.is_timed;
        if !self.has_text && self.has_ended && !has_limit && !self.marquees.is_moving() {
            canvas.hint(
                "the text fits, so it stands still, and lcd scroll keeps running; to end at once, \
                 use `lcd print`, or add --count 1",
            );
        }
        self.has_news = false;
        self.has_text = true;
        self.is_done = self.has_made_passes();
        Ok(())
    }

    fn is_done(&self) -> bool {
        self.is_done
    }

    fn exclusive_region(&self) -> Option<Region> {
        if self.has_text { Some(self.marquees.region) } else { None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        runner::animation::stage::{Stage, arrival, at, lines, millis},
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
        scroll.on_event(arrival(lines("abc"), true), at(0));
        assert_eq!(stage.play(&mut scroll, 999), "0:ab, 100:bc, 200:c, 300: a, 400:ab, 400:done");
    }

    #[test]
    fn a_new_line_starts_afresh_and_the_same_one_keeps_its_place() {
        let mut stage = Stage::new();
        let mut scroll = scroll(&stage, "1", None);
        scroll.on_event(arrival(lines("abc"), false), at(0));
        assert_eq!(stage.play(&mut scroll, 150), "0:ab, 100:bc");
        scroll.on_event(arrival(lines("abc"), false), stage.now);
        assert_eq!(stage.play(&mut scroll, 250), "200:c");
        scroll.on_event(arrival(lines("xyz"), false), stage.now);
        assert_eq!(stage.play(&mut scroll, 400), "250:xy, 350:yz");
    }

    #[test]
    fn an_updated_line_keeps_its_place_and_the_next_song_does_not() {
        let play = |texts: &[&str]| {
            let mut stage = Stage::new();
            let mut scroll = scroll(&stage, "1", None);
            for (end, text) in (1..).zip(texts) {
                scroll.on_event(arrival(lines(text), false), stage.now);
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
        scroll.on_event(arrival(lines("abc\nwxyz"), true), at(0));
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
            scroll.on_event(arrival(lines(line), false), stage.now);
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
        scroll.on_event(Arrival { has_skipped: true, ..arrival(lines("a"), true) }, at(0));
        stage.play(&mut scroll, 0);
        assert!(stage.hints[0].contains("--each"));
    }

    #[test]
    fn it_can_be_taken_over_only_once_it_has_drawn() {
        let mut stage = Stage::new();
        let mut scroll = scroll(&stage, "1", None);
        scroll.on_event(arrival(lines("a"), true), at(0));
        assert_eq!(scroll.exclusive_region(), None);
        stage.play(&mut scroll, 0);
        assert_eq!(scroll.exclusive_region(), Some(stage.region("1", 2)));
    }
}
