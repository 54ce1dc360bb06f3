//! The controller as its datasheet describes it. Nothing here touches a device.

mod bus;
mod driver;
mod geometry;
mod glyph;
mod instruction;
mod pin;
mod timing;

pub use bus::{Bus, Controller, Register, Sample, Width};
pub use driver::{Driver, Event, Origin, Profile, Script};
pub use geometry::{Col, Geometry, Position, Row, Size};
pub use glyph::{Bitmap, Code, RomCode, Slot};
pub use instruction::{Address, CursorStyle, Direction, Instruction, Lines, Transfer};
pub use pin::Pin;
pub use timing::{BusTiming, Model, Oscillator, Timing, Wait};
