//! Builds the [`Transport`] that the config describes, on top of real or simulated wires.

use anyhow::{Context, Result, bail};

use crate::{
    config::{BacklightWiring, Config, Wiring},
    hardware::bus::{
        Wires,
        backpack::BackpackBus,
        i2c::{Device, Port},
        native::Native,
        parallel::{Parallel, Setup},
    },
    hardware::hd44780::{BusTiming, Driver, Profile, Transport},
    screen::Backlight,
};

/// An open connection to the panel, which lasts for one update of the display. `Pulsed` drives an
/// HD44780's parallel bus, directly or through an I2C expander. `Native` is for a controller that
/// speaks I2C itself.
pub enum Connection<'a> {
    Pulsed(Driver<'a>),
    Native(Native<'a>),
}

impl<'a> Connection<'a> {
    /// Opens the connection. `backlight` is needed because an I2C expander may switch the backlight
    /// too, and each write to the expander then includes the levels of the backlight's bits.
    pub fn open<'wires: 'a>(
        wires: Wires<'wires>,
        config: &'a Config,
        profile: Profile,
        backlight: &Backlight,
    ) -> Result<Self> {
        let bus = match wires {
            Wires::I2c(bus) => bus,
            Wires::Pins(pins) => {
                let setup = Setup {
                    width: config.width(),
                    timing: BusTiming::stretched(config.pulse),
                    may_read: config.wiring.as_ref().is_none_or(Wiring::may_read),
                };
                return Ok(Self::Pulsed(Driver::new(Parallel::new(pins, setup), profile)));
            }
        };
        let wiring = config.i2c().context("the config has no [i2c]")?;
        let device = Device::new(bus, wiring.target.clone());
        let Some(backpack) = &wiring.backpack else {
            return Ok(Self::Native(Native::open(device, profile)?));
        };
        let levels = match &config.backlight {
            Some(BacklightWiring::Expander(switches)) => switches.levels(backlight),
            _ => Vec::new(),
        };
        let port = Port::new(device, backpack.expander);
        let bus = BackpackBus::open(port, backpack, config.pulse, &levels)?;
        Ok(Self::Pulsed(Driver::new(bus, profile)))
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
