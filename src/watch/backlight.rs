//! `watch --light`: switches the backlight off when no key has been pressed for a set time.

use std::time::Duration;

use crate::{
    runner::animation::{Next, PlayTime},
    screen::{Backlight, canvas::Canvas},
};

/// The timer for `--light`. It switches the backlight only when a key is pressed and when the time
/// runs out, so a setting that `lcd backlight` makes in between is not overwritten.
pub struct BacklightTimeout {
    time: Duration,
    dark_at: PlayTime,
    /// Whether we last switched the light on or off. `None` means that it must be switched in the
    /// next frame.
    is_lit: Option<bool>,
    /// The backlight setting from before we first switched it, which [`Self::restore`] returns to.
    original: Option<Backlight>,
}

impl BacklightTimeout {
    pub fn start(time: Duration) -> Self {
        Self { time, dark_at: PlayTime::START + time, is_lit: None, original: None }
    }

    /// Handles a key press: switches the light on, and restarts the timer.
    pub fn press(&mut self, canvas: &mut Canvas<'_>, now: PlayTime) {
        self.dark_at = now + self.time;
        self.is_lit = None;
        self.draw(canvas, now);
    }

    pub fn next(&self) -> Next {
        match self.is_lit {
            None => Next::Now,
            Some(true) => Next::At(self.dark_at),
            Some(false) => Next::AwaitInput,
        }
    }

    pub fn draw(&mut self, canvas: &mut Canvas<'_>, now: PlayTime) {
        let is_lit = now < self.dark_at;
        if self.is_lit.replace(is_lit) == Some(is_lit) {
            return;
        }
        self.original.get_or_insert(canvas.base().backlight.clone());
        canvas.set_backlight(if is_lit { canvas.lit_backlight() } else { Backlight::Off });
    }

    pub fn restore(self, canvas: &mut Canvas<'_>) {
        if let Some(original) = self.original {
            canvas.set_backlight(original);
        }
    }
}
