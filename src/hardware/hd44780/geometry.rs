//! Panel sizes, and the mapping from each cell (character position) on the display to its address
//! in the controller's DDRAM.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use super::{Address, Controller, LineMode};

/// Defines a coordinate type. Its `index` counts from 0 and is for code. Its `number` counts from
/// 1, and is the form that users type and see.
macro_rules! coordinate {
    ($name:ident, $what:literal, $advice:literal) => {
        #[doc = $what]
        ///
        /// It is stored in the record as its index, so its representation must not change.
        #[derive(
            Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize,
        )]
        pub struct $name(u16);

        impl $name {
            pub fn from_index(index: usize) -> Self {
                Self(u16::try_from(index).unwrap_or(u16::MAX))
            }

            pub fn index(self) -> usize {
                self.0.into()
            }

            pub fn number(self) -> usize {
                self.index() + 1
            }
        }

        impl FromStr for $name {
            type Err = &'static str;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                let number = text.trim().parse::<u16>().ok();
                number.and_then(|number| number.checked_sub(1)).map(Self).ok_or($advice)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.number().fmt(f)
            }
        }
    };
}

coordinate!(Row, "A row of the display.", "rows are numbers that count from 1");
coordinate!(Col, "A column of the display.", "columns are numbers that count from 1");

/// The position of one cell on the display.
///
/// It is stored in the record, so the order of its fields must not change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Position {
    pub row: Row,
    pub col: Col,
}

impl Position {
    pub fn from_indices(row: usize, col: usize) -> Self {
        Self { row: Row::from_index(row), col: Col::from_index(col) }
    }
}

/// The size of the display, in characters.
///
/// It is stored in the record, so the order of its fields must not change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Size {
    cols: u8,
    rows: u8,
}

impl Size {
    pub const TWENTY_BY_FOUR: Self = Self { cols: 20, rows: 4 };

    fn new(cols: u8, rows: u8) -> Option<Self> {
        match (cols, rows) {
            (8..=40, 1 | 2 | 4) => Some(Self { cols, rows }),
            _ => None,
        }
    }

    pub fn cols(self) -> usize {
        self.cols.into()
    }

    pub fn rows(self) -> usize {
        self.rows.into()
    }

    pub fn contains(self, position: Position) -> bool {
        position.row.index() < self.rows() && position.col.index() < self.cols()
    }

    /// Every cell, in reading order.
    pub fn positions(self) -> impl Iterator<Item = Position> {
        let cols = self.cols();
        (0..self.rows() * cols).map(move |cell| Position::from_indices(cell / cols, cell % cols))
    }
}

impl FromStr for Size {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (cols, rows) = text.split_once(['x', 'X', '*', '×']).unwrap_or_default();
        let (Ok(cols), Ok(rows)) = (cols.trim().parse(), rows.trim().parse()) else {
            return Err("write a size as columns x rows, such as 20x4".into());
        };
        Self::new(cols, rows).ok_or_else(|| match Self::new(rows, cols) {
            Some(turned) => format!("columns come first: write {turned}"),
            None => "a panel has 8 to 40 columns and 1, 2 or 4 rows".into(),
        })
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.cols, self.rows)
    }
}

/// The size of a display, and how its cells map to the DDRAM of its one or two controllers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    size: Size,
    split: bool,
}

impl Geometry {
    pub fn plain(size: Size) -> Self {
        Self { size, split: false }
    }

    /// Returns the geometry of a one-row display whose right half is addressed as the controller's
    /// second DDRAM line, as on most 16x1 panels.
    pub fn split(size: Size) -> Result<Self, String> {
        if size.rows != 1 || size.cols % 2 != 0 {
            return Err(format!("only one row of even width can be split, and the size is {size}"));
        }
        Ok(Self { size, split: true })
    }

    pub fn size(self) -> Size {
        self.size
    }

    pub fn is_split(self) -> bool {
        self.split
    }

    pub fn line_mode(self) -> LineMode {
        if self.size.rows == 1 && !self.split { LineMode::One } else { LineMode::Two }
    }

    /// Returns true if the display has more than the 80 characters that one controller can hold.
    pub fn has_two_controllers(self) -> bool {
        self.size.cols() * self.size.rows() > 80
    }

    pub fn controllers(self) -> &'static [Controller] {
        if self.has_two_controllers() { &Controller::BOTH } else { &[Controller::First] }
    }

    pub fn locate(self, position: Position) -> (Controller, Address) {
        let row = position.row.index();
        let col = position.col.index();
        let cols = self.size.cols();
        let (controller, line, offset) = match row {
            _ if self.split => (Controller::First, col / (cols / 2), col % (cols / 2)),
            0 | 1 => (Controller::First, row, col),
            _ if self.has_two_controllers() => (Controller::Second, row - 2, col),
            _ => (Controller::First, row - 2, cols + col),
        };
        (controller, Address::Ddram((line * 0x40 + offset) as u8))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row_starts(size: &str) -> Vec<(usize, u8)> {
        let geometry = Geometry::plain(size.parse().unwrap());
        (0..geometry.size().rows())
            .map(|row| geometry.locate(Position::from_indices(row, 0)))
            .map(|(controller, address)| (controller.index(), address.counter()))
            .collect()
    }

    #[test]
    fn rows_start_where_the_datasheets_say() {
        assert_eq!(row_starts("8x1"), [(0, 0x00)]);
        assert_eq!(row_starts("40x2"), [(0, 0x00), (0, 0x40)]);
        assert_eq!(row_starts("20x4"), [(0, 0x00), (0, 0x40), (0, 0x14), (0, 0x54)]);
        assert_eq!(row_starts("16x4"), [(0, 0x00), (0, 0x40), (0, 0x10), (0, 0x50)]);
        assert_eq!(row_starts("40x4"), [(0, 0x00), (0, 0x40), (1, 0x00), (1, 0x40)]);
    }

    #[test]
    fn the_ninth_cell_of_a_split_16x1_starts_the_second_line() {
        let geometry = Geometry::split("16x1".parse().unwrap()).unwrap();
        let address = |col| geometry.locate(Position::from_indices(0, col)).1.counter();
        assert_eq!([7, 8, 15].map(address), [0x07, 0x40, 0x47]);
        assert_eq!(geometry.line_mode(), LineMode::Two);
    }

    #[test]
    fn sizes_are_read_as_people_write_them() {
        for text in ["20x4", "20X4", "20*4", "20 × 04"] {
            assert_eq!(text.parse(), Ok(Size::TWENTY_BY_FOUR));
        }
        assert_eq!("2x16".parse::<Size>().unwrap_err(), "columns come first: write 16x2");
        for text in ["", "20", "20x3", "41x2", "0x0", "999x4"] {
            assert!(text.parse::<Size>().is_err(), "{text}");
        }
    }
}
