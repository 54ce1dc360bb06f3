//! The lock that keeps two processes from driving one panel at once.
//!
//! Two files are locked with `flock`. The first is the device node, so that anyone who may drive
//! the panel may also lock it. The second is the record, because a container has a separate device
//! node for the same device.

use std::{
    cell::RefCell,
    fs::File,
    path::Path,
    sync::{Arc, Weak, mpsc},
    time::Duration,
};

use anyhow::{Context, Result, bail, ensure};
use nix::{
    errno::Errno,
    fcntl::{Flock, FlockArg},
};

use crate::{
    sys::failure::LockBusy,
    sys::{
        signals::{self, Blocked},
        uptime::Uptime,
        wait,
    },
};

/// Remembers the thread that a wait has left blocked in `flock` by timing out, so that such threads
/// cannot pile up. The thread holds the strong reference.
#[derive(Default)]
pub struct Straggler(RefCell<Weak<()>>);

/// Exclusive locks on one or more files. While they are held, the signals that would suspend or end
/// the process are blocked in this thread.
///
/// The order of the fields matters: `files` is dropped first, so the locks are released before any
/// pending signal is delivered.
pub struct Lock {
    files: Vec<Flock<File>>,
    deadline: Uptime,
    timeout: Duration,
    endings: Option<Blocked>,
    _stops: Blocked,
}

impl Lock {
    /// Creates a lock that holds no file yet. `timeout` limits the total wait of all calls to
    /// [`Self::take`].
    pub fn new(timeout: Duration) -> Result<Self> {
        let deadline = Uptime::now() + timeout;
        Ok(Self { files: Vec::new(), deadline, timeout, endings: None, _stops: Blocked::stops()? })
    }

    pub fn take(&mut self, file: File, path: &Path, straggler: &Straggler) -> Result<()> {
        // Unblock SIGINT, SIGTERM and SIGHUP, so that they can interrupt the wait for the lock.
        self.endings = None;
        let locked = match Flock::lock(file, FlockArg::LockExclusiveNonblock) {
            Ok(locked) => Ok(locked),
            Err((file, Errno::EWOULDBLOCK)) => self.wait_in_line(file, path, straggler)?,
            Err((_, errno)) => Err(errno),
        };
        self.files.push(locked.with_context(|| format!("cannot lock {}", path.display()))?);
        self.endings = Some(Blocked::endings()?);
        Ok(())
    }

    /// Waits for the lock with a blocking `flock`, so that the kernel wakes us as soon as the lock
    /// is free. Polling could miss every gap between the frames of a busy writer. The call is made
    /// in another thread, because `flock` has no timeout.
    ///
    /// The outer error is a timeout, a signal or a failure to wait. The inner one is from `flock`.
    fn wait_in_line(
        &self,
        mut file: File,
        path: &Path,
        straggler: &Straggler,
    ) -> Result<nix::Result<Flock<File>>> {
        let busy = || LockBusy { path: path.into(), timeout: self.timeout };
        // If the straggler is still there, the lock has been busy ever since its wait timed out.
        ensure!(Uptime::now() < self.deadline && straggler.0.borrow().strong_count() == 0, busy());
        let in_line = Arc::new(());
        let is_in_line = Arc::downgrade(&in_line);
        let (sender, receiver) = mpsc::channel();
        signals::spawn(move || {
            let outcome = loop {
                match Flock::lock(file, FlockArg::LockExclusive) {
                    Err((same, Errno::EINTR)) => file = same,
                    outcome => break outcome.map_err(|(_, errno)| errno),
                }
            };
            drop(in_line);
            // If the caller has given up, the send fails and the lock is dropped, which releases
            // it.
            let _ = sender.send(outcome);
            wait::wake();
        })?;
        loop {
            if let Ok(outcome) = receiver.try_recv() {
                return Ok(outcome);
            }
            if Uptime::now() >= self.deadline {
                straggler.0.replace(is_in_line);
                bail!(busy());
            }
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
        lock.take(node.reopen().unwrap(), node.path(), &Straggler::default()).unwrap();
        assert_eq!(blocked(), [true; 4]);
        drop(lock);
        assert_eq!(blocked(), [false; 4]);
    }
}
