//! Finds the config file when the user has not given a path.

use std::{env, path::PathBuf};

use crate::sys::accounts;

/// Returns the path of the user's own config if that file exists, or else the path of the system's.
/// Returns `None` if neither exists.
pub fn find() -> Option<PathBuf> {
    let own = own_directory().map(|directory| directory.join("lcd.toml"));
    own.into_iter().chain(["/etc/lcd.toml".into()]).find(|path| path.exists())
}

fn own_directory() -> Option<PathBuf> {
    if let Some(directory) = path_in("XDG_CONFIG_HOME") {
        return Some(directory);
    }
    // A service may run without HOME. Fall back to the home directory of its account, so that the
    // service finds the same config as that user's shell does.
    Some(path_in("HOME").or_else(accounts::own_home)?.join(".config"))
}

fn path_in(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute())
}
