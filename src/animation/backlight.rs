//! A backlight whose lines are kept.

use std::convert::Infallible;

use super::Animation;
use crate::{canvas::Canvas, failure::Refusal, screen::Backlight, uptime::Uptime};

/// Sets the backlight once, and then stays. Other commands cannot take its lines now, so they only
/// change the record, and the runner makes the lines follow that.
pub struct Hold {
    unset: Option<Backlight>,
}

impl Hold {
    pub fn new(backlight: Backlight) -> Self {
        Self { unset: Some(backlight) }
    }
}

impl Animation for Hold {
    type Event = Infallible;

    fn on_event(&mut self, _: Infallible, _: Uptime) {}

    fn next_deadline(&self) -> Option<Uptime> {
        self.unset.as_ref().and(Some(Uptime::BOOT))
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>) -> Result<(), Refusal> {
        if let Some(backlight) = self.unset.take() {
            canvas.set_backlight(backlight);
        }
        Ok(())
    }

    fn is_done(&self) -> bool {
        false
    }

    fn holds_backlight(&self) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::animation::stage::Stage;

    #[test]
    fn it_sets_the_backlight_once_and_leaves_later_settings_alone() {
        let mut stage = Stage::new();
        let mut hold = Hold::new(Backlight::Off);
        assert_eq!(stage.play(&mut hold, 10_000), "");
        assert_eq!(stage.in_sight().backlight, Backlight::Off);
        stage.canvas(2).set_backlight(Backlight::On);
        assert_eq!(stage.play(&mut hold, 60_000), "");
        assert_eq!(stage.in_sight().backlight, Backlight::On);
    }
}
