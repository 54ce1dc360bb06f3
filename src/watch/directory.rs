//! Reads the directory of `watch --dir`, in which each file is a program to execute or a text to
//! read. This module also explains why a program failed.

use std::{
    ffi::OsStr,
    fs::{self, File},
    io::{self, ErrorKind},
    os::unix::fs::{MetadataExt, PermissionsExt},
    path::Path,
    time::Duration,
};

use nix::errno::Errno;

use super::{
    problem::{Outcome, Problem},
    process::OUTPUT_LIMIT,
    source::Listing,
};
use crate::{
    failure::excerpt,
    sys::{files, uptime::LONGEST},
    text::decode_file,
};

/// The endings of backups, and of the copies that package managers leave beside a changed file.
const LEFTOVERS: [&str; 10] =
    ["~", "#", ".bak", ".old", ".orig", ".save", ".swp", ".tmp", ".rpmnew", ".rpmsave"];
/// A file with one of these extensions is a script even if it has no `#!` line.
const SCRIPT_EXTENSIONS: [&str; 9] = ["sh", "bash", "py", "pl", "rb", "js", "lua", "php", "awk"];
/// The kernel reads no more than this of a `#!` line.
const SHEBANG_LIMIT: u64 = 256;
const ELF_MAGIC: &[u8] = b"\x7FELF";

/// The sources in `directory`, in name order.
pub fn list(directory: &Path) -> io::Result<Vec<Listing>> {
    let mut listings = Vec::new();
    for entry in fs::read_dir(directory)? {
        let entry = entry?;
        let name = entry.file_name();
        if is_ignored(&name.to_string_lossy()) {
            continue;
        }
        let version = match entry.path().metadata() {
            Ok(file) if file.is_file() => (file.ctime(), file.ctime_nsec()),
            Ok(_) => continue,
            // List an entry that cannot be examined, such as a dangling link, so that its problem
            // is reported when it is run.
            Err(_) => (0, 0),
        };
        listings.push(Listing { interval: named_interval(&name), name, version });
    }
    listings.sort_by(|first, second| first.name.cmp(&second.name));
    Ok(listings)
}

fn is_ignored(name: &str) -> bool {
    name.starts_with('.')
        || name.contains(".dpkg-")
        || name.contains(".ucf-")
        || LEFTOVERS.iter().any(|ending| name.ends_with(ending))
}

/// Returns the interval in a name such as `50-weather.10m` or `rates.2h.py`, if it has one.
fn named_interval(name: &OsStr) -> Option<Duration> {
    let name = name.to_string_lossy();
    let (_, extensions) = name.split_once('.')?;
    extensions.rsplit('.').take(2).find_map(interval)
}

fn interval(word: &str) -> Option<Duration> {
    for (unit, seconds) in [('s', 1), ('m', 60), ('h', 60 * 60), ('d', 24 * 60 * 60)] {
        if let Some(Ok(count @ 1..)) = word.strip_suffix(unit).map(str::parse::<u32>) {
            return Some((Duration::from_secs(seconds) * count).min(LONGEST));
        }
    }
    None
}

/// Returns `None` if the file is executable, in which case the caller must run it. Otherwise
/// returns the file's text, or the reason why it cannot be shown.
pub fn read_unless_executable(path: &Path) -> Option<Outcome> {
    match path.metadata() {
        Ok(file) if file.is_file() && file.permissions().mode() & 0o111 != 0 => None,
        Ok(file) if file.is_file() => Some(read_text(path)),
        Err(error) if error.kind() == ErrorKind::PermissionDenied => {
            Some(Err(Problem::NotPermitted))
        }
        Err(_) if path.is_symlink() => Some(Err(Problem::DanglingLink)),
        // The file has been removed since the directory was listed. Treat it as empty output.
        _ => Some(Ok(Vec::new())),
    }
}

fn read_text(path: &Path) -> Outcome {
    let bytes = read_start(path, OUTPUT_LIMIT as u64).map_err(|error| cannot_start(&error))?;
    let has_script_name =
        SCRIPT_EXTENSIONS.iter().any(|&ending| path.extension() == Some(ending.as_ref()));
    let has_shebang = interpreter(decode_file(&bytes).trim_start()).is_some();
    if has_script_name || has_shebang || bytes.starts_with(ELF_MAGIC) {
        return Err(Problem::NotExecutable);
    }
    // In a program's output, a lone CR returns to the start of the row. In a file with no LF at
    // all, CR is the line ending, and `decode_file` converts it.
    Ok(if bytes.contains(&b'\n') { bytes } else { decode_file(&bytes).into_bytes() })
}

fn read_start(path: &Path, length: u64) -> io::Result<Vec<u8>> {
    files::read_start(File::open(path)?, length)
}

/// The program that a `#!` line names.
fn interpreter(text: &str) -> Option<&str> {
    let word = text.lines().next()?.strip_prefix("#!")?.split_whitespace().next()?;
    word.starts_with(|first: char| first == '/' || first.is_ascii_lowercase()).then_some(word)
}

fn cannot_start(error: &io::Error) -> Problem {
    match error.kind() {
        ErrorKind::PermissionDenied => Problem::NotPermitted,
        _ => Problem::CannotStart(error.to_string()),
    }
}

/// Works out why the file at `path` could not be executed, from `error` and the file's first bytes.
pub fn explain_start(path: &Path, error: &io::Error) -> Problem {
    let start = read_start(path, SHEBANG_LIMIT).unwrap_or_default();
    let text = String::from_utf8_lossy(&start);
    if let Some(problem) = windows_problem(&start) {
        return problem;
    }
    match (error.raw_os_error().map(Errno::from_raw), interpreter(&text)) {
        (Some(Errno::ENOEXEC), None) if !start.starts_with(ELF_MAGIC) => Problem::NoShebang,
        (Some(Errno::ENOENT), Some(program)) => Problem::NoInterpreter(excerpt(program)),
        _ => cannot_start(error),
    }
}

/// Replaces the problem of a failed program with the real cause, if the file has Windows line ends
/// or a byte order mark. With `#!/usr/bin/env python3` and CRLF, for example, `env` starts normally
/// and then fails.
pub fn explain_failure(path: &Path, problem: Problem) -> Problem {
    let start = read_start(path, SHEBANG_LIMIT).unwrap_or_default();
    match problem {
        Problem::Ended { .. } => windows_problem(&start).unwrap_or(problem),
        other => other,
    }
}

fn windows_problem(start: &[u8]) -> Option<Problem> {
    const MARKS: [&[u8]; 3] = [b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF"];
    if MARKS.iter().any(|mark| start.starts_with(mark)) {
        return Some(Problem::ByteOrderMark);
    }
    let first_line = start.split(|&byte| byte == b'\n').next()?;
    (start.starts_with(b"#!") && first_line.contains(&b'\r')).then_some(Problem::WindowsLineEnds)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_may_give_an_interval_before_or_in_place_of_its_extension() {
        for (name, seconds) in [
            ("50-weather.10m", Some(600)),
            ("rates.2h.py", Some(7200)),
            ("v1.2.30s.sh", Some(30)),
            ("date.1d", Some(86_400)),
            ("10m", None),
            ("10m.sh", None),
            ("never.0s", None),
            ("song.mp3", None),
            ("page.5w", None),
        ] {
            assert_eq!(named_interval(name.as_ref()), seconds.map(Duration::from_secs), "{name}");
        }
    }
}
