//! Looks up users and groups directly in /etc/passwd and /etc/group. The C library would look them
//! up through NSS plug-ins, which a static binary cannot safely load.

use std::{fs, path::PathBuf};

use nix::unistd::Uid;

pub fn own_name() -> Option<String> {
    field("/etc/passwd", Uid::effective().as_raw(), 0)
}

pub fn home_of(user: Uid) -> Option<PathBuf> {
    field("/etc/passwd", user.as_raw(), 5).map(PathBuf::from)
}

/// Returns the group's name, or its number if it has no entry in /etc/group.
pub fn group_name(id: u32) -> String {
    field("/etc/group", id, 0).unwrap_or(id.to_string())
}

/// Returns field `index` (counted from 0) of the entry with the numeric ID `id`. The ID is the
/// third field in both /etc/passwd and /etc/group.
fn field(path: &str, id: u32, index: usize) -> Option<String> {
    let text = fs::read(path).ok()?;
    for line in String::from_utf8_lossy(&text).lines() {
        let fields: Vec<&str> = line.split(':').collect();
        if fields.get(2).is_some_and(|number| number.parse() == Ok(id)) {
            return Some(fields.get(index)?.to_string());
        }
    }
    None
}
