//! I2C expanders, and the kernel's i2c-dev beneath them.

mod adapter;
mod port;

use std::{fmt, io, path::PathBuf};

pub use adapter::{Adapter, Presence, find_backpacks, survey};
pub use port::{Expander, Port};

use super::Clock;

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

/// The connection to one target.
pub trait I2c: Clock {
    /// Sends one message of exactly `bytes`. An adapter that lacks `call` answers `EOPNOTSUPP`.
    fn write(&mut self, call: Call, bytes: &[u8]) -> io::Result<()>;

    /// Reads one byte, from `register` if the target has registers.
    fn read(&mut self, register: Option<u8>) -> io::Result<u8>;
}
