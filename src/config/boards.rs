//! The table of known I2C products, which are called *boards*, and the wiring of each.

use std::collections::BTreeMap;

use super::mistakes::suggest;
use crate::{
    hardware::bus::{
        Pinout,
        backpack::Backpack,
        i2c::{BacklightChip, Expander, I2cChip, Survey, Target},
    },
    hardware::hd44780::Pin::{self, D4, D5, D6, D7, E, Rs, Rw},
    screen::Colour::{self, Blue, Green, Red, White},
};

/// The warning for a controller at 0x3E that no backlight chip identifies.
pub const ST7032_NOTE: &str =
    "An ST7032 (AQM0802, AQM1602) answers at 0x3e too, and lcd does not drive it";

/// A known board, with the defaults for the settings that a config leaves out. The numbers in
/// `pins`, `switches` and `buttons` are bits of the board's expander.
#[derive(Debug)]
pub struct Board {
    pub name: &'static str,
    pub description: &'static str,
    /// The size of the board's built-in panel, or `None` if the board comes without a panel.
    pub size: Option<&'static str>,
    pub address: u8,
    pub chip: I2cChip,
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
    chip: I2cChip::PCF8574,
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

/// This wiring is not in [`BOARDS`], so a config cannot select it with `board`. When `lcd busy`
/// detects it, the advice lists the bit for each pin instead.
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
    chip: I2cChip::Expander(Expander::Mcp23008),
    pins: &[(Rs, 1), (E, 2), (D4, 3), (D5, 4), (D6, 5), (D7, 6)],
    switches: &[(White, 7)],
    ..PCF8574
};

const ADAFRUIT_PLATE: Board = Board {
    name: "adafruit-plate",
    description: "Adafruit's keypad plate",
    size: Some("16x2"),
    address: 0x20,
    chip: I2cChip::Expander(Expander::Mcp23017),
    pins: &[(Rs, 15), (Rw, 14), (E, 13), (D4, 12), (D5, 11), (D6, 10), (D7, 9)],
    switches: &[(Red, 6), (Green, 7), (Blue, 8)],
    active_low: true,
    backlight_chip: None,
    buttons: &[("select", 0), ("right", 1), ("down", 2), ("up", 3), ("left", 4)],
};

const PLATE_CLONE: Board = Board {
    name: "plate-clone",
    description: "a keypad plate marked LCD RGB KEYPAD",
    switches: &[(White, 5)],
    ..ADAFRUIT_PLATE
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
        chip: I2cChip::Aip31068,
        pins: &[],
        switches: &[],
        active_low: false,
        backlight_chip,
        buttons: &[],
    }
}

pub static BOARDS: [Board; 12] = [
    PCF8574,
    MJKDZ,
    ADAFRUIT_BACKPACK,
    PLATE_CLONE,
    ADAFRUIT_PLATE,
    native("grove", "a Grove LCD of one colour", None),
    native("grove-rgb", "a Grove RGB LCD up to version 4", Some(&BacklightChip::GROVE_RGB)),
    native("grove-rgb-v5", "a Grove RGB LCD of version 5", Some(&BacklightChip::GROVE_RGB_V5)),
    // A probe cannot distinguish the next two boards. `lcd config --i2c` picks the one that is
    // listed first, which drives the backlight with the lower current.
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

    /// The defaults for an MCP23017 that the user has wired by hand. It has the pins of Adafruit's
    /// plate, but the plate's R/W, backlight and buttons cannot be assumed to exist.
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
        match expander {
            Expander::Pcf8574 => Self::USUAL,
            Expander::Mcp23008 => &ADAFRUIT_BACKPACK,
            Expander::Mcp23017 => Self::PLATE,
        }
    }

    /// Returns the I2C addresses of the backlight chips of all known boards.
    pub fn backlight_addresses() -> Vec<u8> {
        let chips = BOARDS.iter().filter_map(|board| board.backlight_chip);
        let mut addresses: Vec<u8> = chips.map(|chip| chip.address).collect();
        addresses.dedup();
        addresses
    }

    /// Returns the first board whose backlight chip's address answered in `survey`, the probe of a
    /// bus.
    pub fn by_backlight(survey: &Survey) -> Option<&'static Self> {
        let answers = |chip: &BacklightChip| survey.answers_at(chip.address);
        BOARDS.iter().find(|board| board.backlight_chip.is_some_and(answers))
    }

    /// Whether nothing in `survey` tells a panel that is taken to be this board from an ST7032.
    pub fn may_be_st7032(&self, survey: &Survey) -> bool {
        self.chip == I2cChip::Aip31068 && Self::by_backlight(survey).is_none()
    }

    /// Returns another board whose backlight chip has the same address as this board's. A probe
    /// cannot distinguish the two.
    pub fn look_alike(&self) -> Option<&'static Self> {
        let address = self.backlight_chip?.address;
        BOARDS.iter().find(|other| {
            other.name != self.name
                && other.backlight_chip.is_some_and(|chip| chip.address == address)
        })
    }

    /// Returns the wiring between the board's expander and the panel, or `None` if the board has no
    /// expander.
    pub fn backpack(&self) -> Option<Backpack> {
        let I2cChip::Expander(expander) = self.chip else { return None };
        let mut bits = BTreeMap::new();
        for &(pin, number) in self.pins {
            bits.insert(pin, expander.bit(number)?);
        }
        Some(Backpack { expander, may_read: bits.contains_key(&Rw), pinout: Pinout::new(bits)? })
    }

    /// Returns the error message for a size that needs two controllers, such as 40x4, on a board
    /// that has no expander.
    pub fn too_large(&self) -> String {
        format!("a {} board has one controller, for up to 80 cells; correct the size", self.name)
    }

    /// Returns advice on the boards that are usually at `address`, for a panel there that is taken
    /// to be this board. Returns `None` if it is this board's own address, or no other board's.
    pub fn advice_on_rivals(&self, address: u8) -> Option<String> {
        let names = Self::names_at(address);
        (address != self.address && !names.is_empty()).then(|| {
            format!(
                "these boards use it too: {names}; if yours is one of them, set `board` to its name"
            )
        })
    }

    /// Returns the names of the boards whose default address is `address`, as a list for a message.
    pub fn names_at(address: u8) -> String {
        let boards = BOARDS.iter().filter(|board| board.address == address);
        boards.map(|board| board.name).collect::<Vec<_>>().join(", ")
    }
}
