//! Large digits that are two or four rows high.
//!
//! A *figure* is one large character. It is built from *strokes*, which are shapes of one cell
//! each. A stroke is a glyph, so it needs a slot.

use super::{Block, Layout, Piece, Place, Typesetter, font};
use crate::hardware::hd44780::Bitmap;

/// The characters that have a large form.
const FIGURES: &str = "0123456789:.-% ";

// The drawings ("art") of the figures, in the order of `FIGURES` and separated by `|`. Each
// character of a drawing is one cell.
const TWO_ROWS: [&str; 2] = [
    "█▔█|▔█ |══█|▔═█|█▂█|█══|█══|▔▔█|█═█|█═█|•| |▂▂|•▂▔| ",
    "█▂█|▂█▂|█▂▂|▂▂█|  █|▂▂█|█▂█|  █|█▂█|▂▂█|•|.|  |▂▔•| ",
];
const FOUR_ROWS: [&str; 4] = [
    "█▀█|▄█ |▀▀█|▀▀█|█ █|█▀▀|█▀▀|▀▀█|█▀█|█▀█| | |  |█ ▄| ",
    "█ █| █ |▄▄█| ▄█|█▄█|█▄▄|█▄▄|  █|█▄█|█▄█|•| |▄▄| ▄▀| ",
    "█ █| █ |█  |  █|  █|  █|█ █|  █|█ █|  █|•| |  |▄▀ | ",
    "█▄█|▄█▄|█▄▄|▄▄█|  █|▄▄█|█▄█|  █|█▄█|▄▄█| |.|  |▀ █| ",
];

/// For each stroke: the character that marks it in the art, its eight rows of dots, and the ASCII
/// character to show if no slot is free.
const STROKES: [(char, [u8; 8], char); 7] = [
    ('▔', [31, 31, 31, 0, 0, 0, 0, 0], '"'),
    ('▂', [0, 0, 0, 0, 0, 31, 31, 31], '_'),
    ('═', [31, 31, 31, 0, 0, 0, 31, 31], '='),
    ('▀', [31, 31, 31, 31, 0, 0, 0, 0], '"'),
    ('▄', [0, 0, 0, 0, 31, 31, 31, 31], '_'),
    ('•', [0, 0, 14, 14, 14, 0, 0, 0], 'o'),
    ('.', [0, 0, 0, 0, 0, 14, 14, 14], '.'),
];

/// The most cells of a line that are considered. This is twice the width of the widest panel.
const LONGEST: usize = 80;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Gaps {
    Between,
    None,
}

/// One size of big digits.
#[derive(Clone, Copy)]
pub struct BigFont {
    art: &'static [&'static str],
}

/// One character, as columns of cells from left to right. Each column runs from top to bottom.
struct Figure {
    columns: Vec<Vec<Piece>>,
    /// Whether the figure is wider than one cell. Two adjacent wide figures touch unless a blank
    /// column is put between them.
    is_wide: bool,
}

impl BigFont {
    /// Returns the tallest font that is at most `rows` high, or `None` if neither font fits.
    pub fn fitting(rows: usize) -> Option<Self> {
        [&FOUR_ROWS[..], &TWO_ROWS]
            .into_iter()
            .find(|art| art.len() <= rows)
            .map(|art| Self { art })
    }

    /// Typesets the first of `lines` in large figures. A character that has no large form is shown
    /// at normal size on the bottom row. If the digits do not all fit, the whole line is shown at
    /// normal size instead.
    pub fn block(self, lines: &[String], layout: Layout, typesetter: &Typesetter<'_>) -> Block {
        let Layout { width, align, .. } = layout;
        let line = lines.first().map_or("", |line| line.trim_end());
        let next = if lines.len() > 1 { Some(Place { line: 1, offset: 0 }) } else { None };
        let pieces: Vec<_> =
            typesetter.pieces(line).map(|(_, piece)| piece).take(LONGEST).collect();
        let figures: Vec<_> = pieces.iter().map(|&piece| self.figure(piece, typesetter)).collect();
        let needed = pieces.iter().rposition(is_digit).map_or(0, |last| last + 1);

        // Try to fit the whole line, and failing that the part up to its last digit. In each case,
        // drop the gaps between figures if necessary, because touching digits are better than
        // missing ones.
        let fitting = [figures.len(), needed].into_iter().find_map(|count| {
            [Gaps::Between, Gaps::None]
                .into_iter()
                .find(|&gaps| self.columns(&figures[..count], gaps).len() <= width)
        });
        let Some(gaps) = fitting else {
            return Block { next, ..plain(line, &pieces, layout, typesetter) };
        };
        let mut columns = self.columns(&figures, gaps);
        let is_clipped = columns.len() > width;
        columns.truncate(width);
        columns.splice(..0, vec![self.blank(); align.margin(width - columns.len())]);
        let mut rows = Vec::new();
        for y in 0..self.art.len() {
            rows.push(columns.iter().map(|column| column[y]).collect());
        }
        Block { rows, is_clipped, next, ..Block::default() }
    }

