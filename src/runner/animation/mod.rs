//! The commands that draw more than one frame, written as state machines.
//!
//! Each one implements [`Animation`], and is driven by the loop in `runner`. An animation is given
//! the time and never waits, so tests run it on a virtual clock.
//!
//! - [`Pipe`] draws the newest input (`print`, `bar`), and [`Pager`] shows it a page at a time.
//! - [`Scroll`], [`Each`] and [`ScrollingPipe`] (`print --scroll`) scroll text with [`Marquees`].
//!   [`Shift`] uses the display shift.
//! - [`SetBacklight`] changes the backlight, and can then keep hold of its GPIO lines.
//!
//! Input lines collect in a [`Backlog`] between frames, and reach the animation as an [`Arrival`].

mod backlight;
mod backlog;
mod each;
mod marquees;
mod newest;
mod pager;
mod pipe;
mod scroll;
mod scrolling_pipe;
mod shift;
#[cfg(test)]
pub mod stage;
mod ticker;

pub use self::{
    backlight::SetBacklight,
    backlog::{Arrival, Backlog, Entry, LatestReading, Queue},
    each::Each,
    marquees::Marquees,
    newest::{Newest, Screenful},
    pager::Pager,
    pipe::Pipe,
    scroll::Scroll,
    scrolling_pipe::ScrollingPipe,
    shift::Shift,
};
use crate::{
    screen::{Region, canvas::Canvas},
    sys::{failure::Refusal, uptime::Uptime},
    text::Charset,
};

/// A command that draws more than one frame. It never waits, and never touches a device. Its times
/// are those of the runner's clock, and it may take whatever it draws to have been shown.
///
/// The runner passes it events, and makes a [`tick`] at its deadline. Periodic repaints, retries
/// and other commands' notices also cause ticks, so a tick does not always draw.
pub trait Animation {
    /// What the runner's `Input` delivers. It is `Infallible` for an animation that has no input.
    type Event;

    /// Receives one event. Several may come before the next [`Self::draw`].
    fn on_event(&mut self, event: Self::Event, now: Uptime);

    /// Returns when the animation next needs to draw. That may be [`Uptime::AT_ONCE`]. `None` means
    /// that there is nothing to draw until another event arrives.
    fn next_deadline(&self) -> Option<Uptime>;

    /// Whether it has something to draw at once, such as new input.
    fn has_undrawn_news(&self) -> bool {
        self.next_deadline() == Some(Uptime::AT_ONCE)
    }

    /// Does slow work, such as typesetting a long line, before the panel is locked for a tick.
    fn prepare(&mut self, _: &Charset) {}

    /// Draws one frame, once the deadline has come. An error discards it and ends the command.
    fn draw(&mut self, canvas: &mut Canvas<'_>) -> Result<(), Refusal>;

    fn is_done(&self) -> bool;

    /// Lets the animation inspect the record at the end of each tick.
    fn on_record(&mut self, _: &Canvas<'_>) {}

    /// Whether the animation can accept more input. While it cannot, the input's backlog fills, and
    /// then the program that writes to the pipe blocks.
    fn wants_event(&self) -> bool {
        true
    }

    /// The animation is stopped when another command writes into this region. That does not apply
    /// to a notice, because other commands write beneath it.
    fn exclusive_region(&self) -> Option<Region> {
        None
    }

    /// Whether something must be undone or finished at the end, such as a display shift.
    /// If so, [`Self::draw_last_frame`] is called once, even after a signal or an error.
    fn needs_last_frame(&self) -> bool {
        false
    }

    fn draw_last_frame(&mut self, _: &mut Canvas<'_>) {}
}

/// How a [`tick`] went.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tick {
    Drew,
    WasNotDue,
    /// Another command has written into the animation's exclusive region.
    TakenOver,
}

/// Gives `animation` its turn with the record.
pub fn tick(animation: &mut impl Animation, canvas: &mut Canvas<'_>) -> Result<Tick, Refusal> {
    let exclusive = animation.exclusive_region().filter(|_| canvas.notice_time.is_none());
    if exclusive.is_some_and(|region| canvas.has_lost(region)) {
        return Ok(Tick::TakenOver);
    }
    let is_due = animation.next_deadline().is_some_and(|deadline| deadline <= canvas.now);
    if is_due {
        animation.draw(canvas)?;
    }
    Ok(if is_due { Tick::Drew } else { Tick::WasNotDue })
}
