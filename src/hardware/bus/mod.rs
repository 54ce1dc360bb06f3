//! The hardware between the host and a panel, its backlight and its buttons.
//!
//! A panel is reached in one of three ways. The first two implement `hd44780::Bus`, which makes
//! single pulses on the enable pin E, and the third implements `hd44780::Transport` directly.
//!
//! - [`parallel::Parallel`] drives the panel's pins from GPIO lines, through [`parallel::Pins`].
//! - [`backpack::BackpackBus`] drives them from an I2C expander, through [`i2c::I2c`].
//! - [`native::Native`] sends whole bytes to a controller that has its own I2C interface.
//!
//! [`gpio`] and [`i2c`] implement `Pins` and `I2c` on the kernel's devices, and the simulator
//! implements both as well. A [`Pinout`] says what each pin of the panel is wired to, a [`Clock`]
//! times the edges, and [`led`] drives a backlight through /sys/class/leds.

mod access;
pub mod backpack;
mod clock;
pub mod gpio;
pub mod i2c;
pub mod led;
pub mod native;
pub mod parallel;
mod pinout;

pub use access::{describe_access, missing_bus, numbered_nodes, open_node};
pub use clock::{Clock, SystemClock};
pub use pinout::Pinout;

/// The error for an attempt to read when the wiring does not allow it. The bus then leaves R/W low.
const READS_FORBIDDEN: &str = "this wiring does not allow reading from the panel";
