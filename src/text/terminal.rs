//! Text to lines: what controls and ANSI sequences do.

use anstyle_parse::state::{Action, State, state_change};
use unicode_segmentation::UnicodeSegmentation;

/// How many bytes of a line are kept.
pub const LINE_LIMIT: usize = 64 * 1024;

/// Where finished lines go. They hold no control character but tab.
pub trait LineSink {
    fn line(&mut self, line: &str);

    /// A form feed or a clear-screen sequence came.
    fn restart(&mut self);
}

/// As much of a terminal as it takes to find the lines in what was meant for one.
#[derive(Default)]
pub struct Terminal {
    line: String,
    /// After a CR the line stands until something comes to replace it.
    has_returned: bool,
    sequence: State,
    parameters: String,
    /// Whether nothing has been printed since a "cursor home".
    is_at_home: bool,
}

impl Terminal {
    pub fn unfinished_line(&self) -> &str {
        &self.line
    }

    pub fn feed(&mut self, mut text: &str, sink: &mut impl LineSink) {
        loop {
            if self.sequence == State::Ground {
                let (plain, rest) =
                    text.split_at(text.find(char::is_control).unwrap_or(text.len()));
                self.print(plain);
                text = rest;
            }
            let mut characters = text.chars();
            let Some(character) = characters.next() else { return };
            text = characters.as_str();
            self.step(character, sink);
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
                sink.line(&self.line);
                self.start_line();
                self.sequence = State::Ground;
            }
            // The one-character forms of ESC [ and ESC \.
            '\u{9B}' => self.sequence = State::CsiEntry,
            '\u{9C}' => self.sequence = State::Ground,
            '\0'..='\x7F' => self.advance(character, sink),
            _ if is_in_string || character.is_control() => {}
            _ => {
                self.sequence = State::Ground;
                self.print(character.encode_utf8(&mut [0; 4]));
            }
        }
    }

    fn advance(&mut self, ascii: char, sink: &mut impl LineSink) {
        let (next, action) = state_change(self.sequence, ascii as u8);
        match (action, ascii) {
            (Action::Execute, '\r') => self.has_returned = true,
            (Action::Execute, '\t') => self.print("\t"),
            (Action::Execute, '\x08') => self.erase(),
            (Action::Execute, '\x0C') => self.restart(sink),
            (Action::EscDispatch, 'c') if self.sequence == State::Escape => self.restart(sink),
            (Action::Param, _) if self.parameters.len() < 8 => self.parameters.push(ascii),
            (Action::CsiDispatch, _) => match (self.parameters.as_str(), ascii) {
                ("2", 'J') => self.restart(sink),
                ("" | "0", 'J') if self.is_at_home => self.restart(sink),
                (place, 'H') => self.is_at_home = matches!(place, "" | ";" | "1;1" | "0;0"),
                _ => {}
            },
            _ => {}
        }
        if next != State::Anywhere {
            self.sequence = next;
        }
        if matches!(self.sequence, State::Ground | State::Escape) {
            self.parameters.clear();
        }
    }

    fn print(&mut self, text: &str) {
        if text.is_empty() {
            return;
        }
        if self.has_returned {
            self.start_line();
        }
        self.is_at_home = false;
        let room = LINE_LIMIT - self.line.len();
        let fitting = (0..=room.min(text.len())).rev().find_map(|end| text.get(..end));
        self.line.push_str(fitting.unwrap_or_default());
    }

    fn erase(&mut self) {
        if self.has_returned {
            return;
        }
        if let Some((start, _)) = self.line.grapheme_indices(true).next_back() {
            self.line.truncate(start);
        }
    }

    fn restart(&mut self, sink: &mut impl LineSink) {
        // For a sink that shows every page, the unfinished line is the end of one.
        if !self.line.is_empty() {
            sink.line(&self.line);
        }
        sink.restart();
        self.start_line();
    }

    fn start_line(&mut self) {
        self.line.clear();
        self.has_returned = false;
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
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The lines of `text`, joined by `|`. It must not matter how the text is cut up.
    fn lines(text: &str) -> String {
        let run = |parts: Vec<&str>| {
            let (mut terminal, mut lines) = (Terminal::default(), Vec::new());
            parts.iter().for_each(|part| terminal.feed(part, &mut lines));
            lines.push(terminal.unfinished_line().into());
            lines.join("|")
        };
        let whole = run(vec![text]);
        assert_eq!(run(text.split_inclusive(|_| true).collect()), whole);
        whole
    }

    #[test]
    fn a_lone_cr_starts_the_line_again_and_crlf_ends_it() {
        assert_eq!(lines("a\r\nb\r\r\nc"), "a|b|c");
        assert_eq!(lines("100%\r9%"), "9%");
        assert_eq!(lines("50%\r"), "50%");
    }

    #[test]
    fn backspace_erases_a_whole_grapheme_and_stops_at_the_margin() {
        assert_eq!(lines("cafe\u{301}\x08é\n\x08x"), "café|x");
    }

    #[test]
    fn each_way_of_clearing_the_screen_starts_again() {
        for clear in ["\x0C", "\x1B[2J", "\x1B[H\x1B[2J\x1B[3J", "\x1B[H\x1B[J", "\x1Bc"] {
            assert_eq!(lines(&format!("old\nolder{clear}new")), "new", "{clear:?}");
        }
        assert_eq!(lines("kept\x1B[J\x1B[12J"), "kept");
    }

    #[test]
    fn other_sequences_and_controls_are_dropped() {
        assert_eq!(lines("\x1B[1;38:5:9mred\x1B(B\x1B[m \x07\0\x7F\u{85}\u{9B}0mok"), "red ok");
        assert_eq!(lines("\x1B]0;tïtle\x07a\x1B]8;;url\x1B\\b\x1B[?25lc"), "abc");
    }

    #[test]
    fn an_unclosed_sequence_ends_with_its_line() {
        assert_eq!(lines("a\x1B]0;title\nb\x1B[é"), "a|bé");
    }

    #[test]
    fn only_the_start_of_an_endless_line_is_kept() {
        assert_eq!(lines(&"€".repeat(LINE_LIMIT)), "€".repeat(LINE_LIMIT / 3));
    }
}
