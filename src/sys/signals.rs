//! Defers signals so that they take effect only between frames.
//!
//! A command that draws a single frame only blocks the signals during that frame, with [`Blocked`].
//! A command that waits must first [`catch`] them, and then [`check`] for them after each wait.

use std::{
    cell::Cell,
    fs, process,
    sync::{
        Arc, OnceLock,
        atomic::{AtomicUsize, Ordering},
    },
    thread,
    time::Duration,
};

use anyhow::{Context, Result};
use nix::sys::signal::{SigSet, SigmaskHow, Signal};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

use crate::sys::{failure::Signalled, uptime::Uptime, wait};

/// The job-control signals that suspend a process, such as the one from Ctrl-Z.
const STOPS: [Signal; 3] = [Signal::SIGTSTP, Signal::SIGTTIN, Signal::SIGTTOU];
const ENDINGS: [Signal; 3] = [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP];

/// The number of the signal that has been received, or 0 if there is none. [`catch`] initialises
/// it.
static RECEIVED: OnceLock<Arc<AtomicUsize>> = OnceLock::new();

/// One event can send several signals, as when Ctrl-C reaches both `lcd` and a parent that then
/// ends it. They count as one if they come within this time.
const GRACE: Duration = Duration::from_secs(1);

thread_local! {
    static DEAF_UNTIL: Cell<Uptime> = const { Cell::new(Uptime::BOOT) };
}

/// Ends the process by raising `signal` with its default action. The shell then sees that `lcd` was
/// killed by the signal, and ends a loop around it too.
pub fn reraise(signal: i32) -> ! {
    // PID 1 cannot kill itself with a signal, and a command in a container may be PID 1. In that
    // case only the exit status reports the signal.
    if process::id() != 1 {
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    }
    process::exit(128 + signal)
}

/// Installs handlers, after which SIGINT, SIGTERM and SIGHUP end the command only at its next
/// [`check`]. They also interrupt a wait in [`wait`]. A signal that was inherited as ignored stays
/// ignored, and further calls do nothing.
pub fn catch() -> Result<()> {
    let received = Arc::new(AtomicUsize::new(0));
    if RECEIVED.set(Arc::clone(&received)).is_err() {
        return Ok(());
    }
    // The `ctrlc` crate does not tell its handler which signal arrived, so it handles only SIGINT.
    // `signal-hook` handles the other two.
    for signal in [SIGTERM, SIGHUP] {
        if !is_ignored(signal) {
            signal_hook::flag::register_usize(signal, Arc::clone(&received), signal as usize)?;
            wait::wake_on(signal)?;
        }
    }
    if is_ignored(SIGINT) {
        return Ok(());
    }
    let _inherited_by_its_thread = Blocked::stops()?;
    ctrlc::set_handler(move || {
        received.store(SIGINT as usize, Ordering::SeqCst);
        wait::wake();
    })
    .context("cannot catch signals")
}

/// Returns whether our parent set the signal to be ignored. `nohup` does that with SIGHUP, and a
/// script does it with SIGINT for a command that it starts with `&`.
fn is_ignored(signal: i32) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let Some(digits) = status.lines().find_map(|line| line.strip_prefix("SigIgn:")) else {
        return false;
    };
    u128::from_str_radix(digits.trim(), 16).is_ok_and(|mask| mask & (1 << (signal - 1)) != 0)
}

/// Returns an error if a signal has been caught since the last call. Each signal is reported only
/// once, so that the command can still draw a last frame to clean up as it unwinds. For the same
/// reason, the signals that follow it within [`GRACE`] are dropped.
pub fn check() -> Result<(), Signalled> {
    match take_received() {
        Some(signal) if Uptime::now() >= DEAF_UNTIL.get() => {
            DEAF_UNTIL.set(Uptime::now() + GRACE);
            Err(Signalled(signal))
        }
        _ => Ok(()),
    }
}

fn take_received() -> Option<i32> {
    #[cfg(test)]
    if let Some(signal) = super::test_sandbox::with(|sandbox| sandbox.signal.take()) {
        return signal;
    }
    let signal = RECEIVED.get()?.swap(0, Ordering::SeqCst);
    (signal != 0).then_some(signal as i32)
}

/// Starts a thread that cannot let a signal suspend or kill the process in the middle of a frame.
/// The thread has the job-control signals blocked, and [`catch`] is called first for the others.
pub fn spawn(work: impl FnOnce() + Send + 'static) -> Result<()> {
    #[cfg(test)]
    if super::test_sandbox::has_scheduler() {
        super::test_sandbox::ask(super::test_sandbox::Request::Spawn(Box::new(work)));
        return Ok(());
    }
    catch()?;
    let _inherited_by_the_thread = Blocked::stops()?;
    thread::Builder::new().spawn(work).context("cannot start a thread")?;
    Ok(())
}

/// Blocks a set of signals in the current thread until it is dropped.
pub struct Blocked {
    earlier_mask: SigSet,
}

impl Blocked {
    pub fn stops() -> Result<Self> {
        Self::block(STOPS)
    }

    pub fn endings() -> Result<Self> {
        Self::block(ENDINGS)
    }

    fn block(signals: [Signal; 3]) -> Result<Self> {
        let earlier_mask = SigSet::from_iter(signals).thread_swap_mask(SigmaskHow::SIG_BLOCK)?;
        Ok(Self { earlier_mask })
    }
}

impl Drop for Blocked {
    fn drop(&mut self) {
        let _ = self.earlier_mask.thread_set_mask();
    }
}
