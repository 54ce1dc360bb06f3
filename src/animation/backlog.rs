//! What is kept of the lines that come faster than they can be shown.

use std::{collections::VecDeque, mem};

use crate::{
    failure::{Refusal, excerpt, refuse},
    text::{LineSink, Reading},
};

/// Collects lines between two frames.
pub trait Backlog: LineSink {
    /// What an animation gets of them.
    type Batch;

    /// `unfinished` is a line whose end has yet to come.
    fn take(&mut self, unfinished: Option<&str>) -> Self::Batch;

    /// The input has been quiet for a moment, so the next lines are not part of the last.
    fn start_burst(&mut self) {}

    /// Drops the lines that an earlier [`Self::take`] has returned, if the backlog still has them.
    fn forget_taken(&mut self) {}

    /// Whether lines have been passed over since the last [`Self::take`].
    fn has_skipped(&self) -> bool {
        false
    }

    /// Whether reading must pause until the next [`Self::take`].
    fn is_full(&self) -> bool {
        false
    }
}

/// The event of an animation that shows text.
pub struct Arrival<Batch> {
    pub batch: Batch,
    /// False where all that has happened is that the input ended.
    pub is_new: bool,
    pub is_last: bool,
    pub has_skipped: bool,
    /// Whether the earlier lines were in a notice that has expired, and so must not be shown again.
    pub starts_afresh: bool,
}

/// The last few lines.
pub struct Newest {
    lines: VecDeque<String>,
    capacity: usize,
    /// How many lines have come since the last were taken.
    untaken: usize,
    /// How many lines have come since the input was last quiet.
    in_burst: usize,
    /// Blank lines at the end of a burst, which would push its text out of sight.
    held_blanks: usize,
}

impl Newest {
    pub fn new(capacity: usize) -> Self {
        Self { lines: VecDeque::new(), capacity, untaken: 0, in_burst: 0, held_blanks: 0 }
    }

    /// For the lines of an argument, which are few.
    pub fn all() -> Self {
        Self::new(usize::MAX)
    }

    fn push(&mut self, line: &str) {
        // Reusing the oldest line's buffer makes a flood cost no allocations.
        let oldest = if self.lines.len() == self.capacity { self.lines.pop_front() } else { None };
        let mut buffer = oldest.unwrap_or_default();
        line.clone_into(&mut buffer);
        self.lines.push_back(buffer);
        self.untaken = self.untaken.saturating_add(1);
        self.in_burst = self.in_burst.saturating_add(1);
    }

    fn release_blanks(&mut self) {
        for _ in 0..mem::take(&mut self.held_blanks).min(self.capacity) {
            self.push("");
        }
    }
}

impl LineSink for Newest {
    fn line(&mut self, line: &str) {
        let pushes_text_out = self.in_burst >= self.capacity
            && self.lines.front().is_some_and(|oldest| !is_blank(oldest));
        if pushes_text_out && is_blank(line) {
            self.held_blanks = self.held_blanks.saturating_add(1);
        } else {
            self.release_blanks();
            self.push(line);
        }
    }

    fn restart(&mut self) {
        self.lines.clear();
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
    type Batch = Vec<String>;

    fn take(&mut self, unfinished: Option<&str>) -> Vec<String> {
        if unfinished.is_some() {
            self.release_blanks();
        }
        self.untaken = 0;
        let mut lines = Vec::from(self.lines.clone());
        lines.extend(unfinished.map(String::from));
        lines.split_off(lines.len().saturating_sub(self.capacity))
    }

    fn start_burst(&mut self) {
        self.in_burst = 0;
    }

    fn forget_taken(&mut self) {
        self.lines.drain(..self.lines.len().saturating_sub(self.untaken));
    }

    fn has_skipped(&self) -> bool {
        self.untaken > self.capacity
    }
}

/// Every line, and so the one backlog that holds its input back.
#[derive(Default)]
pub struct Queue {
    pub entries: VecDeque<Entry>,
    pub unfinished: Option<String>,
}

/// What a queue holds.
#[derive(Clone, PartialEq, Eq)]
pub enum Entry {
    Line(String),
    PageBreak,
}

impl Queue {
    /// More lines than any page shows, so that it is known whether another page follows.
    pub const LOOK_AHEAD: usize = 5;
}

impl LineSink for Queue {
    fn line(&mut self, line: &str) {
        self.entries.push_back(Entry::Line(line.into()));
    }

    fn restart(&mut self) {
        self.entries.push_back(Entry::PageBreak);
    }
}

impl Backlog for Queue {
    type Batch = Self;

    fn take(&mut self, unfinished: Option<&str>) -> Self {
        Self { entries: mem::take(&mut self.entries), unfinished: unfinished.map(String::from) }
    }

    fn is_full(&self) -> bool {
        self.entries.len() > 2 * Self::LOOK_AHEAD
    }
}

/// The last line that was a number.
#[derive(Clone, Default)]
pub struct LatestReading {
    reading: Option<Reading>,
    /// The last line with anything on it, if that was not a number.
    bad_line: Option<String>,
    is_new: bool,
    /// Whether a number has come with no name before it.
    has_had_bare_number: bool,
}

impl LatestReading {
    /// In a stream of bare numbers, a line such as `Error 404` is a message and not a reading.
    fn parse(&self, line: &str) -> Option<Reading> {
        Reading::parse(line).filter(|reading| !(reading.is_named && self.has_had_bare_number))
    }
    /// Once the input has ended: it must have ended with a number.
    pub fn into_last(self) -> Result<Reading, Refusal> {
        match (self.bad_line, self.reading) {
            (Some(line), _) => refuse!("{line} is not a number; give one such as 37.5"),
            (None, None) => refuse!("no number came; give one such as 37.5"),
            (None, Some(reading)) => Ok(reading),
        }
    }
}

impl LineSink for LatestReading {
    fn line(&mut self, line: &str) {
        if let Some(reading) = self.parse(line) {
            self.has_had_bare_number |= !reading.is_named;
            self.reading = Some(reading);
            self.bad_line = None;
            self.is_new = true;
        } else if !line.trim().is_empty() {
            self.bad_line = Some(excerpt(line));
        }
    }

    fn restart(&mut self) {}
}

impl Backlog for LatestReading {
    type Batch = Option<Reading>;

    /// Only a new number, so that a sensor that now prints errors lets its last reading expire.
    fn take(&mut self, unfinished: Option<&str>) -> Option<Reading> {
        let finished = if mem::take(&mut self.is_new) { self.reading } else { None };
        unfinished.and_then(|line| self.parse(line)).or(finished)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Stream;

    /// What is kept after each burst, joined by `|`.
    fn newest(capacity: usize, bursts: &[&str]) -> Vec<String> {
        let mut stream = Stream::new(false);
        let mut newest = Newest::new(capacity);
        let mut kept = Vec::new();
        for burst in bursts {
            newest.start_burst();
            stream.feed(burst.as_bytes(), false, &mut newest).unwrap();
            kept.push(newest.take(stream.unfinished_line()).join("|"));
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
