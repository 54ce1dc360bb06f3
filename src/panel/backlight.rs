//! The ways to switch a backlight.
//!
//! It is left alone unless a frame is about it, so that a print can neither flash nor relight it.

use anyhow::Result;

use super::lines::FoundLines;
use crate::{
    bus::{
        gpio::{CONSUMER, Group, Line, Mode, ensure_free},
        i2c::{BacklightChip, Device, I2c},
        led::Led,
    },
    config::{BacklightWiring, Config, Switches},
    screen::Backlight,
};

/// The consumer name of `lcd backlight --hold`, which follows the record for everyone else.
pub const HOLDER: &str = "lcd-backlight";

/// One kind of backlight.
pub trait BacklightDriver {
    fn set(&mut self, backlight: &Backlight) -> Result<()>;

    /// Sets it, and keeps it so until the process ends.
    fn hold(&mut self, backlight: &Backlight) -> Result<()> {
        self.set(backlight)
    }

    /// Lights it for the first frame after boot, so that this can be read.
    fn start(&mut self) -> Result<()>;

    /// Undoes whatever another program left. It may put the light out for a moment.
    fn reset(&mut self) {}

    /// Makes good a power cut, where that changes nothing otherwise.
    fn restore(&mut self, _: &Backlight) {}

    /// Its GPIO lines, each with the name of its colour.
    fn lines(&self) -> Vec<(&'static str, &Line)> {
        Vec::new()
    }
}

pub fn driver(config: &Config, lines: &FoundLines) -> Box<dyn BacklightDriver> {
    match &config.backlight {
        Some(BacklightWiring::Gpio(switches)) => {
            Box::new(GpioBacklight { switches: switches.map(|id| lines.get(id)), held: None })
        }
        Some(BacklightWiring::Led(led)) => Box::new(led.clone()),
        Some(BacklightWiring::Expander(_) | BacklightWiring::Chip(_)) | None => {
            Box::new(NothingToSwitch)
        }
    }
}

pub fn none() -> Box<dyn BacklightDriver> {
    Box::new(NothingToSwitch)
}

/// No backlight, or one that a frame reaches through the panel's own bus.
struct NothingToSwitch;

impl BacklightDriver for NothingToSwitch {
    fn set(&mut self, _: &Backlight) -> Result<()> {
        Ok(())
    }

    fn start(&mut self) -> Result<()> {
        Ok(())
    }
}

impl BacklightDriver for Led {
    fn set(&mut self, backlight: &Backlight) -> Result<()> {
        self.set_percent(backlight.percent())
    }

    fn start(&mut self) -> Result<()> {
        // Only `backlight` needs leave to write there, so a print does without.
        let _ = self.set(&Backlight::On);
        Ok(())
    }
}

/// A chip beside the panel on its bus. Only `set` fails if it is missing: text does without it.
pub struct ChipBacklight<'a> {
    chip: &'static BacklightChip,
    device: Device<'a>,
}

impl<'a> ChipBacklight<'a> {
    pub fn on(bus: &'a dyn I2c, config: &Config) -> Option<Self> {
        let Some(BacklightWiring::Chip(chip)) = config.backlight else { return None };
        Some(Self { chip, device: Device::new(bus, config.i2c()?.target.beside(chip.address)) })
    }
}

impl BacklightDriver for ChipBacklight<'_> {
    fn set(&mut self, backlight: &Backlight) -> Result<()> {
        self.chip.set(&mut self.device, backlight.rgb())
    }

    fn start(&mut self) -> Result<()> {
        self.restore(&Backlight::On);
        Ok(())
    }

    fn reset(&mut self) {
        let _ = self.chip.reset(&mut self.device);
    }

    fn restore(&mut self, backlight: &Backlight) {
        let _ = self.set(backlight);
    }
}

/// A line for each colour.
struct GpioBacklight {
    switches: Switches<Line>,
    held: Option<Group>,
}

impl BacklightDriver for GpioBacklight {
    fn set(&mut self, backlight: &Backlight) -> Result<()> {
        self.switch(backlight, CONSUMER).map(drop)
    }

    fn hold(&mut self, backlight: &Backlight) -> Result<()> {
        match &mut self.held {
            Some(group) => group.reconfigure(biased(&self.switches.levels(backlight)))?,
            None => self.held = self.switch(backlight, HOLDER)?,
        }
        Ok(())
    }

    fn start(&mut self) -> Result<()> {
        let mut untouched = Vec::new();
        for (line, is_high) in self.switches.levels(&Backlight::On) {
            let info = line.info()?;
            if !info.was_output && info.holder.is_none() {
                untouched.push((line, is_high));
            }
        }
        take(&untouched, CONSUMER).map(drop)
    }

    fn lines(&self) -> Vec<(&'static str, &Line)> {
        self.switches.by_colour.iter().map(|(colour, line)| (colour.name(), line)).collect()
    }
}

impl GpioBacklight {
    /// Returns the lines, unless a holder has them.
    fn switch(&self, backlight: &Backlight, consumer: &str) -> Result<Option<Group>> {
        let levels = self.switches.levels(backlight);
        let mut is_held = true;
        for (line, _) in &levels {
            is_held &= line.info()?.holder.as_deref() == Some(HOLDER);
        }
        if is_held {
            return Ok(None);
        }
        ensure_free(levels.iter().map(|(line, _)| ("backlight", line)))?;
        take(&levels, consumer).map(Some)
    }
}

/// The lines start at their levels, so nothing flashes.
fn take(levels: &[(Line, bool)], consumer: &str) -> Result<Group> {
    let mut lines = Vec::new();
    for (index, (line, _)) in levels.iter().enumerate() {
        lines.push((1 << index, line));
    }
    Group::take(&lines, biased(levels), consumer)
}

fn biased(levels: &[(Line, bool)]) -> Mode {
    let mut bits = 0;
    for (index, &(_, is_high)) in levels.iter().enumerate() {
        bits |= u8::from(is_high) << index;
    }
    Mode::Biased(bits)
}
