//! Hearing of the changes to the record that a waiting command must not miss.

use std::{
    os::fd::{AsFd, BorrowedFd},
    path::Path,
};

use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};

/// Listens for a writer's announcement, which is a touch of the record's file. An ordinary frame
/// makes none, and so wakes nobody.
///
/// Where the kernel has no inotify to spare, the news waits for the next repaint.
pub struct RecordWatch(Option<Inotify>);

impl RecordWatch {
    pub fn new() -> Self {
        Self(Inotify::init(InitFlags::IN_CLOEXEC | InitFlags::IN_NONBLOCK).ok())
    }

    /// To be called under the lock, so that nothing is missed, and each time, since the file may
    /// have been replaced.
    pub fn watch(&self, record: &Path) {
        if let Some(inotify) = &self.0 {
            let _ = inotify.add_watch(record, AddWatchFlags::IN_ATTRIB);
        }
    }

    pub fn take_news(&self) -> bool {
        self.0.as_ref().is_some_and(|inotify| inotify.read_events().is_ok())
    }

    pub fn file(&self) -> Option<BorrowedFd<'_>> {
        self.0.as_ref().map(Inotify::as_fd)
    }
}
