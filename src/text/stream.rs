//! The one path from bytes to lines, for arguments and for stdin alike.

use super::{
    LineSink,
    decode::Decoder,
    escapes::{Unescaper, disarm},
    terminal::Terminal,
};
use crate::failure::Refusal;

/// Decoding, escapes and controls, in that order.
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

    /// The lines of a text that is all there.
    pub fn lines_of(bytes: &[u8], reads_escapes: bool) -> Result<Vec<String>, Refusal> {
        let mut lines = Vec::new();
        Self::new(reads_escapes).feed(bytes, true, &mut lines)?;
        Ok(lines)
    }

    /// With `is_last`, an unfinished line is finished too.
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

    pub fn unfinished_line(&self) -> Option<&str> {
        Some(self.terminal.unfinished_line()).filter(|line| !line.is_empty())
    }
}
