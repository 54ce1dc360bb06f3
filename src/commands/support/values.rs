//! Values on the command line.

use std::{
    ffi::OsString,
    os::unix::ffi::{OsStrExt, OsStringExt},
    str::FromStr,
    time::Duration,
};

/// No real argument can hold this byte.
const SHIELD: u8 = 0;
/// Far enough to mean "never", and near enough to add to a clock.
const LONGEST: Duration = Duration::from_secs(60 * 60 * 24 * 365 * 30);

/// Keeps clap from taking `-5°C` or `--:--` for flags, all of which start with a letter.
pub fn shield(argument: OsString) -> OsString {
    let bytes = argument.as_bytes();
    let name = bytes.strip_prefix(b"--").or(bytes.strip_prefix(b"-"));
    match name.and_then(<[u8]>::first) {
        Some(first) if !first.is_ascii_alphabetic() => {
            OsString::from_vec([&[SHIELD], bytes].concat())
        }
        _ => argument,
    }
}

pub fn unshield(text: &str) -> String {
    text.replace(char::from(SHIELD), "")
}

/// An argument as it was typed, in whatever encoding.
#[derive(Clone, Debug)]
pub struct Text(pub Vec<u8>);

impl From<OsString> for Text {
    fn from(argument: OsString) -> Self {
        Self(argument.into_vec().into_iter().filter(|&byte| byte != SHIELD).collect())
    }
}

impl Text {
    /// The words joined as `echo` joins them; `None` where they ask for stdin.
    pub fn joined(words: &[Self]) -> Option<Vec<u8>> {
        let words: Vec<&[u8]> = words.iter().map(|word| word.0.as_slice()).collect();
        (!matches!(words[..], [] | [b"-"])).then(|| words.join(&b' '))
    }
}

pub fn duration(text: &str) -> Result<Duration, &'static str> {
    let duration = humantime::parse_duration(text.trim());
    duration.map(|it| it.min(LONGEST)).map_err(|_| "give a time with its unit, such as 250ms or 2s")
}

pub fn count<T: FromStr>(text: &str) -> Result<T, &'static str> {
    text.trim().parse().map_err(|_| "give a whole number in range, such as 3")
}
