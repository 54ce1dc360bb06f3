//! Finds words in Greek, Cyrillic and Hebrew.
//!
//! A letter of these alphabets is shown as itself where possible, and is otherwise transliterated
//! into Latin letters. The choice is made for a whole word, because a mixture such as `Пятниtsа` is
//! unreadable in either alphabet.

use unicode_normalization::char::is_combining_mark;

/// A run of letters that is longer than this counts as several words.
const LONGEST: usize = 64;

/// Returns whether `letter` is Greek, Cyrillic or Hebrew, and so is transliterated together with
/// the rest of its word.
pub fn is_spellable(letter: char) -> bool {
    matches!(letter, '\u{370}'..='\u{5F2}' | '\u{1F00}'..='\u{1FFF}') && letter.is_alphabetic()
}

/// Returns the Greek, Cyrillic or Hebrew word at the start of `text`, or an empty string if `text`
/// starts with anything else.
pub fn first_word(text: &str) -> &str {
    let mut end = 0;
    for character in text.chars().take(LONGEST) {
        let is_inner = end > 0 && (is_combining_mark(character) || "'’".contains(character));
        if !is_spellable(character) && !is_inner {
            break;
        }
        end += character.len_utf8();
    }
    &text[..end]
}
