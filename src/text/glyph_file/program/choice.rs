//! Decides which of the arrays in source code are its glyphs. If the answer would be a guess, the
//! result is an error with advice, usually to use `--name`.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    Program,
    array::{Array, COPY_ROWS, Notation},
    calls::{Load, Loads},
};
use crate::{
    sys::failure::excerpt,
    text::glyph_file::{FileGlyph, Flaw, list_names},
};

impl Program<'_> {
    /// Returns the glyphs that the program loads, in the order of their slots. If no load is
    /// recognised, returns the glyphs of all the arrays that look like glyphs.
    pub(super) fn choose(&self, loads: &Loads) -> Result<Vec<FileGlyph>, Flaw> {
        const UNKNOWN: &str = "it is not clear what this call loads, and lcd does not run it";
        if let Some(line) = loads.refused {
            return self.ambiguous(line, UNKNOWN);
        }
        if !loads.certain.is_empty() {
            let loaded = loaded_arrays(&loads.certain);
            let has_others = self.candidates().any(|(index, _)| !loaded.contains(&index));
            return match loads.indirect {
                Some((line, has_slot)) if has_slot || has_others => self.ambiguous(line, UNKNOWN),
                _ => self.in_slot_order(&loads.certain),
            };
        }
        let loaded = loaded_arrays(&loads.likely);
        if !loaded.is_empty() && self.candidates().map(|(index, _)| index).eq(loaded) {
            return self.in_slot_order(&loads.likely);
        }
        match (loads.indirect, self.by_looks()) {
            (Some((line, true)), Ok(glyphs)) if glyphs.len() > 1 => self.ambiguous(line, UNKNOWN),
            (_, glyphs) => glyphs,
        }
    }

    /// Returns the glyphs that `--name` selects. Each name is that of an array, or of one glyph in
    /// an array, such as `frames[2]`.
    pub(super) fn choose_named(&self, names: &[String]) -> Result<Vec<FileGlyph>, Flaw> {
        let mut glyphs = Vec::new();
        for name in names {
            let shown = excerpt(name);
            match self.definitions.get(name.as_str()).map(Vec::as_slice) {
                Some(&[index]) => glyphs.extend_from_slice(self.arrays[index].glyphs()?),
                Some(&[.., last]) => return defined_twice(name, self.arrays[last].line),
                _ => {
                    let mut all = self.arrays.iter().flat_map(Array::glyphs).flatten();
                    match all.find(|glyph| glyph.name.as_ref() == Some(name)) {
                        Some(glyph) => glyphs.push(glyph.clone()),
                        None => return self.ambiguous(1, &format!("no array is named {shown}")),
                    }
                }
            }
        }
        Ok(glyphs)
    }

    fn in_slot_order(&self, loads: &[Load]) -> Result<Vec<FileGlyph>, Flaw> {
        self.check_rivals(loads)?;
        // If every call loads the same glyphs, their order is known even if their slots are not.
        let is_one_set = loads.windows(2).all(|pair| pair[0].glyphs == pair[1].glyphs);
        let mut slots: BTreeMap<u32, &FileGlyph> = BTreeMap::new();
        for load in loads {
            let glyphs = load.glyphs.as_ref().map_err(Flaw::clone)?;
            let first = match load.slot {
                Some(slot) => slot,
                None if is_one_set => return Ok(glyphs.clone()),
                None => return self.ambiguous(load.line, "it is not clear which slot this loads"),
            };
            for (slot, glyph) in (first..u32::MAX).zip(glyphs) {
                if slots.entry(slot).or_insert(glyph).bitmap != glyph.bitmap {
                    if is_one_set {
                        return Ok(glyphs.clone());
                    }
                    let reason = format!("the program loads several glyphs into its slot {slot}");
                    return self.ambiguous(load.line, &reason);
                }
            }
        }
        let placed =
            |(slot, glyph): (u32, &FileGlyph)| FileGlyph { slot: Some(slot), ..glyph.clone() };
        Ok(slots.into_iter().map(placed).collect())
    }

    /// Fails if a loaded array shares its name with a possible glyph array that is not loaded. The
    /// two may be in different branches of an `#if`, so either could be the one that the program
    /// uses.
    fn check_rivals(&self, loads: &[Load]) -> Result<(), Flaw> {
        let loaded = loaded_arrays(loads);
        let names: BTreeSet<_> =
            loaded.iter().filter_map(|&index| self.arrays[index].name).collect();
        for (_, array) in self.candidates().filter(|(index, _)| !loaded.contains(index)) {
            if let Some(name) = array.name.filter(|name| names.contains(name)) {
                return defined_twice(name, array.line);
            }
        }
        Ok(())
    }

    fn by_looks(&self) -> Result<Vec<FileGlyph>, Flaw> {
        if let Some(line) = self.unpacked_at {
            return self
                .ambiguous(line, "this assigns several names at once, and lcd does not run it");
        }
        let candidates: Vec<_> = self.candidates().map(|(_, array)| array).collect();
        let is_alone = candidates.len() == 1;
        let is_mixed = candidates.windows(2).any(|pair| pair[0].notation != pair[1].notation);
        let mut glyphs = Vec::new();
        for array in &candidates {
            if let Some(name) = array.name.filter(|name| !self.is_unique(name)) {
                let mut namesakes = candidates.iter().filter(|other| other.name == array.name);
                if let Some(second) = namesakes.nth(1) {
                    return defined_twice(name, second.line);
                }
            }
            let is_used = array.name.is_some_and(|name| self.uses.counts.get(name) > Some(&1));
            let is_decimal = array.notation == Notation::Decimal;
            let is_odd_one = is_mixed || (is_decimal && !is_alone && !array.is_sized);
            let may_be_pins = array.is_all_different && (is_odd_one || is_used);
            let may_be_a_table = array.is_wide && (is_decimal || !is_alone);
            if array.notation != Notation::Dots && (may_be_pins || may_be_a_table) {
                return self.ambiguous(array.line, "this list may not be a glyph");
            }
            match array.glyphs() {
                Ok(own) => glyphs.extend_from_slice(own),
                Err(flaw) if is_alone || array.changed_at.is_some() => return Err(flaw),
                Err(flaw) => return self.ambiguous(flaw.line, &flaw.reason),
            }
        }
        if !glyphs.is_empty() {
            return Ok(glyphs);
        }
        if let [only] = &self.arrays[..] {
            only.glyphs()?;
        }
        Flaw::no_glyph()
    }

    /// Returns the arrays that may be glyphs, with their indices. An array in binary or text art is
    /// included even if it is invalid, so that its error is reported and the array is not silently
    /// skipped.
    pub(super) fn candidates(&self) -> impl Iterator<Item = (usize, &Array<'_>)> {
        self.arrays.iter().enumerate().filter(|(_, array)| {
            let name = array.name.unwrap_or_default().to_lowercase();
            let is_pins = array.is_all_different && (name.contains("pin") || name.contains("gpio"));
            let looks_it = match array.notation {
                Notation::Dots => true,
                Notation::Hex => array.is_glyph_high,
                Notation::Decimal => array.glyphs.is_ok() && !is_pins,
            };
            looks_it && !array.is_member
        })
    }

    fn ambiguous<T>(&self, line: usize, reason: &str) -> Result<T, Flaw> {
        let possible = self.arrays.iter().filter(|array| array.glyphs().is_ok());
        let names = possible.filter_map(|array| array.name).filter(|name| self.is_unique(name));
        let names = list_names(names);
        if names.is_empty() {
            return Flaw::at(line, format!("{reason}; {COPY_ROWS}"));
        }
        let advice = format!("give the rows with --rows, or pick with --name, from {names}");
        Flaw::at(line, format!("{reason}; {advice}"))
    }
}

fn loaded_arrays(loads: &[Load]) -> BTreeSet<usize> {
    loads.iter().filter_map(|load| load.array).collect()
}

fn defined_twice<T>(name: &str, line: usize) -> Result<T, Flaw> {
    let name = excerpt(name);
    Flaw::at(line, format!("{name} is defined twice; delete the one that you do not want"))
}
