//! The I2C boards that are known, and how each is wired.

use crate::{
    bus::i2c::Expander,
    hd44780::Pin::{self, D4, D5, D6, D7, E, Rs, Rw},
};

/// What a config may leave out about a board.
pub struct Board {
    pub expander: Expander,
    pub address: u8,
    pub bits: &'static [(Pin, u32)],
    pub backlight: u32,
}

/// The first with each expander is its usual board.
const BOARDS: [Board; 2] = [
    Board {
        expander: Expander::Pcf8574,
        address: 0x27,
        bits: &[(Rs, 0), (Rw, 1), (E, 2), (D4, 4), (D5, 5), (D6, 6), (D7, 7)],
        backlight: 3,
    },
    Board {
        expander: Expander::Mcp23008,
        address: 0x20,
        bits: &[(Rs, 1), (E, 2), (D4, 3), (D5, 4), (D6, 5), (D7, 6)],
        backlight: 7,
    },
];

impl Board {
    pub fn usual_with(expander: Expander) -> &'static Self {
        BOARDS.iter().find(|board| board.expander == expander).unwrap_or(&BOARDS[0])
    }
}
