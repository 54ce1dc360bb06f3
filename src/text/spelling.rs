//! Transliterates characters into ASCII, with corrections to the tables of the `any_ascii` crate.

use any_ascii::any_ascii_char;
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

/// Transliterates the character into ASCII. Returns nothing if the result is an emoji's `:name:`,
/// which is so long that it would push the rest of the row off the display.
pub fn spell(character: char) -> std::str::Chars<'static> {
    let ascii = any_ascii_char(character);
    let is_name = ascii.len() > 2 && ascii.starts_with(':') && ascii.ends_with(':');
    if is_name { "" } else { ascii }.chars()
}

/// Returns the spelling of a letter for which [`spell`] gives nothing, or `None` if it has none.
///
/// Most of these carry a vowel sign, and are silent if they have one. Without one they are a vowel
/// themselves. The rest only stretch a word or mark its tone, and are left out.
pub fn spell_bare(letter: char) -> Option<&'static str> {
    Some(match letter {
        // Arabic alef, and its counterparts in Thaana, Thai, Tibetan and the scripts after them.
        '\u{627}' | '\u{8AD}' | '\u{787}' | '\u{E45}' | '\u{F68}' | '\u{1900}' | '\u{1980}'
        | '\u{1981}' | '\u{1A15}' | '\u{1A4B}' | '\u{1BC0}' | '\u{1BC1}' | '\u{1C23}' => "a",
        // Gurmukhi iri and ura.
        '\u{A72}' => "i",
        '\u{A73}' => "u",
        // The vowel carriers of Lao and Tai Viet.
        '\u{EAD}' | '\u{AAAE}' | '\u{AAAF}' => "o",
        // Hangul ieung, outside a syllable.
        '\u{110B}' | '\u{1147}' | '\u{3147}' | '\u{3180}' | '\u{FFB7}' => "ng",
        // The Japanese mark of a long vowel.
        'ー' | 'ｰ' => "-",
        // The fillers of Hangul, and the signs and tone marks of N'Ko, Tibetan and the Tai scripts.
        '\u{115F}'
        | '\u{1160}'
        | '\u{3164}'
        | '\u{FFA0}'
        | '\u{7D1}'
        | '\u{F8A}'
        | '\u{F8B}'
        | '\u{1970}'..='\u{1974}'
        | '\u{19C8}'
        | '\u{19C9}'
        | '\u{AAC0}'
        | '\u{AAC2}'
        | '\u{1CFA}' => "",
        _ if letter.general_category() == GeneralCategory::ModifierLetter => "",
        _ => return None,
    })
}

/// Returns the character that keeps the spelling of `sign` apart from a number at the end of
/// `before`. Without it, `10⁵` would become `105`, and `1⅛` would become `11/8`.
pub fn separator(before: &str, sign: char) -> Option<char> {
    match sign {
        _ if !before.ends_with(|last: char| last.is_ascii_digit()) => None,
        '¹' | '²' | '³' | '⁰' | '⁴'..='⁻' => Some('^'),
        '¼'..='¾' | '⅐'..='⅞' => Some(' '),
        _ => None,
    }
}

/// Whether `line` is Japanese, because it has kana, or the kanji for a weekday or for the yen.
pub fn is_japanese(line: &str) -> bool {
    let is_sign = |c: char| matches!(c, 'ぁ'..='ゖ' | 'ァ'..='ヺ' | 'ｦ'..='ﾝ' | '曜' | '円');
    !line.is_ascii() && line.contains(is_sign)
}

/// Whether `character` is a Chinese character. [`spell`] gives its sound in Mandarin, which means
/// nothing in Japanese.
pub fn is_kanji(character: char) -> bool {
    matches!(character,
        '々' | '\u{3400}'..='\u{4DBF}' | '\u{4E00}'..='\u{9FFF}' | '\u{F900}'..='\u{FAFF}' | '\u{20000}'..='\u{3FFFF}')
}
