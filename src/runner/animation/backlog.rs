//! Buffers for input lines, which may arrive faster than they can be shown.
//!
//! There are three kinds of [`Backlog`]: [`Newest`] keeps the last few lines, [`Queue`] keeps every
//! line, and [`LatestReading`] keeps the last number. A *burst* is a run of input that arrives with
//! no noticeable pause, such as the output of one command.

use std::{collections::VecDeque, mem};

use crate::{
    sys::failure::{Refusal, excerpt, refuse},
    sys::uptime::Uptime,
    text::{LastLine, LineSink, Reading},
};

/// Collects input lines between two frames.
pub trait Backlog: LineSink {
    /// The form in which the animation receives the collected lines.
    type Batch;

    /// Returns what the animation should show next. `unfinished` is the text of a last line whose
    /// newline has not arrived yet.
    fn take(&mut self, unfinished: Option<&str>) -> Self::Batch;

    /// Notes that the input has paused, so the lines that follow belong to a new burst.
    fn start_burst(&mut self) {}

    /// Drops the lines that an earlier [`Self::take`] has returned, because their notice is over.
    fn forget_taken(&mut self) {}

    /// Whether any line that arrived since the last [`Self::take`] has been dropped unseen.
    fn has_skipped(&self) -> bool {
        false
    }

    /// Whether reading must pause until the next [`Self::take`].
    fn is_full(&self) -> bool {
        false
    }
}

/// The event that delivers a batch of input to an animation that shows text.
pub struct Arrival<Batch> {
    pub batch: Batch,
    /// Whether any input has arrived since the previous event. If not, this event only reports the
    /// end of the input.
    pub is_new: bool,
    /// When the newest of that input was read from stdin.
    pub came_at: Option<Uptime>,
    /// Whether the input has ended, so that no event will follow this one.
    pub is_last: bool,
    pub has_skipped: bool,
    pub last_line: LastLine,
    /// Whether the earlier lines were shown with `--for` and have expired, so that the animation
    /// must not show them again.
    pub starts_afresh: bool,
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

/// A backlog that keeps every line. It is therefore the only one that can fill up and make the
/// reading of stdin pause.
#[derive(Default)]
pub struct Queue {
    pub entries: VecDeque<Entry>,
    pub unfinished: Option<String>,
}

/// One item in a [`Queue`].
#[derive(Clone, PartialEq, Eq)]
pub enum Entry {
    Line(String),
    PageBreak,
}

impl Queue {
    /// How many lines the pager lays out at once. This is more than any panel has rows, so the
    /// pager can tell whether another page follows.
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

/// A backlog that keeps only the latest number in the input, for `lcd bar`.
#[derive(Clone, Default)]
pub struct LatestReading {
    reading: Option<Reading>,
    /// An excerpt of the last non-blank line, if that line was not a number.
    bad_line: Option<String>,
    is_new: bool,
    /// Whether any line so far has been a bare number, with no name before it.
    has_had_bare_number: bool,
}

impl LatestReading {
    /// Parses a line as a reading. Once the input has contained a bare number, a number with a name
    /// is rejected, because a line such as `Error 404` is then a message and not a reading. A line
    /// that is no reading by these rules may still have a percentage in it.
    fn parse(&self, line: &str) -> Option<Reading> {
        let is_message = |reading: &Reading| reading.is_named && self.has_had_bare_number;
        Reading::parse(line)
            .filter(|reading| !is_message(reading))
            .or_else(|| Reading::percentage_in(line))
    }

    /// Returns the final reading, once the input has ended. Fails if the input had no number, or if
    /// its last non-blank line was not a number.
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

    /// Returns a reading only if it is new or is on the unfinished line. An old reading is not
    /// repeated, so with `--for` it expires when a sensor starts to print errors instead.
    fn take(&mut self, unfinished: Option<&str>) -> Option<Reading> {
        let finished = if mem::take(&mut self.is_new) { self.reading } else { None };
        unfinished.and_then(|line| self.parse(line)).or(finished)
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
