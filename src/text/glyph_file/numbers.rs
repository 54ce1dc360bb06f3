//! Glyphs as numbers, bare or in an array of any programming language.

use super::{DotRow, Flaw, Group};
use crate::{failure::excerpt, hd44780::Bitmap, text::parse_integer};

struct Word {
    line: usize,
    text: String,
}

impl Word {
    /// The value of a word that names its own base.
    fn prefixed(&self) -> Option<u32> {
        let is_prefixed =
            self.text.len() > 2 && ["0x", "0b"].iter().any(|it| self.text.starts_with(it));
        let arduino = || u32::from_str_radix(self.text.strip_prefix('b')?, 2).ok();
        let assembler = || u32::from_str_radix(self.text.strip_prefix('$')?, 16).ok();
        is_prefixed.then(|| parse_integer(&self.text)).flatten().or_else(arduino).or_else(assembler)
    }

    fn looks_numeric(&self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_digit()) || self.prefixed().is_some()
    }

    fn row(&self, radix: u32) -> Result<DotRow, Flaw> {
        let (line, shown) = (self.line, excerpt(&self.text));
        let value = self.prefixed().or_else(|| u32::from_str_radix(&self.text, radix).ok());
        let is_miscounted = radix == 2 && ![5, 8].contains(&self.text.len()) && self.text != "0";
        match value.map(u8::try_from) {
            None => Flaw::at(line, format!("{shown} is not a number; give 8 numbers from 0 to 31")),
            _ if is_miscounted && self.prefixed().is_none() => {
                Flaw::at(line, format!("a row has 5 dots, and {shown} has {}", self.text.len()))
            }
            Some(Ok(bits)) if bits <= Bitmap::FULL_ROW => Ok(DotRow { line, bits }),
            Some(_) => {
                Flaw::at(line, format!("{shown} is wider than 5 dots; the most is 31 (0x1F)"))
            }
        }
    }
}

pub fn parse(text: &str) -> Result<Vec<Group>, Flaw> {
    let lists = lists(text);
    let is_dot = |word: &Word| word.text == "0" || word.text == "1";
    if lists.iter().all(|list| list.len() == Bitmap::WIDTH && list.iter().all(is_dot)) {
        let bits = |list: &[Word]| Bitmap::pack_row(list.iter().map(|word| word.text == "1"));
        return Ok(vec![
            lists.iter().map(|it| DotRow { line: it[0].line, bits: bits(it) }).collect(),
        ]);
    }
    let radix = radix_of_bare_words(&lists)?;
    lists.iter().map(|list| list.iter().map(|word| word.row(radix)).collect()).collect()
}

/// The bytes of an image's array, in which all eight bits may be used.
pub fn bytes(text: &str) -> Vec<DotRow> {
    let byte =
        |word: &Word| Some(DotRow { line: word.line, bits: word.prefixed()?.try_into().ok()? });
    lists(text).iter().flatten().filter_map(byte).collect()
}

fn radix_of_bare_words(lists: &[Vec<Word>]) -> Result<u32, Flaw> {
    let bare: Vec<&Word> = lists.iter().flatten().filter(|it| it.prefixed().is_none()).collect();
    let fits = |radix| bare.iter().all(|word| word.row(radix).is_ok());
    let is_binary =
        |word: &&&Word| word.text.len() > 2 && u32::from_str_radix(&word.text, 2).is_ok();
    if bare.iter().filter(is_binary).count() * 2 > bare.iter().filter(|it| it.text != "0").count() {
        return Ok(2);
    }
    let is_hex_only =
        |word: &&Word| word.text.len() <= 2 && word.row(10).is_err() && word.row(16).is_ok();
    if bare.iter().any(is_hex_only) {
        return Ok(16);
    }
    // Zero-padded pairs of digits are how hex is usually written, but they may be decimal.
    let is_padded = bare.iter().all(|word| word.text.len() == 2)
        && bare.iter().any(|word| word.text.starts_with('0'));
    match bare.iter().find(|word| !word.text.starts_with('0')) {
        Some(word) if is_padded && fits(16) => Flaw::at(
            word.line,
            format!(
                "`{0}` may be hex or decimal; write 0x{0}, or drop the leading zeros",
                word.text
            ),
        ),
        _ => Ok(10),
    }
}

/// The innermost brackets that hold numbers or, with none, the words of each line.
fn lists(text: &str) -> Vec<Vec<Word>> {
    let code = without_comments(text).to_lowercase().replace("\\x", " 0x");
    let is_word = |c: char| c.is_alphanumeric() || "_$-.".contains(c);
    let (mut arrays, mut calls, mut lines) = (Vec::new(), Vec::new(), Vec::new());
    // The words since the last opening bracket, and whether a name stood right before that.
    let mut open: Option<(Vec<Word>, bool)> = None;
    for (line, text) in (1..).zip(code.lines()) {
        let mut on_line = Vec::new();
        for part in text.split_inclusive(|c| !is_word(c)) {
            let text = part.trim_end_matches(|c| !is_word(c));
            // The `b` of a Python bytes literal is not a word.
            if !text.is_empty() && part != "b\"" && part != "b'" {
                on_line.push(Word { line, text: text.into() });
                open.iter_mut().for_each(|(list, _)| list.push(Word { line, text: text.into() }));
            }
            match part.chars().next_back() {
                Some('=' | ':') => on_line.clear(),
                Some(bracket @ ('(' | '[' | '{')) => {
                    open = Some((Vec::new(), bracket == '(' && !text.is_empty()));
                }
                Some(')' | ']' | '}') => {
                    match open.take().filter(|(list, _)| holds_numbers(list)) {
                        Some((list, true)) => calls.push(list),
                        Some((list, false)) => arrays.push(list),
                        None => {}
                    }
                }
                _ => {}
            }
        }
        lines.extend((!on_line.is_empty()).then_some(on_line));
    }
    // In a whole sketch, the numbers in calls are pins and sizes.
    [arrays, calls, lines].into_iter().find(|lists| !lists.is_empty()).unwrap_or_default()
}

fn holds_numbers(list: &[Word]) -> bool {
    list.len() > 1 && list.iter().filter(|word| word.looks_numeric()).count() * 2 > list.len()
}

/// Keeps the line breaks, so that line numbers stay true.
fn without_comments(mut text: &str) -> String {
    let mut code = String::new();
    while let Some(at) = text.find(['/', '#']) {
        let (before, rest) = text.split_at(at);
        let length = match rest.as_bytes() {
            [b'/', b'*', ..] => rest.find("*/").map_or(rest.len(), |end| end + 2),
            [b'/', b'/', ..] | [b'#', ..] => rest.find('\n').unwrap_or(rest.len()),
            _ => 1,
        };
        code.extend([before, " "].into_iter().chain(rest[..length].matches('\n')));
        text = &rest[length..];
    }
    code + text
}
