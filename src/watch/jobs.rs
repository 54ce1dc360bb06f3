//! Tracks the jobs that runs leave in the background.
//!
//! `watch` is a child subreaper, so a process whose parent ends becomes our child, whatever its
//! process group or session. Such a job inherits the deadline of the run that left it. At that
//! deadline it is killed, with all its descendants.

use std::{thread, time::Duration};

use nix::{
    errno::Errno,
    sys::{
        prctl,
        signal::{Signal, kill},
        wait::{Id, WaitPidFlag, WaitStatus, waitid, waitpid},
    },
    unistd::{Pid, getpgrp},
};

use crate::sys::{
    procfs::{self, Stat},
    uptime::{Uptime, earliest},
};

/// How long `watch` waits at exit for killed processes to disappear, and how often it checks.
const LAST_WAIT: Duration = Duration::from_secs(1);
const LAST_POLL: Duration = Duration::from_millis(2);

/// A child of this process: the program of a run, or a job.
#[derive(Clone, Copy)]
pub struct Offspring {
    pub id: Pid,
    pub group: Pid,
    pub deadline: Uptime,
}

struct Job {
    offspring: Offspring,
    is_killed: bool,
}

/// Every job that has not been reaped. Dropping it kills everything that `watch` has started.
pub struct Jobs {
    jobs: Vec<Job>,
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

    /// Reaps the jobs that have ended, adopts new ones, and kills those that are past their
    /// deadline. `running` lists the runs' programs that still exist, and `ended` lists those that
    /// have been reaped since the last call.
    pub fn tend(&mut self, running: &[Offspring], mut ended: Vec<Offspring>, now: Uptime) {
        self.foreign.retain(|&id| !reap(id));
        self.jobs.retain(|job| {
            let has_ended = reap(job.offspring.id);
            ended.extend(has_ended.then_some(job.offspring));
            !has_ended
        });
        if !ended.is_empty() && has_children() {
            self.adopt(running, &ended);
        }

        let mut overdue = Vec::new();
        for job in
            self.jobs.iter_mut().filter(|job| !job.is_killed && job.offspring.deadline <= now)
        {
            job.is_killed = true;
            overdue.push(job.offspring.id);
        }
        if !overdue.is_empty() {
            kill_trees(overdue);
        }
    }

    fn adopt(&mut self, running: &[Offspring], ended: &[Offspring]) {
        let parents: Vec<_> = running.iter().chain(ended).collect();
        for child in children() {
            let is_known = self.foreign.contains(&child.id)
                || running.iter().any(|program| program.id == child.id)
                || self.jobs.iter().any(|job| job.offspring.id == child.id);
            if is_known || reap(child.id) {
                continue;
            }
            // Every run gets a process group of its own, so a child in our group is not from a run.
            if child.group == getpgrp() {
                self.foreign.push(child.id);
                continue;
            }
            // A job is matched to its run by its process group. If it has left that group, it gets
            // the latest deadline of all its possible parents, so that it is never killed too soon.
            let in_same_group = parents.iter().find(|parent| parent.group == child.group);
            let Some(parent) =
                in_same_group.or(parents.iter().max_by_key(|parent| parent.deadline))
            else {
                continue;
            };
            let offspring =
                Offspring { id: child.id, group: child.group, deadline: parent.deadline };
            self.jobs.push(Job { offspring, is_killed: false });
        }
    }

    pub fn next_deadline(&self) -> Option<Uptime> {
        earliest(self.jobs.iter().map(|job| (!job.is_killed).then_some(job.offspring.deadline)))
    }
}

impl Drop for Jobs {
    /// Kills and reaps every child that came from a run. The wait is limited, because a process may
    /// not die if it belongs to another user or is stuck in the kernel.
    fn drop(&mut self) {
        let give_up_at = Uptime::now() + LAST_WAIT;
        while has_children() && Uptime::now() < give_up_at {
            let mut left = Vec::new();
            for child in children() {
                if !self.foreign.contains(&child.id) && child.group != getpgrp() {
                    left.push(child.id);
                }
            }
            if left.is_empty() {
                return;
            }
            kill_trees(left.clone());
            thread::sleep(LAST_POLL);
            for id in left {
                reap(id);
            }
        }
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

/// Kills each of `victims` and all its descendants.
fn kill_trees(mut victims: Vec<Pid>) {
    let mut table = procfs::all_processes();
    while let Some(victim) = victims.pop() {
        let _ = kill(victim, Signal::SIGKILL);
        victims.extend(table.iter().filter(|entry| entry.parent == victim).map(|entry| entry.id));
        table.retain(|entry| entry.parent != victim);
    }
}

fn children() -> impl Iterator<Item = Stat> {
    procfs::all_processes().into_iter().filter(|entry| entry.parent == Pid::this())
}
