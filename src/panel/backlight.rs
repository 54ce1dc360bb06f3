//! Switches the backlight, whatever it is wired to. A frame does that only when it has a reason to,
//! so that `lcd print` neither makes the light flash nor switches it back on.

use anyhow::Result;

use super::{connection::Wires, lines::FoundLines};
use crate::{
    config::{BacklightWiring, Config, Switches},
    hardware::bus::{
        gpio::{CONSUMER, Group, Line, Mode, ensure_free},
        i2c::{BacklightChip, Bit, Device},
        led::Led,
    },
    screen::Backlight,
};

/// The GPIO consumer name under which `lcd backlight --hold` keeps the lines. Other commands then
/// only change the record, and the holding process applies the new setting for them.
pub const HOLDER: &str = "lcd-backlight";

/// What a frame does to the backlight.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    /// Applies the setting, and keeps any GPIO lines requested until the process ends.
    Hold,
    Set,
    /// Switches the light on while nothing is known of the panel, as after a boot. It skips GPIO
    /// lines that are outputs or in use.
    Start,
    /// Like `Set`, but ignores errors: `lcd print` must work without write permission on the LED.
    CatchUp,
    /// Sends the setting again to a chip that may have lost power.
    Restore,
    Nothing,
}

/// The hardware that switches the backlight.
pub enum Light {
    Lines(GpioBacklight),
    Led(Led),
    Chip(&'static BacklightChip),
    /// Bits of the panel's expander, which every write to it includes.
    Bits(Switches<Bit>),
    Fixed,
}

impl Light {
    /// `lines` is `None` for the simulator, which must not switch anything on the real machine.
    pub fn of(config: &Config, lines: Option<&FoundLines>) -> Self {
        match (&config.backlight, lines) {
            (Some(BacklightWiring::Gpio(switches)), Some(lines)) => Self::Lines(GpioBacklight {
                switches: switches.map(|id| lines.get(id)),
                held: None,
            }),
            (Some(BacklightWiring::Led(led)), Some(_)) => Self::Led(led.clone()),
            (Some(BacklightWiring::Chip(chip)), _) => Self::Chip(chip),
            (Some(BacklightWiring::Expander(switches)), _) => Self::Bits(switches.clone()),
            (Some(BacklightWiring::Gpio(_) | BacklightWiring::Led(_)) | None, _) => Self::Fixed,
        }
    }

    /// Returns the levels that the expander's bits must have for `wanted`.
    pub(super) fn bits(&self, wanted: &Backlight) -> Vec<(Bit, bool)> {
        if let Self::Bits(switches) = self { switches.levels(wanted) } else { Vec::new() }
    }

    /// Returns the backlight's chip, if it has one on these wires.
    pub(super) fn device<'a>(&self, wires: &Wires<'a>) -> Option<Device<'a>> {
        let (Self::Chip(chip), &Wires::I2c(bus, wiring)) = (self, wires) else { return None };
        Some(Device::new(bus, wiring.target.beside(chip.address)))
    }

    /// Undoes whatever another program has set up in a chip. The light may go out for a moment.
    pub(super) fn reset(&self, device: Option<&mut Device<'_>>) {
        if let (Self::Chip(chip), Some(device)) = (self, device) {
            let _ = chip.reset(device);
        }
    }

    pub(super) fn apply(
        &mut self,
        action: Action,
        wanted: &Backlight,
        device: Option<&mut Device<'_>>,
    ) -> Result<()> {
        let outcome = match (self, action, device) {
            (_, Action::Nothing, _) => Ok(()),
            (Self::Chip(chip), _, Some(device)) => chip.set(device, wanted.rgb()),
            (_, Action::Restore, _) | (Self::Chip(_) | Self::Bits(_) | Self::Fixed, ..) => Ok(()),
            (Self::Led(led), ..) => led.set_percent(wanted.percent()),
            (Self::Lines(lines), Action::Start, _) => return lines.start(),
            (Self::Lines(lines), Action::Hold, _) => lines.hold(wanted),
            (Self::Lines(lines), ..) => lines.switch(wanted, CONSUMER).map(drop),
        };
        // Text can be shown without the light, so only a setting that was asked for can fail.
        if matches!(action, Action::Hold | Action::Set) { outcome } else { Ok(()) }
    }
}

/// A backlight with one GPIO line for each colour.
pub struct GpioBacklight {
    pub switches: Switches<Line>,
    held: Option<Group>,
}

impl GpioBacklight {
    fn hold(&mut self, backlight: &Backlight) -> Result<()> {
        match &mut self.held {
            Some(group) => group.reconfigure(biased(&self.switches.levels(backlight)))?,
            None => self.held = self.switch(backlight, HOLDER)?,
        }
        Ok(())
    }

    fn start(&self) -> Result<()> {
        let mut untouched = Vec::new();
        for (line, is_high) in self.switches.levels(&Backlight::On) {
            let info = line.info()?;
            if !info.was_output && info.holder.is_none() {
                untouched.push((line, is_high));
            }
        }
        take(&untouched, CONSUMER).map(drop)
    }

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
