//! The way from this process to the panel's pins.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};

use super::{lines::FoundLines, simulator::Simulator};
use crate::{
    bus::{
        Pinout, Wires,
        gpio::{GpioPins, Line},
        i2c::Adapter,
    },
    config::{Config, I2cWiring, Wiring},
    hd44780::Pin,
};

const DISCONNECTED: &str = "the panel has not been found";

/// Where a panel is.
pub enum Link {
    Gpio(Pinout<Line>),
    I2c(I2cWiring),
    Sim(Simulator),
    /// The devices must be looked for before the next frame, because they were missing or have failed.
    Disconnected,
}

impl Link {
    pub(super) fn to_hardware(config: &Config, lines: &FoundLines) -> Result<Self> {
        Ok(match config.wiring.as_ref().context("the config has no wiring")? {
            Wiring::Gpio(gpio) => Self::Gpio(gpio.pinout.map(|&id| lines.get(id))),
            Wiring::I2c(i2c) => Self::I2c(i2c.clone()),
        })
    }

    /// The file to lock, and a name for the panel that does not depend on how it was spelt.
    pub(super) fn identity(&self, config: &Config) -> Result<(PathBuf, String)> {
        match self {
            Self::Gpio(pinout) => {
                let Line { chip, offset } = pinout.get(Pin::E).context("the wiring has no E")?;
                Ok((chip.path.clone(), format!("{}-{}-{offset}", chip.name, chip.label)))
            }
            Self::I2c(I2cWiring { target, .. }) => {
                let node = target.bus.canonicalize().unwrap_or(target.bus.clone());
                let bus = node.file_name().unwrap_or_default().to_string_lossy();
                let name = format!("{bus}-{:02x}", target.address);
                Ok((node, name))
            }
            Self::Sim(_) => Simulator::identity(config),
            Self::Disconnected => bail!(DISCONNECTED),
        }
    }

    /// Where a pin of the panel is wired to.
    pub fn locate(&self, pin: Pin) -> Option<String> {
        match self {
            Self::Gpio(pinout) => pinout.get(pin).map(Line::to_string),
            Self::I2c(I2cWiring { backpack, .. }) => {
                let backpack = backpack.as_ref()?;
                let bit = backpack.pinout.get(pin)?;
                Some(format!("bit {} of the {}", bit.number(), backpack.expander))
            }
            Self::Sim(_) | Self::Disconnected => None,
        }
    }

    /// Holds the wires for as long as `work` runs.
    pub(super) fn with_wires<T>(
        &mut self,
        config: &Config,
        work: impl FnOnce(Wires<'_>) -> Result<T>,
    ) -> Result<T> {
        match self {
            Self::Gpio(pinout) => work(Wires::Pins(&mut GpioPins::take(pinout)?)),
            Self::I2c(i2c) => work(Wires::I2c(&Adapter::open(&i2c.target)?)),
            Self::Sim(simulator) => simulator.with_wires(config, work),
            Self::Disconnected => bail!(DISCONNECTED),
        }
    }
}
