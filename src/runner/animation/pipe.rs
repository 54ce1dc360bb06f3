//! An animation that shows the newest input until the input ends, as in `sensor | lcd print`.

use std::mem;

use super::{Animation, Arrival};
use crate::{
    screen::canvas::Canvas,
    sys::{failure::Refusal, uptime::Uptime},
};

/// Calls `draw` once for each batch of input. If another command overwrites the text, that
/// command's text stays until the next batch arrives.
pub struct Pipe<Batch, Draw> {
    draw: Draw,
    undrawn: Option<Arrival<Batch>>,
    is_first: bool,
    has_ended: bool,
}

impl<Batch, Draw> Pipe<Batch, Draw>
where
    Draw: FnMut(&mut Canvas<'_>, Arrival<Batch>) -> Result<(), Refusal>,
{
    pub fn new(draw: Draw) -> Self {
        Self { draw, undrawn: None, is_first: true, has_ended: false }
    }
}

impl<Batch, Draw> Animation for Pipe<Batch, Draw>
where
    Draw: FnMut(&mut Canvas<'_>, Arrival<Batch>) -> Result<(), Refusal>,
{
    type Event = Arrival<Batch>;

    fn on_event(&mut self, mut arrival: Arrival<Batch>, _: Uptime) {
        self.has_ended = arrival.is_last;
        // The first batch is always drawn, so that even an empty input clears the region.
        arrival.is_new |= mem::take(&mut self.is_first);
        if arrival.is_new || arrival.has_settled {
            self.undrawn = Some(arrival);
        }
    }

    fn next_deadline(&self) -> Option<Uptime> {
        self.undrawn.as_ref().and(Some(Uptime::AT_ONCE))
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>) -> Result<(), Refusal> {
        match self.undrawn.take() {
            Some(arrival) if arrival.is_new => (self.draw)(canvas, arrival),
            Some(arrival) => canvas.revise(None, |canvas| (self.draw)(canvas, arrival)),
            None => Ok(()),
        }
    }

    fn is_done(&self) -> bool {
        self.has_ended && self.undrawn.is_none()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        runner::animation::Screenful,
        runner::animation::stage::{Stage, arrival, lines},
        screen::canvas::{Keep, Printer},
    };

    #[test]
    fn each_batch_is_drawn_once_and_the_end_draws_nothing() {
        let mut stage = Stage::new();
        let region = stage.region("1", 8);
        let mut printer = Printer::plain(region, Keep::Newest);
        let mut pipe = Pipe::new(|canvas, arrival: Arrival<Screenful>| {
            printer.print(canvas, &arrival.batch.lines).map(drop)
        });
        assert_eq!(stage.play(&mut pipe, 100), "");

        pipe.on_event(arrival(lines("one"), false), stage.now);
        assert_eq!(stage.play(&mut pipe, 200), "100:one");
        stage.canvas(2).clear(region);
        pipe.on_event(Arrival { is_new: false, ..arrival(lines("one"), true) }, stage.now);
        assert_eq!(stage.play(&mut pipe, 300), "200:done");
    }
}
