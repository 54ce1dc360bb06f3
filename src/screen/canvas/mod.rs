//! The surface that a command draws on. Nothing here touches a device or a file.
//!
//! A [`Canvas`] is one writer's view of the record during a frame. It directs each change to the
//! base or to the writer's notice, and collects in [`Effects`] whatever else the frame must do.
//! [`Printer`] lays out lines of text on a canvas. Text is written as a [`Block`], which holds the
//! rows of cell contents for one region of the screen. A [`Change`] is a frame that has not reached
//! the panel, and can be made again on a later record.

mod delay;
mod ownership;
mod printer;

use std::time::Duration;

pub use self::{
    delay::{Change, Due},
    printer::{Keep, Printer, Style},
};
use crate::{
    screen::record::{Age, Content, Notice, Notices, Record, StartOrder},
    screen::{Area, Backlight, BacklightChange, Layer, Region, Screen, Writer},
    sys::uptime::Uptime,
    text::{Block, Charset, Typesetter},
};

/// One writer's view of the record.
pub struct Canvas<'a> {
    record: &'a mut Record,
    charset: &'a Charset,
    writer: Writer,
    /// The time of this frame.
    pub now: Uptime,
    /// When the text of this frame was first due.
    pub due_at: Uptime,
    /// If this is set, text and backlight settings go into a notice that lasts this long, and not
    /// into the base.
    pub notice_time: Option<Duration>,
    /// When this writer was started. Of two notices of equal duration, the later writer's is on
    /// top.
    pub start: StartOrder,
    pub age: Age,
    is_step: bool,
    pub effects: Effects,
}

/// What a frame asks for besides a change to the record.
#[derive(Default)]
pub struct Effects {
    /// Whether to send the backlight setting, even if the record says that it is already in effect.
    pub switches_backlight: bool,
    /// Whether a notice was added or removed, in which case other running commands must be woken.
    pub changes_notices: bool,
    /// The age of the notice that the writer has posted, if it has posted one.
    pub posted: Option<Age>,
    /// Whether to contact the panel even if nothing has changed, to find out whether it is
    /// connected.
    pub must_reach_panel: bool,
    /// Advice that goes to stderr only if it is a terminal.
    pub hints: Vec<String>,
    /// Messages that go to stderr even if it is not a terminal, because input has been lost.
    pub warnings: Vec<String>,
}

impl<'a> Canvas<'a> {
    pub fn new(record: &'a mut Record, charset: &'a Charset, writer: Writer, now: Uptime) -> Self {
        Self {
            record,
            charset,
            writer,
            now,
            due_at: now,
            notice_time: None,
            start: StartOrder::default(),
            age: Age::New,
            is_step: false,
            effects: Effects::default(),
        }
    }

    /// Returns the base, for changes that do not belong to a region: the cursor, the custom glyphs
    /// and the display modes.
    pub fn base(&mut self) -> &mut Screen {
        &mut self.record.base
    }

