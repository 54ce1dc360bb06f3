//! Whose turn it is, and so which sources must be run.

use std::{collections::VecDeque, ffi::OsString, time::Duration};

use super::{Key, Settings, source::Source};
use crate::uptime::{Uptime, earliest};

/// How long before its turn a source is run, and how long one is awaited while keys queue up.
const LEAD: Duration = Duration::from_millis(500);

/// A page of a source.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Spot {
    source: usize,
    page: usize,
}

#[derive(Clone, Copy)]
enum Turn {
    /// A round begins once the sources have been listed.
    Listing,
    /// The source at `index` is next, if it has a page. What is in sight stays, and stays live.
    Seeking {
        index: usize,
        key: Option<Key>,
        since: Uptime,
    },
    Standing {
        since: Uptime,
        length: Duration,
    },
    Done,
}

/// The sources, and the page that is in sight.
pub struct Rotation {
    pub sources: Vec<Source>,
    /// Presses that have yet to turn the page.
    pub keys: VecDeque<Key>,
    settings: Settings,
    in_sight: Option<Spot>,
    turn: Turn,
    /// Whether a key is what ended the last round.
    is_listing_for_key: bool,
    round_has_page: bool,
    rounds: u32,
}

impl Rotation {
    pub fn new(settings: Settings) -> Self {
        Self {
            sources: Vec::new(),
            keys: VecDeque::new(),
            settings,
            in_sight: None,
            turn: Turn::Listing,
            is_listing_for_key: false,
            round_has_page: false,
            rounds: 0,
        }
    }

    pub fn wants_listing(&self) -> bool {
        matches!(self.turn, Turn::Listing)
    }

    pub fn is_done(&self) -> bool {
        matches!(self.turn, Turn::Done)
    }

    /// Whether a whole round has found no page.
    pub fn is_blank(&self) -> bool {
        self.in_sight.is_none() && matches!(self.turn, Turn::Standing { .. } | Turn::Done)
    }

    /// Begins a round. The sources that were there before keep what they have.
    pub fn list(&mut self, names: Vec<OsString>, now: Uptime) {
        self.in_sight = self.in_sight.and_then(|spot| {
            let source = names.iter().position(|name| *name == self.sources[spot.source].name)?;
            Some(Spot { source, ..spot })
        });
        let mut earlier = std::mem::take(&mut self.sources);
        for name in names {
            self.sources.push(match earlier.iter().position(|source| source.name == name) {
                Some(index) => earlier.swap_remove(index),
                None => Source::new(name),
            });
        }
        self.round_has_page = false;
        let key = if self.is_listing_for_key { Some(Key::Forward) } else { None };
        self.turn = Turn::Seeking { index: 0, key, since: now };
    }

    pub fn lines_in_sight(&self) -> Vec<String> {
        self.in_sight.map_or(Vec::new(), |spot| self.sources[spot.source].lines(spot.page))
    }

    /// Makes a turn that began at `now` last until `end`, if it would not.
    pub fn prolong(&mut self, end: Uptime, now: Uptime) {
        match &mut self.turn {
            Turn::Standing { since, length } if *since == now => {
                *length = end.since(now).max(*length)
            }
            _ => {}
        }
    }

    /// When the turn is over, if that depends on time.
    pub fn next_deadline(&self) -> Option<Uptime> {
        match self.turn {
            Turn::Listing | Turn::Done => None,
            Turn::Seeking { index, key, since } => {
                let is_awaited =
                    self.sources.get(index).is_some_and(|source| source.page_count().is_none());
                let has_key = !self.keys.is_empty();
                if !is_awaited || (has_key && key.is_none()) {
                    Some(Uptime::BOOT)
                } else if has_key {
                    Some(since + self.settings.page_time.min(LEAD))
                } else {
                    Some(since + self.settings.page_time)
                }
            }
            Turn::Standing { .. } if !self.keys.is_empty() || self.is_outdated() => {
                Some(Uptime::BOOT)
            }
            Turn::Standing { since, length } => Some(since + length),
        }
    }

    /// Whether the page in sight has gone, or a blank could give way to a page.
    fn is_outdated(&self) -> bool {
        match self.in_sight {
            Some(spot) => self.sources[spot.source].page_count() <= Some(spot.page),
            None => self.sources.iter().any(|source| source.page_count() > Some(0)),
        }
    }

