//! The pins of any expander, behind one interface. In levels and masks, bit N is its bit N.

use anyhow::Result;

use super::{Device, Expander, Target};

/// A register of an MCP, by its address on an MCP23008. An MCP23017 has a pair of each, side by side.
#[derive(Clone, Copy)]
enum Register {
    Iodir = 0x00,
    Ipol = 0x01,
    Iocon = 0x05,
    Gppu = 0x06,
    Gpio = 0x09,
    Olat = 0x0A,
}

/// IOCON.SEQOP: every byte of a message goes to the same register, or to the same pair.
const SEQOP: u8 = 0x20;
/// IOCON.BANK: an MCP23017 has the registers of port B 0x10 after those of port A.
const BANK: u8 = 0x80;
/// The two addresses of IOCON while BANK is set. While it is clear they are GPINTENB and OLATB.
const BANKED_IOCON: [u8; 2] = [0x05, 0x15];

/// The state in which a port was found.
#[derive(Default)]
pub struct Found {
    /// `None` where it may not be read.
    pub levels: Option<u16>,
    /// The levels to keep on the pins that are not ours.
    pub foreign: u16,
    /// Whether some of our pins were undriven, as they are after power-up.
    pub was_floating: bool,
}

/// An expander's pins.
pub struct Port<'a> {
    pub device: Device<'a>,
    expander: Expander,
    /// IODIR for the pins that are not ours.
    foreign_inputs: u16,
    /// The pins that are known not to read inverted.
    upright: u16,
}

impl<'a> Port<'a> {
    pub fn new(device: Device<'a>, expander: Expander) -> Self {
        Self { device, expander, foreign_inputs: 0, upright: 0 }
    }

    /// Prepares to drive the pins in `ours`, and changes none of them yet.
    pub fn attach(&mut self, ours: u16) -> Result<Found> {
        if self.expander.is_mcp() {
            self.set_addressing()?;
            let levels = self.get(Register::Olat, u16::MAX)?;
            let inputs = self.get(Register::Iodir, u16::MAX)?;
            self.foreign_inputs = inputs & !ours;
            let was_floating = inputs & ours != 0;
            return Ok(Found { levels: Some(levels), foreign: levels & !ours, was_floating });
        }
        // Spare pins are held low: one of them may be an R/W that the config leaves out.
        let mut found = Found::default();
        if self.device.target.address != Target::UNREADABLE {
            found.levels = Some(self.read(u16::MAX)?);
        }
        Ok(found)
    }

    /// Puts each of `levels` on the pins in turn. An MCP23017 changes port A, and then port B.
    pub fn write(&mut self, levels: &[u16]) -> Result<()> {
        self.set(Register::Olat, levels)
    }

    /// The levels of the pins in `mask`.
    pub fn read(&self, mask: u16) -> Result<u16> {
        if self.expander.is_mcp() {
            return self.get(Register::Gpio, mask);
        }
        Ok(u16::from(self.device.read(None)?) & mask)
    }

    /// Returns once all that was written is on the wire. Some USB bridges queue writes, but no read.
    pub fn drain(&self) -> Result<()> {
        if self.expander.is_mcp() {
            // Reading GPIO would clear an interrupt that another program is waiting for.
            self.get(Register::Olat, 1)?;
        } else if self.device.target.address != Target::UNREADABLE {
            self.read(1)?;
        }
        Ok(())
    }

    /// Makes the pins in `mask` inputs, and the rest of ours outputs.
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

    pub fn is_pulled_up(&self, mask: u16) -> Result<bool> {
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
        }
        Ok(())
    }

    /// Clears IOCON.BANK, although the address of IOCON depends on that very bit.
    fn clear_bank(&mut self) -> Result<()> {
        let [first, second] = BANKED_IOCON;
        let found = self.device.read(Some(first))?;
        if found & BANK == 0 || self.device.read(Some(second))? != found {
            return Ok(());
        }
        // Either both addresses are IOCON, or GPINTENB happens to equal OLATB. Only in the first case
        // does a change at one address show at the other.
        self.device.write(&[first], &[found ^ SEQOP])?;
        let is_banked = self.device.read(Some(second))? != found;
        self.device.write(&[first], &[if is_banked { found & !BANK } else { found }])
    }

    /// The address of `register` for each byte of the pins.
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
