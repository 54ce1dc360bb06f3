//! The backlog of `print` and `scroll`, which show the newest lines.
//!
//! A form feed begins a new *screenful*, whose rows may come in several writes. Until it has
//! *settled*, the lines of the one before stand in for those that are missing, so that no row flickers.

use std::{collections::VecDeque, mem};

use super::Backlog;
use crate::{
    sys::uptime::Uptime,
    text::{LastLine, LineSink},
};

/// The newest lines.
pub struct Screenful {
    pub lines: Vec<String>,
    pub last_line: LastLine,
    /// The lines of the screenful before. This is empty once the present one has settled.
    pub earlier: Vec<String>,
    /// Whether this screenful began after the previous batch.
    pub has_just_begun: bool,
    /// Whether any line has been dropped unseen since the previous batch.
    pub has_skipped: bool,
}

impl Screenful {
    /// Returns the earlier line that stands in for the one at `index`, if that has not come yet. A
    /// row that moves also waits for the end of its line, because the beginning alone would count
    /// as other text and start the row again.
    pub fn stand_in(&self, index: usize, is_moving: bool) -> Option<&String> {
        let old = self.earlier.get(index)?;
        let Some(line) = self.lines.get(index) else { return Some(old) };
        let is_unfinished = self.last_line == LastLine::Unfinished && index + 1 == self.lines.len();
        (is_moving && is_unfinished && line.len() < old.len()).then_some(old)
    }
}

/// A backlog that keeps only the newest `capacity` lines.
pub struct Newest {
    lines: VecDeque<String>,
    capacity: usize,
    /// The width at which the lines will be wrapped, if they will be.
    pub wrap_width: Option<usize>,
    /// How many lines have been added since the last [`Backlog::take`].
    untaken: usize,
    /// How many rows, at least, the lines of the current burst will take.
    in_burst: usize,
    /// How many trailing blank lines are being held back, because adding them would push the text
    /// of their own burst off the display. They are added if more text follows.
    held_blanks: usize,
    earlier: VecDeque<String>,
    began_at: Uptime,
    has_just_begun: bool,
}

impl Newest {
    pub fn new(capacity: usize) -> Self {
        Self {
            lines: VecDeque::new(),
            capacity,
            wrap_width: None,
            untaken: 0,
            in_burst: 0,
            held_blanks: 0,
            earlier: VecDeque::new(),
            began_at: Uptime::BOOT,
            has_just_begun: false,
        }
    }

    /// Returns a backlog with no limit. It is meant for text from the command line, which is short.
    pub fn all() -> Self {
        Self::new(usize::MAX)
    }

    fn push(&mut self, line: &str) {
        // Reuse the oldest line's buffer, so that very fast input causes no allocations.
        let oldest = if self.lines.len() == self.capacity { self.lines.pop_front() } else { None };
        let mut buffer = oldest.unwrap_or_default();
        line.clone_into(&mut buffer);
        self.lines.push_back(buffer);
        self.untaken = self.untaken.saturating_add(1);
        let rows =
            self.wrap_width.map_or(1, |width| line.trim_end().chars().count().div_ceil(width));
        self.in_burst = self.in_burst.saturating_add(rows.max(1));
    }

    fn release_blanks(&mut self) {
        for _ in 0..mem::take(&mut self.held_blanks).min(self.capacity) {
            self.push("");
        }
    }
}

impl LineSink for Newest {
    fn line(&mut self, line: &str) {
        // A wrapped line can lose a row even while an older blank line is still kept.
        let has_text_on_top =
            self.wrap_width.is_some() || self.lines.front().is_some_and(|oldest| !is_blank(oldest));
        let pushes_text_out = self.in_burst >= self.capacity && has_text_on_top;
        if pushes_text_out && is_blank(line) {
            self.held_blanks = self.held_blanks.saturating_add(1);
        } else {
            self.release_blanks();
            self.push(line);
        }
    }

    fn restart(&mut self) {
        // A clear-screen and a home together begin only one screenful.
        if !self.lines.is_empty() {
            self.earlier = mem::take(&mut self.lines);
            (self.began_at, self.has_just_begun) = (Uptime::now(), true);
        }
        self.in_burst = 0;
        self.held_blanks = 0;
    }

    fn earlier_line(&mut self, back: usize) -> Option<&mut String> {
        self.release_blanks();
        self.lines.iter_mut().nth_back(back - 1)
    }
}

fn is_blank(line: &str) -> bool {
    line.trim_start().is_empty()
}

impl Backlog for Newest {
    type Batch = Screenful;

    fn take(&mut self, mut unfinished: Option<&str>) -> Screenful {
        let mut earlier = Vec::new();
        if self.unsettled_since().is_some() {
            earlier.extend(self.earlier.iter().cloned());
            unfinished = unfinished.filter(|line| !is_blank(line));
        }
        if unfinished.is_some() {
            self.release_blanks();
        }
        let mut lines = Vec::from(self.lines.clone());
        lines.extend(unfinished.map(String::from));
        Screenful {
            lines: lines.split_off(lines.len().saturating_sub(self.capacity)),
            last_line: if unfinished.is_some() { LastLine::Unfinished } else { LastLine::Finished },
            earlier,
            has_just_begun: mem::take(&mut self.has_just_begun),
            has_skipped: mem::take(&mut self.untaken) > self.capacity,
        }
    }

    fn unsettled_since(&self) -> Option<Uptime> {
        // Wrapped lines may have filled any number of rows.
        let rows = if self.wrap_width.is_some() { self.capacity } else { self.earlier.len() };
        (!self.earlier.is_empty() && self.lines.len() < rows).then_some(self.began_at)
    }

    fn settle(&mut self) {
        self.earlier.clear();
    }

    fn start_burst(&mut self) {
        self.in_burst = 0;
    }

    fn forget_taken(&mut self) {
        self.settle();
        self.lines.drain(..self.lines.len().saturating_sub(self.untaken));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Stream;

    /// Feeds each burst to one `Newest`. Returns, for each burst, the lines that are kept after it,
    /// joined by `|`.
    fn newest(capacity: usize, bursts: &[&str]) -> Vec<String> {
        let mut stream = Stream::new(false);
        let mut newest = Newest::new(capacity);
        let mut kept = Vec::new();
        for burst in bursts {
            newest.start_burst();
            stream.feed(burst.as_bytes(), false, &mut newest).unwrap();
            kept.push(newest.take(stream.unfinished_line()).lines.join("|"));
        }
        kept
    }

    #[test]
    fn blank_lines_do_not_push_out_the_text_that_they_came_with() {
        assert_eq!(newest(1, &["21\n\n \n", "\n", "22\n"]), ["21", "", "22"]);
        assert_eq!(newest(2, &["a\nb\n\n", "a\n\n", "a\nb\n\nc"]), ["a|b", "a|", "|c"]);
    }

    #[test]
    fn a_move_to_a_row_that_has_gone_by_starts_a_new_line() {
        assert_eq!(
            newest(2, &["a\nb\nc\n", "\x1B[3Ax\ny\nz\n", "\x1B[2AY"]),
            ["b|c", "y|z", "Y|z"]
        );
    }
}