    fn blank(self) -> Vec<Piece> {
        vec![Piece::SPACE; self.art.len()]
    }

    fn columns(self, figures: &[Figure], gaps: Gaps) -> Vec<Vec<Piece>> {
        let mut columns = Vec::new();
        for (index, figure) in figures.iter().enumerate() {
            if gaps == Gaps::Between && index > 0 && figure.is_wide && figures[index - 1].is_wide {
                columns.push(self.blank());
            }
            columns.extend_from_slice(&figure.columns);
        }
        columns
    }

    fn figure(self, piece: Piece, typesetter: &Typesetter<'_>) -> Figure {
        let text = piece.text.map(|text| if text == '−' { '-' } else { text });
        let Some(index) = text.and_then(|text| FIGURES.find(text)) else {
            let mut column = vec![Piece::SPACE; self.art.len() - 1];
            column.push(piece);
            return Figure { columns: vec![column], is_wide: false };
        };
        let mut columns: Vec<Vec<Piece>> = Vec::new();
        for art in self.art.iter().filter_map(|row| row.split('|').nth(index)) {
            columns.resize(art.chars().count(), Vec::new());
            for (column, mark) in columns.iter_mut().zip(art.chars()) {
                column.push(stroke(mark, typesetter));
            }
        }
        Figure { is_wide: columns.len() > 1, columns }
    }
}

/// Lays out the line at normal size. If the right edge still cuts digits off a number, the visible
/// part of that number is replaced by `#` signs, as in a spreadsheet.
fn plain(line: &str, pieces: &[Piece], layout: Layout, typesetter: &Typesetter<'_>) -> Block {
    let mut block = layout.first_block(&[line.into()], typesetter);
    let is_of_number =
        |piece: &Piece| piece.text.is_some_and(|text| "0123456789.,:-".contains(text));
    let mut lost = pieces.iter().skip(layout.width).take_while(|piece| is_of_number(piece));
    if lost.any(is_digit) {
        for piece in block.rows[0].iter_mut().rev().take_while(|piece| is_of_number(piece)) {
            *piece = typesetter.plain('#');
        }
    }
    block
}

fn is_digit(piece: &Piece) -> bool {
    piece.text.is_some_and(|text| text.is_ascii_digit())
}

fn stroke(mark: char, typesetter: &Typesetter<'_>) -> Piece {
    let piece = match STROKES.iter().find(|(name, ..)| *name == mark) {
        Some(&(_, rows, _)) => typesetter.drawn(Bitmap::from(rows), mark),
        None => typesetter.exact(mark),
    };
    piece.unwrap_or_else(|| Piece { stands_for: Some(mark), ..typesetter.plain(mark) })
}

/// Returns the ASCII character to show for a stroke that has no slot, or `None` if `character` is
/// not a stroke. `character` is either the stroke's mark in the art, or a character of the built-in
/// font with the same dots, which is what `--stdout` prints for the stroke.
pub fn fallback(character: char) -> Option<char> {
    if character == '█' {
        // Some ROMs have no full block.
        return Some('H');
    }
    let dots = font::glyph(character);
    let mut strokes = STROKES.iter();
    let stroke = strokes.find(|&&(mark, rows, _)| mark == character || dots == Some(rows.into()));
    stroke.map(|&(.., fallback)| fallback)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn every_figure_is_a_rectangle_unlike_any_other() {
        for art in [&TWO_ROWS[..], &FOUR_ROWS] {
            let figure = |index| art.iter().map(|row| row.split('|').nth(index).unwrap()).collect();
            let figures: BTreeSet<Vec<&str>> = (0..FIGURES.len()).map(figure).collect();
            assert_eq!(figures.len(), FIGURES.len());
            for rows in figures {
                assert!(rows.iter().all(|row| row.chars().count() == rows[0].chars().count()));
            }
        }
    }
}
