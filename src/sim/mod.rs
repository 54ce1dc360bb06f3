//! A simulated panel. It sits below the real driver, sees only pin levels, and keeps a virtual
//! clock. It has its own instruction decoder, execution times and address map, so it checks the
//! driver's. It shares descriptive types such as `Geometry` and `Pin`, and the config's wiring.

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
