//! The state of one source: its last good output, and how its runs have gone.

use std::{ffi::OsString, os::unix::ffi::OsStrExt, time::Duration};

use super::{
    Settings,
    file_name::NamedInterval,
    log::{Log, Remark},
    pages::Pages,
    problem::{OWN_TIME_LIMIT, Outcome, Output, Problem},
    time_of_day::Moment,
};
use crate::{
    sys::uptime::{Uptime, earliest},
    text::Stream,
};

/// A run is never reported as slow before it has taken this long, however short `--page` is.
const SLOW_RUN: Duration = Duration::from_millis(500);

/// A file's ctime, which changes whenever its content or its mode does.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Version(pub i64, pub i64);

/// A source as the directory lists it.
#[derive(Clone, Default)]
pub struct Listing {
    pub name: OsString,
    pub interval: NamedInterval,
    pub version: Version,
}

/// The start of a source's latest run.
#[derive(Clone, Copy)]
pub struct Run {
    pub started_at: Uptime,
    /// The number of the interval in which the run started, from [`Moment::period`].
    pub period: u128,
    pub period_end: Uptime,
    version: Version,
}

/// An unbroken series of failed runs of one version of a source.
pub struct Failures {
    /// When the first of them started.
    pub since: Uptime,
    /// When the latest of them ended, or `None` if there has been only one.
    pub repeated_at: Option<Uptime>,
    /// The problem of the latest of them.
    pub problem: Problem,
}

/// One command or file.
pub struct Source {
    listing: Listing,
    settings: Settings,
    pub last_run: Option<Run>,
    pub is_running: bool,
    /// `None` if the last run that ended was good.
    pub failures: Option<Failures>,
    pub log: Log,
    /// The pages to show. `None` until a run has ended, and again once the output has become too
    /// old to show without any run having failed.
    pages: Option<Pages>,
    /// When the last good output must leave the display.
    expires_at: Option<Uptime>,
}

impl Source {
    pub fn new(listing: Listing, settings: Settings) -> Self {
        let mut log = Log::new(title(&listing));
        if let NamedInterval::Unclear(advice) = &listing.interval {
            let interval = humantime::format_duration(settings.interval);
            let text = format!("is run every {interval}, because {advice}");
            log.remark(Remark::HasUnclearInterval, text);
        }
        Self {
            listing,
            settings,
            last_run: None,
            is_running: false,
            failures: None,
            log,
            pages: None,
            expires_at: None,
        }
    }

    pub fn name(&self) -> &OsString {
        &self.listing.name
    }

    pub fn interval(&self) -> Duration {
        match self.listing.interval {
            NamedInterval::Given(interval) => interval,
            NamedInterval::Absent | NamedInterval::Unclear(_) => self.settings.interval,
        }
    }

    pub fn set_version(&mut self, version: Version) {
        self.listing.version = version;
    }

    /// Whether the file has changed since its last run started.
    pub fn is_edited(&self) -> bool {
        self.last_run.is_some_and(|run| run.version != self.listing.version)
    }

    /// Returns the number of pages, which is 0 for empty output. `None` means that the source has
    /// no output yet, or that its output has expired.
    pub fn page_count(&self) -> Option<usize> {
        self.pages.as_ref().map(Pages::count)
    }

    pub fn lines(&self, page: usize) -> Vec<String> {
        self.pages.as_ref().map_or(Vec::new(), |pages| pages.lines(page))
    }

    /// Records the start of a run of that `version` of the file.
    pub fn start(&mut self, version: Version, moment: Moment) {
        self.set_version(version);
        if self.is_edited() {
            self.failures = None;
            self.log.start_afresh();
        }
        self.is_running = true;
        self.last_run = Some(Run {
            started_at: moment.now,
            period: moment.period(self.interval()),
            period_end: moment.period_end(self.interval()),
            version,
        });
    }

    pub fn finish(&mut self, outcome: Outcome, now: Uptime) {
        self.is_running = false;
        match outcome {
            Ok(output) => self.succeed(output, now),
            Err(problem) => self.fail(problem, now),
        }
    }

    fn succeed(&mut self, output: Output, now: Uptime) {
        self.pages = Some(Pages::of(&output.text, self.settings.region.height()));
        let current_until = self.last_run.map_or(now, |run| run.period_end.max(now));
        // This allows one `stale` for the next run to start, one for it to finish, and one for the
        // output to stay visible if it fails. It applies even if the next run never starts.
        self.expires_at = Some(current_until + self.settings.stale * 3);
        self.failures = None;
        self.log.settle(Remark::IsSlow);
        self.log.success(self.page_count() != Some(0), now);
        if let Some(line) = output.last_error_line {
            let text = format!("is shown, but it wrote to stderr: {line}");
            self.log.remark(Remark::WroteToStderr, text);
        }
    }

    fn fail(&mut self, problem: Problem, now: Uptime) {
        self.log.failure(&problem, now);
        self.expires_at = Some(match self.expires_at {
            Some(expiry) if !problem.makes_no_page() => expiry.min(now + self.settings.stale),
            _ => now,
        });
        let started_at = self.last_run.map_or(now, |run| run.started_at);
        self.failures = Some(match self.failures.take() {
            Some(earlier) => Failures { repeated_at: Some(now), problem, ..earlier },
            None => Failures { since: started_at, repeated_at: None, problem },
        });
        self.expire(now);
    }

    /// Records that a run has written into the region with an `lcd` command of its own.
    pub fn note_drawing(&mut self) {
        self.log.remark(
            Remark::DrewOnThePanel,
            "runs an lcd command that writes over whichever page is visible; print the text \
             instead, or add --stdout to `lcd print` and `lcd bar`",
        );
    }

    /// When [`Self::advance`] next has something to do.
    pub fn next_deadline(&self) -> Option<Uptime> {
        earliest([self.expires_at, self.slow_at()])
    }

    /// Removes output that has become too old, and reports a run that seems never to end.
    pub fn advance(&mut self, now: Uptime) {
        self.expire(now);
        if self.slow_at().is_some_and(|slow_at| slow_at <= now) {
            self.log.remark(
                Remark::IsSlow,
                format_args!(
                    "is still running, and its output is shown only once it has ended; if it \
                     hangs, {OWN_TIME_LIMIT}; if it is meant to keep running, start it by itself \
                     with `| lcd print` instead"
                ),
            );
        }
    }

    fn slow_at(&self) -> Option<Uptime> {
        if !self.is_running || self.log.has_settled(Remark::IsSlow) {
            return None;
        }
        let run = self.last_run?;
        Some(run.started_at + self.settings.page_time.max(SLOW_RUN))
    }

    fn expire(&mut self, now: Uptime) {
        if self.expires_at.take_if(|expiry| *expiry <= now).is_none() {
            return;
        }
        let height = self.settings.region.height();
        let gap = if height > 1 { "\n" } else { " " };
        self.pages = match &self.failures {
            None => None,
            Some(failures) if failures.problem.makes_no_page() => Some(Pages::default()),
            Some(_) => {
                Some(Pages::of(format!("{}{gap}failed", title(&self.listing)).as_bytes(), height))
            }
        };
    }
}

/// The source's name as one line of plain text.
fn title(listing: &Listing) -> String {
    Stream::lines_of(listing.name.as_bytes(), false).unwrap_or_default().join(" ")
}
