//! Finds the calls in source code that load glyphs, such as `createChar(1, tree)`.
//!
//! A *loader* is a library function that stores a glyph in a slot. Each LCD library has its own,
//! so loaders are recognised by the words in their names.

use std::collections::HashSet;

use super::{
    Program,
    array::{Array, MOST_GATHERED},
    forms::Reference,
};
use crate::{
    hardware::hd44780::{Bitmap, Slot},
    text::glyph_file::{
        FileGlyph, Flaw,
        tokens::{Kind, Token, items},
    },
};

/// A loader's name contains one of these nouns and one of the [`VERBS`].
const NOUNS: [&str; 6] = ["char", "glyph", "cgram", "symbol", "icon", "udc"];
const VERBS: [&str; 9] =
    ["creat", "custom", "def", "load", "build", "make", "store", "gen", "cgram"];
/// A name that contains one of these words is not a loader, because such a function displays a
/// character.
const SHOWS: [&str; 4] = ["print", "show", "draw", "put"];

/// A function call in the source, which may or may not be a loader.
pub struct Call<'t> {
    pub name: &'t str,
    pub line: usize,
    /// The value of each argument, without the keyword that it may have.
    pub arguments: Vec<&'t [Token<'t>]>,
    /// The number of arrays that are defined before this call. It decides which definition an
    /// argument refers to when several arrays have the same name.
    pub defined: usize,
}

/// The glyphs that one call loads into consecutive slots.
pub struct Load {
    pub line: usize,
    /// The slot of the first glyph, or `None` if it cannot be determined from the source.
    pub slot: Option<u32>,
    /// The index of the loaded array in `Program::arrays`, or `None` if the rows are written in the
    /// call itself.
    pub array: Option<usize>,
    pub glyphs: Result<Vec<FileGlyph>, Flaw>,
}

/// The loads in a program, grouped by how certain they are.
#[derive(Default)]
pub struct Loads {
    /// Loads by a function whose name marks it as a loader, and ESPHome's pairs of `position` and
    /// `data`.
    pub certain: Vec<Load>,
    /// Loads by any other function whose two arguments are a slot and a glyph, such as a wrapper
    /// around a loader.
    pub likely: Vec<Load>,
    /// The line of a loader call whose glyph is a name that is not an array's, such as a parameter
    /// or the variable of a loop. The bool is `true` if the call's slot is known.
    pub indirect: Option<(usize, bool)>,
    /// The line of a call whose glyph may not be an array as it is written.
    pub refused: Option<usize>,
}

pub fn is_loader(function: &str) -> bool {
    let name = function.to_lowercase();
    let has_any = |words: &[&str]| words.iter().any(|word| name.contains(word));
    has_any(&NOUNS) && has_any(&VERBS) && !has_any(&SHOWS)
}

impl<'t> Program<'t> {
    pub(super) fn loads(&self) -> Loads {
        let mut loads = Loads::default();
        let mut known_loaders = HashSet::new();
        let mut others = Vec::new();
        for call in &self.calls {
            match self.load(call) {
                Some(load) if is_loader(call.name) => loads.certain.push(load),
                Some(load) if load.glyphs.is_ok() && self.has_slot_and_value(call) => {
                    loads.likely.push(load);
                }
                Some(_) => continue,
                None => {
                    others.push(call);
                    continue;
                }
            }
            known_loaders.insert(call.name);
        }
        let has_computed_array = self
            .candidates()
            .any(|(_, array)| array.name.is_some_and(|name| self.uses.computed.contains(name)));
        for call in others {
            let has_array = call.arguments.iter().any(|argument| self.has_array(argument));
            let is_known = known_loaders.contains(call.name);
            let is_refused = if !is_loader(call.name) {
                let may_load = loads.certain.is_empty() && self.has_slot_and_value(call);
                may_load && (is_known || (has_computed_array && self.has_array(call.arguments[1])))
            } else if let [.., slot, glyph] = call.arguments[..] {
                loads.indirect = Some((call.line, self.constant(slot).is_some()));
                // A name alone can mislead, as `write_custom_char(n, row + 1)` does beside a loader.
                let is_real = is_known || loads.certain.is_empty();
                has_array || (is_real && (has_computed_array || !self.is_passed_on(slot, glyph)))
            } else {
                has_array || (has_computed_array && !call.arguments.is_empty())
            };
            loads.refused = loads.refused.or(is_refused.then_some(call.line));
        }

        let data = self.definitions.get("data").map_or(&[][..], Vec::as_slice);
        if data.len() == self.positions.len() {
            for (&index, &slot) in data.iter().zip(&self.positions) {
                let Array { line, .. } = self.arrays[index];
                let glyphs = self.arrays[index].glyphs().map(<[_]>::to_vec);
                loads.certain.push(Load { line, slot: Some(slot), array: Some(index), glyphs });
            }
        }
        loads
    }

