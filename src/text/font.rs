//! The built-in 5x8 font, for characters that the ROM lacks.

use std::{collections::BTreeMap, sync::LazyLock};

use super::rom::parse_code_point;
use crate::hd44780::Bitmap;

static GLYPHS: LazyLock<BTreeMap<char, Bitmap>> =
    LazyLock::new(|| parse(include_str!("../../data/font.txt")));

pub fn glyph(character: char) -> Option<Bitmap> {
    GLYPHS.get(&character).copied()
}

fn parse(text: &str) -> BTreeMap<char, Bitmap> {
    let mut glyphs = BTreeMap::new();
    let mut lines = text.lines();
    while let Some(header) = lines.find(|line| line.starts_with("U+")) {
        let mut band: Vec<_> =
            lines.by_ref().take(Bitmap::HEIGHT).map(str::split_ascii_whitespace).collect();
        for character in header.split_ascii_whitespace().filter_map(parse_code_point) {
            let rows = std::array::from_fn(|y| {
                let art = band.get_mut(y).and_then(Iterator::next).unwrap_or_default();
                Bitmap::pack_row(art.bytes().map(|mark| mark == b'#'))
            });
            glyphs.insert(character, Bitmap::from(rows));
        }
    }
    glyphs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_band_of_the_file_is_whole_and_no_character_stands_twice() {
        let lines: Vec<&str> = include_str!("../../data/font.txt").lines().collect();
        let mut total = 0;
        for (at, header) in lines.iter().enumerate().filter(|(_, line)| line.starts_with("U+")) {
            let count = header.split_whitespace().count();
            total += count;
            for row in &lines[at + 1..at + 9] {
                let is_art = |art: &str| art.len() == 5 && art.chars().all(|c| ".#".contains(c));
                assert!(row.split_whitespace().all(is_art), "under {header}");
                assert_eq!(row.split_whitespace().count(), count, "under {header}");
            }
        }
        assert_eq!(GLYPHS.len(), total);
    }

    #[test]
    fn it_covers_the_alphabets_and_signs_that_the_manual_lists() {
        let ranges = ['!'..='~', '¡'..='¬', '®'..='ſ', 'Α'..='Ρ', 'Σ'..='ώ', 'Ѐ'..='џ', 'א'..='ת'];
        let signs = "€←↑→↓▁▂▃▄▅▆▇█♥✓✗🔔♪🔋🔒🌡".chars();
        for character in ranges.into_iter().flatten().chain(signs) {
            assert!(glyph(character).is_some_and(|it| it != Bitmap::BLANK), "{character}");
        }
    }

    #[test]
    fn no_capital_looks_like_its_small_letter() {
        let twins: String = GLYPHS
            .keys()
            .filter(|capital| capital.to_lowercase().ne([**capital]))
            .filter(|&&capital| capital.to_lowercase().all(|small| glyph(small) == glyph(capital)))
            .collect();
        assert_eq!(twins, "");
    }
}
