//! Finds the config file, parses it leniently, and validates it into types that cannot hold an
//! invalid wiring.
//!
//! [`Config::load`] is the entry point. `lenient` rewrites the text as strict TOML, and `Document`
//! holds the result as sections of keys with their line numbers. `panel`, `wiring`, `backlight`,
//! `buttons` and `knobs` then each read their own sections. They add every error to one [`Mistakes`],
//! so that all errors are reported together.
//!
//! The resulting [`Config`] has a [`Wiring`], which is GPIO, I2C or none. On I2C, a known product
//! (a [`Board`]) supplies the defaults. GPIO lines are only listed here, in [`NamedLines`], and
//! are looked up on the chips later.
//!
//! `lcd config` uses [`starter`] to print a config to start from. For an I2C panel, [`BusSearch`]
//! probes the buses, and [`Guess`] chooses a board and an address from the result.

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
mod knobs;
mod lenient;
mod lines;
mod mistakes;
mod modules;
mod panel;
mod pin_list;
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
    boards::{BOARDS, Board, ST7032_NOTE},
    buttons::{Button, Contact},
    document::SECTIONS,
    find::{SYSTEM_CONFIG, find, of_invoking_user},
    guess::{Guess, USUAL_ADDRESSES},
    i2c::{I2cWiring, Receiver},
    knobs::{EdgesPerClick, Knob},
    lines::{LineId, NamedLines},
    mistakes::Mistakes,
    modules::{MODULES, Module},
    pin_list::PinList,
    search::BusSearch,
    wiring::Wiring,
};
use self::{bits::UsedBits, document::Document};
use crate::{
    hardware::hd44780::{Geometry, Profile, Size, Width},
    screen::Backlight,
    sys::failure::{Refusal, refuse},
    sys::files,
    text::{Charset, decode_file},
};

/// Whether the config will be used for a real panel or for the simulator.
#[derive(Clone, Copy, Debug)]
pub enum Purpose {
    Hardware,
    /// The simulator does not require a wiring. `Some` holds a geometry that was chosen for the
    /// simulation, which overrides the size in the config.
    Simulator(Option<Geometry>),
}

/// A config that has passed validation.
#[derive(Debug)]
pub struct Config {
    pub path: Option<PathBuf>,
    pub profile: Profile,
    /// The minimum duration of each phase of a pulse on the panel's enable pin (E).
    pub pulse: Duration,
    pub charset: Charset,
    /// The ROM table, if the config names one by a path from its own directory.
    pub rom_file: Option<PathBuf>,
    pub wiring: Wiring,
    pub backlight: Option<BacklightWiring>,
    pub buttons: Vec<Button>,
    pub knobs: Vec<Knob>,
    pub lines: NamedLines,
}

/// A function that looks the config's lines up on the GPIO chips, and adds the mistakes that it
/// finds. [`Config::load`] calls it only when a config for real hardware already has other
/// mistakes, so that the user sees both kinds in one report.
pub type LineCheck = fn(&NamedLines, &mut Mistakes);

impl Config {
    pub fn load(
        path: Option<&Path>,
        purpose: Purpose,
        check_lines: LineCheck,
    ) -> Result<Self, Refusal> {
        let bytes = match (path, purpose) {
            (Some(path), _) => files::read_limited(path, advice_on_unreadable(path))?,
            (None, Purpose::Simulator(_)) => Vec::new(),
            (None, Purpose::Hardware) => refuse!(
                "there is no config in ~/.config/lcd.toml or /etc/lcd.toml. {}",
                how_to_make(Path::new(SYSTEM_CONFIG))
            ),
        };
        Self::parse(&decode_file(&bytes), path, purpose, check_lines)
    }

