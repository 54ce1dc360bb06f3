//! The choice of bus.

use std::path::PathBuf;

use anyhow::{Context, Result};

use super::simulator::Simulator;
use crate::{
    bus::{
        Pinout,
        backpack::{Backpack, BackpackBus},
        gpio::{GpioPins, Line},
        i2c::{Adapter, Port, Target, Wire},
        parallel::{Parallel, Pins, Setup},
    },
    config::{Backlight, Config, Lines, Wiring},
    hd44780::{Bus, BusTiming, Pin, Width},
    screen::Light,
};

pub enum Link {
    Gpio { pinout: Pinout<Line>, enable: Line },
    I2c(Target, Backpack),
    Sim(Simulator),
}

impl Link {
    pub(super) fn to_hardware(config: &Config, lines: &Lines) -> Result<Self> {
        match config.wiring.as_ref().context("the config has no wiring")? {
            Wiring::Gpio(gpio) => {
                let pinout = gpio.pinout.map(|&id| lines.get(id));
                let enable = pinout.get(Pin::E).context("the wiring has no E")?.clone();
                Ok(Self::Gpio { pinout, enable })
            }
            Wiring::I2c(target, backpack) => Ok(Self::I2c(target.clone(), backpack.clone())),
        }
    }

    pub fn simulator(&self) -> Option<&Simulator> {
        match self {
            Self::Sim(simulator) => Some(simulator),
            Self::Gpio { .. } | Self::I2c(..) => None,
        }
    }

    /// The file to lock, and a name for the panel that does not depend on how it was spelt.
    pub(super) fn identity(&self, config: &Config) -> Result<(PathBuf, String)> {
        Ok(match self {
            Self::Gpio { enable: Line { chip, offset }, .. } => {
                (chip.path.clone(), format!("{}-{}-{offset}", chip.name, chip.label))
            }
            Self::I2c(Target { bus, address }, _) => {
                let node = bus.canonicalize().unwrap_or_else(|_| bus.clone());
                let name = format!(
                    "{}-{address:02x}",
                    node.file_name().unwrap_or_default().to_string_lossy()
                );
                (node, name)
            }
            Self::Sim(_) => Simulator::identity(config)?,
        })
    }

    /// Where a pin of the panel is wired to.
    pub fn locate(&self, pin: Pin) -> Option<String> {
        match self {
            Self::Gpio { pinout, .. } => pinout.get(pin).map(Line::to_string),
            Self::I2c(_, backpack) => {
                let bit = backpack.pinout.get(pin)?;
                Some(format!("bit {} of the {}", bit.number(), backpack.expander))
            }
            Self::Sim(_) => None,
        }
    }

    /// Holds the bus for as long as `work` runs.
    pub(super) fn with_bus<T>(
        &mut self,
        config: &Config,
        light: &Light,
        work: impl FnOnce(&mut dyn Bus) -> Result<T>,
    ) -> Result<T> {
        match self {
            Self::Gpio { pinout, .. } => over_pins(&mut GpioPins::take(pinout)?, config, work),
            Self::I2c(target, backpack) => {
                over_wire(&mut Adapter::open(target)?, (target, backpack), config, light, work)
            }
            Self::Sim(simulator) => simulator.run(config, light, work),
        }
    }
}

pub(super) fn width(config: &Config) -> Width {
    match &config.wiring {
        Some(Wiring::Gpio(gpio)) => gpio.pinout.width(),
        Some(Wiring::I2c(..)) | None => Width::Four,
    }
}

pub(super) fn over_pins<T>(
    pins: &mut dyn Pins,
    config: &Config,
    work: impl FnOnce(&mut dyn Bus) -> Result<T>,
) -> Result<T> {
    let may_read = config.wiring.as_ref().is_none_or(Wiring::may_read);
    let setup =
        Setup { width: width(config), timing: BusTiming::stretched(config.pulse), may_read };
    work(&mut Parallel::new(pins, setup))
}

pub(super) fn over_wire<T>(
    wire: &mut dyn Wire,
    (target, backpack): (&Target, &Backpack),
    config: &Config,
    light: &Light,
    work: impl FnOnce(&mut dyn Bus) -> Result<T>,
) -> Result<T> {
    let lamps = match &config.backlight {
        Some(Backlight::Bits(lamps)) => lamps.levels(light),
        _ => Vec::new(),
    };
    let port = Port::new(wire, target, backpack.expander);
    work(&mut BackpackBus::open(port, backpack, config.pulse, &lamps)?)
}
