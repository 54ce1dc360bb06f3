//! Glyphs drawn with a mark for on and a mark, or a space, for off.

use std::collections::BTreeSet;

use super::{Flaw, Group, Row};
use crate::{failure::excerpt, hd44780::Bitmap};

/// Marks from the lightest to the darkest. Of two, the darker is on.
const MARKS: &str = " .·_-░□▫◻○◯⬜0oO•+=1*xX$%&@#▒▓▪◼●■█⬛";
/// Where it is the only mark, this one and the darker ones are on.
const LIGHTEST_ON: char = 'o';

/// A row as it was drawn.
struct Drawn<'a> {
    line: usize,
    marks: &'a str,
}

/// `None` if the text is not art.
pub fn parse(text: &str) -> Option<Result<Vec<Group>, Flaw>> {
    let rows = drawn_rows(text);
    let made_of = |marks: &str| {
        let filled = rows.iter().map(|row| row.marks.trim()).filter(|row| !row.is_empty());
        filled.filter(|row| row.chars().all(|mark| marks.contains(mark))).count()
    };
    let filled = rows.iter().filter(|row| !row.marks.trim().is_empty()).count();
    // Zeros and ones alone are numbers, and so is a list of `0x11` and its like.
    let is_art = made_of(MARKS) * 2 > filled && made_of(MARKS) > made_of(" 01");
    let is_hex = rows.iter().all(|row| row.marks.trim().len() < 5) && text.contains("0x");
    (is_art && !is_hex).then(|| read(rows))
}

fn drawn_rows(text: &str) -> Vec<Drawn<'_>> {
    let numbered = || (1..).zip(text.lines()).filter(|(_, line)| !is_comment(line));
    let split = |separators: &'static [char], skip, step| {
        numbered().flat_map(move |(line, text)| {
            let parts = text.split(separators).skip(skip).step_by(step);
            parts.map(move |marks| Drawn { line, marks })
        })
    };
    if numbered().any(|(_, line)| line.contains(['"', '\'', '|'])) {
        let is_row = |row: &Drawn<'_>| !row.marks.is_empty();
        return split(&['"', '\'', '|'], 1, 2).filter(is_row).collect();
    }
    if numbered().filter(|(_, line)| !line.trim().is_empty()).count() == 1 {
        return split(&[',', ' ', '/', ';'], 0, 1).filter(|row| !row.marks.is_empty()).collect();
    }
    numbered().map(|(line, text)| Drawn { line, marks: without_trailer(text) }).collect()
}

fn without_trailer(line: &str) -> &str {
    line.split("//").next().unwrap_or_default().trim_end().trim_end_matches(',')
}

/// A `#` starts a comment only where words follow it.
fn is_comment(line: &str) -> bool {
    let line = line.trim();
    let has_words = line.chars().filter(|c| c.is_alphanumeric() && !MARKS.contains(*c)).count() > 1;
    line.starts_with("//") || line.starts_with(';') || line.starts_with('#') && has_words
}

fn read(mut rows: Vec<Drawn<'_>>) -> Result<Vec<Group>, Flaw> {
    let dots_of = |row: &Drawn<'_>| row.marks.chars().filter(|c| !c.is_whitespace()).collect();
    let mut used = BTreeSet::new();
    for row in &rows {
        let dots: Vec<char> = dots_of(row);
        for mark in dots {
            let known = MARKS.find(mark.to_ascii_lowercase());
            used.extend(known);
            if known.is_none() || used.len() > 2 {
                let (mark, advice) = (excerpt(&mark.to_string()), "use `#` for on and `.` for off");
                return Flaw::at(row.line, format!("{mark} is neither on nor off; {advice}"));
            }
        }
    }
    let on =
        used.last().copied().filter(|&on| used.len() == 2 || Some(on) >= MARKS.find(LIGHTEST_ON));
    let is_blank = |row: &Drawn<'_>| row.marks.trim().is_empty();
    let is_spaced_out = |row: &Drawn<'_>| row.marks.trim().chars().count() > Bitmap::WIDTH;
    let space_is_off = used.len() == 1
        && on.is_some()
        && !rows.iter().any(|row| is_spaced_out(row) && dots_of(row).len() == Bitmap::WIDTH);

    // Where a space is off, an empty line is a row, unless there are too many for one glyph.
    while rows.len() > Bitmap::HEIGHT && rows.last().is_some_and(is_blank) {
        rows.pop();
    }
    let surplus = rows.len().saturating_sub(Bitmap::HEIGHT);
    let leading = rows.iter().take(surplus).take_while(|row| is_blank(row)).count();
    let keeps_blanks = space_is_off && (leading == surplus || rows.len() % Bitmap::HEIGHT == 0);
    let skipped = if leading == surplus { leading } else { 0 };

    let mut groups: Vec<Group> = Vec::new();
    for row in rows.iter().skip(skipped).filter(|row| keeps_blanks || !is_blank(row)) {
        let mut dots: Vec<char> = dots_of(row);
        if space_is_off {
            dots = format!("{:5}", row.marks.trim_end()).chars().collect();
        }
        if dots.len() != Bitmap::WIDTH {
            return Flaw::at(row.line, format!("a row has 5 dots, and this has {}", dots.len()));
        }
        let is_on = |mark: char| on.is_some() && MARKS.find(mark.to_ascii_lowercase()) == on;
        let row = Row { line: row.line, bits: Bitmap::pack_row(dots.into_iter().map(is_on)) };
        match groups.last_mut() {
            Some(group) if group.last().is_some_and(|last| last.line + 1 >= row.line) => {
                group.push(row);
            }
            _ => groups.push(vec![row]),
        }
    }
    Ok(groups)
}
