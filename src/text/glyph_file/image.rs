//! The two bitmap formats that image editors export for so small a picture: PBM and XBM.

use super::{Flaw, Group, Row, numbers};
use crate::hd44780::Bitmap;

/// `None` if the file is not a PBM.
pub fn parse_pbm(bytes: &[u8], text: &str) -> Option<Result<Vec<Group>, Flaw>> {
    let mut words = (1..).zip(text.lines()).flat_map(|(line, text)| {
        let code = text.split('#').next().unwrap_or_default();
        code.split_whitespace().map(move |word| (line, word))
    });
    let (_, magic) = words.next().filter(|(_, magic)| ["P1", "P4"].contains(magic))?;
    let mut number = || words.next().and_then(|(line, word)| Some((line, word.parse().ok()?)));
    let (Some((line, width)), Some((_, height))) = (number(), number()) else {
        return Some(Flaw::at(1, "the PBM header lacks its width and height"));
    };
    Some(check_width(line, width).and_then(|()| {
        let rows = if magic == "P4" { raw_rows(bytes, line, height) } else { plain_rows(words)? };
        if rows.len() != height {
            let count = rows.len();
            return Flaw::at(line, format!("the header promises {height} rows; {count} follow"));
        }
        Ok(vec![rows])
    }))
}

/// The file ends in a byte for each row, with the leftmost dot in the highest bit.
fn raw_rows(bytes: &[u8], line: usize, height: usize) -> Group {
    let (header, rows) = bytes.split_at(bytes.len().saturating_sub(height));
    let is_whole = header.last().is_some_and(u8::is_ascii_whitespace)
        && header.trim_ascii_end().ends_with(height.to_string().as_bytes());
    rows.iter().filter(|_| is_whole).map(|byte| Row { line, bits: byte >> 3 }).collect()
}

fn plain_rows<'a>(words: impl Iterator<Item = (usize, &'a str)>) -> Result<Group, Flaw> {
    let dots: Vec<_> =
        words.flat_map(|(line, word)| word.chars().map(move |c| (line, c))).collect();
    let row = |dots: &[(usize, char)]| match dots.iter().find(|(_, dot)| !"01".contains(*dot)) {
        Some(&(line, _)) => Flaw::at(line, "the dots of a PBM are 0 and 1"),
        None if dots.len() < Bitmap::WIDTH => Flaw::at(dots[0].0, "the last row lacks some dots"),
        None => {
            Ok(Row { line: dots[0].0, bits: Bitmap::pack_row(dots.iter().map(|it| it.1 == '1')) })
        }
    };
    dots.chunks(Bitmap::WIDTH).map(row).collect()
}

/// `None` if the file is not an XBM.
pub fn parse_xbm(text: &str) -> Option<Result<Vec<Group>, Flaw>> {
    let (line, width) = (1..).zip(text.lines()).find_map(|(line, text)| {
        let (_, width) = text.strip_prefix("#define")?.split_once("_width")?;
        Some((line, width.trim().parse().ok()?))
    })?;
    // The leftmost dot is in the lowest bit.
    let turned = |row: Row| Row { bits: row.bits.reverse_bits() >> 3, ..row };
    let rows = || vec![numbers::bytes(text).into_iter().map(turned).collect()];
    text.contains("_bits").then(|| check_width(line, width).map(|()| rows()))
}

fn check_width(line: usize, width: usize) -> Result<(), Flaw> {
    match width {
        Bitmap::WIDTH => Ok(()),
        _ => Flaw::at(line, format!("a glyph is 5 dots wide, and this image is {width}")),
    }
}
