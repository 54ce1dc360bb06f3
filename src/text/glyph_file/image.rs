//! Reads glyphs from PBM and XBM images, the two bitmap formats that image editors export for
//! pictures this small.

use super::{DotRow, Flaw, Group, numbers, tokens::Token};
use crate::hardware::hd44780::Bitmap;

/// A line number in a PBM file, and one whitespace-separated word from that line.
type Word<'a> = (usize, &'a str);

/// Reads the rows of a plain (P1) or raw (P4) PBM image. Returns `None` if the file is not a PBM.
pub fn parse_pbm(bytes: &[u8], text: &str) -> Option<Result<Vec<Group>, Flaw>> {
    let mut words = Vec::new();
    for (line, text) in (1..).zip(text.lines()) {
        let code = text.split('#').next().unwrap_or_default();
        words.extend(code.split_whitespace().map(|word| (line, word)));
    }
    match words[..] {
        [(_, "P1" | "P4"), ..] => Some(read_pbm(bytes, &words)),
        _ => None,
    }
}

fn read_pbm(bytes: &[u8], words: &[Word<'_>]) -> Result<Vec<Group>, Flaw> {
    const NO_SIZE: &str = "the PBM header lacks its width and height";
    let [(_, magic), (line, width), (_, height), ref dots @ ..] = *words else {
        return Flaw::at(1, NO_SIZE);
    };
    let (Ok(width), Ok(height)) = (width.parse(), height.parse()) else {
        return Flaw::at(1, NO_SIZE);
    };
    check_width(line, width)?;
    let rows = if magic == "P4" { raw_rows(bytes, line, height) } else { plain_rows(dots)? };
    if rows.len() != height {
        return Flaw::at(line, format!("the header promises {height} rows; {} follow", rows.len()));
    }
    Ok(vec![rows])
}

/// Reads the rows of a raw (P4) PBM. The file ends with one byte for each row, with the leftmost
/// dot in the highest bit. Returns no rows unless exactly `height` bytes follow the header.
fn raw_rows(bytes: &[u8], line: usize, height: usize) -> Group {
    let (header, rows) = bytes.split_at(bytes.len().saturating_sub(height));
    let is_whole = header.last().is_some_and(u8::is_ascii_whitespace)
        && header.trim_ascii_end().ends_with(height.to_string().as_bytes());
    if !is_whole {
        return Vec::new();
    }
    rows.iter().map(|byte| DotRow { line, bits: byte >> 3 }).collect()
}

fn plain_rows(words: &[Word<'_>]) -> Result<Group, Flaw> {
    let mut rows = Vec::new();
    let mut dots = Vec::new();
    for &(line, word) in words {
        for dot in word.chars() {
            if dot != '0' && dot != '1' {
                return Flaw::at(line, "the dots of a PBM are 0 and 1");
            }
            dots.push(dot == '1');
            if dots.len() == Bitmap::WIDTH {
                rows.push(DotRow { line, bits: Bitmap::pack_row(dots.drain(..)) });
            }
        }
    }
    match words.last() {
        Some(&(line, _)) if !dots.is_empty() => Flaw::at(line, "the last row lacks some dots"),
        _ => Ok(rows),
    }
}

/// Reads the rows of an XBM image. Returns `None` if the file is not an XBM.
pub fn parse_xbm(text: &str, tokens: &[Token<'_>]) -> Option<Result<Vec<Group>, Flaw>> {
    if !text.contains("_bits") {
        return None;
    }
    let (line, width) = (1..).zip(text.lines()).find_map(|(line, text)| {
        let (_, width) = text.strip_prefix("#define")?.split_once("_width")?;
        Some((line, width.trim().parse().ok()?))
    })?;
    let mut rows = Vec::new();
    for number in numbers::unnamed_lists(tokens).iter().flatten() {
        if let Some(Ok(byte)) = number.value().map(u8::try_from) {
            // The leftmost dot is in the lowest bit.
            rows.push(DotRow { line: number.line, bits: byte.reverse_bits() >> 3 });
        }
    }
    Some(check_width(line, width).map(|()| vec![rows]))
}

fn check_width(line: usize, width: usize) -> Result<(), Flaw> {
    match width {
        Bitmap::WIDTH => Ok(()),
        _ => Flaw::at(line, format!("a glyph is 5 dots wide, and this image is {width}")),
    }
}
