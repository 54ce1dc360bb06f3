//! The built-in 5x8 font, for characters that the controller's character ROM lacks.

use crate::hardware::hd44780::Bitmap;

/// Each character and its eight rows of dots, sorted by character. `build.rs` generates this table
/// from `data/font.txt`.
static GLYPHS: &[(char, [u8; 8])] = include!(concat!(env!("OUT_DIR"), "/font.rs"));

pub fn glyph(character: char) -> Option<Bitmap> {
    if let Some(dots) = braille_dots(character) {
        return Some(braille(dots));
    }
    let index = GLYPHS.binary_search_by_key(&character, |&(drawn, _)| drawn).ok()?;
    Some(GLYPHS[index].1.into())
}

/// Returns the raised dots of a Braille pattern as a bit mask, or `None` for any other character.
/// Unicode puts dot N in bit N - 1 of the code point.
fn braille_dots(character: char) -> Option<u8> {
    u32::from(character).checked_sub(0x2800)?.try_into().ok()
}

/// Draws a Braille pattern. Each Braille dot is two by two pixels, so that the pattern fills the
/// cell, because programs use these patterns to draw graphs.
fn braille(dots: u8) -> Bitmap {
    // The Braille numbers of the left and the right dot in each row, from top to bottom.
    const ROWS: [(u8, u8); 4] = [(1, 4), (2, 5), (3, 6), (7, 8)];
    let is_raised = |dot: u8| dots & (1 << (dot - 1)) != 0;
    Bitmap::from(std::array::from_fn(|y| {
        let (left, right) = ROWS[y / 2];
        Bitmap::pack_row([
            is_raised(left),
            is_raised(left),
            false,
            is_raised(right),
            is_raised(right),
        ])
    }))
}

/// Returns an ASCII character that is about as dense as a Braille pattern, for use when no CGRAM
/// slot is free for the pattern. Returns `None` if `character` is not Braille.
pub fn braille_fallback(character: char) -> Option<char> {
    Some(match braille_dots(character)?.count_ones() {
        0 => ' ',
        1..=2 => '.',
        3..=5 => ':',
        _ => '#',
    })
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
        let signs = "€←↑→↓▁▂▃▄▅▆▇█♥✓✗🔔♪🔋🔒🌡⛅🌦⛈🌫🌨🌩🌤🔇🟢🔴年月日火水木金土".chars();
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
