//! A marquee (a scrolling line of text) for each row of a region.
//! All rows step on the same tick, so that one frame moves them all.

use std::{collections::BTreeMap, mem, time::Duration};

use super::{Screenful, ticker::Ticker};
use crate::{
    screen::{Area, Region, canvas::Canvas},
    sys::uptime::Uptime,
    text::{self, Align, Block, Charset, LastLine, MarqueeRow, Motion},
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
    /// The rows that were moving until the present screen began, and that it has not filled yet.
    set_aside: BTreeMap<usize, MarqueeRow>,
    ticker: Ticker,
}

impl Marquees {
    pub fn new(region: Region, align: Align, motion: Motion, interval: Duration) -> Self {
        let ticker = Ticker::start(interval, Uptime::BOOT);
        Self { region, align, motion, rows: Vec::new(), set_aside: BTreeMap::new(), ticker }
    }

    /// Returns rows that pause at the start of each pass, for a command with no flags on motion.
    pub fn with_pause(region: Region, align: Align) -> Self {
        Self::new(region, align, Motion { pause: PAUSE_STEPS, ..Motion::default() }, STEP)
    }

    /// Sets the rows to as much of `screen` as has come. A row that comes late keeps its place.
    pub fn set_screen(&mut self, screen: Screenful, canvas: &Canvas<'_>) {
        let Screenful { mut lines, last_line, earlier, is_new_screen } = screen;
        if is_new_screen {
            self.set_aside.clear();
        }
        let finished = lines.len() - usize::from(last_line == LastLine::Unfinished);
        let arrived = lines.len();
        lines.resize(self.region.height(), String::new());
        for (index, (row, line)) in self.rows.iter_mut().zip(&mut lines).enumerate() {
            let is_moving = row.marquee.period() > 0;
            // The beginning of a line would count as other text, and start the row again.
            let is_cut = |old: &str| index >= finished && is_moving && line.len() < old.len();
            let stand_in = earlier.get(index).filter(|old| index >= arrived || is_cut(old));
            if let Some(old) = stand_in.filter(|_| canvas.shows_own_text(self.region, index)) {
                line.clone_from(old);
            } else if index < arrived {
                if let Some(old) = self.set_aside.remove(&index) {
                    *row = old;
                }
            } else if is_moving {
                let blank = MarqueeRow::new(self.region.width(), self.align, self.motion);
                self.set_aside.insert(index, mem::replace(row, blank));
            }
        }
        self.set_lines(&lines, canvas.now);
    }

    /// Sets the text of each row. A row keeps its scroll position if its text is unchanged or only
    /// slightly changed.
    pub fn set_lines(&mut self, lines: &[String], now: Uptime) {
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
    pub fn restart(&mut self, lines: &[String], now: Uptime) {
        self.rows.clear();
        self.set_lines(lines, now);
    }

    /// Makes the rows go on from their places, with a whole interval before the next step.
    pub fn resume(&mut self, now: Uptime) {
        self.ticker = Ticker::start(self.ticker.interval, now);
    }

    pub fn next_step(&self) -> Uptime {
        self.ticker.next_at
    }

    /// Advances the rows by one step if a step is due, and returns whether one was due. A row that
    /// has completed `passes` passes stays at its start. `None` means no limit.
    pub fn advance(&mut self, now: Uptime, passes: Option<u32>) -> bool {
        if !self.ticker.tick(now) {
            return false;
        }
        for MarqueeRow { marquee, .. } in &mut self.rows {
            if !passes.is_some_and(|passes| marquee.has_made(passes)) {
                marquee.step += 1;
            }
        }
        true
    }

    /// Counts the rows that have been shown whole as having made one pass, which ends at their start.
    pub fn rewind_shown_rows(&mut self) {
        for MarqueeRow { marquee, .. } in &mut self.rows {
            if marquee.steps_unread() <= self.motion.pause {
                marquee.step = marquee.period();
            }
        }
    }

    /// Does the slow part of typesetting long lines, for [`super::Animation::prepare`].
    pub fn prepare(&mut self, charset: &Charset) {
        for row in &mut self.rows {
            row.marquee.prepare(charset);
        }
    }

    pub fn draw(&mut self, canvas: &mut Canvas<'_>) {
        canvas.write(Area::Region(self.region), |typesetter| Block {
            rows: text::windows(&mut self.rows, typesetter),
            ..Block::default()
        });
    }

    /// Whether any row scrolls, that is, was too long to fit when it was last drawn.
    pub fn is_moving(&self) -> bool {
        self.rows.iter().any(|row| row.marquee.period() > 0)
    }

    /// Returns the time by which every row will have scrolled to the end of its text and paused
    /// there, so that all the text can have been read. Returns `None` if no row needs more time.
    pub fn read_at(&self) -> Option<Uptime> {
        match self.rows.iter().map(|row| row.marquee.steps_unread()).max() {
            Some(steps @ 1..) => Some(self.next_step() + self.ticker.interval * (steps - 1) as u32),
            _ => None,
        }
    }

    pub fn have_made(&self, passes: u32) -> bool {
        self.rows.iter().all(|row| row.marquee.has_made(passes))
    }
}
