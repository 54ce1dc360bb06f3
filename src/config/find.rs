//! Where the config is when none is named.

use std::{env, path::PathBuf};

use crate::sys::accounts;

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
