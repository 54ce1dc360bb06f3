//! A bar graph, one dot column fine.

use super::{Piece, Typesetter};
use crate::hd44780::Bitmap;

/// The blocks that read most like 1 to 4 of a cell's five dot columns.
const PARTS: [char; 4] = ['▎', '▍', '▋', '▊'];

pub struct Bar {
    /// How much of the bar is lit. Beyond 0 and 1 it is empty or full.
    pub share: f64,
    pub cells: usize,
}

impl Bar {
    pub fn pieces(&self, typesetter: &Typesetter<'_>) -> Vec<Piece> {
        let lit =
            (self.share.clamp(0.0, 1.0) * (self.cells * Bitmap::WIDTH) as f64).round() as usize;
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
