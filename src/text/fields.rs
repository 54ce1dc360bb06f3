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
    /// Returns `None` if the line has no tab, or if its fields have too little room. A line that
    /// ends in tabs may have no room for their gaps, and yet fit with ordinary tab stops. If
    /// `fits_plainly` says so, that gives `None` too.
    pub fn of(
        line: &'a str,
        width: usize,
        typesetter: &Typesetter<'_>,
        fits_plainly: impl FnOnce() -> bool,
    ) -> Option<Self> {
        // Anything beyond the width only needs to be known to exist, however much there is of it.
        let texts: Vec<&str> = line.split('\t').take(width + 3).collect();
        if texts.len() == 1 || texts.len() > width + 2 {
            return None;
        }
        let typeset = |text: &str| -> Vec<Piece> {
            typesetter.pieces(text).map(|(_, piece)| piece).take(width + 1).collect()
        };
        let mut fields: Vec<_> = texts.iter().map(|text| typeset(text)).collect();
        let longest = (0..fields.len()).rev().max_by_key(|&index| fields[index].len())?;
        let others = fields.iter().map(Vec::len).sum::<usize>() - fields[longest].len();
        let wanted = typeset(texts[longest].trim_end()).len();

        // The width of the gap after each field but the last.
        let mut gaps = vec![1; fields.len() - 1];
        if others + wanted + gaps.len() > width {
            if fits_plainly() {
                return None;
            }
            // An empty field needs no gap, so only those between two texts are kept.
            let last = fields.iter().rposition(|field| !field.is_empty())?;
            for (index, gap) in gaps.iter_mut().enumerate() {
                *gap = usize::from(index < last && !fields[index].is_empty());
            }
        }
        let room = width.checked_sub(others + gaps.iter().sum::<usize>())?;
        let is_clipped = wanted > room;
        if is_clipped && room < FEWEST_CELLS {
            return None;
        }
        fields[longest].truncate(room);
        for _ in fields[longest].len()..room {
            *gaps.iter_mut().min()? += 1;
        }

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
            if let Some(&gap) = gaps.get(index) {
                side.extend(vec![Piece::SPACE; gap]);
            }
        }
        Some(row)
    }

    pub fn into_pieces(self) -> Vec<Piece> {
        [self.before, self.longest.1, self.after].concat()
    }
}
