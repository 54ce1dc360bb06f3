//! The controller's instruction set, and the encoding of each instruction as a byte.

use serde::{Deserialize, Serialize};

use super::{Register, Slot, Width};

/// A byte for the instruction register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    ClearDisplay,
    ReturnHome,
    EntryMode {
        step: Direction,
        shifts_display: bool,
    },
    DisplayControl {
        on: bool,
        cursor: CursorStyle,
    },
    Shift {
        display: bool,
        direction: Direction,
    },
    FunctionSet {
        width: Width,
        line_mode: LineMode,
        font: FontTable,
    },
    SetAddress(Address),
    /// An instruction that only the WS0010 controller has. Its encoding is that of `Shift` with the
    /// two low bits set, which `Shift` leaves unused.
    ModeAndPower {
        graphics: bool,
        power: bool,
    },
}

/// Selects one of the character ROMs of a WS0010. Other controllers have only one ROM, and are
/// always sent the default value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FontTable {
    #[default]
    Japanese,
    Russian,
}

/// The direction in which the cursor or the display moves along a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Left,
    Right,
}

/// How the cursor is shown: as an underline, a blinking block, both or neither.
///
/// It is stored in the record, so the order of its variants must not change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum CursorStyle {
    #[default]
    Off,
    Line,
    Blink,
    Both,
}

impl CursorStyle {
    pub const ALL: [Self; 4] = [Self::Off, Self::Line, Self::Blink, Self::Both];

    pub fn name(self) -> &'static str {
        ["off", "line", "blink", "both"][self as usize]
    }

    pub fn underlines(self) -> bool {
        matches!(self, Self::Line | Self::Both)
    }

    pub fn blinks(self) -> bool {
        matches!(self, Self::Blink | Self::Both)
    }
}

/// Whether the controller treats its 80 bytes of DDRAM (the memory of character codes) as one line
/// of 80 or as two lines of 40.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineMode {
    One,
    Two,
}

impl LineMode {
    /// Returns the number of characters in one DDRAM line. Shifting the display this many times
    /// brings it back to where it started.
    pub fn length(self) -> u8 {
        match self {
            Self::One => 80,
            Self::Two => 40,
        }
    }

    /// Returns every DDRAM address, in the order in which the address counter steps through them.
    pub fn addresses(self) -> impl Iterator<Item = Address> {
        let length = self.length();
        (0..80).map(move |cell| Address::Ddram(cell / length * 0x40 + cell % length))
    }
}

/// An address in DDRAM, which holds the character codes on the display, or in CGRAM, which holds
/// the bitmaps of the eight custom glyphs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Address {
    Ddram(u8),
    Cgram(u8),
}

impl Address {
    /// Returns the CGRAM address of the top row of the custom glyph in `slot`.
    pub fn of_slot(slot: Slot) -> Self {
        Self::Cgram(u8::from(slot) * 8)
    }

    /// Returns the value that the controller's address counter has when it points to this address.
    pub fn counter(self) -> u8 {
        match self {
            Self::Ddram(address) => address & 0x7F,
            Self::Cgram(address) => address & 0x3F,
        }
    }

    /// Returns the address that the address counter advances to after one data byte.
    pub fn next(self, line_mode: LineMode) -> Self {
        match (self, line_mode) {
            (Self::Ddram(0x27), LineMode::Two) => Self::Ddram(0x40),
            (Self::Ddram(0x67), LineMode::Two) | (Self::Ddram(0x4F), LineMode::One) => {
                Self::Ddram(0)
            }
            (Self::Ddram(_), _) => Self::Ddram(self.counter() + 1),
            (Self::Cgram(_), _) => Self::Cgram((self.counter() + 1) & 0x3F),
        }
    }
}

impl Instruction {
    /// The normal entry mode: text is written from left to right, and the display does not shift.
    pub const PLAIN_ENTRY: Self = Self::EntryMode { step: Direction::Right, shifts_display: false };

