//! The built-in 5x8 font, for characters that the ROM lacks.

use crate::hd44780::Bitmap;

/// `data/font.txt`, in order of the characters.
static GLYPHS: &[(char, [u8; 8])] = include!(concat!(env!("OUT_DIR"), "/font.rs"));

pub fn glyph(character: char) -> Option<Bitmap> {
    let index = GLYPHS.binary_search_by_key(&character, |&(drawn, _)| drawn).ok()?;
    Some(GLYPHS[index].1.into())
}

pub fn characters_drawn_as(bitmap: Bitmap) -> impl Iterator<Item = char> {
    GLYPHS.iter().filter(move |(_, rows)| *rows == bitmap.rows()).map(|&(character, _)| character)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_covers_the_alphabets_and_signs_that_the_manual_lists() {
        let ranges = ['!'..='~', '¡'..='¬', '®'..='ſ', 'Α'..='Ρ', 'Σ'..='ώ', 'Ѐ'..='џ', 'א'..='ת'];
        let signs = "€←↑→↓▁▂▃▄▅▆▇█♥✓✗🔔♪🔋🔒🌡⛅🌦⛈🌫🌨🌩🌤🔇🟢🔴".chars();
        for character in ranges.into_iter().flatten().chain(signs) {
            assert!(glyph(character).is_some_and(|drawn| drawn != Bitmap::BLANK), "{character}");
        }
    }

    #[test]
    fn no_capital_looks_like_its_small_letter() {
        for &(capital, _) in GLYPHS {
            for small in capital.to_lowercase().filter(|&small| small != capital) {
                assert_ne!(glyph(small), glyph(capital), "{capital}");
            }
        }
    }

    #[test]
    fn latin_letters_and_status_lights_can_be_told_apart() {
        let signs: Vec<char> =
            ('A'..='ſ').filter(|sign| sign.is_alphabetic()).chain("🔴🟡🟢🔊🔇".chars()).collect();
        let mut twins = Vec::new();
        for &sign in &signs {
            for &later in signs.iter().filter(|&&later| later > sign) {
                if glyph(later) == glyph(sign) {
                    twins.push((sign, later));
                }
            }
        }
        assert_eq!(twins, [('Ð', 'Đ')]);
    }

    #[test]
    fn only_tails_hang_below_a_capital() {
        let mut hanging = String::new();
        for &(character, rows) in GLYPHS {
            if character.is_uppercase() && rows[7] != 0 {
                hanging.push(character);
            }
        }
        assert_eq!(hanging, "ÇĄĘĢĮĶĻŅŊŖŞŢŲȘȚЂЏДЦЩ");
    }
}
