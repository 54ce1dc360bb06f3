//! Renders the screen as text, with one character for each cell.

use unicode_width::UnicodeWidthChar;

use super::View;
use crate::{
    hardware::hd44780::{Code, CursorStyle},
    screen::{Backlight, Cell, Glyph},
};

/// The placeholders for the eight CGRAM slots, for a cell whose custom glyph has no known
/// character.
const SLOT_SIGNS: [char; 8] = ['⓪', '①', '②', '③', '④', '⑤', '⑥', '⑦'];

impl View<'_> {
    /// Returns a string for each row, with exactly one character for each cell.
    pub fn rows(self) -> Vec<String> {
        self.screen
            .rows()
            .map(|row| row.iter().map(|&cell| self.character(cell)).collect())
            .collect()
    }

    pub fn text(self) -> String {
        self.rows().into_iter().map(|row| row + "\n").collect()
    }

    /// Draws the screen inside a box. If `is_styled` is true, ANSI attributes mark the cursor.
    pub fn framed(self, is_styled: bool) -> String {
        let size = self.screen.size();
        let mut drawing = format!("┌{}┐\n", "─".repeat(size.cols()));
        let cells: Vec<_> = self.screen.cells().collect();
        for row in cells.chunks(size.cols()) {
            let mut drawn = String::new();
            let mut wide = 0;
            for &(position, cell) in row {
                let character = if self.screen.is_on { self.character(cell) } else { ' ' };
                wide += usize::from(character.width() == Some(2));
                let cursor = self.screen.cursor;
                let shows_cursor = is_styled && self.screen.is_on && position == cursor.position;
                drawn +=
                    &marked(character, if shows_cursor { cursor.style } else { CursorStyle::Off });
            }
            // A wide character, such as an emoji, takes two columns of the terminal. Drop one
            // trailing space for each, where the row has any, to keep the right border aligned.
            let kept = drawn.trim_end_matches(' ').len().max(drawn.len() - wide);
            drawing += &format!("│{}│\n", &drawn[..kept]);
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

fn marked(character: char, cursor: CursorStyle) -> String {
    match cursor {
        CursorStyle::Off => character.to_string(),
        CursorStyle::Line => format!("\x1B[4m{character}\x1B[m"),
        CursorStyle::Blink => format!("\x1B[7m{character}\x1B[m"),
        CursorStyle::Both => format!("\x1B[4;7m{character}\x1B[m"),
    }
}
