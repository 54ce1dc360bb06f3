//! Arranges lines of text in rows of the display, with clipping, wrapping and alignment.
//! All widths are counted in cells.

use super::{Piece, Typesetter, bidi::to_visual_order, fields::Justified};

/// The fewest bytes at the end of a long line that are wrapped to find its last rows. They fill any
/// panel, and wrapping all of the line would hold the panel's lock for too long.
const SHORTEST_TAIL: usize = 1024;

/// Whether the newline of the last line of a text has arrived.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LastLine {
    Finished,
    Unfinished,
}

/// The horizontal alignment of text in its row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Align {
    #[default]
    Left,
    Center,
    Right,
    /// Tabs stretch to fill the row. A line without one is at the left.
    Justify,
}

impl Align {
    /// Returns how many of the row's `spare` blank cells go before the text.
    pub fn margin(self, spare: usize) -> usize {
        match self {
            Self::Left | Self::Justify => 0,
            Self::Center => spare / 2,
            Self::Right => spare,
        }
    }
}

/// A position in a list of lines: the index of a line, and a byte offset within that line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub line: usize,
    pub offset: usize,
}

/// The rows of pieces for one rectangle of the screen. Rows are not padded on the right.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Block {
    pub rows: Vec<Vec<Piece>>,
    /// Whether any of a line in this block was cut off, not counting whitespace.
    pub is_clipped: bool,
    /// Whether such a cut fell between two digits, so that the row shows a wrong number.
    pub cuts_number: bool,
    /// The position of the first text that did not fit in these rows, or `None` if no text is left.
    pub next: Option<Place>,
}

/// The size of the rectangle for the text, in cells, and the options for filling it.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub width: usize,
    pub height: usize,
    /// The number of cells by which the first row is shorter, because the text starts part of the
    /// way along it.
    pub indent: usize,
    pub align: Align,
    pub wraps: bool,
}

impl Layout {
    /// Lays out as much of the start of `lines` as fits.
    pub fn first_block(self, lines: &[String], typesetter: &Typesetter<'_>) -> Block {
        let mut block = Block::default();
        for (index, line) in lines.iter().enumerate() {
            if let Some(offset) = self.add_rows(&mut block, line, 0, typesetter) {
                return Block { next: Some(Place { line: index, offset }), ..block };
            }
        }
        block
    }

    /// Lays out as much of the end of `lines` as fits, like a terminal that has scrolled. But if the
    /// last line is finished and is by itself too tall, its beginning is shown.
    pub fn last_block(
        self,
        lines: &[String],
        last: LastLine,
        typesetter: &Typesetter<'_>,
    ) -> Block {
        if let (Some(newest), LastLine::Finished, true) =
            (lines.rchunks(1).next(), last, self.wraps)
        {
            let block = self.first_block(newest, typesetter);
            if block.next.is_some() {
                return block;
            }
        }
        let mut block = Block::default();
        for line in lines.iter().rev() {
            let mut earlier = Block::default();
            let unlimited = Self { height: usize::MAX, ..self };
            unlimited.add_rows(&mut earlier, line, self.start_of_tail(line), typesetter);
            block.cuts_number |= earlier.cuts_number;
            let is_newest = block.rows.is_empty();
            block.is_clipped |= earlier.is_clipped || is_newest && earlier.rows.len() > self.height;
            block.rows.splice(..0, earlier.rows);
            if block.rows.len() >= self.height {
                break;
            }
        }
        block.rows.drain(..block.rows.len().saturating_sub(self.height));
        block
    }

    /// Returns the offset from which to wrap `line` in order to find its last rows. That is 0 unless
    /// the line is very long. The offset moves by many whole rows at once, so that the breaks stay
    /// where they are as the line grows.
    fn start_of_tail(self, line: &str) -> usize {
        if !self.wraps {
            return 0;
        }
        let latest = line.trim_end().len().saturating_sub(SHORTEST_TAIL);
        let start = latest - latest % (self.width * 16);
        (0..=start).rev().find(|&offset| line.is_char_boundary(offset)).unwrap_or(0)
    }

