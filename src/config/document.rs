//! Parses a config into sections of keys, and reports unknown sections and keys.
//!
//! Each value is kept as text, with its line number. The module that reads a section converts its
//! values through [`Document::value`], which records a mistake if a value is invalid.

use std::collections::BTreeMap;

use toml::de::{DeTable, DeValue};

use super::{
    habits, lenient,
    mistakes::{Mistakes, suggest},
};
use crate::{sys::failure::excerpt, text::parse_integer};

/// Every valid section, with its valid keys. The lists for `[buttons]`, `[knobs]` and `[glyphs]`
/// are empty because the user chooses those keys.
#[rustfmt::skip]
pub const SECTIONS: [(&str, &[&str]); 8] = [
    ("display", &["size", "rom", "split", "controller"]),
    ("gpio", &[
        "chip", "rs", "rw", "e", "e2", "d0", "d1", "d2", "d3", "d4", "d5", "d6", "d7", "reads", "abi",
    ]),
    ("i2c", &[
        "board", "bus", "address", "expander", "rs", "rw", "e", "e2", "d4", "d5", "d6", "d7", "reads",
    ]),
    ("backlight", &["line", "white", "red", "green", "blue", "led", "active_low"]),
    ("buttons", &[]),
    ("knobs", &[]),
    ("timing", &["oscillator_khz", "pulse", "wait"]),
    ("glyphs", &[]),
];

/// A key's value, and the line that it is on.
#[derive(Clone, Debug)]
pub struct Entry {
    pub line: usize,
    /// The value as text. A TOML array is stored with one item on each line.
    pub text: String,
}

/// The entries of one `[section]`, and the line number of its heading.
pub struct Section {
    pub line: usize,
    pub entries: BTreeMap<String, Entry>,
}

/// A config that is being read, with the mistakes found so far.
pub struct Document<'a> {
    sections: BTreeMap<&'static str, Section>,
    /// The byte offset of each newline in the TOML, for converting an offset to a line number.
    line_ends: Vec<usize>,
    pub mistakes: &'a mut Mistakes,
}

impl<'a> Document<'a> {
    /// Parses `text`, and adds any errors to `mistakes`. Returns `None` if there is a syntax error
    /// other than a duplicate key.
    pub fn parse(text: &str, mistakes: &'a mut Mistakes) -> Option<Self> {
        let toml = lenient::to_toml(text);
        let line_ends = toml.match_indices('\n').map(|(at, _)| at).collect();
        let mut document = Self { sections: BTreeMap::new(), line_ends, mistakes };

        let (table, errors) = DeTable::parse_recoverable(&toml);
        let typed_lines: Vec<&str> = text.lines().collect();
        let mut last_broken_line = None;
        for error in errors {
            let line = error.span().map_or(1, |span| document.line_at(span.start));
            let typed = typed_lines.get(line - 1).map_or("", |typed| typed.trim());
            let (is_heading, typed) = (typed.starts_with('['), excerpt(typed));
            if error.message().starts_with("duplicate key") {
                let advice = if is_heading {
                    "section; merge the two, with all their keys under one heading"
                } else {
                    "line; keep one of them"
                };
                document.mistakes.add(line, format!("{typed} repeats an earlier {advice}"));
            } else if last_broken_line != Some(line) {
                let advice = "write `key = value` under a [section], as `lcd config` shows";
                document
                    .mistakes
                    .add(line, format!("cannot read {typed} ({}); {advice}", error.message()));
                last_broken_line = Some(line);
            }
        }
        if last_broken_line.is_some() {
            return None;
        }
        for (name, value) in table.get_ref() {
            document.add_section(
                name.get_ref(),
                document.line_at(name.span().start),
                value.get_ref(),
            );
        }
        Some(document)
    }

    fn line_at(&self, offset: usize) -> usize {
        self.line_ends.partition_point(|&end| end < offset) + 1
    }

