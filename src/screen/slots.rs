//! The eight glyph slots, which all writers share.

use serde::{Deserialize, Serialize};

use super::{Cell, Screen};
use crate::{
    hd44780::{Bitmap, Code, Slot},
    text::{Charset, Shape, Typesetter},
};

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

impl Screen {
    /// Reserves a slot for each glyph. Text that was showing one of them keeps its look in another
    /// slot or, failing that, gets a plain stand-in.
    pub fn load(&mut self, loads: &[(Slot, Bitmap, Option<char>)], charset: &Charset) {
        let before = self.glyphs;
        for &(slot, bitmap, binding) in loads {
            for glyph in self.glyphs.iter_mut().flatten().filter(|it| it.binding() == binding) {
                if let Glyph::Loaded(_, earlier_binding) = glyph {
                    *earlier_binding = None;
                }
            }
            self.glyphs[slot.index()] = Some(Glyph::Loaded(bitmap, binding));
        }
        for index in 0..self.cells.len() {
            // A cell that names its slot by number, or by the character bound to it, follows it.
            let Cell { code: Code::Slot(slot), text: Some(text), .. } = self.cells[index] else {
                continue;
            };
            let is_displaced = loads.iter().any(|load| load.0 == slot && load.2 != Some(text));
            let Some(look) = before[slot.index()].filter(|_| is_displaced) else { continue };
            if let Some(refuge) = self.slot_for(look.bitmap(), &before) {
                self.cells[index].code = Code::Slot(refuge);
            } else {
                let plain = Typesetter::new(charset).plain(text);
                if let Shape::Rom(code) = plain.shape {
                    (self.cells[index].code, self.cells[index].text) =
                        (Code::Rom(code), plain.text);
                }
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
    /// `on_glass` is what the slots held before this change. It is best to return to the same slot,
    /// and worst to take one whose old glyph is still in sight until the cells are painted.
    pub(super) fn slot_for(
        &mut self,
        bitmap: Bitmap,
        on_glass: &[Option<Glyph>; Slot::COUNT],
    ) -> Option<Slot> {
        let holds = |glyph: Option<Glyph>| glyph.is_some_and(|glyph| glyph.bitmap() == bitmap);
        Slot::all().find(|&slot| holds(self.glyph(slot))).or_else(|| {
            let free = Slot::all().filter(|&slot| self.glyph(slot).is_none());
            let earlier = |slot: &Slot| on_glass[slot.index()];
            let slot = free.min_by_key(|slot| (!holds(earlier(slot)), earlier(slot).is_some()))?;
            self.glyphs[slot.index()] = Some(Glyph::Automatic(bitmap));
            Some(slot)
        })
    }

    pub(super) fn free_unused_slots(&mut self) {
        for slot in Slot::all() {
            let is_shown = self.cells.iter().any(|cell| cell.code == Code::Slot(slot));
            self.glyphs[slot.index()].take_if(|glyph| !is_shown && !glyph.is_loaded());
        }
    }
}
