//! A test harness that runs an animation on a virtual clock, with no runner and no device.

use std::time::Duration;

use super::{Animation, Arrival, Cause, Cue, InputState, Next, PlayClock, PlayTime, Screenful};
use crate::{
    screen::{
        Region, Screen, Writer,
        canvas::{Canvas, Due},
        record::Record,
        render::View,
    },
    sys::uptime::{Uptime, earliest},
    text::{Charset, LastLine},
};

pub fn millis(count: u64) -> Duration {
    Duration::from_millis(count)
}

pub fn at(time: u64) -> Uptime {
    Uptime::BOOT + millis(time)
}

pub fn played(time: u64) -> PlayTime {
    PlayTime::START + millis(time)
}

pub fn lines(text: &str) -> Screenful {
    let lines = text.lines().map(String::from).collect();
    Screenful {
        lines,
        last_line: LastLine::Finished,
        earlier: Vec::new(),
        has_just_begun: false,
        has_skipped: false,
    }
}

/// The record of a panel with 8 columns and 2 rows, and the virtual time.
pub struct Stage {
    pub record: Record,
    pub now: Uptime,
    pub input: InputState,
    pub hints: Vec<String>,
    charset: Charset,
}

impl Stage {
    pub fn new() -> Self {
        let record = Record::blank("8x2".parse().unwrap());
        Self {
            record,
            now: at(0),
            input: InputState::Open,
            hints: Vec::new(),
            charset: Charset::default(),
        }
    }

    /// Returns the region that the flags `--row ROWS --width WIDTH` would select.
    pub fn region(&self, rows: &str, width: usize) -> Region {
        Region::new(self.record.base.size(), rows.parse().ok(), <_>::default(), Some(width))
            .unwrap()
    }

    pub fn canvas(&mut self, writer: u32) -> Canvas<'_> {
        Canvas::new(&mut self.record, &self.charset, Writer(writer), self.now)
    }

    pub fn visible(&self) -> Screen {
        self.record.flatten(&self.charset)
    }

    /// Returns the text of the visible rows, joined by `|`, as in `one|two`.
    pub fn text(&self) -> String {
        let rows = View { screen: &self.visible(), rom: &self.charset.rom }.rows();
        let rows: Vec<_> = rows.iter().map(|row| row.trim_end()).collect();
        rows.join("|").trim_end_matches('|').into()
    }

    /// Returns the cue of a clock that no outage has stopped.
    pub fn cue(&self) -> Cue {
        Cue { now: PlayClock::default().time(self.now), input: self.input }
    }

    /// Gives `animation` new text.
    pub fn send<Batch>(
        &mut self,
        animation: &mut impl Animation<Event = Arrival<Batch>>,
        batch: Batch,
        is_last: bool,
    ) {
        self.input = if is_last { InputState::Ended } else { InputState::Open };
        animation.on_event(Arrival { batch, cause: Cause::NewText(self.now) });
    }

    pub fn is_done(&self, animation: &impl Animation) -> bool {
        animation.next(self.cue()) == Next::Done
    }

    /// Returns when `animation` next draws.
    pub fn due_at(&self, animation: &impl Animation) -> Option<Uptime> {
        match animation.next(self.cue()) {
            Next::Now => Some(self.now),
            Next::At(time) => PlayClock::default().uptime_of(time),
            Next::AwaitInput | Next::Done => None,
        }
    }

    /// Does what the runner and the transaction do for one tick.
    pub fn tick(&mut self, animation: &mut impl Animation) {
        self.record.notices.expire(self.now);
        animation.prepare(&self.charset);
        let (cue, due_at) = (self.cue(), self.due_at(animation).filter(|&at| at <= self.now));
        let mut canvas = self.canvas(1);
        if let Some(at) = due_at {
            let due = Due { at, is_delayed: false, is_step: animation.is_step() };
            canvas.draw(due, |canvas| animation.draw(canvas, cue)).unwrap();
        }
        animation.on_record(&canvas);
        let hints = canvas.effects.hints;
        self.hints.extend(hints);
    }

    /// Runs `animation` until it is done, or until the clock reads `end` milliseconds. Returns a
    /// log such as `0:ab, 100:bc, 400:done`, with a `time:text` entry for each change of the
    /// visible text, and `time:done` if the animation finished.
    pub fn play(&mut self, animation: &mut impl Animation, end: u64) -> String {
        let mut story = Vec::new();
        while !self.is_done(animation) {
            match earliest([self.due_at(animation), self.record.notices.next_end()]) {
                Some(deadline) if deadline <= at(end) => self.now = self.now.max(deadline),
                _ => break,
            }
            let before = self.text();
            self.tick(animation);
            if self.text() != before {
                story.push(format!("{}:{}", self.now.since(at(0)).as_millis(), self.text()));
            }
        }
        if self.is_done(animation) {
            story.push(format!("{}:done", self.now.since(at(0)).as_millis()));
        }
        self.now = at(end);
        story.join(", ")
    }
}
