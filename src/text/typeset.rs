//! Converts text into *pieces*, each of which is the content for one cell of the display.
//!
//! A character is shown by a code of the controller's ROM, or by a *glyph*, which is a custom 5x8
//! picture. A glyph needs one of the eight *slots* in the controller's CGRAM. Slots are assigned
//! later, by `screen`, which typesets the text again if they run out. A character that cannot be
//! shown gets a fallback, such as its unaccented letter, a transliteration or `?`.

use std::collections::{BTreeMap, BTreeSet};

use any_ascii::any_ascii_char;
use serde::{Deserialize, Serialize};
use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthChar;

use super::{
    Family, Rom, big,
    escapes::carried_code,
    font,
    spelling::{self, spell},
    words,
};
use crate::hardware::hd44780::{Bitmap, Code, RomCode, Slot};

const TAB_STOP: usize = 4;
const JOINER: char = '\u{200D}';
const BLANK_BRAILLE: char = '\u{2800}';
/// The combining stroke that turns `=` into `≠`.
const NEGATION: char = '\u{338}';

/// The characters that a panel's config provides: the table of its ROM, and the user's own glyphs.
#[derive(Clone, Debug, Default)]
pub struct Charset {
    pub rom: Rom,
    pub glyphs: BTreeMap<char, Bitmap>,
}

/// What a cell shows.
///
/// It is stored in the record, so the order of its variants must not change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shape {
    Rom(RomCode),
    /// A specific slot, which the user named by its number or by a character bound to it.
    Slot(Slot),
    /// A glyph that may go in any slot, and has not been assigned one yet.
    Drawn(Bitmap),
}

/// The content of one cell.
///
/// It is stored in the record, so the order of its fields must not change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Piece {
    pub shape: Shape,
    /// The character that represents this cell when the screen is output as text. It is `None` if
    /// the user gave a slot or a ROM code by number.
    pub text: Option<char>,
    /// The original character that could not be shown, if this piece is a fallback for one.
    #[serde(skip)]
    pub stands_for: Option<char>,
}

impl Piece {
    pub const SPACE: Self = Self::new(Shape::Rom(RomCode::SPACE), ' ');
    const UNKNOWN: Self = Self::new(Shape::Rom(RomCode::QUESTION_MARK), '?');

    const fn new(shape: Shape, text: char) -> Self {
        Self { shape, text: Some(text), stands_for: None }
    }
}

/// Converts text into pieces, using the ROM and any glyph that has not been denied a slot.
#[derive(Clone)]
pub struct Typesetter<'a> {
    charset: &'a Charset,
    /// The characters that `cgram-load --as` has bound to a slot.
    pub bound: BTreeMap<char, Slot>,
    /// The glyphs that must not be used, because no slot was free for them.
    pub denied: BTreeSet<Bitmap>,
    /// The glyphs that already hold a slot for another reason, so this text can use them at no
    /// cost.
    pub slotted: BTreeSet<Bitmap>,
    /// The number of slots that are left for this text's other glyphs.
    pub free_slots: usize,
    /// The punctuation that is shown in ASCII, so that letters can have its slots.
    pub plain_marks: BTreeSet<Family>,
    is_japanese: bool,
}

impl<'a> Typesetter<'a> {
    pub fn new(charset: &'a Charset) -> Self {
        Self {
            charset,
            bound: BTreeMap::new(),
            denied: BTreeSet::new(),
            slotted: BTreeSet::new(),
            free_slots: Slot::COUNT,
            plain_marks: BTreeSet::new(),
            is_japanese: false,
        }
    }

    /// Returns a typesetter for the parts of `line`, which knows the language of the whole.
    pub fn for_line(&self, line: &str) -> Self {
        Self { is_japanese: spelling::is_japanese(line), ..self.clone() }
    }

    /// Returns the pieces of a line in logical order, before any right-to-left reordering. Each
    /// piece comes with the byte offset of its grapheme in `line`.
    pub fn pieces(&self, line: &str) -> impl Iterator<Item = (usize, Piece)> {
        self.pieces_from(0, line)
    }

    /// Like [`Self::pieces`], but for text that starts at `column` of its line. The column
    /// determines the width of tabs.
    pub fn pieces_from(
        &self,
        mut column: usize,
        text: &str,
    ) -> impl Iterator<Item = (usize, Piece)> {
        let mut word_end = 0;
        let mut is_spelt = false;
        text.grapheme_indices(true).flat_map(move |(offset, grapheme)| {
            if offset >= word_end {
                let word = words::first_word(&text[offset..]);
                word_end = offset + word.len();
                is_spelt = word.graphemes(true).any(|letter| self.is_foreign_to_its_word(letter));
            }
            let mut pieces = match grapheme {
                "\t" => vec![Piece::SPACE; TAB_STOP - column % TAB_STOP],
                _ if is_spelt => self.spelt(grapheme),
                _ => self.grapheme(grapheme),
            };
            let stands_for = pieces.first().and_then(|piece| piece.stands_for);
            if let Some(mark) =
                stands_for.and_then(|sign| spelling::separator(&text[..offset], sign))
            {
                pieces.insert(0, Piece { stands_for, ..self.plain(mark) });
            }
            column += pieces.len();
            pieces.into_iter().map(move |piece| (offset, piece))
        })
    }

