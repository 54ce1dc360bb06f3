//! A simulated panel, for `--sim` and for tests.
//!
//! The simulator sits below the real driver, sees only pin levels or I2C bytes, and keeps a virtual
//! clock. It has its own instruction decoder, execution times and address map, so it checks those
//! of the driver. It is not wholly independent, though: it shares descriptive types such as
//! `Geometry` and `Pin` with the driver, and it takes its wiring from the config.
//!
//! [`Hardware`] is the state that lasts from one command to the next. For each frame it is put in a
//! [`Circuit`], which the driver uses in place of GPIO lines, or reaches through an [`I2cBus`]. The
//! circuit applies the [`Conditions`] from `--sim`, such as a [`Defect`] in the wiring, and passes
//! the levels to each controller's `Interface`. That checks the timing, counts each
//! [`TimingFault`], and hands complete bytes to `Registers`. [`Glass`] is what the display then
//! shows.

mod circuit;
mod conditions;
mod i2c;
mod interface;
mod model;
mod registers;
#[cfg(test)]
mod tests;

pub use circuit::{Circuit, Glass, Hardware};
pub use conditions::{Conditions, Defect, HeldLow, Outage, Touch};
pub use i2c::I2cBus;
pub use interface::TimingFault;
pub use model::Behaviour;
