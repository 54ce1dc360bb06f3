//! What a command draws on: the record, for the length of one frame.

mod printer;

use std::time::Duration;

pub use self::printer::{Keep, Printer, Style};
use crate::{
    record::{Content, Notice, Notices, Record, StartOrder},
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
    /// With a time, text and backlight go into this writer's notice, and not into the base.
    pub notice_time: Option<Duration>,
    /// When this writer was started, which orders notices of equal duration.
    pub start: StartOrder,
    /// Whether this frame only moves on with the same text, and so gives a notice no more time.
    pub is_step: bool,
    pub effects: Effects,
}

/// What a frame asks for besides a change to the record.
#[derive(Default)]
pub struct Effects {
    /// Whether to switch the backlight even if the record has it so already.
    pub switches_backlight: bool,
    /// Whether a notice has come or gone, which waiting commands must hear of.
    pub changes_notices: bool,
    /// Whether to contact the panel even if nothing has changed, to learn whether it is there.
    pub must_reach_panel: bool,
    /// For a person at a terminal.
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
            notice_time: None,
            start: StartOrder::default(),
            is_step: false,
            effects: Effects::default(),
        }
    }

    /// The screen itself, for what has no region: the cursor, the glyphs and the modes.
    pub fn base(&mut self) -> &mut Screen {
        &mut self.record.base
    }

    /// Fills `area` with the block that `lay_out` makes, and returns that block.
    pub fn write(&mut self, area: Area, lay_out: impl FnMut(&Typesetter<'_>) -> Block) -> Block {
        let block = match (area, self.notice_time) {
            (Area::Region(region), Some(time)) => {
                // A notice has every slot that is not loaded, whatever lies beneath it.
                let block =
                    self.record.base.emptied().write(area, self.writer, self.charset, lay_out);
                self.post(Content::Text(Layer { region, rows: block.rows.clone() }), time);
                block
            }
            _ => self.record.base.write(area, self.writer, self.charset, lay_out),
        };
        if self.is_hidden(area) {
            self.hint("a notice hides this for now; `lcd show --format json` lists the notices");
        }
        block
    }

    /// Whether another's notice lies over some of what we have in `area`.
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
            self.record.notices.post(notice, self.record.base.size());
            self.effects.changes_notices = true;
        } else if let Some(notice) = self.record.notices.of(self.writer) {
            notice.content = content;
        }
    }

    pub fn has_notice(&self) -> bool {
        self.record.notices.iter().any(|notice| notice.writer == self.writer)
    }

    pub fn remove_notice(&mut self) {
        self.record.notices.remove(self.writer);
        self.effects.changes_notices = true;
    }

    pub fn clear(&mut self, region: Region) {
        self.write(Area::Region(region), |_| Block::default());
    }

    /// Marks the region as ours without changing what it shows.
    pub fn claim(&mut self, region: Region) {
        self.record.base.claim(region, self.writer);
    }

    /// Whether another command has written into the region.
    pub fn is_taken(&self, region: Region) -> bool {
        self.record.base.is_taken_from(region, self.writer)
    }

    /// Whether `lcd init` or the loss of the record has blanked any of the region since it was written.
    pub fn is_reset(&self, region: Region) -> bool {
        self.record.base.is_reset(region)
    }

    /// The base's backlight if it is lit, and otherwise what it last was.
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
                // A notice would hide the change, and a toggle must be seen.
                self.record.notices.remove_backlights();
                self.effects.changes_notices = true;
                opposite
            }
        };
        self.set_backlight(backlight);
    }

    /// Goes back to the state of a new panel. Every marquee finds its region taken.
    pub fn reset(&mut self) {
        let size = self.record.base.size();
        self.record.base = Screen::blank(size);
        self.record.notices = Notices::default();
        self.effects.changes_notices = true;
        self.record.base.claim(Region::whole(size), Writer::RESET);
        self.set_backlight(Backlight::On);
    }

    pub fn warn(&mut self, warning: String) {
        self.effects.warnings.push(warning);
    }

    pub fn hint(&mut self, hint: impl Into<String>) {
        self.effects.hints.push(hint.into());
    }
}
