//! What an expression holds: a number, or the rows of glyphs.

use super::Program;
use crate::glyph_file::{
    art,
    numbers::{Number, is_mostly_numeric},
    tokens::{Kind, Token, escaped_bytes, items},
};

/// An innermost list.
pub enum List {
    Numbers(Vec<Number>),
    /// A row of marks on each line, from this line of the source on.
    Art(usize, String),
    /// Another array, by its index.
    Member(usize),
}

impl Program<'_> {
    /// The value of an expression that is one number or constant.
    pub(super) fn constant(&self, expression: &[Token<'_>]) -> Option<u32> {
        self.number(expression)?.value()
    }

    /// Sees through brackets and casts: `(4)`, `(byte) 4`, `byte(4)` and `4 as u8`.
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
            [_, keyword, _] if keyword.word() == Some("as") => self.number(&expression[..1]),
            _ => None,
        }
    }

    /// The lists in a pair of brackets or a text, if it holds nothing else.
    pub(super) fn lists(&self, token: &Token<'_>) -> Option<Vec<List>> {
        match &token.kind {
            Kind::Brackets(_, inner) => self.lists_among(&items(inner)),
            Kind::Text(text) => Some(vec![list_in_text(token.line, text)?]),
            _ => None,
        }
    }

    pub(super) fn lists_among(&self, items: &[&[Token<'_>]]) -> Option<Vec<List>> {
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
            // Numbers with no commas between them.
            for token in *item {
                numbers.push(Number::new(token.line, token.word()?));
            }
        }
        let is_one_number = matches!(&numbers[..], [only] if only.looks_numeric());
        if is_one_number || is_mostly_numeric(&numbers) {
            Some(List::Numbers(numbers))
        } else {
            None
        }
    }

    /// An item of a list of lists: a name, or a list that may be wrapped, as in `bytes([4, 14])`.
    fn nested(&self, item: &[Token<'_>]) -> Option<Vec<List>> {
        let (last, before) = item.split_last()?;
        if before.iter().any(|token| token.is_mark('=') || token.is_mark(':') || token.is_mark(';'))
        {
            return None;
        }
        if let Some(name) = last.word() {
            return Some(vec![List::Member(self.array_named(name, self.arrays.len())?)]);
        }
        match last.inside('(') {
            Some(arguments) if !before.is_empty() => {
                let is_wrapper = before.iter().any(is_type) && items(arguments).len() == 1;
                if is_wrapper { self.lists(last) } else { None }
            }
            _ => self.lists(last),
        }
    }
}

/// A type that holds a byte or bytes, perhaps in brackets.
fn is_type(token: &Token<'_>) -> bool {
    if let Some(inner) = token.inside('(') {
        return inner.iter().any(is_type);
    }
    let word = token.word().unwrap_or_default().to_lowercase();
    ["byte", "int", "char", "u8", "buffer", "tuple", "list"].iter().any(|name| word.contains(name))
}

/// Texts that are a row each, or that the compiler joins into one string of bytes.
fn texts(items: &[&[Token<'_>]]) -> Option<List> {
    let line = items.first()?.first()?.line;
    let mut texts = Vec::new();
    for token in items.iter().copied().flatten() {
        let Kind::Text(text) = token.kind else { return None };
        texts.push(text);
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
