//! Combines a screen with *layers*, which are the rectangles of text of its notices.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{Cell, Region, Screen};
use crate::{
    hardware::hd44780::{Bitmap, CursorStyle, Position, Slot},
    text::{Charset, Family, Piece, Shape},
};

/// The pieces that cover one region. A piece stores its glyph's bitmap, and the glyph is given a
/// slot only while it is visible.
///
/// It is stored in the record, so the order of its fields must not change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Layer {
    pub region: Region,
    pub rows: Vec<Vec<Piece>>,
}

impl Layer {
    fn piece_at(&self, position: Position) -> Option<Piece> {
        let (down, right) = self.region.offset_of(position)?;
        Some(self.rows.get(down).and_then(|row| row.get(right)).copied().unwrap_or(Piece::SPACE))
    }
}

impl Screen {
    /// Returns a copy of this screen in which every cell is blank. Only loaded glyphs keep their
    /// slots.
    pub fn emptied(&self) -> Self {
        let mut screen = self.clone();
        screen.cells.fill(Cell::BLANK);
        screen.free_unused_slots();
        screen
    }

    /// Returns this screen as it looks when covered by `layers`. The first layer is on top, and
    /// slots are given out from the top down. `shown` is the screen that is on the display now. Its
    /// glyphs keep their slots where possible, so that nothing flickers.
    pub fn beneath(&self, layers: &[&Layer], shown: &Self, charset: &Charset) -> Self {
        let mut screen = self.emptied();
        let visible = self.visible_pieces(layers);
        let granted = screen.grant_slots(&visible);

        let mut pieces = vec![None; self.cells.len()];
        let mut slotless = Vec::new();
        for (index, piece) in visible {
            match piece.shape {
                Shape::Drawn(bitmap) if !granted.contains(&bitmap) => {
                    slotless.push((index, piece.text))
                }
                _ => pieces[index] = Some(piece),
            }
        }
        screen.place(&pieces, None, &shown.glyphs);
        for &(index, text) in &slotless {
            screen.cells[index].text = text;
        }
        for (index, text) in slotless {
            screen.put_fallback(index, text.unwrap_or('?'), charset);
        }
        screen.free_unused_slots();

        // Cancel any display shift, which would move the layers too. Hide the cursor if a layer
        // covers it.
        screen.shift = 0;
        if layers.iter().any(|layer| layer.region.contains(self.cursor.position)) {
            screen.cursor.style = CursorStyle::Off;
        }
        screen
    }

    /// Returns the index and the visible piece of every cell. The cells of the top layer come
    /// first, and the cells that no layer covers come last.
    fn visible_pieces(&self, layers: &[&Layer]) -> Vec<(usize, Piece)> {
        let mut pieces = Vec::new();
        let mut uncovered: Vec<_> = self.size.positions().enumerate().collect();
        for layer in layers {
            for &(index, position) in &uncovered {
                pieces.extend(layer.piece_at(position).map(|piece| (index, piece)));
            }
            uncovered.retain(|&(_, position)| !layer.region.contains(position));
        }
        pieces.extend(uncovered.into_iter().map(|(index, _)| (index, self.piece(index))));
        pieces
    }

    /// Returns the glyphs that get a slot. These are all of the loaded glyphs, and then the glyphs
    /// of `pieces` in order until the slots run out. Punctuation comes last, a family at a time.
    fn grant_slots(&self, pieces: &[(usize, Piece)]) -> BTreeSet<Bitmap> {
        let mut granted = BTreeSet::new();
        let mut room: usize = 0;
        for slot in Slot::all() {
            if let Some(bitmap) = self.bitmap(slot) {
                granted.insert(bitmap);
            } else if pieces.iter().all(|(_, piece)| piece.shape != Shape::Slot(slot)) {
                room += 1;
            }
        }
        let pieces = pieces.iter().map(|(_, piece)| piece);
        for piece in pieces.clone().filter(|piece| Family::of_glyph(piece).is_none()) {
            match piece.shape {
                Shape::Drawn(bitmap) if room > 0 => room -= usize::from(granted.insert(bitmap)),
                _ => {}
            }
        }
        for family in Family::all_in(pieces.clone()) {
            let mut with_family = granted.clone();
            for piece in pieces.clone().filter(|piece| Family::of_glyph(piece) == Some(family)) {
                if let Shape::Drawn(bitmap) = piece.shape {
                    with_family.insert(bitmap);
                }
            }
            if let Some(left) = room.checked_sub(with_family.len() - granted.len()) {
                (room, granted) = (left, with_family);
            }
        }
        granted
    }
}
