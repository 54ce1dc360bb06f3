//! Scrolls a line of text that is too long for its row.
//!
//! The whole line is typeset into a `strip`, of which a window is visible. A *step* moves the text
//! by one cell or pauses, and a *pass* is one full cycle of steps.
//!
//! The strip depends on which slots are available, and is typeset again when they change.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    Charset, Family, Piece, Shape, Typesetter, bidi,
    likeness::Likeness,
    strip::{self, Window},
};
use crate::hardware::hd44780::{Bitmap, Direction, Slot};

/// The most bytes of a line that are typeset during a frame. The limit keeps the panel's lock
/// short.
const MOST_SET_AT_ONCE: usize = 512;

/// How a marquee moves.
#[derive(Clone, Copy, Debug)]
pub struct Motion {
    /// The direction in which the text moves. Bouncing text starts in this direction. `None` means
    /// the direction in which the line can be read, which is left unless it is right-to-left text.
    pub direction: Option<Direction>,
    /// Whether the text reverses at each end, instead of wrapping round.
    pub bounces: bool,
    /// The number of blank cells between the end of the text and the start of its next repetition.
    pub gap: usize,
    /// The number of steps for which the text rests at the start of a pass, and at the far end of a
    /// bounce.
    pub pause: u64,
}

impl Default for Motion {
    fn default() -> Self {
        Self { direction: None, bounces: false, gap: 3, pause: 0 }
    }
}

/// How many passes a line makes. It makes more than `least` only so that text which changed in the
/// middle of a pass is shown whole.
#[derive(Clone, Copy)]
pub struct Passes {
    pub least: u32,
    pub most: u32,
}

impl Passes {
    pub const ENDLESS: Self = Self::at_least(u32::MAX);

    pub const fn at_least(least: u32) -> Self {
        Self { least, most: u32::MAX }
    }
}

/// One scrolling line and its position.
pub struct Marquee {
    /// The number of steps since the line started to scroll. The caller increments it.
    pub step: u64,
    line: String,
    width: usize,
    motion: Motion,
    strip: Vec<Piece>,
    /// Whether the text begins at the right end of `strip`.
    begins_at_right: bool,
    /// The state of the slots for which `strip` was typeset. `None` means that the current line has
    /// not yet been typeset in full.
    slots: Option<Slots>,
    /// `Some` if the line must be typeset again, but is too long for that to be done during a
    /// frame. [`Self::prepare`] then typesets it for this state of the slots.
    pending: Option<Slots>,
    /// One piece for each different glyph that the start of the line has and the ROM lacks. This is
    /// `None` until it is first needed.
    glyphs: Option<Vec<Piece>>,
    /// Whether the last restart was caused by new text that kept at least half of the old words.
    was_reworded: bool,
    /// The number, counted from 1, of the first pass that shows the present text from its start.
    /// It is 0 if the text has never changed.
    first_whole_pass: u64,
}

/// The slots that are available to a line, copied from the fields of a [`Typesetter`].
#[derive(PartialEq, Eq)]
struct Slots {
    bound: BTreeMap<char, Slot>,
    slotted: BTreeSet<Bitmap>,
    free: usize,
    plain_marks: BTreeSet<Family>,
}

impl Marquee {
    pub fn new(line: String, width: usize, motion: Motion) -> Self {
        Self {
            step: 0,
            line,
            width,
            motion,
            strip: Vec::new(),
            begins_at_right: false,
            slots: None,
            pending: None,
            glyphs: None,
            was_reworded: false,
            first_whole_pass: 0,
        }
    }

