//! What one character position on the display can hold: a character from the controller's ROM, or
//! one of the eight custom glyphs in its CGRAM.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

/// One of the eight places in CGRAM that hold a custom glyph, numbered from 0 to 7.
///
/// It is stored in the record, so its representation must not change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "u8", into = "u8")]
pub struct Slot(u8);

impl Slot {
    pub const COUNT: usize = 8;

    /// Returns all eight slots, starting with slot 0.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..8).map(Self)
    }

    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// Converts a character code to a slot as the controller does, by using only the low three bits.
impl From<u8> for Slot {
    fn from(code: u8) -> Self {
        Self(code & 7)
    }
}

impl From<Slot> for u8 {
    fn from(slot: Slot) -> Self {
        slot.0
    }
}

impl FromStr for Slot {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.trim().parse().ok().filter(|&number| number < 8).map(Self).ok_or("slots are 0 to 7")
    }
}

impl fmt::Display for Slot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A character code that selects a character from the ROM. Codes below 0x10 select slots instead.
///
/// It is stored in the record, so its representation must not change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct RomCode(u8);

impl RomCode {
    pub const SPACE: Self = Self(b' ');
    pub const QUESTION_MARK: Self = Self(b'?');
}

/// A character code as stored in DDRAM, the controller's memory of what the display shows.
///
/// It is stored in the record as its byte, so that conversion must not change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "u8", into = "u8")]
pub enum Code {
    Slot(Slot),
    Rom(RomCode),
}

impl From<u8> for Code {
    fn from(byte: u8) -> Self {
        match byte {
            0x00..=0x0F => Self::Slot(byte.into()),
            _ => Self::Rom(RomCode(byte)),
        }
    }
}

impl From<Code> for u8 {
    fn from(code: Code) -> Self {
        match code {
            Code::Slot(Slot(byte)) | Code::Rom(RomCode(byte)) => byte,
        }
    }
}

/// A glyph that is five dots wide and eight high. Each row is a byte, with the leftmost dot in bit
/// 4.
///
/// It is stored in the record, so the order of its rows and dots must not change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "[u8; 8]")]
pub struct Bitmap([u8; 8]);

impl Bitmap {
    pub const WIDTH: usize = 5;
    pub const HEIGHT: usize = 8;
    pub const FULL_ROW: u8 = 0b11111;
    pub const BLANK: Self = Self([0; 8]);

    /// Makes a bitmap from the first eight of `rows`. If there are fewer, the rest are blank.
    pub fn from_rows(rows: &[u8]) -> Self {
        Self::from(std::array::from_fn(|y| rows.get(y).copied().unwrap_or(0)))
    }

    pub fn rows(self) -> [u8; 8] {
        self.0
    }

    /// Returns the dots of row `y` from left to right, with true for a lit dot.
    pub fn dots(self, y: usize) -> impl Iterator<Item = bool> {
        (0..Self::WIDTH).rev().map(move |bit| self.0[y] >> bit & 1 == 1)
    }

    /// Packs the dots of one row, given from left to right, into a byte.
    pub fn pack_row(dots: impl IntoIterator<Item = bool>) -> u8 {
        dots.into_iter().fold(0, |row, lit| row << 1 | u8::from(lit))
    }
}

/// Keeps only the low five bits of each row, because the controller shows no others.
impl From<[u8; 8]> for Bitmap {
    fn from(rows: [u8; 8]) -> Self {
        Self(rows.map(|row| row & Self::FULL_ROW))
    }
}
