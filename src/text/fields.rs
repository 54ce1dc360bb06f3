//! Justifies a line: its tabs divide it into *fields*, and stretch so that the line fills its row.

use super::{Piece, Typesetter, bidi::to_visual_order};

/// A field that would be cut to fewer cells than this could not be read.
const FEWEST_CELLS: usize = 3;

/// A row that its fields fill exactly. Only the longest field may have lost its end.
pub struct Justified<'a> {
    pub before: Vec<Piece>,
    /// The text of the longest field, and as much of it as has room.
    pub longest: (&'a str, Vec<Piece>),
    pub after: Vec<Piece>,
    pub is_clipped: bool,
}

impl<'a> Justified<'a> {
    /// Returns `None` if the line has no tab, or if its fields have too little room.
    pub fn of(line: &'a str, width: usize, typesetter: &Typesetter<'_>) -> Option<Self> {
        // Anything beyond the width only needs to be known to exist, however much there is of it.
        let texts: Vec<&str> = line.split('\t').take(width + 2).collect();
        let gaps = texts.len() - 1;
        if gaps == 0 {
            return None;
        }
        let typeset = |text: &str| -> Vec<Piece> {
            typesetter.pieces(text).map(|(_, piece)| piece).take(width + 1).collect()
        };
        let mut fields: Vec<_> = texts.iter().map(|text| typeset(text)).collect();
        let longest = (0..=gaps).rev().max_by_key(|&index| fields[index].len())?;
        let others = fields.iter().map(Vec::len).sum::<usize>() - fields[longest].len();
        let room = width.checked_sub(others + gaps)?;
        let is_clipped =
            fields[longest].len() > room && typeset(texts[longest].trim_end()).len() > room;
        if is_clipped && room < FEWEST_CELLS {
            return None;
        }
        fields[longest].truncate(room);

        let free = width - others - fields[longest].len();
        let mut row = Self {
            before: Vec::new(),
            longest: (texts[longest], Vec::new()),
            after: Vec::new(),
            is_clipped,
        };
        for (index, (field, text)) in fields.into_iter().zip(texts).enumerate() {
            let field = to_visual_order(field, text, typesetter);
            let side = if index < longest { &mut row.before } else { &mut row.after };
            if index == longest {
                row.longest.1 = field;
            } else {
                side.extend(field);
            }
            if index < gaps {
                side.extend(vec![Piece::SPACE; free / gaps + usize::from(index < free % gaps)]);
            }
        }
        Some(row)
    }

    pub fn into_pieces(self) -> Vec<Piece> {
        [self.before, self.longest.1, self.after].concat()
    }
}
