//! The state machine of `watch`. It says which sources to run, is told how the runs ended, and
//! draws the visible page.

use std::{collections::BTreeMap, ffi::OsString, mem};

use super::{
    Settings,
    backlight::BacklightTimeout,
    problem::Outcome,
    rotation::{Key, Rotation},
    schedule,
    source::{Listing, Source, Version},
    time_of_day::Moment,
};
use crate::{
    runner::animation::{Animation, Cue, Marquees, Next, PlayClock, PlayTime},
    screen::canvas::Canvas,
    sys::failure::Refusal,
    sys::uptime::{Uptime, earliest},
    text::{Charset, Passes},
};

/// While this many keys are queued, no more are taken from stdin.
const MOST_QUEUED_KEYS: usize = 100;

pub enum Event {
    /// The sources for the next round, in order, and the time at which that begins.
    Listed(Vec<Listing>, PlayTime),
    /// A run of that version of the source has been started.
    Started(OsString, Version),
    Finished(OsString, Outcome, Uptime),
    /// An `lcd` command that the source ran has written into the region.
    DrewOnThePanel(OsString),
    Pressed(Key),
    KeysEnded,
}

/// The animation of `lcd watch`. It draws only when its own content changes, so text that another
/// command writes over the page stays until then. The pages turn by the runner's clock, but the
/// sources are run, and grow stale, by the uptime.
pub struct Watch {
    settings: Settings,
    pub(super) rotation: Rotation,
    moment: Moment,
    clock: PlayClock,
    marquees: Marquees,
    /// The page that `marquees` belongs to, as [`Rotation::visible_page`] names it.
    drawn_page: Option<(OsString, usize)>,
    /// The rows of the pages whose turns were cut short. They go on scrolling at their next turns.
    unfinished: BTreeMap<(OsString, usize), Marquees>,
    backlight: Option<BacklightTimeout>,
    /// With `--light`, new keys wait here until the next frame. What a key does depends on whether
    /// the backlight is on, and that can be seen only during a frame.
    new_keys: Vec<Key>,
    have_keys_ended: bool,
    /// The lines that we last drew. `None` before the first page, and after the screen has been
    /// reset.
    drawn: Option<Vec<String>>,
}

impl Watch {
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            rotation: Rotation::new(settings),
            moment: Moment::default(),
            clock: PlayClock::default(),
            marquees: Marquees::with_pause(settings.region, settings.align),
            drawn_page: None,
            unfinished: BTreeMap::new(),
            backlight: settings.backlight_time.map(BacklightTimeout::start),
            new_keys: Vec::new(),
            have_keys_ended: false,
            drawn: None,
        }
    }

    /// Advances to `moment`: expires old output, and turns the page if that is due.
    pub(super) fn advance(&mut self, moment: Moment, clock: PlayClock) {
        (self.moment, self.clock) = (moment, clock);
        for source in &mut self.rotation.sources {
            source.advance(moment.now);
        }
        self.rotation.advance(clock.time(moment.now));
    }

    /// Whether the next round is waiting for [`Event::Listed`].
    pub(super) fn wants_listing(&self) -> bool {
        self.rotation.wants_listing()
    }

    /// Returns the name of a source that must be run now, if any. The caller runs it, and reports
    /// that with [`Event::Started`] and [`Event::Finished`].
    pub(super) fn due_source(&self) -> Option<OsString> {
        let (time, index) = self.next_start()?;
        (time <= self.moment.now).then(|| self.rotation.sources[index].name().clone())
    }

    fn next_start(&self) -> Option<(Uptime, usize)> {
        let (now, played) = (self.moment.now, self.clock.time(self.moment.now));
        let turns = self.rotation.turns(|time| now - played.since(time));
        schedule::next_start(&self.rotation.sources, &turns, self.settings, self.moment)
    }

    /// Returns when the caller next needs to call [`Self::advance`], [`Self::wants_listing`] or
    /// [`Self::due_source`].
    pub(super) fn next_work(&self) -> Option<Uptime> {
        if self.wants_listing() {
            return Some(Uptime::AT_ONCE);
        }
        earliest([
            self.rotation
                .next_deadline(self.clock.time(self.moment.now))
                .and_then(|time| self.clock.uptime_of(time)),
            earliest(self.rotation.sources.iter().map(Source::next_deadline)),
            self.next_start().map(|(time, _)| time),
        ])
    }

    /// Removes and returns the pending messages, which the caller prints on stderr.
    pub(super) fn take_messages(&mut self) -> Vec<String> {
        self.rotation.sources.iter_mut().flat_map(|source| source.log.take_lines()).collect()
    }

    fn tell(&mut self, name: &OsString, news: impl FnOnce(&mut Source)) {
        if let Some(source) = self.rotation.sources.iter_mut().find(|source| source.name() == name)
        {
            news(source);
        }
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

    fn draw_page(&mut self, canvas: &mut Canvas<'_>, now: PlayTime) {
        let lines = self.rotation.visible_lines();
        if self.rotation.has_turned {
            self.change_rows(now);
        }
        self.marquees.set_lines(&lines, now);
        self.marquees.draw(canvas);
        self.rotation.hold_until(self.marquees.read_at(), now);
        self.rotation.has_turned = false;
        self.drawn = Some(lines);
    }

    /// Puts the rows of the page that has left aside if they have not been read, and takes up those
    /// of the page that is now visible.
    fn change_rows(&mut self, now: PlayTime) {
        let page = self.rotation.visible_page();
        let resumed = page.as_ref().and_then(|page| self.unfinished.remove(page));
        let blank = Marquees::with_pause(self.settings.region, self.settings.align);
        let rows = mem::replace(&mut self.marquees, resumed.unwrap_or(blank));
        self.marquees.resume(now);
        if let Some(earlier) = mem::replace(&mut self.drawn_page, page) {
            if mem::take(&mut self.rotation.was_cut_short) {
                self.unfinished.insert(earlier, rows);
            }
        }
        self.unfinished.retain(|(name, page), _| self.rotation.has_page(name, *page));
    }

    fn draw_backlight(&mut self, canvas: &mut Canvas<'_>, now: PlayTime) {
        let Some(backlight) = &mut self.backlight else { return };
        for key in self.new_keys.drain(..) {
            // A key that is pressed while the backlight is off only switches it on, and does not
            // turn the page.
            if canvas.is_lit() {
                self.rotation.keys.push_back(key);
            }
            backlight.press(canvas, now);
        }
        if let Some(backlight) = self.backlight.take_if(|_| self.have_keys_ended) {
            // Stdin has ended, so no key could switch the light on again. Give up the timeout, and
            // restore the original setting.
            backlight.restore(canvas);
        } else if let Some(backlight) = &mut self.backlight {
            backlight.draw(canvas, now);
        }
    }
}

