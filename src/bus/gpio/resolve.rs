//! From chips and lines as a config names them to the ones that the kernel has.

use std::{
    collections::HashMap,
    fmt,
    path::{Path, PathBuf},
    rc::Rc,
};

use anyhow::{Result, anyhow};

use super::{Abi, Chip, Line, NO_CHIPS, chip_paths};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ChipSpec {
    Path(PathBuf),
    Label(String),
}

impl ChipSpec {
    /// Reads a path, a name, a number or a label.
    pub fn parse(text: &str) -> Self {
        let lower = text.to_lowercase();
        let digits = lower.trim_start_matches("/dev/").trim_start_matches("gpiochip");
        match digits.parse::<u32>() {
            Ok(number) => Self::Path(format!("/dev/gpiochip{number}").into()),
            Err(_) if text.starts_with('/') => Self::Path(text.into()),
            Err(_) => Self::Label(text.into()),
        }
    }
}

impl fmt::Display for ChipSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Path(path) => path.strip_prefix("/dev").unwrap_or(path).display().fmt(f),
            Self::Label(label) => label.fmt(f),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LineSpec {
    Offset(ChipSpec, u32),
    /// Looked for on the given chip first, then on all the others.
    Name(Option<ChipSpec>, String),
}

impl fmt::Display for LineSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Offset(chip, offset) => write!(f, "{chip} line {offset}"),
            Self::Name(_, name) => write!(f, "line {name}"),
        }
    }
}

/// The outcome of a search that the devices allowed: a line, or what is wrong with its spec.
pub type Lookup = Result<Line, String>;

/// Finds lines, opening each chip once.
pub struct Resolver {
    abi: Option<Abi>,
    chips: HashMap<PathBuf, Rc<Chip>>,
    line_names: HashMap<PathBuf, Vec<String>>,
}

impl Resolver {
    pub fn new(abi: Option<Abi>) -> Self {
        Self { abi, chips: HashMap::new(), line_names: HashMap::new() }
    }

    pub fn line(&mut self, spec: &LineSpec) -> Result<Lookup> {
        match spec {
            LineSpec::Offset(chip, offset) => {
                let chip = self.chip(chip)?;
                if *offset >= chip.line_count {
                    let (name, last) = (&chip.name, chip.line_count.saturating_sub(1));
                    return Ok(Err(format!("{name} has no line {offset}; it has 0 to {last}")));
                }
                Ok(Ok(Line { chip, offset: *offset }))
            }
            LineSpec::Name(preferred, name) => self.line_named(preferred.as_ref(), name),
        }
    }

    fn line_named(&mut self, preferred: Option<&ChipSpec>, name: &str) -> Result<Lookup> {
        let mut found = Vec::new();
        if let Some(spec) = preferred {
            let chip = self.chip(spec)?;
            found = self.matches(&chip, name)?;
        }
        if found.is_empty() {
            let (chips, failure) = self.all_chips();
            for chip in &chips {
                found.extend(self.matches(chip, name)?);
            }
            if let Some(failure) = failure.filter(|_| found.is_empty()) {
                return Err(failure);
            }
        }
        Ok(match found.as_slice() {
            [line] => Ok(line.clone()),
            [] => Err(format!("no chip has a line named \"{name}\"; `gpioinfo` lists the names")),
            several => {
                let spell = |line: &Line| format!("\"{}:{}\"", line.chip.name, line.offset);
                let choices: Vec<_> = several.iter().map(spell).collect();
                Err(format!("several lines are named \"{name}\"; write {}", choices.join(" or ")))
            }
        })
    }

    fn matches(&mut self, chip: &Rc<Chip>, name: &str) -> Result<Vec<Line>> {
        let line = |offset| Line { chip: Rc::clone(chip), offset };
        if !self.line_names.contains_key(&chip.path) {
            let names = (0..chip.line_count).map(|offset| Ok(line(offset).info()?.name));
            self.line_names.insert(chip.path.clone(), names.collect::<Result<_>>()?);
        }
        let names = (0..).zip(&self.line_names[&chip.path]);
        Ok(names.filter(|(_, it)| it.eq_ignore_ascii_case(name)).map(|(at, _)| line(at)).collect())
    }

    fn chip(&mut self, spec: &ChipSpec) -> Result<Rc<Chip>> {
        let label = match spec {
            ChipSpec::Path(path) => return self.open(path),
            ChipSpec::Label(label) => label,
        };
        let (chips, failure) = self.all_chips();
        let labelled = chips.iter().filter(|chip| chip.label.eq_ignore_ascii_case(label));
        match labelled.collect::<Vec<_>>().as_slice() {
            [chip] => Ok(Rc::clone(chip)),
            [] => Err(failure.unwrap_or_else(|| {
                let known: Vec<_> = chips.iter().map(|chip| chip.label.as_str()).collect();
                anyhow!("no GPIO chip is labelled \"{label}\"; use one of: {}", known.join(", "))
            })),
            [first, second, ..] => Err(anyhow!(
                "{} and {} are both labelled \"{label}\"; name one of them instead",
                first.name,
                second.name
            )),
        }
    }

    /// The chips that open, and the reason why a search of them may come up empty.
    fn all_chips(&mut self) -> (Vec<Rc<Chip>>, Option<anyhow::Error>) {
        let (mut chips, mut failure) = (Vec::new(), None);
        for path in chip_paths() {
            match self.open(&path) {
                Ok(chip) => chips.push(chip),
                Err(error) => failure = failure.or(Some(error)),
            }
        }
        if chips.is_empty() && failure.is_none() {
            failure = Some(anyhow!(NO_CHIPS));
        }
        (chips, failure)
    }

    fn open(&mut self, path: &Path) -> Result<Rc<Chip>> {
        if !self.chips.contains_key(path) {
            self.chips.insert(path.into(), Rc::new(Chip::open(path, self.abi)?));
        }
        Ok(Rc::clone(&self.chips[path]))
    }
}