    /// Fills `area` with the block that `lay_out` makes, and returns that block.
    pub fn write(&mut self, area: Area, lay_out: impl FnMut(&Typesetter<'_>) -> Block) -> Block {
        let block = match (area, self.notice_time) {
            (Area::Region(region), Some(time)) => {
                // Lay the notice out on an empty screen, so that it can use the CGRAM slots of the
                // text beneath it. Only the slots that `lcd cgram-load` has filled are unavailable.
                let block =
                    self.record.base.emptied().write(area, self.writer, self.charset, lay_out);
                self.post(Content::Text(Layer { region, rows: block.rows.clone() }), time);
                block
            }
            _ => {
                let block = self.record.base.write(area, self.writer, self.charset, lay_out);
                self.date(self.writer);
                block
            }
        };
        if self.is_hidden(area) {
            self.hint("a notice hides this for now; `lcd show --format json` lists the notices");
        }
        block
    }

    fn date(&mut self, writer: Writer) {
        if !self.is_step {
            self.record.date(writer, self.due_at);
        }
    }

    /// Returns whether another writer's notice covers any of what this writer has drawn in `area`.
    fn is_hidden(&self, area: Area) -> bool {
        let mut above =
            self.record.notices.iter().take_while(|notice| notice.writer != self.writer);
        above.any(|notice| {
            let mut cells = self.record.base.size().positions();
            cells.any(|position| notice.covers(position) && area.offset_of(position).is_some())
        })
    }

    fn post(&mut self, content: Content, duration: Duration) {
        if !self.is_step {
            let notice = Notice {
                writer: self.writer,
                duration,
                ends_at: self.now + duration,
                content,
                start: self.start,
            };
            self.record.notices.post(notice, self.age, self.record.base.size());
            self.date(self.writer);
            self.effects.changes_notices = true;
            self.effects.posted = Some(self.age);
        } else if let Some(notice) = self.record.notices.of_mut(self.writer) {
            notice.content = content;
        }
    }

    /// Returns when this command's notice expires, or `None` if the record has no such notice.
    pub fn notice_end(&self) -> Option<Uptime> {
        self.record.notices.of(self.writer).map(|notice| notice.ends_at)
    }

    pub fn remove_notice(&mut self) {
        self.record.notices.remove(self.writer);
        self.effects.changes_notices = true;
    }

    /// Removes every notice of text that touches `region`, unless it is newer than this change.
    pub fn remove_notices(&mut self, region: Region) {
        let Record { base, notices, due_times, .. } = self.record;
        notices.retain(|notice| {
            // Older releases store no age for a notice.
            let posted_at = notice.ends_at - notice.duration;
            let is_newer = *due_times.get(&notice.writer).unwrap_or(&posted_at) > self.due_at;
            is_newer || !base.size().positions().any(|it| region.contains(it) && notice.covers(it))
        });
        self.effects.changes_notices = true;
    }

    pub fn clear(&mut self, region: Region) {
        self.write(Area::Region(region), |_| Block::default());
    }

    /// Marks this writer as the last to have written the region, without changing what it shows.
    pub fn claim(&mut self, region: Region) {
        self.record.base.claim(region, self.writer);
        self.date(self.writer);
    }

    /// Returns whether any cell of the region has been blanked by `lcd init` or has never been
    /// written. The latter is also the case after the record's file has been lost.
    pub fn is_reset(&self, region: Region) -> bool {
        self.record.base.is_reset(region)
    }

    /// Returns the base's backlight setting or, if that is off, the setting from before it was
    /// switched off.
    pub fn lit_backlight(&self) -> Backlight {
        match &self.record.base.backlight {
            Backlight::Off => self.record.last_lit.clone(),
            lit => lit.clone(),
        }
    }

    pub fn set_backlight(&mut self, backlight: Backlight) {
        if let Some(time) = self.notice_time {
            self.post(Content::Backlight(backlight), time);
        } else {
            self.record.last_lit =
                if backlight == Backlight::Off { self.lit_backlight() } else { Backlight::On };
            self.record.base.backlight = backlight;
        }
        self.effects.switches_backlight = true;
    }

    /// Whether the backlight is on at this moment, taking notices into account.
    pub fn is_lit(&self) -> bool {
        *self.record.backlight() != Backlight::Off
    }

    pub fn change_backlight(&mut self, change: BacklightChange) {
        let backlight = match change {
            BacklightChange::To(backlight) => backlight,
            BacklightChange::Toggle => {
                let opposite = if self.is_lit() { Backlight::Off } else { self.lit_backlight() };
                // Remove the backlight notices, which would otherwise hide the effect of the
                // toggle.
                self.record.notices.retain(|it| !matches!(it.content, Content::Backlight(_)));
                self.effects.changes_notices = true;
                opposite
            }
        };
        self.set_backlight(backlight);
    }

    /// Blanks the screen, removes all notices and switches the backlight on. Every cell is marked
    /// as written by `Writer::RESET`, so that any running `lcd scroll` sees that it has lost its
    /// region.
    pub fn reset(&mut self) {
        let size = self.record.base.size();
        self.record.base = Screen::blank(size);
        self.record.notices = Notices::default();
        self.effects.changes_notices = true;
        self.record.base.claim(Region::whole(size), Writer::RESET);
        self.date(Writer::RESET);
        self.set_backlight(Backlight::On);
    }

    pub fn warn(&mut self, warning: String) {
        self.effects.warnings.push(warning);
    }

    pub fn hint(&mut self, hint: impl Into<String>) {
        self.effects.hints.push(hint.into());
    }
}
