//! Putting text on a screen, within the glyph slots that other text has left.

use std::collections::BTreeSet;

use super::{Cell, Glyph, Region, Screen, Writer};
use crate::{
    hd44780::{Bitmap, Code, Col, Position, Slot},
    text::{Charset, Page, Piece, Shape, Typesetter},
};

/// Which cells a page is written to.
#[derive(Clone, Copy, Debug)]
pub enum Cover {
    /// Every cell of the region, blanks included.
    Region(Region),
    /// Only as many as it has characters, from this place on and then from the left edge.
    From(Position),
}

impl Screen {
    /// Writes the page that `lay_out` makes, and returns it.
    ///
    /// A glyph that finds no slot is replaced by a stand-in, which may be wider and so change what
    /// is in sight. So the page is laid out again, without that glyph, until all of it fits.
    pub fn write(
        &mut self,
        cover: Cover,
        writer: Writer,
        charset: &Charset,
        mut lay_out: impl FnMut(&Typesetter<'_>) -> Page,
    ) -> Page {
        let mut typesetter = Typesetter::new(charset);
        typesetter.bound =
            Slot::all().filter_map(|slot| Some((self.glyph(slot)?.binding()?, slot))).collect();
        loop {
            let page = lay_out(&typesetter);
            let mut trial = self.clone();
            let homeless = trial.place(&self.spread(&page, cover, writer), writer);
            if homeless.is_empty() {
                *self = trial;
                return page;
            }
            typesetter.denied.extend(homeless);
        }
    }

    pub fn clear(&mut self, region: Region, writer: Writer) {
        self.place(&self.spread(&Page::default(), Cover::Region(region), writer), writer);
    }

    /// The new piece, if any, for each cell.
    fn spread(&self, page: &Page, cover: Cover, writer: Writer) -> Vec<Option<Piece>> {
        let piece = |down: usize, right: usize| page.rows.get(down)?.get(right).copied();
        let new = |(position, cell): (Position, Cell)| match cover {
            Cover::Region(region) => {
                region.offset_of(position).map(|(y, x)| piece(y, x).unwrap_or(Piece::SPACE))
            }
            Cover::From(start) => {
                let down = position.row.index().checked_sub(start.row.index())?;
                let margin = if down == 0 { start.col } else { Col::default() };
                let right = position.col.index().checked_sub(margin.index())?;
                // What an earlier frame of the same command wrote must not linger.
                piece(down, right).or((cell.writer == Some(writer)).then_some(Piece::SPACE))
            }
        };
        self.cells().map(new).collect()
    }

    /// Returns the glyphs that found no slot.
    fn place(&mut self, pieces: &[Option<Piece>], writer: Writer) -> BTreeSet<Bitmap> {
        let on_glass = self.glyphs;
        for (cell, _) in self.cells.iter_mut().zip(pieces).filter(|(_, piece)| piece.is_some()) {
            *cell = Cell::BLANK;
        }
        self.free_unused_slots();

        // Slots that are named by number are spoken for. So are those of glyphs that stay in sight,
        // which a new glyph must not push about.
        let shapes = || pieces.iter().flatten().map(|piece| piece.shape);
        for slot in Slot::all().filter(|&slot| shapes().any(|shape| shape == Shape::Slot(slot))) {
            self.glyphs[slot.index()].get_or_insert(Glyph::Automatic(Bitmap::BLANK));
        }
        for bitmap in on_glass.iter().flatten().map(|glyph| glyph.bitmap()) {
            if shapes().any(|shape| shape == Shape::Drawn(bitmap)) {
                self.slot_for(bitmap, &on_glass);
            }
        }

        let mut homeless = BTreeSet::new();
        for (index, piece) in pieces.iter().enumerate() {
            let Some(Piece { shape, text, .. }) = *piece else { continue };
            let code = match shape {
                Shape::Rom(code) => Code::Rom(code),
                Shape::Slot(slot) => Code::Slot(slot),
                Shape::Drawn(bitmap) => self.slot_for(bitmap, &on_glass).map_or_else(
                    || {
                        homeless.insert(bitmap);
                        Cell::BLANK.code
                    },
                    Code::Slot,
                ),
            };
            self.cells[index] = Cell { code, text, writer: Some(writer) };
        }
        homeless
    }
}
