//! The loop that drives every animation, that is, a command that draws more than one frame.
//!
//! [`run`] takes an [`Animation`] and an [`Input`], which supplies the animation's events. It
//! sleeps until the earliest deadline or until it is woken, and then makes a *tick* if one is due:
//! one transaction in which the animation can draw. It also schedules the periodic repaints, checks
//! for signals, and retries when its [`Outage`] says so. A `RecordWatch` wakes it when another
//! command changes a notice or the backlight, or fails in the middle of a frame.
//!
//! [`Feed`] is the input for text from stdin or an argument. [`Session`] wraps the open panel and
//! prints each frame's messages. Commands that draw a single frame use it without the loop.

pub mod animation;
mod feed;
mod outage;
mod preview;
mod record_watch;
mod session;
#[cfg(test)]
mod sharing;
mod stdin;

use std::{convert::Infallible, os::fd::BorrowedFd, time::Duration};

use anyhow::Result;

use self::record_watch::RecordWatch;
#[cfg(test)]
pub use self::stdin::Inlet;
pub use self::{
    feed::Feed,
    outage::{Outage, Patience},
    session::{Session, print_rows},
    stdin::{Reader, read_stdin},
};
use crate::{
    runner::animation::{Animation, Tick},
    sys::{
        signals,
        uptime::{Uptime, earliest},
        wait,
    },
};

/// A command makes its first tick no later than this after it starts, even with nothing to draw.
/// Until that tick it does not know when the existing notices expire, and is not watching the
/// record.
const FIRST_LOOK: Duration = Duration::from_millis(100);

/// The source of events for an animation of type `A`.
///
/// The runner calls [`Self::serve`] each time round its loop, and never while the panel is locked.
/// It sleeps until a file is readable, a deadline comes, or a thread calls [`wait::wake`].
pub trait Input<A> {
    /// Passes any events that are ready to [`Animation::on_event`]. This is called on every pass,
    /// even if nothing has arrived or the panel is failing, and it must not block. An error ends
    /// the command.
    fn serve(&mut self, animation: &mut A, now: Uptime) -> Result<()>;

    /// Returns the time by which [`Self::serve`] must be called again, even if nothing wakes the
    /// runner.
    fn next_deadline(&self, _: &A) -> Option<Uptime> {
        None
    }

    /// Returns the file descriptors that should wake the runner when they become readable.
    fn files(&self) -> Vec<BorrowedFd<'_>> {
        Vec::new()
    }
}

/// The input of an animation that has no events.
pub struct NoInput;

impl<A: Animation<Event = Infallible>> Input<A> for NoInput {
    fn serve(&mut self, _: &mut A, _: Uptime) -> Result<()> {
        Ok(())
    }
}

/// Runs `animation` until it is done, another command writes into its exclusive region, a signal
/// arrives, or an error ends it. In each case the animation may then draw a last frame to clean up.
pub fn run<A: Animation>(
    session: &mut Session,
    mut animation: A,
    input: &mut impl Input<A>,
) -> Result<()> {
    signals::catch()?;
    let outcome = Runner::new().play(session, &mut animation, input);
    if !animation.needs_last_frame() {
        return outcome;
    }
    // A command that has been told to end must not wait for ever.
    if outcome.is_err() {
        session.outage.patience = Patience::WhileRunning;
    }
    let tidied = session.frame(|canvas| {
        animation.draw_last_frame(canvas);
        Ok(())
    });
    outcome.and(tidied)
}

struct Runner {
    record: RecordWatch,
    first_look: Option<Uptime>,
}

/// What the loop does after one pass.
enum Step {
    Again,
    SleepUntil(Option<Uptime>),
    End,
}

impl Runner {
    fn new() -> Self {
        Self { record: RecordWatch::new(), first_look: Some(Uptime::now() + FIRST_LOOK) }
    }

    fn play<A: Animation>(
        &mut self,
        session: &mut Session,
        animation: &mut A,
        input: &mut impl Input<A>,
    ) -> Result<()> {
        loop {
            signals::check()?;
            input.serve(animation, Uptime::now())?;
            match self.step(session, animation)? {
                Step::Again => {}
                Step::SleepUntil(next_tick) => {
                    let mut files = input.files();
                    files.extend(self.record.file());
                    wait::until(earliest([next_tick, input.next_deadline(animation)]), &files)?;
                }
                Step::End => return Ok(()),
            }
        }
    }

    /// Makes a tick if one is due.
    fn step(&mut self, session: &mut Session, animation: &mut impl Animation) -> Result<Step> {
        let Outage { retry_at, patience, .. } = session.outage;
        // During an outage, a finished animation keeps trying to get its last frame to the panel.
        if animation.is_done() && (retry_at.is_none() || patience == Patience::WhileRunning) {
            return Ok(Step::End);
        }
        let news = self.record.take_news().then_some(Uptime::AT_ONCE);
        let due_at = Some(session.panel.due_at());
        let next_tick =
            retry_at.or(earliest([news, animation.next_deadline(), due_at, self.first_look]));
        if next_tick > Some(Uptime::now()) {
            return Ok(Step::SleepUntil(next_tick));
        }

        self.first_look = None;
        animation.prepare(&session.panel.config.charset);
        let step = session.attempt(|mut transaction| {
            self.record.watch(transaction.record_path());
            match transaction.change(|canvas| animation::tick(animation, canvas))? {
                Tick::Drew => transaction.paint()?,
                Tick::WasNotDue => transaction.keep_up()?,
                Tick::TakenOver => return Ok(Step::End),
            }
            Ok(Step::Again)
        })?;
        Ok(step.unwrap_or(Step::Again))
    }
}
