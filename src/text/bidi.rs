//! Right-to-left text, for a controller that only writes left to right.

use unicode_bidi::{
    BidiClass, Direction, Level, ParagraphBidiInfo, bidi_class, get_base_direction,
};
use unicode_bidi_mirroring::get_mirrored;

use super::{Piece, Typesetter};

/// At the start of a line, Unicode's left-to-right override says that it is in order already.
const IN_ORDER: char = '\u{202D}';

/// A row as a line that will not be reordered again.
pub fn keep_order(row: &str) -> String {
    if row.chars().any(is_right_to_left) { format!("{IN_ORDER}{row}") } else { row.into() }
}

/// Reorders one row of `line`.
pub fn to_visual_order(row: Vec<Piece>, line: &str, typesetter: &Typesetter<'_>) -> Vec<Piece> {
    if line.starts_with(IN_ORDER) || !row.iter().map(character_of).any(is_right_to_left) {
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

fn is_right_to_left(character: char) -> bool {
    matches!(bidi_class(character), BidiClass::R | BidiClass::AL)
}

/// A bracket or the like, facing the other way.
fn mirrored(piece: Piece, typesetter: &Typesetter<'_>) -> Piece {
    let mirror = piece.text.and_then(get_mirrored);
    mirror.and_then(|mirror| typesetter.exact(mirror)).unwrap_or(piece)
}

/// The character whose direction a piece has. A word that is spelt out reads from the left.
fn character_of(piece: &Piece) -> char {
    piece.text.unwrap_or('*')
}
