//! The rows of `scroll` and `watch`. They are laid out as by `print`, and whatever that would cut
//! off scrolls instead.

use std::{collections::BTreeSet, slice};

use super::{
    Align, Family, Layout, Marquee, Motion, Piece, Shape, Typesetter, fields::Justified, strip,
};

/// One row and its line.
pub struct MarqueeRow {
    line: String,
    layout: Layout,
    /// The part of the line that scrolls. It is empty if the line fits.
    pub marquee: Marquee,
}

/// The cells of a row that stand still, to the left and to the right of any that scroll.
struct Still {
    before: Vec<Piece>,
    after: Vec<Piece>,
}

impl MarqueeRow {
    pub fn new(width: usize, align: Align, motion: Motion) -> Self {
        let layout = Layout { width, height: 1, indent: 0, align, wraps: false };
        Self { line: String::new(), layout, marquee: Marquee::new(String::new(), width, motion) }
    }

    /// Replaces the line, and returns whether the new one differs.
    pub fn set_line(&mut self, line: &str) -> bool {
        if self.line == line {
            return false;
        }
        line.clone_into(&mut self.line);
        // Which of several fields scrolls is known only once they have been typeset.
        if !self.has_fields() {
            self.marquee.show(line, self.layout.width);
        }
        true
    }

    /// Whether the line was too long to fit when it was last drawn.
    pub fn is_moving(&self) -> bool {
        self.marquee.period() > 0
    }

    fn has_fields(&self) -> bool {
        self.layout.align == Align::Justify && self.line.contains('\t')
    }

    /// Lays the line out, and gives the marquee whatever does not fit.
    fn arrange(&mut self, typesetter: &Typesetter<'_>) -> Still {
        let mut still = Still { before: Vec::new(), after: Vec::new() };
        if self.marquee.is_known_to_move() && !self.has_fields() {
            return still;
        }
        let justified = self.layout.justify(&self.line, &typesetter.for_line(&self.line));
        if let Some(Justified { before, longest: (text, shown), after, is_clipped: true }) =
            justified
        {
            self.marquee.show(text, shown.len());
            return Still { before, after };
        }
        let block = self.layout.first_block(slice::from_ref(&self.line), typesetter);
        self.marquee.show(if block.is_clipped { &self.line } else { "" }, self.layout.width);
        if !block.is_clipped {
            still.before = block.rows.concat();
        }
        still
    }
}

/// Returns the visible pieces of each row. The cells that stand still get their slots first. The
/// remaining slots are divided equally among the marquees that need any.
pub fn windows(rows: &mut [MarqueeRow], typesetter: &Typesetter<'_>) -> Vec<Vec<Piece>> {
    let mut stills: Vec<Still> = rows.iter_mut().map(|row| row.arrange(typesetter)).collect();
    if rows.iter().all(|row| row.marquee.is_empty()) {
        return stills.into_iter().map(|still| still.before).collect();
    }
    let mut typesetter = typesetter.clone();
    let marks = marks_to_give_up(rows, &stills, &typesetter);
    if !marks.is_subset(&typesetter.plain_marks) {
        typesetter.plain_marks.extend(marks);
        stills = rows.iter_mut().map(|row| row.arrange(&typesetter)).collect();
    }
    for cells in stills.iter().flat_map(|still| [&still.before, &still.after]) {
        let glyphs = strip::glyphs_to_find(cells, &typesetter);
        typesetter.free_slots = typesetter.free_slots.saturating_sub(glyphs.len());
        typesetter.slotted.extend(glyphs);
    }
    let needs = rows.iter_mut().map(|row| row.marquee.glyphs(&typesetter).len());
    typesetter.free_slots /= needs.filter(|&glyphs| glyphs > 0).count().max(1);

    let mut windows = Vec::new();
    for (MarqueeRow { marquee, .. }, Still { before, after }) in rows.iter_mut().zip(stills) {
        let moving = if marquee.is_empty() { Vec::new() } else { marquee.window(&typesetter) };
        windows.push([before, moving, after].concat());
    }
    windows
}

/// Returns all the punctuation that needs slots if any row has more glyphs than its equal share of
/// them, and otherwise none. A mark then keeps one form for as long as its line scrolls.
fn marks_to_give_up(
    rows: &mut [MarqueeRow],
    stills: &[Still],
    typesetter: &Typesetter<'_>,
) -> BTreeSet<Family> {
    let mut needs = Vec::new();
    for (row, Still { before, after }) in rows.iter_mut().zip(stills) {
        let mut glyphs = [before, row.marquee.glyphs(typesetter), after].concat();
        glyphs.retain(|piece| matches!(piece.shape, Shape::Drawn(_)));
        needs.extend((!glyphs.is_empty()).then_some(glyphs));
    }
    let share = typesetter.free_slots / needs.len().max(1);
    if needs.iter().all(|glyphs| strip::glyphs_to_find(glyphs, typesetter).len() <= share) {
        return BTreeSet::new();
    }
    Family::all_in(needs.iter().flatten()).into_iter().collect()
}
