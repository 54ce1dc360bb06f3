//! The state of the backlight.

use std::{collections::BTreeSet, fmt, str::FromStr};

use serde::{Deserialize, Serialize};

/// One of the LEDs behind the glass.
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

/// How the backlight is set.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Backlight {
    Off,
    On,
    Colours(BTreeSet<Colour>),
    /// From 1 to 99.
    Percent(u8),
}

impl Backlight {
    /// Whether the LED of `colour` is lit. `on` means white, or every colour where there is none.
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

impl FromStr for Backlight {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let word = text.trim().to_lowercase();
        if let Some(colour) = Colour::ALL.into_iter().find(|colour| colour.name() == word) {
            return Ok(Self::Colours([colour].into()));
        }
        let percent = match word.as_str() {
            "on" => Some(100),
            "off" => Some(0),
            _ => word.strip_suffix('%').and_then(|digits| digits.trim().parse().ok()),
        };
        match percent {
            Some(0) => Ok(Self::Off),
            Some(100) => Ok(Self::On),
            Some(percent @ 1..100) => Ok(Self::Percent(percent)),
            _ => Err("give on, off, white, red, green, blue, or 0% to 100%"),
        }
    }
}

impl fmt::Display for Backlight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Off => f.write_str("off"),
            Self::On => f.write_str("on"),
            Self::Colours(colours) => f.write_str(
                &colours.iter().map(|colour| colour.name()).collect::<Vec<_>>().join(" "),
            ),
            Self::Percent(percent) => write!(f, "{percent}%"),
        }
    }
}
