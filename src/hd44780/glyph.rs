//! What a cell can hold: a character of the ROM, or one of the eight glyphs in CGRAM.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

/// One of the eight programmable characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "u8", into = "u8")]
pub struct Slot(u8);

impl Slot {
    pub const COUNT: usize = 8;

    /// Every slot, from 0.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..8).map(Self)
    }

    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// As the controller reads a code: only the low three bits choose the slot.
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

/// A code that selects a character of the ROM, and so never a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct RomCode(u8);

impl RomCode {
    pub const SPACE: Self = Self(b' ');
    pub const QUESTION_MARK: Self = Self(b'?');
}

/// A byte of DDRAM.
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

/// Five dots by eight, a byte for each row, with the leftmost dot in bit 4.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "[u8; 8]")]
pub struct Bitmap([u8; 8]);

impl Bitmap {
    pub const WIDTH: usize = 5;
    pub const HEIGHT: usize = 8;
    pub const FULL_ROW: u8 = 0b11111;
    pub const BLANK: Self = Self([0; 8]);

    /// The first eight of `rows`, with blank ones for any that are missing.
    pub fn from_rows(rows: &[u8]) -> Self {
        Self::from(std::array::from_fn(|y| rows.get(y).copied().unwrap_or(0)))
    }

    pub fn rows(self) -> [u8; 8] {
        self.0
    }

    /// The dots of row `y`, left to right.
    pub fn dots(self, y: usize) -> impl Iterator<Item = bool> {
        (0..Self::WIDTH).rev().map(move |bit| self.0[y] >> bit & 1 == 1)
    }

    /// A row from its dots, left to right.
    pub fn pack_row(dots: impl IntoIterator<Item = bool>) -> u8 {
        dots.into_iter().fold(0, |row, lit| row << 1 | u8::from(lit))
    }
}

/// The controller shows only the low five bits of each row.
impl From<[u8; 8]> for Bitmap {
    fn from(rows: [u8; 8]) -> Self {
        Self(rows.map(|row| row & Self::FULL_ROW))
    }
}
