//! Makes a change that an outage has delayed, without replacing the text that is newer than it.

use std::mem;

use super::{Canvas, Effects};
use crate::{
    hardware::hd44780::Slot,
    screen::record::{Notice, Record},
    screen::{Glyph, Load, Screen},
    sys::uptime::Uptime,
};

/// A change that is due.
#[derive(Clone, Copy)]
pub struct Due {
    /// When it was first due.
    pub at: Uptime,
    /// Whether an outage has held it up since.
    pub is_delayed: bool,
    /// Whether it only moves or completes text that has been drawn before. A step does not make the
    /// text newer, and neither posts a notice nor restarts its time.
    pub is_step: bool,
}

/// What one frame has done, as the records before and after it.
pub struct Change {
    pub before: Record,
    pub after: Record,
    pub effects: Effects,
    /// Whether the shared record has had the change, so that others could undo it.
    pub was_shared: bool,
}

impl Canvas<'_> {
    /// Lets `draw` make a change. If that is delayed, it does not replace newer text.
    pub fn draw<T>(&mut self, due: Due, draw: impl FnOnce(&mut Self) -> T) -> T {
        (self.due_at, self.is_step) = (due.at, due.is_step);
        if due.is_step || !due.is_delayed {
            return draw(self);
        }
        let before = self.record.clone();
        let value = draw(self);
        let after = mem::replace(self.record, before.clone());
        let effects = mem::take(&mut self.effects);
        self.redo(Change { before, after, effects, was_shared: false });
        value
    }

    /// Makes `change` again, whether or not the record already has it. Newer text stays, and a
    /// notice gets its whole time, unless another command has removed it.
    pub fn redo(&mut self, change: Change) {
        let is_dismissed = self.is_notice_dismissed(&change);
        let Change { before, after, mut effects, .. } = change;
        if is_dismissed {
            (effects.posted, effects.switches_backlight) = (None, false);
        }
        self.redo_settings(&before.base, &after.base);
        self.redo_notices(&before, &after, &effects);
        self.redo_text(&after);
        // A backlight setting that is a notice has been posted again with the other notices.
        if effects.switches_backlight && effects.posted.is_none() {
            self.record.base.backlight = after.base.backlight;
            self.record.last_lit = after.last_lit;
        }
        self.effects = effects;
    }

    /// Whether the record had the notice of `change`, and has lost it before its time was up.
    fn is_notice_dismissed(&self, change: &Change) -> bool {
        let Some(posted) = change.after.notices.of(self.writer) else { return false };
        change.was_shared && self.notice_end().is_none() && self.now < posted.ends_at
    }

    fn redo_settings(&mut self, before: &Screen, after: &Screen) {
        let base = &mut self.record.base;
        base.shift = after.shift;
        if after.cursor != before.cursor {
            base.cursor = after.cursor;
        }
        if after.is_on != before.is_on {
            base.is_on = after.is_on;
        }
        for slot in Slot::all().filter(|&slot| after.glyph(slot) != before.glyph(slot)) {
            if let Some(Glyph::Loaded(bitmap, binding)) = after.glyph(slot) {
                base.load(&[Load { slot, bitmap, binding }], self.charset);
            } else if before.glyph(slot).is_some_and(Glyph::is_loaded) {
                base.free(slot);
            }
        }
    }

    fn redo_text(&mut self, after: &Record) {
        let Record { base, due_times, .. } = self.record;
        let due_at = after.due_times.get(&self.writer);
        base.adopt(&after.base, self.writer, |other| due_times.get(&other) > due_at, self.charset);
        if let Some(&due_at) = due_at {
            self.record.date(self.writer, due_at);
        }
    }

    fn redo_notices(&mut self, before: &Record, after: &Record, effects: &Effects) {
        let has = |record: &Record, notice: &Notice| {
            record
                .notices
                .iter()
                .any(|it| it.writer == notice.writer && it.ends_at == notice.ends_at)
        };
        self.record.notices.retain(|notice| has(after, notice) || !has(before, notice));
        let Some(own) = after.notices.of(self.writer) else {
            return;
        };
        if let Some(age) = effects.posted {
            let notice = Notice { ends_at: self.now + own.duration, ..own.clone() };
            self.record.notices.post(notice, age, after.base.size());
        } else if let Some(notice) = self.record.notices.of_mut(self.writer) {
            notice.content = own.content.clone();
        }
    }
}
