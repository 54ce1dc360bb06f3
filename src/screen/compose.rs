//! Writes text onto a screen, and assigns slots to its glyphs.
//! The text cannot use a slot that `lcd cgram-load` has reserved, or that other cells need.

use super::{Cell, Glyph, Region, Screen, Writer};
use crate::{
    hardware::hd44780::{Bitmap, Code, Position, Slot},
    text::{Block, Charset, Family, Piece, Shape, Typesetter},
};

/// Which cells a block is written to.
#[derive(Clone, Copy, Debug)]
pub enum Area {
    /// Every cell of the region, blanks included.
    Region(Region),
    /// Only the cells for which the block has pieces. The first row starts at this position, and
    /// later rows start at the left edge of the screen.
    From(Position),
}

impl Area {
    /// Returns the `(row, column)` within the block that is written to `position`, or `None` if
    /// `position` is outside the area.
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

/// The result of one layout of a text.
struct Composition {
    screen: Screen,
    block: Block,
    /// The first glyph for which no slot was free.
    slotless: Option<Bitmap>,
}

impl Screen {
    /// Writes the block that `lay_out` makes, and returns that block.
    ///
    /// A glyph that gets no slot is replaced by a fallback, which may be wider and so change which
    /// text is visible. `lay_out` is therefore called again, with that glyph denied, until every
    /// glyph in the block has a slot. Punctuation is given up first, and gets the slots that are
    /// left at the end.
    pub fn write(
        &mut self,
        area: Area,
        writer: Writer,
        charset: &Charset,
        mut lay_out: impl FnMut(&Typesetter<'_>) -> Block,
    ) -> Block {
        let mut trial = |typesetter: &Typesetter<'_>| {
            let block = lay_out(typesetter);
            let mut screen = self.clone();
            let slotless =
                screen.place(&self.spread(&block, area, writer), Some(writer), &self.glyphs);
            Composition { screen, block, slotless }
        };
        let mut typesetter = self.typesetter(area, charset);
        let mut best = trial(&typesetter);
        let mut given_up = Vec::new();
        if best.slotless.is_some() {
            given_up = Family::all_in(best.block.rows.iter().flatten());
        }
        if !given_up.is_empty() {
            typesetter.plain_marks.extend(&given_up);
            best = trial(&typesetter);
        }
        // Deny only one glyph in each round. Denying it may cause its whole word to be
        // transliterated, which frees the slots of that word's other letters.
        while let Some(bitmap) = best.slotless {
            typesetter.denied.insert(bitmap);
            best = trial(&typesetter);
        }
        for family in given_up {
            typesetter.plain_marks.remove(&family);
            match trial(&typesetter) {
                better @ Composition { slotless: None, .. } => best = better,
                _ => typesetter.plain_marks.extend([family]),
            }
        }
        *self = best.screen;
        best.block
    }

    /// Copies the cells that `writer` has on `other`, except where the present writer `is_spared`.
    pub fn adopt(
        &mut self,
        other: &Self,
        writer: Writer,
        is_spared: impl Fn(Writer) -> bool,
        charset: &Charset,
    ) {
        let mut pieces = Vec::new();
        for (index, (ours, theirs)) in self.cells.iter().zip(&other.cells).enumerate() {
            let is_copied = theirs.is_written_by(writer) && !ours.writer.is_some_and(&is_spared);
            pieces.push(is_copied.then(|| other.piece(index)));
        }
        self.place(&pieces, Some(writer), &self.glyphs.clone());
        for (index, piece) in pieces.into_iter().enumerate() {
            // A cell whose glyph has found no slot is left with no writer.
            if let (Some(piece), None) = (piece, self.cells[index].writer) {
                self.cells[index].writer = Some(writer);
                self.put_fallback(index, piece.text.unwrap_or('?'), charset);
            }
        }
    }

    /// Returns the piece that would put the cell at `index` on another screen.
    pub(super) fn piece(&self, index: usize) -> Piece {
        let Cell { code, text, .. } = self.cells[index];
        let shape = match code {
            Code::Rom(code) => Shape::Rom(code),
            Code::Slot(slot) => match self.glyph(slot) {
                Some(Glyph::Automatic(bitmap)) => Shape::Drawn(bitmap),
                _ => Shape::Slot(slot),
            },
        };
        Piece { shape, text, stands_for: None }
    }

    /// Returns a typesetter that knows which slots stay in use when `area` is overwritten.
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

    /// Returns the new piece for each cell of the screen, or `None` for a cell that stays
    /// unchanged.
    fn spread(&self, block: &Block, area: Area, writer: Writer) -> Vec<Option<Piece>> {
        let mut pieces = Vec::new();
        for (position, cell) in self.cells() {
            let Some((down, right)) = area.offset_of(position) else {
                pieces.push(None);
                continue;
            };
            let piece = block.rows.get(down).and_then(|row| row.get(right)).copied();
            // A region is blanked wherever the block has no piece. With `Area::From`, such a cell
            // is blanked only if this same run of `lcd` wrote it in an earlier update.
            let is_blanked = matches!(area, Area::Region(_)) || cell.writer == Some(writer);
            pieces.push(if is_blanked { piece.or(Some(Piece::SPACE)) } else { piece });
        }
        pieces
    }

    /// Writes `pieces`, which has an entry for each cell, and gives their glyphs slots. Returns the
    /// first glyph for which no slot was free, or `None` if all have one. `old_glyphs` is what the
    /// slots held before this change.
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

        // First reserve the slots that pieces name directly. Then give the glyphs that stay visible
        // their old slots, so that a new glyph cannot force them to move.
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
