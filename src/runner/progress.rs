//! What the runner and its input both need to know about a running command.

use super::{
    Lifetime,
    animation::{Cue, InputState, Next, PlayClock},
};
use crate::sys::uptime::Uptime;

pub struct Progress {
    pub clock: PlayClock,
    /// When the text came that has yet to reach the panel, or `None` if there is no such text. Until
    /// the first tick has worked, this is the command's start.
    pub undelivered_since: Option<Uptime>,
    /// When the next retry is due, during an outage.
    pub(super) retry_at: Option<Uptime>,
    pub(super) lifetime: Lifetime,
}

impl Progress {
    pub(super) fn cue(&self, now: Uptime, input: InputState) -> Cue {
        Cue { now: self.clock.time(now), input }
    }

    /// Returns when the animation's `next` frame is due. Returns `None` if it has no next frame, or
    /// if an outage has stopped its clock before that.
    pub(super) fn due_at(&self, next: Next) -> Option<Uptime> {
        match next {
            Next::Now => Some(self.undelivered_since.unwrap_or_else(Uptime::now)),
            Next::At(time) => self.clock.uptime_of(time),
            Next::AwaitInput | Next::Done => None,
        }
    }
}
