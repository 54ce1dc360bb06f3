//! Builds the [`Transport`] that the config describes, on top of real or simulated wires.

use anyhow::{Result, bail};

use crate::{
    config::{Config, I2cWiring, Receiver},
    hardware::bus::{
        backpack::BackpackBus,
        i2c::{Bit, Device, I2c, Port},
        native::Native,
        parallel::{Parallel, Pins, Setup},
    },
    hardware::hd44780::{BusTiming, Driver, Profile, Transport},
};

/// The wires of a link, real or simulated, while a frame has them.
pub enum Wires<'a> {
    Pins(&'a mut dyn Pins),
    I2c(&'a dyn I2c, &'a I2cWiring),
}

/// An open connection to the panel, which lasts for one frame. `Pulsed` drives an HD44780's
/// parallel bus, directly or through an expander. `Native` is for a controller that speaks I2C.
pub enum Connection<'a> {
    Pulsed(Driver<'a>),
    Native(Native<'a>),
}

impl<'a> Connection<'a> {
    /// Opens the connection. An expander may switch the backlight too, and each write to it then
    /// includes the levels in `backlight`.
    pub fn open<'wires: 'a>(
        wires: Wires<'wires>,
        config: &Config,
        profile: Profile,
        backlight: &[(Bit, bool)],
    ) -> Result<Self> {
        Ok(match wires {
            Wires::Pins(pins) => {
                let timing = BusTiming::stretched(config.pulse);
                let setup =
                    Setup { width: config.width(), timing, may_read: config.wiring.may_read() };
                Self::Pulsed(Driver::new(Parallel::new(pins, setup), profile))
            }
            Wires::I2c(bus, I2cWiring { target, receiver, .. }) => {
                let device = Device::new(bus, target.clone());
                match receiver {
                    Receiver::Aip31068 => Self::Native(Native::open(device, profile)?),
                    Receiver::Backpack(backpack) => {
                        let port = Port::new(device, backpack.expander);
                        let bus = BackpackBus::open(port, backpack, config.pulse, backlight)?;
                        Self::Pulsed(Driver::new(bus, profile))
                    }
                }
            }
        })
    }

    pub fn transport(&mut self) -> &mut dyn Transport {
        match self {
            Self::Pulsed(driver) => driver,
            Self::Native(native) => native,
        }
    }

    /// Returns the driver, which unlike a [`Transport`] can read from the panel. Fails for a
    /// controller that speaks I2C itself.
    pub fn driver(&mut self) -> Result<&mut Driver<'a>> {
        match self {
            Self::Pulsed(driver) => Ok(driver),
            Self::Native(_) => bail!("this panel cannot be read"),
        }
    }
}
