//! Extracts glyphs from source code, such as an Arduino sketch or a Python script, without running
//! it.
//!
//! `scan` walks the tokens and fills a `Program` with every `Array` (a list that may hold glyph
//! rows), every constant and every function `Call`. It uses `values` to evaluate simple
//! expressions. `Uses` records which names the source changes or computes with.
//!
//! `calls` then finds the *loads*: calls such as `createChar(1, tree)`, which put a glyph into one
//! of the controller's eight CGRAM slots. It accepts only the arguments that `forms` lists.
//! Finally, `choice` decides which arrays are the glyphs, from the user's `--name`, from the loads,
//! or from how the arrays look. Where it would have to guess, it returns an error with advice.

mod array;
mod calls;
mod choice;
mod forms;
mod scan;
#[cfg(test)]
mod tests;
mod unpacking;
mod uses;
mod values;

use std::collections::HashMap;

use super::{FileGlyph, Flaw, HighBits, tokens::Token};
use array::Array;
use calls::Call;
use unpacking::Unpacking;
use uses::{Usage, Uses};

/// Everything found in the source code that helps to identify its glyphs.
#[derive(Default)]
struct Program<'t> {
    high_bits: HighBits,
    /// Every array, in the order in which the source defines them.
    arrays: Vec<Array<'t>>,
    /// For each name, the indices in `arrays` of the arrays that are defined with that name.
    definitions: HashMap<&'t str, Vec<usize>>,
    /// The value of each named number, or `None` if the value changes or is unknown.
    constants: HashMap<&'t str, Option<u32>>,
    calls: Vec<Call<'t>>,
    /// The value of each `position` key, in source order. An ESPHome config has no calls, and
    /// instead gives the slot of each `data` array as its `position`.
    positions: Vec<u32>,
    uses: Uses<'t>,
    /// The line of a statement that assigns lists to several names at once.
    unpacked_at: Option<usize>,
}

/// Returns the glyphs in the source code, or only the arrays in `names` if that is not empty.
/// Returns `None` if the text does not look like a program, because it has neither a named array
/// nor a call that loads a glyph.
pub fn parse(
    tokens: &[Token<'_>],
    names: &[String],
    high_bits: HighBits,
) -> Option<Result<Vec<FileGlyph>, Flaw>> {
    let high_bits = if high_bits == HighBits::Refused { high_bits } else { HighBits::Ignored };
    let mut program = Program { high_bits, ..Program::default() };
    program.uses.find(tokens, None, Usage::Plain);
    let mut unpackings = Vec::new();
    unpacking::find(tokens, &mut unpackings);
    for Unpacking { line, names, has_list } in unpackings {
        program.uses.changed_at.extend(names.iter().map(|&name| (name, line)));
        if has_list {
            program.uses.computed.extend(names);
            program.unpacked_at.get_or_insert(line);
        }
    }
    program.scan(tokens, None, false);
    let loads = program.loads();
    if program.definitions.is_empty() && loads.certain.is_empty() && loads.refused.is_none() {
        return None;
    }
    let glyphs =
        if names.is_empty() { program.choose(&loads) } else { program.choose_named(names) };
    Some(glyphs.map(|glyphs| program.without_unusable_names(glyphs)))
}

impl Program<'_> {
    fn is_array(&self, token: &Token<'_>) -> bool {
        token.word().or(token.text()).is_some_and(|name| self.definitions.contains_key(name))
    }

    /// Whether `--name` can select an array by this name.
    fn is_unique(&self, name: &str) -> bool {
        self.definitions.get(name).is_some_and(|indices| indices.len() == 1)
    }

    /// Removes each glyph name that `--name` would reject. Error messages suggest these names as
    /// values for `--name`, so every name that remains must work there.
    fn without_unusable_names(&self, mut glyphs: Vec<FileGlyph>) -> Vec<FileGlyph> {
        for glyph in &mut glyphs {
            glyph.name.take_if(|name| !self.is_unique(name.split('[').next().unwrap_or_default()));
        }
        glyphs
    }

    /// Returns the index of the array that `name` refers to, at the point in the source where
    /// `defined` arrays have been defined. That is the latest definition before that point, or the
    /// first one after it if there is none before.
    fn array_named(&self, name: &str, defined: usize) -> Option<usize> {
        let indices = self.definitions.get(name)?;
        let earlier = indices.partition_point(|&index| index < defined);
        indices.get(earlier.saturating_sub(1)).copied()
    }
}
