//! `watch`: the outputs of sources as rotating pages of marquees.
//!
//! It runs nothing itself. It says which sources are due, and is told how they ended.

mod pages;
mod process;
mod rotation;
mod source;
mod sources;
#[cfg(test)]
mod tests;
mod timeout;

use std::{ffi::OsString, mem, time::Duration};

use self::{rotation::Rotation, timeout::BacklightTimeout};
pub use self::{
    source::Outcome,
    sources::{Location, Sources},
};
use crate::{
    animation::{Animation, Marquees},
    canvas::Canvas,
    failure::Refusal,
    screen::Region,
    text::Motion,
    uptime::{Uptime, earliest},
};

/// How a row that is too long moves: it rests for four steps, and then scrolls.
const STEP: Duration = Duration::from_millis(300);
const PAUSE_STEPS: u64 = 4;

/// The flags of `watch`. Its interval and its page time are not zero.
#[derive(Clone, Copy)]
pub struct Settings {
    pub region: Region,
    pub interval: Duration,
    /// One of the moments at which the source in sight is run.
    pub beat: Uptime,
    pub page_time: Duration,
    pub stale: Duration,
    pub rounds: Option<u32>,
    pub backlight_time: Option<Duration>,
}

impl Settings {
    fn beat_after(&self, time: Uptime) -> Uptime {
        if time < self.beat {
            return self.beat;
        }
        let late = time.since(self.beat).as_nanos() % self.interval.as_nanos();
        time + (self.interval - Duration::from_nanos(late as u64))
    }
}

/// The way that a line of stdin turns the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Forward,
    Back,
}

impl Key {
    pub fn of_line(line: &str) -> Self {
        match line.trim().to_lowercase().as_str() {
            "previous" | "left" | "up" => Self::Back,
            _ => Self::Forward,
        }
    }
}

/// What a watch is told.
pub enum Event {
    /// The names of the sources, in order.
    Listed(Vec<OsString>),
    Finished(OsString, Outcome),
    Pressed(Key),
}

/// Draws only when its own picture changes, so what another command writes stays until then.
pub struct Watch {
    settings: Settings,
    rotation: Rotation,
    marquees: Marquees,
    backlight: Option<BacklightTimeout>,
    /// The lines on the canvas. `None` asks for them to be drawn again.
    drawn: Option<Vec<String>>,
    messages: Vec<String>,
}

impl Watch {
    pub fn new(settings: Settings, now: Uptime) -> Self {
        let motion = Motion { pause: PAUSE_STEPS, ..Motion::default() };
        Self {
            settings,
            rotation: Rotation::new(settings),
            marquees: Marquees::new(settings.region, motion, STEP),
            backlight: settings.backlight_time.map(|time| BacklightTimeout::start(time, now)),
            drawn: None,
            messages: Vec::new(),
        }
    }

    pub fn wants_listing(&self) -> bool {
        self.rotation.wants_listing()
    }

    pub fn next_start(&self) -> Option<Uptime> {
        self.rotation.next_start()
    }

    /// The sources to run now. Each must be answered with [`Event::Finished`].
    pub fn take_starts(&mut self, now: Uptime) -> Vec<OsString> {
        let mut names = Vec::new();
        let times = self.rotation.start_times();
        for (source, time) in self.rotation.sources.iter_mut().zip(times) {
            if time.is_some_and(|time| time <= now) {
                source.is_running = true;
                source.started_at = Some(now);
                names.push(source.name.clone());
            }
        }
        names
    }

    /// What stderr should be told.
    pub fn take_messages(&mut self) -> Vec<String> {
        mem::take(&mut self.messages)
    }

    /// Before the first page, the region is left as it is.
    fn has_news(&self) -> bool {
        let lines = self.rotation.lines_in_sight();
        match &self.drawn {
            Some(drawn) => *drawn != lines,
            None => !lines.is_empty() || self.rotation.is_blank(),
        }
    }
}

impl Animation for Watch {
    type Event = Event;

    fn on_event(&mut self, event: Event, now: Uptime) {
        match event {
            Event::Listed(names) => self.rotation.list(names, now),
            Event::Finished(name, outcome) => {
                let Settings { region, stale, .. } = self.settings;
                if let Some(source) =
                    self.rotation.sources.iter_mut().find(|source| source.name == name)
                {
                    self.messages.extend(source.finish(outcome, region.height(), stale, now));
                    source.expire(region.height(), now);
                }
            }
            Event::Pressed(key) => {
                let was_dark =
                    self.backlight.as_mut().is_some_and(|backlight| backlight.press(now));
                if !was_dark {
                    self.rotation.keys.push_back(key);
                }
            }
        }
    }

    fn next_deadline(&self) -> Option<Uptime> {
        if self.has_news() {
            return Some(Uptime::BOOT);
        }
        earliest([
            self.rotation.next_deadline(),
            earliest(self.rotation.sources.iter().map(|source| source.stale_at)),
            if self.marquees.is_moving() { Some(self.marquees.next_step()) } else { None },
            self.backlight.as_ref().and_then(BacklightTimeout::next_deadline),
        ])
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>) -> Result<(), Refusal> {
        let now = canvas.now;
        if let Some(backlight) = &mut self.backlight {
            backlight.draw(canvas);
        }
        for source in &mut self.rotation.sources {
            source.expire(self.settings.region.height(), now);
        }
        self.rotation.advance(now);

        let has_stepped = self.marquees.is_moving() && self.marquees.advance(now, None);
        if has_stepped || self.has_news() {
            let lines = self.rotation.lines_in_sight();
            self.marquees.set_lines(&lines, now);
            self.marquees.draw(canvas);
            self.drawn = Some(lines);
        }
        self.rotation.prolong(self.marquees.read_at(), now);
        Ok(())
    }

    fn is_done(&self) -> bool {
        self.rotation.is_done()
    }

    /// A flood of keys waits in its pipe.
    fn wants_event(&self) -> bool {
        self.rotation.keys.len() < 100
    }

    fn survives_failure(&mut self) -> bool {
        self.drawn = None;
        if let Some(backlight) = &mut self.backlight {
            backlight.forget();
        }
        true
    }

    fn has_borrowed(&self) -> bool {
        self.backlight.is_some()
    }

    fn put_back(&mut self, canvas: &mut Canvas<'_>) {
        if let Some(backlight) = &mut self.backlight {
            backlight.put_back(canvas);
        }
    }
}
