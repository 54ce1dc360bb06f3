//! Notices: texts or backlight settings that cover the normal screen for a limited time (`--for`).
//! Notices form a stack. Each *writer* (one run of `lcd`) has at most one notice in it.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::{
    hardware::hd44780::{Position, Size},
    screen::{Backlight, Layer, Writer},
    sys::uptime::Uptime,
};

const MOST_KEPT: usize = 16;

/// An allowance for the time that a command may need to start and to get the panel's lock.
///
/// A command that started first can get the lock second. Its notice then lies below the newer
/// command's but ends slightly later, so the stale text would appear for a moment. To prevent that,
/// it is dropped if it would outlive one of the same duration by no more than this.
const LOCK_DELAY: Duration = Duration::from_secs(1);

/// Orders commands by when their processes were forked. `ticks` is that time in clock ticks since
/// boot, and `id` is the process ID, which breaks ties.
///
/// It is stored in the record, so the order of its fields must not change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct StartOrder {
    pub ticks: u64,
    pub id: i32,
}

/// When a command was given what it posts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Age {
    /// It came with the command, so it is older than what any later command has posted.
    AsOldAsCommand,
    /// It has only just come, as a later line of a pipe does.
    New,
}

/// What a notice shows.
///
/// It is stored in the record, so the order of its variants must not change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Content {
    Text(Layer),
    Backlight(Backlight),
}

/// What one command with `--for` shows, and until when.
///
/// It is stored in the record, so the order of its fields must not change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Notice {
    pub writer: Writer,
    pub duration: Duration,
    pub ends_at: Uptime,
    pub content: Content,
    /// When the command was started. The state file stores this apart from the other fields, so
    /// that older releases can still read the notices.
    #[serde(skip)]
    pub start: StartOrder,
}

impl Notice {
    pub fn covers(&self, position: Position) -> bool {
        matches!(&self.content, Content::Text(layer) if layer.region.contains(position))
    }

    /// Whether this notice belongs above `other`.
    fn precedes(&self, other: &Self) -> bool {
        self.duration < other.duration
            || (self.duration == other.duration && self.start > other.start)
    }

    /// Returns whether the notices `above` hide this one completely until it expires. Those of the
    /// same duration may end earlier by `margin`.
    fn is_buried(&self, above: &[Self], margin: Duration, size: Size) -> bool {
        let outlasts = |other: &&Self| {
            let margin = if other.duration == self.duration { margin } else { Duration::ZERO };
            other.ends_at + margin >= self.ends_at
        };
        let lasting: Vec<_> = above.iter().filter(outlasts).collect();
        if let Content::Backlight(_) = self.content {
            return lasting.iter().any(|other| matches!(other.content, Content::Backlight(_)));
        }
        let mut own_cells = size.positions().filter(|&position| self.covers(position));
        own_cells.all(|position| lasting.iter().any(|other| other.covers(position)))
    }
}

/// The stack of notices, from the top down. The one with the shortest duration is on top, so that a
/// brief alert covers a long-lived reading. Among equal durations, the command that was started
/// last is on top.
///
/// It is stored in the record, so this order must not change.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Notices(Vec<Notice>);

impl Notices {
    pub fn iter(&self) -> impl Iterator<Item = &Notice> {
        self.0.iter()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Notice> {
        self.0.iter_mut()
    }

    pub fn retain(&mut self, is_kept: impl FnMut(&Notice) -> bool) {
        self.0.retain(is_kept);
    }

    pub fn of(&self, writer: Writer) -> Option<&Notice> {
        self.iter().find(|notice| notice.writer == writer)
    }

    pub fn of_mut(&mut self, writer: Writer) -> Option<&mut Notice> {
        self.0.iter_mut().find(|notice| notice.writer == writer)
    }

    /// Adds a notice, replacing any earlier one from the same writer, and drops the notices that
    /// can never become visible again. If too many remain, the lowest one of another writer is
    /// dropped.
    pub fn post(&mut self, notice: Notice, age: Age, size: Size) {
        let writer = notice.writer;
        self.remove(writer);
        let place = self.0.partition_point(|other| other.precedes(&notice));
        self.0.insert(place, notice);

        for notice in std::mem::take(&mut self.0) {
            let may_be_stale = notice.writer == writer && age == Age::AsOldAsCommand;
            let margin = if may_be_stale { LOCK_DELAY } else { Duration::ZERO };
            if !notice.is_buried(&self.0, margin, size) {
                self.0.push(notice);
            }
        }
        if self.0.len() > MOST_KEPT {
            if let Some(lowest) = self.0.iter().rposition(|other| other.writer != writer) {
                self.0.remove(lowest);
            }
        }
    }

    pub fn remove(&mut self, writer: Writer) {
        self.0.retain(|notice| notice.writer != writer);
    }

    /// Removes the notices that have expired, and returns whether there were any.
    pub fn expire(&mut self, now: Uptime) -> bool {
        let before = self.0.len();
        self.0.retain(|notice| now < notice.ends_at);
        self.0.len() < before
    }

    pub fn next_end(&self) -> Option<Uptime> {
        self.iter().map(|notice| notice.ends_at).min()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::screen::Region;

    const SIZE: Size = Size::TWENTY_BY_FOUR;

    /// Posts a notice for each tuple of (writer, rows, time of posting, duration), with times in
    /// seconds. A writer with a higher number counts as started later. Returns the writers of the
    /// remaining notices, from the top down.
    fn stacked(posts: &[(u32, &str, u64, u64)]) -> Vec<u32> {
        let mut notices = Notices::default();
        for &(writer, rows, start, length) in posts {
            let region = Region::new(SIZE, rows.parse().ok(), <_>::default(), None).unwrap();
            let notice = Notice {
                writer: Writer(writer),
                duration: Duration::from_secs(length),
                ends_at: Uptime::BOOT + Duration::from_secs(start + length),
                content: Content::Text(Layer { region, rows: Vec::new() }),
                start: StartOrder { ticks: 0, id: writer as i32 },
            };
            notices.post(notice, Age::AsOldAsCommand, SIZE);
        }
        notices.iter().map(|notice| notice.writer.0).collect()
    }

    #[test]
    fn the_shortest_is_on_top_and_of_equals_the_newest() {
        assert_eq!(stacked(&[(1, "1-4", 0, 5), (2, "1", 1, 180), (3, "2", 2, 5)]), [3, 1, 2]);
    }

    #[test]
    fn one_that_is_hidden_to_its_end_is_dropped_even_if_it_takes_two_to_hide_it() {
        assert_eq!(stacked(&[(1, "1-2", 0, 5), (2, "1", 1, 5)]), [2, 1]);
        assert_eq!(stacked(&[(1, "1-2", 0, 5), (2, "1", 1, 5), (3, "2-3", 2, 5)]), [3, 2]);
    }

    #[test]
    fn beyond_sixteen_the_lowest_gives_way_to_the_new() {
        let posts: Vec<_> = (1..=24).map(|writer| (writer, "1-4", 0, u64::from(writer))).collect();
        assert_eq!(stacked(&posts), (1..=15).chain([24]).collect::<Vec<_>>());
    }

    #[test]
    fn of_equal_times_the_command_that_started_last_is_on_top_whichever_posts_first() {
        assert_eq!(stacked(&[(2, "1", 0, 5), (1, "1-2", 0, 5)]), [2, 1]);
        assert_eq!(stacked(&[(2, "1", 0, 5), (1, "1", 1, 5)]), [2], "the older value never shows");
    }
}
