//! The HD44780 controller as its datasheet describes it. Nothing here touches a device.
//!
//! Callers talk to a panel through the [`Transport`] trait, which sends one
//! [`Transfer`] at a time. A transfer is one byte: either an encoded [`Instruction`] or data.
//! [`Driver`] implements `Transport` on top of the [`Bus`] trait. It splits each byte into pulses
//! on the enable pin E, and waits for the controller to execute the byte. The implementations of
//! `Bus` are in `crate::hardware::bus`.
//!
//! A [`Profile`] describes one panel. Its [`Model`] is a row in the table of controllers, its
//! [`Geometry`] maps each [`Position`] on the display to a [`Controller`] and an [`Address`], and
//! its [`Timing`] gives the waits. Before any byte is sent, a [`Handshake`] synchronises the
//! controller to a byte boundary. The [`Origin`] selects the handshake.
//!
//! [`Code`], [`Slot`] and [`Bitmap`] describe the contents of the controller's memories. [`Pin`]
//! and [`Header`] name and number the panel's pins.

mod bus;
mod driver;
mod geometry;
mod glyph;
mod handshake;
mod header;
mod instruction;
mod model;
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
pub use model::{MODELS, Model, ModelId};
pub use pin::Pin;
pub use profile::Profile;
pub use timing::{BusTiming, Oscillator, Timing, Wait};
pub use transport::{Script, TraceEntry, Transport};
