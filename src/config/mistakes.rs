//! Collects the errors in a config, so that they can all be reported in one message.

use std::{collections::BTreeSet, path::Path};

use crate::sys::failure::Refusal;

const MOST_SHOWN: usize = 20;

/// The errors that have been found in one config file.
pub struct Mistakes {
    file: String,
    /// Each error's line number and message, sorted by line. The line is `None` for an error that
    /// has no place in the file, such as a missing section.
    found: BTreeSet<(Option<usize>, String)>,
}

impl Mistakes {
    pub fn about(file: Option<&Path>) -> Self {
        let file = file.map_or("the config".into(), |path| path.display().to_string());
        Self { file, found: BTreeSet::new() }
    }

    pub fn add(&mut self, line: impl Into<Option<usize>>, message: impl Into<String>) {
        self.found.insert((line.into(), message.into()));
    }

    pub fn count(&self) -> usize {
        self.found.len()
    }

    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    pub fn into_refusal(self) -> Refusal {
        let Self { file, found } = self;
        let mut listed = Vec::new();
        for (line, message) in found.iter().take(MOST_SHOWN) {
            listed.push(match line {
                Some(line) => format!("line {line}: {message}"),
                None => message.clone(),
            });
        }
        Refusal(match &listed[..] {
            [only] => format!("{file}: {only}"),
            _ => format!("{file} has {} mistakes:\n  {}", found.len(), listed.join("\n  ")),
        })
    }
}

/// Returns advice for a `word` that is not one of `choices`. The advice names the closest choice if
/// one is similar enough, and otherwise lists them all.
pub fn suggest(word: &str, choices: &[&str]) -> String {
    let word: String = word.to_lowercase().chars().take(40).collect();
    let mut near = Vec::new();
    for choice in choices {
        let distance = strsim::damerau_levenshtein(&word, choice);
        let is_typo = distance <= word.len().max(choice.len()).div_ceil(3);
        let is_part = choice.contains(&word) || word.contains(choice);
        if is_typo || (is_part && choice.len() > 1 && word.len() > 1) {
            // The last part of a name says what a thing is, as in `adafruit-plate`.
            let is_far = !is_typo && !choice.ends_with(&word);
            near.push(((is_far, distance), choice));
        }
    }
    match near.iter().min_by_key(|(distance, _)| distance) {
        Some((_, nearest)) => format!("did you mean `{nearest}`?"),
        None => format!("use one of {}", choices.join(", ")),
    }
}
