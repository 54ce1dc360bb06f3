//! Text to lines: what controls and ANSI sequences do.

use anstyle_parse::state::{Action, State, state_change};
use unicode_segmentation::UnicodeSegmentation;

/// How many bytes of a line are kept.
pub const LINE_LIMIT: usize = 64 * 1024;

/// Moves of the cursor count no further, which is well past any panel.
const FARTHEST: usize = 255;

/// A move down always leaves up to this many blank lines, which is enough to empty the tallest panel.
const TALLEST: usize = 4;

/// Where finished lines go. They hold no control character but tab.
pub trait LineSink {
    fn line(&mut self, line: &str);

    /// A form feed, a clear-screen sequence or a return to the top left came.
    fn restart(&mut self);

    /// A line to write over, if it is still kept: with 1 the last, with 2 the one before.
    fn earlier_line(&mut self, _back: usize) -> Option<&mut String> {
        None
    }
}

/// Where the next text goes. A move changes nothing until that text comes.
#[derive(Clone, Copy, Default)]
struct Cursor {
    row: usize,
    /// `None` at the end of the line. Text in any other column replaces the rest of the line.
    column: Option<usize>,
}

/// As much of a terminal as it takes to find the lines in what was meant for one.
#[derive(Default)]
pub struct Terminal {
    /// The unfinished line, and its row.
    line: String,
    row: usize,
    cursor: Cursor,
    saved_cursor: Cursor,
    sequence: State,
    parameters: String,
    /// Whether nothing has been printed since a "cursor home".
    is_at_home: bool,
    /// How many more blank lines the moves in the current piece of text may leave. Without this limit, a
    /// few bytes of input could make hundreds of lines.
    spare_rows: usize,
}

impl Terminal {
    pub fn unfinished_line(&self) -> &str {
        &self.line
    }

    pub fn feed(&mut self, mut text: &str, sink: &mut impl LineSink) {
        self.spare_rows = FARTHEST;
        loop {
            if self.sequence == State::Ground {
                let (plain, rest) =
                    text.split_at(text.find(char::is_control).unwrap_or(text.len()));
                self.print(plain, sink);
                text = rest;
            }
            let mut characters = text.chars();
            let Some(character) = characters.next() else { return };
            text = characters.as_str();
            self.step(character, sink);
        }
    }

    /// Hands over the unfinished line, if anything is on it.
    pub fn flush(&mut self, sink: &mut impl LineSink) {
        if !self.line.is_empty() {
            self.finish_line(sink);
        }
    }

    fn step(&mut self, character: char, sink: &mut impl LineSink) {
        let is_in_string = matches!(
            self.sequence,
            State::OscString | State::DcsPassthrough | State::DcsIgnore | State::SosPmApcString
        );
        match character {
            // A sequence that was never closed must not swallow the lines after it.
            '\n' => {
                if self.cursor.row == self.row && !self.is_at_home {
                    self.finish_line(sink);
                }
                self.move_to(self.cursor.row.saturating_add(1), 0);
                self.sequence = State::Ground;
            }
            // The one-character forms of ESC [ and ESC \.
            '\u{9B}' => self.sequence = State::CsiEntry,
            '\u{9C}' => self.sequence = State::Ground,
            '\0'..='\x7F' => self.advance(character, sink),
            _ if is_in_string || character.is_control() => {}
            _ => {
                self.sequence = State::Ground;
                self.print(character.encode_utf8(&mut [0; 4]), sink);
            }
        }
    }

    fn advance(&mut self, ascii: char, sink: &mut impl LineSink) {
        let (next, action) = state_change(self.sequence, ascii as u8);
        let is_plain_escape = self.sequence == State::Escape;
        match (action, ascii) {
            (Action::Execute, '\r') => self.cursor.column = Some(0),
            (Action::Execute, '\t') => self.print("\t", sink),
            (Action::Execute, '\x08') => self.erase(sink),
            (Action::Execute, '\x0C') => self.clear(sink),
            (Action::EscDispatch, 'c') if is_plain_escape => self.clear(sink),
            (Action::EscDispatch, '7') if is_plain_escape => self.control('s', sink),
            (Action::EscDispatch, '8') if is_plain_escape => self.control('u', sink),
            (Action::Param | Action::Collect, _) if self.parameters.len() < 8 => {
                self.parameters.push(ascii);
            }
            (Action::CsiDispatch, _) if !self.parameters.starts_with(['<', '=', '>', '?']) => {
                self.control(ascii, sink);
            }
            _ => {}
        }
        if next != State::Anywhere {
            self.sequence = next;
        }
        if matches!(self.sequence, State::Ground | State::Escape) {
            self.parameters.clear();
        }
    }

