//! Finds the calls in source code that load glyphs, such as `createChar(1, tree)`.
//!
//! A *loader* is a library function that stores a glyph in a *slot*, one of the controller's eight
//! places for custom characters. Each LCD library has its own, so loaders are recognised by the
//! words in their names.

use super::{
    Program,
    array::{Array, MOST_GATHERED},
};
use crate::{
    glyph_file::{
        Flaw, Glyph,
        tokens::{Kind, Token},
    },
    hd44780::{Bitmap, Slot},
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
    pub glyphs: Result<Vec<Glyph>, Flaw>,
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
    /// The line of a loader call whose glyph could not be identified. The bool is `true` if the
    /// call's slot is known.
    pub unknown: Option<(usize, bool)>,
    /// The line of a loader call whose argument is a slice of an array, or combines several arrays.
    pub computed: Option<usize>,
}

/// The part of an array that an argument selects: no index (`a`), a constant index (`a[2]`), or an
/// index that is not constant (`a[i]`).
enum Index {
    None,
    Fixed(usize),
    Variable,
}

impl Call<'_> {
    fn is_loader(&self) -> bool {
        let name = self.name.to_lowercase();
        let has_any = |words: &[&str]| words.iter().any(|word| name.contains(word));
        has_any(&NOUNS) && has_any(&VERBS) && !has_any(&SHOWS)
    }

    /// Whether this is really a declaration, such as `void createChar(byte slot, byte rows[]);`. A
    /// declaration is recognised by a parameter with two consecutive words, its type and its name.
    fn is_prototype(&self) -> bool {
        let are_words = |pair: &[Token<'_>]| pair.iter().all(|token| token.word().is_some());
        self.arguments.iter().any(|argument| argument.windows(2).any(are_words))
    }
}

