//! Everything that is wrong with a config, to be told at once.

use std::{collections::BTreeSet, path::Path};

use crate::failure::Refusal;

const MOST_SHOWN: usize = 20;

pub struct Mistakes {
    file: String,
    /// By line. Something that is missing has none.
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

    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    pub fn into_refusal(self) -> Refusal {
        let Self { file, found } = self;
        let describe = |(line, message): &(Option<usize>, String)| match line {
            Some(line) => format!("line {line}: {message}"),
            None => message.clone(),
        };
        let listed: Vec<_> = found.iter().take(MOST_SHOWN).map(describe).collect();
        Refusal(match &listed[..] {
            [only] => format!("{file}: {only}"),
            _ => format!("{file} has {} mistakes:\n  {}", found.len(), listed.join("\n  ")),
        })
    }
}

/// Advice for a word that is not one of `choices`.
pub fn suggest(word: &str, choices: &[&str]) -> String {
    let word: String = word.to_lowercase().chars().take(40).collect();
    let distance = |choice: &str| strsim::damerau_levenshtein(&word, choice);
    let is_near = |choice: &&&str| {
        distance(choice) <= word.len().max(choice.len()).div_ceil(3)
            || choice.len() > 1
                && word.len() > 1
                && (choice.contains(&word) || word.contains(**choice))
    };
    match choices.iter().filter(is_near).min_by_key(|choice| distance(choice)) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!("use one of {}", choices.join(", ")),
    }
}
