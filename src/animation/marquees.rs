//! A marquee for each row of a region, on one beat, so that a step is one frame.

use std::time::Duration;

use super::ticker::Ticker;
use crate::{
    canvas::Canvas,
    screen::{Area, Region},
    sys::uptime::Uptime,
    text::{self, Block, Charset, Marquee, Motion},
};

/// The rows of a region, each moving on its own if it is too long.
pub struct Marquees {
    pub region: Region,
    motion: Motion,
    rows: Vec<Marquee>,
    ticker: Ticker,
}

impl Marquees {
    pub fn new(region: Region, motion: Motion, interval: Duration) -> Self {
        Self { region, motion, rows: Vec::new(), ticker: Ticker::start(interval, Uptime::BOOT) }
    }

    /// Takes a line for each row. A row whose text is the same, or is only updated, keeps its place.
    pub fn set_lines(&mut self, lines: &[String], now: Uptime) {
        let (width, motion) = (self.region.width(), self.motion);
        let mut has_changed = self.rows.is_empty();
        self.rows.resize_with(self.region.height(), || Marquee::new(String::new(), width, motion));
        for (index, row) in self.rows.iter_mut().enumerate() {
            let line = lines.get(index).map_or("", |line| line.trim_end());
            if row.line() != line {
                has_changed = true;
                row.set_line(line);
            }
        }
        // New text gets a whole first step, unless that would make another row stumble.
        if has_changed && !self.is_moving() {
            self.ticker = Ticker::start(self.ticker.interval, now);
        }
    }

    /// Takes a line for each row, and starts them all afresh.
    pub fn restart(&mut self, lines: &[String], now: Uptime) {
        self.rows.clear();
        self.set_lines(lines, now);
    }

    pub fn next_step(&self) -> Uptime {
        self.ticker.next_at
    }

    /// Takes a step if one is due, and says so. A row that has made `passes` stays at its start.
    pub fn advance(&mut self, now: Uptime, passes: Option<u32>) -> bool {
        if !self.ticker.tick(now) {
            return false;
        }
        for row in &mut self.rows {
            if !passes.is_some_and(|passes| row.has_made(passes)) {
                row.step += 1;
            }
        }
        true
    }

    /// Does the slow part of typesetting long lines, for [`super::Animation::prepare`].
    pub fn prepare(&mut self, charset: &Charset) {
        for row in &mut self.rows {
            row.prepare(charset);
        }
    }

    pub fn draw(&mut self, canvas: &mut Canvas<'_>) {
        canvas.write(Area::Region(self.region), |typesetter| Block {
            rows: text::windows(&mut self.rows, typesetter),
            ..Block::default()
        });
    }

    /// Whether any row is too long, as of the last frame.
    pub fn is_moving(&self) -> bool {
        self.rows.iter().any(|row| row.period() > 0)
    }

    /// When every row will have been seen to its end, and that has stood for a moment.
    pub fn read_at(&self) -> Uptime {
        match self.rows.iter().map(Marquee::steps_unread).max() {
            Some(steps @ 1..) => self.next_step() + self.ticker.interval * steps as u32,
            _ => Uptime::BOOT,
        }
    }

    pub fn have_made(&self, passes: u32) -> bool {
        self.rows.iter().all(|row| row.has_made(passes))
    }
}
