//! Buffers for input lines, which may arrive faster than they can be shown.
//!
//! There are three kinds of [`Backlog`]: [`super::Newest`] keeps the last few lines, [`Queue`] keeps every
//! line, and [`LatestValue`] keeps the last number. A *burst* is a run of input that arrives with
//! no noticeable pause, such as the output of one command.

use std::{collections::VecDeque, mem};

use crate::{
    sys::failure::{Refusal, excerpt, refuse},
    sys::uptime::Uptime,
    text::{LineSink, Reading},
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

    /// Drops the lines that an earlier [`Self::take`] has returned, because they are no longer shown.
    fn forget_taken(&mut self) {}

    /// Returns when the present screenful began, if rows that the one before it had may still come.
    fn unsettled_since(&self) -> Option<Uptime> {
        None
    }

    /// Gives up the wait for those rows.
    fn settle(&mut self) {}

    /// Whether the lines since the last call, or the `unfinished` one, have given something to show.
    /// Any text does, except that a bar needs a number.
    fn took_value(&mut self, _unfinished: Option<&str>) -> bool {
        true
    }

    /// Fails if the input, which has ended, is to be refused as a whole.
    fn verdict(&self) -> Result<(), Refusal> {
        Ok(())
    }

    /// Whether reading must pause until the next [`Self::take`].
    fn is_full(&self) -> bool {
        false
    }
}

/// The event that delivers a batch of input to an animation that shows text.
pub struct Arrival<Batch> {
    pub batch: Batch,
    pub cause: Cause,
}

/// Why a batch is delivered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    /// The batch has new text, of which the newest came at this time.
    NewText(Uptime),
    /// The batch has no new text, but its screenful has settled.
    Settled,
    /// Nothing has happened, except that the input has ended.
    Nothing,
}

impl<Batch> Arrival<Batch> {
    pub fn is_new(&self) -> bool {
        matches!(self.cause, Cause::NewText(_))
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
#[derive(Default)]
pub struct LatestValue {
    summary: Summary,
    reading: Option<Reading>,
    /// An excerpt of the last non-blank line, if that line was not a number.
    bad_line: Option<String>,
    is_new: bool,
    took_value: bool,
    /// Whether any line so far has been a bare number, with no name before it.
    has_had_bare_number: bool,
}

/// What a bar makes of a *summary*, which is a last line with no value after lines with one.
#[derive(Clone, Copy, Default)]
pub enum Summary {
    Skipped,
    #[default]
    Refused,
    /// The refusal names `--best-effort`, because the command could take that flag.
    RefusedWithTip,
}

impl LatestValue {
    pub fn new(summary: Summary) -> Self {
        Self { summary, ..Self::default() }
    }

    /// Parses a line as a reading. Once the input has contained a bare number, a number with a name
    /// is rejected, because a line such as `Error 404` is then a message and not a reading. A line
    /// that is no reading by these rules may still have a percentage in it.
    fn parse(&self, line: &str) -> Option<Reading> {
        let is_message = |reading: &Reading| reading.is_named && self.has_had_bare_number;
        Reading::parse(line)
            .filter(|reading| !is_message(reading))
            .or_else(|| Reading::percentage_in(line))
    }
}

impl LineSink for LatestValue {
    fn line(&mut self, line: &str) {
        if let Some(reading) = self.parse(line) {
            self.has_had_bare_number |= !reading.is_named;
            self.reading = Some(reading);
            self.bad_line = None;
            (self.is_new, self.took_value) = (true, true);
        } else if !line.trim().is_empty() {
            self.bad_line = Some(excerpt(line));
        }
    }

    fn restart(&mut self) {}
}

impl Backlog for LatestValue {
    type Batch = Option<Reading>;

    /// Returns a reading only if it is new or is on the unfinished line. An old reading is not
    /// repeated, so with `--for` it expires when a sensor starts to print errors instead.
    fn take(&mut self, unfinished: Option<&str>) -> Option<Reading> {
        let finished = if mem::take(&mut self.is_new) { self.reading } else { None };
        let newest = unfinished.and_then(|line| self.parse(line)).or(finished);
        self.reading = newest.or(self.reading);
        newest
    }

    fn took_value(&mut self, unfinished: Option<&str>) -> bool {
        mem::take(&mut self.took_value) || unfinished.is_some_and(|line| self.parse(line).is_some())
    }

    fn verdict(&self) -> Result<(), Refusal> {
        match (&self.bad_line, self.reading, self.summary) {
            (None, None, _) => refuse!("no number came; give one such as 37.5"),
            (None, Some(_), _) | (Some(_), Some(_), Summary::Skipped) => Ok(()),
            (Some(line), Some(_), Summary::RefusedWithTip) => refuse!(
                "{line} is not a number; give one such as 37.5, or skip such lines with --best-effort"
            ),
            (Some(line), ..) => refuse!("{line} is not a number; give one such as 37.5"),
        }
    }
}
