//! Drivers for each kind of backlight: GPIO lines, a kernel LED device, or a chip on the I2C bus.
//!
//! A *frame* is one update of the display. The *record* is the file in which all `lcd` processes
//! keep the panel's state, including its backlight setting. A frame changes the backlight only when
//! it has a reason to, so that `lcd print` neither makes the light flash nor switches it back on.

use anyhow::Result;

use super::lines::FoundLines;
use crate::{
    config::{BacklightWiring, Config, Switches},
    hardware::bus::{
        gpio::{CONSUMER, Group, Line, Mode, ensure_free},
        i2c::{BacklightChip, Device, I2c},
        led::Led,
    },
    screen::Backlight,
};

/// The GPIO consumer name under which `lcd backlight --hold` keeps the lines. Other commands then
/// only change the record, and the holding process applies the new setting for them.
pub const HOLDER: &str = "lcd-backlight";

/// Switches one kind of backlight.
///
/// A transaction calls the driver with the panel locked, after it has taken the panel's wires and
/// before it sends any text. It first calls [`Self::reset`] if a reset is needed. It then calls at
/// most one of these, the first that applies (see `BacklightAction`):
///
/// 1. [`Self::hold`], if the process is `lcd backlight --hold`.
/// 2. [`Self::set`], if the command has asked for a setting.
/// 3. [`Self::start`], if the panel has no record yet.
/// 4. [`Self::set`] with errors ignored, if the wanted setting is not the one that was last sent.
/// 5. [`Self::restore`], unless the frame sends only the changes to the screen.
pub trait BacklightDriver {
    /// Applies the setting, and releases any GPIO lines afterwards.
    fn set(&mut self, backlight: &Backlight) -> Result<()>;

    /// Applies the setting, and keeps any GPIO lines requested until the process ends. Besides the
    /// calls above, `Transaction::keep_up` calls this when the holding process has nothing to
    /// paint, to apply what other commands have put in the record. The default calls [`Self::set`].
    fn hold(&mut self, backlight: &Backlight) -> Result<()> {
        self.set(backlight)
    }

    /// Switches the light on in the first frame after boot, so that the text is readable. This does
    /// not fail for a missing chip or an unwritable LED, and it skips GPIO lines that are already
    /// outputs or in use.
    fn start(&mut self) -> Result<()>;

    /// Resets the hardware, to undo any configuration that another program has left. The light may
    /// go out for a moment. This is called for `lcd init`, and when the panel has no record yet.
    /// The default does nothing.
    fn reset(&mut self) {}

    /// Sends the setting again, in case the hardware has lost power. A driver implements this only
    /// if repeating the setting has no other effect. The default does nothing.
    fn restore(&mut self, _: &Backlight) {}

    /// Returns the backlight's GPIO lines, each with the name of its colour. `lcd doctor` calls
    /// this outside any frame, to check the lines. The default returns no lines.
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

/// The driver for a panel with no switchable backlight. It is also the placeholder for a backlight
/// on I2C, which is switched by the expander's own writes or by a [`ChipBacklight`] made for each
/// frame.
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
        // Ignore errors: `lcd print` must work without write permission on the LED.
        let _ = self.set(&Backlight::On);
        Ok(())
    }
}

/// A backlight chip on the same I2C bus as the panel. Only `set` (and so `hold`) reports an error
/// if the chip is missing, because text can be shown without it.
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

/// A backlight with one GPIO line for each colour.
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
    /// Requests the lines at the levels for `backlight`, and returns the request. Returns `None`
    /// and changes nothing if `lcd backlight --hold` already holds all of them.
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

/// Requests each line as an output that starts at the given level (true is high), so that the light
/// does not flash.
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
