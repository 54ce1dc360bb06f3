//! Types and parsers for the values of command-line arguments.

use std::{ffi::OsString, os::unix::ffi::OsStringExt, str::FromStr, time::Duration};

use crate::{
    runner::Patience,
    sys::{console, uptime::LONGEST},
    text::{decode_file, escape_advice, habit_advice},
};

/// The raw bytes of an argument, which need not be valid UTF-8.
#[derive(Clone, Debug)]
pub struct Text(pub Vec<u8>);

impl From<OsString> for Text {
    fn from(argument: OsString) -> Self {
        Self(argument.into_vec())
    }
}

impl Text {
    /// Joins the words with spaces, as `echo` does. Returns `None` if there are no words, which
    /// means that the command should read stdin.
    pub fn joined(words: &[Self]) -> Option<Vec<u8>> {
        let words: Vec<&[u8]> = words.iter().map(|word| word.0.as_slice()).collect();
        if words.is_empty() { None } else { Some(words.join(&b' ')) }
    }

    /// Like [`Self::joined`], with hints on what will not be shown as it seems to be meant.
    pub fn to_show(words: &[Self], reads_escapes: bool) -> Option<Vec<u8>> {
        let text = Self::joined(words)?;
        if console::shows_hints() {
            let advice = [escape_advice(&text, reads_escapes), habit_advice(&decode_file(&text))];
            advice.into_iter().flatten().for_each(console::hint);
        }
        Some(text)
    }
}

pub fn duration(text: &str) -> Result<Duration, &'static str> {
    match humantime::parse_duration(text.trim()) {
        Ok(duration) => Ok(duration.min(LONGEST)),
        Err(_) => Err("give a time with its unit, such as 250ms or 2s"),
    }
}

pub fn patience(text: &str) -> Result<Patience, &'static str> {
    if text.trim().eq_ignore_ascii_case("forever") {
        return Ok(Patience::Forever);
    }
    duration(text)
        .map(Patience::Until)
        .or(Err("give a time with its unit, such as 250ms or 2s, or forever"))
}

/// Parses a time with a unit, or a plain number of seconds as watch(1) accepts.
pub fn duration_or_seconds(text: &str) -> Result<Duration, &'static str> {
    // watch(1) accepts a comma as the decimal point too.
    match text.trim().replace(',', ".").parse().map(Duration::try_from_secs_f64) {
        Ok(Ok(duration)) => Ok(duration.min(LONGEST)),
        _ => duration(text).or(Err("give seconds, or a time with its unit, such as 0.5 or 2m")),
    }
}

pub fn count<T: FromStr>(text: &str) -> Result<T, &'static str> {
    text.trim()
        .parse()
        .map_err(|_| "give a whole number that is neither negative nor huge, such as 3")
}
