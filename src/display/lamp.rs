//! A backlight with lines or an LED device of its own. One on a backpack travels with each frame.
//!
//! It is left alone unless a command is about it, so that a print can neither flash nor relight it.

use anyhow::Result;

use crate::{
    bus::{
        gpio::{CONSUMER, Group, Line, Mode, ensure_free},
        led::Led,
    },
    config::{Backlight, Config, Lamps, Lines},
    screen::Light,
};

/// The consumer name of `lcd backlight --hold`, which follows the record for everyone else.
pub const HOLDER: &str = "lcd-backlight";

pub enum Lamp {
    None,
    Lines { lamps: Lamps<Line>, held: Option<Group> },
    Led(Led),
}

impl Lamp {
    pub(super) fn new(config: &Config, lines: &Lines) -> Self {
        match &config.backlight {
            Some(Backlight::Lines(Lamps { switches, active_low })) => {
                let switches =
                    switches.iter().map(|(&colour, &id)| (colour, lines.get(id))).collect();
                Self::Lines { lamps: Lamps { switches, active_low: *active_low }, held: None }
            }
            Some(Backlight::Led(led)) => Self::Led(led.clone()),
            Some(Backlight::Bits(_)) | None => Self::None,
        }
    }

    /// Each line, with the name of its colour.
    pub fn lines(&self) -> Vec<(&'static str, &Line)> {
        match self {
            Self::Lines { lamps, .. } => {
                lamps.switches.iter().map(|(it, line)| (it.name(), line)).collect()
            }
            Self::None | Self::Led(_) => Vec::new(),
        }
    }

    /// With `keeps_lines`, they are not released until the process ends.
    pub(super) fn set(&mut self, light: &Light, keeps_lines: bool) -> Result<()> {
        let (lamps, held) = match self {
            Self::None => return Ok(()),
            Self::Led(led) => return led.set_percent(light.percent()),
            Self::Lines { lamps, held } => (lamps, held),
        };
        let levels = lamps.levels(light);
        if let Some(group) = held {
            return group.reconfigure(Mode::Biased(packed(&levels)));
        }
        let has_holder =
            |line: &Line| line.info().is_ok_and(|it| it.holder.as_deref() == Some(HOLDER));
        if levels.iter().all(|(line, _)| has_holder(line)) {
            return Ok(());
        }
        ensure_free(levels.iter().map(|(line, _)| ("backlight", line)))?;
        let group = take(&levels, if keeps_lines { HOLDER } else { CONSUMER })?;
        *held = keeps_lines.then_some(group);
        Ok(())
    }

    /// Lights the lines that nothing has driven since boot, so that a first print can be read.
    pub(super) fn start(&self) -> Result<()> {
        if let Self::Led(led) = self {
            // Only `backlight` needs leave to write there, so a print does without.
            let _ = led.set_percent(100);
        }
        let Self::Lines { lamps, .. } = self else { return Ok(()) };
        let mut levels = lamps.levels(&Light::On);
        levels
            .retain(|(line, _)| line.info().is_ok_and(|it| !it.was_output && it.holder.is_none()));
        take(&levels, CONSUMER).map(drop)
    }
}

/// The lines start at their levels, so nothing flashes.
fn take(levels: &[(Line, bool)], consumer: &str) -> Result<Group> {
    let lines: Vec<_> = (0..).zip(levels).map(|(index, (line, _))| (1 << index, line)).collect();
    Group::take(&lines, Mode::Biased(packed(levels)), consumer)
}

fn packed(levels: &[(Line, bool)]) -> u8 {
    levels.iter().rev().fold(0, |bits, &(_, high)| bits << 1 | u8::from(high))
}
