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
use crate::{canvas::Canvas, failure::Refusal, screen::Region, uptime::Uptime};

/// Something that draws more than one frame.
pub trait Animation {
    /// What its input brings.
    type Event;

    fn on_event(&mut self, event: Self::Event, now: Uptime);

    /// When it next needs to draw, if it does before another event.
    fn next_deadline(&self) -> Option<Uptime>;

    /// Called once that deadline has come. After a refusal nothing of the frame is kept.
    fn draw(&mut self, canvas: &mut Canvas<'_>) -> Result<(), Refusal>;

    fn is_done(&self) -> bool;

    /// Whether new text may yet come, as opposed to further steps of the same.
    fn may_renew(&self) -> bool {
        !self.is_done()
    }

    /// Shows it the record, at every tick and after it has drawn.
    fn on_record(&mut self, _: &Canvas<'_>) {}

    /// False holds the input back.
    fn wants_event(&self) -> bool {
        true
    }

    /// The region, if it is to end once another command has written there.
    fn yields(&self) -> Option<Region> {
        None
    }

    /// Whether it keeps the backlight's lines, and leaves the glass to others.
    fn holds_backlight(&self) -> bool {
        false
    }

    /// Tells it that a frame was lost, and asks whether it carries on.
    fn survives_failure(&mut self) -> bool {
        false
    }

    /// Whether it needs a last frame for [`Self::put_back`], however it ends.
    fn has_borrowed(&self) -> bool {
        false
    }

    fn put_back(&mut self, _: &mut Canvas<'_>) {}
}
