//! What the display should show, and the bytes that must be sent to make it show that. Nothing here
//! touches a device.
//!
//! A [`Screen`] holds a [`Cell`] for each character position, the [`Cursor`], the [`Backlight`],
//! and the [`Glyph`] (a custom 5x8 picture) in each of the controller's eight CGRAM *slots*.
//! Processes share a screen through the [`record`], so each cell notes its last [`Writer`].
//!
//! [`Screen::write`] puts text into an [`Area`], which is usually a rectangular [`Region`], and
//! assigns slots to the glyphs that the text needs. A [`Layer`] is temporary text that covers a
//! region, and [`Screen::beneath`] combines layers and a screen into the screen to be shown.
//! Finally, [`paint`] turns that screen into instructions and data for the controller.
//! A command draws through a [`canvas`], and [`render`] shows a screen to people and programs.

mod backlight;
pub mod canvas;
mod compose;
mod layers;
pub mod paint;
pub mod record;
mod region;
pub mod render;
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
use crate::hardware::hd44780::{Bitmap, Code, CursorStyle, Position, RomCode, Size, Slot};

/// Identifies the run of `lcd` that wrote a cell.
///
/// It is stored in the record, so its representation must not change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Writer(pub u32);

impl Writer {
    /// The writer of the cells that `lcd init` has blanked.
    pub const RESET: Self = Self(0);

    /// Returns a random ID, which is never [`Self::RESET`]. A process ID would not be unique,
    /// because in containers every command may be PID 1.
    pub fn random() -> Self {
        Self((RandomState::new().hash_one(()) as u32).max(1))
    }
}

/// One character of a screen.
///
/// It is stored in the record, so the order of its fields must not change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cell {
    pub code: Code,
    /// The character that represents this cell when the screen is output as text. It is `None` if
    /// only the code is known, as when the user gave a slot or a ROM code by number.
    pub text: Option<char>,
    writer: Option<Writer>,
}

impl Cell {
    const BLANK: Self = Self { code: Code::Rom(RomCode::SPACE), text: Some(' '), writer: None };

    pub fn is_written_by(self, writer: Writer) -> bool {
        self.writer == Some(writer)
    }
}

/// Where the cursor is, and how it looks.
///
/// It is stored in the record, so the order of its fields must not change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cursor {
    pub position: Position,
    pub style: CursorStyle,
}

/// Everything that a panel shows at one moment.
///
/// It is stored in the record, so the order of its fields must not change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Screen {
    size: Size,
    /// The cells row by row, starting at the top left.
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

    /// Returns a screen that is valid for no panel.
    pub fn without_cells() -> Self {
        Self { cells: Vec::new(), ..Self::blank(Size::TWENTY_BY_FOUR) }
    }

    /// Checks a screen that was loaded from a file. Returns whether it has the given size, the
    /// right number of cells, and a cursor within its bounds.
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

    /// Returns whether any cell of the region was last written by a writer other than `writer`. A
    /// cell with no writer does not count, so the loss of the record is not mistaken for a
    /// takeover.
    pub fn is_taken_from(&self, region: Region, writer: Writer) -> bool {
        let mut inside = self.cells().filter(|(position, _)| region.contains(*position));
        inside.any(|(_, cell)| cell.writer.is_some_and(|last| last != writer))
    }

    /// Whether any cell of the region is as `lcd init` left it, or has never been written.
    pub fn is_reset(&self, region: Region) -> bool {
        let mut inside = self.cells().filter(|(position, _)| region.contains(*position));
        inside.any(|(_, cell)| cell.writer.is_none_or(|last| last == Writer::RESET))
    }

    /// Returns a copy of this screen, corrected to match the contents of a panel's memory. `codes`
    /// has the code of each cell, and `bitmaps` has the dots in the slots. A cell that differs from
    /// this screen loses its `text` and its writer.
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
