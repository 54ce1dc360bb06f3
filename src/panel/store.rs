//! Stores a value in a file, in such a way that the file stays valid if the writing process is
//! killed at any moment.
//!
//! The value is kept in the *header*, the first 4096 bytes of the file, which a single `write`
//! replaces. Data that may be too large for the header is kept in an optional *annex* later in the
//! file, to which the header points.

use std::{fs::File, os::unix::fs::FileExt, path::PathBuf};

use anyhow::{Context, Result, ensure};
use nix::sys::{stat::futimens, time::TimeSpec};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::{
    access::Access,
    state_file::{self, cannot_use},
};

/// Identifies the file format. New fields may only be added at the end of the stored data, so that
/// every release can read what any other release has stored.
const MAGIC: [u8; 4] = *b"lcd1";
/// The maximum size of the header. It is one memory page, which the kernel writes completely even
/// if the process is killed.
const CAPACITY: usize = 4096;
/// The maximum size of the annex. It is enough for sixteen notices that each fill a 40x4
/// display with custom glyphs.
const ANNEX_CAPACITY: usize = 64 * 1024;

/// The format of the header: the serialised value, with a magic number and a checksum to detect
/// damage.
///
/// It is stored in the record, so the order of its fields must not change.
#[derive(Serialize, Deserialize)]
struct Sealed<'a> {
    magic: [u8; 4],
    checksum: u32,
    body: &'a [u8],
}

/// The header's pointer to the annex. The file has two places for an annex. A new annex is written
/// to the place that the header does not point to, so the old annex stays intact until the header
/// has been replaced.
///
/// It is stored in the record, so the order of its fields must not change.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct AnnexPlace {
    is_second: bool,
    length: usize,
    checksum: u32,
}

impl AnnexPlace {
    fn offset(self) -> u64 {
        (CAPACITY + usize::from(self.is_second) * ANNEX_CAPACITY) as u64
    }
}

/// An open state file, which holds a header and optionally an annex.
pub struct Store {
    pub file: File,
    pub path: PathBuf,
    /// The place and the bytes of the annex that was last loaded or written. `None` if there is
    /// none.
    annex: Option<(AnnexPlace, Vec<u8>)>,
}

impl Store {
    pub fn open(name: &str, access: Access) -> Result<Self> {
        let (file, path) = state_file::open(name, access)?;
        Ok(Self { file, path, annex: None })
    }

    /// Reads the file, and returns the value in its header. Returns `None` if the file is empty,
    /// damaged or in another format.
    pub fn load<T: DeserializeOwned>(&mut self) -> Option<T> {
        let mut header = [0; CAPACITY];
        let length = self.file.read_at(&mut header, 0).ok()?;
        let sealed: Sealed<'_> = postcard::from_bytes(&header[..length]).ok()?;
        if sealed.magic != MAGIC || sealed.checksum != crc32fast::hash(sealed.body) {
            return None;
        }
        let (value, rest) = postcard::take_from_bytes(sealed.body).ok()?;
        self.annex = postcard::from_bytes(rest).ok().and_then(|place| self.read_annex(place));
        Some(value)
    }

    fn read_annex(&self, place: AnnexPlace) -> Option<(AnnexPlace, Vec<u8>)> {
        let mut bytes = vec![0; place.length.min(ANNEX_CAPACITY)];
        self.file.read_exact_at(&mut bytes, place.offset()).ok()?;
        if crc32fast::hash(&bytes) == place.checksum { Some((place, bytes)) } else { None }
    }

    /// Decodes the start of the annex that the last [`Self::load`] read, and also returns the bytes
    /// after it. Returns `None` if there was no valid annex, or if it does not start with a `T`.
    pub fn annex<T: DeserializeOwned>(&self) -> Option<(T, &[u8])> {
        postcard::take_from_bytes(&self.annex.as_ref()?.1).ok()
    }

    /// Writes the annex that the next [`Self::save`] will point to.
    pub fn prepare_annex(&mut self, annex: Option<impl Serialize>) -> Result<()> {
        let Some(annex) = annex else {
            self.annex = None;
            return Ok(());
        };
        let bytes = postcard::to_stdvec(&annex)?;
        let is_second = match &self.annex {
            Some((_, saved)) if *saved == bytes => return Ok(()),
            Some((place, _)) => !place.is_second,
            None => false,
        };
        let place =
            AnnexPlace { is_second, length: bytes.len(), checksum: crc32fast::hash(&bytes) };
        self.write(&bytes, place.offset(), ANNEX_CAPACITY)?;
        self.annex = Some((place, bytes));
        Ok(())
    }

    /// Writes `value` to the header. The file is overwritten in place and not replaced by a rename,
    /// because in a directory with the sticky bit a user cannot replace another user's file.
    pub fn save(&self, value: &impl Serialize) -> Result<()> {
        let mut body = postcard::to_stdvec(value)?;
        if let Some((place, _)) = &self.annex {
            body.extend(postcard::to_stdvec(place)?);
        }
        let sealed = Sealed { magic: MAGIC, checksum: crc32fast::hash(&body), body: &body };
        self.write(&postcard::to_stdvec(&sealed)?, 0, CAPACITY)
    }

    fn write(&self, bytes: &[u8], offset: u64, room: usize) -> Result<()> {
        ensure!(
            bytes.len() <= room,
            "the screen's record has grown too large; `lcd init` empties it"
        );
        self.file.write_all_at(bytes, offset).with_context(|| cannot_use(&self.path))
    }

    /// Updates the file's timestamps, which wakes the running commands that watch it with inotify.
    pub fn announce(&self) {
        // Ignore errors: a command that is not woken reads the file anyway at its next periodic
        // repaint.
        let _ = futimens(&self.file, &TimeSpec::UTIME_NOW, &TimeSpec::UTIME_NOW);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Store {
        pub fn of_file(file: &tempfile::NamedTempFile) -> Self {
            Self { file: file.reopen().unwrap(), path: file.path().into(), annex: None }
        }
    }

    #[test]
    fn a_writer_that_dies_between_the_annex_and_the_header_leaves_the_old_of_both() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let reopened = || {
            let mut store = Store::of_file(&file);
            (store.load::<u8>(), store.annex::<String>().unzip().0, store)
        };
        for round in 1..=3 {
            let annex = round.to_string().repeat(10_000);
            let (.., mut store) = reopened();
            store.prepare_annex(Some(&annex)).unwrap();
            store.save(&round).unwrap();
            reopened().2.prepare_annex(Some("x".repeat(20_000))).unwrap();
            let (value, found, _) = reopened();
            assert_eq!((value, found), (Some(round), Some(annex)));
        }
        assert!(reopened().2.prepare_annex(Some("x".repeat(ANNEX_CAPACITY))).is_err());
    }
}
