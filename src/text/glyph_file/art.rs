//! Reads glyphs that are drawn as text art, with rows such as `.###.`.
//!
//! A *mark* is a character that represents one dot. A drawing uses one mark for the dots that are
//! on, and another mark or a space for the dots that are off.

use std::collections::BTreeSet;

use super::{DotRow, Flaw, Group};
use crate::{hardware::hd44780::Bitmap, sys::failure::excerpt};

/// All the accepted marks, from the lightest to the darkest. If a drawing uses two marks, the
/// darker one means on. A mark's *darkness* is its position in this string.
const MARKS: &str = " .·_-░□▫◻○◯⬜0oO•+=1*xX$%&@#▒▓▪◼●■█⬛";
/// The threshold for a drawing that uses only one mark. That mark means on if it is at least as
/// dark as this one, and otherwise means off.
const LIGHTEST_ON: char = 'o';
/// The characters that may enclose a row.
const QUOTES: [char; 3] = ['"', '\'', '|'];
/// The characters that may separate rows that are written on one line.
const SEPARATORS: [char; 4] = [',', ' ', '/', ';'];

/// The text of one row of a drawing, and its line number.
pub struct Drawn<'a> {
    pub line: usize,
    pub marks: &'a str,
}

impl Drawn<'_> {
    fn is_blank(&self) -> bool {
        self.marks.trim().is_empty()
    }

    fn is_made_of(&self, marks: &str) -> bool {
        self.marks.trim().chars().all(|mark| marks.contains(mark))
    }

    fn visible_marks(&self) -> Vec<char> {
        self.marks.chars().filter(|mark| !mark.is_whitespace()).collect()
    }

    /// Whether the row is five marks with spaces between them, as in `# # # # #`. Those spaces are
    /// padding, and do not represent dots.
    fn is_spaced_out(&self) -> bool {
        self.marks.trim().chars().count() > Bitmap::WIDTH
            && self.visible_marks().len() == Bitmap::WIDTH
    }
}

/// What the marks of one drawing mean.
struct Legend {
    /// The darkness of the mark that means on, or `None` if every dot is off.
    on: Option<usize>,
    space_is_off: bool,
}

/// Reads the rows of the glyphs in `text`. Returns `None` if the text does not look like a drawing.
pub fn parse(text: &str) -> Option<Result<Vec<Group>, Flaw>> {
    let rows = drawn_rows(text);
    let filled: Vec<_> = rows.iter().filter(|row| !row.is_blank()).collect();
    let of_marks = filled.iter().filter(|row| row.is_made_of(MARKS)).count();
    // Leave two kinds of input to the reader of numbers, although they consist of marks: rows of
    // only zeros and ones, and lists of hex numbers such as `0x11`.
    let of_digits = filled.iter().filter(|row| row.is_made_of(" 01")).count();
    let is_hex = text.contains("0x") && filled.iter().all(|row| row.marks.trim().len() < 5);
    if of_marks * 2 <= filled.len() || of_marks == of_digits || is_hex {
        return None;
    }
    Some(read(&rows))
}

/// Whether `text` is exactly five marks, and so could be one row of a glyph.
pub fn is_row(text: &str) -> bool {
    text.chars().count() == Bitmap::WIDTH && text.chars().all(|mark| MARKS.contains(mark))
}

fn drawn_rows(text: &str) -> Vec<Drawn<'_>> {
    let lines: Vec<_> = (1..).zip(text.lines()).filter(|(_, text)| !is_comment(text)).collect();
    let is_quoted = lines.iter().any(|(_, text)| text.contains(QUOTES));
    let is_one_line = lines.iter().filter(|(_, text)| !text.trim().is_empty()).count() == 1;
    let mut rows = Vec::new();
    for (line, text) in lines {
        if !is_quoted && !is_one_line {
            rows.push(Drawn { line, marks: without_trailer(text) });
            continue;
        }
        let parts: Vec<&str> = if is_quoted {
            text.split(QUOTES).skip(1).step_by(2).collect()
        } else {
            text.split(SEPARATORS).collect()
        };
        for marks in parts.into_iter().filter(|marks| !marks.is_empty()) {
            rows.push(Drawn { line, marks });
        }
    }
    rows
}

