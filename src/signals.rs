//! Signals are acted on only between frames.
//!
//! A command that is a single frame merely puts them off. One that waits must [`catch`] them: it
//! does all its waiting in [`park`], and whatever has news for it calls [`wake`].

use std::{
    error::Error,
    fmt, fs, process,
    sync::{
        OnceLock,
        atomic::{AtomicI32, Ordering},
    },
    thread::{self, Thread},
    time::Instant,
};

use anyhow::{Context, Result};
use nix::sys::signal::{SigSet, SigmaskHow, Signal};
use signal_hook::{
    consts::{SIGHUP, SIGINT, SIGTERM},
    iterator::Signals,
};

/// Ctrl-Z and its kin.
const STOPS: [Signal; 3] = [Signal::SIGTSTP, Signal::SIGTTIN, Signal::SIGTTOU];
const ENDINGS: [Signal; 3] = [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP];

static RECEIVED: AtomicI32 = AtomicI32::new(0);
static MAIN_THREAD: OnceLock<Thread> = OnceLock::new();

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
///
/// This costs two threads, and a tenth of the time of a whole print.
pub fn catch() -> Result<()> {
    if MAIN_THREAD.set(thread::current()).is_err() {
        return Ok(());
    }
    let note = |signal| {
        RECEIVED.store(signal, Ordering::SeqCst);
        wake();
    };
    let _inherited_by_new_threads = PutOff::stops()?;
    // `ctrlc` does not say which signal came, so it gets the one and `signal-hook` the others.
    ctrlc::set_handler(move || note(SIGINT)).context("cannot catch signals")?;
    let mut others = Signals::new([SIGTERM])?;
    if !is_ignored(SIGHUP) {
        others.add_signal(SIGHUP)?;
    }
    spawn(move || others.forever().for_each(note))
}

/// Whether the signal came to us ignored, as `nohup` leaves SIGHUP.
fn is_ignored(signal: i32) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|digits| u128::from_str_radix(digits.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}

/// Reports a signal once, so that a command can still tidy up as it unwinds.
pub fn check() -> Result<(), Signalled> {
    match RECEIVED.swap(0, Ordering::SeqCst) {
        0 => Ok(()),
        signal => Err(Signalled(signal)),
    }
}

pub fn wake() {
    if let Some(thread) = MAIN_THREAD.get() {
        thread.unpark();
    }
}

/// Waits for `deadline`, if there is one, or for a [`wake`]. It may return early.
pub fn park(deadline: Option<Instant>) -> Result<(), Signalled> {
    check()?;
    match deadline {
        Some(deadline) => thread::park_timeout(deadline.saturating_duration_since(Instant::now())),
        None => thread::park(),
    }
    check()
}

/// Waits for `deadline`, if there is one, or until a [`wake`] finds `is_done`.
pub fn wait(deadline: Option<Instant>, is_done: impl Fn() -> bool) -> Result<(), Signalled> {
    while !is_done() && deadline.is_none_or(|deadline| Instant::now() < deadline) {
        park(deadline)?;
    }
    Ok(())
}

/// Starts a thread through which no signal can stop or end the process in mid-frame.
pub fn spawn(work: impl FnOnce() + Send + 'static) -> Result<()> {
    catch()?;
    let _inherited_by_the_thread = PutOff::stops()?;
    thread::Builder::new().spawn(work).context("cannot start a thread")?;
    Ok(())
}

/// Keeps some signals from this thread until dropped.
pub struct PutOff {
    earlier_mask: SigSet,
}

impl PutOff {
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

impl Drop for PutOff {
    fn drop(&mut self) {
        let _ = self.earlier_mask.thread_set_mask();
    }
}
