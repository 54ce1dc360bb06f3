//! Replaces a file in one step, and keeps its earlier contents beside it.

use std::{
    fmt,
    fs::{self, File, Metadata, Permissions},
    io::{self, ErrorKind, Write},
    os::unix::fs::{MetadataExt, PermissionsExt, fchown},
    path::{Path, PathBuf},
};

use tempfile::NamedTempFile;

use super::{console, signals::Blocked};
use crate::sys::failure::{Refusal, refuse};

/// The kernel follows at most this many symbolic links in one path.
const MOST_LINKS: usize = 40;

/// A regular file, or a name that no file has yet. It is never a symbolic link.
pub struct Destination(PathBuf);

impl Destination {
    /// Follows the symbolic links at `path`, also to a file that does not exist yet.
    pub fn at(path: &Path) -> Result<Self, Refusal> {
        let names_directory = path.as_os_str().as_encoded_bytes().ends_with(b"/");
        match fs::metadata(path) {
            Ok(file) if file.is_file() => {}
            Err(error) if error.kind() == ErrorKind::NotFound && !names_directory => {}
            Err(error) if !names_directory => return Err(explain(path, &error)),
            _ => refuse!(
                "{} is not a regular file; name the file to write, such as /etc/lcd.toml",
                path.display()
            ),
        }
        let mut path = path.to_path_buf();
        for _ in 0..MOST_LINKS {
            let Ok(target) = fs::read_link(&path) else { break };
            path = path.with_file_name(target);
        }
        Ok(Self(path))
    }

    /// Gives the file these `contents`, and returns a sentence that says what was done. After an
    /// error, no file has been made or changed.
    pub fn replace(&self, contents: &[u8]) -> anyhow::Result<String> {
        let _no_file_is_left_behind = Blocked::endings()?;
        Ok(self.write(contents).map_err(|error| explain(&self.0, &error))?)
    }

    fn write(&self, contents: &[u8]) -> io::Result<String> {
        let old_contents = match fs::read(&self.0) {
            Ok(old_contents) if old_contents == contents => {
                return Ok(format!("{self} already has this content"));
            }
            Ok(old_contents) => old_contents,
            Err(error) if error.kind() == ErrorKind::NotFound => {
                self.draft(contents, None)?.persist(&self.0)?;
                self.sync_directory();
                return Ok(format!("wrote {self}"));
            }
            Err(error) => return Err(error),
        };
        let old = fs::metadata(&self.0)?;
        let draft = self.draft(contents, Some(&old))?;
        let backup = self.keep(self.draft(&old_contents, Some(&old))?)?;
        if let Err(error) = draft.persist(&self.0) {
            let _ = fs::remove_file(backup);
            return Err(error.into());
        }
        self.sync_directory();
        Ok(format!("wrote {self}, and kept the old file as {}", backup.display()))
    }

    fn directory(&self) -> &Path {
        self.0.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."))
    }

    /// Makes the renames last through a power cut. A failure is only a warning, because the file has
    /// already been replaced.
    fn sync_directory(&self) {
        if let Err(error) = File::open(self.directory()).and_then(|directory| directory.sync_all())
        {
            console::report(format_args!(
                "cannot sync the directory of {self}: {}; run `sync` before you cut the power",
                error.kind()
            ));
        }
    }

    /// Writes a temporary file beside the destination, with the owner and the mode of `old`.
    fn draft(&self, contents: &[u8], old: Option<&Metadata>) -> io::Result<NamedTempFile> {
        let mut draft = NamedTempFile::new_in(self.directory())?;
        if let Some(old) = old {
            fchown(&draft, Some(old.uid()), Some(old.gid()))?;
        }
        let permissions = old.map_or(Permissions::from_mode(0o644), Metadata::permissions);
        draft.as_file().set_permissions(permissions)?;
        draft.write_all(contents)?;
        draft.as_file().sync_all()?;
        Ok(draft)
    }

    /// Gives `copy` the first name for a backup that is free, and returns that name.
    fn keep(&self, mut copy: NamedTempFile) -> io::Result<PathBuf> {
        let mut number = 1;
        loop {
            let mut name = self.0.clone().into_os_string();
            name.push(if number == 1 { ".bak".into() } else { format!(".bak.{number}") });
            match copy.persist_noclobber(&name) {
                Ok(_) => return Ok(name.into()),
                Err(taken) if taken.error.kind() == ErrorKind::AlreadyExists => copy = taken.file,
                Err(failed) => return Err(failed.error),
            }
            number += 1;
        }
    }
}

impl fmt::Display for Destination {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.display().fmt(f)
    }
}

fn explain(path: &Path, error: &io::Error) -> Refusal {
    // The kind is shown instead of the error, which would name the temporary file.
    let (cause, advice) = match error.kind() {
        ErrorKind::NotFound => ("its directory does not exist".into(), "make it with `mkdir -p`"),
        // A rename onto a mount point fails with EBUSY.
        ErrorKind::ResourceBusy => {
            ("it is bind-mounted, as into a container".into(), "run this command on the host")
        }
        kind @ ErrorKind::PermissionDenied => (kind.to_string(), "run this command with sudo"),
        kind => (kind.to_string(), "correct that, or name another file"),
    };
    Refusal(format!("cannot write {}: {cause}; {advice}", path.display()))
}
