//! Decides which page of `watch` is visible, and which comes next.

use std::{collections::VecDeque, ffi::OsString, mem, time::Duration};

use super::{
    Settings,
    schedule::{LEAD, Turn},
    source::{Listing, Source},
};
use crate::{runner::animation::PlayTime, sys::uptime::Uptime};

/// The longest that we wait for a source's first output while more keys are queued.
const HURRIED_WAIT: Duration = Duration::from_millis(500);

/// The longest that a scrolling row prolongs a turn while other pages may be waiting.
pub const LONGEST_HOLD: Duration = Duration::from_secs(60);

/// The direction in which a line of stdin turns the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Forward,
    Back,
}

impl Key {
    pub fn of_line(line: &str, knobs: &[String]) -> Self {
        let line = line.trim().to_lowercase();
        match line.strip_suffix(" long").unwrap_or(&line) {
            key if knobs.iter().any(|knob| format!("{} left", knob.to_lowercase()) == key) => {
                Self::Back
            }
            "previous" | "prev" | "back" | "left" | "up" => Self::Back,
            _ => Self::Forward,
        }
    }
}

/// One page of one source, both by index.
#[derive(Clone, Copy, PartialEq, Eq)]
struct PageId {
    source: usize,
    page: usize,
}

#[derive(Clone, Copy)]
enum Phase {
    /// The next round begins once the sources have been listed. `key` is the key that ended the
    /// previous round, if a key did.
    Listing {
        key: Option<Key>,
    },
    /// We are looking for the next page to show. The source at `index` is next if it has a page,
    /// and we may have to wait for its first output. The previous page stays visible meanwhile.
    /// `key` is the key that started the search, if a key did.
    Seeking {
        index: usize,
        key: Option<Key>,
        since: PlayTime,
    },
    /// A page has its turn, or the region is blank because a whole round found no page.
    Showing(Showing),
    Done,
}

#[derive(Clone, Copy)]
struct Showing {
    since: PlayTime,
    /// The least time for which the turn lasts.
    length: Duration,
    /// When the page's scrolling rows will have been read, or `None` if nothing is left to read.
    read_at: Option<PlayTime>,
}

/// The sources, and the place that the rotation has reached among their pages.
pub struct Rotation {
    pub sources: Vec<Source>,
    /// The keys that have not yet turned the page.
    pub keys: VecDeque<Key>,
    /// Set when a different page becomes visible. The caller clears it once it has drawn that page.
    pub has_turned: bool,
    /// Whether the last turn to end ran out of time before its rows had been read.
    pub was_cut_short: bool,
    settings: Settings,
    visible: Option<PageId>,
    phase: Phase,
    round_has_page: bool,
    rounds: u32,
}

impl Rotation {
    pub fn new(settings: Settings) -> Self {
        Self {
            sources: Vec::new(),
            keys: VecDeque::new(),
            has_turned: false,
            was_cut_short: false,
            settings,
            visible: None,
            phase: Phase::Listing { key: None },
            round_has_page: false,
            rounds: 0,
        }
    }

    pub fn wants_listing(&self) -> bool {
        matches!(self.phase, Phase::Listing { .. })
    }

    pub fn is_done(&self) -> bool {
        matches!(self.phase, Phase::Done)
    }

    /// Returns how long the turns that are left until `--count` take, if no row scrolls.
    pub fn time_left(&self) -> Option<Duration> {
        let rounds = self.settings.rounds?.saturating_sub(self.rounds);
        let past = self.visible.map_or(0, |id| count_pages(&self.sources[..id.source]) + id.page);
        let turns = (rounds as usize).saturating_mul(count_pages(&self.sources).max(1));
        let turns = turns.saturating_sub(past).try_into().unwrap_or(u32::MAX);
        Some(self.settings.page_time.saturating_mul(turns))
    }

    /// Whether a whole round has found no page.
    pub fn is_blank(&self) -> bool {
        self.visible.is_none() && matches!(self.phase, Phase::Showing(_) | Phase::Done)
    }

