//! A horizontal bar graph with a resolution of one column of dots, which is a fifth of a cell.

use super::{Block, Piece, Typesetter};
use crate::hardware::hd44780::Bitmap;

/// The Unicode block elements that look most like a cell with 1 to 4 of its five dot columns lit.
/// They represent the partly filled cell when the screen is rendered as text.
const PARTS: [char; 4] = ['▎', '▍', '▋', '▊'];

/// A label, followed by a bar that takes the rest of the row.
pub struct Bar<'a> {
    pub label: &'a str,
    /// The fraction of the bar that is lit. A value outside 0 to 1 is clamped to that range.
    pub share: f64,
    /// Whether the first row ends with the share as a percentage.
    pub shows_percent: bool,
}

impl Typesetter<'_> {
    /// Returns the pieces of a label, with a space after them unless there are none.
    pub fn label(&self, label: &str) -> Vec<Piece> {
        let mut pieces = self.line(label);
        if pieces.last().is_some_and(|&last| last != Piece::SPACE) {
            pieces.push(Piece::SPACE);
        }
        pieces
    }
}

impl Bar<'_> {
    /// Lays out `height` rows of `width` cells. The label is on the first row, and the bar is
    /// repeated on every row. The result is marked as clipped if no room is left for the bar.
    pub fn block(&self, width: usize, height: usize, typesetter: &Typesetter<'_>) -> Block {
        let label = typesetter.label(self.label);
        let percent =
            if self.shows_percent { typesetter.line(&self.percent()) } else { Vec::new() };
        let cells = width.saturating_sub(label.len() + percent.len());
        let mut bar = self.pieces(cells, typesetter);
        bar.resize(cells, Piece::SPACE);
        let lower_row = [vec![Piece::SPACE; label.len()], bar.clone()].concat();
        let mut rows = vec![[label, bar, percent].concat()];
        rows.resize(height, lower_row);
        Block { rows, is_clipped: cells == 0, ..Block::default() }
    }

    fn percent(&self) -> String {
        // A half must round up even if the division has left it a hair short, as with 28.5.
        format!("{:3}%", (self.share.clamp(0.0, 1.0) * 100.0 + 1e-9).round() as u8)
    }

    fn pieces(&self, cells: usize, typesetter: &Typesetter<'_>) -> Vec<Piece> {
        let lit = (self.share.clamp(0.0, 1.0) * (cells * Bitmap::WIDTH) as f64).round() as usize;
        let full = typesetter.exact('█').unwrap_or_else(|| typesetter.plain('#'));
        let mut pieces = vec![full; lit / Bitmap::WIDTH];
        let columns = lit % Bitmap::WIDTH;
        if columns > 0 {
            let bitmap = Bitmap::from([Bitmap::FULL_ROW << (Bitmap::WIDTH - columns); 8]);
            let nearest = if columns * 2 > Bitmap::WIDTH { full } else { Piece::SPACE };
            pieces.push(typesetter.drawn(bitmap, PARTS[columns - 1]).unwrap_or(nearest));
        }
        pieces
    }
}
