//! The few forms of expression that are known to keep an array's rows and their order. Any other
//! form may compute new rows, so a call that loads it is refused.

use super::{Program, values::is_type};
use crate::text::glyph_file::tokens::{Kind, Token, items};

/// Functions, methods and casts that give the items of their operand, unchanged and in order.
const KEEPERS: &str = "bytes bytearray list tuple array memoryview const Buffer Uint8Array from \
    freeze copy slice data into to_vec items values entries iter forEach enumerate ipairs \
    const_cast static_cast reinterpret_cast pgm_read_word pgm_read_ptr";
/// No accepted form has more tokens than this. A pair of brackets counts as one.
const LONGEST: usize = 24;

/// A name or a literal list, and the indices after it, such as `i` in `a[i]` and `8` in `a + 8`.
pub struct Reference<'t> {
    pub source: &'t Token<'t>,
    pub indices: Vec<&'t [Token<'t>]>,
}

/// Whether `function` gives the rows of its `arguments` as they are. A constructor such as
/// `Glyph([4, 14])` is trusted only with a literal list.
pub fn keeps_rows(function: &Token<'_>, arguments: &[Token<'_>]) -> bool {
    let is_constructor = function.word().is_some_and(|name| name.starts_with(char::is_uppercase));
    function.is_any_word(KEEPERS) || (is_constructor && is_literal(arguments))
}

/// Whether `expression` is a string or a list. The list may follow its type, as in `[]byte{4, 14}`.
fn is_literal(expression: &[Token<'_>]) -> bool {
    let is_in_type = |it: &Token<'_>| !matches!(it.kind, Kind::Mark(_)) || it.is_any_mark(".:<>*");
    match expression {
        [before @ .., Token { kind: Kind::Brackets('{', _), .. }] => before.iter().all(is_in_type),
        [Token { kind: Kind::Brackets('(', inner), .. }] => items(inner).len() > 1,
        [before @ .., Token { kind: Kind::Brackets('[', _), .. }] => {
            before.last().is_none_or(|macro_mark| macro_mark.is_mark('!'))
        }
        _ => !expression.is_empty() && expression.iter().all(|token| token.text().is_some()),
    }
}

impl<'t> Program<'t> {
    /// Returns what `expression` refers to, or `None` if it has none of the accepted forms.
    pub(super) fn reference(&self, expression: &'t [Token<'t>]) -> Option<Reference<'t>> {
        let is_empty = |call: &Token<'_>| call.inside('(').is_some_and(<[_]>::is_empty);
        let whole = |source| Some(Reference { source, indices: Vec::new() });
        let (operand, index) = match expression {
            _ if expression.len() > LONGEST => return None,
            // `a`, `[4, 14]`, and `pick()`, which is a name of unknown value.
            [name] if name.word().is_some() => return whole(name),
            [.., list] if is_literal(expression) => return whole(list),
            [function, call] if is_empty(call) => (std::slice::from_ref(function), None),
            // `(a)`, `&a`, `...a`, `(byte *) a`, `new Buffer(a)` and `a as const`.
            [only] => (only.inside('(')?, None),
            [first, rest @ ..] if first.is_any_mark("&*.") || is_cast(first) => (rest, None),
            [rest @ .., word, _] if word.is_any_word("as") => (rest, None),
            // `a.copy()`, `self.a`, `Icons::a`, `this->a` and `icons[i].rows`.
            [rest @ .., _, method, call] if is_empty(call) && keeps_rows(method, &[]) => {
                (rest, None)
            }
            [owner, dot, rest @ ..] if dot.is_mark('.') && !self.is_array(owner) => (rest, None),
            [_, a, b, rest @ ..] if a.is_any_mark("-:") && b.is_any_mark(">:") => (rest, None),
            [rest @ .., dot, field] if dot.is_mark('.') && field.name().is_some() => (rest, None),
            // `a + 8`, `a[2]` and `g['tree']`.
            [name, plus, offset @ ..] if name.word().is_some() && plus.is_mark('+') => {
                (&expression[..1], Some(offset))
            }
            [rest @ .., Token { kind: Kind::Brackets('[', index), .. }] => match &index[..] {
                [key] if self.is_array(key) => return whole(key),
                index => (rest, Some(index)),
            },
            // `bytes(a)`, `array('B', a)` and `const_cast<byte *>(a)`.
            [function, types @ .., call] if types.first().is_none_or(|it| it.is_mark('<')) => {
                let arguments = call.inside('(').filter(|inner| keeps_rows(function, inner))?;
                match items(arguments)[..] {
                    [value] | [[Token { kind: Kind::Text(_), .. }], value] => (value, None),
                    _ => return None,
                }
            }
            _ => return None,
        };
        let mut reference = self.reference(operand)?;
        reference.indices.extend(index);
        Some(reference)
    }

    /// Reads an expression that rises by one with a variable, such as `i`, `i++`, `i + 2` or
    /// `i - 1`. Returns the variable, and the constant that is added to it.
    pub(super) fn counter(&self, expression: &'t [Token<'t>]) -> Option<(&'t str, i64)> {
        let number = |at: usize| self.constant(&expression[at..=at]).map(i64::from);
        match expression {
            _ if self.constant(expression).is_some() => None,
            [only] => only.name().zip(Some(0)).or_else(|| self.counter(only.inside('(')?)),
            [cast, _] if is_type(cast) => self.counter(&expression[1..]),
            // The minus sign in `i-1` is part of the number.
            [name, negative] => name.name().zip(negative.word()?.parse().ok()),
            [name, a, b] if a.is_mark('+') && b.is_mark('+') => name.name().zip(Some(0)),
            [a, plus, b] if plus.is_mark('+') => {
                a.name().zip(number(2)).or(b.name().zip(number(0)))
            }
            [name, minus, _] if minus.is_mark('-') => name.name().zip(Some(-number(2)?)),
            [name, and, _] if and.is_mark('&') || and.is_any_word("as") => name.name().zip(Some(0)),
            _ => None,
        }
    }
}

fn is_cast(token: &Token<'_>) -> bool {
    match token.inside('(') {
        Some([.., last]) => last.is_mark('*') || (last.word().is_some() && is_type(last)),
        _ => token.is_any_word("new mut"),
    }
}
