//! Reads stdin in a thread, so that a slow panel does not block the program before the pipe.

use std::{
    io::{self, IsTerminal, Read},
    os::fd::AsFd,
    sync::mpsc,
};

use anyhow::Result;
use nix::{
    poll::{PollFd, PollFlags, PollTimeout, poll},
    sys::stat::{SFlag, fstat},
};

use crate::sys::{signals, wait};

/// Takes the outcome of each read, and returns whether to read on. No bytes mean the end.
pub type OnRead = Box<dyn FnMut(io::Result<&[u8]>) -> bool + Send>;

/// Starts to pass stdin to `on_read`, and returns at once.
pub fn read(mut on_read: OnRead) -> Result<()> {
    #[cfg(test)]
    if super::test_sandbox::has_scheduler() {
        super::test_sandbox::ask(super::test_sandbox::Request::ReadStdin(on_read));
        return Ok(());
    }
    signals::spawn(move || {
        let mut buffer = vec![0; 64 * 1024];
        while on_read(read_blocking(&mut buffer).map(|length| &buffer[..length])) {}
    })
}

/// Reads stdin to its end, unless it is a terminal, behind which there is no job to keep alive.
pub fn discard() -> Result<()> {
    if !cfg!(test) && io::stdin().is_terminal() {
        return Ok(());
    }
    let (sender, ends) = mpsc::channel();
    read(Box::new(move |outcome| {
        let goes_on = outcome.is_ok_and(|bytes| !bytes.is_empty());
        if !goes_on {
            let _ = sender.send(());
            wait::wake();
        }
        goes_on
    }))?;
    while ends.try_recv().is_err() {
        wait::until(None, &[])?;
        signals::check()?;
    }
    Ok(())
}

/// Whether stdin is a pipe or a socket whose other end is still open.
pub fn has_writer() -> bool {
    let stdin = io::stdin();
    let kind = fstat(&stdin).map(|file| SFlag::from_bits_truncate(file.st_mode) & SFlag::S_IFMT);
    // No event flags are needed, because `poll` always reports a hang-up.
    let mut polled = [PollFd::new(stdin.as_fd(), PollFlags::empty())];
    matches!(kind, Ok(SFlag::S_IFIFO | SFlag::S_IFSOCK))
        && poll(&mut polled, PollTimeout::ZERO) == Ok(0)
}

fn read_blocking(buffer: &mut [u8]) -> io::Result<usize> {
    let mut stdin = io::stdin();
    loop {
        match stdin.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            // Another process that shares our stdin may have made it non-blocking.
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                let _ =
                    poll(&mut [PollFd::new(stdin.as_fd(), PollFlags::POLLIN)], PollTimeout::NONE);
            }
            outcome => return outcome,
        }
    }
}
