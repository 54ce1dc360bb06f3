//! Lets a command learn that a running `lcd watch` will draw over what it has written.
//!
//! `watch` holds a read lock on one byte of the record's file for each of its cells. These are open
//! file description locks (`F_OFD_SETLK`), which have no effect on `flock` or on writes. The kernel
//! releases them however the process ends, so a reservation is never left behind.

use std::{fs::File, ops::Range};

use nix::{
    fcntl::{FcntlArg, fcntl},
    libc,
};

use crate::{
    hardware::hd44780::Size,
    screen::{Region, Screen, Writer},
};

/// The cells that this process keeps drawing on.
pub struct Reservation {
    region: Region,
    /// The descriptor that holds the locks.
    file: Option<File>,
}

impl Reservation {
    pub fn new(region: Region) -> Self {
        Self { region, file: None }
    }

    /// Takes the locks on `record`. This is done in each transaction, because the file may have
    /// been replaced. Errors are ignored, because they cost only a hint.
    pub fn renew(&mut self, record: &File, size: Size) {
        for bytes in byte_ranges(size.positions().map(|position| self.region.contains(position))) {
            let _ = fcntl(record, FcntlArg::F_OFD_SETLK(&lock(libc::F_RDLCK, bytes)));
        }
        self.file = record.try_clone().ok();
    }
}

/// Whether another process has reserved any cell of `screen` that `writer` has written.
pub fn is_infringed(record: &File, screen: &Screen, writer: Writer) -> bool {
    let written = byte_ranges(screen.cells().map(|(_, cell)| cell.is_written_by(writer)));
    written.into_iter().any(|bytes| {
        let mut conflict = lock(libc::F_WRLCK, bytes);
        fcntl(record, FcntlArg::F_OFD_GETLK(&mut conflict)).is_ok()
            && conflict.l_type != libc::F_UNLCK as libc::c_short
    })
}

/// Returns the runs of bytes that stand for the chosen cells. `choices` says for each cell, in
/// order, whether it is chosen.
fn byte_ranges(choices: impl Iterator<Item = bool>) -> Vec<Range<libc::off_t>> {
    let mut ranges: Vec<Range<libc::off_t>> = Vec::new();
    for (byte, _) in (0..).zip(choices).filter(|&(_, is_chosen)| is_chosen) {
        match ranges.last_mut() {
            Some(last) if last.end == byte => last.end += 1,
            _ => ranges.push(byte..byte + 1),
        }
    }
    ranges
}

fn lock(kind: libc::c_int, bytes: Range<libc::off_t>) -> libc::flock {
    libc::flock {
        l_type: kind as libc::c_short,
        l_whence: libc::SEEK_SET as libc::c_short,
        l_start: bytes.start,
        l_len: bytes.end - bytes.start,
        l_pid: 0,
    }
}
