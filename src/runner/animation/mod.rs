//! The commands that draw more than one frame, written as state machines.
//!
//! Each one implements [`Animation`], and is driven by the loop in `runner`. An animation is given
//! the time and never waits, so tests run it on a virtual clock.
//!
//! - [`Pipe`] draws the newest input (`print`, `bar`, `backlight`), and [`Pager`] shows it a page at
//!   a time.
//! - [`Scroll`], [`Each`] and [`ScrollingPipe`] (`print --scroll`) scroll text with [`Marquees`].
//!   [`Shift`] uses the display shift.
//!
//! Input lines collect in a [`Backlog`] between frames, and reach the animation as an [`Arrival`].

mod backlog;
mod clock;
mod each;
mod marquees;
mod newest;
mod pager;
mod pipe;
mod scroll;
mod scrolling_pipe;
mod shift;
#[cfg(test)]
pub mod test_stage;
mod ticker;

pub use self::{
    backlog::{Arrival, Backlog, Cause, Entry, LatestValue, Queue, Summary},
    clock::{PlayClock, PlayTime},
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
    sys::failure::Refusal,
    text::Charset,
};

/// A command that draws more than one frame. It never waits, and never touches a device. Its times
/// are those of a [`PlayClock`]. If one of its frames fails, the runner retries that frame, and until
/// it works lets the animation draw only new input.
///
/// The runner passes it events, and lets it draw when [`Self::next`] says so. Whether the command
/// ends once the animation is done is for the runner's `Lifetime` to say.
pub trait Animation {
    /// What the runner's `Input` delivers. It is `Infallible` for an animation that has no input.
    type Event;

    /// Receives one event. Several may come before the next [`Self::draw`].
    fn on_event(&mut self, event: Self::Event);

    fn next(&self, cue: Cue) -> Next;

    /// Whether the next frame only moves or completes text that has been drawn before. Such a *step*
    /// does not make the text newer, and neither posts a notice nor restarts its time.
    fn is_step(&self) -> bool {
        false
    }

    /// Does slow work, such as typesetting a long line, before the panel is locked for a tick.
    fn prepare(&mut self, _: &Charset) {}

    /// Draws one frame, once that is due. An error discards it and ends the command.
    fn draw(&mut self, canvas: &mut Canvas<'_>, cue: Cue) -> Result<(), Refusal>;

    /// Drops the text that it has been given, because its notice is gone or its reading has been
    /// marked. It then waits for new text. This may be called any number of times.
    fn forget(&mut self) {}

    /// Lets the animation inspect the record at the end of each tick.
    fn on_record(&mut self, _: &Canvas<'_>) {}

    /// Whether the animation can accept more input. While it cannot, the input's backlog fills, and
    /// then the program that writes to the pipe blocks.
    fn wants_event(&self) -> bool {
        true
    }

    /// Returns the region in which another command's text ends this command, if there is one.
    fn exclusive_region(&self) -> Option<Region> {
        None
    }

    /// Whether something must be undone or finished at the end, such as a display shift.
    /// If so, [`Self::draw_last_frame`] is called once, even after a signal or an error.
    fn needs_last_frame(&self) -> bool {
        false
    }

    fn draw_last_frame(&mut self, _: &mut Canvas<'_>, _: PlayTime) {}
}

/// What an animation does next. The variants are in order, so the smaller of two comes sooner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Next {
    /// It has something to draw at once, such as new input.
    Now,
    /// It draws at this time, unless an event comes first.
    At(PlayTime),
    AwaitInput,
    Done,
}

impl Next {
    /// Whether the animation waits for a time or for input.
    pub fn is_waiting(self) -> bool {
        matches!(self, Self::At(_) | Self::AwaitInput)
    }
}

/// What the runner tells an animation at each call.
#[derive(Clone, Copy)]
pub struct Cue {
    pub now: PlayTime,
    pub input: InputState,
}

impl Cue {
    pub fn has_input_ended(self) -> bool {
        self.input == InputState::Ended
    }
}

/// How far a command's input has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputState {
    Open,
    /// Nothing more will be read, but the animation has not yet had the last event.
    Draining,
    Ended,
}
