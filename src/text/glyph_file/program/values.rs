//! Evaluates simple expressions in source code, either to a number or to lists that may be the rows
//! of glyphs.

use super::Program;
use crate::text::glyph_file::{
    art,
    numbers::{Number, is_mostly_numeric},
    tokens::{Kind, Token, escaped_bytes, items},
};

/// One innermost list of a possibly nested array. For example, `{{1, 2}, {3, 4}}` has two.
pub enum List {
    Numbers(Vec<Number>),
    /// A glyph drawn as text, such as `.###.`, with one row on each line. The number is the source
    /// line on which the drawing starts.
    Art(usize, String),
    /// A reference by name to another array, stored as its index in `Program::arrays`.
    Member(usize),
}

impl<'t> Program<'t> {
    /// Returns the value of an expression that is a single number or named constant, or `None` for
    /// any other expression.
    pub(super) fn constant(&self, expression: &[Token<'_>]) -> Option<u32> {
        self.number(expression)?.value()
    }

    /// Reads an expression as one number, with any named constant replaced by its value.
    /// Parentheses and casts are ignored, as in `(4)`, `(byte) 4`, `byte(4)` and `4 as u8`.
    fn number(&self, expression: &[Token<'_>]) -> Option<Number> {
        match expression {
            [only] => {
                let Some(word) = only.word() else { return self.number(only.inside('(')?) };
                match self.constants.get(word) {
                    Some(Some(value)) => Some(Number::new(only.line, &format!("{value:#04x}"))),
                    _ => Some(Number::new(only.line, word)),
                }
            }
            [cast, _] if is_type(cast) => self.number(&expression[1..]),
            [_, keyword, _] if keyword.is_any_word("as") => self.number(&expression[..1]),
            _ => None,
        }
    }

    /// Returns the innermost lists in a pair of brackets or a string literal. Returns `None` if the
    /// token is of another kind, or contains anything other than lists.
    pub(super) fn lists(&self, token: &'t Token<'t>) -> Option<Vec<List>> {
        match &token.kind {
            Kind::Brackets(_, inner) => self.lists_among(&items(inner)),
            Kind::Text(text) => Some(vec![list_in_text(token.line, text)?]),
            _ => None,
        }
    }

    pub(super) fn lists_among(&self, items: &[&'t [Token<'t>]]) -> Option<Vec<List>> {
        if let Some(list) = self.numbers(items).or_else(|| texts(items)) {
            return Some(vec![list]);
        }
        let mut lists = Vec::new();
        for item in items {
            lists.extend(self.nested(item)?);
        }
        if lists.is_empty() { None } else { Some(lists) }
    }

    fn numbers(&self, items: &[&[Token<'_>]]) -> Option<List> {
        let mut numbers = Vec::new();
        for item in items {
            if let Some(number) = self.number(item) {
                numbers.push(number);
                continue;
            }
            // The item may be several numbers with no commas between them.
            for token in *item {
                numbers.push(Number::new(token.line, token.word()?));
            }
        }
        let is_one_number = matches!(&numbers[..], [only] if only.looks_numeric());
        (is_one_number || is_mostly_numeric(&numbers)).then_some(List::Numbers(numbers))
    }

    /// Reads one item of a list of lists. The item is the name of another array, a list, or a list
    /// inside a conversion such as `bytes([4, 14])`.
    fn nested(&self, item: &'t [Token<'t>]) -> Option<Vec<List>> {
        let source = self.reference(item).filter(|it| it.indices.is_empty())?.source;
        match source.word() {
            Some(name) => Some(vec![List::Member(self.array_named(name, self.arrays.len())?)]),
            None => self.lists(source),
        }
    }
}

/// Whether `token` looks like the name of a type for a byte or a sequence of bytes. The name may be
/// in parentheses, as in a C cast.
pub fn is_type(token: &Token<'_>) -> bool {
    if let Some(inner) = token.inside('(') {
        return inner.iter().any(is_type);
    }
    let word = token.word().unwrap_or_default().to_lowercase();
    ["byte", "int", "char", "u8", "buffer", "tuple", "list"].iter().any(|name| word.contains(name))
}

/// Reads items that are all string literals. Each string is one row of a glyph, except that
/// adjacent strings of escapes with no comma between them are concatenated, as a compiler does.
fn texts(items: &[&[Token<'_>]]) -> Option<List> {
    let line = items.first()?.first()?.line;
    let mut texts = Vec::new();
    for token in items.iter().copied().flatten() {
        texts.push(token.text()?);
    }
    if items.len() == 1 && escaped_bytes(texts[0]).is_some() {
        return list_in_text(line, &texts.concat());
    }
    list_in_text(line, &texts.join("\n"))
}

fn list_in_text(line: usize, text: &str) -> Option<List> {
    if text.trim().contains('\n') && art::parse(text).is_some() {
        return Some(List::Art(line, text.into()));
    }
    let numbers = Number::all_in(line, text);
    if is_mostly_numeric(&numbers) { Some(List::Numbers(numbers)) } else { None }
}
