//! Finding and reading the files that a user names.

use std::{
    env,
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use crate::{
    accounts,
    failure::{Refusal, refuse},
};

const FILE_LIMIT: u64 = 1024 * 1024;

/// The config to use when none is named: the user's, or else the system's.
pub fn find() -> Option<PathBuf> {
    let own = own_directory().map(|directory| directory.join("lcd.toml"));
    own.into_iter().chain(["/etc/lcd.toml".into()]).find(|path| path.exists())
}

fn own_directory() -> Option<PathBuf> {
    if let Some(directory) = path_in("XDG_CONFIG_HOME") {
        return Some(directory);
    }
    // A service may have no HOME, and must still find what its user's shell finds.
    Some(path_in("HOME").or_else(accounts::own_home)?.join(".config"))
}

fn path_in(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute())
}

/// Reads a file that must be small, or stdin for `-`. `advice` is for when it cannot be read.
pub fn read_limited(path: &Path, advice: &str) -> Result<Vec<u8>, Refusal> {
    let mut bytes = Vec::new();
    let mut read = |source: &mut dyn Read| source.take(FILE_LIMIT + 1).read_to_end(&mut bytes);
    let (name, outcome) = if path == Path::new("-") {
        ("stdin".into(), read(&mut std::io::stdin()))
    } else {
        (path.display().to_string(), File::open(path).and_then(|mut file| read(&mut file)))
    };
    match outcome {
        Err(error) => refuse!("cannot read {name}: {error}; {advice}"),
        Ok(length) if length as u64 > FILE_LIMIT => {
            refuse!("{name} is larger than the limit of 1 MiB; check that it is the right file")
        }
        Ok(_) => Ok(bytes),
    }
}
