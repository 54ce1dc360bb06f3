//! `scroll --shift`: moves the whole screen with the controller's own display shift.

use std::{convert::Infallible, time::Duration};

use super::{Animation, Cue, Next, PlayTime, ticker::Ticker};
use crate::{
    hardware::hd44780::{Direction, Geometry},
    screen::{Region, canvas::Canvas},
    sys::failure::Refusal,
};

/// Shifts the display by one cell at each tick, and restores the unshifted position at the end.
pub struct Shift {
    geometry: Geometry,
    direction: Direction,
    interval: Duration,
    passes: Option<u32>,
    /// `None` until the first frame has been drawn.
    ticker: Option<Ticker>,
    steps: u64,
}

impl Shift {
    pub fn new(
        geometry: Geometry,
        direction: Direction,
        interval: Duration,
        passes: Option<u32>,
    ) -> Self {
        Self { geometry, direction, interval, passes, ticker: None, steps: 0 }
    }

    /// Returns the number of steps in one pass.
    fn period(&self) -> u64 {
        self.geometry.line_mode().length().into()
    }
}

impl Animation for Shift {
    type Event = Infallible;

    fn on_event(&mut self, _: Infallible) {}

    fn next(&self, _: Cue) -> Next {
        match (&self.ticker, self.passes) {
            (None, _) => Next::Now,
            (_, Some(passes)) if self.steps >= u64::from(passes) * self.period() => Next::Done,
            (Some(ticker), _) => Next::At(ticker.next_at),
        }
    }

    fn is_step(&self) -> bool {
        self.ticker.is_some()
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>, cue: Cue) -> Result<(), Refusal> {
        match &mut self.ticker {
            Some(ticker) => self.steps += u64::from(ticker.tick(cue.now)),
            None => self.ticker = Some(Ticker::start(self.interval, cue.now)),
        }
        let period = self.period();
        let left = match self.direction {
            Direction::Left => self.steps % period,
            Direction::Right => (period - self.steps % period) % period,
        };
        canvas.claim(Region::whole(self.geometry.size()));
        canvas.base().shift = left as u8;
        Ok(())
    }

    fn exclusive_region(&self) -> Option<Region> {
        self.ticker.as_ref().and(Some(Region::whole(self.geometry.size())))
    }

    fn needs_last_frame(&self) -> bool {
        true
    }

    fn draw_last_frame(&mut self, canvas: &mut Canvas<'_>, _: PlayTime) {
        canvas.base().shift = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runner::animation::test_stage::{Stage, millis};

    #[test]
    fn a_pass_is_a_full_turn_either_way_and_can_be_put_back_at_any_time() {
        for (direction, after_three) in [(Direction::Left, 3), (Direction::Right, 37)] {
            let mut stage = Stage::new();
            let geometry = Geometry::plain(stage.record.base.size());
            let mut shift = Shift::new(geometry, direction, millis(10), Some(1));
            stage.play(&mut shift, 35);
            assert_eq!(stage.visible().shift, after_three);
            shift.draw_last_frame(&mut stage.canvas(1), PlayTime::START);
            assert_eq!(stage.visible().shift, 0);
            assert_eq!(stage.play(&mut shift, 999), "400:done");
        }
    }
}
