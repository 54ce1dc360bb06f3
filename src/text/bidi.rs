//! Reorders right-to-left text, because the display is always written from left to right. A row is
//! a list of `Piece`s, each of which is the content for one cell.

use unicode_bidi::{
    BidiClass, Direction, Level, ParagraphBidiInfo, bidi_class, get_base_direction,
};
use unicode_bidi_mirroring::get_mirrored;

use super::{Piece, Typesetter};

/// Unicode's left-to-right override. A line that starts with it is taken to be in display order
/// already, and is not reordered.
const IN_ORDER: char = '\u{202D}';

/// Marks a row that is already in display order, so that it is not reordered again if it is later
/// printed. A row without right-to-left characters needs no mark, and is returned unchanged.
pub fn keep_order(row: &str) -> String {
    if row.chars().any(is_right_to_left) { format!("{IN_ORDER}{row}") } else { row.into() }
}

/// Converts `row` from logical order to display order. `line` is the whole line of text that the
/// row came from, and determines the base direction.
pub fn to_visual_order(row: Vec<Piece>, line: &str, typesetter: &Typesetter<'_>) -> Vec<Piece> {
    if !needs_reordering(&row, line) {
        return row;
    }
    let text: String = row.iter().map(character_of).collect();
    let base = if get_base_direction(line) == Direction::Rtl { Level::rtl() } else { Level::ltr() };
    let levels = ParagraphBidiInfo::new(&text, Some(base)).reordered_levels_per_char(0..text.len());
    let mut visual = Vec::new();
    for index in ParagraphBidiInfo::reorder_visual(&levels) {
        let piece = row[index];
        visual.push(if levels[index].is_rtl() { mirrored(piece, typesetter) } else { piece });
    }
    visual
}

/// Whether the text of `row`, which is from `line`, begins at its right end on the display.
pub fn begins_at_right(row: &[Piece], line: &str) -> bool {
    needs_reordering(row, line) && get_base_direction(line) == Direction::Rtl
}

fn needs_reordering(row: &[Piece], line: &str) -> bool {
    !line.starts_with(IN_ORDER) && row.iter().map(character_of).any(is_right_to_left)
}

fn is_right_to_left(character: char) -> bool {
    matches!(bidi_class(character), BidiClass::R | BidiClass::AL)
}

/// Returns the mirror image of a piece, such as `)` for `(`. Returns the piece unchanged if it has
/// no mirror image that can be shown.
fn mirrored(piece: Piece, typesetter: &Typesetter<'_>) -> Piece {
    let mirror = piece.text.and_then(get_mirrored);
    mirror.and_then(|mirror| typesetter.exact(mirror)).unwrap_or(piece)
}

/// Returns the character that determines a piece's direction. Every piece of a transliterated letter
/// counts as a Latin letter, even the `'` for an alef, so that its word runs left to right as a
/// whole. A raw code has no character, and counts as the neutral `*`.
fn character_of(piece: &Piece) -> char {
    match piece.text {
        Some(text) if text.is_ascii() && piece.stands_for.is_some_and(char::is_alphabetic) => 'a',
        text => text.unwrap_or('*'),
    }
}
