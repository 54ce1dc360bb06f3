//! Signals are acted on only between frames.
//!
//! A command that is a single frame merely blocks them. One that waits must [`catch`] them, and
//! [`check`] for them after each wait.

use std::{
    error::Error,
    fmt, fs, process,
    sync::{
        Arc, OnceLock,
        atomic::{AtomicUsize, Ordering},
    },
    thread,
};

use anyhow::{Context, Result};
use nix::sys::signal::{SigSet, SigmaskHow, Signal};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

use crate::sys::wait;

/// Ctrl-Z and its kin.
const STOPS: [Signal; 3] = [Signal::SIGTSTP, Signal::SIGTTIN, Signal::SIGTTOU];
const ENDINGS: [Signal; 3] = [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP];

/// The signal that has come, or 0. It exists once signals are caught.
static RECEIVED: OnceLock<Arc<AtomicUsize>> = OnceLock::new();

/// The error that unwinds a command once a signal has asked it to end.
#[derive(Debug)]
pub struct Signalled(i32);

impl Signalled {
    /// Dies of the signal, so that a shell loop around `lcd` ends too.
    pub fn reraise(&self) -> ! {
        // The kernel lets no signal of its own end PID 1, which a command in a container may be.
        if process::id() != 1 {
            let _ = signal_hook::low_level::emulate_default_handler(self.0);
        }
        process::exit(128 + self.0)
    }
}

impl fmt::Display for Signalled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "stopped by signal {}", self.0)
    }
}

impl Error for Signalled {}

/// From now on SIGINT, SIGTERM and SIGHUP end the command only at its next [`check`].
pub fn catch() -> Result<()> {
    let received = Arc::new(AtomicUsize::new(0));
    if RECEIVED.set(Arc::clone(&received)).is_err() {
        return Ok(());
    }
    // `ctrlc` does not say which signal came, so it gets the one and `signal-hook` the others.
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

/// Whether our parent set the signal to be ignored. `nohup` does that with SIGHUP, and a script does
/// it with SIGINT for a command that it starts with `&`.
fn is_ignored(signal: i32) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let Some(digits) = status.lines().find_map(|line| line.strip_prefix("SigIgn:")) else {
        return false;
    };
    u128::from_str_radix(digits.trim(), 16).is_ok_and(|mask| mask & (1 << (signal - 1)) != 0)
}

/// Reports a signal once, so that a command can still tidy up as it unwinds.
pub fn check() -> Result<(), Signalled> {
    match RECEIVED.get().map(|received| received.swap(0, Ordering::SeqCst)) {
        None | Some(0) => Ok(()),
        Some(signal) => Err(Signalled(signal as i32)),
    }
}

/// Starts a thread through which no signal can stop or end the process in mid-frame.
pub fn spawn(work: impl FnOnce() + Send + 'static) -> Result<()> {
    catch()?;
    let _inherited_by_the_thread = Blocked::stops()?;
    thread::Builder::new().spawn(work).context("cannot start a thread")?;
    Ok(())
}

/// Keeps some signals from this thread until dropped.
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
