//! Reads glyph rows that are written as binary, decimal or hexadecimal numbers.
//!
//! A *bare* number is one without a base prefix such as `0x`. The base of the bare numbers is
//! inferred from all of them together.

use super::{
    DotRow, Flaw, Group, HighBits,
    tokens::{Kind, Token, escaped_bytes},
};
use crate::{hardware::hd44780::Bitmap, sys::failure::excerpt, text::parse_integer};

/// A word from a position where a number is expected. It is kept as text, and may be invalid.
#[derive(Clone)]
pub struct Number {
    pub line: usize,
    text: String,
}

impl Number {
    pub fn new(line: usize, word: &str) -> Self {
        let mut text = word.to_lowercase();
        if text.starts_with(|c: char| c.is_ascii_digit()) {
            // Remove a type suffix, as in `4U` or `0x04_u8`.
            text = text.trim_end_matches("u8").trim_end_matches(['u', '_']).into();
        }
        Self { line, text }
    }

    /// Splits the contents of a string literal into numbers at commas and white space. A string
    /// that consists of escapes, such as `\x04\x0e`, gives one number for each byte.
    pub fn all_in(line: usize, text: &str) -> Vec<Self> {
        if let Some(bytes) = escaped_bytes(text) {
            return bytes.iter().map(|byte| Self::new(line, &format!("{byte:#04x}"))).collect();
        }
        let words = text.split(|c: char| c.is_whitespace() || c == ',');
        words.filter(|word| !word.is_empty()).map(|word| Self::new(line, word)).collect()
    }

    /// Returns the base that the number's prefix indicates, or `None` for a bare number. The
    /// prefixes are `0x`, `0b`, Arduino's `B` (binary) and an assembler's `$` (hexadecimal).
    pub fn base(&self) -> Option<u32> {
        self.prefixed()?;
        Some(if self.text.starts_with("0x") || self.text.starts_with('$') { 16 } else { 2 })
    }

    /// Whether the number is exactly five binary digits with no prefix, such as `00100`.
    pub fn is_five_bits(&self) -> bool {
        self.text.len() == Bitmap::WIDTH && self.text.chars().all(|digit| "01".contains(digit))
    }

    /// Returns the value as source code means it, where a bare number is decimal. Returns `None` if
    /// the word is not a valid number.
    pub fn value(&self) -> Option<u32> {
        self.in_base(10)
    }

    pub fn looks_numeric(&self) -> bool {
        self.text.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit())
            || self.prefixed().is_some()
    }

    fn prefixed(&self) -> Option<u32> {
        match self.text.as_bytes() {
            [b'0', b'x' | b'b', _, ..] => parse_integer(&self.text),
            [b'b', ..] => u32::from_str_radix(&self.text[1..], 2).ok(),
            [b'$', ..] => u32::from_str_radix(&self.text[1..], 16).ok(),
            _ => None,
        }
    }

    fn in_base(&self, base: u32) -> Option<u32> {
        self.prefixed().or_else(|| u32::from_str_radix(&self.text, base).ok())
    }

    fn fits(&self, base: u32) -> bool {
        self.in_base(base).is_some_and(|value| value <= Bitmap::FULL_ROW.into())
    }

    fn row(&self, base: u32, high_bits: HighBits) -> Result<DotRow, Flaw> {
        let line = self.line;
        let shown = excerpt(&self.text);
        let Some(value) = self.in_base(base) else {
            return Flaw::at(line, format!("{shown} is not a number; give 8 numbers from 0 to 31"));
        };
        let is_bare = self.prefixed().is_none();
        if base == 2 && is_bare && ![5, 8].contains(&self.text.len()) && self.text != "0" {
            return Flaw::at(
                line,
                format!("a row has 5 dots, and {shown} has {}", self.text.len()),
            );
        }
        let may_be_wide = match high_bits {
            HighBits::Refused => false,
            HighBits::IgnoredAfterPrefix => !is_bare,
            HighBits::Ignored => true,
        };
        match u8::try_from(value) {
            Ok(bits) if may_be_wide || bits <= Bitmap::FULL_ROW => Ok(DotRow { line, bits }),
            _ => Flaw::at(line, format!("{shown} is wider than 5 dots; the most is 31 (0x1F)")),
        }
    }
}

/// Converts each list of numbers to a group of rows. If every list is five zeros and ones, such as
/// `[0, 0, 1, 0, 0]`, each list is instead one row, and together they form a single group.
pub fn groups(lists: &[Vec<Number>], high_bits: HighBits) -> Result<Vec<Group>, Flaw> {
    if lists.iter().all(|list| is_row_of_dots(list)) {
        let mut rows = Vec::new();
        for list in lists {
            let bits = Bitmap::pack_row(list.iter().map(|dot| dot.text == "1"));
            rows.push(DotRow { line: list[0].line, bits });
        }
        return Ok(vec![rows]);
    }
    let base = base_of_bare_numbers(lists)?;
    let mut groups = Vec::new();
    for list in lists {
        groups
            .push(list.iter().map(|number| number.row(base, high_bits)).collect::<Result<_, _>>()?);
    }
    Ok(groups)
}

