//! The state of the backlight.

use std::{collections::BTreeSet, fmt};

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Colour {
    White,
    Red,
    Green,
    Blue,
}

impl Colour {
    pub const ALL: [Self; 4] = [Self::White, Self::Red, Self::Green, Self::Blue];

    pub fn name(self) -> &'static str {
        ["white", "red", "green", "blue"][self as usize]
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Light {
    Off,
    On,
    Colours(BTreeSet<Colour>),
    /// From 1 to 99.
    Percent(u8),
}

impl Light {
    /// Whether the lamp of `colour` is lit. `on` means white, or every colour where there is none.
    pub fn lights(&self, colour: Colour, has_white: bool) -> bool {
        let as_white = colour == Colour::White || !has_white;
        match self {
            Self::Off => false,
            Self::On | Self::Percent(_) => as_white,
            Self::Colours(colours) => {
                colours.contains(&colour) || as_white && colours.contains(&Colour::White)
            }
        }
    }

    pub fn percent(&self) -> u8 {
        match self {
            Self::Off => 0,
            Self::Percent(percent) => *percent,
            Self::On | Self::Colours(_) => 100,
        }
    }
}

impl fmt::Display for Light {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Off => f.write_str("off"),
            Self::On => f.write_str("on"),
            Self::Colours(colours) => {
                f.write_str(&colours.iter().map(|it| it.name()).collect::<Vec<_>>().join(" "))
            }
            Self::Percent(percent) => write!(f, "{percent}%"),
        }
    }
}
