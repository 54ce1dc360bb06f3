//! What a command draws on: the record, for the length of one frame.

mod printer;

pub use self::printer::{Keep, Printer, Style};
use crate::{
    record::Record,
    screen::{Area, Backlight, Region, Screen, Writer},
    text::{Charset, Page, Typesetter},
    uptime::Uptime,
};

/// One writer's view of the record.
pub struct Canvas<'a> {
    record: &'a mut Record,
    charset: &'a Charset,
    writer: Writer,
    /// The time of this frame.
    pub now: Uptime,
    pub effects: Effects,
}

/// What a frame asks for besides a change to the record.
#[derive(Default)]
pub struct Effects {
    /// Whether to switch the backlight even if the record has it so already.
    pub switches_backlight: bool,
    /// For a person at a terminal.
    pub hints: Vec<String>,
}

impl<'a> Canvas<'a> {
    pub fn new(record: &'a mut Record, charset: &'a Charset, writer: Writer, now: Uptime) -> Self {
        Self { record, charset, writer, now, effects: Effects::default() }
    }

    /// The screen itself, for what has no region: the cursor, the glyphs and the modes.
    pub fn base(&mut self) -> &mut Screen {
        &mut self.record.base
    }

    /// Fills `area` with the page that `lay_out` makes, and returns that page.
    pub fn write(&mut self, area: Area, lay_out: impl FnMut(&Typesetter<'_>) -> Page) -> Page {
        self.record.base.write(area, self.writer, self.charset, lay_out)
    }

    pub fn clear(&mut self, region: Region) {
        self.write(Area::Region(region), |_| Page::default());
    }

    /// Marks the region as ours without changing what it shows.
    pub fn claim(&mut self, region: Region) {
        self.record.base.claim(region, self.writer);
    }

    /// Whether another command has written into the region.
    pub fn is_taken(&self, region: Region) -> bool {
        self.record.base.is_taken_from(region, self.writer)
    }

    pub fn set_backlight(&mut self, backlight: Backlight) {
        self.record.base.backlight = backlight;
        self.effects.switches_backlight = true;
    }

    /// Goes back to the state of a new panel. Every marquee finds its region taken.
    pub fn reset(&mut self) {
        let size = self.record.base.size();
        self.record.base = Screen::blank(size);
        self.claim(Region::whole(size));
        self.set_backlight(Backlight::On);
    }

    pub fn hint(&mut self, hint: impl Into<String>) {
        self.effects.hints.push(hint.into());
    }
}
