//! Converts input bytes into lines of text. Command-line arguments and stdin both take this path.

use super::{
    LineSink,
    decode::Decoder,
    escapes::{Unescaper, disarm},
    terminal::Terminal,
};
use crate::sys::failure::Refusal;

/// A pipeline that decodes bytes, then expands backslash escapes if they are enabled, and then
/// interprets control characters and ANSI sequences.
pub struct Stream {
    decoder: Decoder,
    decoded: String,
    unescaper: Option<Unescaper>,
    terminal: Terminal,
}

impl Stream {
    pub fn new(reads_escapes: bool) -> Self {
        Self {
            decoder: Decoder::default(),
            decoded: String::new(),
            unescaper: if reads_escapes { Some(Unescaper::default()) } else { None },
            terminal: Terminal::default(),
        }
    }

    /// Returns the lines of a complete input.
    pub fn lines_of(bytes: &[u8], reads_escapes: bool) -> Result<Vec<String>, Refusal> {
        let mut lines = Vec::new();
        Self::new(reads_escapes).feed(bytes, true, &mut lines)?;
        Ok(lines)
    }

    /// Processes the next chunk of input, and passes each finished line to `sink`. `is_last` marks
    /// the end of the input, at which a last line without a newline is passed on too.
    pub fn feed(
        &mut self,
        bytes: &[u8],
        is_last: bool,
        sink: &mut impl LineSink,
    ) -> Result<(), Refusal> {
        self.decoded.clear();
        self.decoder.feed(bytes, is_last, &mut self.decoded);
        let text = disarm(&self.decoded);
        match &mut self.unescaper {
            Some(unescaper) => self.terminal.feed(&unescaper.feed(&text, is_last)?, sink),
            None => self.terminal.feed(&text, sink),
        }
        if is_last {
            self.terminal.flush(sink);
        }
        Ok(())
    }

    /// Returns the text of the last chunk, as it was before any escape or control was interpreted.
    pub fn last_chunk(&self) -> &str {
        &self.decoded
    }

    /// Whether the last chunk had any text but whitespace and controls.
    pub fn has_given_text(&self) -> bool {
        self.terminal.has_printed
    }

    /// Notes that the lines so far are too old to be shown again.
    pub fn expire(&mut self) {
        self.terminal.expire();
    }

    pub fn unfinished_line(&self) -> Option<&str> {
        Some(self.terminal.unfinished_line()).filter(|line| !line.is_empty())
    }
}
