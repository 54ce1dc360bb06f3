//! A backlight change for which the command keeps running: either it holds the backlight's GPIO
//! lines, or the change is temporary (`--for`).

use std::convert::Infallible;

use super::{Animation, Cue, Next};
use crate::{
    screen::{BacklightChange, canvas::Canvas},
    sys::failure::Refusal,
};

/// Sets the backlight once. With `--hold` its input never ends, so the command keeps running and
/// keeps the backlight's GPIO lines. Other commands cannot request those lines, so they only write
/// their setting to the record, and this process's runner applies it.
pub struct SetBacklight(Option<BacklightChange>);

impl SetBacklight {
    pub fn new(change: BacklightChange) -> Self {
        Self(Some(change))
    }
}

impl Animation for SetBacklight {
    type Event = Infallible;

    fn on_event(&mut self, _: Infallible) {}

    fn next(&self, cue: Cue) -> Next {
        match self.0 {
            Some(_) => Next::Now,
            None if cue.has_input_ended() => Next::Done,
            None => Next::AwaitInput,
        }
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>, _: Cue) -> Result<(), Refusal> {
        if let Some(change) = self.0.take() {
            canvas.change_backlight(change);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{runner::animation::stage::Stage, screen::Backlight};

    #[test]
    fn it_sets_the_backlight_once_and_leaves_later_settings_alone() {
        let mut stage = Stage::new();
        let mut hold = SetBacklight::new(BacklightChange::Toggle);
        assert_eq!(stage.play(&mut hold, 10_000), "");
        assert_eq!(stage.visible().backlight, Backlight::Off);
        stage.canvas(2).set_backlight(Backlight::On);
        assert_eq!(stage.play(&mut hold, 60_000), "");
        assert_eq!(stage.visible().backlight, Backlight::On);
    }
}
