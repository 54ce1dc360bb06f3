//! A simulated GPIO expander (PCF8574, MCP23008 or MCP23017) between the I2C bus and the panel.

use std::io;

use super::{Chips, I2cBus};
use crate::{
    hardware::bus::{backpack::Backpack, i2c::Expander},
    hardware::hd44780::Pin,
    sim::circuit::Host,
};

impl Chips {
    /// Returns two masks of the expander's pins: those that it sets high, and those that act as
    /// inputs, which another device may drive.
    pub fn pins(&self, expander: Expander) -> (u16, u16) {
        match expander {
            // A PCF8574 sets a pin high with only a weak pull-up, so every high pin is also an
            // input.
            Expander::Pcf8574 => (self.pcf8574.into(), self.pcf8574.into()),
            Expander::Mcp23008 | Expander::Mcp23017 => (self.mcp.driven_high(), self.mcp.inputs()),
        }
    }

    /// Returns the levels that the expander puts on the panel's pins, given the backpack's wiring.
    pub(super) fn host(&self, backpack: &Backpack) -> Host {
        let (levels, inputs) = self.pins(backpack.expander);
        let is_high = |pin| levels & backpack.mask(pin) != 0;
        Host {
            e: [is_high(Pin::E), is_high(Pin::E2)],
            rs: is_high(Pin::Rs),
            rw: is_high(Pin::Rw),
            data: backpack.gather(levels),
            driven: backpack.gather(!inputs),
        }
    }
}

impl I2cBus<'_> {
    pub(super) fn write_expander(&mut self, backpack: &Backpack, bytes: &[u8]) -> io::Result<()> {
        let expander = backpack.expander;
        for (index, &byte) in bytes.iter().enumerate() {
            self.clock_byte()?;
            let chips = &mut self.circuit.hardware.chips;
            match expander {
                Expander::Pcf8574 => chips.pcf8574 = byte,
                _ if index == 0 => chips.mcp.pointer = byte,
                _ => chips.mcp.write(byte, expander == Expander::Mcp23017),
            }
            let host = chips.host(backpack);
            self.circuit.drive(host);
            self.watch_backlight();
        }
        Ok(())
    }

    pub(super) fn read_expander(&mut self, backpack: &Backpack) -> u8 {
        if backpack.expander == Expander::Pcf8574 {
            return self.sense(backpack) as u8;
        }
        let mut mcp = self.circuit.hardware.chips.mcp.clone();
        let byte = mcp.read(backpack.expander == Expander::Mcp23017, || self.sense(backpack));
        self.circuit.hardware.chips.mcp = mcp;
        byte
    }

    /// Returns the levels on the expander's pins. An input that nothing pulls up reads as low.
    fn sense(&mut self, backpack: &Backpack) -> u16 {
        let chips = &self.circuit.hardware.chips;
        let (mut levels, inputs) = chips.pins(backpack.expander);
        if backpack.expander.is_mcp() {
            levels |= chips.mcp.pulled_up() & !self.grounded;
        }
        let listening = inputs & backpack.spread(0xFF);
        (levels & !listening) | (backpack.spread(self.circuit.sense()) & listening)
    }
}
