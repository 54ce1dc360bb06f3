//! Puts a test in the place of the clock, the waits, stderr and the record's directory, on the
//! test's own thread.

use std::{
    cell::RefCell,
    fs::File,
    path::PathBuf,
    sync::mpsc::{Receiver, Sender},
    thread,
    time::Duration,
};

use nix::fcntl::Flock;
use proptest::test_runner::{Config, RngSeed};

use super::uptime::Uptime;

#[derive(Default)]
pub struct Sandbox {
    pub now: Uptime,
    pub directory: PathBuf,
    pub log: Vec<String>,
    /// A lock that stands for another process's frame, and when that frame ends.
    pub held: Option<(Flock<File>, Uptime)>,
    /// The channels to a test that runs several threads in turn. A wait sends its deadline, and
    /// lasts until it receives the new time.
    pub scheduler: Option<(Sender<Uptime>, Receiver<Uptime>)>,
}

thread_local! {
    pub static SANDBOX: RefCell<Option<Sandbox>> = const { RefCell::new(None) };
}

/// Calls `work` if this thread is in a sandbox.
pub fn with<T>(work: impl FnOnce(&mut Sandbox) -> T) -> Option<T> {
    SANDBOX.with_borrow_mut(|sandbox| sandbox.as_mut().map(work))
}

/// Returns the settings for a property that tries the same `cases` at every run.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(44780),
        failure_persistence: None,
        ..Config::default()
    }
}

impl Sandbox {
    /// Stands in for a wait. Without a scheduler that is a wait for the lock, which lasts until it
    /// is released or until `deadline`.
    pub fn wait_until(&mut self, deadline: Uptime) {
        if let Some((deadlines, times)) = &self.scheduler {
            deadlines.send(deadline).unwrap();
            self.now = times.recv().unwrap();
            return;
        }
        match self.held.take_if(|(_, until)| *until < deadline) {
            Some((_, until)) => self.now = self.now.max(until),
            None if self.held.is_some() => self.now = deadline,
            // The lock is free, and the thread that waits for it needs a moment of real time.
            None => thread::sleep(Duration::from_micros(50)),
        }
    }
}
