//! `print --page`: shows a long text one page (one screenful) at a time.

use std::time::Duration;

use super::{Animation, Arrival, Backlog, Cue, Next, PlayTime, Queue, backlog::Entry};
use crate::{
    screen::canvas::{Canvas, Printer},
    sys::failure::Refusal,
    text::{Piece, Place},
};

/// Draws the current page again as its lines arrive. Moves to the next page once the current one
/// has been unchanged for `page_time` and more text is waiting.
pub struct Pager {
    printer: Printer,
    page_time: Duration,
    /// The lines of the visible page, followed by the lines that have not been shown yet.
    queue: Queue,
    /// The cells of the visible page, row by row, and the time at which they last changed.
    shown: Option<(Vec<Vec<Piece>>, PlayTime)>,
    state: PagerState,
}

/// What a pager does next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum PagerState {
    AwaitInput,
    Draw,
    /// The input has ended, so the page is laid out once more to see whether another follows.
    Review,
    Turn {
        at: PlayTime,
        to: Place,
    },
    End {
        at: PlayTime,
    },
    Done,
}

impl Pager {
    pub fn new(printer: Printer, page_time: Duration) -> Self {
        Self {
            printer,
            page_time,
            queue: Queue::default(),
            shown: None,
            state: PagerState::AwaitInput,
        }
    }

    /// Returns the complete lines at the front of the queue. It stops at a page break, or after
    /// [`Queue::LOOK_AHEAD`] lines.
    fn head(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for entry in self.queue.entries.iter().take(Queue::LOOK_AHEAD) {
            let Entry::Line(line) = entry else { break };
            lines.push(line.clone());
        }
        lines
    }

    /// Returns where the next page starts in the queue, or `None` if there is no next page yet.
    /// `whole_lines` is the number of complete lines that were given to the layout, and `overflow`
    /// is the start of the text that did not fit.
    fn next_page(&self, whole_lines: usize, overflow: Option<Place>) -> Option<Place> {
        // Do not split a line across two pages until its end has arrived.
        if overflow.is_some_and(|place| place.line < whole_lines || place.offset == 0) {
            return overflow;
        }
        let Queue { entries, unfinished } = &self.queue;
        let has_break = entries.get(whole_lines) == Some(&Entry::PageBreak);
        if has_break && (entries.len() > whole_lines + 1 || unfinished.is_some()) {
            return Some(Place { line: whole_lines + 1, offset: 0 });
        }
        None
    }

    fn turn_to(&mut self, place: Place) {
        self.queue.entries.drain(..place.line);
        if let Some(Entry::Line(line)) = self.queue.entries.front_mut() {
            line.drain(..place.offset);
        }
        self.shown = None;
    }
}

impl Animation for Pager {
    type Event = Arrival<Queue>;

    fn on_event(&mut self, arrival: Arrival<Queue>) {
        if self.state == PagerState::AwaitInput {
            self.state = if arrival.is_new() { PagerState::Draw } else { PagerState::Review };
        }
        for entry in arrival.batch.entries {
            let follows_text = matches!(self.queue.entries.back(), Some(Entry::Line(_)));
            if entry != Entry::PageBreak || follows_text {
                self.queue.entries.push_back(entry);
            }
        }
        self.queue.unfinished = arrival.batch.unfinished;
    }

    fn wants_event(&self) -> bool {
        !self.queue.is_full()
    }

    fn next(&self, _: Cue) -> Next {
        match self.state {
            PagerState::AwaitInput => Next::AwaitInput,
            PagerState::Draw | PagerState::Review => Next::Now,
            PagerState::Turn { at, .. } | PagerState::End { at } => Next::At(at),
            PagerState::Done => Next::Done,
        }
    }

    fn is_step(&self) -> bool {
        self.state == PagerState::Review
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>, cue: Cue) -> Result<(), Refusal> {
        match self.state {
            PagerState::Turn { to, .. } => self.turn_to(to),
            PagerState::End { .. } => {
                self.state = PagerState::Done;
                return Ok(());
            }
            _ => {}
        }
        let mut lines = self.head();
        let whole_lines = lines.len();
        if whole_lines == self.queue.entries.len() {
            lines.extend(self.queue.unfinished.clone());
        }
        let block = if self.is_step() {
            canvas.revise(None, |canvas| self.printer.print(canvas, &lines))?
        } else {
            self.printer.print(canvas, &lines)?
        };
        let since = match &self.shown {
            Some((rows, since)) if *rows == block.rows => *since,
            _ => cue.now,
        };
        self.shown = Some((block.rows, since));
        let at = cue.now.max(since + self.page_time);
        self.state = match self.next_page(whole_lines, block.next) {
            Some(to) => PagerState::Turn { at, to },
            None if cue.has_input_ended() => PagerState::End { at },
            None => PagerState::AwaitInput,
        };
        Ok(())
    }

    fn forget(&mut self) {
        (self.queue, self.shown, self.state) = (Queue::default(), None, PagerState::AwaitInput);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        runner::animation::test_stage::{Stage, millis},
        screen::canvas::Keep,
        text::Stream,
    };

    fn pager(stage: &Stage) -> Pager {
        Pager::new(Printer::plain(stage.region("1-2", 8), Keep::All), millis(1000))
    }

    fn send(stage: &mut Stage, pager: &mut Pager, text: &str, is_last: bool) {
        let mut queue = Queue::default();
        Stream::new(false).feed(text.as_bytes(), true, &mut queue).unwrap();
        stage.send(pager, queue, is_last);
    }

    #[test]
    fn each_page_stands_for_its_time() {
        let mut stage = Stage::new();
        let mut pager = pager(&stage);
        send(&mut stage, &mut pager, "\x0Ca\nb\nc\x0C\x0Cd", true);
        assert_eq!(stage.play(&mut pager, 9000), "0:a|b, 1000:c, 2000:d, 3000:done");
    }

    #[test]
    fn a_page_that_fills_slowly_has_its_time_from_its_last_line() {
        let mut stage = Stage::new();
        let mut pager = pager(&stage);
        send(&mut stage, &mut pager, "a", false);
        assert_eq!(stage.play(&mut pager, 5000), "0:a");
        send(&mut stage, &mut pager, "b\nc", false);
        assert_eq!(stage.play(&mut pager, 9000), "5000:a|b, 6000:c");
    }

    #[test]
    fn input_is_held_back_while_pages_wait() {
        let mut stage = Stage::new();
        let mut pager = pager(&stage);
        send(&mut stage, &mut pager, &"x\n".repeat(12), false);
        assert!(!pager.wants_event());
        stage.play(&mut pager, 1000);
        assert!(pager.wants_event());
    }
}
