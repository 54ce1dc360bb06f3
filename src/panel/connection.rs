//! The transport that a config describes, over real or simulated wires.

use anyhow::{Context, Result, bail};

use crate::{
    bus::{
        Wires,
        backpack::BackpackBus,
        i2c::{Device, Port},
        native::Native,
        parallel::{Parallel, Setup},
    },
    config::{BacklightWiring, Config, Wiring},
    hd44780::{BusTiming, Driver, Profile, Transport},
    screen::Backlight,
};

/// A panel's wires, taken for one frame.
pub enum Connection<'a> {
    Pulsed(Driver<'a>),
    Native(Native<'a>),
}

impl<'a> Connection<'a> {
    /// An expander's bits for `backlight` travel with every byte.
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

    /// For reading.
    pub fn driver(&mut self) -> Result<&mut Driver<'a>> {
        match self {
            Self::Pulsed(driver) => Ok(driver),
            Self::Native(_) => bail!("this panel cannot be read"),
        }
    }
}
