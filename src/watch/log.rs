//! Decides what is said about one source on stderr.
//!
//! - A failure is reported once, and so is the recovery, within a [`RateLimit`].
//! - A [`Remark`] is made once.
//! - An edit of the file starts all of that afresh.

use std::{
    fmt::Display,
    mem::{self, Discriminant},
};

use super::problem::Problem;
use crate::sys::{rate_limit::RateLimit, uptime::Uptime};

/// Something that is said about a source, although its run may have succeeded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Remark {
    IsSlow,
    WroteToStderr,
    DrewOnThePanel,
    HasUnclearInterval,
}

/// What has been said about one source.
#[derive(Default)]
pub struct Log {
    title: String,
    /// The lines that have not been printed yet.
    lines: Vec<String>,
    /// The problem in the last report, or `None` if that was a recovery.
    last_problem: Option<Problem>,
    /// The kinds of problem that have been reported since the last recovery or edit.
    kinds: Vec<Discriminant<Problem>>,
    remarks: Vec<Remark>,
    rate_limit: RateLimit,
}

impl Log {
    /// `title` is the source's name, with which each line starts.
    pub fn new(title: String) -> Self {
        Self { title, ..Self::default() }
    }

    pub fn take_lines(&mut self) -> Vec<String> {
        mem::take(&mut self.lines)
    }

    /// Forgets what has been said, because the file has been edited. A recovery is still reported.
    pub fn start_afresh(&mut self) {
        // Nothing is known of a file that cannot be read, however often cron rewrites it.
        if self.last_problem != Some(Problem::NotPermitted) {
            self.kinds.clear();
            self.remarks.clear();
            self.rate_limit = RateLimit::default();
        }
    }

    pub fn failure(&mut self, problem: &Problem, now: Uptime) {
        if *problem == Problem::Removed {
            return;
        }
        let kind = mem::discriminant(problem);
        // The words of an error may have the time in them, so new words alone are not urgent.
        let is_reworded =
            self.last_problem.as_ref() != Some(problem) && self.rate_limit.is_rested(now);
        let is_new = !self.kinds.contains(&kind);
        if (is_new || is_reworded) && self.report(format_args!("{} {problem}", problem.verb()), now)
        {
            self.kinds.extend(is_new.then_some(kind));
            self.last_problem = Some(problem.clone());
        }
    }

    pub fn success(&mut self, has_page: bool, now: Uptime) {
        // A script that finds its own stale lock usually exits like this.
        let text = if has_page { "works again" } else { "no longer fails, but prints nothing" };
        if self.last_problem.is_some() && self.report(text, now) {
            self.kinds.clear();
            self.last_problem = None;
        }
    }

    pub fn has_settled(&self, remark: Remark) -> bool {
        self.remarks.contains(&remark)
    }

    /// Notes that `remark` need not be made.
    pub fn settle(&mut self, remark: Remark) {
        if !self.has_settled(remark) {
            self.remarks.push(remark);
        }
    }

    pub fn remark(&mut self, remark: Remark, text: impl Display) {
        if !self.has_settled(remark) {
            self.settle(remark);
            self.lines.push(format!("{} {text}", self.title));
        }
    }

    /// Adds a line, unless the source has had too many. Returns whether it did.
    fn report(&mut self, text: impl Display, now: Uptime) -> bool {
        let Some(line) = self.rate_limit.take(format!("{} {text}", self.title), now) else {
            return false;
        };
        self.lines.push(line);
        true
    }

    /// Returns the total length of the collections, so that a test can check that they do not grow.
    #[cfg(test)]
    pub fn size(&self) -> usize {
        self.lines.len() + self.kinds.len() + self.remarks.len()
    }
}
