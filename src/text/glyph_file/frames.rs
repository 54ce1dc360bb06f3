//! Reads glyphs that are drawn side by side and separated by `|`. lcd4linux writes the frames of an
//! animated icon in this way: `Row1 '..*..|.***.'`. Each frame becomes one glyph.

use super::{
    Flaw, Group,
    art::{self, Drawn},
};
use crate::hardware::hd44780::Bitmap;

/// One line of the drawing, which holds one row of dots for each frame.
struct Band<'a> {
    line: usize,
    frames: Vec<&'a str>,
}

/// Returns the rows of each frame, or `None` if the text has no side-by-side drawing.
pub fn parse(text: &str) -> Option<Result<Vec<Group>, Flaw>> {
    let bands: Vec<_> =
        (1..).zip(text.lines()).filter_map(|(line, text)| band(line, text)).collect();
    if bands.len() < Bitmap::HEIGHT - 1 {
        return None;
    }
    Some(read(&bands))
}

fn band(line: usize, text: &str) -> Option<Band<'_>> {
    let text = text.trim();
    let is_labelled = text.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("row"));
    let drawing = if is_labelled { text.split(['\'', '"']).nth(1)? } else { text };
    let frames: Vec<_> =
        drawing.trim_matches(['\'', '"', ',']).trim_matches('|').split('|').collect();
    let are_rows = frames.iter().all(|frame| art::is_row(frame));
    if are_rows && (is_labelled || frames.len() > 1) { Some(Band { line, frames }) } else { None }
}

fn read(bands: &[Band<'_>]) -> Result<Vec<Group>, Flaw> {
    let mut groups = Vec::new();
    for icon in bands.chunk_by(|above, below| above.line + 1 == below.line) {
        let count = icon[0].frames.len();
        if let Some(odd) = icon.iter().find(|band| band.frames.len() != count) {
            return Flaw::at(odd.line, format!("each row needs {count} frames, as the first has"));
        }
        for frame in 0..count {
            let rows: Vec<_> = icon
                .iter()
                .map(|band| Drawn { line: band.line, marks: band.frames[frame] })
                .collect();
            groups.extend(art::read(&rows)?);
        }
    }
    Ok(groups)
}
