//! A small volatile file that every user of a panel can find and write, in a directory that
//! strangers may be able to write too.

use std::{
    env,
    fs::{self, File, Metadata, Permissions},
    io,
    os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, anyhow, bail};
use nix::{fcntl::OFlag, unistd::Uid};
use serde::{Serialize, de::DeserializeOwned};
use tempfile::NamedTempFile;

/// Any change to what is stored must change this, so that older files count as missing.
const MAGIC: [u8; 4] = *b"lcd1";
/// One page, which the kernel writes whole even if the writer is killed.
const CAPACITY: usize = 4096;
/// How many names are tried when the first is taken by something untrusted.
const NAMES: usize = 10;

/// Who may drive a panel, and so may write its record.
#[derive(Clone, Copy)]
pub struct Audience {
    owner: u32,
    group: Option<u32>,
    is_everyone: bool,
}

impl Audience {
    pub fn of_node(node: &Metadata) -> Self {
        let may = |bits| node.mode() & bits == bits;
        Self { owner: node.uid(), group: may(0o060).then_some(node.gid()), is_everyone: may(0o006) }
    }

    pub fn only_me() -> Self {
        Self { owner: Uid::effective().as_raw(), group: None, is_everyone: false }
    }

    /// Only a member can give a file to a group, so the group vouches for the file's maker.
    fn made(self, file: &Metadata) -> bool {
        [0, self.owner, Uid::effective().as_raw()].contains(&file.uid())
            || self.group == Some(file.gid())
            || self.is_everyone
    }

    /// Opens a file of ours to the audience, whatever the umask, as far as we are allowed to.
    fn admit(self, file: &File, found: &Metadata) {
        let owner = Some(self.owner).filter(|&it| Uid::effective().is_root() && it != found.uid());
        let group = self.group.filter(|&group| group != found.gid());
        let has_group = (owner, group) == (None, None) || fchown(file, owner, group).is_ok();
        let mode = match self.group {
            _ if self.is_everyone => 0o666,
            Some(_) if has_group => 0o660,
            _ => 0o600,
        };
        if found.mode() & 0o7777 != mode {
            let _ = file.set_permissions(Permissions::from_mode(mode));
        }
    }
}

pub struct Store {
    pub file: File,
    pub path: PathBuf,
}

impl Store {
    pub fn open(name: &str, audience: Audience) -> Result<Self> {
        let directory = directory()?;
        let name = name.replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', "_");
        for attempt in 0..NAMES {
            let suffix = if attempt == 0 { String::new() } else { format!(".{attempt}") };
            let path = directory.join(format!("lcd-{name}{suffix}"));
            if path.symlink_metadata().is_err() {
                create(&directory, &path, audience).map_err(|error| explain(&directory, error))?;
            }
            if let Some(file) = open_trusted(&path, audience) {
                return Ok(Self { file, path });
            }
        }
        bail!("{}: the files lcd-{name}* there belong to someone else", cannot_use(&directory))
    }

    /// `None` for a file that is empty, damaged or of another version.
    pub fn load<T: DeserializeOwned>(&self) -> Option<T> {
        let mut page = [0; CAPACITY];
        let length = self.file.read_at(&mut page, 0).ok()?;
        let ((magic, checksum, body), _): (([u8; 4], u32, &[u8]), _) =
            postcard::take_from_bytes(&page[..length]).ok()?;
        (magic == MAGIC && checksum == crc32fast::hash(body))
            .then(|| postcard::from_bytes(body).ok())?
    }

    /// Writes in place: in a sticky directory nobody may replace another's file.
    pub fn save(&self, value: &impl Serialize) -> Result<()> {
        let body = postcard::to_stdvec(value)?;
        let page = postcard::to_stdvec(&(MAGIC, crc32fast::hash(&body), &body))?;
        self.file.write_all_at(&page, 0).with_context(|| cannot_use(&self.path))
    }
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

fn cannot_use(path: &Path) -> String {
    format!("cannot keep the screen's record in {} (LCD_STATE_DIR moves it)", path.display())
}

/// Chosen by what exists and not by who asks, so that root's cron and a user's shell agree.
fn directory() -> Result<PathBuf> {
    if let Some(chosen) = env::var_os("LCD_STATE_DIR").filter(|chosen| !chosen.is_empty()) {
        fs::create_dir_all(&chosen).with_context(|| cannot_use(chosen.as_ref()))?;
        return Ok(chosen.into());
    }
    let has_mode =
        |path, bits| fs::metadata(path).is_ok_and(|it| it.is_dir() && it.mode() & bits == bits);
    let candidates = [("/run/lcd", 0), ("/run/lock", 0o002), ("/dev/shm", 0o002)];
    let found = candidates.into_iter().find(|&(path, bits)| has_mode(path, bits));
    Ok(found.map_or("/tmp", |(path, _)| path).into())
}

/// The file appears with its group and mode already set, or not at all.
fn create(directory: &Path, path: &Path, audience: Audience) -> io::Result<()> {
    let draft = NamedTempFile::with_prefix_in(".lcd", directory)?;
    audience.admit(draft.as_file(), &draft.as_file().metadata()?);
    match draft.persist_noclobber(path) {
        Err(lost) if lost.error.kind() != io::ErrorKind::AlreadyExists => Err(lost.error),
        _ => Ok(()),
    }
}

/// Never with `O_CREAT`, which `fs.protected_regular` refuses on another user's file.
fn open_trusted(path: &Path, audience: Audience) -> Option<File> {
    let flags = OFlag::O_NOFOLLOW | OFlag::O_NONBLOCK | OFlag::O_NOCTTY;
    let file = File::options().read(true).write(true).custom_flags(flags.bits()).open(path).ok()?;
    let found =
        file.metadata().ok().filter(|it| it.is_file() && it.nlink() == 1 && audience.made(it))?;
    if found.uid() == Uid::effective().as_raw() {
        audience.admit(&file, &found);
    }
    Some(file)
}
