//! The config file: found, read as people save it, and checked into types that cannot hold a bad
//! wiring.

mod backlight;
mod bits;
mod boards;
mod buttons;
mod document;
mod find;
mod gpio;
mod guess;
mod habits;
mod i2c;
mod lenient;
mod lines;
mod mistakes;
mod panel;
mod pin_values;
mod search;
pub mod starter;
#[cfg(test)]
mod tests;
mod wiring;

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::Result;

pub use self::{
    backlight::{BacklightWiring, Switches},
    boards::Board,
    buttons::{Button, Contact},
    find::find,
    guess::Guess,
    i2c::I2cWiring,
    lines::{LineId, NamedLines},
    mistakes::Mistakes,
    search::Search,
    wiring::Wiring,
};
use self::{bits::UsedBits, document::Document};
#[cfg(test)]
pub use self::{boards::BOARDS, document::SECTIONS};
use crate::{
    failure::{Refusal, refuse},
    hd44780::{Geometry, Profile, Size, Width},
    screen::Backlight,
    sys::files,
    text::{Charset, decode_file},
};

/// What the config is to drive.
#[derive(Clone, Copy, Debug)]
pub enum Purpose {
    Hardware,
    /// The simulator needs no wiring, and may have been given a size of its own.
    Simulator(Option<Geometry>),
}

/// A config with no mistake in it.
#[derive(Debug)]
pub struct Config {
    pub path: Option<PathBuf>,
    pub profile: Profile,
    /// The least time for each phase of a pulse on the bus.
    pub pulse: Duration,
    pub charset: Charset,
    /// Only a config for the simulator can lack it.
    pub wiring: Option<Wiring>,
    pub backlight: Option<BacklightWiring>,
    pub buttons: Vec<Button>,
    pub lines: NamedLines,
}

/// Adds the mistakes that only the GPIO chips can tell of, so that the user hears of all at once.
pub type LineCheck = fn(&NamedLines, &mut Mistakes);

impl Config {
    pub fn load(
        path: Option<&Path>,
        purpose: Purpose,
        check_lines: LineCheck,
    ) -> Result<Self, Refusal> {
        let bytes = match (path, purpose) {
            (Some(path), _) => files::read_limited(path, "`lcd config` prints one to start from")?,
            (None, Purpose::Simulator(_)) => Vec::new(),
            (None, Purpose::Hardware) => refuse!(
                "there is no config in ~/.config/lcd.toml or /etc/lcd.toml; make one with `lcd \
                 config | sudo tee /etc/lcd.toml`, or add --sim to try lcd without a panel"
            ),
        };
        Self::parse(&decode_file(&bytes), path, purpose, check_lines)
    }

    #[cfg(test)]
    pub fn of_text(text: &str) -> Result<Self, Refusal> {
        Self::parse(&decode_file(text.as_bytes()), None, Purpose::Simulator(None), |_, _| {})
    }

    fn parse(
        text: &str,
        path: Option<&Path>,
        purpose: Purpose,
        check_lines: LineCheck,
    ) -> Result<Self, Refusal> {
        let mut mistakes = Mistakes::about(path);
        let Some(mut document) = Document::parse(text, &mut mistakes) else {
            return Err(mistakes.into_refusal());
        };
        let geometry = panel::geometry(&mut document, purpose);
        let timing = panel::timing(&mut document);
        let pulse = panel::pulse(&mut document);
        let charset = panel::charset(&mut document, path);
        let mut lines = NamedLines::default();
        let mut used = UsedBits::default();
        let wiring = wiring::read(&mut document, &mut lines, &mut used, geometry, purpose);
        let i2c = wiring.as_ref().and_then(Wiring::i2c);
        let backlight = backlight::read(&mut document, &mut lines, &mut used, i2c);
        let buttons = buttons::read(&mut document, &mut lines, &mut used, i2c);
        panel::check_polling(&mut document, timing, wiring.as_ref());
        lines.check_duplicates(&mut mistakes);

        if !mistakes.is_empty() {
            if matches!(purpose, Purpose::Hardware) {
                check_lines(&lines, &mut mistakes);
            }
            return Err(mistakes.into_refusal());
        }
        let geometry = match purpose {
            Purpose::Simulator(Some(chosen)) => chosen,
            _ => geometry.unwrap_or(Geometry::plain(Size::TWENTY_BY_FOUR)),
        };
        let profile =
            Profile { geometry, timing, font: panel::font_table(timing.model, &charset.rom) };
        let path = path.map(Path::to_path_buf);
        Ok(Self { path, profile, pulse, charset, wiring, backlight, buttons, lines })
    }

    /// Its path, for a report.
    pub fn name(&self) -> String {
        self.path.as_ref().map_or("none".into(), |path| path.display().to_string())
    }

    pub fn size(&self) -> Size {
        self.profile.geometry.size()
    }

    pub fn i2c(&self) -> Option<&I2cWiring> {
        self.wiring.as_ref()?.i2c()
    }

    /// The place of a button in [`Self::buttons`], by its name in lower case.
    pub fn button_named(&self, name: &str) -> Option<usize> {
        self.buttons.iter().position(|button| button.name.to_lowercase() == name)
    }

    /// Of the bus that carries pulses, if there is one.
    pub fn width(&self) -> Width {
        match &self.wiring {
            Some(Wiring::Gpio(gpio)) => gpio.pinout.width(),
            Some(Wiring::I2c(_)) | None => Width::Four,
        }
    }

    /// Fails unless the panel may be read. `what` is the thing that would read it.
    pub fn ensure_readable(&self, what: &str) -> Result<(), Refusal> {
        match self.wiring.as_ref().and_then(|wiring| wiring.why_unreadable(what)) {
            Some(reason) => Err(Refusal(reason)),
            None => Ok(()),
        }
    }

    /// Fails unless the backlight can be set so.
    pub fn ensure_possible(&self, backlight: &Backlight) -> Result<(), Refusal> {
        match &self.backlight {
            Some(wiring) => wiring.ensure_possible(backlight),
            // The simulator, when no wiring restricts it, has every kind of backlight.
            None if self.wiring.is_none() => Ok(()),
            None => refuse!("the config has no backlight; add its `line` under [backlight]"),
        }
    }
}
