//! The signal pins on a panel's header.

use std::fmt;

use super::Controller;

/// A pin of the panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pin {
    D0,
    D1,
    D2,
    D3,
    D4,
    D5,
    D6,
    D7,
    Rs,
    Rw,
    E,
    E2,
}

impl Pin {
    pub const DATA: [Self; 8] =
        [Self::D0, Self::D1, Self::D2, Self::D3, Self::D4, Self::D5, Self::D6, Self::D7];

    pub fn all() -> impl Iterator<Item = Self> {
        [Self::Rs, Self::Rw, Self::E, Self::E2].into_iter().chain(Self::DATA)
    }

    pub fn enable(controller: Controller) -> Self {
        match controller {
            Controller::First => Self::E,
            Controller::Second => Self::E2,
        }
    }

    /// The pin's key in the config file.
    pub fn key(self) -> &'static str {
        ["d0", "d1", "d2", "d3", "d4", "d5", "d6", "d7", "rs", "rw", "e", "e2"][self as usize]
    }

    /// Returns the mask of this pin's bit in a data byte (0x01 for D0, 0x80 for D7), or 0 for a
    /// control pin.
    pub fn data_bit(self) -> u8 {
        1_u8.checked_shl(self as u32).unwrap_or(0)
    }
}

impl fmt::Display for Pin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rw => f.pad("R/W"),
            _ => f.pad(&self.key().to_uppercase()),
        }
    }
}
