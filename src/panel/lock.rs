//! The lock on a panel. It is on the device node, so whoever may drive the panel may lock it, and
//! on the record too, since a container has a node of its own.

use std::{fs::File, path::Path, sync::mpsc, time::Duration};

use anyhow::{Context, Result, ensure};
use nix::{
    errno::Errno,
    fcntl::{Flock, FlockArg},
};

use crate::sys::{
    signals::{self, Blocked},
    uptime::Uptime,
    wait,
};

/// Exclusive locks on files. Fields drop in order, so a signal that was put off finds them released.
pub struct Lock {
    files: Vec<Flock<File>>,
    deadline: Uptime,
    timeout: Duration,
    endings: Option<Blocked>,
    _stops: Blocked,
}

impl Lock {
    /// All the files together get `timeout`.
    pub fn new(timeout: Duration) -> Result<Self> {
        let deadline = Uptime::now() + timeout;
        Ok(Self { files: Vec::new(), deadline, timeout, endings: None, _stops: Blocked::stops()? })
    }

    pub fn take(&mut self, file: File, path: &Path) -> Result<()> {
        // The wait can be ended by a signal.
        self.endings = None;
        let locked = match Flock::lock(file, FlockArg::LockExclusiveNonblock) {
            Ok(locked) => Ok(locked),
            Err((file, Errno::EWOULDBLOCK)) => self.wait_in_line(file, path)?,
            Err((_, errno)) => Err(errno),
        };
        self.files.push(locked.with_context(|| format!("cannot lock {}", path.display()))?);
        self.endings = Some(Blocked::endings()?);
        Ok(())
    }

    fn ensure_in_time(&self, path: &Path) -> Result<()> {
        ensure!(
            Uptime::now() < self.deadline,
            "timed out after {} waiting for the lock on {}; `lslocks` shows who holds it, and \
             --timeout waits longer",
            humantime::format_duration(self.timeout),
            path.display()
        );
        Ok(())
    }

    /// Blocks in the kernel, which wakes a waiter the moment that the lock is free; polling would
    /// starve beside a busy pipe. A thread does it, since `flock` has no time-out.
    fn wait_in_line(&self, mut file: File, path: &Path) -> Result<nix::Result<Flock<File>>> {
        self.ensure_in_time(path)?;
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
            wait::wake();
        })?;
        loop {
            if let Ok(outcome) = receiver.try_recv() {
                return Ok(outcome);
            }
            self.ensure_in_time(path)?;
            wait::until(Some(self.deadline), &[])?;
            signals::check()?;
        }
    }
}

#[cfg(test)]
mod tests {
    use nix::sys::signal::{SigSet, Signal};

    use super::*;

    #[test]
    fn signals_wait_for_exactly_as_long_as_the_lock_is_held() {
        let signals = [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP, Signal::SIGTSTP];
        let blocked = || signals.map(|signal| SigSet::thread_get_mask().unwrap().contains(signal));
        let node = tempfile::NamedTempFile::new().unwrap();
        SigSet::empty().thread_set_mask().unwrap();

        let mut lock = Lock::new(Duration::ZERO).unwrap();
        lock.take(node.reopen().unwrap(), node.path()).unwrap();
        assert_eq!(blocked(), [true; 4]);
        drop(lock);
        assert_eq!(blocked(), [false; 4]);
    }
}
