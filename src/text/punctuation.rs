//! Finds the punctuation that gives way to letters when slots are short.
//!
//! A mark such as `“` or `…` loses little as `"` or `...`, but a letter without its glyph loses its
//! accent, or takes its whole word into another alphabet.

use any_ascii::any_ascii_char;
use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};

use super::{Piece, Shape, big};

/// Marks that are shown alike: either all as themselves, or all in ASCII. The two sides of a pair,
/// such as `«` and `»`, are one family, and any other mark is a family by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Family(char);

impl Family {
    /// Returns `None` unless `character` is punctuation that has a different form in ASCII.
    pub fn of(character: char) -> Option<Self> {
        use GeneralCategory::{
            ClosePunctuation, FinalPunctuation, InitialPunctuation, OpenPunctuation,
        };
        if character.is_ascii()
            || character.general_category_group() != GeneralCategoryGroup::Punctuation
            || big::fallback(character).is_some()
        {
            return None;
        }
        let ascii = any_ascii_char(character).chars().next()?;
        Some(Self(match character.general_category() {
            OpenPunctuation | ClosePunctuation | InitialPunctuation | FinalPunctuation => {
                match ascii {
                    '>' => '<',
                    ']' => '[',
                    ')' => '(',
                    other => other,
                }
            }
            _ => character,
        }))
    }

    /// Returns the family of a piece that needs a slot, if that piece is such punctuation.
    pub fn of_glyph(piece: &Piece) -> Option<Self> {
        if matches!(piece.shape, Shape::Drawn(_)) { Self::of(piece.text?) } else { None }
    }

    /// Returns the families that need slots among `pieces`, in order of appearance.
    pub fn all_in<'a>(pieces: impl IntoIterator<Item = &'a Piece>) -> Vec<Self> {
        let mut families = Vec::new();
        for family in pieces.into_iter().filter_map(Self::of_glyph) {
            if !families.contains(&family) {
                families.push(family);
            }
        }
        families
    }
}
