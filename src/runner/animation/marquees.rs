//! A marquee (a scrolling line of text) for each row of a region.
//! All rows step on the same tick, so that one frame moves them all.

use std::{collections::BTreeMap, mem, time::Duration};

use super::{PlayTime, Screenful, ticker::Ticker};
use crate::{
    screen::{Area, Region, canvas::Canvas},
    text::{self, Align, Block, Charset, MarqueeRow, Motion, Passes},
};

/// In `watch` and `print --scroll`, a row rests for `PAUSE_STEPS`, and then moves once in each `STEP`.
const STEP: Duration = Duration::from_millis(300);
const PAUSE_STEPS: u64 = 4;

/// The rows of a region. A row scrolls only if its text is too long to fit.
pub struct Marquees {
    pub region: Region,
    /// Where a line that fits is placed in its row.
    align: Align,
    motion: Motion,
    rows: Vec<MarqueeRow>,
    /// The rows that were moving until the present screenful began, and that it has not filled yet.
    set_aside: BTreeMap<usize, MarqueeRow>,
    ticker: Ticker,
}

impl Marquees {
    pub fn new(region: Region, align: Align, motion: Motion, interval: Duration) -> Self {
        let ticker = Ticker::start(interval, PlayTime::START);
        Self { region, align, motion, rows: Vec::new(), set_aside: BTreeMap::new(), ticker }
    }

    /// Returns rows that pause at the start of each pass, for a command with no flags on motion.
    pub fn with_pause(region: Region, align: Align) -> Self {
        Self::new(region, align, Motion { pause: PAUSE_STEPS, ..Motion::default() }, STEP)
    }

    /// Sets the rows to as much of `screenful` as has come. A row that comes late keeps its place.
    pub fn set_screenful(&mut self, screenful: &Screenful, canvas: &Canvas<'_>, now: PlayTime) {
        if screenful.has_just_begun {
            self.set_aside.clear();
        }
        let mut lines = screenful.lines.clone();
        lines.resize(self.region.height(), String::new());
        for (index, line) in lines.iter_mut().enumerate() {
            let is_moving = self.rows.get(index).is_some_and(MarqueeRow::is_moving);
            match screenful.stand_in(index, is_moving) {
                Some(old) if canvas.shows_own_text(self.region, index) => line.clone_from(old),
                _ if index < screenful.lines.len() => self.take_back(index),
                _ if is_moving => self.put_aside(index),
                _ => {}
            }
        }
        self.set_lines(&lines, now);
    }

    fn put_aside(&mut self, index: usize) {
        let blank = MarqueeRow::new(self.region.width(), self.align, self.motion);
        self.set_aside.insert(index, mem::replace(&mut self.rows[index], blank));
    }

    fn take_back(&mut self, index: usize) {
        if let Some(row) = self.set_aside.remove(&index) {
            self.rows[index] = row;
        }
    }

    /// Sets the text of each row. A row keeps its scroll position if its text is unchanged or only
    /// slightly changed.
    pub fn set_lines(&mut self, lines: &[String], now: PlayTime) {
        let (width, align, motion) = (self.region.width(), self.align, self.motion);
        let mut has_changed = self.rows.is_empty();
        self.rows.resize_with(self.region.height(), || MarqueeRow::new(width, align, motion));
        for (index, row) in self.rows.iter_mut().enumerate() {
            has_changed |= row.set_line(lines.get(index).map_or("", String::as_str));
        }
        // Restart the ticker, so that new text is shown for a full interval before it moves. Do not
        // do so while any row is scrolling, because that row's step would be delayed.
        if has_changed && !self.is_moving() {
            self.ticker = Ticker::start(self.ticker.interval, now);
        }
    }

    /// Sets the text of each row, and scrolls every row from its start again.
    pub fn restart(&mut self, lines: &[String], now: PlayTime) {
        self.clear();
        self.set_lines(lines, now);
    }

    /// Drops the text, so that the next text begins at its start.
    pub fn clear(&mut self) {
        self.rows.clear();
        self.set_aside.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Makes the rows go on from their places, with a whole interval before the next step.
    pub fn resume(&mut self, now: PlayTime) {
        self.ticker = Ticker::start(self.ticker.interval, now);
    }

    pub fn next_step(&self) -> PlayTime {
        self.ticker.next_at
    }

    /// Advances the rows by one step if a step is due, and returns whether one was due. A row that
    /// has made its `passes` stays at its start.
    pub fn advance(&mut self, now: PlayTime, passes: Passes) -> bool {
        if !self.ticker.tick(now) {
            return false;
        }
        for MarqueeRow { marquee, .. } in &mut self.rows {
            if !marquee.has_made(passes) {
                marquee.step += 1;
            }
        }
        true
    }

    pub fn rewind(&mut self) {
        for MarqueeRow { marquee, .. } in &mut self.rows {
            marquee.step = 0;
        }
    }

    /// Ends the present pass of each row that has been shown whole.
    pub fn stop_shown_rows(&mut self) {
        for MarqueeRow { marquee, .. } in &mut self.rows {
            if marquee.has_been_shown_whole() {
                marquee.end_pass();
            }
        }
    }

    /// Does the slow part of typesetting long lines, for [`super::Animation::prepare`].
    pub fn prepare(&mut self, charset: &Charset) {
        for row in &mut self.rows {
            row.marquee.prepare(charset);
        }
    }

    pub fn draw(&mut self, canvas: &mut Canvas<'_>) -> Block {
        canvas.write(Area::Region(self.region), |typesetter| Block {
            rows: text::windows(&mut self.rows, typesetter),
            ..Block::default()
        })
    }

    /// Whether any row scrolls, that is, was too long to fit when it was last drawn.
    pub fn is_moving(&self) -> bool {
        self.rows.iter().any(MarqueeRow::is_moving)
    }

    /// Returns the time by which every row will have scrolled to the end of its text and paused
    /// there, so that all the text can have been read. Returns `None` if no row needs more time.
    pub fn read_at(&self) -> Option<PlayTime> {
        match self.rows.iter().map(|row| row.marquee.steps_unread()).max() {
            Some(steps @ 1..) => Some(self.next_step() + self.ticker.interval * (steps - 1) as u32),
            _ => None,
        }
    }

    pub fn have_made(&self, passes: Passes) -> bool {
        self.rows.iter().all(|row| row.marquee.has_made(passes))
    }
}
