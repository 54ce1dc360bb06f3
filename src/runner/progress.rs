//! How far a running command has come: its clock, the age of its input, and the times of `--for`,
//! `--duration` and `--stale`, which apply to any animation.

use std::time::Duration;

use super::{Clock, Stale};
use crate::{
    screen::canvas::{Canvas, Due},
    screen::record::{Age, StartOrder},
    sys::{procfs::Stat, uptime::Uptime},
};

/// Input that arrives this soon after the start counts as having come with the command.
const AT_THE_START: Duration = Duration::from_millis(200);

/// The times that a command is given.
#[derive(Default)]
pub struct Times {
    /// Whatever the animation draws is a notice that lasts this long (`--for`).
    pub notice: Option<Duration>,
    /// The animation is over after this long, even during an outage (`--duration`).
    pub duration: Option<Duration>,
    pub stale: Option<Stale>,
}

/// What the runner and its input both need to know.
pub struct Progress {
    pub clock: Clock,
    /// When the input arrived that the animation has not drawn yet. `None` if there is none.
    pub arrived_at: Option<Uptime>,
    pub(super) times: Times,
    pub(super) start: StartOrder,
    /// Until when input counts as having come with the command. `None` after the first draw.
    start_ends_at: Option<Uptime>,
    /// When our notice expires, or `None` if the record did not have it at the last tick.
    pub(super) notice_end: Option<Uptime>,
}

impl Progress {
    pub(super) fn new(times: Times, started_at: Uptime) -> Self {
        let own = times.notice.and_then(|_| Stat::own());
        let start = own.map(|own| StartOrder { ticks: own.start_ticks, id: own.id.as_raw() });
        Self {
            clock: Clock::default(),
            arrived_at: Some(started_at),
            times,
            start: start.unwrap_or_default(),
            start_ends_at: Some(started_at + AT_THE_START),
            notice_end: None,
        }
    }

    /// Whether the text of earlier input is still on the screen. A notice can expire before the tick
    /// that removes it.
    pub(super) fn shows_earlier_text(&self, now: Uptime) -> bool {
        self.times.notice.is_none() || self.notice_end.is_some_and(|end| now < end)
    }

    pub(super) fn is_stale(&self) -> bool {
        self.times.stale.as_ref().is_some_and(|stale| stale.is_marked)
    }

    /// Returns when the change at the animation's `deadline` was first due.
    pub(super) fn due(&mut self, deadline: Uptime, now: Uptime) -> Due {
        if deadline == Uptime::AT_ONCE {
            self.arrived_at.get_or_insert(now);
        }
        self.clock.due(deadline, self.arrived_at.unwrap_or_default())
    }

    /// Sets `canvas` up for a change that is `due`.
    pub(super) fn set_up(&self, canvas: &mut Canvas<'_>, due: Due) {
        canvas.now = self.clock.time(canvas.now);
        canvas.notice_time = self.times.notice;
        canvas.start = self.start;
        if Some(due.at) <= self.start_ends_at {
            canvas.age = Age::AsOldAsCommand;
        }
    }

    pub(super) fn note_draw(&mut self) {
        (self.arrived_at, self.start_ends_at) = (None, None);
    }
}
