//! The lock on a panel. It is on the device node, so whoever may drive the panel may lock it.

use std::{
    fs::{File, Metadata},
    path::Path,
    sync::mpsc,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use nix::{
    errno::Errno,
    fcntl::{Flock, FlockArg},
};

use crate::{
    bus::open_node,
    signals::{self, PutOff},
};

/// Fields drop in order, so a signal that was put off finds the lock released.
pub struct Lock {
    node: Flock<File>,
    _endings: PutOff,
    _stops: PutOff,
}

impl Lock {
    pub fn take(path: &Path, timeout: Duration) -> Result<Self> {
        let stops = PutOff::stops()?;
        let node = match Flock::lock(open_node(path)?, FlockArg::LockExclusiveNonblock) {
            Ok(node) => Ok(node),
            Err((file, Errno::EWOULDBLOCK)) => wait_in_line(file, path, timeout)?,
            Err((_, errno)) => Err(errno),
        };
        let node = node.with_context(|| format!("cannot lock {}", path.display()))?;
        Ok(Self { node, _endings: PutOff::endings()?, _stops: stops })
    }

    pub fn node(&self) -> Result<Metadata> {
        Ok(self.node.metadata()?)
    }
}

/// Blocks in the kernel, which wakes a waiter the moment that the lock is free; polling would
/// starve beside a busy pipe. A thread does it, since `flock` has no time-out.
fn wait_in_line(
    mut file: File,
    path: &Path,
    timeout: Duration,
) -> Result<nix::Result<Flock<File>>> {
    let (sender, receiver) = mpsc::channel();
    signals::spawn(move || {
        let outcome = loop {
            match Flock::lock(file, FlockArg::LockExclusive) {
                Err((same, Errno::EINTR)) => file = same,
                outcome => break outcome.map_err(|(_, errno)| errno),
            }
        };
        // If nobody is waiting any more, this drops the lock.
        let _ = sender.send(outcome);
        signals::wake();
    })?;
    let deadline = Instant::now() + timeout;
    loop {
        if let Ok(outcome) = receiver.try_recv() {
            return Ok(outcome);
        }
        ensure!(
            Instant::now() < deadline,
            "timed out after {} waiting for the lock on {}; `lslocks` shows who holds it, and \
             --timeout waits longer",
            humantime::format_duration(timeout),
            path.display()
        );
        signals::park(Some(deadline))?;
    }
}

#[cfg(test)]
mod tests {
    use nix::sys::signal::{SigSet, Signal};

    use super::*;

    #[test]
    fn signals_wait_for_exactly_as_long_as_the_lock_is_held() {
        let signals = [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP, Signal::SIGTSTP];
        let blocked = || signals.map(|it| SigSet::thread_get_mask().unwrap().contains(it));
        let node = tempfile::NamedTempFile::new().unwrap();
        SigSet::empty().thread_set_mask().unwrap();

        let lock = Lock::take(node.path(), Duration::ZERO).unwrap();
        assert_eq!(blocked(), [true; 4]);
        drop(lock);
        assert_eq!(blocked(), [false; 4]);
    }
}
