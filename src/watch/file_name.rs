//! What the name of a file in the directory says: whether to ignore it, and how often to run it.

use std::time::Duration;

use super::SHORTEST_TIME;
use crate::sys::{failure::excerpt, uptime::LONGEST};

/// The endings of backups, and of the copies that package managers leave beside a changed file.
const LEFTOVERS: [&str; 10] =
    ["~", "#", ".bak", ".old", ".orig", ".save", ".swp", ".tmp", ".rpmnew", ".rpmsave"];

pub fn is_ignored(name: &str) -> bool {
    name.starts_with('.')
        || name.contains(".dpkg-")
        || name.contains(".ucf-")
        || LEFTOVERS.iter().any(|ending| name.ends_with(ending))
}

/// The interval in a name such as `50-weather.10m` or `rates.2h.py`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum NamedInterval {
    #[default]
    Absent,
    Given(Duration),
    /// The name has something like an interval, which cannot be used. This holds the advice.
    Unclear(String),
}

impl NamedInterval {
    /// Looks at the last two of the words that follow a dot in `name`.
    pub fn of(name: &str) -> Self {
        let Some((_, extensions)) = name.split_once('.') else { return Self::Absent };
        let mut found = Self::Absent;
        for word in extensions.rsplit('.').take(2) {
            match Self::of_word(word) {
                given @ Self::Given(_) => return given,
                unclear @ Self::Unclear(_) => found = unclear,
                Self::Absent => {}
            }
        }
        found
    }

    fn of_word(word: &str) -> Self {
        let unit = word.trim_start_matches(|first: char| first.is_ascii_digit());
        if unit == word || unit.is_empty() {
            return Self::Absent;
        }
        let shown = excerpt(word);
        match humantime::parse_duration(word) {
            Ok(_) if unit.contains('M') => Self::Unclear(format!(
                "{shown} in its name could be minutes or months; write `m` for minutes"
            )),
            Ok(interval) if !interval.is_zero() => {
                Self::Given(interval.clamp(SHORTEST_TIME, LONGEST))
            }
            _ if unit.chars().all(char::is_alphabetic) => Self::Unclear(format!(
                "{shown} in its name is not an interval; write one such as 30s, 10m, 2h or 1d"
            )),
            _ => Self::Absent,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_may_give_an_interval_before_or_in_place_of_its_extension() {
        for (name, seconds) in [
            ("50-weather.10m", 600),
            ("rates.2h.py", 7200),
            ("v1.2.30s.sh", 30),
            ("date.1d", 86_400),
            ("50-sun.10min", 600),
            ("50-sun.1hr.sh", 3600),
            ("50-sun.1h30m", 5400),
            ("50-sun.1w", 604_800),
            ("tv.4k.5sec", 5),
        ] {
            let expected = NamedInterval::Given(Duration::from_secs(seconds));
            assert_eq!(NamedInterval::of(name), expected, "{name}");
        }
        for name in ["10m", "10m.sh", "song.mp3", "page.5", "v1.2.sh", "log.2024-05"] {
            assert_eq!(NamedInterval::of(name), NamedInterval::Absent, "{name}");
        }
    }

    #[test]
    fn what_only_looks_like_an_interval_gets_advice() {
        for (name, expected) in [
            ("sun.5M", "minutes or months"),
            ("sun.1h30M.py", "minutes or months"),
            ("sun.10mn", "not an interval"),
            ("never.0s", "not an interval"),
        ] {
            let found = NamedInterval::of(name);
            assert!(
                matches!(&found, NamedInterval::Unclear(advice) if advice.contains(expected)),
                "{found:?}"
            );
        }
    }
}
