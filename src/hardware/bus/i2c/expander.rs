//! The kinds of chip that take a panel's I2C messages, and the numbering of an expander's pins.

use std::{fmt, ops::RangeInclusive};

/// The chip at a panel's I2C address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum I2cChip {
    Expander(Expander),
    /// An LCD controller that has its own I2C interface. A read can hang it.
    Aip31068,
}

impl I2cChip {
    pub const PCF8574: Self = Self::Expander(Expander::Pcf8574);

    /// Returns the addresses that the chip can have. A PCF8574's second range is the PCF8574A's.
    pub fn addresses(self) -> &'static [RangeInclusive<u8>] {
        match self {
            Self::PCF8574 => &[0x20..=0x27, 0x38..=0x3F],
            Self::Expander(Expander::Mcp23008 | Expander::Mcp23017) => &[0x20..=0x27],
            Self::Aip31068 => &[0x3C..=0x3F],
        }
    }

    pub fn each_address(self) -> impl Iterator<Item = u8> {
        self.addresses().iter().cloned().flatten()
    }
}

impl fmt::Display for I2cChip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Expander(expander) => expander.fmt(f),
            Self::Aip31068 => f.write_str("AIP31068"),
        }
    }
}

/// A kind of expander, which is a chip that provides GPIO pins over I2C.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expander {
    Pcf8574,
    Mcp23008,
    Mcp23017,
}

impl Expander {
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