    /// Returns whether `letter` is a Greek, Cyrillic or Hebrew letter that would fall back to
    /// ASCII. Its whole word is then transliterated, so that the word does not mix alphabets.
    fn is_foreign_to_its_word(&self, letter: &str) -> bool {
        let is_latin = |piece: &Piece| piece.text.is_some_and(|text| text.is_ascii());
        letter.starts_with(words::is_spellable) && self.grapheme(letter).iter().any(is_latin)
    }

    /// Transliterates a letter into Latin letters, even if the letter itself could be shown.
    fn spelt(&self, letter: &str) -> Vec<Piece> {
        let characters = normalise(letter);
        let spelling = characters.iter().copied().flat_map(spell);
        let stands_for = characters.first().copied();
        spelling.map(|latin| Piece { stands_for, ..self.plain(latin) }).collect()
    }

    /// Returns the pieces of a line in display order, from left to right.
    pub fn line(&self, line: &str) -> Vec<Piece> {
        let pieces: Vec<_> = self.for_line(line).pieces(line).map(|(_, piece)| piece).collect();
        super::bidi::to_visual_order(pieces, line, self)
    }

    /// Returns a piece that shows `bitmap` and is output as `text`, or `None` if that bitmap has
    /// been denied a slot.
    pub fn drawn(&self, bitmap: Bitmap, text: char) -> Option<Piece> {
        if self.denied.contains(&bitmap) {
            None
        } else {
            Some(Piece::new(Shape::Drawn(bitmap), text))
        }
    }

    /// Returns a piece that shows `character` without any fallback, or `None` if that is
    /// impossible. A bound slot is preferred, then a glyph from the config, then the ROM, then the
    /// built-in font.
    pub fn exact(&self, character: char) -> Option<Piece> {
        if let Some(code) = carried_code(character) {
            let shape = match code {
                Code::Slot(slot) => Shape::Slot(slot),
                Code::Rom(code) => Shape::Rom(code),
            };
            return Some(Piece { shape, text: None, stands_for: None });
        }
        if let Some(&slot) = self.bound.get(&character) {
            return Some(Piece::new(Shape::Slot(slot), character));
        }
        let own = self.charset.glyphs.get(&character);
        if let Some(piece) = own.and_then(|&bitmap| self.drawn(bitmap, character)) {
            return Some(piece);
        }
        if character.is_whitespace() || character == BLANK_BRAILLE {
            return Some(Piece::SPACE);
        }
        if self.is_plain_mark(character) {
            return None;
        }
        self.in_rom(character).or_else(|| self.drawn(font::glyph(character)?, character))
    }

    fn is_plain_mark(&self, character: char) -> bool {
        !self.plain_marks.is_empty()
            && Family::of(character).is_some_and(|family| self.plain_marks.contains(&family))
    }

    /// Returns a single piece from the ROM that approximates `character`, and so needs no slot. The
    /// last resort is `?`.
    pub fn plain(&self, character: char) -> Piece {
        let base = if words::is_spellable(character) { None } else { character.nfd().next() };
        let mut candidates =
            fallback(character).into_iter().chain(base).chain(any_ascii_char(character).chars());
        candidates.find_map(|candidate| self.in_rom(candidate)).unwrap_or(Piece::UNKNOWN)
    }

    fn in_rom(&self, character: char) -> Option<Piece> {
        let code = self.charset.rom.code(character)?;
        // A full-width kana or a combining mark does not take exactly one column of text. Record
        // the ROM's own character instead, such as the half-width kana that the display shows.
        let fits = character.width() != Some(2) && !is_combining_mark(character);
        let text = if fits { Some(character) } else { self.charset.rom.character(code) };
        Some(Piece { shape: Shape::Rom(code), text, stands_for: None })
    }

    fn all_exact(&self, characters: impl IntoIterator<Item = char>) -> Option<Vec<Piece>> {
        characters.into_iter().map(|character| self.exact(character)).collect()
    }

