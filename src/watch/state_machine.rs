//! The state machine of `watch`. It says which sources to run, is told how the runs ended, and
//! draws the visible page.

use std::{ffi::OsString, mem, time::Duration};

use super::{
    Settings,
    backlight::BacklightTimeout,
    problem::Outcome,
    rotation::{Key, Rotation},
    schedule,
    source::{Listing, Source},
    time_of_day::Moment,
};
use crate::{
    animation::{Animation, Marquees, Patience},
    canvas::Canvas,
    failure::Refusal,
    sys::uptime::{Uptime, earliest},
    text::{Charset, Motion},
};

/// A row that is too long rests for `PAUSE_STEPS`, and then scrolls by one cell in each `STEP`.
const STEP: Duration = Duration::from_millis(300);
const PAUSE_STEPS: u64 = 4;
/// While this many keys are queued, no more are taken from stdin.
const MOST_QUEUED_KEYS: usize = 100;

pub enum Event {
    /// The sources for the next round, in order.
    Listed(Vec<Listing>),
    Finished(OsString, Outcome),
    Pressed(Key),
    KeysEnded,
    /// The config has changed, so this `Watch` must end and be replaced by a new one.
    Replaced,
}

/// The animation of `lcd watch`. It draws only when its own content changes, so text that another
/// command writes over the page stays until then. The pages go on turning while the panel cannot be
/// reached.
pub struct Watch {
    settings: Settings,
    pub(super) rotation: Rotation,
    moment: Moment,
    marquees: Marquees,
    backlight: Option<BacklightTimeout>,
    /// With `--light`, new keys wait here until the next frame. What a key does depends on whether
    /// the backlight is on, and that can be seen only during a frame.
    new_keys: Vec<Key>,
    have_keys_ended: bool,
    /// The lines that we last drew. `None` before the first page, and after the screen has been
    /// reset.
    drawn: Option<Vec<String>>,
    messages: Vec<String>,
    is_replaced: bool,
}

impl Watch {
    pub fn new(settings: Settings, now: Uptime) -> Self {
        let motion = Motion { pause: PAUSE_STEPS, ..Motion::default() };
        Self {
            settings,
            rotation: Rotation::new(settings),
            moment: Moment::default(),
            marquees: Marquees::new(settings.region, motion, STEP),
            backlight: settings.backlight_time.map(|time| BacklightTimeout::start(time, now)),
            new_keys: Vec::new(),
            have_keys_ended: false,
            drawn: None,
            messages: Vec::new(),
            is_replaced: false,
        }
    }

    /// Advances to `moment`: expires old output, and turns the page if that is due.
    pub(super) fn advance(&mut self, moment: Moment) {
        self.moment = moment;
        for source in &mut self.rotation.sources {
            self.messages.extend(source.advance(moment.now));
        }
        self.rotation.advance(moment.now);
    }

    /// Whether the next round is waiting for [`Event::Listed`].
    pub(super) fn wants_listing(&self) -> bool {
        self.rotation.wants_listing()
    }

    /// Returns the name of a source that must be run now, if any, and marks it as running. The
    /// caller runs it, and reports the outcome with [`Event::Finished`].
    pub(super) fn take_start(&mut self) -> Option<OsString> {
        let (time, index) = self.next_start()?;
        if time > self.moment.now {
            return None;
        }
        let source = &mut self.rotation.sources[index];
        source.start(self.moment);
        Some(source.name().clone())
    }

    fn next_start(&self) -> Option<(Uptime, usize)> {
        let turns = self.rotation.turns();
        schedule::next_start(&self.rotation.sources, &turns, self.settings, self.moment)
    }

    /// Returns when the caller next needs to call [`Self::advance`], [`Self::wants_listing`] or
    /// [`Self::take_start`].
    pub(super) fn next_work(&self) -> Option<Uptime> {
        if self.wants_listing() {
            return Some(Uptime::AT_ONCE);
        }
        earliest([
            self.rotation.next_deadline(),
            earliest(self.rotation.sources.iter().map(Source::next_deadline)),
            self.next_start().map(|(time, _)| time),
        ])
    }

    /// Removes and returns the pending messages, which the caller prints on stderr.
    pub(super) fn take_messages(&mut self) -> Vec<String> {
        mem::take(&mut self.messages)
    }