    /// Sets the line and the width of the window. An update of the same text, such as a new number
    /// in it, keeps the scroll position. Different text scrolls from the beginning.
    pub(super) fn show(&mut self, line: &str, width: usize) {
        if self.width != width {
            (self.width, self.slots) = (width, None);
        }
        let line = line.trim_end();
        if self.line == line {
            return;
        }
        let likeness = Likeness::of(&self.line, line);
        let keeps_place = match likeness {
            Likeness::SameWords => true,
            // Changed words restart the line, but not twice running before its end has been shown.
            // Otherwise a line whose words keep changing could never be read to its end.
            Likeness::MostWords => self.was_reworded && self.steps_unread() > 0,
            Likeness::Different => false,
        };
        if keeps_place && !line.is_empty() {
            self.line = line.into();
            self.slots = None;
            self.glyphs = None;
            // The text stands at its start during the pause with which each pass begins.
            let is_at_start = self.phase() <= self.motion.pause;
            self.first_whole_pass = self.passes() + if is_at_start { 1 } else { 2 };
        } else {
            *self = Self::new(line.into(), self.width, self.motion);
            self.was_reworded = likeness == Likeness::MostWords;
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.line.is_empty()
    }

    /// Whether the present line has been typeset, and is too long for the window.
    pub(super) fn is_known_to_move(&self) -> bool {
        self.slots.is_some() && self.overhang() > 0
    }

    /// Returns the number of steps in one pass, for the line as it was last typeset. The result is
    /// 0 if the text fits without scrolling.
    pub fn period(&self) -> u64 {
        match self.overhang() {
            0 => 0,
            overhang if self.motion.bounces => 2 * (self.motion.pause + overhang),
            _ => self.motion.pause + (self.strip.len() + self.motion.gap) as u64,
        }
    }

    /// Returns the number of cells by which the strip is longer than the window.
    fn overhang(&self) -> u64 {
        self.strip.len().saturating_sub(self.width) as u64
    }

    /// Returns the number of steps that remain until the end of the line has become visible and one
    /// further pause has passed. The result is 0 after that, and for text that fits.
    pub fn steps_unread(&self) -> u64 {
        match self.overhang() {
            0 => 0,
            overhang => (2 * self.motion.pause + overhang).saturating_sub(self.step),
        }
    }

    /// Returns the number of complete passes.
    fn passes(&self) -> u64 {
        self.step.checked_div(self.period()).unwrap_or(0)
    }

    /// Returns the number of steps since the present pass began.
    fn phase(&self) -> u64 {
        self.step.checked_rem(self.period()).unwrap_or(0)
    }

    /// Returns whether `passes` are complete. This is always true of text that fits.
    pub fn has_made(&self, passes: Passes) -> bool {
        let goal = self.first_whole_pass.min(passes.most.into()).max(passes.least.into());
        self.period() == 0 || self.passes() >= goal
    }

    /// Whether the present text has been shown from its start to its end.
    pub fn has_been_shown_whole(&self) -> bool {
        let start = self.first_whole_pass.saturating_sub(1) * self.period();
        self.step >= start + self.motion.pause + self.overhang()
    }

    /// Moves the text to its start, and counts the present pass as complete.
    pub fn end_pass(&mut self) {
        self.step = self.step.checked_next_multiple_of(self.period()).unwrap_or(0);
    }

    pub(super) fn glyphs(&mut self, typesetter: &Typesetter<'_>) -> &[Piece] {
        self.glyphs.get_or_insert_with(|| {
            let mut unsparing = typesetter.clone();
            unsparing.plain_marks.clear();
            let mut glyphs = Vec::new();
            for (_, piece) in unsparing.pieces(head(&self.line)) {
                if matches!(piece.shape, Shape::Drawn(_)) && !glyphs.contains(&piece) {
                    glyphs.push(piece);
                }
            }
            glyphs
        })
    }

    /// Typesets the line again if the available slots have changed. This normally waits for the
    /// start of a pass. It happens at once if the line is new, if the characters bound to slots (by
    /// `cgram-load --as`) have changed, or if a glyph has been denied a slot.
    fn keep_set(&mut self, typesetter: &Typesetter<'_>) {
        let is_bound_alike =
            self.slots.as_ref().is_some_and(|slots| slots.bound == typesetter.bound);
        if is_bound_alike && self.phase() > 0 && typesetter.denied.is_empty() {
            return;
        }
        let slots = Slots {
            bound: typesetter.bound.clone(),
            slotted: typesetter.slotted.clone(),
            free: typesetter.free_slots,
            plain_marks: typesetter.plain_marks.clone(),
        };
        if self.slots.as_ref() == Some(&slots) {
            return;
        }
        if self.line.len() <= MOST_SET_AT_ONCE {
            self.set(self.line.len(), typesetter);
            self.slots = Some(slots);
            return;
        }
        // The line is too long to typeset now, so leave that to `prepare`. If there is no strip
        // yet, the start of the line is enough for this frame.
        if self.strip.is_empty() {
            self.set(head(&self.line).len(), typesetter);
        }
        self.pending = Some(slots);
    }

    /// Typesets a line that was too long to typeset during the last frame, if there is one. Call
    /// this method while the panel is not locked.
    pub fn prepare(&mut self, charset: &Charset) {
        let Some(slots) = self.pending.take() else { return };
        let mut typesetter = Typesetter::new(charset);
        typesetter.bound = slots.bound.clone();
        typesetter.slotted = slots.slotted.clone();
        typesetter.free_slots = slots.free;
        typesetter.plain_marks = slots.plain_marks.clone();
        self.set(self.line.len(), &typesetter);
        self.slots = Some(slots);
    }

    /// Typesets the first `length` bytes of the line. The period may change, so `step` is adjusted
    /// to keep the number of completed passes and the position within the current pass.
    fn set(&mut self, length: usize, typesetter: &Typesetter<'_>) {
        let (passes, phase) = (self.passes(), self.phase());
        let window = Window { width: self.width, gap: self.motion.gap };
        self.strip = strip::set(self.line[..length].trim_end(), window, typesetter);
        self.begins_at_right = bidi::begins_at_right(&self.strip, &self.line);
        self.step = passes * self.period() + phase.min(self.period().saturating_sub(1));
    }

    pub(super) fn window(&mut self, typesetter: &Typesetter<'_>) -> Vec<Piece> {
        self.keep_set(typesetter);
        let turn = self.strip.len().max(self.width) + self.motion.gap;
        let mut window = Vec::new();
        for cell in self.start()..self.start() + self.width {
            window.push(match self.strip.get(cell % turn) {
                Some(&Piece { shape: Shape::Drawn(bitmap), text: Some(text), .. })
                    if typesetter.denied.contains(&bitmap) =>
                {
                    typesetter.plain(text)
                }
                Some(&piece) => piece,
                None => Piece::SPACE,
            });
        }
        window
    }

    /// Returns the index in the strip of the cell at the window's left edge.
    fn start(&self) -> usize {
        let Motion { direction, bounces, pause, .. } = self.motion;
        let period = self.period();
        let Some(phase) = self.step.checked_rem(period) else { return 0 };
        // The window goes from `origin`, and `span` cells take it back there or to the other end.
        let (travelled, origin, span) = if !bounces {
            let beginning = if self.begins_at_right { self.overhang() } else { 0 };
            (phase.saturating_sub(pause), beginning, period - pause)
        } else if phase < period / 2 {
            (phase.saturating_sub(pause), 0, self.overhang())
        } else {
            let way_back = (phase - period / 2).saturating_sub(pause);
            (self.overhang() - way_back, 0, self.overhang())
        };
        let natural = if self.begins_at_right { Direction::Right } else { Direction::Left };
        match direction.unwrap_or(natural) {
            Direction::Left => (origin + travelled) as usize,
            Direction::Right => (origin + span - travelled) as usize,
        }
    }
}

/// Returns the longest prefix of `line` that may be typeset during a frame.
fn head(line: &str) -> &str {
    (0..=MOST_SET_AT_ONCE).rev().find_map(|end| line.get(..end)).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::{Align, MarqueeRow, windows};

    /// Returns what a window of three cells shows at each step of one pass, and at the first step
    /// of the next pass, joined by `|`.
    fn pass(line: &str, direction: Direction, bounces: bool) -> String {
        pass_of(line, Motion { direction: Some(direction), bounces, gap: 1, pause: 0 })
    }

    fn pass_of(line: &str, motion: Motion) -> String {
        let charset = Charset::default();
        let mut marquee = Marquee::new(line.into(), 3, motion);
        let mut frames: Vec<String> = Vec::new();
        while marquee.step <= marquee.period() {
            let window = marquee.window(&Typesetter::new(&charset));
            marquee.step += 1;
            frames.push(window.iter().filter_map(|piece| piece.text).collect());
        }
        frames.join("|")
    }

    #[test]
    fn text_goes_round_either_way() {
        assert_eq!(pass("abcd", Direction::Left, false), "abc|bcd|cd |d a| ab|abc");
        assert_eq!(pass("abcd", Direction::Right, false), "abc| ab|d a|cd |bcd|abc");
    }

    #[test]
    fn right_to_left_text_starts_at_its_beginning_and_moves_right() {
        let latin = |frames: String| {
            frames.replace('א', "a").replace('ב', "b").replace('ג', "c").replace('ד', "d")
        };
        let motion = Motion { gap: 1, ..Motion::default() };
        assert_eq!(latin(pass_of("אבגד", motion)), "cba|dcb| dc|a d|ba |cba");
        assert_eq!(latin(pass_of("אבגד", Motion { bounces: true, ..motion })), "cba|dcb|cba");
        assert_eq!(latin(pass("אבגד", Direction::Left, false)), "cba|ba |a d| dc|dcb|cba");
        assert_eq!(pass_of("باران", motion), "bar|ara|ran|an |n b| ba|bar", "it is transliterated");
    }

    #[test]
    fn bouncing_text_turns_at_its_ends() {
        assert_eq!(pass("abcde", Direction::Left, true), "abc|bcd|cde|bcd|abc");
        assert_eq!(pass("abcde", Direction::Right, true), "cde|bcd|abc|bcd|cde");
    }

    #[test]
    fn a_pause_is_at_the_start_and_at_the_far_end_of_a_bounce() {
        let motion = Motion { gap: 0, pause: 2, ..Motion::default() };
        assert_eq!(pass_of("abcd", motion), "abc|abc|abc|bcd|cda|dab|abc");
        assert_eq!(
            pass_of("abcd", Motion { bounces: true, ..motion }),
            "abc|abc|abc|bcd|bcd|bcd|abc"
        );
    }

    #[test]
    fn every_word_keeps_one_form_and_the_rows_never_need_a_ninth_slot() {
        let charset = Charset::default();
        let typesetter = Typesetter::new(&charset);
        let lines = ["Пятница, вечер: дождь и ветер, будет холодно", "Шёл"];
        let mut rows = lines.map(|line| {
            let mut row = MarqueeRow::new(16, Align::Left, Motion::default());
            row.set_line(line);
            row
        });
        let mut entered = String::new();
        for step in 0..60 {
            rows[0].marquee.step = step;
            let visible = windows(&mut rows, &typesetter);
            assert!(strip::glyphs_to_find(&visible.concat(), &typesetter).len() <= Slot::COUNT);
            let [moving, still]: [String; 2] =
                [0, 1].map(|row| visible[row].iter().filter_map(|piece| piece.text).collect());
            assert_eq!(still.trim_end(), "Шёл");
            let overlap: String = moving.chars().take(15).collect();
            assert!(step == 0 || entered.ends_with(&overlap), "{entered} and then {moving}");
            entered += &moving[if step == 0 { 0 } else { overlap.len() }..];
        }
        let words: Vec<_> =
            entered.split([' ', ',', ':']).filter(|word| !word.is_empty()).collect();
        assert!(words.iter().all(|word| word.is_ascii() || !word.contains(|c: char| c.is_ascii())));
        assert!(words.iter().any(|word| word.is_ascii()) && !entered.is_ascii(), "{entered}");
    }

    #[test]
    fn text_that_fits_stands_still() {
        assert_eq!(pass("a", Direction::Right, false), "a  ");
        assert_eq!(pass("abc  ", Direction::Left, true), "abc");
    }

    #[test]
    fn an_exponent_does_not_join_its_number() {
        assert_eq!(pass("2⁵", Direction::Left, false), "2^5");
    }

    #[test]
    fn a_frame_typesets_only_the_start_of_a_long_line_and_the_rest_is_prepared_later() {
        let charset = Charset::default();
        let typesetter = Typesetter::new(&charset);
        let mut marquee = Marquee::new("éàx".repeat(1000), 3, Motion::default());
        let first = marquee.window(&typesetter);
        assert!(marquee.strip.len() <= MOST_SET_AT_ONCE);
        marquee.prepare(&charset);
        assert_eq!(marquee.strip.len(), 3000);
        assert_eq!(marquee.window(&typesetter), first);
        assert!(marquee.pending.is_none());
    }
}
