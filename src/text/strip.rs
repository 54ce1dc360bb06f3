//! Typesets a whole scrolling line into a *strip* of pieces, of which a *window* is visible.
//!
//! Where a window would need too many slots, a word uses fallback characters instead. That choice
//! is made here, once for each word, so that a word cannot change while it is visible.

use std::collections::BTreeSet;

use unicode_segmentation::UnicodeSegmentation;

use super::{Piece, Shape, Typesetter, bidi::to_visual_order, spelling::separator};
use crate::hardware::hd44780::Bitmap;

/// The dimensions, in cells, of the view through which a strip scrolls.
#[derive(Clone, Copy)]
pub struct Window {
    pub width: usize,
    /// The number of blank cells between the end of the line and the start of its next repetition.
    pub gap: usize,
}

/// Typesets `line` so that no position of the window needs more slots than the typesetter has free.
pub fn set(line: &str, window: Window, typesetter: &Typesetter<'_>) -> Vec<Piece> {
    let typesetter = &typesetter.for_line(line);
    let mut strip: Vec<Piece> = Vec::new();
    for (offset, word) in words(line) {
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

/// Splits `line` into words, each with its byte offset. An exponent or a fraction stays with the
/// number before it, because its fallback depends on that.
fn words(line: &str) -> Vec<(usize, &str)> {
    let mut words: Vec<(usize, &str)> = Vec::new();
    for (offset, word) in line.split_word_bound_indices() {
        let is_bound = word.starts_with(|sign| separator(&line[..offset], sign).is_some());
        match words.last_mut() {
            Some((start, number)) if is_bound => *number = &line[*start..offset + word.len()],
            _ => words.push((offset, word)),
        }
    }
    words
}

/// Returns a glyph of `word` that must be given up because some position of the window would need
/// too many slots, or `None` if the word fits. `before` is the strip so far, and `after` is the
/// text that follows the word.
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
    // The text wraps round, so a word near the end of the line is visible together with the start
    // of the line. Blanks represent the text in between, which has not been typeset yet.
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

/// Returns the distinct glyphs of `pieces` that do not have a slot yet, in order of appearance.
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
