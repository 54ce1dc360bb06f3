//! The commands that take time, as state machines. They are given the time and never wait, so
//! each is tested on a virtual clock. The runner drives them.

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
use crate::{canvas::Canvas, failure::Refusal, screen::Region, sys::uptime::Uptime, text::Charset};

/// How long a command keeps trying after a device error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Patience {
    /// For `--timeout`, and only if it has already shown a frame.
    UntilTimeout,
    Unlimited,
}

/// A command that draws more than one frame. It never waits, and never touches a device.
///
/// The runner repeats these steps until [`Self::is_done`] is true or a signal arrives:
///
/// 1. The runner's input calls [`Self::on_event`] for whatever has arrived, if [`Self::wants_event`].
/// 2. The runner waits until [`Self::next_deadline`], or until another event arrives.
/// 3. It calls [`Self::prepare`], and then makes a *tick*, which is one transaction on the record. It
///    ends the command if another has written into [`Self::exclusive_region`]. Otherwise it calls
///    [`Self::draw`] if the deadline has come, and then [`Self::on_record`]. Periodic repaints and
///    other commands' notices cause ticks too.
///
/// However the loop ends, the runner then calls [`Self::draw_last_frame`] if
/// [`Self::needs_last_frame`].
pub trait Animation {
    /// What the runner's input delivers.
    type Event;

    fn on_event(&mut self, event: Self::Event, now: Uptime);

    /// When the animation next needs to draw. `None` means not before another event.
    fn next_deadline(&self) -> Option<Uptime>;

    /// Does slow work before a tick, while the panel is not locked. By default it does nothing.
    fn prepare(&mut self, _: &Charset) {}

    /// Draws one frame. A refusal discards the frame and ends the command.
    fn draw(&mut self, canvas: &mut Canvas<'_>) -> Result<(), Refusal>;

    fn is_done(&self) -> bool;

    /// Whether the animation may still get new text, and not only move the text that it has.
    /// [`AsNotice`] asks this once its notice has ended, and ends the command if the answer is no.
    fn may_renew(&self) -> bool {
        !self.is_done()
    }

    /// Whether the text from earlier events is still on the screen. The input asks this before each
    /// event, and drops the earlier lines if it is not.
    fn shows_earlier_text(&self) -> bool {
        true
    }

    /// Lets the animation look at the record at the end of each tick. By default it does nothing.
    fn on_record(&mut self, _: &Canvas<'_>) {}

    /// While this is false the input delivers nothing, and so a pipe eventually blocks its writer.
    fn wants_event(&self) -> bool {
        true
    }

    /// The runner stops this animation when another command writes into the returned region.
    fn exclusive_region(&self) -> Option<Region> {
        None
    }

    /// Whether the process keeps the backlight's lines between frames, and makes no periodic repaint.
    /// The runner asks once, at the start.
    fn holds_backlight(&self) -> bool {
        false
    }

    /// The runner asks this at each tick, in case the tick fails.
    fn patience(&self) -> Patience {
        Patience::UntilTimeout
    }

    /// Whether something must be undone or finished at the end, such as a notice or a display shift.
    fn needs_last_frame(&self) -> bool {
        false
    }

    fn draw_last_frame(&mut self, _: &mut Canvas<'_>) {}
}
