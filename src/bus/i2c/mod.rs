//! The chips that a panel may have on I2C, and the kernel's i2c-dev beneath them.

mod adapter;
mod backlight;
mod device;
mod display_bus;
mod expander;
mod port;
mod survey;

use std::{fmt, io, path::PathBuf, time::Duration};

pub use adapter::Adapter;
pub use backlight::BacklightChip;
pub use device::Device;
pub use display_bus::is_display_bus;
pub use expander::{Bit, Expander};
pub use port::Port;
pub use survey::{Presence, Survey};

/// Nine clocks at 400 kHz. The real speed is unknown, and a slower bus only adds margin.
pub const BYTE_TIME: Duration = Duration::from_nanos(22_500);

/// A 7-bit address on a bus.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target {
    pub bus: PathBuf,
    pub address: u8,
}

impl Target {
    pub const USUAL_BUS: &str = "/dev/i2c-1";
    /// A PCF8574A may be here, but so may an AIP31068, which a read can lock until power-off.
    pub const UNREADABLE: u8 = 0x3E;

    pub fn bus_numbered(number: impl fmt::Display) -> PathBuf {
        format!("/dev/i2c-{number}").into()
    }

    /// Another address on the same bus.
    pub fn beside(&self, address: u8) -> Self {
        Self { bus: self.bus.clone(), address }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "address {:#04x} on {}", self.address, self.bus.display())
    }
}

/// The ways to put bytes on the wire, fastest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Call {
    Plain,
    SmbusBlock,
    SmbusByte,
}

/// One bus, which the chips on it share.
pub trait I2c {
    /// Sends `bytes` as one message, and returns how many of them the adapter took. An adapter that
    /// lacks `call` answers `EOPNOTSUPP`.
    fn write(&self, address: u8, call: Call, bytes: &[u8]) -> io::Result<usize>;

    /// Reads one byte, from `register` if the chip has registers. No other message comes between.
    fn read(&self, address: u8, register: Option<u8>) -> io::Result<u8>;

    /// The time since some fixed start.
    fn now(&self) -> Duration;

    fn wait_until(&self, deadline: Duration);
}