    fn has_slot_and_value(&self, call: &Call<'_>) -> bool {
        let is_slot =
            |it: &&[Token<'_>]| self.constant(it).is_some_and(|n| (n as usize) < Slot::COUNT);
        call.arguments.len() == 2 && call.arguments.iter().any(is_slot)
    }

    fn has_array(&self, expression: &[Token<'_>]) -> bool {
        expression.iter().any(|token| match &token.kind {
            Kind::Brackets(_, inner) => {
                items(inner).len() >= Bitmap::HEIGHT - 1 || self.has_array(inner)
            }
            _ => self.is_array(token),
        })
    }

    /// Whether a loader is given a slot that does not fall, and a glyph that nothing has computed.
    fn is_passed_on(&self, slot: &'t [Token<'t>], glyph: &'t [Token<'t>]) -> bool {
        let name = self.reference(glyph).and_then(|reference| reference.source.word());
        let rises = self.counter(slot).map(|(name, _)| !self.uses.falling.contains(name));
        rises.unwrap_or_else(|| self.reference(slot).is_some())
            && name.is_some_and(|name| !self.uses.computed.contains(name))
    }

    fn load(&self, call: &Call<'t>) -> Option<Load> {
        let Call { line, ref arguments, .. } = *call;
        if arguments.len() > Bitmap::HEIGHT {
            // The last eight arguments are the glyph's rows, and the slot is among those before.
            let (others, rows) = arguments.split_at(arguments.len() - Bitmap::HEIGHT);
            let glyphs = Array::new(self, None, line, &self.lists_among(rows)?).glyphs;
            let slot = others.iter().rev().find_map(|argument| self.constant(argument));
            return Some(Load { line, slot, array: None, glyphs });
        }
        (0..arguments.len()).rev().find_map(|at| self.load_argument(call, at))
    }

    /// Reads `call` as a load of its argument number `at`.
    fn load_argument(&self, call: &Call<'t>, at: usize) -> Option<Load> {
        let Reference { source, indices } = self.reference(call.arguments[at])?;
        let number =
            self.array_named(source.word().or(source.text()).unwrap_or_default(), call.defined);
        let array = match number {
            Some(number) => &self.arrays[number],
            None => &Array::new(self, None, call.line, &self.lists(source)?),
        };
        let others = [&call.arguments[..at], &call.arguments[at + 1..]].concat();
        let slot = others.iter().rev().find_map(|argument| self.constant(argument));
        let step = if array.is_flat { Bitmap::HEIGHT } else { 1 };
        let takes_all = others.is_empty() || call.name.ends_with(['s', 'S']);
        let (slot, first, count) = match indices[..] {
            [] if takes_all => (Some(0), 0, MOST_GATHERED),
            [] => (slot, 0, 1),
            // A second index may only select the first row, as in `&a[2][0]`.
            [_, ref rows @ ..] if rows.iter().any(|row| self.constant(row) != Some(0)) => {
                return None;
            }
            [index, ..] => match self.constant(index).map(|index| index as usize) {
                Some(index) if index % step == 0 => (slot, index / step, 1),
                Some(_) => return None,
                None => (Some(self.first_slot(others.last()?, index, step)?), 0, MOST_GATHERED),
            },
        };
        let glyphs =
            array.glyphs().map(|all| all.iter().skip(first).take(count).cloned().collect());
        let is_outside = glyphs.as_ref().is_ok_and(Vec::is_empty);
        (!is_outside).then_some(Load { line: call.line, slot, array: number, glyphs })
    }

    /// Returns the slot of an array's first glyph, if `index` starts at that glyph and advances by
    /// `step` for each slot. It is 2 for `createChar(i + 2, a[i])`.
    fn first_slot(
        &self,
        slot: &'t [Token<'t>],
        index: &'t [Token<'t>],
        step: usize,
    ) -> Option<u32> {
        let is =
            |token: &Token<'_>, value| self.constant(std::slice::from_ref(token)) == Some(value);
        let glyph = match index {
            [group] if step > 1 => return self.first_slot(slot, group.inside('(')?, step),
            _ if step == 1 => index,
            [glyph @ .., times, rows] | [rows, times, glyph @ ..]
                if times.is_mark('*') && is(rows, 8) =>
            {
                glyph
            }
            [glyph @ .., shift, _, bits] if shift.is_mark('<') && is(bits, 3) => glyph,
            _ => return None,
        };
        let (counter, offset) = self.counter(glyph)?;
        // The frames of an animation take turns in one slot, as in `createChar(0, a[i])`.
        let fixed = self.constant(slot).map(|slot| (counter, slot.into()));
        let (slot, start) = fixed.or_else(|| self.counter(slot))?;
        let is_in_step = self.uses.falling.contains(slot) == self.uses.falling.contains(counter);
        if is_in_step && offset <= 0 { u32::try_from(start - offset).ok() } else { None }
    }
}
