//! Tracks the jobs that runs leave in the background.
//!
//! `watch` is a child subreaper, so a process whose parent ends becomes our child, whatever its
//! process group or session. Such a job inherits the time limit of the run that left it. At that
//! limit it is signalled, with all its descendants.

use nix::{
    errno::Errno,
    sys::{
        prctl,
        signal::{Signal, kill},
        wait::{Id, WaitPidFlag, WaitStatus, waitid, waitpid},
    },
    unistd::{Pid, getpgrp},
};

use super::time_limit::TimeLimit;
use crate::sys::{
    procfs::{self, Stat},
    uptime::{Uptime, earliest},
};

/// A child of this process: the program of a run, or a job.
#[derive(Clone, Copy)]
pub struct Offspring {
    pub id: Pid,
    pub group: Pid,
    pub limit: TimeLimit,
}

/// Every job that has not been reaped.
pub struct Jobs {
    jobs: Vec<Offspring>,
    /// Children that no run started, such as those of a shell that ran `exec lcd watch`.
    foreign: Vec<Pid>,
}

impl Jobs {
    pub fn new() -> Self {
        let _ = prctl::set_child_subreaper(true);
        let foreign =
            if has_children() { children().map(|child| child.id).collect() } else { Vec::new() };
        Self { jobs: Vec::new(), foreign }
    }

    /// Reaps the jobs that have ended, adopts new ones, and signals those that are past their
    /// limit. `running` lists the runs' programs that still exist, and `ended` lists those that
    /// have been reaped since the last call.
    pub fn tend(&mut self, running: &[Offspring], mut ended: Vec<Offspring>, now: Uptime) {
        self.foreign.retain(|&id| !reap(id));
        self.jobs.retain(|&job| {
            let has_ended = reap(job.id);
            ended.extend(has_ended.then_some(job));
            !has_ended
        });
        if !ended.is_empty() && has_children() {
            self.adopt(running, &ended);
        }

        let mut overdue = Vec::new();
        for job in &mut self.jobs {
            let signals = job.limit.take_signals(now);
            overdue.extend((!signals.is_empty()).then_some((job.id, signals)));
        }
        if !overdue.is_empty() {
            signal_trees(overdue);
        }
    }

    /// Brings the time limit of every job forward to `now`.
    pub fn cut(&mut self, now: Uptime) {
        for job in &mut self.jobs {
            job.limit.cut(now);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.jobs.is_empty()
    }

    fn adopt(&mut self, running: &[Offspring], ended: &[Offspring]) {
        let parents: Vec<_> = running.iter().chain(ended).collect();
        for child in children() {
            let is_known = self.foreign.contains(&child.id)
                || running.iter().any(|program| program.id == child.id)
                || self.jobs.iter().any(|job| job.id == child.id);
            if is_known || reap(child.id) {
                continue;
            }
            // Every run gets a process group of its own, so a child in our group is not from a run.
            if child.group == getpgrp() {
                self.foreign.push(child.id);
                continue;
            }
            // A job is matched to its run by its process group. If it has left that group, it gets
            // the latest limit of all its possible parents, so that it is never killed too soon.
            let in_same_group = parents.iter().find(|parent| parent.group == child.group);
            let latest = parents.iter().max_by_key(|parent| parent.limit.ends_at);
            if let Some(parent) = in_same_group.or(latest) {
                let limit = parent.limit.inherited(in_same_group.is_some());
                self.jobs.push(Offspring { id: child.id, group: child.group, limit });
            }
        }
    }

    pub fn next_deadline(&self) -> Option<Uptime> {
        earliest(self.jobs.iter().map(|job| job.limit.next_deadline()))
    }
}

/// Reaps the child if it has ended, and says whether it is gone.
fn reap(id: Pid) -> bool {
    // An error counts as gone: if a real-time signal ended the child, the `nix` crate reaps it but
    // then returns an error.
    waitpid(id, Some(WaitPidFlag::WNOHANG)) != Ok(WaitStatus::StillAlive)
}

/// Whether this process has any children. After most runs it has none, and this check then saves
/// the far more expensive scan of /proc.
fn has_children() -> bool {
    let flags = WaitPidFlag::WEXITED | WaitPidFlag::WNOHANG | WaitPidFlag::WNOWAIT;
    waitid(Id::All, flags) != Err(Errno::ECHILD)
}

/// Sends each of `victims`, and all its descendants, the signals that are paired with it.
fn signal_trees(mut victims: Vec<(Pid, &[Signal])>) {
    let mut table = procfs::all_processes();
    while let Some((victim, signals)) = victims.pop() {
        for &signal in signals {
            let _ = kill(victim, signal);
        }
        let children = table.iter().filter(|entry| entry.parent == victim);
        victims.extend(children.map(|entry| (entry.id, signals)));
        table.retain(|entry| entry.parent != victim);
    }
}

fn children() -> impl Iterator<Item = Stat> {
    procfs::all_processes().into_iter().filter(|entry| entry.parent == Pid::this())
}
