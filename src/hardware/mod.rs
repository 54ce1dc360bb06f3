//! The panel's hardware, and the kernel's devices through which it is reached.
//!
//! [`hd44780`] is the controller as its datasheet describes it, and touches no device. [`bus`]
//! carries its pulses or bytes over GPIO lines or I2C. [`diagnosis`] finds a faulty wire.

pub mod bus;
pub mod diagnosis;
pub mod hd44780;
