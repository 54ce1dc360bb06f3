//! The supported kinds of I2C expander, and the numbering of their pins.

use std::{fmt, ops::RangeInclusive};

/// A kind of expander, which is a chip that provides GPIO pins over I2C.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expander {
    Pcf8574,
    Mcp23008,
    Mcp23017,
}

impl Expander {
    /// Returns the I2C addresses that the chip's jumpers can select. For `Pcf8574`, the second
    /// range is that of the PCF8574A variant.
    pub fn addresses(self) -> &'static [RangeInclusive<u8>] {
        match self {
            Self::Pcf8574 => &[0x20..=0x27, 0x38..=0x3F],
            Self::Mcp23008 | Self::Mcp23017 => &[0x20..=0x27],
        }
    }

    /// Returns true for an MCP23008 or MCP23017. Unlike the PCF8574, these have registers, which
    /// set the direction and the pull-up of each pin.
    pub fn is_mcp(self) -> bool {
        self != Self::Pcf8574
    }

    /// Returns the number of bytes needed for the levels of all the pins: 1 for 8 pins, 2 for 16.
    pub fn width(self) -> u8 {
        if self == Self::Mcp23017 { 2 } else { 1 }
    }

    pub fn bits(self) -> impl Iterator<Item = Bit> {
        (0..8 * self.width()).map(Bit)
    }

    pub fn bit(self, number: u32) -> Option<Bit> {
        self.bits().find(|bit| u32::from(bit.0) == number)
    }
}

impl fmt::Display for Expander {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Pcf8574 => "PCF8574",
            Self::Mcp23008 => "MCP23008",
            Self::Mcp23017 => "MCP23017",
        })
    }
}

/// The number of an expander's pin. On an MCP23017, A0 is 0 and B0 is 8.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bit(u8);

impl Bit {
    pub fn number(self) -> u8 {
        self.0
    }

    pub fn mask(self) -> u16 {
        1 << self.0
    }
}
