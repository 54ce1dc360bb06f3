//! A bar graph, one dot column fine.

use super::{Block, Piece, Typesetter};
use crate::hd44780::Bitmap;

/// The blocks that read most like 1 to 4 of a cell's five dot columns.
const PARTS: [char; 4] = ['▎', '▍', '▋', '▊'];

/// A label, and a bar in the rest of the row.
pub struct Bar<'a> {
    pub label: &'a str,
    /// How much of the bar is lit. Beyond 0 and 1 it is empty or full.
    pub share: f64,
}

impl Bar<'_> {
    /// The bar is as high as the block, which is clipped if the label leaves it no room.
    pub fn block(&self, width: usize, height: usize, typesetter: &Typesetter<'_>) -> Block {
        let mut label = typesetter.line(self.label);
        if label.last().is_some_and(|&last| last != Piece::SPACE) {
            label.push(Piece::SPACE);
        }
        let cells = width.saturating_sub(label.len());
        let bar = self.pieces(cells, typesetter);
        let lower_row = [vec![Piece::SPACE; label.len()], bar.clone()].concat();
        let mut rows = vec![[label, bar].concat()];
        rows.resize(height, lower_row);
        Block { rows, is_clipped: cells == 0, next: None }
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