    pub fn encode(self) -> u8 {
        let bit = |position: u8, set: bool| u8::from(set) << position;
        match self {
            Self::ClearDisplay => 0x01,
            Self::ReturnHome => 0x02,
            Self::EntryMode { step, shifts_display } => {
                0x04 | bit(1, step == Direction::Right) | bit(0, shifts_display)
            }
            Self::DisplayControl { on, cursor } => {
                0x08 | bit(2, on) | bit(1, cursor.underlines()) | bit(0, cursor.blinks())
            }
            Self::Shift { display, direction } => {
                0x10 | bit(3, display) | bit(2, direction == Direction::Right)
            }
            Self::ModeAndPower { graphics, power } => 0x13 | bit(3, graphics) | bit(2, power),
            Self::FunctionSet { width, line_mode, font } => {
                0x20 | bit(4, width == Width::Eight)
                    | bit(3, line_mode == LineMode::Two)
                    | bit(1, font == FontTable::Russian)
            }
            Self::SetAddress(address @ Address::Cgram(_)) => 0x40 | address.counter(),
            Self::SetAddress(address @ Address::Ddram(_)) => 0x80 | address.counter(),
        }
    }
}

/// One byte to or from a controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transfer {
    pub register: Register,
    pub byte: u8,
}

impl Transfer {
    pub fn data(byte: u8) -> Self {
        Self { register: Register::Data, byte }
    }
}

impl From<Instruction> for Transfer {
    fn from(instruction: Instruction) -> Self {
        Self { register: Register::Instruction, byte: instruction.encode() }
    }
}

#[cfg(test)]
mod tests {
    use super::{Direction::*, Instruction::*, *};

    #[test]
    fn every_instruction_has_the_bits_of_the_datasheet_table() {
        let function = |width, line_mode, font| FunctionSet { width, line_mode, font };
        let table = [
            (ClearDisplay, 0b0000_0001),
            (ReturnHome, 0b0000_0010),
            (EntryMode { step: Left, shifts_display: false }, 0b0000_0100),
            (EntryMode { step: Left, shifts_display: true }, 0b0000_0101),
            (EntryMode { step: Right, shifts_display: false }, 0b0000_0110),
            (DisplayControl { on: false, cursor: CursorStyle::Off }, 0b0000_1000),
            (DisplayControl { on: true, cursor: CursorStyle::Off }, 0b0000_1100),
            (DisplayControl { on: true, cursor: CursorStyle::Blink }, 0b0000_1101),
            (DisplayControl { on: true, cursor: CursorStyle::Line }, 0b0000_1110),
            (DisplayControl { on: true, cursor: CursorStyle::Both }, 0b0000_1111),
            (Shift { display: false, direction: Left }, 0b0001_0000),
            (Shift { display: false, direction: Right }, 0b0001_0100),
            (Shift { display: true, direction: Left }, 0b0001_1000),
            (Shift { display: true, direction: Right }, 0b0001_1100),
            (ModeAndPower { graphics: false, power: true }, 0b0001_0111),
            (ModeAndPower { graphics: true, power: false }, 0b0001_1011),
            (function(Width::Four, LineMode::One, FontTable::Japanese), 0b0010_0000),
            (function(Width::Four, LineMode::One, FontTable::Russian), 0b0010_0010),
            (function(Width::Four, LineMode::Two, FontTable::Japanese), 0b0010_1000),
            (function(Width::Eight, LineMode::Two, FontTable::Japanese), 0b0011_1000),
            (SetAddress(Address::of_slot(Slot::from(0))), 0b0100_0000),
            (SetAddress(Address::of_slot(Slot::from(7))), 0b0111_1000),
            (SetAddress(Address::Ddram(0x00)), 0b1000_0000),
            (SetAddress(Address::Ddram(0x67)), 0b1110_0111),
        ];
        for (instruction, byte) in table {
            assert_eq!(instruction.encode(), byte, "{instruction:?}");
        }
    }

    #[test]
    fn the_counter_passes_every_address_and_comes_round() {
        for line_mode in [LineMode::One, LineMode::Two] {
            let mut counter = Address::Ddram(0);
            for address in line_mode.addresses() {
                assert_eq!(counter, address);
                counter = counter.next(line_mode);
            }
            assert_eq!(counter, Address::Ddram(0));
        }
    }
}
