//! Wakes a sleeping command when another one makes an important change to the record.

use std::{
    os::fd::{AsFd, BorrowedFd},
    path::Path,
    time::Duration,
};

use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};

use crate::sys::uptime::Uptime;

/// A command makes its first tick no later than this after it starts, even with nothing to draw.
/// Until that tick it does not know when the existing notices expire, and is not watching the
/// record.
const FIRST_LOOK: Duration = Duration::from_millis(100);

/// An inotify watch on the record's timestamps. A command touches the file when it sets the
/// backlight, or adds or removes temporary content (`--for`). An ordinary write to the file does
/// not trigger the watch.
pub struct RecordWatch {
    /// `None` if the kernel could not provide an instance. A change is then noticed at the next
    /// periodic repaint.
    inotify: Option<Inotify>,
    first_look: Option<Uptime>,
}

impl RecordWatch {
    pub fn new() -> Self {
        let inotify = Inotify::init(InitFlags::IN_CLOEXEC | InitFlags::IN_NONBLOCK).ok();
        Self { inotify, first_look: Some(Uptime::now() + FIRST_LOOK) }
    }

    /// Starts watching the file at `record`. Call this while the panel is locked, so that no change
    /// is missed. Call it in every transaction, because the file may have been replaced.
    pub fn watch(&mut self, record: &Path) {
        self.first_look = None;
        if let Some(inotify) = &self.inotify {
            let _ = inotify.add_watch(record, AddWatchFlags::IN_ATTRIB);
        }
    }

    /// Returns when the command must next look at the record. Each touch is reported only once.
    pub fn take_deadline(&self) -> Option<Uptime> {
        let was_touched = self.inotify.as_ref().is_some_and(|it| it.read_events().is_ok());
        if was_touched { Some(Uptime::now()) } else { self.first_look }
    }

    pub fn file(&self) -> Option<BorrowedFd<'_>> {
        self.inotify.as_ref().map(Inotify::as_fd)
    }
}
