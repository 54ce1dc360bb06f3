//! A config as sections of known keys, each with its text and its line.

use std::collections::BTreeMap;

use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

use super::{
    lenient,
    mistakes::{Mistakes, suggest},
};
use crate::{failure::excerpt, text::parse_integer};

/// The keys of `[glyphs]` are characters, and so are not listed.
#[rustfmt::skip]
pub const SECTIONS: [(&str, &[&str]); 6] = [
    ("display", &["size", "rom", "split", "controller"]),
    ("gpio", &[
        "chip", "rs", "rw", "e", "e2", "d0", "d1", "d2", "d3", "d4", "d5", "d6", "d7", "reads", "abi",
    ]),
    ("i2c", &["bus", "address", "expander", "rs", "rw", "e", "e2", "d4", "d5", "d6", "d7", "reads"]),
    ("backlight", &["line", "white", "red", "green", "blue", "led", "active_low"]),
    ("timing", &["oscillator_khz", "pulse", "wait"]),
    ("glyphs", &[]),
];

#[derive(Clone, Debug)]
pub struct Entry {
    pub line: usize,
    /// A list has an item on each line.
    pub text: String,
}

#[derive(Default)]
pub struct Section {
    pub line: usize,
    pub entries: BTreeMap<String, Entry>,
}

pub struct Document<'a> {
    sections: BTreeMap<&'static str, Section>,
    pub mistakes: &'a mut Mistakes,
}

impl<'a> Document<'a> {
    /// `None` if the text is not TOML at all.
    pub fn parse(text: &str, mistakes: &'a mut Mistakes) -> Option<Self> {
        let toml = lenient::to_toml(text);
        let breaks: Vec<usize> = toml.match_indices('\n').map(|(at, _)| at).collect();
        let line_at = |offset: usize| breaks.partition_point(|&at| at < offset) + 1;

        let (table, errors) = DeTable::parse_recoverable(&toml);
        let mut is_broken = false;
        let mut reported = None;
        for error in errors {
            let line = error.span().map_or(1, |span| line_at(span.start));
            let typed = excerpt(text.lines().nth(line - 1).unwrap_or_default().trim());
            if error.message().starts_with("duplicate key") {
                mistakes.add(line, format!("{typed} repeats an earlier line; keep one of them"));
            } else if reported.replace(line) != Some(line) {
                let advice = "write `key = value` under a [section], as `lcd config` shows";
                mistakes.add(line, format!("cannot read {typed} ({}); {advice}", error.message()));
                is_broken = true;
            }
        }
        if is_broken {
            return None;
        }

        let mut document = Self { sections: BTreeMap::new(), mistakes };
        for (name, value) in table.get_ref() {
            document.add_section(name.get_ref(), line_at(name.span().start), value, &line_at);
        }
        Some(document)
    }

    fn add_section(
        &mut self,
        typed: &str,
        line: usize,
        value: &Spanned<DeValue<'_>>,
        line_at: &dyn Fn(usize) -> usize,
    ) {
        let known = SECTIONS.iter().find(|(name, _)| name.eq_ignore_ascii_case(typed.trim()));
        let (&(name, keys), table) = match (known, value.get_ref()) {
            (Some(known), DeValue::Table(table)) => (known, table),
            (None, DeValue::Table(_)) => {
                let advice = suggest(typed, &SECTIONS.map(|(name, _)| name));
                return self
                    .mistakes
                    .add(line, format!("unknown section {}; {advice}", excerpt(typed)));
            }
            _ => {
                let advice =
                    home_of(&canonical(typed)).unwrap_or("put it under a [section]".into());
                let typed = excerpt(typed);
                return self
                    .mistakes
                    .add(line, format!("{typed} is outside any section; {advice}"));
            }
        };
        let section = self.sections.entry(name).or_insert(Section { line, ..Section::default() });
        for (typed, value) in table {
            let (line, typed) = (line_at(typed.span().start), typed.get_ref().as_ref());
            let key = if keys.is_empty() { typed.into() } else { canonical(typed) };
            if !keys.is_empty() && !keys.contains(&key.as_str()) {
                let (typed, advice) = (excerpt(typed), home_of(&key).filter(|_| name != "i2c"));
                let advice = advice.unwrap_or_else(|| suggest(&key, keys));
                self.mistakes.add(line, format!("unknown key {typed} in [{name}]; {advice}"));
            } else if let Some(other) = section.entries.get(&key).map(|other| other.line) {
                let (first, second) = (other.min(line), other.max(line));
                self.mistakes.add(second, format!("`{key}` is set on line {first} too; keep one"));
            } else {
                section.entries.insert(key, Entry { line, text: text_of(value.get_ref()) });
            }
        }
    }

    pub fn section(&self, name: &str) -> Option<&Section> {
        self.sections.get(name)
    }

    pub fn entry(&self, section: &str, key: &str) -> Option<&Entry> {
        self.section(section)?.entries.get(key)
    }

    /// The value of a key, as `read` understands it. If it does not, that is noted as a mistake.
    pub fn value<T, Advice: Into<String>>(
        &mut self,
        section: &str,
        key: &str,
        read: impl FnOnce(&str) -> Result<T, Advice>,
    ) -> Option<T> {
        let Entry { line, text } = self.entry(section, key)?.clone();
        let explain =
            |advice: Advice| format!("{key} cannot be {}; {}", excerpt(&text), advice.into());
        read(text.trim()).map_err(|advice| self.mistakes.add(line, explain(advice))).ok()
    }

    pub fn choice<T: Copy>(
        &mut self,
        section: &str,
        key: &str,
        choices: &[(&str, T)],
    ) -> Option<T> {
        self.value(section, key, |text| {
            let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
            let names: Vec<_> = choices.iter().map(|(name, _)| *name).collect();
            found.map(|&(_, value)| value).ok_or_else(|| format!("use one of {}", names.join(", ")))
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
    pub fn object(&mut self, section: &str, key: &str, message: impl Into<String>) {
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
