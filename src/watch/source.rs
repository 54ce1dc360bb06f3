//! The state of one source: its last good output, and how its runs have gone.

use std::{
    ffi::OsString,
    mem::{self, Discriminant},
    os::unix::ffi::OsStrExt,
    time::Duration,
};

use super::{
    Settings,
    pages::Pages,
    problem::{Outcome, Problem},
    schedule,
    time_of_day::Moment,
};
use crate::{
    sys::uptime::{Uptime, earliest},
    text::Stream,
};

/// A run is never reported as slow before it has taken this long, however short `--page` is.
const SLOW_RUN: Duration = Duration::from_millis(500);

/// A source as the directory lists it.
#[derive(Clone, Default)]
pub struct Listing {
    pub name: OsString,
    /// The interval in the file's name, such as the `10m` in `weather.10m`, if there is one.
    pub interval: Option<Duration>,
    /// The file's ctime, which changes whenever its content or its mode does.
    pub version: (i64, i64),
}

/// The start of a source's latest run.
#[derive(Clone, Copy)]
pub struct Run {
    pub started_at: Uptime,
    /// The number of the interval in which the run started, from [`Moment::period`]. It is reset to
    /// `None` when the file changes, which makes the source due again.
    pub period: Option<u128>,
    pub period_end: Uptime,
}

/// One command or file.
pub struct Source {
    listing: Listing,
    settings: Settings,
    pub last_run: Option<Run>,
    pub is_running: bool,
    /// The problem of the last run that has ended, if it failed.
    pub problem: Option<Problem>,
    /// The pages to show. `None` until a run has ended, and again once the output has become too
    /// old to show without any run having failed.
    pages: Option<Pages>,
    /// When the last good output must leave the display.
    expires_at: Option<Uptime>,
    /// The kinds of problem that have been reported since the source last worked.
    reported: Vec<Discriminant<Problem>>,
    /// Whether a slow run should be reported as a program that may never end. This becomes false
    /// once the current version of the file has run successfully or has been reported.
    may_never_end: bool,
}

impl Source {
    pub fn new(listing: Listing, settings: Settings) -> Self {
        Self {
            listing,
            settings,
            last_run: None,
            is_running: false,
            problem: None,
            pages: None,
            expires_at: None,
            reported: Vec::new(),
            may_never_end: true,
        }
    }

    pub fn name(&self) -> &OsString {
        &self.listing.name
    }

    pub fn interval(&self) -> Duration {
        self.listing.interval.unwrap_or(self.settings.interval)
    }

    /// Updates the source from a new listing of the same file. If the file has changed, the source
    /// becomes due to run at once.
    pub fn update(&mut self, listing: Listing) {
        if listing.version != self.listing.version {
            self.may_never_end = true;
            if let Some(run) = &mut self.last_run {
                run.period = None;
            }
        }
        self.listing = listing;
    }

    /// Returns the number of pages, which is 0 for empty output. `None` means that the source has
    /// no output yet, or that its output has expired.
    pub fn page_count(&self) -> Option<usize> {
        self.pages.as_ref().map(Pages::count)
    }

    pub fn lines(&self, page: usize) -> Vec<String> {
        self.pages.as_ref().map_or(Vec::new(), |pages| pages.lines(page))
    }

    pub fn start(&mut self, moment: Moment) {
        self.is_running = true;
        self.last_run = Some(Run {
            started_at: moment.now,
            period: Some(moment.period(self.interval())),
            period_end: moment.period_end(self.interval()),
        });
    }

    /// Records the outcome of a run. Returns a message for stderr, if there is anything new to
    /// report.
    pub fn finish(&mut self, outcome: Outcome, now: Uptime) -> Option<String> {
        self.is_running = false;
        match outcome {
            Ok(output) => self.succeed(&output, now),
            Err(problem) => self.fail(problem, now),
        }
    }

    fn succeed(&mut self, output: &[u8], now: Uptime) -> Option<String> {
        self.pages = Some(Pages::of(output, self.settings.region.height()));
        let current_until = self.last_run.map_or(now, |run| run.period_end.max(now));
        self.expires_at = Some(schedule::expiry(current_until, self.settings.stale));
        self.may_never_end = false;
        self.reported.clear();
        self.problem.take().map(|_| format!("{} works again", self.title()))
    }

    fn fail(&mut self, problem: Problem, now: Uptime) -> Option<String> {
        let mut message = None;
        if !self.reported.contains(&mem::discriminant(&problem)) {
            self.reported.push(mem::discriminant(&problem));
            let verb = if problem.skips_source() { "is skipped" } else { "failed" };
            message = Some(format!("{} {verb}: {problem}", self.title()));
        }
        let outlasts_until = match self.expires_at {
            Some(expiry) if !problem.skips_source() => expiry.min(now + self.settings.stale),
            _ => now,
        };
        self.expires_at = Some(outlasts_until);
        self.problem = Some(problem);
        self.expire(now);
        message
    }

    /// When [`Self::advance`] next has something to do.
    pub fn next_deadline(&self) -> Option<Uptime> {
        earliest([self.expires_at, self.slow_at()])
    }

    /// Removes output that has become too old. Returns a message for stderr about a run that seems
    /// never to end.
    pub fn advance(&mut self, now: Uptime) -> Option<String> {
        self.expire(now);
        if self.slow_at().is_none_or(|slow_at| now < slow_at) {
            return None;
        }
        self.may_never_end = false;
        Some(format!(
            "{} is still running, and its output is shown only once it has ended; if it is meant \
             to keep running, start it by itself with `| lcd print` instead",
            self.title()
        ))
    }

    fn slow_at(&self) -> Option<Uptime> {
        let run = self.last_run.filter(|_| self.is_running && self.may_never_end)?;
        Some(run.started_at + self.settings.page_time.max(SLOW_RUN))
    }

    fn expire(&mut self, now: Uptime) {
        if self.expires_at.take_if(|expiry| *expiry <= now).is_none() {
            return;
        }
        let height = self.settings.region.height();
        let gap = if height > 1 { "\n" } else { " " };
        self.pages = match &self.problem {
            None => None,
            Some(problem) if problem.skips_source() => Some(Pages::default()),
            Some(_) => Some(Pages::of(format!("{}{gap}failed", self.title()).as_bytes(), height)),
        };
    }

    /// Returns the total length of this source's collections, so that a test can check that they do
    /// not grow without limit.
    #[cfg(test)]
    pub fn size(&self) -> usize {
        self.reported.len() + self.page_count().unwrap_or(0)
    }

    /// The source's name as one line of plain text.
    fn title(&self) -> String {
        Stream::lines_of(self.name().as_bytes(), false).unwrap_or_default().join(" ")
    }
}
