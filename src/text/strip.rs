//! The cells of a whole line that is to slide past a window.
//!
//! Each word's form is settled here, once, so that it cannot change while the word is in sight.

use std::collections::BTreeSet;

use unicode_segmentation::UnicodeSegmentation;

use super::{Piece, Shape, Typesetter, bidi::to_visual_order};
use crate::hd44780::Bitmap;

/// What is seen of a strip at one time.
#[derive(Clone, Copy)]
pub struct Window {
    pub width: usize,
    /// The blank cells between the end of the line and its next start.
    pub gap: usize,
}

/// Sets `line` so that no window on it needs more slots than the typesetter has free.
pub fn set(line: &str, window: Window, typesetter: &Typesetter<'_>) -> Vec<Piece> {
    let mut strip: Vec<Piece> = Vec::new();
    for (offset, word) in line.split_word_bound_indices() {
        let mut sparing = typesetter.clone();
        sparing.denied.clear();
        loop {
            let pieces: Vec<_> =
                sparing.pieces_from(strip.len(), word).map(|(_, piece)| piece).collect();
            match one_too_many(&strip, &pieces, &line[offset + word.len()..], window, typesetter) {
                Some(bitmap) => sparing.denied.insert(bitmap),
                None => {
                    strip.extend(pieces);
                    break;
                }
            };
        }
    }
    to_visual_order(strip, line, typesetter)
}

/// A glyph of `word` for which some window has no slot.
fn one_too_many(
    before: &[Piece],
    word: &[Piece],
    after: &str,
    window: Window,
    typesetter: &Typesetter<'_>,
) -> Option<Bitmap> {
    let own = glyphs_to_find(word, typesetter);
    if own.is_empty() {
        return None;
    }
    let mut cells = [&before[before.len().saturating_sub(window.width)..], word].concat();
    // The end of the line is in sight together with its start.
    let until_start = after.graphemes(true).take(window.width).count() + window.gap;
    cells.resize(cells.len() + until_start.min(window.width), Piece::SPACE);
    cells.extend(before.iter().chain(word).take(window.width));

    for visible in cells.windows(window.width.min(cells.len())) {
        let glyphs = glyphs_to_find(visible, typesetter);
        if glyphs.len() > typesetter.free_slots {
            if let Some(&bitmap) = glyphs.iter().rev().find(|bitmap| own.contains(bitmap)) {
                return Some(bitmap);
            }
        }
    }
    None
}

/// The glyphs of `pieces` that have no slot yet, in order, each once.
pub fn glyphs_to_find(pieces: &[Piece], typesetter: &Typesetter<'_>) -> Vec<Bitmap> {
    let mut seen = BTreeSet::new();
    let mut glyphs = Vec::new();
    for piece in pieces {
        if let Shape::Drawn(bitmap) = piece.shape {
            if !typesetter.slotted.contains(&bitmap) && seen.insert(bitmap) {
                glyphs.push(bitmap);
            }
        }
    }
    glyphs
}
