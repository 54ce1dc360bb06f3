//! Reads glyphs (custom 5x8 characters) from dot art, lists of numbers, source code and images.
//!
//! [`parse`] reads a file, and [`parse_typed`] reads a command-line argument or a config value.
//! Both return a list of [`FileGlyph`]s, or a [`Flaw`] that gives the line and the reason for the
//! failure.
//!
//! The format is detected by trying each reader in turn: `image` (PBM and XBM), `frames` (drawings
//! side by side), `program` (arrays in source code), `art` (one character for each dot), and
//! finally `numbers`. `tokens` splits the text up for the readers that need it. Most readers return
//! `Group`s of `DotRow`s, which `assemble` cuts into bitmaps. `program` returns finished glyphs,
//! because it also knows their names and slots.

mod art;
mod frames;
mod image;
mod numbers;
mod program;
#[cfg(test)]
mod tests;
mod tokens;

use std::fmt;

use crate::{hardware::hd44780::Bitmap, sys::failure::excerpt, text::decode_file};

/// A glyph that was read from a file, with the name of its array if it has one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileGlyph {
    pub name: Option<String>,
    pub bitmap: Bitmap,
    /// The CGRAM slot into which the source program loads the glyph, if that is known.
    pub slot: Option<u32>,
}

/// An error in the input: its line number, and the reason why no glyph could be read.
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

/// How to treat a row value above 31, which needs more than five bits. The controller ignores the
/// upper bits, and programs rely on that. In a row that a person typed, they are a mistake.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum HighBits {
    #[default]
    Refused,
    /// The upper bits are ignored in a number with a base prefix, such as `0xFF`, but refused in a
    /// number without one, such as `40`.
    IgnoredAfterPrefix,
    Ignored,
}

/// One row of five dots, and the number of the input line that it came from.
#[derive(Clone, Copy)]
struct DotRow {
    line: usize,
    bits: u8,
}

/// Rows that were adjacent in the input: in one pair of brackets, or with no blank line between
/// them.
type Group = Vec<DotRow>;

/// Reads the glyphs in a file, and returns at least one. If `names` is not empty, the file must be
/// source code, and only the arrays with those names are read.
pub fn parse(bytes: &[u8], names: &[String]) -> Result<Vec<FileGlyph>, Flaw> {
    read(bytes, names, HighBits::IgnoredAfterPrefix)
}

/// Reads the glyphs in a command-line argument or a config value, and returns at least one. Any row
/// that is wider than five dots is refused.
pub fn parse_typed(bytes: &[u8]) -> Result<Vec<FileGlyph>, Flaw> {
    read(bytes, &[], HighBits::Refused)
}

fn read(bytes: &[u8], names: &[String], high_bits: HighBits) -> Result<Vec<FileGlyph>, Flaw> {
    let text = decode_file(bytes).replace('\u{A0}', " ");
    if is_list_of_dots(&text) {
        return Flaw::at(
            1,
            "a list of row:column:dot is not read; give 8 rows of 5 dots, or 8 numbers",
        );
    }
    // The bytes of an image or a drawing may look like open brackets, so a flaw in the tokens is
    // reported only by the readers that need them.
    let tokens = tokens::read(&text);
    let picture = image::parse_pbm(bytes, &text)
        .or_else(|| image::parse_xbm(&text, tokens.as_ref().ok()?))
        .or_else(|| frames::parse(&text));
    if let (None, Ok(tokens)) = (&picture, &tokens) {
        if let Some(glyphs) = program::parse(tokens, names, high_bits) {
            return glyphs;
        }
    }
    if !names.is_empty() {
        tokens?;
        return Flaw::at(1, "there is no named array here; leave --name out");
    }
    let groups = match picture.or_else(|| art::parse(&text)) {
        Some(groups) => groups?,
        None => numbers::groups(&numbers::unnamed_lists(&tokens?), high_bits)?,
    };
    Ok(assemble(groups)?
        .into_iter()
        .map(|bitmap| FileGlyph { name: None, bitmap, slot: None })
        .collect())
}

/// Whether every line has the form `N:N:N`. `numbers` would take each last number for a whole row.
fn is_list_of_dots(text: &str) -> bool {
    let mut lines = text.lines().filter(|line| !line.trim().is_empty()).peekable();
    let is_number = |part: &str| part.trim().parse::<u32>().is_ok();
    lines.peek().is_some()
        && lines.all(|line| line.split(':').count() == 3 && line.split(':').all(is_number))
}

fn assemble(mut groups: Vec<Group>) -> Result<Vec<Bitmap>, Flaw> {
    groups.retain(|group| !group.is_empty());
    // Join the groups if they are too short to be glyphs on their own, as when a glyph is written
    // with four numbers on each line.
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

/// Formats `names` as a list for a message, without duplicates. A long list is cut short.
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
