//! Putting text on a screen, within the glyph slots that other text has left.

use super::{Cell, Glyph, Region, Screen, Writer};
use crate::{
    hd44780::{Bitmap, Code, Position, Slot},
    text::{Block, Charset, Piece, Shape, Typesetter},
};

/// Which cells a block is written to.
#[derive(Clone, Copy, Debug)]
pub enum Area {
    /// Every cell of the region, blanks included.
    Region(Region),
    /// Only as many as it has characters, from this place on and then from the left edge.
    From(Position),
}

impl Area {
    /// The row of the block and the cell in it that come to `position`.
    pub fn offset_of(self, position: Position) -> Option<(usize, usize)> {
        match self {
            Self::Region(region) => region.offset_of(position),
            Self::From(start) => {
                let down = position.row.index().checked_sub(start.row.index())?;
                let margin = if down == 0 { start.col.index() } else { 0 };
                Some((down, position.col.index().checked_sub(margin)?))
            }
        }
    }
}

impl Screen {
    /// Writes the block that `lay_out` makes, and returns it.
    ///
    /// A glyph that finds no slot is replaced by a stand-in, which may be wider and so change what
    /// is in sight. So the block is laid out again, without that glyph, until all of it fits.
    pub fn write(
        &mut self,
        area: Area,
        writer: Writer,
        charset: &Charset,
        mut lay_out: impl FnMut(&Typesetter<'_>) -> Block,
    ) -> Block {
        let mut typesetter = self.typesetter(area, charset);
        loop {
            let block = lay_out(&typesetter);
            let mut trial = self.clone();
            let slotless =
                trial.place(&self.spread(&block, area, writer), Some(writer), &self.glyphs);
            let Some(bitmap) = slotless else {
                *self = trial;
                return block;
            };
            // One at a time, since a word that is spelt out gives its other slots back.
            typesetter.denied.insert(bitmap);
        }
    }

    /// Knows the slots that stay in use when `area` is written over.
    fn typesetter<'a>(&self, area: Area, charset: &'a Charset) -> Typesetter<'a> {
        let mut typesetter = Typesetter::new(charset);
        for slot in Slot::all() {
            let Some(glyph) = self.glyph(slot) else { continue };
            typesetter.bound.extend(glyph.binding().map(|character| (character, slot)));
            let is_shown_outside = self.cells().any(|(position, cell)| {
                cell.code == Code::Slot(slot) && area.offset_of(position).is_none()
            });
            if glyph.is_loaded() || is_shown_outside {
                typesetter.slotted.insert(glyph.bitmap());
                typesetter.free_slots -= 1;
            }
        }
        typesetter
    }

    /// The new piece, if any, for each cell.
    fn spread(&self, block: &Block, area: Area, writer: Writer) -> Vec<Option<Piece>> {
        let mut pieces = Vec::new();
        for (position, cell) in self.cells() {
            let Some((down, right)) = area.offset_of(position) else {
                pieces.push(None);
                continue;
            };
            let piece = block.rows.get(down).and_then(|row| row.get(right)).copied();
            // From a cursor on, only what an earlier frame of the same command wrote is blanked.
            let is_blanked = matches!(area, Area::Region(_)) || cell.writer == Some(writer);
            pieces.push(if is_blanked { piece.or(Some(Piece::SPACE)) } else { piece });
        }
        pieces
    }

    /// Returns the first glyph that found no slot. `old_glyphs` is what the slots held before.
    pub(super) fn place(
        &mut self,
        pieces: &[Option<Piece>],
        writer: Option<Writer>,
        old_glyphs: &[Option<Glyph>; Slot::COUNT],
    ) -> Option<Bitmap> {
        let mut shapes = Vec::new();
        for (cell, piece) in self.cells.iter_mut().zip(pieces) {
            if let Some(piece) = piece {
                *cell = Cell::BLANK;
                shapes.push(piece.shape);
            }
        }
        self.free_unused_slots();

        // Slots that are named by number are spoken for. So are those of glyphs that stay in sight,
        // which a new glyph must not push about.
        for slot in Slot::all() {
            if shapes.contains(&Shape::Slot(slot)) {
                self.glyphs[slot.index()].get_or_insert(Glyph::Automatic(Bitmap::BLANK));
            }
        }
        for glyph in old_glyphs.iter().flatten() {
            if shapes.contains(&Shape::Drawn(glyph.bitmap())) {
                self.slot_for(glyph.bitmap(), old_glyphs);
            }
        }

        let mut slotless = None;
        for (index, piece) in pieces.iter().enumerate() {
            let Some(Piece { shape, text, .. }) = *piece else { continue };
            let code = match shape {
                Shape::Rom(code) => Code::Rom(code),
                Shape::Slot(slot) => Code::Slot(slot),
                Shape::Drawn(bitmap) => {
                    let Some(slot) = self.slot_for(bitmap, old_glyphs) else {
                        slotless.get_or_insert(bitmap);
                        continue;
                    };
                    Code::Slot(slot)
                }
            };
            self.cells[index] = Cell { code, text, writer };
        }
        slotless
    }
}
