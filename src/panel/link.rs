//! How this process reaches the panel: through GPIO lines, over an I2C bus, or in the simulator.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};

use super::{connection::Wires, lines::FoundLines, simulator::Simulator};
use crate::{
    config::{Config, I2cWiring, Receiver, Wiring},
    hardware::bus::{
        Pinout,
        gpio::{GpioPins, Line},
        i2c::{self, Adapter},
    },
    hardware::hd44780::Pin,
};

const DISCONNECTED: &str = "the panel has not been found";

/// The devices through which a panel is reached.
pub enum Link {
    Gpio(Pinout<Line>),
    I2c(I2cWiring),
    Sim(Box<Simulator>),
    /// The devices were missing or have failed, and must be looked up before the display is next
    /// updated.
    Disconnected,
}

impl Link {
    pub(super) fn to_hardware(config: &Config, lines: &FoundLines) -> Result<Self> {
        Ok(match &config.wiring {
            Wiring::Gpio(gpio) => Self::Gpio(gpio.pinout.map(|&id| lines.get(id))),
            Wiring::I2c(i2c) => Self::I2c(i2c.clone()),
            Wiring::Unwired => bail!("the config has no wiring"),
        })
    }

    /// Returns the device node to lock, and a name for the panel's state file. The name is the same
    /// however the config refers to the chip or the bus.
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
            Self::Sim(simulator) => simulator.identity(config),
            Self::Disconnected => bail!(DISCONNECTED),
        }
    }

    /// Describes the GPIO line or expander bit that `pin` is wired to, for use in a message.
    /// Returns `None` if there is no such line or bit.
    pub fn locate(&self, pin: Pin) -> Option<String> {
        match self {
            Self::Gpio(pinout) => pinout.get(pin).map(Line::to_string),
            Self::I2c(I2cWiring { receiver: Receiver::Backpack(backpack), .. }) => {
                let bit = backpack.pinout.get(pin)?;
                Some(format!("bit {} of the {}", bit.number(), backpack.expander))
            }
            Self::I2c(_) | Self::Sim(_) | Self::Disconnected => None,
        }
    }

    /// Requests the GPIO lines or opens the I2C bus, runs `work`, and then releases them.
    pub(super) fn with_wires<T>(
        &mut self,
        config: &Config,
        work: impl FnOnce(Wires<'_>) -> Result<T>,
    ) -> Result<T> {
        match self {
            Self::Gpio(pinout) => work(Wires::Pins(&mut GpioPins::take(pinout)?)),
            Self::I2c(wiring) => {
                let bus = Adapter::open(&wiring.target.bus)?;
                i2c::claim(&bus, &wiring.target)?;
                work(Wires::I2c(&bus, wiring))
            }
            Self::Sim(simulator) => simulator.with_wires(config, work),
            Self::Disconnected => bail!(DISCONNECTED),
        }
    }
}
