//! A simulated panel. It sits below the real driver, sees only pin levels, and keeps a virtual
//! clock. It takes no table or time from the driver, so that the two check each other.

mod circuit;
mod conditions;
mod i2c;
mod interface;
#[cfg(test)]
mod kernel_trace;
#[cfg(test)]
#[cfg(target_arch = "x86_64")]
pub mod live;
mod registers;
#[cfg(test)]
mod tests;

pub use circuit::{Circuit, Glass, Hardware};
pub use conditions::{Conditions, Defect};
pub use i2c::I2cBus;
pub use interface::TimingFault;
