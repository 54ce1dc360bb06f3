//! Allocates the controller's eight CGRAM *slots*, each of which holds one custom 5x8 *glyph*. All
//! processes that write to a panel share these slots.

use serde::{Deserialize, Serialize};

use super::{Cell, Screen};
use crate::{
    hardware::hd44780::{Bitmap, Code, Slot},
    text::{Charset, Shape, Typesetter, is_spellable},
};

/// What a slot holds.
///
/// It is stored in the record, so the order of its variants and their fields must not change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Glyph {
    /// A glyph that keeps its slot only for as long as some cell shows it.
    Automatic(Bitmap),
    /// A glyph whose slot `cgram-load` has reserved. The character, if any, is bound to the slot
    /// (`--as`), so that printing the character shows this glyph.
    Loaded(Bitmap, Option<char>),
}

impl Glyph {
    pub fn bitmap(self) -> Bitmap {
        match self {
            Self::Automatic(bitmap) | Self::Loaded(bitmap, _) => bitmap,
        }
    }

    pub fn is_loaded(self) -> bool {
        matches!(self, Self::Loaded(..))
    }

    pub fn binding(self) -> Option<char> {
        match self {
            Self::Automatic(_) => None,
            Self::Loaded(_, character) => character,
        }
    }
}

/// A glyph for `cgram-load` to put in a slot.
#[derive(Clone, Copy)]
pub struct Load {
    pub slot: Slot,
    pub bitmap: Bitmap,
    /// The character to bind to the slot, so that printing the character shows this glyph.
    pub binding: Option<char>,
}

impl Screen {
    /// Puts each glyph in its slot, and reserves that slot. If text on the screen was using the
    /// slot, its old glyph moves to another slot. If none is free, the text gets a fallback from
    /// the ROM.
    pub fn load(&mut self, loads: &[Load], charset: &Charset) {
        let before = self.glyphs;
        for load in loads {
            for glyph in self.glyphs.iter_mut().flatten() {
                if let Glyph::Loaded(_, binding) = glyph {
                    binding.take_if(|character| Some(*character) == load.binding);
                }
            }
            self.glyphs[load.slot.index()] = Some(Glyph::Loaded(load.bitmap, load.binding));
        }
        for index in 0..self.cells.len() {
            // A cell shows the newly loaded glyph if it named the slot by number (so it has no
            // `text`), or if its character is now bound to the slot. Other cells keep their old
            // glyph.
            let Cell { code: Code::Slot(slot), text: Some(text), .. } = self.cells[index] else {
                continue;
            };
            let Some(earlier) = before[slot.index()] else { continue };
            if !loads.iter().any(|load| load.slot == slot && load.binding != Some(text)) {
                continue;
            }
            match self.slot_for(earlier.bitmap(), &before) {
                Some(refuge) => self.cells[index].code = Code::Slot(refuge),
                None => self.put_fallback(index, text, charset),
            }
        }
        self.free_unused_slots();
    }

    /// Replaces the cell at `index` with the ROM's best approximation of `character`. For a Greek,
    /// Cyrillic or Hebrew letter, the rest of its word in that row is transliterated too, so that
    /// the word does not mix alphabets.
    pub(super) fn put_fallback(&mut self, index: usize, character: char, charset: &Charset) {
        let row_start = index - index % self.size.cols();
        let is_letter = |at: &usize| self.cells[*at].text.is_some_and(is_spellable);
        let mut word = vec![(index, character)];
        if is_spellable(character) {
            let before = (row_start..index).rev().take_while(is_letter);
            let after = (index + 1..row_start + self.size.cols()).take_while(is_letter);
            word.extend(before.chain(after).filter_map(|at| Some((at, self.cells[at].text?))));
        }
        for (index, letter) in word {
            let plain = Typesetter::new(charset).plain(letter);
            if let Shape::Rom(code) = plain.shape {
                self.cells[index].code = Code::Rom(code);
                self.cells[index].text = plain.text;
            }
        }
    }

    /// Cancels the reservation that `cgram-load` made for a slot. The glyph stays in the slot for
    /// as long as a cell shows it.
    pub fn free(&mut self, slot: Slot) {
        self.glyphs[slot.index()] = self.glyph(slot).map(|glyph| Glyph::Automatic(glyph.bitmap()));
        self.free_unused_slots();
    }

    /// Returns the slot that holds `bitmap`, after putting the bitmap in a free slot if necessary.
    /// Returns `None` if no slot is free.
    ///
    /// `old_glyphs` is what the slots held before this change. The best free slot is one that held
    /// this bitmap, and the next best is one that was empty. Any other slot is a last resort,
    /// because cells on the display still show it, and would show the wrong glyph until they are
    /// repainted.
    pub(super) fn slot_for(
        &mut self,
        bitmap: Bitmap,
        old_glyphs: &[Option<Glyph>; Slot::COUNT],
    ) -> Option<Slot> {
        if let Some(slot) = Slot::all().find(|&slot| self.bitmap(slot) == Some(bitmap)) {
            return Some(slot);
        }
        let free = Slot::all().filter(|&slot| self.glyph(slot).is_none());
        let slot = free.min_by_key(|slot| match old_glyphs[slot.index()] {
            Some(earlier) if earlier.bitmap() == bitmap => 0,
            None => 1,
            Some(_) => 2,
        })?;
        self.glyphs[slot.index()] = Some(Glyph::Automatic(bitmap));
        Some(slot)
    }

    pub(super) fn free_unused_slots(&mut self) {
        for slot in Slot::all() {
            let is_shown = self.cells.iter().any(|cell| cell.code == Code::Slot(slot));
            self.glyphs[slot.index()].take_if(|glyph| !is_shown && !glyph.is_loaded());
        }
    }
}
