//! Glyphs in the forms that people bring: dot art, lists of numbers, source code and images.

mod art;
mod image;
mod numbers;
#[cfg(test)]
mod tests;

use std::fmt;

use super::decode_file;
use crate::hd44780::Bitmap;

/// Why a text is not a glyph.
#[derive(Debug, PartialEq, Eq)]
pub struct Flaw {
    pub line: usize,
    pub reason: String,
}

impl Flaw {
    fn at<T>(line: usize, reason: impl Into<String>) -> Result<T, Self> {
        Err(Self { line, reason: reason.into() })
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.reason)
    }
}

/// Five dots, and the line that they stood on.
#[derive(Clone, Copy)]
struct DotRow {
    line: usize,
    bits: u8,
}

/// RowRange that stood together: in one pair of brackets, or with no blank line between them.
type Group = Vec<DotRow>;

/// Returns at least one glyph.
pub fn parse(bytes: &[u8]) -> Result<Vec<Bitmap>, Flaw> {
    let text = decode_file(bytes).replace('\u{A0}', " ");
    let groups = image::parse_pbm(bytes, &text)
        .or_else(|| image::parse_xbm(&text))
        .or_else(|| art::parse(&text))
        .unwrap_or_else(|| numbers::parse(&text))?;
    assemble(groups)
}

fn assemble(mut groups: Vec<Group>) -> Result<Vec<Bitmap>, Flaw> {
    groups.retain(|group| !group.is_empty());
    // Short groups, as of four numbers a line, are parts of a whole.
    let total: usize = groups.iter().map(Vec::len).sum();
    if total <= Bitmap::HEIGHT || groups.iter().all(|group| group.len() <= Bitmap::HEIGHT / 2) {
        groups = vec![groups.concat()];
    }
    let mut glyphs = Vec::new();
    for group in groups {
        let Some(first) = group.first() else {
            return Flaw::at(1, "there is no glyph here; give 8 rows of 5 dots, or 8 numbers");
        };
        if group.len() != Bitmap::HEIGHT - 1 && group.len() % Bitmap::HEIGHT != 0 {
            let count = group.len();
            return Flaw::at(first.line, format!("a glyph has 7 or 8 rows, and this has {count}"));
        }
        let bitmap =
            |rows: &[DotRow]| std::array::from_fn(|y| rows.get(y).map_or(0, |row| row.bits));
        glyphs.extend(group.chunks(Bitmap::HEIGHT).map(bitmap).map(Bitmap::from));
    }
    Ok(glyphs)
}
