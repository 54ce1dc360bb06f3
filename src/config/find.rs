//! Finds the config file when the user has not given a path.

use std::{env, path::PathBuf};

use nix::unistd::Uid;

use crate::sys::accounts;

pub const SYSTEM_CONFIG: &str = "/etc/lcd.toml";

/// Returns the path of the user's own config if that file exists, or else the path of the system's.
/// Returns `None` if neither exists.
pub fn find() -> Option<PathBuf> {
    own_config().into_iter().chain([SYSTEM_CONFIG.into()]).find(|path| path.exists())
}

/// Returns the place of the own config of the user who typed this command, with or without sudo.
pub fn of_invoking_user() -> Option<PathBuf> {
    match env::var("SUDO_UID") {
        Ok(id) => {
            Some(accounts::home_of(Uid::from_raw(id.parse().ok()?))?.join(".config/lcd.toml"))
        }
        Err(_) => own_config(),
    }
}

fn own_config() -> Option<PathBuf> {
    Some(own_directory()?.join("lcd.toml"))
}

fn own_directory() -> Option<PathBuf> {
    if let Some(directory) = path_in("XDG_CONFIG_HOME") {
        return Some(directory);
    }
    // A service may run without HOME. Fall back to the home directory of its account, so that the
    // service finds the same config as that user's shell does.
    Some(path_in("HOME").or_else(|| accounts::home_of(Uid::effective()))?.join(".config"))
}

fn path_in(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute())
}
