//! Converts a rectangle of the screen into text for `--stdout`. Printing that text to the panel
//! later reproduces the same dots.

use crate::{
    hardware::hd44780::Code,
    screen::{Cell, Region, Screen},
    sys::failure::{Refusal, refuse},
    text::{self, Charset, Shape, Typesetter, font},
};

pub fn printable_text(
    screen: &Screen,
    region: Region,
    charset: &Charset,
) -> Result<String, Refusal> {
    let mut rows = vec![String::new(); region.height()];
    for (position, cell) in screen.cells() {
        let Some((down, _)) = region.offset_of(position) else { continue };
        let Some(character) = character_for(cell, screen, charset) else {
            refuse!(
                "--stdout cannot print a slot or an unknown code that is given by number; write the \
                 character itself"
            );
        };
        rows[down].push(character);
    }
    Ok(rows.iter().map(|row| text::keep_order(row) + "\n").collect())
}

/// Returns a character that reproduces the cell's dots when it is printed. The character recorded
/// in the cell is preferred, and after it one from the ROM table or the built-in font. If none
/// gives the same dots, the first candidate is used anyway. Returns `None` if there is no
/// candidate, as for a CGRAM slot that the user named by number.
fn character_for(cell: Cell, screen: &Screen, charset: &Charset) -> Option<char> {
    let mut candidates = Vec::from_iter(cell.text);
    let shape = match cell.code {
        Code::Rom(code) => {
            candidates.extend(charset.rom.character(code));
            Shape::Rom(code)
        }
        Code::Slot(slot) => {
            cell.text?;
            let bitmap = screen.bitmap(slot)?;
            candidates.extend(font::characters_drawn_as(bitmap));
            Shape::Drawn(bitmap)
        }
    };
    let typesetter = Typesetter::new(charset);
    let same = candidates
        .iter()
        .find(|&&character| typesetter.exact(character).is_some_and(|piece| piece.shape == shape));
    same.or(candidates.first()).copied()
}
