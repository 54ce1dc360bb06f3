//! The controller as its datasheet describes it. Nothing here touches a device.

mod bus;
mod driver;
mod geometry;
mod glyph;
mod handshake;
mod header;
mod instruction;
mod pin;
mod profile;
mod timing;
mod transport;

pub use bus::{Bus, Controller, Register, Sample, Width};
pub use driver::Driver;
pub use geometry::{Col, Geometry, Position, Row, Size};
pub use glyph::{Bitmap, Code, RomCode, Slot};
pub use handshake::{Handshake, Origin};
pub use header::{Header, Terminal};
pub use instruction::{
    Address, CursorStyle, Direction, FontTable, Instruction, LineMode, Transfer,
};
pub use pin::Pin;
pub use profile::Profile;
pub use timing::{BusTiming, Model, Oscillator, Timing, Wait};
pub use transport::{Script, TraceEntry, Transport};
