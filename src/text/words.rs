//! Words in the alphabets that can be drawn or else spelt in Latin letters. A word is wholly one or
//! the other, since `Пятниtsа` can be read in neither.

use unicode_normalization::char::is_combining_mark;

/// A run of letters that is longer than this counts as several words.
const LONGEST: usize = 64;

/// Whether it is Greek, Cyrillic or Hebrew.
pub fn is_spellable(letter: char) -> bool {
    matches!(letter, '\u{370}'..='\u{5F2}' | '\u{1F00}'..='\u{1FFF}') && letter.is_alphabetic()
}

/// The word in such an alphabet that `text` starts with, which may be empty.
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
