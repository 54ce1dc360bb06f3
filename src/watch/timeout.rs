//! `--light`: a backlight that goes out unless keys keep coming.

use std::time::Duration;

use crate::{canvas::Canvas, screen::Backlight, uptime::Uptime};

/// Switches the backlight only when that is due, so that `lcd backlight` works in between.
pub struct BacklightTimeout {
    time: Duration,
    dark_at: Uptime,
    /// As last switched.
    is_lit: Option<bool>,
    /// The setting to put back.
    found: Option<Backlight>,
}

impl BacklightTimeout {
    pub fn start(time: Duration, now: Uptime) -> Self {
        Self { time, dark_at: now + time, is_lit: None, found: None }
    }

    /// Starts the time again, and says whether the key came in the dark.
    pub fn press(&mut self, now: Uptime) -> bool {
        let was_dark = now >= self.dark_at;
        self.dark_at = now + self.time;
        self.is_lit = None;
        was_dark
    }

    pub fn next_deadline(&self) -> Option<Uptime> {
        match self.is_lit {
            None => Some(Uptime::BOOT),
            Some(true) => Some(self.dark_at),
            Some(false) => None,
        }
    }

    pub fn draw(&mut self, canvas: &mut Canvas<'_>) {
        let is_lit = canvas.now < self.dark_at;
        if self.is_lit.replace(is_lit) == Some(is_lit) {
            return;
        }
        self.found.get_or_insert(canvas.base().backlight.clone());
        canvas.set_backlight(if is_lit { canvas.lit_backlight() } else { Backlight::Off });
    }

    /// For when the last switch may not have reached the panel.
    pub fn forget(&mut self) {
        self.is_lit = None;
    }

    pub fn put_back(&mut self, canvas: &mut Canvas<'_>) {
        if let Some(found) = self.found.take() {
            canvas.set_backlight(found);
        }
    }
}
