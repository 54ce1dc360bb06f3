//! The I2C chips that a panel may have, and access to them through the kernel's i2c-dev.
//!
//! The [`I2c`] trait is one bus, which [`Adapter`] implements for /dev/i2c-N. A [`Target`] names a
//! bus and an address. A [`Device`] is the chip at one target: it splits writes into messages that
//! the adapter can carry, and explains errors.
//!
//! Two types work through a `Device`. [`Port`] sets and reads the pins of an [`Expander`] (a chip
//! that provides GPIO pins over I2C), and [`BacklightChip`] programs an LED driver.
//!
//! To help find a panel, [`Survey`] probes a bus for the addresses that answer, `identify` tells
//! the expanders apart, and [`is_display_bus`] recognises the buses of video outputs, where probing
//! would mislead.

mod adapter;
mod backlight;
mod device;
mod display_bus;
mod expander;
mod identify;
mod port;
mod survey;

use std::{fmt, fs, io, path::PathBuf, time::Duration};

pub use adapter::Adapter;
pub use backlight::BacklightChip;
pub use device::{Device, claim};
pub use display_bus::is_display_bus;
pub use expander::{Bit, Expander, I2cChip};
pub use identify::Verdict;
pub use port::{NotKept, Port};
pub use survey::{Presence, Probe, StuckBus, Survey};

/// The time to send one byte, which is nine clock cycles at 400 kHz. The real speed of the bus is
/// unknown, but a slower bus only makes the waits that rely on this figure longer.
pub const BYTE_TIME: Duration = Duration::from_nanos(22_500);

/// A 7-bit address on a bus.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target {
    pub bus: PathBuf,
    pub address: u8,
}

impl Target {
    pub const USUAL_BUS: &str = "/dev/i2c-1";
    /// The address that must not be read. The chip there may be a PCF8574A expander, but it may
    /// also be an AIP31068 controller, which a read can hang until its power is cut.
    pub const UNREADABLE: u8 = 0x3E;

    pub fn bus_numbered(number: impl fmt::Display) -> PathBuf {
        format!("/dev/i2c-{number}").into()
    }

    /// Returns the bus as the config's `bus` key gives it: a number, or else a path.
    pub fn bus_value(&self) -> String {
        self.bus.to_string_lossy().replace("/dev/i2c-", "")
    }

    /// Returns the target for another address on the same bus.
    pub fn beside(&self, address: u8) -> Self {
        Self { bus: self.bus.clone(), address }
    }

    /// Describes the kernel driver that owns this address, by name if sysfs has the name.
    pub fn owner(&self) -> String {
        let link = format!("/sys/bus/i2c/devices/{}-{:04x}/driver", self.bus_value(), self.address);
        match fs::read_link(link).unwrap_or_default().file_name() {
            Some(name) => format!("the kernel driver {}", name.to_string_lossy()),
            None => "a kernel driver".into(),
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "address {:#04x} on {}", self.address, self.bus.display())
    }
}

/// The kinds of kernel call that can send a message, fastest first: a plain I2C write, an SMBus
/// block write, and an SMBus write of one or two bytes. An adapter may not support all of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Call {
    Plain,
    SmbusBlock,
    SmbusByte,
}

/// One I2C bus, shared by all the chips on it.
///
/// Each `write` or `read` is a complete exchange with a chip.
pub trait I2c {
    /// Sends `bytes` as one message, and returns how many of them the adapter accepted.
    ///
    /// If the adapter does not support `call`, the error is `EOPNOTSUPP`. `Device` starts with
    /// [`Call::Plain`], and after that error it sends the bytes again with the next slower call.
    fn write(&self, address: u8, call: Call, bytes: &[u8]) -> io::Result<usize>;

    /// Reads one byte from `register`, which is `None` for a chip that has no registers. No other
    /// message on the bus can come between selecting the register and reading it.
    fn read(&self, address: u8, register: Option<u8>) -> io::Result<u8>;

    /// Returns the time since an arbitrary fixed start. The simulator's clock is virtual.
    fn now(&self) -> Duration;

    /// Waits until `deadline`, which is a time on the scale of `now`. Callers use this between
    /// messages, to give a chip time to finish its work.
    fn wait_until(&self, deadline: Duration);
}
