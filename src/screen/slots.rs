//! The eight glyph slots, which all writers share.

use serde::{Deserialize, Serialize};

use super::{Cell, Screen};
use crate::{
    hd44780::{Bitmap, Code, Slot},
    text::{Charset, Shape, Typesetter, is_spellable},
};

/// What a slot holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Glyph {
    /// There for as long as a cell shows it.
    Automatic(Bitmap),
    /// Reserved by `cgram-load`, perhaps for a character.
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
    /// The character that is to print it.
    pub binding: Option<char>,
}

impl Screen {
    /// Reserves a slot for each glyph. Text that was showing one of them keeps its look in another
    /// slot or, failing that, gets a plain stand-in.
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
            // A cell that names its slot by number, or by the character bound to it, follows it.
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

    /// Makes a cell show its character as well as it can without a slot. If that takes another
    /// alphabet, the rest of its word follows.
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

    /// Gives a loaded slot back. Its glyph stays for as long as a cell shows it.
    pub fn free(&mut self, slot: Slot) {
        self.glyphs[slot.index()] = self.glyph(slot).map(|glyph| Glyph::Automatic(glyph.bitmap()));
        self.free_unused_slots();
    }

    /// The slot that holds `bitmap`, after putting it in a free one if need be.
    ///
    /// `old_glyphs` is what the slots held before this change. It is best to return to the same slot,
    /// and worst to take one whose old glyph is still in sight until the cells are painted.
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