    /// Returns the justified row for `line`, or `None` if it is to be laid out like any other.
    pub(super) fn justify<'a>(
        self,
        line: &'a str,
        typesetter: &Typesetter<'_>,
    ) -> Option<Justified<'a>> {
        if self.align != Align::Justify {
            return None;
        }
        let fits_plainly = || !Self { wraps: false, ..self }.row(line, 0, typesetter).is_clipped;
        Justified::of(line, self.width, typesetter, fits_plainly)
            .filter(|row| !(row.is_clipped && self.wraps))
    }

    /// Adds the rows of `line` to `block`, from the byte at `start` until the block is full. Returns
    /// the offset of the text that is left over, if any is.
    fn add_rows(
        self,
        block: &mut Block,
        line: &str,
        start: usize,
        typesetter: &Typesetter<'_>,
    ) -> Option<usize> {
        let typesetter = &typesetter.for_line(line);
        if start == 0 && block.rows.len() < self.height {
            if let Some(row) = self.justify(line, typesetter) {
                block.is_clipped |= row.is_clipped;
                block.cuts_number |=
                    row.is_clipped && cuts_number(row.longest.0, row.longest.1.len(), typesetter);
                block.rows.push(row.into_pieces());
                return None;
            }
        }
        let mut offset = start;
        while block.rows.len() < self.height {
            let indent = if block.rows.is_empty() { self.indent } else { 0 };
            let row = self.row(&line[offset..], indent, typesetter);
            block.cuts_number |=
                row.is_clipped && cuts_number(&line[offset..], row.pieces.len(), typesetter);
            let pieces = to_visual_order(row.pieces, line, typesetter);
            let margin = self.align.margin(self.width.saturating_sub(pieces.len()));
            block.rows.push([vec![Piece::SPACE; margin], pieces].concat());
            block.is_clipped |= row.is_clipped;
            offset += row.next?;
        }
        Some(offset)
    }

    /// Lays out as much of `text` as fits in one row that is shortened by `indent` cells.
    fn row(self, text: &str, indent: usize, typesetter: &Typesetter<'_>) -> Fitted {
        let mut pieces = typesetter.pieces(text);
        // Each piece comes with the offset of its grapheme in the text.
        let (offsets, mut row): (Vec<usize>, Vec<Piece>) =
            pieces.by_ref().take(self.width - indent).unzip();
        let mut beyond = pieces.map(|(offset, _)| offset).peekable();
        let ends_at_gap = beyond.peek().is_some_and(|&offset| is_gap(text, offset));
        let Some(overflow) = beyond.find(|&offset| !is_gap(text, offset)) else {
            return Fitted { pieces: row, is_clipped: false, next: None };
        };
        if !self.wraps {
            return Fitted { pieces: row, is_clipped: true, next: None };
        }

        let mut cut = overflow;
        if !ends_at_gap {
            cut = start_of_last_word(text, &offsets, indent).unwrap_or(overflow);
        }
        if cut == 0 && indent == 0 {
            // The first grapheme alone is wider than the row, as a transliteration can be. Clip it
            // and continue with the next grapheme, so that wrapping always makes progress.
            return Fitted {
                pieces: row,
                is_clipped: true,
                next: beyond.find(|&offset| offset > 0),
            };
        }
        let last_kept = offsets.iter().rposition(|&offset| offset < cut && !is_gap(text, offset));
        row.truncate(last_kept.map_or(0, |last| last + 1));
        Fitted { pieces: row, is_clipped: false, next: Some(cut) }
    }
}

/// The part of a line that fits in one row.
struct Fitted {
    pieces: Vec<Piece>,
    is_clipped: bool,
    /// The byte offset at which the next row starts, or `None` if the line needs no further row.
    next: Option<usize>,
}

/// Returns the byte offset of the word that crosses the end of the row, so that the whole word can
/// move to the next row. Returns `None` if moving would not help, because the word is already the
/// first in a full-width row. `offsets` has the byte offset in `text` for each cell of the row.
fn start_of_last_word(text: &str, offsets: &[usize], indent: usize) -> Option<usize> {
    let word = offsets.iter().rposition(|&offset| is_gap(text, offset)).map_or(0, |gap| gap + 1);
    let is_first_word = offsets[..word].iter().all(|&offset| is_gap(text, offset));
    if is_first_word && indent == 0 {
        return None;
    }
    offsets.get(word).copied()
}