impl Program<'_> {
    pub(super) fn loads(&self) -> Loads {
        let mut loads = Loads::default();
        for call in &self.calls {
            let is_loader = call.is_loader();
            if is_loader
                && call.arguments.iter().any(|argument| self.is_computed(without_keyword(argument)))
            {
                loads.computed.get_or_insert(call.line);
            }
            match self.load(call) {
                Some(load) if is_loader => loads.certain.push(load),
                Some(load) => {
                    let has_slot = load.slot.is_some_and(|slot| (slot as usize) < Slot::COUNT);
                    if has_slot && load.glyphs.is_ok() && call.arguments.len() == 2 {
                        loads.likely.push(load);
                    }
                }
                None if is_loader && call.arguments.len() > 1 && !call.is_prototype() => {
                    let has_slot = self.slot(&call.arguments, false).is_some();
                    loads.unknown = Some((call.line, has_slot));
                }
                None => {}
            }
        }
        let data = self.definitions.get("data").map_or(&[][..], Vec::as_slice);
        if data.len() == self.positions.len() {
            for (&index, &slot) in data.iter().zip(&self.positions) {
                let array = &self.arrays[index];
                let glyphs = pick(array, &Index::None, true);
                loads.certain.push(Load {
                    line: array.line,
                    slot: Some(slot),
                    array: Some(index),
                    glyphs,
                });
            }
        }
        loads
    }

    /// Whether an argument takes a slice of an array, or chooses among arrays or joins them.
    fn is_computed(&self, argument: &[Token<'_>]) -> bool {
        let is_slice = |token: &Token<'_>| {
            token.inside('[').is_some_and(|index| index.iter().any(|part| part.is_mark(':')))
        };
        let is_plain_list = self.lists_among(&[argument]).is_some() && argument.len() == 1;
        match self.count_arrays(argument) {
            0 => false,
            1 => argument.iter().any(is_slice),
            _ => !is_plain_list,
        }
    }

    /// Counts the array names in `expression`, except those inside `sizeof(...)` and `len(...)`.
    fn count_arrays(&self, expression: &[Token<'_>]) -> usize {
        let mut count = 0;
        for (index, token) in expression.iter().enumerate() {
            let previous = expression[..index].last().and_then(Token::word);
            count += match &token.kind {
                _ if matches!(previous, Some("sizeof" | "len")) => 0,
                Kind::Word(name) => usize::from(self.definitions.contains_key(name)),
                Kind::Brackets(_, inner) => self.count_arrays(inner),
                _ => 0,
            };
        }
        count
    }

    /// Returns the first line on which the program concatenates a possible glyph with another list.
    pub(super) fn join(&self) -> Option<usize> {
        let is_glyphs = |token: &Token<'_>| match token.word() {
            Some(name) => self
                .array_named(name, self.arrays.len())
                .is_some_and(|index| self.arrays[index].glyphs.is_ok()),
            None => self
                .lists(token)
                .is_some_and(|lists| Array::new(self, None, 0, &lists).glyphs.is_ok()),
        };
        // Both operands must be lists. This excludes pointer arithmetic such as `font + 8`.
        let is_list = |token: &Token<'_>| {
            token.inside('[').is_some()
                || self.count_arrays(std::slice::from_ref(token)) > 0
                || is_glyphs(token)
        };
        let mut joins = self.changes.joins.iter();
        let found = joins.find(|(_, [left, right])| {
            (is_glyphs(left) && is_list(right)) || (is_list(left) && is_glyphs(right))
        });
        found.map(|&(line, _)| line)
    }

    fn load(&self, call: &Call<'_>) -> Option<Load> {
        let arguments: Vec<_> =
            call.arguments.iter().map(|argument| without_keyword(argument)).collect();
        let line = call.line;
        if arguments.len() > Bitmap::HEIGHT {
            // The last eight arguments are the glyph's rows, and the slot is among those before.
            let (others, rows) = arguments.split_at(arguments.len() - Bitmap::HEIGHT);
            let array = Array::new(self, None, line, &self.lists_among(rows)?);
            return Some(Load {
                line,
                slot: self.slot(others, false),
                array: None,
                glyphs: array.glyphs,
            });
        }
        for (at, argument) in arguments.iter().enumerate().rev() {
            let others = [&arguments[..at], &arguments[at + 1..]].concat();
            if let Some((array, index)) = self.array_in(argument, call.defined) {
                let takes_all = others.is_empty() || call.name.ends_with(['s', 'S']);
                let slot = self.slot(&others, matches!(index, Index::Variable));
                let glyphs = pick(&self.arrays[array], &index, takes_all);
                return Some(Load {
                    line,
                    slot: if takes_all { Some(0) } else { slot },
                    array: Some(array),
                    glyphs,
                });
            }
            if self.constant(argument).is_some() {
                continue;
            }
            if let Some(lists) = self.lists_among(&[argument]) {
                let glyphs = Array::new(self, None, line, &lists).glyphs;
                return Some(Load { line, slot: self.slot(&others, false), array: None, glyphs });
            }
        }
        None
    }

    /// Returns the slot that a call loads, which is the last constant among `arguments`. If there
    /// is none and the call is `in_loop`, the loop is assumed to count from 0, so the first slot is
    /// 0 for an argument `i`, and 2 for `i + 2`.
    fn slot(&self, arguments: &[&[Token<'_>]], in_loop: bool) -> Option<u32> {
        if let Some(slot) = arguments.iter().rev().find_map(|argument| self.constant(argument)) {
            return Some(slot);
        }
        match arguments.last()? {
            [_] if in_loop => Some(0),
            sum @ [_, plus, _] if in_loop && plus.is_mark('+') => {
                self.constant(&sum[2..]).or_else(|| self.constant(&sum[..1]))
            }
            _ => None,
        }
    }

    /// Finds the array that an argument refers to, even inside a cast, brackets or a lookup such as
    /// `g['tree']`. Returns its index in `Program::arrays`, and the part of it that is selected.
    fn array_in(&self, argument: &[Token<'_>], defined: usize) -> Option<(usize, Index)> {
        for (at, token) in argument.iter().enumerate().rev() {
            let found = match &token.kind {
                Kind::Word(name) | Kind::Text(name) => self
                    .array_named(name, defined)
                    .map(|array| (array, self.index(&argument[at + 1..]))),
                Kind::Brackets(_, inner) => self.array_in(inner, defined),
                Kind::Mark(_) => None,
            };
            if found.is_some() {
                return found;
            }
        }
        None
    }

    /// Reads the index from the tokens after an array's name, such as `[2]`, `[i]` or `+ 8`.
    fn index(&self, after: &[Token<'_>]) -> Index {
        let Some((next, rest)) = after.split_first() else { return Index::None };
        let expression = match next.inside('[') {
            Some(inner) if inner.iter().any(|token| token.word().is_some()) => inner,
            None if next.is_mark('+') => rest,
            _ => return Index::None,
        };
        self.constant(expression).map_or(Index::Variable, |index| Index::Fixed(index as usize))
    }
}

/// Removes the keyword from a keyword argument, so that `bitmap=tree` becomes `tree`.
fn without_keyword<'t>(argument: &'t [Token<'t>]) -> &'t [Token<'t>] {
    match argument {
        [_, mark, value @ ..] if mark.is_mark('=') && !value.is_empty() => value,
        _ => argument,
    }
}

fn pick(array: &Array<'_>, index: &Index, takes_all: bool) -> Result<Vec<Glyph>, Flaw> {
    let glyphs = array.glyphs()?;
    let picked = match *index {
        Index::Fixed(row) if array.is_flat && row % Bitmap::HEIGHT != 0 => None,
        Index::Fixed(row) if array.is_flat => glyphs.get(row / Bitmap::HEIGHT),
        Index::Fixed(index) => glyphs.get(index),
        Index::None if !takes_all => glyphs.first(),
        _ => return Ok(glyphs.iter().take(MOST_GATHERED).cloned().collect()),
    };
    match picked {
        Some(glyph) => Ok(vec![glyph.clone()]),
        None => Flaw::at(
            array.line,
            "the program loads this array from an index at which no glyph starts",
        ),
    }
}
