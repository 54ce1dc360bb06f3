//! Distinguishes an update of a line, such as a clock's next second, from a different text. A
//! scrolling line uses the result to decide whether to keep its position or to start again.

/// A word of at most this many characters after a number counts as its unit, as in `3 kB` or
/// `5 PM`.
const LONGEST_UNIT: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Likeness {
    /// Only numbers, their units and symbols differ.
    SameWords,
    /// At least half of the words are the same. This is true of a status that has changed, but also
    /// of the next song by the same artist.
    MostWords,
    Different,
}

impl Likeness {
    pub fn of(old: &str, new: &str) -> Self {
        let (old, new) = (words(old), words(new));
        let from_start = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
        let from_end = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
        let in_place = old.iter().zip(&new).filter(|(a, b)| a == b).count();
        if old == new {
            Self::SameWords
        } else if 2 * in_place.max(from_start + from_end) >= old.len().max(new.len()) {
            Self::MostWords
        } else {
            Self::Different
        }
    }
}

/// Returns the words of `line` that are neither numbers nor units.
fn words(line: &str) -> Vec<&str> {
    let mut words = Vec::new();
    let mut follows_number = false;
    for token in line.split_whitespace() {
        for word in token.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()) {
            let is_unit = follows_number && word.chars().count() <= LONGEST_UNIT;
            if !is_unit && !is_number(word) {
                words.push(word);
            }
        }
        follows_number = token.ends_with(char::is_numeric);
    }
    words
}

/// Returns whether the word contains a digit, so `12kB` and a hexadecimal ID such as `3f9a` also
/// count as numbers.
fn is_number(word: &str) -> bool {
    word.contains(char::is_numeric)
}

#[cfg(test)]
mod tests {
    use super::{Likeness::*, *};

    #[test]
    fn numbers_units_and_symbols_do_not_make_a_line_different() {
        for (old, new, expected) in [
            ("checked at 09:59:59 END", "checked at 10:00:00 END", SameWords),
            ("down 980 kB/s ▁▂ |", "down 1.2 MB/s ▂▅ /", SameWords),
            ("9 jobs in 3f9a", "10 jobs in c07d", SameWords),
            ("Uplink ok since noon", "Uplink very slow since noon", MostWords),
            ("The Long Band - Help", "The Long Band - Rain", MostWords),
            ("The Long Band - Help", "Someone Else - Rain", Different),
        ] {
            assert_eq!(Likeness::of(old, new), expected, "{new}");
        }
    }
}
