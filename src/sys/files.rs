//! Reads files that the user names, up to a size limit.

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

use crate::sys::failure::{Refusal, refuse};

const LIMIT: u64 = 1024 * 1024;

/// Reads a file of at most 1 MiB, or stdin if `path` is `-`. If the file cannot be read, `advice`
/// is appended to the error message.
pub fn read_limited(path: &Path, advice: &str) -> Result<Vec<u8>, Refusal> {
    let name = describe(path);
    let outcome = if path == Path::new("-") {
        read_start(io::stdin(), LIMIT + 1)
    } else {
        File::open(path).and_then(|file| read_start(file, LIMIT + 1))
    };
    match outcome {
        Err(error) => refuse!("cannot read {name}: {error}; {advice}"),
        Ok(bytes) if bytes.len() as u64 > LIMIT => {
            refuse!("{name} is larger than the limit of 1 MiB; check that it is the right file")
        }
        Ok(bytes) => Ok(bytes),
    }
}

pub fn read_start(source: impl Read, length: u64) -> io::Result<Vec<u8>> {
    // Most files fit in this capacity, so one read fetches all of their content.
    let mut bytes = Vec::with_capacity(2048);
    source.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Returns the name to use for the file in a message.
pub fn describe(path: &Path) -> String {
    if path == Path::new("-") { "stdin".into() } else { path.display().to_string() }
}
