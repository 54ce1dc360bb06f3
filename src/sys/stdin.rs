//! Reads stdin in a thread, so that a slow panel does not block the program before the pipe.

use std::{
    io::{self, Read},
    os::fd::AsFd,
};

use anyhow::Result;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

use crate::sys::signals;

/// Takes the outcome of each read, and returns whether to read on. No bytes mean the end.
pub type OnRead = Box<dyn FnMut(io::Result<&[u8]>) -> bool + Send>;

/// Starts to pass stdin to `on_read`, and returns at once.
pub fn read(mut on_read: OnRead) -> Result<()> {
    #[cfg(test)]
    if super::sandbox::has_scheduler() {
        super::sandbox::ask(super::sandbox::Request::ReadStdin(on_read));
        return Ok(());
    }
    signals::spawn(move || {
        let mut buffer = vec![0; 64 * 1024];
        while on_read(read_blocking(&mut buffer).map(|length| &buffer[..length])) {}
    })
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