fn without_trailer(line: &str) -> &str {
    line.split("//").next().unwrap_or_default().trim_end().trim_end_matches(',')
}

/// Whether the whole line is a comment. `#` is also a mark, so it starts a comment only if words
/// follow it.
fn is_comment(line: &str) -> bool {
    let line = line.trim();
    let has_words = line.chars().filter(|c| c.is_alphanumeric() && !MARKS.contains(*c)).count() > 1;
    line.starts_with("//") || line.starts_with(';') || (line.starts_with('#') && has_words)
}

fn darkness(mark: char) -> Option<usize> {
    MARKS.find(mark.to_ascii_lowercase())
}

pub fn read(rows: &[Drawn<'_>]) -> Result<Vec<Group>, Flaw> {
    let legend = legend(rows)?;
    let mut groups: Vec<Group> = Vec::new();
    for row in rows_that_count(rows, legend.space_is_off) {
        let row = read_row(row, &legend)?;
        match groups.last_mut() {
            Some(group) if group.last().is_some_and(|last| last.line + 1 >= row.line) => {
                group.push(row)
            }
            _ => groups.push(vec![row]),
        }
    }
    Ok(groups)
}

fn legend(rows: &[Drawn<'_>]) -> Result<Legend, Flaw> {
    let mut used = BTreeSet::new();
    for row in rows {
        for mark in row.visible_marks() {
            used.extend(darkness(mark));
            if darkness(mark).is_none() || used.len() > 2 {
                let mark = excerpt(&mark.to_string());
                let reason =
                    format!("{mark} is neither on nor off; use `#` for on and `.` for off");
                return Flaw::at(row.line, reason);
            }
        }
    }
    let darkest = used.last().copied();
    if used.len() == 2 {
        return Ok(Legend { on: darkest, space_is_off: false });
    }
    if darkest < darkness(LIGHTEST_ON) {
        return Ok(Legend { on: None, space_is_off: false });
    }
    Ok(Legend { on: darkest, space_is_off: !rows.iter().any(Drawn::is_spaced_out) })
}

/// Returns the rows that belong to the glyphs. Blank lines before and after the drawing are dropped
/// where they exceed the height of one glyph. If a space means off, the remaining blank lines are
/// rows with no dots, unless that gives more than eight rows and not a multiple of eight. In every
/// other case they are dropped too.
fn rows_that_count<'a>(mut rows: &'a [Drawn<'a>], space_is_off: bool) -> Vec<&'a Drawn<'a>> {
    while rows.len() > Bitmap::HEIGHT && rows.last().is_some_and(Drawn::is_blank) {
        rows = &rows[..rows.len() - 1];
    }
    let (surplus, last_glyph) = rows.split_at(rows.len().saturating_sub(Bitmap::HEIGHT));
    if surplus.iter().all(Drawn::is_blank) {
        rows = last_glyph;
    }
    let keeps_blanks =
        space_is_off && (rows.len() < Bitmap::HEIGHT || rows.len() % Bitmap::HEIGHT == 0);
    rows.iter().filter(|row| keeps_blanks || !row.is_blank()).collect()
}

fn read_row(row: &Drawn<'_>, legend: &Legend) -> Result<DotRow, Flaw> {
    let marks = if legend.space_is_off {
        format!("{:5}", row.marks.trim_end()).chars().collect()
    } else {
        row.visible_marks()
    };
    if marks.len() != Bitmap::WIDTH {
        return Flaw::at(row.line, format!("a row has 5 dots, and this has {}", marks.len()));
    }
    let dots = marks.into_iter().map(|mark| legend.on.is_some() && darkness(mark) == legend.on);
    Ok(DotRow { line: row.line, bits: Bitmap::pack_row(dots) })
}
