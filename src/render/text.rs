//! One character for each cell.

use unicode_width::UnicodeWidthChar;

use super::View;
use crate::{
    hd44780::{Code, CursorStyle},
    screen::{Backlight, Cell, Glyph},
};

/// For a slot that stands for no character.
const SLOT_SIGNS: [char; 8] = ['⓪', '①', '②', '③', '④', '⑤', '⑥', '⑦'];

impl View<'_> {
    /// A string for each row, with exactly one character for each cell.
    pub fn rows(self) -> Vec<String> {
        self.screen
            .rows()
            .map(|row| row.iter().map(|&cell| self.character(cell)).collect())
            .collect()
    }

    pub fn text(self) -> String {
        self.rows().into_iter().map(|row| row + "\n").collect()
    }

    /// The panel in a frame. With `is_styled`, ANSI attributes mark the cursor.
    pub fn framed(self, is_styled: bool) -> String {
        let size = self.screen.size();
        let cursor = self.screen.cursor;
        let mut drawing = format!("┌{}┐\n", "─".repeat(size.cols()));
        for (position, cell) in self.screen.cells() {
            let character = match self.character(cell) {
                _ if !self.screen.is_on => ' ',
                // An emoji would push the frame out of line.
                wide if wide.width() == Some(2) => self.character_of(cell.code),
                narrow => narrow,
            };
            let shows_cursor = is_styled && self.screen.is_on && position == cursor.position;
            let drawn = match if shows_cursor { cursor.style } else { CursorStyle::Off } {
                CursorStyle::Off => character.to_string(),
                CursorStyle::Line => format!("\x1B[4m{character}\x1B[m"),
                CursorStyle::Blink => format!("\x1B[7m{character}\x1B[m"),
                CursorStyle::Both => format!("\x1B[4;7m{character}\x1B[m"),
            };
            let left = if position.col.index() == 0 { "│" } else { "" };
            let right = if position.col.number() == size.cols() { "│\n" } else { "" };
            drawing.extend([left, &drawn, right]);
        }
        let note = match &self.screen.backlight {
            Backlight::On => String::new(),
            light => format!(" backlight {light}"),
        };
        drawing + &format!("└{}┘{note}\n", "─".repeat(size.cols()))
    }

    fn character(self, cell: Cell) -> char {
        let bound = match cell.code {
            Code::Slot(slot) => self.screen.glyph(slot).and_then(Glyph::binding),
            Code::Rom(_) => None,
        };
        cell.text.or(bound).unwrap_or(self.character_of(cell.code))
    }

    fn character_of(self, code: Code) -> char {
        match code {
            Code::Slot(slot) => SLOT_SIGNS[slot.index()],
            Code::Rom(code) => self.rom.character(code).unwrap_or(char::REPLACEMENT_CHARACTER),
        }
    }
}
