//! Glyphs in the forms that people bring: dot art, lists of numbers, source code and images.

mod art;
mod frames;
mod image;
mod numbers;
mod program;
#[cfg(test)]
mod tests;
mod tokens;

use std::fmt;

use crate::{failure::excerpt, hd44780::Bitmap, text::decode_file};

/// A glyph of a file, and what the file calls it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Glyph {
    pub name: Option<String>,
    pub bitmap: Bitmap,
    /// The slot into which the program itself loads the glyph, if it says.
    pub slot: Option<u32>,
}

/// Why a text is not a glyph.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flaw {
    pub line: usize,
    pub reason: String,
}

impl Flaw {
    fn at<T>(line: usize, reason: impl Into<String>) -> Result<T, Self> {
        Err(Self { line, reason: reason.into() })
    }

    fn no_glyph<T>() -> Result<T, Self> {
        Self::at(1, "there is no glyph here; give 8 rows of 5 dots, or 8 numbers")
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.reason)
    }
}

/// What becomes of a row with more than five bits. The controller ignores the others, and programs
/// rely on that; but where a person types a row, they are a mistake.
#[derive(Clone, Copy, PartialEq, Eq)]
enum HighBits {
    Refused,
    /// In `0xFF`, but not in a bare `40`.
    IgnoredAfterPrefix,
    Ignored,
}

/// Five dots, and the line that they stood on.
#[derive(Clone, Copy)]
struct DotRow {
    line: usize,
    bits: u8,
}

/// Rows that stood together: in one pair of brackets, or with no blank line between them.
type Group = Vec<DotRow>;

/// The glyphs of a file, at least one. With `names`, they are those arrays of a program.
pub fn parse(bytes: &[u8], names: &[String]) -> Result<Vec<Glyph>, Flaw> {
    read(bytes, names, HighBits::IgnoredAfterPrefix)
}

/// The glyphs in an argument or a value of the config, at least one.
pub fn parse_typed(bytes: &[u8]) -> Result<Vec<Glyph>, Flaw> {
    read(bytes, &[], HighBits::Refused)
}

fn read(bytes: &[u8], names: &[String], high_bits: HighBits) -> Result<Vec<Glyph>, Flaw> {
    let text = decode_file(bytes).replace('\u{A0}', " ");
    let tokens = tokens::read(&text);
    let picture = image::parse_pbm(bytes, &text)
        .or_else(|| image::parse_xbm(&text, &tokens))
        .or_else(|| frames::parse(&text));
    if picture.is_none() {
        if let Some(glyphs) = program::parse(&tokens, names, high_bits) {
            return glyphs;
        }
    }
    if !names.is_empty() {
        return Flaw::at(1, "there is no named array here; leave --name out");
    }
    let groups = match picture.or_else(|| art::parse(&text)) {
        Some(groups) => groups?,
        None => numbers::groups(&numbers::unnamed_lists(&tokens), high_bits)?,
    };
    Ok(assemble(groups)?
        .into_iter()
        .map(|bitmap| Glyph { name: None, bitmap, slot: None })
        .collect())
}

fn assemble(mut groups: Vec<Group>) -> Result<Vec<Bitmap>, Flaw> {
    groups.retain(|group| !group.is_empty());
    // Short groups, as of four numbers a line, are parts of a whole.
    let total: usize = groups.iter().map(Vec::len).sum();
    if total <= Bitmap::HEIGHT || groups.iter().all(|group| group.len() <= Bitmap::HEIGHT / 2) {
        groups = vec![groups.concat()];
    }
    let mut bitmaps = Vec::new();
    for group in groups {
        let Some(first) = group.first() else { return Flaw::no_glyph() };
        if !is_glyph_height(group.len()) {
            let count = group.len();
            return Flaw::at(first.line, format!("a glyph has 7 or 8 rows, and this has {count}"));
        }
        let rows: Vec<u8> = group.iter().map(|row| row.bits).collect();
        bitmaps.extend(rows.chunks(Bitmap::HEIGHT).map(Bitmap::from_rows));
    }
    Ok(bitmaps)
}

fn is_glyph_height(rows: usize) -> bool {
    rows == Bitmap::HEIGHT - 1 || rows % Bitmap::HEIGHT == 0
}

/// The first few of `names`, for a message.
pub fn list_names<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const MOST: usize = 24;
    let mut listed: Vec<String> = Vec::new();
    for name in names {
        let name = excerpt(name);
        if listed.len() == MOST {
            listed.push("and more".into());
            break;
        } else if !listed.contains(&name) {
            listed.push(name);
        }
    }
    listed.join(", ")
}