    fn grapheme(&self, grapheme: &str) -> Vec<Piece> {
        let characters = normalise(grapheme);
        if let Some(pieces) = self.all_exact(characters.iter().copied()) {
            return pieces;
        }
        // Try the decomposed form. The ROM shows a voiced kana as the base kana and a voicing mark.
        let parts = characters.iter().copied().nfd();
        let in_rom = |part: char| if self.is_plain_mark(part) { None } else { self.in_rom(part) };
        if let Some(pieces) = parts.map(in_rom).collect() {
            return pieces;
        }
        self.substitute(&characters)
    }

    /// Returns the fallback for a grapheme that cannot be shown exactly.
    fn substitute(&self, characters: &[char]) -> Vec<Piece> {
        let [base, marks @ ..] = characters else { return Vec::new() };
        let mut pieces = Vec::new();
        if let Some(piece) = self.exact(*base) {
            // The base letter can be shown, so its combining marks are only accents and are
            // dropped. In other scripts the marks may be vowels, so the transliteration below
            // includes them.
            pieces.push(piece);
            for &letter in marks.iter().filter(|&&mark| !is_combining_mark(mark)) {
                pieces.extend(self.exact(letter));
            }
        } else if let Some(katakana) = self.as_katakana(*base) {
            pieces = katakana;
        } else if fallback(*base).is_some() {
            pieces.push(self.plain(*base));
        } else if let Some(bare) = self.all_visible(without_marks(*base)) {
            pieces = bare;
        } else if self.is_japanese && spelling::is_kanji(*base) {
            pieces.push(Piece::UNKNOWN);
        } else if let Some(spelt) = self.all_visible(characters.iter().copied().flat_map(spell)) {
            pieces = spelt;
        } else if let Some(spelt) = spelling::spell_bare(*base) {
            pieces.extend(spelt.chars().map(|latin| self.plain(latin)));
        } else {
            pieces.push(Piece::UNKNOWN);
        }
        for piece in &mut pieces {
            piece.stands_for = Some(*base);
        }
        pieces
    }

    /// Converts a hiragana to the katakana for the same sound. Returns `None` if `character` is not
    /// a hiragana, or if the ROM lacks that katakana.
    fn as_katakana(&self, character: char) -> Option<Vec<Piece>> {
        // Unicode has the two syllabaries in the same order, this far apart.
        const DISTANCE: u32 = 0x60;
        if !matches!(character, 'ぁ'..='ゖ') {
            return None;
        }
        let katakana = char::from_u32(u32::from(character) + DISTANCE)?;
        katakana.nfd().map(|part| self.in_rom(part)).collect()
    }

    /// Like [`Self::all_exact`], but also returns `None` if the result is empty or all spaces.
    fn all_visible(&self, characters: impl IntoIterator<Item = char>) -> Option<Vec<Piece>> {
        self.all_exact(characters)
            .filter(|pieces| pieces.iter().any(|&piece| piece != Piece::SPACE))
    }
}

/// Returns a single ASCII character for a part of a large digit or for a Braille pattern, and
/// `None` for anything else. These characters form pictures, which a transliteration would spoil.
fn fallback(character: char) -> Option<char> {
    big::fallback(character).or(font::braille_fallback(character))
}

/// Returns the character without its accents. A negating stroke, as in `≠`, becomes a leading `!`.
fn without_marks(character: char) -> Vec<char> {
    let mut bare = Vec::new();
    if character.nfd().any(|part| part == NEGATION) {
        bare.push('!');
    }
    bare.extend(character.nfkd().filter(|&part| !is_combining_mark(part)));
    bare
}

/// Returns the characters of a grapheme in NFC, without those that only select a style. An emoji
/// sequence with zero-width joiners is reduced to its first emoji.
fn normalise(grapheme: &str) -> Vec<char> {
    if grapheme.is_ascii() {
        return grapheme.chars().collect();
    }
    let is_emoji = !grapheme.starts_with(char::is_alphabetic);
    let first_of_sequence = grapheme.chars().take_while(|&part| !(is_emoji && part == JOINER));
    first_of_sequence.filter(|&part| !is_style(part)).nfc().collect()
}

/// Returns whether `character` is a variation selector, a skin tone or an invisible formatting
/// character.
fn is_style(character: char) -> bool {
    matches!(character, '\u{FE00}'..='\u{FE0F}' | '\u{1F3FB}'..='\u{1F3FF}')
        || character.general_category() == GeneralCategory::Format
}

