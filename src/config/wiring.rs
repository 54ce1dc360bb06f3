//! Reads how the panel is connected, from either the `[gpio]` or the `[i2c]` section.

use super::{
    Purpose,
    bits::UsedBits,
    document::Document,
    gpio::{self, GpioWiring},
    i2c::{self, I2cWiring, Receiver},
    lines::NamedLines,
};
use crate::{
    hardware::bus::{backpack::Backpack, i2c::I2cChip},
    hardware::hd44780::Geometry,
};

/// How the panel is connected to the host. Match on every variant wherever the bus matters, so that
/// the compiler leads a new bus there.
#[derive(Debug)]
pub enum Wiring {
    Gpio(GpioWiring),
    I2c(I2cWiring),
    /// The config names no bus, so the simulator uses parallel lines of its own.
    Unwired,
}

impl Wiring {
    pub fn may_read(&self) -> bool {
        self.why_unreadable("").is_none()
    }

    /// Returns an error message if reading from the panel is not allowed, or `None` if it is.
    /// `what` names the command or setting that needs to read.
    pub fn why_unreadable(&self, what: &str) -> Option<String> {
        match self {
            Self::Unwired
            | Self::Gpio(GpioWiring { may_read: true, .. })
            | Self::I2c(I2cWiring {
                receiver: Receiver::Backpack(Backpack { may_read: true, .. }),
                ..
            }) => None,
            Self::Gpio(_) => Some(format!(
                "{what} reads from the panel, which puts its 5 V on the data lines and can destroy \
                 a 3.3 V board. If R/W is wired and the lines can take it (a level shifter, or a \
                 3.3 V panel), set `rw` and `reads = true` under [gpio]. `lcd doctor` never reads"
            )),
            Self::I2c(I2cWiring { receiver: Receiver::Aip31068, board, .. }) => Some(format!(
                "{what} reads from the panel, and a read can lock the {} of a {} board until \
                 power-off. `lcd doctor` and `lcd show` work without reading",
                I2cChip::Aip31068,
                board.name
            )),
            Self::I2c(_) => Some(format!(
                "{what} reads from the panel, which puts its 5 V on the data lines. If R/W is wired \
                 to the expander, set `rw` and `reads = true` under [i2c]. `lcd doctor` never reads"
            )),
        }
    }
}

pub fn read(
    document: &mut Document<'_>,
    lines: &mut NamedLines,
    used: &mut UsedBits,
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
        let wiring = i2c::read(document, used)?;
        check_size_on_i2c(document, &wiring, geometry, purpose);
        return Some(Wiring::I2c(wiring));
    }
    if matches!(purpose, Purpose::Hardware) {
        document.mistakes.add(None, "there is no [gpio] or [i2c]; `lcd config` shows both");
    }
    None
}

fn check_size_on_i2c(
    document: &mut Document<'_>,
    wiring: &I2cWiring,
    geometry: Option<Geometry>,
    purpose: Purpose,
) {
    let simulates_two =
        matches!(purpose, Purpose::Simulator(Some(simulated)) if simulated.has_two_controllers());
    if wiring.receiver == Receiver::Aip31068 {
        if simulates_two || geometry.is_some_and(Geometry::has_two_controllers) {
            document.reject("i2c", "board", wiring.board.too_large());
        }
        return;
    }
    check_second_enable(document, "i2c", geometry);
    // The simulator adds a second enable pin (E2) to a GPIO wiring by itself. It cannot do that on
    // an expander, which has no spare bit, so the config must set `e2`.
    if simulates_two && !document.has("i2c", "e2") {
        document.reject("i2c", "", "--sim asks for a panel with a second enable pin; add `e2`");
    }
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
