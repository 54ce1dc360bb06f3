//! Notices that the config file has changed.
//!
//! The file's content is compared, and not its inode or its time, so it does not matter whether an
//! editor rewrites the file, renames another over it, or changes a link.

use std::{
    fs::{self, File},
    io::Write,
    os::unix::fs::symlink,
    path::{self, Component, Path, PathBuf},
    time::Duration,
};

use anyhow::Result;
use tempfile::TempDir;

use crate::{
    runner::Session,
    sys::{console, files, uptime::Uptime},
};

/// The file is read again whenever `watch` is awake anyway and `SHORTEST_GAP` has passed since the
/// last read. `watch` wakes up just to read it only after `LONGEST_GAP`.
const SHORTEST_GAP: Duration = Duration::from_secs(1);
const LONGEST_GAP: Duration = Duration::from_secs(3);
/// A change counts once the file has stayed the same for this long, so that a file which is still
/// being written is not loaded.
const SETTLING_TIME: Duration = Duration::from_millis(250);

/// The config's path and bytes, or `None` if there is no regular file to read.
type Content = Option<(PathBuf, Vec<u8>)>;

/// Returns the path of the config that a command would load now.
pub type Locate<'a> = &'a dyn Fn() -> Option<PathBuf>;
/// Loads the current config and opens its panel, or returns why the config cannot be used.
pub type Open<'a> = &'a dyn Fn() -> Result<Session>;

pub struct ConfigFile<'a> {
    locate: Locate<'a>,
    open: Open<'a>,
    /// The content of the config that `watch` is currently using.
    in_use: Content,
    /// The content that was last loaded or rejected.
    judged: Content,
    /// The content that the most recent read found.
    seen: Content,
    read_at: Uptime,
    /// A temporary copy of the config in use, which exists while the real file is invalid. It is
    /// for watched scripts that run `lcd` themselves.
    copy: Option<(TempDir, PathBuf)>,
    /// The `rom_file` of the config in use, which its copy needs too.
    pub rom_file: Option<PathBuf>,
    /// The session that was opened for a changed config. The `watch` command takes it from here and
    /// restarts with it.
    pub next_session: Option<Session>,
}

impl<'a> ConfigFile<'a> {
    /// Call this before the config is first loaded, so that no change can be missed.
    pub fn new(locate: Locate<'a>, open: Open<'a>) -> Self {
        let content = read(locate);
        Self {
            locate,
            open,
            in_use: content.clone(),
            judged: content.clone(),
            seen: content,
            read_at: Uptime::now(),
            copy: None,
            rom_file: None,
            next_session: None,
        }
    }

    pub(super) fn next_deadline(&self) -> Uptime {
        self.read_at + if self.seen == self.judged { LONGEST_GAP } else { SETTLING_TIME }
    }

    /// Reads the file if a read is due. If the config has changed and is valid, this sets
    /// [`Self::next_session`].
    pub(super) fn check(&mut self, now: Uptime) {
        if now < self.next_deadline().min(self.read_at + SHORTEST_GAP) {
            return;
        }
        self.read_at = now;
        let content = read(self.locate);
        let has_settled = content == self.seen;
        self.seen = content;
        if !has_settled || self.seen == self.judged {
            return;
        }

        self.judged = self.seen.clone();
        match (self.open)() {
            Ok(session) => {
                self.in_use = self.seen.clone();
                self.copy = None;
                self.next_session = Some(session);
            }
            Err(error) => {
                console::report(format_args!(
                    "keeping the old config, because the new one is bad: {error:#}"
                ));
                self.copy = self.copy.take().or_else(|| self.copy_config_in_use());
            }
        }
    }

    fn copy_config_in_use(&self) -> Option<(TempDir, PathBuf)> {
        let (original, bytes) = self.in_use.as_ref()?;
        let root = TempDir::with_prefix("lcd-config-").ok()?;
        let mut directory = root.path().to_path_buf();
        if let Some(name) = &self.rom_file {
            // The copy lies one level deeper for each `..`, so that the link stays within `root`.
            directory.extend(
                name.components().filter(|&part| part == Component::ParentDir).map(|_| "down"),
            );
            let link = directory.join(name);
            fs::create_dir_all(link.parent()?).ok()?;
            symlink(path::absolute(original.parent()?.join(name)).ok()?, link).ok()?;
        }
        let copy = directory.join(original.file_name()?);
        // The name must be new, because a write would follow the link.
        File::create_new(&copy).ok()?.write_all(bytes).ok()?;
        Some((root, copy))
    }

    /// Returns the path of the config that watched scripts must use while the real file is invalid.
    /// `None` means that they use the real file.
    pub(super) fn substitute(&self) -> Option<&Path> {
        self.copy.as_ref().map(|(_, path)| path.as_path())
    }
}

fn read(locate: Locate<'_>) -> Content {
    // A pipe can be read only once, and opening one may block.
    let path = locate().filter(|path| path.is_file())?;
    let bytes = files::read_limited(&path, "").ok()?;
    Some((path, bytes))
}
