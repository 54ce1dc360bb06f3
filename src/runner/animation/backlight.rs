//! A backlight change for which the command keeps running: either it holds the backlight's GPIO
//! lines, or the change is temporary (`--for`).

use std::convert::Infallible;

use super::Animation;
use crate::{
    screen::{BacklightChange, canvas::Canvas},
    sys::{failure::Refusal, uptime::Uptime},
};

/// Sets the backlight once. If `holds` is true, the command then keeps running and keeps the
/// backlight's GPIO lines. Other commands cannot request those lines, so they only write their
/// setting to the record, and this process's runner applies it.
pub struct SetBacklight {
    unset: Option<BacklightChange>,
    holds: bool,
}

impl SetBacklight {
    pub fn new(change: BacklightChange, holds: bool) -> Self {
        Self { unset: Some(change), holds }
    }
}

impl Animation for SetBacklight {
    type Event = Infallible;

    fn on_event(&mut self, _: Infallible, _: Uptime) {}

    fn next_deadline(&self) -> Option<Uptime> {
        self.unset.as_ref().and(Some(Uptime::AT_ONCE))
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>) -> Result<(), Refusal> {
        if let Some(change) = self.unset.take() {
            canvas.change_backlight(change);
        }
        Ok(())
    }

    fn is_done(&self) -> bool {
        self.unset.is_none() && !self.holds
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{runner::animation::stage::Stage, screen::Backlight};

    #[test]
    fn it_sets_the_backlight_once_and_leaves_later_settings_alone() {
        let mut stage = Stage::new();
        let mut hold = SetBacklight::new(BacklightChange::Toggle, true);
        assert_eq!(stage.play(&mut hold, 10_000), "");
        assert_eq!(stage.visible().backlight, Backlight::Off);
        stage.canvas(2).set_backlight(Backlight::On);
        assert_eq!(stage.play(&mut hold, 60_000), "");
        assert_eq!(stage.visible().backlight, Backlight::On);
    }
}
