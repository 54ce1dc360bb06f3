//! Reads information about processes from /proc.

use std::fs;

use nix::unistd::Pid;

/// Some fields of /proc/PID/stat.
pub struct Stat {
    pub id: Pid,
    pub parent: Pid,
    pub group: Pid,
    /// When the process was forked, in clock ticks since boot.
    pub start_ticks: u64,
}

impl Stat {
    pub fn own() -> Option<Self> {
        #[cfg(test)]
        if let Some(id) = super::test_sandbox::with(|sandbox| Pid::from_raw(sandbox.id)) {
            return Some(Self { id, parent: id, group: id, start_ticks: 0 });
        }
        Self::of("self")
    }

    /// Reads `/proc/DIRECTORY/stat`, where `directory` is a process ID or `self`. Returns `None` if
    /// the file cannot be read or parsed.
    pub fn of(directory: &str) -> Option<Self> {
        let bytes = fs::read(format!("/proc/{directory}/stat")).ok()?;
        let text = String::from_utf8_lossy(&bytes);
        // The second field is the program's name in brackets, which may hold any character.
        let (id, _) = text.split_once(" (")?;
        let (_, rest) = text.rsplit_once(") ")?;
        let fields: Vec<&str> = rest.split(' ').collect();
        // proc(5) numbers the fields from 1, and `rest` starts with the third.
        let field = |number: usize| fields.get(number - 3);
        Some(Self {
            id: Pid::from_raw(id.parse().ok()?),
            parent: Pid::from_raw(field(4)?.parse().ok()?),
            group: Pid::from_raw(field(5)?.parse().ok()?),
            start_ticks: field(22)?.parse().ok()?,
        })
    }
}

/// Lists every process. To find only our children, /proc/self/task/N/children would be quicker, but
/// a kernel need not have it.
///
/// The list is empty if /proc belongs to another PID namespace, whose numbers mean nothing here.
pub fn all_processes() -> Vec<Stat> {
    let is_ours = Stat::of("self").is_some_and(|own| own.id == Pid::this());
    let (true, Ok(entries)) = (is_ours, fs::read_dir("/proc")) else { return Vec::new() };
    let mut processes = Vec::new();
    for entry in entries.flatten() {
        if let Some(name) = entry.file_name().to_str().filter(|name| name.parse::<u32>().is_ok()) {
            processes.extend(Stat::of(name));
        }
    }
    processes
}
