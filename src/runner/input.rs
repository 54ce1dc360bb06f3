//! The source of an animation's events.

use std::{os::fd::BorrowedFd, time::Duration};

use anyhow::Result;

use super::{Progress, animation::InputState};
use crate::sys::{failure::Refusal, uptime::Uptime};

/// The source of events for an animation of type `A`.
///
/// The runner calls [`Self::serve`] each time round its loop, and never while the panel is locked.
/// It sleeps until a file is readable, a deadline comes, or a thread calls `wait::wake`.
pub trait Input<A> {
    /// Passes any events that are ready to `Animation::on_event`, and notes their age in
    /// `progress`. This is called even if nothing has arrived or the panel is failing, and it must
    /// not block. An error ends the command.
    fn serve(&mut self, animation: &mut A, progress: &mut Progress) -> Result<()>;

    fn state(&self) -> InputState;

    /// Fails if the input has ended, and is to be refused as a whole, as that of a bar with no value
    /// is. The command may still have work, such as marking its region.
    fn verdict(&self) -> Result<(), Refusal> {
        Ok(())
    }

    /// Returns the time by which [`Self::serve`] must be called again, even if nothing wakes the
    /// runner.
    fn next_deadline(&self, _: &A, _: &Progress) -> Option<Uptime> {
        None
    }

    /// Returns the file descriptors that should wake the runner when they become readable.
    fn files(&self) -> Vec<BorrowedFd<'_>> {
        Vec::new()
    }

    /// Returns for about how long the animation has work, or `None` if no end is in sight.
    fn time_left(&self, _: &A) -> Option<Duration> {
        None
    }
}

/// The input of an animation that has no events. It stays in the state that it is given.
pub struct NoEvents(pub InputState);

impl<A> Input<A> for NoEvents {
    fn serve(&mut self, _: &mut A, _: &mut Progress) -> Result<()> {
        Ok(())
    }

    fn state(&self) -> InputState {
        self.0
    }
}