    fn add_section(&mut self, typed: &str, line: usize, value: &DeValue<'_>) {
        let DeValue::Table(table) = value else {
            let key = canonical(typed);
            let advice = home_of(&key).or_else(|| advice_on_habit(&key));
            let advice = advice.unwrap_or("put it under a [section]".into());
            self.mistakes.add(line, format!("{} is outside any section; {advice}", excerpt(typed)));
            return;
        };
        let known = SECTIONS.iter().find(|(name, _)| name.eq_ignore_ascii_case(typed.trim()));
        let Some(&(name, keys)) = known else {
            let advice = suggest(typed, &SECTIONS.map(|(name, _)| name));
            self.mistakes.add(line, format!("unknown section {}; {advice}", excerpt(typed)));
            return;
        };
        let mut section =
            self.sections.remove(name).unwrap_or(Section { line, entries: BTreeMap::new() });
        for (typed, value) in table {
            let line = self.line_at(typed.span().start);
            let typed = typed.get_ref().as_ref();
            let key = if keys.is_empty() { typed.into() } else { canonical(typed) };
            if !keys.is_empty() && !keys.contains(&key.as_str()) {
                let advice = advice_on_key(&key, name, keys);
                self.mistakes
                    .add(line, format!("unknown key {} in [{name}]; {advice}", excerpt(typed)));
            } else if let Some(other) = section.entries.get(&key) {
                let first = other.line.min(line);
                self.mistakes.add(
                    other.line.max(line),
                    format!("`{key}` is set on line {first} too; keep one"),
                );
            } else {
                section.entries.insert(key, Entry { line, text: text_of(value.get_ref()) });
            }
        }
        self.sections.insert(name, section);
    }

    /// Whether the file has nothing but comments and blank lines.
    pub fn is_empty(&self) -> bool {
        self.sections.is_empty() && self.mistakes.is_empty()
    }

    pub fn section(&self, name: &str) -> Option<&Section> {
        self.sections.get(name)
    }

    pub fn entry(&self, section: &str, key: &str) -> Option<&Entry> {
        self.section(section)?.entries.get(key)
    }

    pub fn has(&self, section: &str, key: &str) -> bool {
        self.entry(section, key).is_some()
    }

    /// Replaces the value of an existing key, or removes the key if `text` is `None`.
    pub fn replace(&mut self, section: &str, key: &str, text: Option<String>) {
        let Some(section) = self.sections.get_mut(section) else { return };
        if let (Some(Entry { line, .. }), Some(text)) = (section.entries.remove(key), text) {
            section.entries.insert(key.into(), Entry { line, text });
        }
    }

    pub fn keys(&self, section: &str) -> Vec<String> {
        self.section(section)
            .map_or(Vec::new(), |section| section.entries.keys().cloned().collect())
    }

    /// Converts the value of a key with `read`. Returns `None` if the key is absent or its value is
    /// invalid. An invalid value is recorded as a mistake, with the advice that `read` returned.
    pub fn value<T, Advice: Into<String>>(
        &mut self,
        section: &str,
        key: &str,
        read: impl FnOnce(&str) -> Result<T, Advice>,
    ) -> Option<T> {
        let Entry { line, text } = self.entry(section, key)?.clone();
        // An array is stored with one item on each line. Every key that is read through this method
        // takes a single value, so several items are a mistake.
        let items: Vec<&str> = text.trim().lines().collect();
        let (shown, advice): (String, String) = match read(text.trim()) {
            Ok(value) if items.len() <= 1 => return Some(value),
            Err(advice) if items.len() <= 1 => (text.trim().into(), advice.into()),
            _ => (format!("[{}]", items.join(", ")), "give it one value, not a list".into()),
        };
        self.mistakes.add(line, format!("{key} cannot be {}; {advice}", excerpt(&shown)));
        None
    }

    pub fn choice<T: Copy>(
        &mut self,
        section: &str,
        key: &str,
        choices: &[(&str, T)],
    ) -> Option<T> {
        self.choose(section, key, choices, |text, name| text == name)
    }

