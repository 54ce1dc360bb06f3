//! An animation that shows the newest input until the input ends, as in `sensor | lcd print`.

use super::{Animation, Arrival, Cause, Cue, Next};
use crate::{
    screen::canvas::Canvas,
    sys::{failure::Refusal, uptime::Uptime},
};

/// Calls `draw` once for each batch of input. If another command overwrites the text, that
/// command's text stays until the next batch arrives.
pub struct Pipe<Batch, Draw> {
    draw: Draw,
    undrawn: Option<Arrival<Batch>>,
}

impl<Batch, Draw: FnMut(&mut Canvas<'_>, Batch) -> Result<(), Refusal>> Pipe<Batch, Draw> {
    pub fn new(draw: Draw) -> Self {
        Self { draw, undrawn: None }
    }

    /// Returns a pipe whose only batch has come with the command.
    pub fn of(batch: Batch, draw: Draw) -> Self {
        Self { draw, undrawn: Some(Arrival { batch, cause: Cause::NewText(Uptime::now()) }) }
    }
}

impl<Batch, Draw> Animation for Pipe<Batch, Draw>
where
    Draw: FnMut(&mut Canvas<'_>, Batch) -> Result<(), Refusal>,
{
    type Event = Arrival<Batch>;

    fn on_event(&mut self, arrival: Arrival<Batch>) {
        if arrival.cause != Cause::Nothing {
            self.undrawn = Some(arrival);
        }
    }

    fn next(&self, cue: Cue) -> Next {
        match self.undrawn {
            Some(_) => Next::Now,
            None if cue.has_input_ended() => Next::Done,
            None => Next::AwaitInput,
        }
    }

    fn is_step(&self) -> bool {
        !self.undrawn.as_ref().is_some_and(Arrival::is_new)
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>, _: Cue) -> Result<(), Refusal> {
        match self.undrawn.take() {
            Some(arrival) if arrival.is_new() => (self.draw)(canvas, arrival.batch),
            Some(arrival) => canvas.revise(None, |canvas| (self.draw)(canvas, arrival.batch)),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        runner::animation::test_stage::{Stage, lines},
        runner::animation::{InputState, Screenful},
        screen::canvas::{Keep, Printer},
    };

    #[test]
    fn each_batch_is_drawn_once_and_the_end_draws_nothing() {
        let mut stage = Stage::new();
        let region = stage.region("1", 8);
        let mut printer = Printer::plain(region, Keep::Newest);
        let mut pipe =
            Pipe::new(|canvas, batch: Screenful| printer.print(canvas, &batch.lines).map(drop));
        assert_eq!(stage.play(&mut pipe, 100), "");

        stage.send(&mut pipe, lines("one"), false);
        assert_eq!(stage.play(&mut pipe, 200), "100:one");
        stage.canvas(2).clear(region);
        stage.input = InputState::Ended;
        pipe.on_event(Arrival { batch: lines("one"), cause: Cause::Nothing });
        assert_eq!(stage.play(&mut pipe, 300), "200:done");
    }
}