/// Normalises `text` as the typesetter does, and returns the result if it is exactly one character.
/// Returns `None` for a control character, and for the private-use characters that `escapes`
/// reserves for raw codes.
pub fn single_character(text: &str) -> Option<char> {
    match normalise(text)[..] {
        [character] if !character.is_control() && carried_code(character).is_none() => {
            Some(character)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use unicode_properties::GeneralCategoryGroup;

    use super::*;

    fn reading(typesetter: &Typesetter<'_>, line: &str) -> String {
        typesetter.line(line).iter().filter_map(|piece| piece.text).collect()
    }

    #[test]
    fn what_cannot_be_shown_is_spelt_out_and_never_vanishes() {
        let charset = Charset::default();
        for (line, expected) in [
            ("Vi\u{1EC7}t ﬁn", "Viet fin"),
            ("北京 서울", "BeiJing SeoUl"),
            ("a\u{2262}b", "a!≡b"),
            ("🦀👍🏽👨‍👩‍👧", "???"),
            ("🇩🇪", "DE"),
            ("باران بـــاران", "baran baran"),
            ("ㅇㅋ", "ngk"),
            ("10⁵ 10⁴⁵ m⁴ 1⅛ ⅛", "10^5 10^45 m4 1 1/8 1/8"),
            ("\u{301}x\u{E000}", "?x?"),
            ("♥\u{FE0F}a\u{200B}\u{AD}b\u{2009}c", "♥ab c"),
            ("a\tb\t\tc", "a   b       c"),
        ] {
            assert_eq!(reading(&Typesetter::new(&charset), line), expected);
        }
    }

    #[test]
    fn every_letter_of_a_living_alphabet_has_a_spelling() {
        let charset = Charset::default();
        let typesetter = Typesetter::new(&charset);
        let mut unknown = Vec::new();
        for letter in '\u{80}'..='\u{FFFF}' {
            let is_letter = letter.general_category_group() == GeneralCategoryGroup::Letter;
            let has_none =
                is_letter && spell(letter).next().is_none() && !spelling::is_kanji(letter);
            // These letters are newer than the tables of `any_ascii`.
            let is_new = matches!(u32::from(letter), 0x88F | 0xC5C | 0xCDC | 0xA7CE..=0xA7E2 | 0xAB6C..=0xAB6D);
            if has_none && !is_new && reading(&typesetter, &letter.to_string()) == "?" {
                unknown.push(letter.escape_unicode().to_string());
            }
        }
        assert_eq!(unknown, [""; 0]);
    }

    #[test]
    fn kanji_are_never_read_in_mandarin_beside_kana() {
        let charset = Charset::default();
        for (line, expected) in [
            ("5月3日(水)", "5月3日(水)"),
            ("東京は晴れ", "??ﾊ?ﾚ"),
            ("月曜日", "月?日"),
            ("北京 晴", "BeiJing Qing"),
        ] {
            assert_eq!(reading(&Typesetter::new(&charset), line), expected);
        }
    }

    #[test]
    fn a_transliterated_word_reads_as_it_does_alone() {
        let charset = Charset::default();
        let mut typesetter = Typesetter::new(&charset);
        typesetter.denied = "אע".chars().filter_map(font::glyph).collect();
        for word in ["אבגד", "רגע", "שאל"] {
            let (alone, line) = (reading(&typesetter, word), format!("טט {word} יי"));
            assert_eq!(reading(&typesetter, &line), format!("יי {alone} טט"));
        }
    }

    #[test]
    fn a_glyph_without_a_slot_gives_way_to_its_base_letter() {
        let charset = Charset::default();
        let mut typesetter = Typesetter::new(&charset);
        typesetter.denied = "ÇЖ€\\".chars().filter_map(font::glyph).collect();
        assert_eq!(reading(&typesetter, "Çeviri Ж € \\"), "Ceviri Zh EUR ?");
    }

    #[test]
    fn a_word_is_wholly_in_one_alphabet() {
        let charset = Charset::default();
        let mut typesetter = Typesetter::new(&charset);
        typesetter.denied = "цйλש".chars().filter_map(font::glyph).collect();
        assert_eq!(reading(&typesetter, "Пятница, мой вечер"), "Pyatnitsa, мои вечер");
        assert_eq!(reading(&typesetter, "καλά 5μs"), "kala 5μs");
        assert_eq!(reading(&typesetter, "שלום"), "slvm");
    }

    #[test]
    fn a_binding_beats_the_config_which_beats_the_rom() {
        let mut charset = Charset::default();
        let slashed = Bitmap::from([14, 17, 19, 21, 25, 17, 14, 1]);
        charset.glyphs.insert('0', slashed);
        let mut typesetter = Typesetter::new(&charset);
        assert_eq!(typesetter.line("0")[0].shape, Shape::Drawn(slashed));
        typesetter.bound.insert('0', Slot::from(5));
        assert_eq!(typesetter.line("0")[0].shape, Shape::Slot(Slot::from(5)));
    }

    #[test]
    fn right_to_left_text_is_turned_round_and_its_numbers_are_not() {
        let charset = Charset::default();
        let turned: String = ['ב', 'א'].iter().collect();
        let line = format!("{}{} (25)", 'א', 'ב');
        assert_eq!(reading(&Typesetter::new(&charset), &line), format!("(25) {turned}"));
    }
}