    /// Carries out `ESC [`, the parameters and `letter`.
    fn control(&mut self, letter: char, sink: &mut impl LineSink) {
        let mut numbers = self.parameters.split(';').map(|number| number.parse().unwrap_or(0));
        let first: usize = numbers.next().unwrap_or(0);
        let count = first.clamp(1, FARTHEST);
        let column = numbers.next().unwrap_or(0).clamp(1, FARTHEST) - 1;
        let row = self.cursor.row;
        match (letter, first) {
            ('H' | 'f', _) => {
                self.is_at_home |= count == 1 && column == 0;
                self.move_to(count - 1, column);
            }
            ('d', _) => self.move_to(count - 1, 0),
            ('A' | 'F', _) => self.move_to(row.saturating_sub(count), 0),
            ('B' | 'E', _) => self.move_to(row.saturating_add(count), 0),
            ('C', _) => self.cursor.column = Some((self.column(sink) + count).min(FARTHEST)),
            ('D', _) => self.cursor.column = Some(self.column(sink).saturating_sub(count)),
            ('G', _) => self.move_to(row, count - 1),
            ('K', 1 | 2) => self.move_to(row, 0),
            ('J', 2) => self.clear(sink),
            ('J', 0) if self.is_at_home => self.clear(sink),
            ('J', 0) if row < self.row => self.erase_below(sink),
            ('s', _) => self.saved_cursor = Cursor { row, column: Some(self.column(sink)) },
            ('u', _) => self.cursor = self.saved_cursor,
            _ => {}
        }
    }

    fn move_to(&mut self, row: usize, column: usize) {
        self.cursor = Cursor { row, column: Some(column) };
    }

    fn column(&mut self, sink: &mut impl LineSink) -> usize {
        match self.cursor.column {
            Some(column) => column,
            None => self.cursor_line(sink).graphemes(true).take(FARTHEST).count(),
        }
    }

    fn print(&mut self, text: &str, sink: &mut impl LineSink) {
        if text.is_empty() {
            return;
        }
        if self.is_at_home {
            self.restart(sink);
        }
        if self.row < self.cursor.row {
            let rows = (self.cursor.row - self.row).min(self.spare_rows.max(TALLEST + 1));
            self.spare_rows = self.spare_rows.saturating_sub(rows);
            for _ in 0..rows {
                self.finish_line(sink);
            }
            self.row = self.cursor.row;
        }
        if self.cursor.row < self.row && sink.earlier_line(self.row - self.cursor.row).is_none() {
            // That row has gone by, so it starts again as a new line.
            self.flush(sink);
            self.row = self.cursor.row;
        }
        let column = self.cursor.column.take();
        let line = self.cursor_line(sink);
        if let Some(column) = column {
            cut_or_pad(line, column);
        }
        let room = LINE_LIMIT.saturating_sub(line.len());
        let fitting = (0..=room.min(text.len())).rev().find_map(|end| text.get(..end));
        line.push_str(fitting.unwrap_or_default());
    }

    /// The line that was last printed on.
    fn cursor_line<'a>(&'a mut self, sink: &'a mut impl LineSink) -> &'a mut String {
        match self.row.saturating_sub(self.cursor.row) {
            0 => &mut self.line,
            back => sink.earlier_line(back).unwrap_or(&mut self.line),
        }
    }

    fn erase(&mut self, sink: &mut impl LineSink) {
        if self.cursor.column.is_some() {
            return;
        }
        let line = self.cursor_line(sink);
        if let Some((start, _)) = line.grapheme_indices(true).next_back() {
            line.truncate(start);
        }
    }

    fn erase_below(&mut self, sink: &mut impl LineSink) {
        self.line.clear();
        for back in (1..self.row - self.cursor.row).take(FARTHEST) {
            if let Some(line) = sink.earlier_line(back) {
                line.clear();
            }
        }
    }

    fn clear(&mut self, sink: &mut impl LineSink) {
        self.restart(sink);
        self.cursor = Cursor::default();
    }

    fn restart(&mut self, sink: &mut impl LineSink) {
        // For a sink that shows every page, the unfinished line is the end of one.
        self.flush(sink);
        sink.restart();
        self.row = 0;
        self.is_at_home = false;
    }

    fn finish_line(&mut self, sink: &mut impl LineSink) {
        sink.line(&self.line);
        self.line.clear();
        self.row = self.row.saturating_add(1);
    }
}

/// Makes `line` end just before `column`.
fn cut_or_pad(line: &mut String, column: usize) {
    if column == 0 {
        return line.clear();
    }
    match line.grapheme_indices(true).nth(column) {
        Some((end, _)) => line.truncate(end),
        None => line.push_str(&" ".repeat(column - line.graphemes(true).count())),
    }
}

/// Keeps every line since the last restart.
impl LineSink for Vec<String> {
    fn line(&mut self, line: &str) {
        self.push(line.into());
    }

    fn restart(&mut self) {
        self.clear();
    }

    fn earlier_line(&mut self, back: usize) -> Option<&mut String> {
        self.iter_mut().nth_back(back - 1)
    }
}

#[cfg(test)]
mod tests;