    /// Like [`Self::choice`], but for chip names. The marking on a chip often adds a suffix for its
    /// package, as in `PCF8574T`, so any suffix that does not start with a digit is accepted.
    pub fn chip<T: Copy>(&mut self, section: &str, key: &str, choices: &[(&str, T)]) -> Option<T> {
        self.choose(section, key, choices, |text, name| {
            text.strip_prefix(name).is_some_and(|rest| !rest.starts_with(char::is_numeric))
        })
    }

    fn choose<T: Copy>(
        &mut self,
        section: &str,
        key: &str,
        choices: &[(&str, T)],
        is_named: fn(&str, &str) -> bool,
    ) -> Option<T> {
        self.value(section, key, |text| {
            let text = text.to_lowercase();
            if let Some(&(_, value)) = choices.iter().find(|(name, _)| is_named(&text, name)) {
                return Ok(value);
            }
            let names: Vec<_> = choices.iter().map(|(name, _)| *name).collect();
            Err(format!("use one of {}", names.join(", ")))
        })
    }

    pub fn flag(&mut self, section: &str, key: &str) -> Option<bool> {
        self.value(section, key, |text| parse_flag(text).ok_or("write true or false"))
    }

    /// Records a mistake at the line of `key`, or at the section's heading if the key is absent.
    pub fn reject(&mut self, section: &str, key: &str, message: impl Into<String>) {
        let line = self.entry(section, key).map(|entry| entry.line);
        self.mistakes.add(line.or(self.section(section).map(|section| section.line)), message);
    }
}

pub fn parse_flag(text: &str) -> Option<bool> {
    match text.to_lowercase().as_str() {
        "true" | "yes" | "on" | "1" => Some(true),
        "false" | "no" | "off" | "0" => Some(false),
        _ => None,
    }
}

/// Returns the spelling of `key` that the manual uses. This also accepts the pin names of
/// datasheets and other programs, such as `EN` for `e` and `DB4` for `d4`.
pub fn canonical(key: &str) -> String {
    let key = key.trim().to_lowercase().replace(['-', ' '], "_");
    match key.as_str() {
        "en" | "enable" | "e1" | "en1" => "e".into(),
        "en2" => "e2".into(),
        "r/w" | "r_w" => "rw".into(),
        _ => key.strip_prefix("db").map_or(key.clone(), |digit| format!("d{digit}")),
    }
}

fn advice_on_key(key: &str, section: &str, known: &[&str]) -> String {
    match home_of(key) {
        // Do not suggest another section for a key under [i2c]. That could send the user to [gpio],
        // and a config cannot have both.
        Some(advice) if section != "i2c" => advice,
        _ => advice_on_habit(key).unwrap_or_else(|| suggest(key, known)),
    }
}

fn advice_on_habit(key: &str) -> Option<String> {
    if let Some(advice) = habits::advice_on_key(key) {
        return Some(advice.into());
    }
    let bare = canonical(habits::bare_key(key));
    if bare != key && home_of(&bare).is_some() { Some(format!("write `{bare}`")) } else { None }
}

fn home_of(key: &str) -> Option<String> {
    let (name, _) = SECTIONS.iter().find(|(_, keys)| keys.contains(&key))?;
    Some(format!("it belongs under [{name}]"))
}

fn text_of(value: &DeValue<'_>) -> String {
    match value {
        DeValue::String(text) => text.to_string(),
        DeValue::Integer(number) => {
            let typed = number.to_string();
            parse_integer(&typed).map_or(typed, |number| number.to_string())
        }
        DeValue::Float(number) => number.to_string(),
        DeValue::Boolean(flag) => flag.to_string(),
        DeValue::Datetime(time) => time.to_string(),
        DeValue::Array(items) => items.iter().map(|item| text_of(item.get_ref()) + "\n").collect(),
        DeValue::Table(_) => "{...}".into(),
    }
}