    /// Begins a round. A source that was listed before keeps its output and its history.
    pub fn begin_round(&mut self, listings: Vec<Listing>, now: PlayTime) {
        self.visible = self.visible.and_then(|id| {
            let name = self.sources[id.source].name();
            Some(PageId { source: listings.iter().position(|new| new.name == *name)?, ..id })
        });
        let mut earlier = mem::take(&mut self.sources);
        for listing in listings {
            let mut source = match earlier.iter().position(|old| *old.name() == listing.name) {
                Some(index) => earlier.swap_remove(index),
                None => Source::new(listing.clone(), self.settings),
            };
            source.set_version(listing.version);
            self.sources.push(source);
        }
        self.round_has_page = false;
        let key = match self.phase {
            Phase::Listing { key: Some(_) } => Some(Key::Forward),
            _ => None,
        };
        self.phase = Phase::Seeking { index: 0, key, since: now };
    }

    pub fn visible_lines(&self) -> Vec<String> {
        self.visible.map_or(Vec::new(), |id| self.sources[id.source].lines(id.page))
    }

    /// Returns the name of the visible page's source, and the page's index within that source.
    pub fn visible_page(&self) -> Option<(OsString, usize)> {
        self.visible.map(|id| (self.sources[id.source].name().clone(), id.page))
    }

    pub fn has_page(&self, name: &OsString, page: usize) -> bool {
        self.sources.iter().any(|source| source.name() == name && source.page_count() > Some(page))
    }

    /// Tells the rotation when the visible rows will have been read, as of their drawing at `now`.
    /// Once the turn has had its usual length, that can only make it shorter. Otherwise a row that
    /// keeps changing would always hold its page for as long as it may.
    pub fn hold_until(&mut self, read_at: Option<PlayTime>, now: PlayTime) {
        if let Phase::Showing(showing) = &mut self.phase {
            let is_early = self.has_turned || now < showing.since + showing.length;
            showing.read_at = if is_early { read_at } else { read_at.min(showing.read_at) };
        }
    }

    fn end_of(&self, Showing { since, length, mut read_at }: Showing) -> PlayTime {
        // Only with `--count` is it known that no new file will come to wait behind a lone page.
        if count_pages(&self.sources) > 1 || self.settings.rounds.is_none() {
            read_at = read_at.min(Some(since + LONGEST_HOLD));
        }
        read_at.map_or(since + length, |read_at| read_at.max(since + length))
    }

    /// When [`Self::advance`] next has something to do.
    pub fn next_deadline(&self, now: PlayTime) -> Option<PlayTime> {
        match self.phase {
            Phase::Listing { .. } | Phase::Done => None,
            Phase::Seeking { index, key, since } => {
                let is_awaited =
                    self.sources.get(index).is_some_and(|source| source.page_count().is_none());
                let has_key = !self.keys.is_empty();
                if !is_awaited || (has_key && key.is_none()) {
                    Some(now)
                } else if has_key {
                    Some(since + self.settings.page_time.min(HURRIED_WAIT))
                } else {
                    Some(since + self.settings.page_time)
                }
            }
            Phase::Showing(_) if !self.keys.is_empty() || self.is_outdated() => Some(now),
            Phase::Showing(showing) => Some(self.end_of(showing)),
        }
    }

    /// Whether the visible page no longer exists, or the region is blank and a page now does.
    fn is_outdated(&self) -> bool {
        match self.visible {
            Some(id) => self.sources[id.source].page_count() <= Some(id.page),
            None => self.sources.iter().any(|source| source.page_count() > Some(0)),
        }
    }

    /// Makes every change of phase that is due.
    pub fn advance(&mut self, now: PlayTime) {
        while self.next_deadline(now).is_some_and(|deadline| deadline <= now) {
            self.phase = match self.phase {
                Phase::Seeking { index, key, .. } if key.is_some() || self.keys.is_empty() => {
                    self.seek(index, key, now)
                }
                // Either the turn is over, or a key arrived while we waited for the next source. In
                // that case we drop the wait, and move from the page that is being shown.
                _ => self.leave_page(now),
            };
        }
    }

    fn leave_page(&mut self, now: PlayTime) -> Phase {
        let key = self.keys.pop_front();
        self.was_cut_short = key.is_none()
            && matches!(self.phase, Phase::Showing(showing) if showing.read_at > Some(now));
        let Some(id) = self.visible else { return Phase::Listing { key } };
        let count = self.sources[id.source].page_count().unwrap_or(0);
        let page = if key == Some(Key::Back) { id.page.checked_sub(1) } else { Some(id.page + 1) };
        match page {
            Some(page) if page < count => self.show(PageId { page, ..id }, now),
            _ => self.pass(id.source, key, now),
        }
    }

