//! A marquee for each row of a region, on one beat, so that a step is one frame.

use std::time::Duration;

use super::ticker::Ticker;
use crate::{
    canvas::Canvas,
    screen::{Area, Region},
    text::{self, Marquee, Motion, Page},
    uptime::Uptime,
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

    /// Takes a line for each row, and says whether any is new. The others keep their places.
    pub fn set_lines(&mut self, lines: &[String], now: Uptime) -> bool {
        let mut has_changed = false;
        let mut keeps_moving = false;
        let mut earlier_rows = std::mem::take(&mut self.rows).into_iter();
        for index in 0..self.region.height() {
            let line = lines.get(index).map_or("", |line| line.trim_end());
            match earlier_rows.next() {
                Some(row) if row.line() == line => {
                    keeps_moving |= row.period() > 0;
                    self.rows.push(row);
                }
                _ => {
                    has_changed = true;
                    self.rows.push(Marquee::new(line.into(), self.region.width(), self.motion));
                }
            }
        }
        if has_changed && !keeps_moving {
            self.ticker = Ticker::start(self.ticker.interval, now);
        }
        has_changed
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

    pub fn draw(&mut self, canvas: &mut Canvas<'_>) {
        canvas.write(Area::Region(self.region), |typesetter| Page {
            rows: text::windows(&mut self.rows, typesetter),
            ..Page::default()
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
