//! Splits text into lines, and interprets the control characters and ANSI sequences in it.
//!
//! [`Terminal`] emulates just enough of a terminal to follow a program that redraws its output with
//! carriage returns, cursor movements or screen clears. It drops other sequences, such as colours.
//! It keeps only the unfinished line, and passes each finished line to a [`LineSink`].

use std::mem;

use anstyle_parse::state::{Action, State, state_change};
use unicode_segmentation::UnicodeSegmentation;

/// The most bytes of one line that are kept. The rest of a longer line is dropped.
pub const LINE_LIMIT: usize = 64 * 1024;

/// The limit on a row, a column or a distance in a cursor movement. It is far larger than any
/// panel.
const FARTHEST: usize = 255;

/// The height of the tallest panel. Even when `Terminal::spare_rows` is used up, a move down may
/// still produce this many blank lines, which is enough to scroll all text off any panel.
const TALLEST: usize = 4;

/// Receives the lines that a `Terminal` finds, in the order of the input.
pub trait LineSink {
    /// Receives a finished line, which has no control character other than tab. It is called at a
    /// newline, and for each row that the cursor has left behind when text is printed further down.
    /// It is also called for a non-empty unfinished line at the end of the input, before `restart`,
    /// and when text moves up to a row that `earlier_line` cannot supply.
    fn line(&mut self, line: &str);

    /// Reports that the input has started a new screen. It is called at a form feed or a
    /// clear-screen sequence, and before the first text that follows a "cursor home" sequence.
    fn restart(&mut self);

    /// Returns an earlier line for the terminal to read or overwrite, or `None` if the sink no
    /// longer has it. `back` is 1 for the last finished line, 2 for the one before, and so on.
    ///
    /// It is called after the cursor has moved up, possibly several times for one line. The default
    /// returns `None`, and text for an earlier row then arrives as a new line.
    fn earlier_line(&mut self, _back: usize) -> Option<&mut String> {
        None
    }
}

/// The position of the next text. Moving the cursor changes no line until text is printed.
#[derive(Clone, Copy, Default)]
struct Cursor {
    row: usize,
    /// The column, or `None` to append to the line. Text that is printed at an explicit column
    /// replaces the line from that column to its end.
    column: Option<usize>,
}

/// A minimal terminal emulator, which extracts lines from output that was meant for a terminal.
#[derive(Default)]
pub struct Terminal {
    /// The line that has not yet been passed to the sink. `row` is the row that it is on.
    line: String,
    row: usize,
    cursor: Cursor,
    saved_cursor: Cursor,
    sequence: State,
    parameters: String,
    /// Whether nothing has been printed since a "cursor home".
    is_at_home: bool,
    /// How many more lines the downward moves may produce during the current call of `feed`.
    /// Without this limit, a few bytes of input could make hundreds of lines.
    spare_rows: usize,
    /// Whether the last call of `feed` printed anything but whitespace.
    pub has_printed: bool,
    /// Whether `line` is too old to be passed on, unless more text is printed.
    has_expired: bool,
}

impl Terminal {
    pub fn unfinished_line(&self) -> &str {
        if self.has_expired { "" } else { &self.line }
    }

    /// Makes the present row the first, because the sink has dropped its lines. The unfinished line
    /// is withheld, unless more text is added to it.
    pub fn expire(&mut self) {
        self.has_expired = !self.line.is_empty();
        (self.row, self.cursor.row) = (0, 0);
    }

    pub fn feed(&mut self, mut text: &str, sink: &mut impl LineSink) {
        (self.spare_rows, self.has_printed) = (FARTHEST, false);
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

    /// Passes the unfinished line to the sink, unless that line is empty.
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
            // A newline also ends any open escape sequence, so that a sequence that is never closed
            // cannot swallow the lines after it.
            '\n' => {
                if self.cursor.row == self.row && !self.is_at_home {
                    self.finish_line(sink);
                }
                self.move_to(self.cursor.row.saturating_add(1), 0);
                self.sequence = State::Ground;
            }
            // These C1 controls are the one-character forms of `ESC [` and `ESC \`.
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

    /// Executes the control sequence that consists of `ESC [`, `self.parameters` and `letter`.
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
            if mem::take(&mut self.has_expired) {
                self.line.clear();
            }
            for _ in 0..rows {
                self.finish_line(sink);
            }
            self.row = self.cursor.row;
        }
        if self.cursor.row < self.row && sink.earlier_line(self.row - self.cursor.row).is_none() {
            // The sink does not have the cursor's row any more, so print the text as a new line.
            self.flush(sink);
            self.row = self.cursor.row;
        }
        if !text.trim_start().is_empty() {
            (self.has_printed, self.has_expired) = (true, false);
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

    /// Returns the line on the cursor's row if that is an earlier line that the sink still has.
    /// Otherwise returns the unfinished line.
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
        // Flush first. A sink that shows each screenful in turn needs the unfinished line as the
        // last line of the old screenful.
        self.flush(sink);
        sink.restart();
        self.row = 0;
        self.is_at_home = false;
    }

    fn finish_line(&mut self, sink: &mut impl LineSink) {
        if !mem::take(&mut self.has_expired) {
            sink.line(&self.line);
        }
        self.line.clear();
        self.row = self.row.saturating_add(1);
    }
}

/// Truncates `line`, or pads it with spaces, so that it is exactly `column` graphemes long.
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