    fn seek(&mut self, index: usize, key: Option<Key>, now: PlayTime) -> Phase {
        let Some(source) = self.sources.get(index) else { return self.end_round(key, now) };
        let is_going_back = key == Some(Key::Back);
        match source.page_count() {
            Some(count @ 1..) => {
                let page = if is_going_back { count - 1 } else { 0 };
                self.show(PageId { source: index, page }, now)
            }
            // The search has gone backwards through every source, and none has a page.
            _ if is_going_back && self.visible.is_some_and(|id| id.source == index) => {
                self.blank(now)
            }
            _ => self.pass(index, key, now),
        }
    }

    /// Returns the phase that tries the source after the one at `index`, or the source before it if
    /// `key` is [`Key::Back`].
    fn pass(&self, index: usize, key: Option<Key>, now: PlayTime) -> Phase {
        let count = self.sources.len();
        let index = if key == Some(Key::Back) { (index + count - 1) % count } else { index + 1 };
        Phase::Seeking { index, key, since: now }
    }

    fn end_round(&mut self, key: Option<Key>, now: PlayTime) -> Phase {
        self.rounds = self.rounds.saturating_add(1);
        let next = if self.round_has_page { Phase::Listing { key } } else { self.blank(now) };
        if self.settings.rounds.is_some_and(|most| self.rounds >= most) {
            Phase::Done
        } else {
            next
        }
    }

    fn show(&mut self, id: PageId, now: PlayTime) -> Phase {
        self.has_turned |= self.visible.replace(id) != Some(id);
        self.round_has_page = true;
        Phase::Showing(Showing { since: now, length: self.settings.page_time, read_at: None })
    }

    fn blank(&mut self, now: PlayTime) -> Phase {
        self.visible = None;
        let length = self.settings.page_time.min(self.settings.interval);
        Phase::Showing(Showing { since: now, length, read_at: None })
    }

    /// When each source has its turn, in the order of [`Self::sources`]. Sources are run by the
    /// uptime, to which `uptime_of` converts.
    pub fn turns(&self, uptime_of: impl Fn(PlayTime) -> Uptime) -> Vec<Turn> {
        let count = self.sources.len();
        let mut turns = vec![Turn::Later; count];
        match (self.phase, self.visible) {
            (Phase::Listing { .. } | Phase::Done, _) => {}
            (Phase::Showing(Showing { since, .. }), None) => {
                turns.fill(Turn::Next { from: uptime_of(since) })
            }
            (Phase::Showing(showing @ Showing { since, .. }), Some(id)) => {
                let length = self.end_of(showing).since(since);
                let since = uptime_of(since);
                if self.sources[id.source].page_count() == Some(id.page + 1) {
                    self.mark_successors(&mut turns, id.source, since, length);
                }
                turns[id.source] = Turn::Now { since };
            }
            (Phase::Seeking { index, since, .. }, visible) => {
                let since = uptime_of(since);
                self.mark_successors(&mut turns, index, since, self.settings.page_time);
                if let Some(id) = visible {
                    turns[id.source] = Turn::Overtime;
                }
                if index < count {
                    turns[index] = Turn::Now { since };
                }
            }
        }
        turns
    }

    /// Marks the sources after `current` as [`Turn::Next`], from shortly before the end of the
    /// turn that began at `since` and lasts for `length`. A source with empty output will be
    /// skipped, so the marking continues up to the first source that has a page or may have one.
    fn mark_successors(&self, turns: &mut [Turn], current: usize, since: Uptime, length: Duration) {
        let from = since + (length - LEAD.min(length / 2));
        for distance in 1..turns.len() {
            let index = (current + distance) % turns.len();
            turns[index] = Turn::Next { from };
            if self.sources[index].page_count() != Some(0) {
                break;
            }
        }
    }
}

/// A source that has no output yet counts as one page.
fn count_pages(sources: &[Source]) -> usize {
    sources.iter().map(|source| source.page_count().unwrap_or(1)).sum()
}
