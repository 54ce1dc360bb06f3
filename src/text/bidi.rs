//! Right-to-left text, for a controller that only writes left to right.

use unicode_bidi::{
    BidiClass, Direction, Level, ParagraphBidiInfo, bidi_class, get_base_direction,
};
use unicode_bidi_mirroring::get_mirrored;

use super::{Piece, Typesetter, font};

/// Reorders one row of `line`.
pub fn to_visual_order(row: Vec<Piece>, line: &str, typesetter: &Typesetter<'_>) -> Vec<Piece> {
    let is_rtl = |piece| matches!(bidi_class(character_of(piece)), BidiClass::R | BidiClass::AL);
    if !row.iter().any(is_rtl) {
        return row;
    }
    let text: String = row.iter().map(character_of).collect();
    let base = if get_base_direction(line) == Direction::Rtl { Level::rtl() } else { Level::ltr() };
    let levels = ParagraphBidiInfo::new(&text, Some(base)).reordered_levels_per_char(0..text.len());
    let mirrored = |piece: Piece| typesetter.exact(get_mirrored(piece.text?)?);
    ParagraphBidiInfo::reorder_visual(&levels)
        .into_iter()
        .map(|at| mirrored(row[at]).filter(|_| levels[at].is_rtl()).unwrap_or(row[at]))
        .collect()
}

/// The character whose direction a piece has. A Hebrew letter that found no slot keeps its place
/// in its word, while Arabic, which is always spelt out, reads from the left.
fn character_of(piece: &Piece) -> char {
    let drawable = piece.stands_for.filter(|&original| font::glyph(original).is_some());
    drawable.or(piece.text).unwrap_or('*')
}
