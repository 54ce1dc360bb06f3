//! `print --scroll`: shows the newest input as `print` does, and moves the rows that do not fit.

use std::mem;

use super::{Animation, Arrival, Marquees, Screenful};
use crate::{
    screen::canvas::Canvas,
    sys::{failure::Refusal, uptime::Uptime},
    text::Charset,
};

/// Scrolls while the input is open, and then until each row has been shown whole.
pub struct ScrollingPipe {
    marquees: Marquees,
    /// Whether `--for` or `--stale` will end the command, so that the rows move until then.
    is_timed: bool,
    undrawn: Option<Arrival<Screenful>>,
    is_first: bool,
    has_ended: bool,
    /// Whether the rows stand still until the next input, because they have lost their place to
    /// another command, or their notice is over.
    is_halted: bool,
}

impl ScrollingPipe {
    pub fn new(marquees: Marquees, is_timed: bool) -> Self {
        Self {
            marquees,
            is_timed,
            undrawn: None,
            is_first: true,
            has_ended: false,
            is_halted: false,
        }
    }

    fn passes(&self) -> Option<u32> {
        (self.has_ended && !self.is_timed).then_some(1)
    }

    fn is_moving(&self) -> bool {
        let is_over = self.passes().is_some_and(|passes| self.marquees.have_made(passes));
        self.marquees.is_moving() && !self.is_halted && !is_over
    }
}

impl Animation for ScrollingPipe {
    type Event = Arrival<Screenful>;

    fn on_event(&mut self, mut arrival: Self::Event, now: Uptime) {
        if !self.is_moving() {
            self.marquees.resume(now);
        }
        self.has_ended = arrival.is_last;
        arrival.is_new |= mem::take(&mut self.is_first);
        self.undrawn = Some(arrival);
    }

    fn next_deadline(&self) -> Option<Uptime> {
        if self.undrawn.is_some() {
            return Some(Uptime::AT_ONCE);
        }
        self.is_moving().then(|| self.marquees.next_step())
    }

    fn prepare(&mut self, charset: &Charset) {
        self.marquees.prepare(charset);
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>) -> Result<(), Refusal> {
        canvas.is_step = self.undrawn.as_ref().is_none_or(|arrival| !arrival.is_new);
        self.is_halted = canvas.is_step && canvas.has_lost(self.marquees.region);
        if let Some(arrival) = self.undrawn.take() {
            self.marquees.set_screen(arrival.batch, canvas);
            if self.passes().is_some() && !self.is_halted {
                self.marquees.rewind_shown_rows();
            }
        } else if !self.is_halted {
            self.marquees.advance(canvas.now, self.passes());
        }
        if self.is_halted {
            canvas.revise(None, |canvas| self.marquees.draw(canvas));
        } else {
            self.marquees.draw(canvas);
        }
        Ok(())
    }

    fn is_done(&self) -> bool {
        self.has_ended && self.next_deadline().is_none()
    }
}
