//! `print --scroll`: shows the newest input as `print` does, and moves the rows that do not fit.

use super::{Animation, Arrival, Cue, Marquees, Next, Screenful};
use crate::{
    screen::canvas::Canvas,
    sys::failure::Refusal,
    text::{Block, Charset, Passes},
};

/// Scrolls while the input is open, and then until each row has been shown whole. If another
/// command writes into the region, the rows stand at their start until the next input.
pub struct ScrollingPipe<Advise> {
    marquees: Marquees,
    /// Whether `--for` or `--stale` will end the command, so that the rows move until then.
    is_timed: bool,
    /// Gives the hints for the lines of a batch, once they have been drawn as that block.
    advise: Advise,
    undrawn: Option<Arrival<Screenful>>,
}

impl<Advise: Fn(&mut Canvas<'_>, &[String], Block)> ScrollingPipe<Advise> {
    pub fn new(marquees: Marquees, is_timed: bool, advise: Advise) -> Self {
        Self { marquees, is_timed, advise, undrawn: None }
    }

    /// Whether the rows move only until they have been shown whole.
    fn is_winding_up(&self, cue: Cue) -> bool {
        cue.has_input_ended() && !self.is_timed
    }

    fn passes(&self, cue: Cue) -> Passes {
        if self.is_winding_up(cue) { Passes::at_least(1) } else { Passes::ENDLESS }
    }
}

impl<Advise: Fn(&mut Canvas<'_>, &[String], Block)> Animation for ScrollingPipe<Advise> {
    type Event = Arrival<Screenful>;

    /// Even the bare end of the input needs a frame, to stop the rows that have been shown whole.
    fn on_event(&mut self, arrival: Self::Event) {
        self.undrawn = Some(arrival);
    }

    fn next(&self, cue: Cue) -> Next {
        if self.undrawn.is_some() {
            Next::Now
        } else if !self.marquees.have_made(self.passes(cue)) {
            Next::At(self.marquees.next_step())
        } else if cue.has_input_ended() {
            Next::Done
        } else {
            Next::AwaitInput
        }
    }

    fn is_step(&self) -> bool {
        !self.undrawn.as_ref().is_some_and(Arrival::is_new)
    }

    fn prepare(&mut self, charset: &Charset) {
        self.marquees.prepare(charset);
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>, cue: Cue) -> Result<(), Refusal> {
        let has_lost_region = self.is_step() && canvas.has_lost(self.marquees.region);
        if self.marquees.is_moving() {
            self.marquees.advance(cue.now, self.passes(cue));
        } else {
            self.marquees.resume(cue.now);
        }
        let batch = self.undrawn.take().map(|arrival| arrival.batch);
        if let Some(batch) = &batch {
            self.marquees.set_screenful(batch, canvas, cue.now);
            if self.is_winding_up(cue) {
                self.marquees.stop_shown_rows();
            }
        }
        if has_lost_region {
            self.marquees.rewind();
            canvas.revise(None, |canvas| self.marquees.draw(canvas));
            self.marquees.clear();
            return Ok(());
        }
        let block = self.marquees.draw(canvas);
        if let Some(batch) = batch {
            (self.advise)(canvas, &batch.lines, block);
        }
        Ok(())
    }

    fn forget(&mut self) {
        self.marquees.clear();
    }
}