    /// Moves on for as long as that is due.
    pub fn advance(&mut self, now: Uptime) {
        while self.next_deadline().is_some_and(|deadline| deadline <= now) {
            self.turn = match self.turn {
                Turn::Seeking { index, key, .. } if key.is_some() || self.keys.is_empty() => {
                    self.seek(index, key, now)
                }
                // A key counts from the page in sight, though time had begun to turn that.
                _ => self.leave_page(now),
            };
        }
    }

    fn leave_page(&mut self, now: Uptime) -> Turn {
        let key = self.keys.pop_front();
        let Some(spot) = self.in_sight else {
            self.is_listing_for_key = key.is_some();
            return Turn::Listing;
        };
        let count = self.sources[spot.source].page_count().unwrap_or(0);
        let page =
            if key == Some(Key::Back) { spot.page.checked_sub(1) } else { Some(spot.page + 1) };
        match page {
            Some(page) if page < count => self.show(Spot { page, ..spot }, now),
            _ => self.pass(spot.source, key, now),
        }
    }

    fn seek(&mut self, index: usize, key: Option<Key>, now: Uptime) -> Turn {
        let Some(source) = self.sources.get(index) else { return self.end_round(key, now) };
        match source.page_count() {
            Some(count @ 1..) => {
                let page = if key == Some(Key::Back) { count - 1 } else { 0 };
                self.show(Spot { source: index, page }, now)
            }
            // Back at the start, and there is nothing there either.
            _ if key == Some(Key::Back)
                && self.in_sight.is_some_and(|spot| spot.source == index) =>
            {
                self.blank(now)
            }
            _ => self.pass(index, key, now),
        }
    }

    /// Goes to the source beside the one at `index`.
    fn pass(&self, index: usize, key: Option<Key>, now: Uptime) -> Turn {
        let count = self.sources.len();
        let index = if key == Some(Key::Back) { (index + count - 1) % count } else { index + 1 };
        Turn::Seeking { index, key, since: now }
    }

    fn end_round(&mut self, key: Option<Key>, now: Uptime) -> Turn {
        self.rounds = self.rounds.saturating_add(1);
        self.is_listing_for_key = key.is_some();
        let next = if self.round_has_page { Turn::Listing } else { self.blank(now) };
        if self.settings.rounds.is_some_and(|most| self.rounds >= most) { Turn::Done } else { next }
    }

    fn show(&mut self, spot: Spot, now: Uptime) -> Turn {
        self.in_sight = Some(spot);
        self.round_has_page = true;
        Turn::Standing { since: now, length: self.settings.page_time }
    }

    fn blank(&mut self, now: Uptime) -> Turn {
        self.in_sight = None;
        Turn::Standing { since: now, length: self.settings.page_time.min(self.settings.interval) }
    }

    /// When each source is next to be run, by its index.
    pub fn start_times(&self) -> Vec<Option<Uptime>> {
        let mut times = vec![None; self.sources.len()];
        let upcoming = self.upcoming();
        for (index, source) in self.sources.iter().enumerate() {
            let beat =
                source.started_at.map_or(Uptime::BOOT, |last| self.settings.beat_after(last));
            let is_current = match (self.turn, self.in_sight) {
                (Turn::Seeking { index: sought, .. }, _) if sought == index => true,
                (_, Some(spot)) => spot.source == index,
                (_, None) => self.is_blank(),
            };
            times[index] = match &upcoming {
                _ if source.is_running => None,
                _ if is_current => Some(beat),
                Some((from, indices)) if indices.contains(&index) => {
                    Some(if source.started_at < Some(*from) { *from } else { beat })
                }
                _ => None,
            };
        }
        times
    }

    pub fn next_start(&self) -> Option<Uptime> {
        earliest(self.start_times())
    }

    /// From when on the sources that come next are needed: those up to the first that has a page.
    fn upcoming(&self) -> Option<(Uptime, Vec<usize>)> {
        let (current, since, length) = match (self.turn, self.in_sight) {
            (Turn::Seeking { index, since, .. }, _) => (index, since, self.settings.page_time),
            (Turn::Standing { since, length }, Some(spot))
                if self.sources[spot.source].page_count() == Some(spot.page + 1) =>
            {
                (spot.source, since, length)
            }
            _ => return None,
        };
        let mut indices = Vec::new();
        for distance in 1..self.sources.len() {
            let index = (current + distance) % self.sources.len();
            indices.push(index);
            if self.sources[index].page_count() != Some(0) {
                break;
            }
        }
        Some((since + (length - LEAD.min(length / 2)), indices))
    }
}
