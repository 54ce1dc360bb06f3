//! A config as sections of known keys, each with its text and its line.

use std::collections::BTreeMap;

use toml::de::{DeTable, DeValue};

use super::{
    habits, lenient,
    mistakes::{Mistakes, suggest},
};
use crate::{failure::excerpt, text::parse_integer};

/// The keys of `[buttons]` and `[glyphs]` are the user's own, and so are not listed.
#[rustfmt::skip]
pub const SECTIONS: [(&str, &[&str]); 7] = [
    ("display", &["size", "rom", "split", "controller"]),
    ("gpio", &[
        "chip", "rs", "rw", "e", "e2", "d0", "d1", "d2", "d3", "d4", "d5", "d6", "d7", "reads", "abi",
    ]),
    ("i2c", &[
        "board", "bus", "address", "expander", "rs", "rw", "e", "e2", "d4", "d5", "d6", "d7", "reads",
    ]),
    ("backlight", &["line", "white", "red", "green", "blue", "led", "active_low"]),
    ("buttons", &[]),
    ("timing", &["oscillator_khz", "pulse", "wait"]),
    ("glyphs", &[]),
];

/// A key's value, and the line that it is on.
#[derive(Clone, Debug)]
pub struct Entry {
    pub line: usize,
    /// A list has an item on each line.
    pub text: String,
}

/// The entries under one heading, and the line of that.
pub struct Section {
    pub line: usize,
    pub entries: BTreeMap<String, Entry>,
}

/// A config that is being read, with the mistakes found so far.
pub struct Document<'a> {
    sections: BTreeMap<&'static str, Section>,
    /// Where each line of the text ends.
    line_ends: Vec<usize>,
    pub mistakes: &'a mut Mistakes,
}

impl<'a> Document<'a> {
    /// `None` if the text is not TOML at all.
    pub fn parse(text: &str, mistakes: &'a mut Mistakes) -> Option<Self> {
        let toml = lenient::to_toml(text);
        let line_ends = toml.match_indices('\n').map(|(at, _)| at).collect();
        let mut document = Self { sections: BTreeMap::new(), line_ends, mistakes };

        let (table, errors) = DeTable::parse_recoverable(&toml);
        let typed_lines: Vec<&str> = text.lines().collect();
        let mut last_broken_line = None;
        for error in errors {
            let line = error.span().map_or(1, |span| document.line_at(span.start));
            let typed = excerpt(typed_lines.get(line - 1).map_or("", |typed| typed.trim()));
            if error.message().starts_with("duplicate key") {
                document
                    .mistakes
                    .add(line, format!("{typed} repeats an earlier line; keep one of them"));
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

    pub fn section(&self, name: &str) -> Option<&Section> {
        self.sections.get(name)
    }

    pub fn entry(&self, section: &str, key: &str) -> Option<&Entry> {
        self.section(section)?.entries.get(key)
    }

    pub fn has(&self, section: &str, key: &str) -> bool {
        self.entry(section, key).is_some()
    }

    /// Gives a key that is there another text, or takes it out.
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

    /// The value of a key, as `read` understands it. If it does not, that is noted as a mistake.
    pub fn value<T, Advice: Into<String>>(
        &mut self,
        section: &str,
        key: &str,
        read: impl FnOnce(&str) -> Result<T, Advice>,
    ) -> Option<T> {
        let Entry { line, text } = self.entry(section, key)?.clone();
        // A list is held with one item on each line, and no key that is read here takes several.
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

    /// A choice of chip. What is marked on one goes on to name its package, as `PCF8574T` does.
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
        self.value(section, key, |text| match text.to_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => Ok(true),
            "false" | "no" | "off" | "0" => Ok(false),
            _ => Err("write true or false"),
        })
    }

    /// Notes a mistake at the line of a key, or else at the head of its section.
    pub fn reject(&mut self, section: &str, key: &str, message: impl Into<String>) {
        let line = self.entry(section, key).map(|entry| entry.line);
        self.mistakes.add(line.or(self.section(section).map(|section| section.line)), message);
    }
}

/// The key as the manual spells it. Datasheets and other programs have their own names for pins.
fn canonical(key: &str) -> String {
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
        // A key of [gpio] does not belong there in a config that has [i2c].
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
