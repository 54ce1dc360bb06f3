//! The kinds of expander, and their pins.

use std::{fmt, ops::RangeInclusive};

/// A kind of chip that turns I2C into pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expander {
    Pcf8574,
    Mcp23008,
    Mcp23017,
}

impl Expander {
    /// The addresses that its jumpers can select. The PCF8574A has the second range.
    pub fn addresses(self) -> &'static [RangeInclusive<u8>] {
        match self {
            Self::Pcf8574 => &[0x20..=0x27, 0x38..=0x3F],
            Self::Mcp23008 | Self::Mcp23017 => &[0x20..=0x27],
        }
    }

    /// Whether it has registers, and so directions and pull-ups for its pins.
    pub fn is_mcp(self) -> bool {
        self != Self::Pcf8574
    }

    /// How many bytes its pins make.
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
