//! The I2C boards that are known, and how each is wired.

use std::collections::BTreeMap;

use super::mistakes::suggest;
use crate::{
    bus::{
        Pinout,
        backpack::Backpack,
        i2c::{BacklightChip, Expander, Survey, Target},
    },
    hd44780::Pin::{self, D4, D5, D6, D7, E, Rs, Rw},
    screen::Colour::{self, Blue, Green, Red, White},
};

/// What a config may leave out about a board. The numbers are bits of its expander.
#[derive(Debug)]
pub struct Board {
    pub name: &'static str,
    pub description: &'static str,
    /// Of the panel that is part of the board, if one is.
    pub size: Option<&'static str>,
    pub address: u8,
    /// `None` where the panel's controller speaks I2C itself.
    pub expander: Option<Expander>,
    pub pins: &'static [(Pin, u32)],
    pub switches: &'static [(Colour, u32)],
    pub active_low: bool,
    pub backlight_chip: Option<&'static BacklightChip>,
    pub buttons: &'static [(&'static str, u32)],
}

const PCF8574: Board = Board {
    name: "pcf8574",
    description: "the usual I2C backpack",
    size: None,
    address: 0x27,
    expander: Some(Expander::Pcf8574),
    pins: &[(Rs, 0), (Rw, 1), (E, 2), (D4, 4), (D5, 5), (D6, 6), (D7, 7)],
    switches: &[(White, 3)],
    active_low: false,
    backlight_chip: None,
    buttons: &[],
};

const MJKDZ: Board = Board {
    name: "mjkdz",
    description: "a backpack marked mjkdz",
    address: 0x20,
    pins: &[(Rs, 6), (Rw, 5), (E, 4), (D4, 0), (D5, 1), (D6, 2), (D7, 3)],
    switches: &[(White, 7)],
    active_low: true,
    ..PCF8574
};

/// A config cannot name this wiring as its `board`. `lcd busy` gives its bits instead.
const LCDPROC: Board = Board {
    name: "lcdproc",
    description: "an ElectroFun backpack, which is LCDproc's default",
    pins: &[(Rs, 4), (Rw, 5), (E, 6), (D4, 0), (D5, 1), (D6, 2), (D7, 3)],
    ..MJKDZ
};

const ADAFRUIT_BACKPACK: Board = Board {
    name: "adafruit-backpack",
    description: "Adafruit's I2C backpack",
    address: 0x20,
    expander: Some(Expander::Mcp23008),
    pins: &[(Rs, 1), (E, 2), (D4, 3), (D5, 4), (D6, 5), (D7, 6)],
    switches: &[(White, 7)],
    ..PCF8574
};

const ADAFRUIT_PLATE: Board = Board {
    name: "adafruit-plate",
    description: "Adafruit's keypad plate",
    size: Some("16x2"),
    address: 0x20,
    expander: Some(Expander::Mcp23017),
    pins: &[(Rs, 15), (Rw, 14), (E, 13), (D4, 12), (D5, 11), (D6, 10), (D7, 9)],
    switches: &[(Red, 6), (Green, 7), (Blue, 8)],
    active_low: true,
    backlight_chip: None,
    buttons: &[("select", 0), ("right", 1), ("down", 2), ("up", 3), ("left", 4)],
};

const fn native(
    name: &'static str,
    description: &'static str,
    backlight_chip: Option<&'static BacklightChip>,
) -> Board {
    Board {
        name,
        description,
        size: Some("16x2"),
        address: Target::UNREADABLE,
        expander: None,
        pins: &[],
        switches: &[],
        active_low: false,
        backlight_chip,
        buttons: &[],
    }
}

