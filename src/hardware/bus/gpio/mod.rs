//! Access to GPIO lines through /dev/gpiochipN. The kernel's ABI v2 is used where it is available,
//! and ABI v1 elsewhere.
//!
//! A config names a line with a [`LineSpec`]. The [`Resolver`] turns that into a [`Line`], which is
//! an offset on an open [`Chip`], and uses [`soc`] for the pin names of particular boards. Each
//! chip has a `Backend`, which hides the difference between the two ABIs.
//!
//! A [`Group`] requests up to eight lines in a given [`Mode`], and sets or reads them as one byte.
//! [`GpioPins`] holds the groups that drive a panel, and implements the `Pins` trait for
//! `Parallel`. The line of a button or a knob is an [`InputLine`] instead.

mod backend;
mod chip;
mod group;
mod pins;
mod resolve;
pub mod soc;
#[cfg(test)]
pub mod test_chip;
mod v1;
mod v2;

pub use backend::{Abi, Bias, Edge, Edges, InputLine, Mode};
pub use chip::{Chip, Line, NO_CHIPS, chip_paths};
pub use group::{Group, ensure_free};
pub use pins::GpioPins;
pub use resolve::{ChipSpec, LineSpec, Mismatch, Resolver};

/// The consumer name that the kernel shows for the lines that `lcd` requests to update the display.
pub const CONSUMER: &str = "lcd";