    /// Whether the page must be drawn again. At the start, the region is left alone until there is
    /// a page to show, or until a whole round has found none.
    fn must_draw(&self) -> bool {
        let lines = self.rotation.visible_lines();
        match &self.drawn {
            Some(drawn) => *drawn != lines || self.rotation.has_turned,
            None => !lines.is_empty() || self.rotation.is_blank(),
        }
    }

    fn draw_page(&mut self, canvas: &mut Canvas<'_>) {
        let lines = self.rotation.visible_lines();
        if mem::take(&mut self.rotation.has_turned) {
            self.marquees.restart(&lines, canvas.now);
            self.marquees.draw(canvas);
            if let Some(end) = self.marquees.read_at() {
                self.rotation.prolong(end);
            }
        } else {
            self.marquees.set_lines(&lines, canvas.now);
            self.marquees.draw(canvas);
        }
        self.drawn = Some(lines);
    }

    fn draw_backlight(&mut self, canvas: &mut Canvas<'_>) {
        let Some(backlight) = &mut self.backlight else { return };
        for key in self.new_keys.drain(..) {
            // A key that is pressed while the backlight is off only switches it on, and does not
            // turn the page.
            if canvas.is_lit() {
                self.rotation.keys.push_back(key);
            }
            backlight.press(canvas);
        }
        if let Some(backlight) = self.backlight.take_if(|_| self.have_keys_ended) {
            // Stdin has ended, so no key could switch the light on again. Give up the timeout, and
            // restore the original setting.
            backlight.restore(canvas);
        } else if let Some(backlight) = &mut self.backlight {
            backlight.draw(canvas);
        }
    }
}

impl Animation for Watch {
    type Event = Event;

    fn on_event(&mut self, event: Event, now: Uptime) {
        match event {
            Event::Listed(listings) => self.rotation.begin_round(listings, now),
            Event::Finished(name, outcome) => {
                let mut sources = self.rotation.sources.iter_mut();
                if let Some(source) = sources.find(|source| *source.name() == name) {
                    self.messages.extend(source.finish(outcome, now));
                }
            }
            Event::Pressed(key) if self.backlight.is_some() => self.new_keys.push(key),
            Event::Pressed(key) => self.rotation.keys.push_back(key),
            Event::KeysEnded => self.have_keys_ended = true,
            Event::Replaced => self.is_replaced = true,
        }
    }

    fn next_deadline(&self) -> Option<Uptime> {
        let has_key_event = !self.new_keys.is_empty() || self.have_keys_ended;
        if self.must_draw() || (has_key_event && self.backlight.is_some()) {
            return Some(Uptime::AT_ONCE);
        }
        earliest([
            self.marquees.is_moving().then(|| self.marquees.next_step()),
            self.backlight.as_ref().and_then(BacklightTimeout::next_deadline),
        ])
    }

    fn prepare(&mut self, charset: &Charset) {
        self.marquees.prepare(charset);
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>) -> Result<(), Refusal> {
        self.draw_backlight(canvas);
        let has_stepped = self.marquees.is_moving() && self.marquees.advance(canvas.now, None);
        if has_stepped || self.must_draw() {
            self.draw_page(canvas);
        }
        Ok(())
    }

    fn on_record(&mut self, canvas: &Canvas<'_>) {
        if canvas.is_reset(self.settings.region) {
            self.drawn = None;
        }
    }

    fn is_done(&self) -> bool {
        self.rotation.is_done() || self.is_replaced
    }

    fn wants_event(&self) -> bool {
        self.rotation.keys.len() + self.new_keys.len() < MOST_QUEUED_KEYS
    }

    fn patience(&self) -> Patience {
        Patience::Unlimited
    }

    fn needs_last_frame(&self) -> bool {
        self.backlight.is_some() || self.rotation.is_done()
    }

    fn draw_last_frame(&mut self, canvas: &mut Canvas<'_>) {
        if let Some(backlight) = self.backlight.take() {
            backlight.restore(canvas);
        }
        if self.rotation.is_done() {
            if self.must_draw() {
                self.draw_page(canvas);
            }
            // With `--count`, the command must fail if the panel cannot be reached at the end, even
            // if this frame changes nothing.
            canvas.effects.must_reach_panel = true;
        }
    }
}
