//! `scroll --shift`: moves the whole screen with the controller's own display shift.

use std::{convert::Infallible, time::Duration};

use super::{Animation, ticker::Ticker};
use crate::{
    hardware::hd44780::{Direction, Geometry},
    screen::{Region, canvas::Canvas},
    sys::failure::Refusal,
    sys::uptime::Uptime,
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
    is_done: bool,
}

impl Shift {
    pub fn new(
        geometry: Geometry,
        direction: Direction,
        interval: Duration,
        passes: Option<u32>,
    ) -> Self {
        Self { geometry, direction, interval, passes, ticker: None, steps: 0, is_done: false }
    }
}

impl Animation for Shift {
    type Event = Infallible;

    fn on_event(&mut self, _: Infallible, _: Uptime) {}

    fn next_deadline(&self) -> Option<Uptime> {
        Some(self.ticker.as_ref().map_or(Uptime::AT_ONCE, |ticker| ticker.next_at))
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>) -> Result<(), Refusal> {
        canvas.is_step = self.ticker.is_some();
        match &mut self.ticker {
            Some(ticker) => self.steps += u64::from(ticker.tick(canvas.now)),
            None => self.ticker = Some(Ticker::start(self.interval, canvas.now)),
        }
        let turn = u64::from(self.geometry.line_mode().length());
        let left = match self.direction {
            Direction::Left => self.steps % turn,
            Direction::Right => (turn - self.steps % turn) % turn,
        };
        canvas.claim(Region::whole(self.geometry.size()));
        canvas.base().shift = left as u8;
        self.is_done = self.passes.is_some_and(|passes| self.steps >= u64::from(passes) * turn);
        Ok(())
    }

    fn is_done(&self) -> bool {
        self.is_done
    }

    fn exclusive_region(&self) -> Option<Region> {
        self.ticker.as_ref().and(Some(Region::whole(self.geometry.size())))
    }

    fn needs_last_frame(&self) -> bool {
        true
    }

    fn draw_last_frame(&mut self, canvas: &mut Canvas<'_>) {
        canvas.base().shift = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runner::animation::stage::{Stage, millis};

    #[test]
    fn a_pass_is_a_full_turn_either_way_and_can_be_put_back_at_any_time() {
        for (direction, after_three) in [(Direction::Left, 3), (Direction::Right, 37)] {
            let mut stage = Stage::new();
            let geometry = Geometry::plain(stage.record.base.size());
            let mut shift = Shift::new(geometry, direction, millis(10), Some(1));
            stage.play(&mut shift, 35);
            assert_eq!(stage.visible().shift, after_three);
            shift.draw_last_frame(&mut stage.canvas(1));
            assert_eq!(stage.visible().shift, 0);
            assert_eq!(stage.play(&mut shift, 999), "400:done");
        }
    }
}
