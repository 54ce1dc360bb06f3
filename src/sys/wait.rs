//! Lets the main thread sleep until a deadline or until a file is readable, and lets other threads
//! and signal handlers wake it.

use std::{
    io::{Read, Write},
    os::{
        fd::{AsFd, BorrowedFd},
        unix::net::UnixStream,
    },
    sync::OnceLock,
    thread,
};

use anyhow::{Context, Result};
use nix::{
    errno::Errno,
    poll::{PollFd, PollFlags, ppoll},
};

use crate::sys::uptime::Uptime;

/// A socket pair for waking the main thread. A byte written to `sender` ends the current wait or,
/// if the thread is not waiting, its next wait.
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
        // Ignore errors: if the socket is full, the bytes already in it will wake the main thread.
        let _ = (&wake_ups.sender).write(&[0]);
    }
}

/// Makes `signal` end a wait.
pub fn wake_on(signal: i32) -> Result<()> {
    signal_hook::low_level::pipe::register(signal, wake_ups()?.sender.try_clone()?)?;
    Ok(())
}

/// Waits until `deadline`, until [`wake`] is called, or until one of `files` is readable. Returns
/// whether one of `files` is readable. A `deadline` of `None` means no time limit. The wait may
/// also end early, for example on a signal.
pub fn until(deadline: Option<Uptime>, files: &[BorrowedFd<'_>]) -> Result<bool> {
    #[cfg(test)]
    if super::test_sandbox::has_scheduler() {
        super::test_sandbox::ask(super::test_sandbox::Request::Sleep(
            deadline.unwrap_or(Uptime::BOOT + super::uptime::LONGEST),
        ));
        return Ok(false);
    }
    Ok(poll(deadline, files.iter().map(readable).collect())?.contains(&true))
}

/// Sleeps until `deadline`, which must be near, because nothing wakes the thread.
pub fn pause_until(deadline: Uptime) {
    #[cfg(test)]
    if super::test_sandbox::has_scheduler() {
        return super::test_sandbox::ask(super::test_sandbox::Request::Sleep(Uptime::now()));
    }
    thread::sleep(deadline.since(Uptime::now()));
}

/// Like [`until`], but the wait also ends if `output` loses its reader, as when the other end of a
/// pipe is closed. Returns whether `output` still has a reader.
pub fn while_heard(
    output: BorrowedFd<'_>,
    deadline: Option<Uptime>,
    files: &[BorrowedFd<'_>],
) -> Result<bool> {
    // No event flags are needed, because `poll` always reports a hang-up.
    let mut polled = vec![PollFd::new(output, PollFlags::empty())];
    polled.extend(files.iter().map(readable));
    Ok(!poll(deadline, polled)?[0])
}

fn readable<'a>(file: &BorrowedFd<'a>) -> PollFd<'a> {
    PollFd::new(*file, PollFlags::POLLIN)
}

/// Waits with `ppoll` on `files` and on the wake-up socket. Returns, for each of `files`, whether
/// it has an event.
fn poll(deadline: Option<Uptime>, mut files: Vec<PollFd<'_>>) -> Result<Vec<bool>> {
    let mut receiver = &wake_ups()?.receiver;
    files.push(readable(&receiver.as_fd()));
    let timeout = deadline.map(|deadline| deadline.since(Uptime::now()).into());
    match ppoll(&mut files, timeout, None) {
        Ok(_) | Err(Errno::EINTR) => {}
        Err(errno) => return Err(errno).context("cannot wait for events"),
    }
    let mut reports: Vec<bool> = files.iter().map(|file| file.any() == Some(true)).collect();
    if reports.pop() == Some(true) {
        let _ = receiver.read(&mut [0; 256]);
    }
    Ok(reports)
}