/// Whether the first `cells` of `text` end between two digits.
fn cuts_number(text: &str, cells: usize, typesetter: &Typesetter<'_>) -> bool {
    let around = typesetter.pieces(text).skip(cells.saturating_sub(1)).take(2);
    around.filter(|(_, piece)| piece.text.is_some_and(|it| it.is_ascii_digit())).count() == 2
}

fn is_gap(text: &str, offset: usize) -> bool {
    text[offset..].starts_with(is_breaking_space)
}

fn is_breaking_space(character: char) -> bool {
    character.is_whitespace() && !matches!(character, '\u{A0}' | '\u{2007}' | '\u{202F}')
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Charset;

    const WRAPPED: Layout =
        Layout { width: 8, height: 3, indent: 0, align: Align::Left, wraps: true };

    fn lay_out(text: &str, lay: impl Fn(&[String], &Typesetter<'_>) -> Block) -> (String, Block) {
        let charset = Charset::default();
        let lines: Vec<_> = text.lines().map(String::from).collect();
        let block = lay(&lines, &Typesetter::new(&charset));
        let read = |row: &Vec<Piece>| row.iter().filter_map(|piece| piece.text).collect();
        (block.rows.iter().map(read).collect::<Vec<String>>().join("|"), block)
    }

    fn first(layout: Layout, text: &str) -> (String, Block) {
        lay_out(text, |lines, typesetter| layout.first_block(lines, typesetter))
    }

    #[test]
    fn wrapping_breaks_at_words_and_inside_one_that_is_too_long() {
        for (text, rows) in [
            ("one two three", "one two|three"),
            ("12345678 abc", "12345678|abc"),
            ("1234567   abc", "1234567|abc"),
            ("abcdefghijk l", "abcdefgh|ijk l"),
            ("12345678\nx", "12345678|x"),
            ("12345678   ", "12345678"),
            ("  abcdefghi", "  abcdef|ghi"),
            ("it is 30\u{A0}km", "it is|30 km"),
            ("abcdefgﬁ", "abcdefg|fi"),
        ] {
            assert_eq!(first(WRAPPED, text).0, rows);
        }
    }

    #[test]
    fn a_grapheme_wider_than_the_row_does_not_stall_the_wrapping() {
        let (rows, block) = first(Layout { width: 1, ..WRAPPED }, "ﬁx");
        assert_eq!((rows.as_str(), block.is_clipped), ("f|x", true));
    }

    #[test]
    fn only_visible_text_counts_as_clipped() {
        let layout = Layout { wraps: false, ..WRAPPED };
        assert!(first(layout, "123456789").1.is_clipped);
        assert!(!first(layout, "12345678   ").1.is_clipped);
    }

    #[test]
    fn a_full_page_says_where_the_next_starts() {
        let (_, block) = first(WRAPPED, "a\nfirst second third");
        assert_eq!(block.next, Some(Place { line: 1, offset: 13 }));
    }

    #[test]
    fn the_last_block_keeps_the_newest_rows() {
        assert_eq!(last("old\nfirst second third\nnew", LastLine::Finished), "second|third|new");
    }

    fn last(text: &str, last: LastLine) -> String {
        lay_out(text, |lines, typesetter| WRAPPED.last_block(lines, last, typesetter)).0
    }

    #[test]
    fn a_line_that_is_too_tall_shows_its_beginning_once_it_is_finished() {
        let text = "old\nfirst second third fourth";
        assert_eq!(last(text, LastLine::Finished), "first|second|third");
        assert_eq!(last(text, LastLine::Unfinished), "second|third|fourth");
    }

    #[test]
    fn the_end_of_a_very_long_word_is_wrapped_as_if_from_its_start() {
        let word = "abcdefgh".repeat(8000) + "xyz";
        assert_eq!(last(&word, LastLine::Unfinished), "abcdefgh|abcdefgh|xyz");
        assert!(word.len() - WRAPPED.start_of_tail(&word) < 2 * SHORTEST_TAIL);
        let accents = format!("a{}\nnew", "é".repeat(8000));
        assert!(last(&accents, LastLine::Finished).starts_with("éééééééé|é"));
    }
}
