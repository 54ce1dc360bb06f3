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
use rustix::fs::getxattr;
use tempfile::NamedTempFile;

use super::access::Access;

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
pub fn advice_on_sharing(path: &Path, node: &Path) -> Option<String> {
    let usual = usual_directory();
    if path.parent()?.canonicalize().ok() != usual.canonicalize().ok() {
        return Some(format!(
            "LCD_STATE_DIR moves the record out of {}, so commands without that variable keep \
             another, and they wipe each other's text; unset it, or set it for every command",
            usual.display()
        ));
    }
    let has_acl = getxattr(node, "system.posix_acl_access", &mut [0; 0]).is_ok();
    advice_on_copies(path, &node.metadata().ok()?, has_acl)
}

/// A copy that an ordinary user of the panel has made is only a leftover once they can use the
/// first file.
fn advice_on_copies(path: &Path, node: &Metadata, has_acl: bool) -> Option<String> {
    let first = path.with_extension("");
    let copies = (1..NAMES).map(|number| first.with_extension(number.to_string()));
    let mut files = copies.chain([first.clone()]).filter_map(|file| file.metadata().ok());
    if path == first && files.all(|file| Access::of_node(node).is_shared(&file)) {
        return None;
    }
    let cure = if has_acl {
        "Give them the device through its group, and not through its ACL. Then run"
    } else {
        "Run"
    };
    Some(format!(
        "not every user of the panel shares {0}, so they wipe each other's text. {cure} `sudo rm {0}*`",
        first.display()
    ))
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
    if let Some(own) = crate::sys::test_sandbox::with(|sandbox| sandbox.directory.clone()) {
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
    fn only_a_record_that_is_still_split_is_reported_and_an_acl_only_if_there_is_one() {
        let directory = TempDir::new().unwrap();
        let [first, second] =
            ["lcd-i2c-1-27", "lcd-i2c-1-27.1"].map(|name| directory.path().join(name));
        for path in [&first, &second] {
            fs::write(path, "").unwrap();
        }
        let node = first.metadata().unwrap();
        assert_eq!(advice_on_copies(&first, &node, true), None, "the copy is a leftover");
        assert!(advice_on_sharing(&first, &first).unwrap().contains("LCD_STATE_DIR"));

        for has_acl in [false, true] {
            let advice = advice_on_copies(&second, &node, has_acl).unwrap();
            assert!(advice.contains(&format!("`sudo rm {}*`", first.display())), "{advice}");
            assert_eq!(advice.contains("ACL"), has_acl, "{advice}");
        }
    }
}
