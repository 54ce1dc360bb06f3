//! One interface to the GPIO pins of every supported I2C expander: the PCF8574, which has no
//! registers, and the MCP23008 and MCP23017 ("MCP"), which do.
//!
//! In every `u16` of levels and every mask, bit N is the expander's pin N. "Our" pins are those
//! that drive the panel and its backlight. The others are "foreign", and may be in use by another
//! program.

use anyhow::{Result, ensure};

use super::{Device, Expander, Target};

/// A register of an MCP, whose value here is its address on an MCP23008. An MCP23017 has two of
/// each register, for ports A and B, at adjacent addresses that start at twice this value.
#[derive(Clone, Copy)]
enum Register {
    Iodir = 0x00,
    Ipol = 0x01,
    Iocon = 0x05,
    Gppu = 0x06,
    Gpio = 0x09,
    Olat = 0x0A,
}

/// IOCON.SEQOP. When it is set, every byte of a message goes to the same register, or on an
/// MCP23017 to the same pair of registers in turn.
const SEQOP: u8 = 0x20;
/// IOCON.BANK. When it is set, an MCP23017 has each register of port B 0x10 above that of port A,
/// instead of next to it.
const BANK: u8 = 0x80;
/// The two addresses at which IOCON appears while BANK is set. While BANK is clear, these addresses
/// belong to GPINTENB and OLATB.
const BANKED_IOCON: [u8; 2] = [0x05, 0x15];

/// The state of the expander's pins before `lcd` changed them, as returned by [`Port::attach`].
#[derive(Default)]
pub struct Found {
    /// The levels of all the pins. This is `None` at the I2C address [`Target::UNREADABLE`], where
    /// the chip could be an AIP31068, which a read can lock up.
    pub levels: Option<u16>,
    /// The levels to keep on the pins that are not ours.
    pub foreign: u16,
    /// True if some of our pins on an MCP were inputs, and so undriven, as they are after power-up.
    pub was_floating: bool,
}

/// The error for a chip that does not give back what was written to it.
#[derive(Debug, thiserror::Error)]
#[error(
    "the chip at {0} does not keep what is written to it, as when something holds SDA low; run \
     `lcd doctor` to check the bus"
)]
pub struct NotKept(Target);

/// An expander's pins.
pub struct Port<'a> {
    pub device: Device<'a>,
    expander: Expander,
    /// The IODIR bits of the foreign pins (1 is an input), which every write of IODIR preserves.
    foreign_inputs: u16,
    /// The pins whose IPOL bit is known to be clear, so that reading them does not invert the
    /// level.
    upright: u16,
}

impl<'a> Port<'a> {
    pub fn new(device: Device<'a>, expander: Expander) -> Self {
        Self { device, expander, foreign_inputs: 0, upright: 0 }
    }

    /// Prepares to drive the pins in the mask `ours`, and returns the state that the pins were
    /// found in. It does not change any pin yet.
    pub fn attach(&mut self, ours: u16) -> Result<Found> {
        if self.expander.is_mcp() {
            self.set_addressing()?;
            let levels = self.get(Register::Olat, u16::MAX)?;
            let inputs = self.get(Register::Iodir, u16::MAX)?;
            self.foreign_inputs = inputs & !ours;
            let was_floating = inputs & ours != 0;
            return Ok(Found { levels: Some(levels), foreign: levels & !ours, was_floating });
        }
        // On a PCF8574, `foreign` stays 0, so unused pins are driven low. One of them may be wired
        // to the panel's R/W even though the config does not say so.
        Ok(Found { levels: self.read_if_safe()?, ..Found::default() })
    }

    /// Reads all the pins of a PCF8574, unless it is at the address that is unsafe to read.
    fn read_if_safe(&self) -> Result<Option<u16>> {
        if self.device.target.address == Target::UNREADABLE {
            return Ok(None);
        }
        self.read(u16::MAX).map(Some)
    }

    /// Outputs each element of `levels` on the pins, one after another. For each element, an
    /// MCP23017 changes port A first and then port B.
    pub fn write(&mut self, levels: &[u16]) -> Result<()> {
        self.set(Register::Olat, levels)
    }

    /// Reads the levels of the pins in `mask`.
    pub fn read(&self, mask: u16) -> Result<u16> {
        if self.expander.is_mcp() {
            return self.get(Register::Gpio, mask);
        }
        Ok(u16::from(self.device.read(None)?) & mask)
    }

    /// Waits until everything written so far is on the wire. It does this with a read, because some
    /// USB-to-I2C bridges queue writes but none queues a read. A PCF8574 at the address that is
    /// unsafe to read gets no such wait.
    pub fn drain(&self) -> Result<()> {
        if self.expander.is_mcp() {
            // Read OLAT, because reading the GPIO register would clear an interrupt that another
            // program may be waiting for.
            self.get(Register::Olat, 1)?;
        } else {
            self.read_if_safe()?;
        }
        Ok(())
    }

