//! What is known of one command or file: its last good output, and how its runs have gone.

use std::{ffi::OsString, os::unix::ffi::OsStrExt, time::Duration};

use super::pages::Pages;
use crate::{text::Stream, uptime::Uptime};

/// A run's output, or why it failed.
pub type Outcome = Result<Vec<u8>, String>;

/// Something that gives pages.
pub struct Source {
    pub name: OsString,
    pub is_running: bool,
    pub started_at: Option<Uptime>,
    /// `None` until its first run has ended.
    pages: Option<Pages>,
    is_failing: bool,
    /// While it fails: when its last good output is to go.
    pub stale_at: Option<Uptime>,
}

impl Source {
    pub fn new(name: OsString) -> Self {
        Self {
            name,
            is_running: false,
            started_at: None,
            pages: None,
            is_failing: false,
            stale_at: None,
        }
    }

    /// `None` if it has nothing yet.
    pub fn page_count(&self) -> Option<usize> {
        self.pages.as_ref().map(Pages::count)
    }

    pub fn lines(&self, page: usize) -> Vec<String> {
        self.pages.as_ref().map_or(Vec::new(), |pages| pages.lines(page))
    }

    /// Takes the end of a run. Returns what stderr should be told, if that is news.
    pub fn finish(
        &mut self,
        outcome: Outcome,
        height: usize,
        stale: Duration,
        now: Uptime,
    ) -> Option<String> {
        let was_failing = self.is_failing;
        self.is_running = false;
        self.is_failing = outcome.is_err();
        match outcome {
            Ok(output) => {
                self.pages = Some(Pages::of(&output, height));
                self.stale_at = None;
                if was_failing { Some(format!("{} works again", self.title())) } else { None }
            }
            Err(_) if was_failing => None,
            Err(reason) => {
                self.stale_at = Some(if self.pages.is_some() { now + stale } else { now });
                Some(format!("{} failed: {reason}", self.title()))
            }
        }
    }

    /// Replaces output that has gone stale with a page that says so.
    pub fn expire(&mut self, height: usize, now: Uptime) {
        if self.stale_at.take_if(|stale_at| *stale_at <= now).is_some() {
            let gap = if height > 1 { "\n" } else { " " };
            self.pages = Some(Pages::of(format!("{}{gap}failed", self.title()).as_bytes(), height));
        }
    }

    /// Its name as one line of plain text.
    fn title(&self) -> String {
        Stream::lines_of(self.name.as_bytes(), false).unwrap_or_default().join(" ")
    }
}
