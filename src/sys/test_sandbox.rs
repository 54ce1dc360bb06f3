//! Lets a test take the place of the clock, the waits, the signals, stdin, stderr and the record's
//! directory, on one thread.

use std::{
    cell::RefCell,
    path::PathBuf,
    sync::mpsc::{Receiver, Sender},
};

use proptest::test_runner::{Config, RngSeed};

use super::{stdin::OnRead, uptime::Uptime};

#[derive(Default)]
pub struct Sandbox {
    pub now: Uptime,
    pub directory: PathBuf,
    /// The ID of the process for which this thread stands.
    pub id: i32,
    /// A signal that the command has not yet checked for.
    pub signal: Option<i32>,
    /// The channels to a test that runs several threads in turn.
    pub scheduler: Option<(Sender<Request>, Receiver<Turn>)>,
}

/// What a command asks of the test that stands in for the operating system.
pub enum Request {
    /// The command sleeps until its next [`Turn`], which must come by this time.
    Sleep(Uptime),
    ReadStdin(OnRead),
    /// The command starts a thread that waits for the panel's lock.
    Spawn(Box<dyn FnOnce() + Send>),
    Report(String),
    /// The command lets its caller go on, with this exit status.
    Detach(u8),
}

/// Lets a command run until it sleeps again.
pub struct Turn {
    pub now: Uptime,
    pub signal: Option<i32>,
}

thread_local! {
    pub static SANDBOX: RefCell<Option<Sandbox>> = const { RefCell::new(None) };
}

/// Calls `work` if this thread is in a sandbox.
pub fn with<T>(work: impl FnOnce(&mut Sandbox) -> T) -> Option<T> {
    SANDBOX.with_borrow_mut(|sandbox| sandbox.as_mut().map(work))
}

pub fn has_scheduler() -> bool {
    with(|sandbox| sandbox.scheduler.is_some()) == Some(true)
}

/// Passes `request` to this thread's scheduler.
pub fn ask(request: Request) {
    with(|sandbox| {
        let (requests, turns) = sandbox.scheduler.as_ref().unwrap();
        let sleeps = matches!(request, Request::Sleep(_));
        requests.send(request).unwrap();
        if sleeps {
            let Turn { now, signal } = turns.recv().unwrap();
            (sandbox.now, sandbox.signal) = (now, signal.or(sandbox.signal));
        }
    });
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