    /// Returns true if every read gives zero. That is so while SDA is held low, when every write also
    /// seems to be acknowledged. An MCP then lacks the SEQOP that has been set, but the pins of a
    /// PCF8574 may really be low.
    pub fn reads_only_zeros(&self) -> Result<bool> {
        if self.expander.is_mcp() {
            return Ok(self.get(Register::Iocon, SEQOP.into())? == 0);
        }
        Ok(self.read_if_safe()? == Some(0))
    }

    /// Leaves an MCP23017's address pointer at IODIR, whose two ports differ on a board with
    /// buttons. A search only reads, and knows the chip by two different bytes in turn.
    pub fn park(&self) -> Result<()> {
        if self.expander == Expander::Mcp23017 {
            self.get(Register::Iodir, 1)?;
        }
        Ok(())
    }

    /// Makes the pins in `mask` inputs, and the rest of our pins outputs. It does nothing on a
    /// PCF8574, which has no direction register.
    pub fn set_inputs(&mut self, mask: u16) -> Result<()> {
        if !self.expander.is_mcp() {
            return Ok(());
        }
        if mask & !self.upright != 0 {
            self.change(Register::Ipol, mask, 0)?;
            self.upright |= mask;
        }
        self.set(Register::Iodir, &[self.foreign_inputs | mask])
    }

    /// Makes an MCP's pins in `mask` inputs that are pulled up, and leaves the others alone.
    pub fn pull_up(&mut self, mask: u16) -> Result<()> {
        self.set_addressing()?;
        self.change(Register::Ipol, mask, 0)?;
        self.change(Register::Gppu, mask, mask)?;
        self.change(Register::Iodir, mask, mask)
    }

    /// Reads the pins that [`Self::pull_up`] has set up. Returns `None` if a low level cannot be
    /// trusted, because the chip has lost its pull-ups with its power, or SDA is held low.
    pub fn read_pulled_up(&self, mask: u16) -> Result<Option<u16>> {
        let levels = self.read(mask)?;
        if levels == mask {
            return Ok(Some(levels));
        }
        // Noise may have ended just before the check, so a pin must be low after it too.
        Ok(if self.is_pulled_up(mask)? { Some(levels | self.read(mask)?) } else { None })
    }

    pub fn stuck(&self) -> NotKept {
        NotKept(self.device.target.clone())
    }

    fn is_pulled_up(&self, mask: u16) -> Result<bool> {
        Ok(self.get(Register::Gppu, mask)? == mask
            && self.get(Register::Iodir, mask)? == mask
            && self.get(Register::Ipol, mask)? == 0)
    }

    /// Clears IOCON.BANK and sets IOCON.SEQOP. The other bits of IOCON set up the interrupt pins,
    /// which another program may be using, so they are kept.
    fn set_addressing(&mut self) -> Result<()> {
        if self.expander == Expander::Mcp23017 {
            self.clear_bank()?;
        }
        let iocon = Register::Iocon as u8 * self.expander.width();
        let found = self.device.read(Some(iocon))?;
        if found & SEQOP == 0 {
            self.device.write(&[iocon], &[found | SEQOP])?;
            // Zeros that come from a stuck bus must not be written back to the other registers.
            ensure!(!self.reads_only_zeros()?, self.stuck());
        }
        Ok(())
    }

    /// Clears IOCON.BANK. The address of IOCON depends on that same bit, so this must first work
    /// out whether the bit is set.
    fn clear_bank(&mut self) -> Result<()> {
        let [first, second] = BANKED_IOCON;
        let found = self.device.read(Some(first))?;
        if found & BANK == 0 || self.device.read(Some(second))? != found {
            return Ok(());
        }
        // Both addresses hold the same value. Either both are IOCON, or BANK is clear and GPINTENB
        // happens to equal OLATB. To find out, flip a bit at the first address: the second address
        // changes too only if both are IOCON.
        self.device.write(&[first], &[found ^ SEQOP])?;
        let is_banked = self.device.read(Some(second))? != found;
        self.device.write(&[first], &[if is_banked { found & !BANK } else { found }])
    }

    /// Returns the address of `register` for each 8-bit port of the chip: one address on an
    /// MCP23008, two on an MCP23017, and none on a PCF8574.
    fn addresses(&self, register: Register) -> Vec<u8> {
        if !self.expander.is_mcp() {
            return Vec::new();
        }
        let width = self.expander.width();
        let first = register as u8 * width;
        (first..first + width).collect()
    }

    fn get(&self, register: Register, mask: u16) -> Result<u16> {
        let mut bytes = [0; 2];
        for (index, address) in self.addresses(register).into_iter().enumerate() {
            if mask.to_le_bytes()[index] != 0 {
                bytes[index] = self.device.read(Some(address))?;
            }
        }
        Ok(u16::from_le_bytes(bytes) & mask)
    }

    fn set(&mut self, register: Register, values: &[u16]) -> Result<()> {
        let mut bytes = Vec::new();
        for value in values {
            bytes.extend(&value.to_le_bytes()[..self.expander.width().into()]);
        }
        self.device.write(&self.addresses(register), &bytes)
    }

    fn change(&mut self, register: Register, mask: u16, bits: u16) -> Result<()> {
        let kept = self.get(register, !mask)?;
        self.set(register, &[kept | bits])
    }
}
