//! The one way in which the main thread waits, and the way for others to wake it.

use std::{
    io::{Read, Write},
    os::{
        fd::{AsFd, BorrowedFd},
        unix::net::UnixStream,
    },
    sync::OnceLock,
};

use anyhow::{Context, Result};
use nix::{
    errno::Errno,
    poll::{PollFd, PollFlags, ppoll},
};

use crate::sys::uptime::Uptime;

/// A byte that is written to `sender` ends a wait, or else the next one.
struct WakeUps {
    sender: UnixStream,
    receiver: UnixStream,
}

static WAKE_UPS: OnceLock<WakeUps> = OnceLock::new();

fn wake_ups() -> Result<&'static WakeUps> {
    if let Some(wake_ups) = WAKE_UPS.get() {
        return Ok(wake_ups);
    }
    let (sender, receiver) = UnixStream::pair().context("cannot make a socket pair")?;
    sender.set_nonblocking(true)?;
    receiver.set_nonblocking(true)?;
    Ok(WAKE_UPS.get_or_init(|| WakeUps { sender, receiver }))
}

pub fn wake() {
    if let Ok(wake_ups) = wake_ups() {
        // A full socket will wake the thread all the same.
        let _ = (&wake_ups.sender).write(&[0]);
    }
}

/// Makes `signal` end a wait.
pub fn wake_on(signal: i32) -> Result<()> {
    signal_hook::low_level::pipe::register(signal, wake_ups()?.sender.try_clone()?)?;
    Ok(())
}

/// Waits for `deadline`, for a [`wake`], or until one of `files` can be read, and says whether one
/// can. It may return early.
pub fn until(deadline: Option<Uptime>, files: &[BorrowedFd<'_>]) -> Result<bool> {
    Ok(poll(deadline, files.iter().map(readable).collect())?.contains(&true))
}

/// Waits in the same way, or until `output` has lost its reader, and says whether it still has one.
pub fn while_heard(
    output: BorrowedFd<'_>,
    deadline: Option<Uptime>,
    files: &[BorrowedFd<'_>],
) -> Result<bool> {
    // The kernel reports a hang-up without being asked.
    let mut polled = vec![PollFd::new(output, PollFlags::empty())];
    polled.extend(files.iter().map(readable));
    Ok(!poll(deadline, polled)?[0])
}

fn readable<'a>(file: &BorrowedFd<'a>) -> PollFd<'a> {
    PollFd::new(*file, PollFlags::POLLIN)
}

/// Whether each of `files` has something to report.
fn poll(deadline: Option<Uptime>, mut files: Vec<PollFd<'_>>) -> Result<Vec<bool>> {
    let mut receiver = &wake_ups()?.receiver;
    files.push(readable(&receiver.as_fd()));
    let timeout = deadline.map(|deadline| deadline.since(Uptime::now()).into());
    match ppoll(&mut files, timeout, None) {
        Ok(_) | Err(Errno::EINTR) => {}
        Err(errno) => return Err(errno).context("cannot wait"),
    }
    let mut reports: Vec<bool> = files.iter().map(|file| file.any() == Some(true)).collect();
    if reports.pop() == Some(true) {
        let _ = receiver.read(&mut [0; 256]);
    }
    Ok(reports)
}
