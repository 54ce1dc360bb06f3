//! Wakes a sleeping command when another one makes an important change to the record.

use std::{
    os::fd::{AsFd, BorrowedFd},
    path::Path,
};

use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};

/// An inotify watch on the record's timestamps. A command touches the file when it sets the
/// backlight, or adds or removes temporary content (`--for`). An ordinary write to the file does
/// not trigger the watch.
///
/// The field is `None` if the kernel could not provide an inotify instance. The change is then
/// noticed at the next periodic repaint.
pub struct RecordWatch(Option<Inotify>);

impl RecordWatch {
    pub fn new() -> Self {
        Self(Inotify::init(InitFlags::IN_CLOEXEC | InitFlags::IN_NONBLOCK).ok())
    }

    /// Starts watching the file at `record`. Call this while the panel is locked, so that no change
    /// is missed. Call it in every transaction, because the file may have been replaced.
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
