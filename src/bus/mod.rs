//! The ways to reach a panel: GPIO lines or I2C, with the backlight and the buttons beside it.

mod access;
pub mod backpack;
mod clock;
pub mod gpio;
pub mod i2c;
pub mod led;
pub mod native;
pub mod parallel;
mod pinout;

pub use access::{describe_access, numbered_nodes, open_node};
pub use clock::{Clock, SystemClock};
pub use pinout::Pinout;

/// Why a bus will not raise R/W.
const READS_FORBIDDEN: &str = "this wiring does not allow reading from the panel";

/// What the host drives a panel through, be it real or simulated.
pub enum Wires<'a> {
    Pins(&'a mut dyn parallel::Pins),
    I2c(&'a dyn i2c::I2c),
}

impl<'a> Wires<'a> {
    pub fn i2c(&self) -> Option<&'a dyn i2c::I2c> {
        match *self {
            Self::Pins(_) => None,
            Self::I2c(bus) => Some(bus),
        }
    }
}