impl Animation for Watch {
    type Event = Event;

    fn on_event(&mut self, event: Event) {
        match event {
            Event::Listed(listings, now) => self.rotation.begin_round(listings, now),
            Event::Started(name, version) => {
                let moment = self.moment;
                self.tell(&name, |source| source.start(version, moment));
            }
            Event::Finished(name, outcome, now) => {
                self.tell(&name, |source| source.finish(outcome, now))
            }
            Event::DrewOnThePanel(name) => self.tell(&name, Source::note_drawing),
            Event::Pressed(key) if self.backlight.is_some() => self.new_keys.push(key),
            Event::Pressed(key) => self.rotation.keys.push_back(key),
            Event::KeysEnded => self.have_keys_ended = true,
        }
    }

    fn next(&self, _: Cue) -> Next {
        let has_key_event = !self.new_keys.is_empty() || self.have_keys_ended;
        let light = self.backlight.as_ref().map_or(Next::AwaitInput, BacklightTimeout::next);
        if self.rotation.is_done() {
            Next::Done
        } else if self.must_draw() || (has_key_event && self.backlight.is_some()) {
            Next::Now
        } else if self.marquees.is_moving() {
            light.min(Next::At(self.marquees.next_step()))
        } else {
            light
        }
    }

    fn is_step(&self) -> bool {
        !self.must_draw()
    }

    fn prepare(&mut self, charset: &Charset) {
        self.marquees.prepare(charset);
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>, Cue { now, .. }: Cue) -> Result<(), Refusal> {
        self.draw_backlight(canvas, now);
        let may_step = self.marquees.is_moving() && !self.rotation.has_turned;
        let has_stepped = may_step && self.marquees.advance(now, Passes::ENDLESS);
        if has_stepped || self.must_draw() {
            self.draw_page(canvas, now);
        }
        Ok(())
    }

    fn on_record(&mut self, canvas: &Canvas<'_>) {
        if canvas.is_reset(self.settings.region) {
            self.drawn = None;
        }
    }

    fn wants_event(&self) -> bool {
        self.rotation.keys.len() + self.new_keys.len() < MOST_QUEUED_KEYS
    }

    fn needs_last_frame(&self) -> bool {
        self.backlight.is_some() || self.rotation.is_done()
    }

    fn draw_last_frame(&mut self, canvas: &mut Canvas<'_>, now: PlayTime) {
        if let Some(backlight) = self.backlight.take() {
            backlight.restore(canvas);
        }
        if self.rotation.is_done() {
            if self.must_draw() {
                self.draw_page(canvas, now);
            }
            // With `--count`, the command must fail if the panel cannot be reached at the end, even
            // if this frame changes nothing.
            canvas.effects.must_reach_panel = true;
        }
    }
}
