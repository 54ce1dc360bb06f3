//! Glyphs in a program: its arrays, and the calls that load them.

mod array;
mod calls;
mod changes;
mod choice;
mod scan;
#[cfg(test)]
mod tests;
mod values;

use std::collections::HashMap;

use super::{Flaw, Glyph, HighBits, tokens::Token};
use array::Array;
use calls::Call;
use changes::Changes;

/// What a program says that bears on its glyphs.
struct Program<'t> {
    high_bits: HighBits,
    /// In the order of the source.
    arrays: Vec<Array<'t>>,
    /// The arrays of each name, as indices.
    definitions: HashMap<&'t str, Vec<usize>>,
    /// `None` for a name whose value changes.
    constants: HashMap<&'t str, Option<u32>>,
    calls: Vec<Call<'t>>,
    /// ESPHome gives each `data` a `position`, in place of a call.
    positions: Vec<u32>,
    /// How often each word is written.
    mentions: HashMap<&'t str, usize>,
    changes: Changes<'t>,
}

/// `None` if the text is no program: it neither names a list nor loads one.
pub fn parse(
    tokens: &[Token<'_>],
    names: &[String],
    high_bits: HighBits,
) -> Option<Result<Vec<Glyph>, Flaw>> {
    let mut program = Program {
        high_bits: if high_bits == HighBits::Refused { high_bits } else { HighBits::Ignored },
        arrays: Vec::new(),
        definitions: HashMap::new(),
        constants: HashMap::new(),
        calls: Vec::new(),
        positions: Vec::new(),
        mentions: HashMap::new(),
        changes: Changes::of(tokens),
    };
    program.scan(tokens, None, false);
    let loads = program.loads();
    if program.definitions.is_empty() && loads.certain.is_empty() {
        return None;
    }
    let glyphs =
        if names.is_empty() { program.choose(&loads) } else { program.choose_named(names) };
    Some(glyphs.map(|glyphs| program.without_unusable_names(glyphs)))
}

impl Program<'_> {
    /// Whether `--name` can select an array by this name.
    fn is_unique(&self, name: &str) -> bool {
        self.definitions.get(name).is_some_and(|indices| indices.len() == 1)
    }

    /// A glyph's name is offered for `--name` in messages, so it must be one that works there.
    fn without_unusable_names(&self, mut glyphs: Vec<Glyph>) -> Vec<Glyph> {
        for glyph in &mut glyphs {
            glyph.name.take_if(|name| !self.is_unique(name.split('[').next().unwrap_or_default()));
        }
        glyphs
    }
    /// The array that `name` means once `defined` arrays have gone by: the latest, or else the next.
    fn array_named(&self, name: &str, defined: usize) -> Option<usize> {
        let indices = self.definitions.get(name)?;
        let earlier = indices.partition_point(|&index| index < defined);
        indices.get(earlier.saturating_sub(1)).copied()
    }
}
