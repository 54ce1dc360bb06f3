//! The state of the backlight.

use std::{collections::BTreeSet, fmt, str::FromStr};

use serde::{Deserialize, Serialize};

/// The colour of one of the backlight's LEDs.
///
/// It is stored in the record, so the order of its variants must not change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Colour {
    White,
    Red,
    Green,
    Blue,
}

impl Colour {
    pub const ALL: [Self; 4] = [Self::White, Self::Red, Self::Green, Self::Blue];
    pub const PRIMARIES: [Self; 3] = [Self::Red, Self::Green, Self::Blue];

    pub fn name(self) -> &'static str {
        ["white", "red", "green", "blue"][self as usize]
    }
}

/// How the backlight is set.
///
/// It is stored in the record, so the order of its variants must not change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Backlight {
    Off,
    On,
    Colours(BTreeSet<Colour>),
    /// A brightness from 1% to 99%. `Off` and `On` represent 0% and 100%.
    Percent(u8),
    /// The levels of red, green and blue. They are never all zero, because `Off` represents that.
    Rgb([u8; 3]),
}

impl Backlight {
    /// Returns whether this setting lights the LED of `colour`. `On`, a percentage and white all
    /// light the white LED. If the panel has no white LED (`has_white` is false), they light every
    /// colour instead.
    pub fn lights(&self, colour: Colour, has_white: bool) -> bool {
        let as_white = colour == Colour::White || !has_white;
        match self {
            Self::Off => false,
            Self::On | Self::Percent(_) => as_white,
            Self::Colours(colours) => {
                colours.contains(&colour) || as_white && colours.contains(&Colour::White)
            }
            Self::Rgb(rgb) => {
                let mut levels = Colour::PRIMARIES.into_iter().zip(rgb);
                levels.any(|(primary, &level)| primary == colour && level > 0)
            }
        }
    }

    pub fn percent(&self) -> u8 {
        match self {
            Self::Off => 0,
            Self::Percent(percent) => *percent,
            Self::On | Self::Colours(_) | Self::Rgb(_) => 100,
        }
    }

    pub fn of_rgb(rgb: [u8; 3]) -> Self {
        if rgb == [0; 3] { Self::Off } else { Self::Rgb(rgb) }
    }

    /// Returns the red, green and blue levels of this setting, for a backlight that mixes the
    /// three.
    pub fn rgb(&self) -> [u8; 3] {
        if let Self::Rgb(rgb) = self {
            return *rgb;
        }
        let level = share(u8::MAX, self.percent());
        Colour::PRIMARIES.map(|colour| if self.lights(colour, false) { level } else { 0 })
    }

    /// Returns this setting scaled to `percent` of its brightness.
    pub fn dimmed(self, percent: u8) -> Self {
        match percent {
            100.. => self,
            1.. if self == Self::Colours([Colour::White].into()) => Self::Percent(percent),
            _ => Self::of_rgb(self.rgb().map(|level| share(level, percent))),
        }
    }
}

/// Returns `percent` of `level`. The result is rounded up, so that a dim LED does not go out.
fn share(level: u8, percent: u8) -> u8 {
    (u16::from(level) * u16::from(percent)).div_ceil(100) as u8
}

/// Parses `#RRGGBB`. The `#` is optional, because a shell treats it as the start of a comment.
fn parse_rgb(word: &str) -> Option<[u8; 3]> {
    let digits = word.strip_prefix('#').unwrap_or(word);
    if digits.len() != 6 || !digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return None;
    }
    let [_, red, green, blue] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
    Some([red, green, blue])
}

impl FromStr for Backlight {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let word = text.trim().to_lowercase();
        if let Some(colour) = Colour::ALL.into_iter().find(|colour| colour.name() == word) {
            return Ok(Self::Colours([colour].into()));
        }
        let mix = match word.as_str() {
            "yellow" => Some([Colour::Red, Colour::Green]),
            "cyan" | "teal" => Some([Colour::Green, Colour::Blue]),
            "magenta" | "violet" | "purple" => Some([Colour::Red, Colour::Blue]),
            _ => None,
        };
        if let Some(colours) = mix {
            return Ok(Self::Colours(colours.into()));
        }
        if let Some(rgb) = parse_rgb(&word) {
            return Ok(Self::of_rgb(rgb));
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
            _ => Err("give on, off, toggle, white, red, green, blue, yellow, cyan, magenta, \
                      #RRGGBB, or 0% to 100%"),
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
            Self::Rgb([red, green, blue]) => write!(f, "#{red:02x}{green:02x}{blue:02x}"),
        }
    }
}

/// A change to the backlight that a command requests.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BacklightChange {
    To(Backlight),
    /// Turns the backlight off if it is lit, and otherwise restores its last lit setting.
    Toggle,
}
