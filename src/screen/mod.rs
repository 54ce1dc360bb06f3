//! What the glass should show, and the transfers that make it so. Nothing here touches a device.

mod backlight;
mod compose;
mod layers;
pub mod paint;
mod region;
mod slots;

use std::hash::{BuildHasher, RandomState};

use serde::{Deserialize, Serialize};

pub use self::{
    backlight::{Backlight, BacklightChange, Colour},
    compose::Area,
    layers::Layer,
    region::{Region, RowRange},
    slots::{Glyph, Load},
};
use crate::hd44780::{Bitmap, Code, CursorStyle, Position, RomCode, Size, Slot};

/// The command that wrote a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Writer(pub u32);

impl Writer {
    /// The writer of the cells that `lcd init` has blanked.
    pub const RESET: Self = Self(0);

    /// Not a process ID, since in containers every command may be PID 1.
    pub fn random() -> Self {
        Self((RandomState::new().hash_one(()) as u32).max(1))
    }
}

/// One character of a screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cell {
    pub code: Code,
    /// How it reads; `None` for a code that was given by number.
    pub text: Option<char>,
    writer: Option<Writer>,
}

impl Cell {
    const BLANK: Self = Self { code: Code::Rom(RomCode::SPACE), text: Some(' '), writer: None };
}

/// Where the cursor is, and how it looks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cursor {
    pub position: Position,
    pub style: CursorStyle,
}

/// Everything that a panel shows at one moment.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Screen {
    size: Size,
    /// In reading order.
    cells: Vec<Cell>,
    glyphs: [Option<Glyph>; Slot::COUNT],
    pub cursor: Cursor,
    pub is_on: bool,
    pub backlight: Backlight,
    /// How many cells `scroll --shift` has moved the display to the left.
    pub shift: u8,
}

impl Screen {
    pub fn blank(size: Size) -> Self {
        Self {
            size,
            cells: vec![Cell::BLANK; size.rows() * size.cols()],
            glyphs: [None; Slot::COUNT],
            cursor: Cursor::default(),
            is_on: true,
            backlight: Backlight::On,
            shift: 0,
        }
    }

    /// Whether a screen that came from a file is whole, and of this size.
    pub fn is_valid_for(&self, size: Size) -> bool {
        self.size == size
            && self.cells.len() == size.rows() * size.cols()
            && size.contains(self.cursor.position)
    }

    pub fn size(&self) -> Size {
        self.size
    }

    pub fn rows(&self) -> impl Iterator<Item = &[Cell]> {
        self.cells.chunks(self.size.cols())
    }

    pub fn cells(&self) -> impl Iterator<Item = (Position, Cell)> {
        self.size.positions().zip(self.cells.iter().copied())
    }

    pub fn glyph(&self, slot: Slot) -> Option<Glyph> {
        self.glyphs[slot.index()]
    }

    pub fn bitmap(&self, slot: Slot) -> Option<Bitmap> {
        self.glyph(slot).map(Glyph::bitmap)
    }

    /// Marks the region as `writer`'s without changing what it shows.
    pub fn claim(&mut self, region: Region, writer: Writer) {
        for (position, cell) in self.size.positions().zip(&mut self.cells) {
            if region.contains(position) {
                cell.writer = Some(writer);
            }
        }
    }

    /// Whether someone else has written into the region. A lost record is nobody's doing.
    pub fn is_taken_from(&self, region: Region, writer: Writer) -> bool {
        let mut inside = self.cells().filter(|(position, _)| region.contains(*position));
        inside.any(|(_, cell)| cell.writer.is_some_and(|last| last != writer))
    }

    /// Whether any cell of the region is as `lcd init` left it, or has never been written.
    pub fn is_reset(&self, region: Region) -> bool {
        let mut inside = self.cells().filter(|(position, _)| region.contains(*position));
        inside.any(|(_, cell)| cell.writer.is_none_or(|last| last == Writer::RESET))
    }

    /// This screen with what a panel really holds: each cell's code, and the dots of each slot.
    pub fn as_observed(&self, codes: &[Code], bitmaps: &[(Slot, Bitmap)]) -> Self {
        let mut observed = self.clone();
        let mut altered = Vec::new();
        for &(slot, bitmap) in bitmaps {
            if self.bitmap(slot) != Some(bitmap) {
                observed.glyphs[slot.index()] = Some(Glyph::Automatic(bitmap));
                altered.push(Code::Slot(slot));
            }
        }
        for (cell, &code) in observed.cells.iter_mut().zip(codes) {
            if cell.code != code || altered.contains(&code) {
                *cell = Cell { code, text: None, writer: None };
            }
        }
        observed.free_unused_slots();
        observed
    }
}
