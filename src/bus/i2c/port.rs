//! The eight pins of a PCF8574 or an MCP23008, behind one interface.

use std::{fmt, io, ops::RangeInclusive, time::Duration};

use anyhow::{Result, anyhow};
use nix::errno::Errno;

use super::{Call, I2c, Target};

/// USB bridges refuse or cut long messages, some from 27 bytes on.
const LONGEST_MESSAGE: usize = 24;

// Registers of the MCP23008.
const IODIR: u8 = 0x00;
const IOCON: u8 = 0x05;
const GPIO: u8 = 0x09;
const OLAT: u8 = 0x0A;
/// IOCON.SEQOP: every byte of a message goes to the same register.
const STAY_ON_REGISTER: u8 = 0x20;

/// A kind of chip that turns I2C into pins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Expander {
    #[default]
    Pcf8574,
    Mcp23008,
}

impl Expander {
    /// The addresses that its jumpers can select. The PCF8574A has the second range.
    pub fn addresses(self) -> &'static [RangeInclusive<u8>] {
        match self {
            Self::Pcf8574 => &[0x20..=0x27, 0x38..=0x3F],
            Self::Mcp23008 => &[0x20..=0x27],
        }
    }

    /// Whether a pin must be made an input before something else may drive it.
    pub fn has_directions(self) -> bool {
        self == Self::Mcp23008
    }
}

impl fmt::Display for Expander {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Pcf8574 => "PCF8574",
            Self::Mcp23008 => "MCP23008",
        })
    }
}

/// The state in which a port was found.
pub struct Found {
    /// `None` where it may not be read.
    pub levels: Option<u8>,
    /// The levels to keep on the pins that are not ours.
    pub foreign: u8,
    /// Whether some of our pins were undriven, as they are after power-up.
    pub was_floating: bool,
}

/// An expander's pins, for one frame.
pub struct Port<'a> {
    wire: &'a mut dyn I2c,
    target: &'a Target,
    expander: Expander,
    call: Call,
    /// IODIR for the pins that are not ours.
    foreign_inputs: u8,
}

impl<'a> Port<'a> {
    pub fn new(wire: &'a mut dyn I2c, target: &'a Target, expander: Expander) -> Self {
        Self { wire, target, expander, call: Call::Plain, foreign_inputs: 0 }
    }

    /// Prepares to drive the pins in `ours`. It reads first, so a missing board is never written to.
    pub fn attach(&mut self, ours: u8) -> Result<Found> {
        match self.expander {
            // Spare pins are held low: one of them may be an R/W that the config leaves out.
            Expander::Pcf8574 if self.target.address == Target::UNREADABLE => {
                Ok(Found { levels: None, foreign: 0, was_floating: false })
            }
            Expander::Pcf8574 => {
                Ok(Found { levels: Some(self.read()?), foreign: 0, was_floating: false })
            }
            Expander::Mcp23008 => {
                let (levels, inputs) = (self.receive(Some(OLAT))?, self.receive(Some(IODIR))?);
                self.foreign_inputs = inputs & !ours;
                self.transmit(Some(IOCON), &[STAY_ON_REGISTER])?;
                Ok(Found {
                    levels: Some(levels),
                    foreign: levels & !ours,
                    was_floating: inputs & ours != 0,
                })
            }
        }
    }

    /// Puts each byte on the pins in turn.
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.transmit(self.expander.has_directions().then_some(OLAT), bytes)
    }

    pub fn read(&mut self) -> Result<u8> {
        self.receive(self.expander.has_directions().then_some(GPIO))
    }

    /// Returns once all that was written is on the wire. Some USB bridges queue writes, but no read.
    pub fn drain(&mut self) -> Result<()> {
        if self.target.address != Target::UNREADABLE {
            self.read()?;
        }
        Ok(())
    }

    /// Makes the pins in `mask` inputs, and the rest of ours outputs.
    pub fn set_inputs(&mut self, mask: u8) -> Result<()> {
        if self.expander.has_directions() {
            self.transmit(Some(IODIR), &[self.foreign_inputs | mask])?;
        }
        Ok(())
    }

    pub fn now(&self) -> Duration {
        self.wire.now()
    }

    pub fn wait_until(&mut self, deadline: Duration) {
        self.wire.wait_until(deadline);
    }

    fn receive(&mut self, register: Option<u8>) -> Result<u8> {
        self.wire.read(register).map_err(|error| self.explain(&error))
    }

    fn transmit(&mut self, register: Option<u8>, mut bytes: &[u8]) -> Result<()> {
        let room = LONGEST_MESSAGE - register.as_slice().len();
        while !bytes.is_empty() {
            let (most, slower) = match self.call {
                Call::Plain => (room, Some(Call::SmbusBlock)),
                Call::SmbusBlock => (room, Some(Call::SmbusByte)),
                Call::SmbusByte => (1, None),
            };
            let (chunk, rest) = bytes.split_at(most.min(bytes.len()));
            match (self.wire.write(self.call, &[register.as_slice(), chunk].concat()), slower) {
                (Ok(()), _) => bytes = rest,
                (Err(error), Some(slower)) if is(&error, Errno::EOPNOTSUPP) => self.call = slower,
                (Err(error), _) => return Err(self.explain(&error)),
            }
        }
        Ok(())
    }

    fn explain(&self, error: &io::Error) -> anyhow::Error {
        // Adapters differ in how they report a missing acknowledgement.
        if [Errno::ENXIO, Errno::EREMOTEIO, Errno::EIO].iter().any(|&errno| is(error, errno)) {
            let advice = "check the wiring, and run `lcd doctor` to see which addresses answer";
            anyhow!("nothing answers at {}; {advice}", self.target)
        } else {
            anyhow!("cannot talk to {}: {error}; check SDA, SCL and the supply", self.target)
        }
    }
}

fn is(error: &io::Error, errno: Errno) -> bool {
    error.raw_os_error() == Some(errno as i32)
}
