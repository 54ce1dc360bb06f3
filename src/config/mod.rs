//! The config file: found, read as people save it, and checked into types that cannot hold a bad
//! wiring.

mod backlight;
mod document;
mod find;
mod lenient;
mod mistakes;
mod panel;
pub mod starter;
#[cfg(test)]
mod tests;
mod wires;
mod wiring;

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::Result;

#[cfg(test)]
pub use self::document::SECTIONS;
pub use self::{
    backlight::{Backlight, Lamps},
    find::{find, read_limited},
    wires::Lines,
    wiring::Wiring,
};
use self::{document::Document, mistakes::Mistakes, wires::Wires};
use crate::{
    failure::refuse,
    hd44780::{Geometry, Profile, Size},
    text::{Charset, decode_file},
};

/// What the config is to drive.
#[derive(Clone, Copy, Debug)]
pub enum Purpose {
    Hardware,
    /// The simulator needs no wiring, and may have been given a size of its own.
    Simulator(Option<Geometry>),
}

#[derive(Debug)]
pub struct Config {
    pub path: Option<PathBuf>,
    pub profile: Profile,
    /// The least time for each phase of a pulse on the bus.
    pub pulse: Duration,
    pub charset: Charset,
    /// Only a config for the simulator can lack it.
    pub wiring: Option<Wiring>,
    pub backlight: Option<Backlight>,
    wires: Wires,
}

impl Config {
    pub fn load(path: Option<&Path>, purpose: Purpose) -> Result<Self> {
        let text = match (path, purpose) {
            (Some(path), _) => {
                decode_file(&read_limited(path, "`lcd config` prints one to start from")?)
            }
            (None, Purpose::Simulator(_)) => String::new(),
            (None, Purpose::Hardware) => refuse!(
                "there is no config in ~/.config/lcd.toml or /etc/lcd.toml; make one with `lcd \
                 config | sudo tee /etc/lcd.toml`, or add --sim to try lcd without a panel"
            ),
        };
        Self::parse(&text, path, purpose)
    }

    fn parse(text: &str, path: Option<&Path>, purpose: Purpose) -> Result<Self> {
        let mut mistakes = Mistakes::about(path);
        let Some(mut document) = Document::parse(text, &mut mistakes) else {
            return Err(mistakes.into_refusal().into());
        };
        let geometry = panel::geometry(&mut document, purpose);
        let (timing, pulse) = panel::timing(&mut document);
        let charset = panel::charset(&mut document, path);
        let mut wires = Wires::default();
        let wiring = wiring::read(&mut document, &mut wires, geometry, purpose);
        let backlight = backlight::read(&mut document, &mut wires, wiring.as_ref());
        panel::check_polling(&mut document, timing, wiring.as_ref());
        wires.check_duplicates(&mut mistakes);

        if !mistakes.is_empty() {
            // Only the chips can tell of the remaining mistakes, and the user should hear of all.
            if matches!(purpose, Purpose::Hardware) {
                let _ = wires.resolve(&mut mistakes);
            }
            return Err(mistakes.into_refusal().into());
        }
        let geometry = match purpose {
            Purpose::Simulator(Some(chosen)) => chosen,
            _ => geometry.unwrap_or(Geometry::plain(Size::TWENTY_BY_FOUR)),
        };
        let path = path.map(Path::to_path_buf);
        let profile =
            Profile { geometry, timing, font: panel::font_table(timing.model, &charset.rom) };
        Ok(Self { path, profile, pulse, charset, wiring, backlight, wires })
    }

    /// Looks up every GPIO line that the config names, without touching any.
    pub fn resolve_lines(&self) -> Result<Lines> {
        let mut mistakes = Mistakes::about(self.path.as_deref());
        let lines = self.wires.resolve(&mut mistakes)?;
        if mistakes.is_empty() { Ok(lines) } else { Err(mistakes.into_refusal().into()) }
    }

    pub fn size(&self) -> Size {
        self.profile.geometry.size()
    }

    /// Fails unless the panel may be read. `what` is the thing that would read it.
    pub fn ensure_readable(&self, what: &str) -> Result<()> {
        match self.wiring.as_ref().and_then(|wiring| wiring.why_unreadable(what)) {
            Some(reason) => refuse!("{reason}"),
            None => Ok(()),
        }
    }
}