pub static BOARDS: [Board; 11] = [
    PCF8574,
    MJKDZ,
    ADAFRUIT_BACKPACK,
    ADAFRUIT_PLATE,
    native("grove", "a Grove LCD of one colour", None),
    native("grove-rgb", "a Grove RGB LCD up to version 4", Some(&BacklightChip::GROVE_RGB)),
    native("grove-rgb-v5", "a Grove RGB LCD of version 5", Some(&BacklightChip::GROVE_RGB_V5)),
    // These two cannot be told apart. A guess takes the first, which has the lower current.
    native("dfrobot", "DFRobot's LCD of one colour", Some(&BacklightChip::DFROBOT)),
    native("waveshare", "Waveshare's LCD1602 I2C module", Some(&BacklightChip::WAVESHARE)),
    native("waveshare-rgb", "Waveshare's LCD1602 RGB module", Some(&BacklightChip::WAVESHARE_RGB)),
    native("dfrobot-rgb", "DFRobot's RGB LCD of version 2", Some(&BacklightChip::DFROBOT_RGB)),
];

impl Board {
    pub const USUAL: &Self = &PCF8574;
    pub const PLATE: &Self = &ADAFRUIT_PLATE;
    /// The known ways to wire a PCF8574 to a panel.
    pub const PCF8574_MAPS: [&Self; 3] = [&PCF8574, &MJKDZ, &LCDPROC];

    /// An MCP23017 that its owner has wired. Nothing says that it has the rest of the plate.
    pub const BARE_MCP23017: &Self = &Self {
        pins: &[(Rs, 15), (E, 13), (D4, 12), (D5, 11), (D6, 10), (D7, 9)],
        switches: &[],
        active_low: false,
        buttons: &[],
        ..ADAFRUIT_PLATE
    };

    pub fn named(name: &str) -> Result<&'static Self, String> {
        let name = name.trim().to_lowercase().replace(['_', ' '], "-");
        match BOARDS.iter().find(|board| board.name == name) {
            Some(board) => Ok(board),
            None => Err(suggest(&name, &BOARDS.each_ref().map(|board| board.name))),
        }
    }

    pub fn usual_with(expander: Expander) -> &'static Self {
        BOARDS.iter().find(|board| board.expander == Some(expander)).unwrap_or(Self::USUAL)
    }

    /// Where the boards that have a backlight chip have it.
    pub fn backlight_addresses() -> Vec<u8> {
        let chips = BOARDS.iter().filter_map(|board| board.backlight_chip);
        let mut addresses: Vec<u8> = chips.map(|chip| chip.address).collect();
        addresses.dedup();
        addresses
    }

    /// The first board whose backlight chip answers.
    pub fn by_backlight(survey: &Survey) -> Option<&'static Self> {
        let answers = |chip: &BacklightChip| survey.answers_at(chip.address);
        BOARDS.iter().find(|board| board.backlight_chip.is_some_and(answers))
    }

    /// Another board whose backlight chip has the same address, and which a probe cannot rule out.
    pub fn look_alike(&self) -> Option<&'static Self> {
        let address = self.backlight_chip?.address;
        BOARDS.iter().find(|other| {
            other.name != self.name
                && other.backlight_chip.is_some_and(|chip| chip.address == address)
        })
    }

    /// How the board connects its expander to the panel, if it has an expander.
    pub fn backpack(&self) -> Option<Backpack> {
        let expander = self.expander?;
        let mut bits = BTreeMap::new();
        for &(pin, number) in self.pins {
            bits.insert(pin, expander.bit(number)?);
        }
        Some(Backpack { expander, may_read: bits.contains_key(&Rw), pinout: Pinout::new(bits)? })
    }

    /// Why a board without an expander cannot be a 40x4.
    pub fn too_large(&self) -> String {
        format!("a {} board has one controller, for up to 80 cells; correct the size", self.name)
    }

    /// The names of the boards that come set to `address`, for a message.
    pub fn names_at(address: u8) -> String {
        let boards = BOARDS.iter().filter(|board| board.address == address);
        boards.map(|board| board.name).collect::<Vec<_>>().join(", ")
    }
}