fn is_row_of_dots(list: &[Number]) -> bool {
    list.len() == Bitmap::WIDTH && list.iter().all(|dot| dot.text == "0" || dot.text == "1")
}

fn base_of_bare_numbers(lists: &[Vec<Number>]) -> Result<u32, Flaw> {
    let bare: Vec<&Number> = lists.iter().flatten().filter(|n| n.prefixed().is_none()).collect();
    let binary = bare.iter().filter(|n| n.text.len() > 2 && n.in_base(2).is_some()).count();
    let not_zero = bare.iter().filter(|n| n.text != "0").count();
    if binary * 2 > not_zero {
        return Ok(2);
    }
    if bare.iter().any(|n| n.text.len() <= 2 && !n.fits(10) && n.fits(16)) {
        return Ok(16);
    }
    // C reads `016` as 14, but a person who pads decimal numbers means 16.
    let may_be_octal = |n: &&&Number| {
        n.text.len() == 3 && n.text.starts_with('0') && n.in_base(8).is_some_and(|value| value > 7)
    };
    if let Some(Number { line, text }) = bare.iter().find(may_be_octal) {
        return Flaw::at(
            *line,
            format!(
                "`{text}` may be octal or decimal; write the rows in decimal without leading zeros"
            ),
        );
    }
    // Zero-padded pairs of digits are how hex is usually written, but they may be decimal.
    let may_be_hex = bare.iter().all(|n| n.text.len() == 2 && n.fits(16))
        && bare.iter().any(|n| n.text.starts_with('0'));
    match bare.iter().find(|n| !n.text.starts_with('0')) {
        Some(Number { line, text }) if may_be_hex => Flaw::at(
            *line,
            format!("`{text}` may be hex or decimal; write 0x{text}, or drop the leading zeros"),
        ),
        _ => Ok(10),
    }
}

/// Finds the lists of numbers in input that has no named arrays. Returns the lists in brackets if
/// there are any, otherwise the argument lists of calls, and otherwise one list for each line.
pub fn unnamed_lists(tokens: &[Token<'_>]) -> Vec<Vec<Number>> {
    let mut found = Unnamed::default();
    found.search(tokens);
    let Unnamed { bracketed, arguments, mut lines } = found;
    lines.retain(|line| !line.is_empty());
    [bracketed, arguments, lines].into_iter().find(|lists| !lists.is_empty()).unwrap_or_default()
}

#[derive(Default)]
struct Unnamed {
    bracketed: Vec<Vec<Number>>,
    arguments: Vec<Vec<Number>>,
    lines: Vec<Vec<Number>>,
}

impl Unnamed {
    /// Collects the lists in `tokens`, recursively. Returns the words directly in `tokens` if they
    /// are an innermost list, or an empty vector if `tokens` contains further brackets.
    fn search(&mut self, tokens: &[Token<'_>]) -> Vec<Number> {
        let mut words = Vec::new();
        let mut is_innermost = true;
        for (index, token) in tokens.iter().enumerate() {
            let found = match &token.kind {
                Kind::Word(word) => vec![Number::new(token.line, word)],
                Kind::Text(text) => Number::all_in(token.line, text),
                Kind::Mark('=' | ':') => {
                    self.on_line(token.line).clear();
                    continue;
                }
                Kind::Mark(_) => continue,
                Kind::Brackets(bracket, inner) => {
                    is_innermost = false;
                    let list = self.search(inner);
                    let follows_word = tokens[..index].last().and_then(Token::word).is_some();
                    self.add(list, *bracket == '(' && follows_word);
                    continue;
                }
            };
            self.on_line(token.line).extend(found.iter().cloned());
            words.extend(found);
        }
        if is_innermost { words } else { Vec::new() }
    }

    fn add(&mut self, list: Vec<Number>, is_call: bool) {
        if !is_mostly_numeric(&list) {
            return;
        }
        if is_call { self.arguments.push(list) } else { self.bracketed.push(list) }
    }

    fn on_line(&mut self, line: usize) -> &mut Vec<Number> {
        self.lines.resize_with(self.lines.len().max(line), Vec::new);
        &mut self.lines[line - 1]
    }
}

/// Whether `list` has several items, of which more than half look like numbers. A list with a typo
/// still passes, so that the typo can be reported.
pub fn is_mostly_numeric(list: &[Number]) -> bool {
    list.len() > 1 && list.iter().filter(|number| number.looks_numeric()).count() * 2 > list.len()
}