    /// Parses the text of a config for the simulator.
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
        if let (true, Some(path), Purpose::Hardware) = (document.is_empty(), path, purpose) {
            refuse!("{} is empty. {}", files::describe(path), how_to_make(path));
        }
        let geometry = panel::geometry(&mut document, purpose);
        let model = panel::model(&mut document);
        let timing = panel::timing(&mut document);
        let pulse = panel::pulse(&mut document);
        let charset = panel::charset(&mut document, path);
        let rom_file = panel::relative_rom(&document);
        let mut lines = NamedLines::default();
        let mut used = UsedBits::default();
        let wiring = wiring::read(&mut document, &mut lines, &mut used, geometry, purpose);
        let wiring = wiring.unwrap_or(Wiring::Unwired);
        // On a bus with an expander, a plain number under [backlight] or [buttons] is one of its
        // bits. With `None` it is a GPIO line of the host.
        let i2c = match &wiring {
            Wiring::I2c(i2c) => Some(i2c),
            Wiring::Gpio(_) | Wiring::Unwired => None,
        };
        let backlight = backlight::read(&mut document, &mut lines, &mut used, i2c);
        let buttons = buttons::read(&mut document, &mut lines, &mut used, i2c);
        let knobs = knobs::read(&mut document, &mut lines, i2c);
        panel::check_polling(&mut document, timing, &wiring);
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
        let font = panel::font_table(model, &charset.rom);
        let profile = Profile { timing, font, ..Profile::new(model, geometry) };
        let path = path.map(Path::to_path_buf);
        Ok(Self {
            path,
            profile,
            pulse,
            charset,
            rom_file,
            wiring,
            backlight,
            buttons,
            knobs,
            lines,
        })
    }

    /// Returns this config without its wiring, so that it is for the simulator's own.
    pub fn unwired(self) -> Self {
        Self { wiring: Wiring::Unwired, backlight: None, buttons: Vec::new(), ..self }
    }

    /// Returns the config's path for use in a report, or "none" if there is no file.
    pub fn name(&self) -> String {
        self.path.as_ref().map_or("none".into(), |path| path.display().to_string())
    }

    pub fn size(&self) -> Size {
        self.profile.geometry.size()
    }

    pub fn i2c(&self) -> Option<&I2cWiring> {
        if let Wiring::I2c(i2c) = &self.wiring { Some(i2c) } else { None }
    }

    /// Returns the index in [`Self::buttons`] of the button called `name`, which must be in lower
    /// case.
    pub fn button_named(&self, name: &str) -> Option<usize> {
        self.buttons.iter().position(|button| button.name.to_lowercase() == name)
    }

    /// Returns the knob called `name`, which must be in lower case.
    pub fn knob_named(&self, name: &str) -> Option<&Knob> {
        self.knobs.iter().find(|knob| knob.name.to_lowercase() == name)
    }

    /// Returns the width of the panel's parallel data bus. Only a GPIO wiring can have eight bits.
    /// Every other config gives four, even if it has no parallel bus.
    pub fn width(&self) -> Width {
        match &self.wiring {
            Wiring::Gpio(gpio) => gpio.pinout.width(),
            Wiring::I2c(_) | Wiring::Unwired => Width::Four,
        }
    }

    /// Fails unless the config allows reading from the panel. `what` names the command or setting
    /// that needs to read, for the error message.
    pub fn ensure_readable(&self, what: &str) -> Result<(), Refusal> {
        match self.wiring.why_unreadable(what) {
            Some(reason) => Err(Refusal(reason)),
            None => Ok(()),
        }
    }

    /// Fails unless the configured backlight can produce the requested colour and brightness.
    pub fn ensure_possible(&self, backlight: &Backlight) -> Result<(), Refusal> {
        match &self.backlight {
            Some(wiring) => wiring.ensure_possible(backlight),
            // A simulated panel with no configured wiring supports every backlight setting.
            None if matches!(self.wiring, Wiring::Unwired) => Ok(()),
            None => refuse!("the config has no backlight; add its `line` under [backlight]"),
        }
    }
}

/// Returns the panel on I2C that the config at `path` names, whatever mistakes its other sections
/// have.
pub fn i2c_panel_in(path: &Path) -> Option<I2cWiring> {
    let bytes = files::read_limited(path, "").ok()?;
    let mut mistakes = Mistakes::about(None);
    let mut document = Document::parse(&decode_file(&bytes), &mut mistakes)?;
    document.section("i2c")?;
    i2c::read(&mut document, &mut UsedBits::default())
}

/// Returns the `lcd config` command that writes a config to `path`. `flags` describe the panel.
pub fn command_to_write(flags: &str, path: &Path) -> String {
    // The command must not hold a name that the shell would interpret, or one that cannot be written.
    let is_plain = |c: char| c.is_alphanumeric() || "/._-".contains(c);
    let file = path.to_str().filter(|name| *name != "-" && name.chars().all(is_plain));
    let sudo = if path.starts_with("/etc") { "sudo " } else { "" };
    format!("`{sudo}lcd config {flags} --output {}`", file.unwrap_or("FILE"))
}

fn advice_on_unreadable(path: &Path) -> &'static str {
    if path.to_string_lossy().parse::<u32>().is_ok() {
        "-c names the config, and --col the column"
    } else {
        "`lcd config` prints one to start from"
    }
}

fn how_to_make(path: &Path) -> String {
    format!(
        "Make a config, with the size of your panel:\n  \
         for a panel with four wires (I2C), {}\n  \
         for a panel on GPIO pins, {}, with --pins for a wiring of your own\n  \
         To try lcd without a panel, add --sim",
        command_to_write("--i2c --size 16x2", path),
        command_to_write("--size 16x2", path)
    )
}
