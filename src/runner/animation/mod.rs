//! The commands that draw more than one frame, written as state machines.
//!
//! Each one implements [`Animation`], and is driven by the loop in `runner`. An animation is given
//! the time and never waits, so tests run it on a virtual clock. It draws on a [`Canvas`], which is
//! a view of the *record*: the file in which all `lcd` processes keep the panel's screen.
//!
//! - [`Pipe`] draws the newest input (`print`, `bar`), and [`Pager`] shows it a page at a time.
//! - [`Scroll`] and [`Each`] scroll text with [`Marquees`]. [`Shift`] uses the display shift.
//! - [`SetBacklight`] changes the backlight, and can then keep hold of its GPIO lines.
//! - [`AsNotice`] wraps an animation for `--for`. What that animation draws becomes a *notice*,
//!   which covers the screen for a limited time.
//!
//! Input lines collect in a [`Backlog`] between frames, and reach the animation as an [`Arrival`].

mod backlight;
mod backlog;
mod each;
mod marquees;
mod notice;
mod pager;
mod pipe;
mod scroll;
mod shift;
#[cfg(test)]
pub mod stage;
mod ticker;

pub use self::{
    backlight::SetBacklight,
    backlog::{Arrival, Backlog, Entry, LatestReading, Newest, Queue},
    each::Each,
    marquees::Marquees,
    notice::AsNotice,
    pager::Pager,
    pipe::Pipe,
    scroll::{Limits, Scroll},
    shift::Shift,
};
use crate::{
    screen::{Region, canvas::Canvas},
    sys::{failure::Refusal, uptime::Uptime},
    text::Charset,
};

/// How long a command keeps trying after a device error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Patience {
    /// The command retries until `--timeout` has passed. If it has not yet shown a frame, it fails
    /// at once.
    UntilTimeout,
    Unlimited,
}

/// A command that draws more than one frame. It never waits, and never touches a device.
///
/// The runner first asks [`Self::holds_backlight`]. It then repeats these steps until
/// [`Self::is_done`] is true, or until a signal or an error ends the command:
///
/// 1. The runner's `Input` passes whatever has arrived to [`Self::on_event`], provided that
///    [`Self::wants_event`] is true.
/// 2. If no tick is due yet, the runner sleeps until [`Self::next_deadline`] or until something
///    else wakes it, and goes back to step 1.
/// 3. The runner calls [`Self::patience`] and [`Self::prepare`], and then makes a *tick*: it locks
///    the panel, lets the animation change the record, and updates the display. If another command
///    has written into [`Self::exclusive_region`], the loop ends there. Otherwise the runner calls
///    [`Self::draw`] if the deadline has come, and then [`Self::on_record`].
///
/// Periodic repaints, retries and other commands' notices also cause ticks, so a tick does not
/// always call `draw`. However the loop ends, the runner finally calls [`Self::draw_last_frame`] if
/// [`Self::needs_last_frame`] is true.
pub trait Animation {
    /// The type of event that the runner's `Input` delivers. It is `Infallible` for an animation
    /// that has no input.
    type Event;

    /// Receives one event. The `Input` calls this between ticks, and may call it several times
    /// before the next [`Self::draw`].
    fn on_event(&mut self, event: Self::Event, now: Uptime);

    /// Returns when the animation next needs to draw. That may be [`Uptime::AT_ONCE`]. `None` means
    /// that there is nothing to draw until another event arrives. The runner asks before each
    /// sleep, and again within each tick.
    fn next_deadline(&self) -> Option<Uptime>;

    /// Does slow work, such as typesetting a long line. The runner calls this before each tick,
    /// while the panel is not locked. By default it does nothing.
    fn prepare(&mut self, _: &Charset) {}

    /// Draws one frame. The runner calls this during a tick, with the panel locked, if
    /// [`Self::next_deadline`] has come. Returning an error discards the frame and ends the
    /// command.
    fn draw(&mut self, canvas: &mut Canvas<'_>) -> Result<(), Refusal>;

    /// Whether the animation has finished. The runner asks each time round its loop, after the
    /// events have been delivered.
    fn is_done(&self) -> bool;

    /// Whether the animation may still draw new text, as opposed to moving the text that it already
    /// has. Only [`AsNotice`] asks: while its notice is not posted, it ends the command if the
    /// answer is false. By default the answer is true until the animation is done.
    fn may_renew(&self) -> bool {
        !self.is_done()
    }

    /// Whether the text from earlier events is still on the screen at the given time. The `Input`
    /// for stdin asks before each event. If the answer is false, it drops the lines that it has
    /// already delivered and sets [`Arrival::starts_afresh`]. The default is true.
    fn shows_earlier_text(&self, _: Uptime) -> bool {
        true
    }

    /// Lets the animation inspect the record. The runner calls this in each tick, after any call of
    /// [`Self::draw`]. By default it does nothing.
    fn on_record(&mut self, _: &Canvas<'_>) {}

    /// Whether the animation can accept more input. The `Input` asks before it delivers anything
    /// from stdin, and holds that back while the answer is false. Once its backlog is full, the
    /// program that writes to the pipe blocks. The default is true.
    fn wants_event(&self) -> bool {
        true
    }

    /// The runner stops this animation when another command writes into the returned region. It
    /// asks at each tick, before [`Self::draw`]. The default is `None`, with which other commands
    /// never stop the animation.
    fn exclusive_region(&self) -> Option<Region> {
        None
    }

    /// Whether the process keeps the backlight's GPIO lines between frames, and makes no periodic
    /// repaint. The runner asks once, at the start. The default is false.
    fn holds_backlight(&self) -> bool {
        false
    }

    /// Returns how long to keep retrying after a device error. The runner asks before each tick, in
    /// case that tick fails. The default is [`Patience::UntilTimeout`].
    fn patience(&self) -> Patience {
        Patience::UntilTimeout
    }

    /// Whether something must be undone or finished at the end, such as a notice or a display
    /// shift. The runner asks once, after its loop has ended. The default is false.
    fn needs_last_frame(&self) -> bool {
        false
    }

    /// Draws the final frame. The runner calls this at most once, if [`Self::needs_last_frame`] is
    /// true, even after a signal or an error. By default it does nothing.
    fn draw_last_frame(&mut self, _: &mut Canvas<'_>) {}
}
