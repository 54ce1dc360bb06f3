//! Renders the screen as ASCII art, with one character for each dot of the display.

use super::View;
use crate::{
    hardware::hd44780::{Bitmap, Code, Position},
    screen::Cell,
    text::font,
};

/// The picture of an empty box, which is drawn for a ROM code whose appearance is not known.
const UNKNOWN: [u8; 8] = [31, 17, 17, 17, 17, 17, 31, 0];

impl View<'_> {
    /// Draws the screen with `#` for a dot that is on and `.` for a dot that is off. Cells are
    /// separated by a space, and rows of cells by a blank line.
    pub fn dots(self) -> String {
        let bitmaps: Vec<Bitmap> = self.bitmaps().map(|(_, bitmap)| bitmap).collect();
        let mut bands = Vec::new();
        for row in bitmaps.chunks(self.screen.size().cols()) {
            let mut band = String::new();
            for y in 0..Bitmap::HEIGHT {
                let cells: Vec<String> = row.iter().map(|&bitmap| art(bitmap, y)).collect();
                band += &(cells.join(" ") + "\n");
            }
            bands.push(band);
        }
        bands.join("\n")
    }

    /// Returns the position and the dots of each cell, including an underline cursor. ROM
    /// characters are drawn in the built-in font, which approximates the font of the real ROM.
    pub(super) fn bitmaps(self) -> impl Iterator<Item = (Position, Bitmap)> {
        self.screen.cells().map(move |(position, cell)| {
            let mut rows = self.look(cell).rows();
            if position == self.screen.cursor.position && self.screen.cursor.style.underlines() {
                rows[Bitmap::HEIGHT - 1] = Bitmap::FULL_ROW;
            }
            (position, if self.screen.is_on { rows.into() } else { Bitmap::BLANK })
        })
    }

    fn look(self, cell: Cell) -> Bitmap {
        match cell.code {
            Code::Slot(slot) => self.screen.bitmap(slot).unwrap_or(Bitmap::BLANK),
            Code::Rom(code) => {
                self.rom.character(code).and_then(font::glyph).unwrap_or(UNKNOWN.into())
            }
        }
    }
}

fn art(bitmap: Bitmap, y: usize) -> String {
    bitmap.dots(y).map(|lit| if lit { '#' } else { '.' }).collect()
}
