//! How the panel is connected: by `[gpio]` or by `[i2c]`.

use super::{
    Purpose,
    document::Document,
    gpio::{self, GpioWiring},
    i2c::{self, I2cWiring},
    lines::NamedLines,
};
use crate::hd44780::Geometry;

/// The way to the panel's pins.
#[derive(Debug)]
pub enum Wiring {
    Gpio(GpioWiring),
    I2c(I2cWiring),
}

impl Wiring {
    pub fn may_read(&self) -> bool {
        match self {
            Self::Gpio(gpio) => gpio.may_read,
            Self::I2c(i2c) => i2c.backpack.may_read,
        }
    }

    /// Why `what` may not read from the panel, if it may not.
    pub fn why_unreadable(&self, what: &str) -> Option<String> {
        match self {
            _ if self.may_read() => None,
            Self::Gpio(_) => Some(format!(
                "{what} reads from the panel, which puts its 5 V on the data lines and can destroy \
                 a 3.3 V board. If R/W is wired and the lines can take it (a level shifter, or a \
                 3.3 V panel), set `rw` and `reads = true` under [gpio]. `lcd doctor` needs neither"
            )),
            Self::I2c(_) => Some(format!(
                "{what} reads from the panel, which puts its 5 V on the data lines. If R/W is wired \
                 to the expander, set `rw` and `reads = true` under [i2c]. `lcd doctor` needs neither"
            )),
        }
    }
}

pub fn read(
    document: &mut Document<'_>,
    lines: &mut NamedLines,
    geometry: Option<Geometry>,
    purpose: Purpose,
) -> Option<Wiring> {
    let has_i2c = document.section("i2c").is_some();
    if document.section("gpio").is_some() {
        if has_i2c {
            document.reject("i2c", "", "a panel is on [gpio] or on [i2c]; take one of them out");
        } else {
            check_second_enable(document, "gpio", geometry);
        }
        return gpio::read(document, lines).map(Wiring::Gpio);
    }
    if has_i2c {
        check_second_enable(document, "i2c", geometry);
        // Simulated pins grow a second E, but an expander has no bit to spare for it.
        if matches!(purpose, Purpose::Simulator(Some(simulated)) if simulated.has_two_controllers() && !document.has("i2c", "e2"))
        {
            document.reject("i2c", "", "--sim asks for a panel with a second enable pin; add `e2`");
        }
        return i2c::read(document).map(Wiring::I2c);
    }
    if matches!(purpose, Purpose::Hardware) {
        document.mistakes.add(None, "there is no [gpio] or [i2c]; `lcd config` shows both");
    }
    None
}

fn check_second_enable(document: &mut Document<'_>, section: &str, geometry: Option<Geometry>) {
    let Some(geometry) = geometry else { return };
    let has_e2 = document.has(section, "e2");
    if geometry.has_two_controllers() && !has_e2 {
        document.reject(section, "e2", "a panel this large has a second enable pin; add `e2`");
    }
    if has_e2 && !geometry.has_two_controllers() {
        document.reject(section, "e2", "only a 40x4 has `e2`; take it out, or correct the size");
    }
}
