//! Opens the file that holds a panel's shared state. Every user of the panel must be able to find
//! and write this file, and it need not survive a reboot. Its directory may be writable by
//! everyone, so an existing file is checked before it is trusted.

use std::{
    env,
    fs::{self, File, Metadata},
    io,
    os::unix::fs::{MetadataExt, OpenOptionsExt},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, anyhow, bail};
use nix::{fcntl::OFlag, unistd::Uid};
use tempfile::NamedTempFile;

use super::access::Access;
use crate::hardware::bus::how_to_get_access;

/// How many file names are tried in all. The next is tried when a name is taken by an untrusted
/// file.
const NAMES: usize = 10;

pub fn open(name: &str, access: Access) -> Result<(File, PathBuf)> {
    let directory = directory()?;
    let name = name.replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', "_");
    for attempt in 0..NAMES {
        let suffix = if attempt == 0 { String::new() } else { format!(".{attempt}") };
        let path = directory.join(format!("lcd-{name}{suffix}"));
        if path.symlink_metadata().is_err() {
            create(&directory, &path, access).map_err(|error| explain(&directory, error))?;
        }
        if let Some(file) = open_trusted(&path, access) {
            return Ok((file, path));
        }
    }
    bail!("{}: check the owner and the mode of the files lcd-{name}* there", cannot_use(&directory))
}

/// Returns advice if the other users of the device `node` do not all use the record at `path`.
pub fn advice_on_sharing(path: &Path, node: &Metadata) -> Option<String> {
    let usual = usual_directory();
    if path.parent()?.canonicalize().ok() != usual.canonicalize().ok() {
        return Some(format!(
            "LCD_STATE_DIR moves the record out of {}, so commands without that variable keep \
             another, and they wipe each other's text; unset it, or set it for every command",
            usual.display()
        ));
    }
    advice_on_copies(path, node)
}

fn advice_on_copies(path: &Path, node: &Metadata) -> Option<String> {
    let first = path.with_extension("");
    let has_copy = (1..NAMES).any(|number| first.with_extension(number.to_string()).exists());
    let is_shared = Access::of_node(node).is_shared(&path.metadata().ok()?);
    (has_copy || !is_shared).then(|| {
        format!(
            "not every user of the panel shares {0}, so they wipe each other's text. That happens \
             if someone opens the device through an ACL. As that user, {1}. Then run `sudo rm {0}*`",
            first.display(),
            how_to_get_access(node)
        )
    })
}

fn explain(directory: &Path, error: io::Error) -> anyhow::Error {
    if error.kind() == io::ErrorKind::ReadOnlyFilesystem {
        return anyhow!(
            "cannot keep the screen's record in {0}, which is read-only here; give a systemd unit \
             ReadWritePaths={0}, or mount it writable in a container",
            directory.display()
        );
    }
    anyhow::Error::new(error).context(cannot_use(directory))
}

pub fn cannot_use(path: &Path) -> String {
    format!("cannot keep the screen's record in {} (LCD_STATE_DIR moves it)", path.display())
}

/// Returns the directory for the file. Unless `LCD_STATE_DIR` is set, the choice depends only on
/// which directories exist and not on the user, so that root's cron job and a user's shell use the
/// same file.
fn directory() -> Result<PathBuf> {
    #[cfg(test)]
    if let Some(own) = crate::sys::sandbox::with(|sandbox| sandbox.directory.clone()) {
        return Ok(own);
    }
    if let Some(chosen) = env::var_os("LCD_STATE_DIR").filter(|chosen| !chosen.is_empty()) {
        fs::create_dir_all(&chosen).with_context(|| cannot_use(chosen.as_ref()))?;
        return Ok(chosen.into());
    }
    Ok(usual_directory().into())
}

fn usual_directory() -> &'static Path {
    for (path, needed_mode) in [("/run/lcd", 0), ("/run/lock", 0o002), ("/dev/shm", 0o002)] {
        let Ok(found) = fs::metadata(path) else { continue };
        if found.is_dir() && found.mode() & needed_mode == needed_mode {
            return Path::new(path);
        }
    }
    Path::new("/tmp")
}

/// Creates the file atomically, so that no process sees it before its group and mode are set. It is
/// not an error if another process creates the file first.
fn create(directory: &Path, path: &Path, access: Access) -> io::Result<()> {
    let draft = NamedTempFile::with_prefix_in(".lcd", directory)?;
    access.grant(draft.as_file(), &draft.as_file().metadata()?);
    match draft.persist_noclobber(path) {
        Err(lost) if lost.error.kind() != io::ErrorKind::AlreadyExists => Err(lost.error),
        _ => Ok(()),
    }
}

/// Opens an existing file. Returns `None` unless it can be opened, is a regular file with one link,
/// and is trusted by `access`.
///
/// `O_CREAT` is not used, because with `fs.protected_regular` the kernel refuses that flag on
/// another user's file.
fn open_trusted(path: &Path, access: Access) -> Option<File> {
    let flags = OFlag::O_NOFOLLOW | OFlag::O_NONBLOCK | OFlag::O_NOCTTY;
    let file = File::options().read(true).write(true).custom_flags(flags.bits()).open(path).ok()?;
    let found = file.metadata().ok()?;
    if !found.is_file() || found.nlink() != 1 || !access.trusts(&found) {
        return None;
    }
    if found.uid() == Uid::effective().as_raw() {
        access.grant(&file, &found);
    }
    Some(file)
}

#[cfg(test)]
mod tests {
    use tempfile::TempDir;

    use super::*;

    #[test]
    fn both_sides_of_a_split_record_are_told_of_it() {
        let directory = TempDir::new().unwrap();
        let [first, second] =
            ["lcd-i2c-1-27", "lcd-i2c-1-27.1"].map(|name| directory.path().join(name));
        fs::write(&first, "").unwrap();
        let node = first.metadata().unwrap();
        assert_eq!(advice_on_copies(&first, &node), None);
        assert!(advice_on_sharing(&first, &node).unwrap().contains("LCD_STATE_DIR"));

        fs::write(&second, "").unwrap();
        for path in [&first, &second] {
            let advice = advice_on_copies(path, &node).unwrap();
            assert!(advice.contains(&format!("`sudo rm {}*`", first.display())), "{advice}");
        }
    }
}
