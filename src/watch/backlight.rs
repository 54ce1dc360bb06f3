//! `watch --light`: switches the backlight off when no key has been pressed for a set time.

use std::time::Duration;

use crate::{
    screen::{Backlight, canvas::Canvas},
    sys::uptime::Uptime,
};

/// The timer for `--light`. It switches the backlight only when a key is pressed and when the time
/// runs out, so a setting that `lcd backlight` makes in between is not overwritten.
pub struct BacklightTimeout {
    time: Duration,
    dark_at: Uptime,
    /// Whether we last switched the light on or off. `None` means that it must be switched in the
    /// next frame.
    is_lit: Option<bool>,
    /// The backlight setting from before we first switched it, which [`Self::restore`] returns to.
    original: Option<Backlight>,
}

impl BacklightTimeout {
    pub fn start(time: Duration, now: Uptime) -> Self {
        Self { time, dark_at: now + time, is_lit: None, original: None }
    }

    /// Handles a key press: switches the light on, and restarts the timer.
    pub fn press(&mut self, canvas: &mut Canvas<'_>) {
        self.dark_at = canvas.now + self.time;
        self.is_lit = None;
        self.draw(canvas);
    }

    pub fn next_deadline(&self) -> Option<Uptime> {
        match self.is_lit {
            None => Some(Uptime::AT_ONCE),
            Some(true) => Some(self.dark_at),
            Some(false) => None,
        }
    }

    pub fn draw(&mut self, canvas: &mut Canvas<'_>) {
        let is_lit = canvas.now < self.dark_at;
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
