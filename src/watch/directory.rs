//! Reads the directory of `watch --dir`, in which each file is a program to execute or a text to
//! read. This module also explains why a program failed.

use std::{
    fs::{self, File, Metadata},
    io::{self, ErrorKind},
    os::unix::fs::{MetadataExt, PermissionsExt},
    path::Path,
};

use nix::errno::Errno;

use super::{
    capture::OUTPUT_LIMIT,
    file_name::{NamedInterval, is_ignored},
    problem::{Outcome, Problem},
    source::{Listing, Version},
};
use crate::{
    sys::{failure::excerpt, files},
    text::decode_file,
};

/// A file with one of these extensions is a script even if it has no `#!` line.
const SCRIPT_EXTENSIONS: [&str; 9] = ["sh", "bash", "py", "pl", "rb", "js", "lua", "php", "awk"];
const SHELLS: [&str; 6] = ["sh", "bash", "dash", "ash", "ksh", "zsh"];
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
        // List an entry that cannot be examined, such as a dangling link, so that its problem is
        // reported when it is run.
        let version = match entry.path().metadata() {
            Ok(file) if file.is_file() => version_of(&file),
            Ok(_) => continue,
            Err(_) => Version::default(),
        };
        let interval = NamedInterval::of(&name.to_string_lossy());
        listings.push(Listing { interval, name, version });
    }
    listings.sort_by(|first, second| first.name.cmp(&second.name));
    Ok(listings)
}

pub fn version(path: &Path) -> Version {
    path.metadata().as_ref().map(version_of).unwrap_or_default()
}

fn version_of(file: &Metadata) -> Version {
    Version(file.ctime(), file.ctime_nsec())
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
        _ => Some(Err(Problem::Removed)),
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
    Ok(if bytes.contains(&b'\n') { bytes } else { decode_file(&bytes).into_bytes() }.into())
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

/// Corrects the problem of a failed program by what its file shows. Windows line ends or a byte
/// order mark are the real cause: with `#!/usr/bin/env python3` and CRLF, for example, `env` starts
/// normally and then fails. And only a shell ends with the status of its last command.
pub fn explain_failure(path: &Path, mut problem: Problem) -> Problem {
    let Problem::Ended { may_be_harmless, .. } = &mut problem else { return problem };
    let start = read_start(path, SHEBANG_LIMIT).unwrap_or_default();
    *may_be_harmless &= is_shell_script(&String::from_utf8_lossy(&start));
    windows_problem(&start).unwrap_or(problem)
}

/// Whether the `#!` line names a shell, by its path or through `env`.
fn is_shell_script(text: &str) -> bool {
    let line = text.lines().next().and_then(|line| line.strip_prefix("#!")).unwrap_or_default();
    line.split([' ', '\t', '/']).any(|word| SHELLS.contains(&word))
}

fn windows_problem(start: &[u8]) -> Option<Problem> {
    const MARKS: [&[u8]; 3] = [b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF"];
    if MARKS.iter().any(|mark| start.starts_with(mark)) {
        return Some(Problem::ByteOrderMark);
    }
    let first_line = start.split(|&byte| byte == b'\n').next()?;
    (start.starts_with(b"#!") && first_line.contains(&b'\r')).then_some(Problem::WindowsLineEnds)
}
