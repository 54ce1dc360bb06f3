//! The loop that drives every animation, that is, a command that draws more than one frame.
//!
//! [`run`] takes an [`Animation`] and an [`Input`], which supplies the animation's events. It
//! sleeps until the earliest deadline or until it is woken, and then makes a *tick* if one is due:
//! one transaction in which the animation can draw. It also schedules the periodic repaints, checks
//! for signals, and retries after a device error. A `RecordWatch` wakes it when another command
//! changes a notice or the backlight.
//!
//! [`Feed`] is the input for text from stdin or an argument. [`Session`] wraps the open panel and
//! prints each frame's messages. Commands that draw a single frame use it without the loop.

pub mod animation;
mod feed;
mod preview;
mod record_watch;
mod session;

use std::{convert::Infallible, fmt::Display, os::fd::BorrowedFd, time::Duration};

use anyhow::Result;

use self::record_watch::RecordWatch;
pub use self::{
    feed::Feed,
    session::{Patience, Session, print_rows},
};
use crate::{
    panel::Attempt,
    runner::animation::{Animation, Tick},
    sys::failure::Kind,
    sys::{
        console, signals,
        uptime::{Uptime, earliest},
        wait,
    },
};

/// A command makes its first tick no later than this after it starts, even with nothing to draw.
/// Until that tick it does not know when the existing notices expire, and is not watching the
/// record.
const FIRST_LOOK: Duration = Duration::from_millis(100);

/// The interval between attempts to use a panel after a device error.
pub const RETRY: Duration = Duration::from_secs(1);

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
    let first_look = Some(Uptime::now() + FIRST_LOOK);
    let mut runner = Runner {
        session,
        record: RecordWatch::new(),
        first_look,
        outage: None,
        is_taken_over: false,
    };
    let outcome = runner.play(&mut animation, input);
    if !animation.needs_last_frame() {
        return outcome;
    }
    let tidied = runner.session.frame(|canvas| {
        animation.draw_last_frame(canvas);
        Ok(())
    });
    outcome.and(tidied)
}

struct Runner<'a> {
    session: &'a mut Session,
    record: RecordWatch,
    first_look: Option<Uptime>,
    /// `Some` from a failed frame until the next one that succeeds.
    outage: Option<Outage>,
    is_taken_over: bool,
}

/// A period during which every frame fails, for example because the panel is unplugged.
struct Outage {
    first_error: anyhow::Error,
    /// When to give up and end the command with `first_error`. `None` means to retry for ever.
    give_up_at: Option<Uptime>,
    retry_at: Uptime,
}

impl Runner<'_> {
    fn play<A: Animation>(&mut self, animation: &mut A, input: &mut impl Input<A>) -> Result<()> {
        loop {
            signals::check()?;
            let now = Uptime::now();
            input.serve(animation, now)?;
            // During an outage, a finished animation keeps retrying until its last frame reaches
            // the panel or `give_up_at` passes. If the retries have no time limit, it ends at once.
            let owes_frame = self.outage.as_ref().is_some_and(|outage| outage.give_up_at.is_some());
            if (animation.is_done() && !owes_frame) || self.is_taken_over {
                return Ok(());
            }
            let due_at = Some(self.session.panel.due_at());
            let has_news = self.record.take_news();
            let mut next_tick = earliest([animation.next_deadline(), due_at, self.first_look]);
            if let Some(outage) = &self.outage {
                next_tick = Some(outage.retry_at);
            } else if has_news {
                next_tick = Some(now);
            }
            if next_tick <= Some(now) {
                self.tick_or_retry_later(animation, now)?;
                continue;
            }
            let mut files = input.files();
            files.extend(self.record.file());
            wait::until(earliest([next_tick, input.next_deadline(animation)]), &files)?;
        }
    }

    /// Makes one tick. A device error starts or prolongs an outage, if the animation tolerates one.
    fn tick_or_retry_later(&mut self, animation: &mut impl Animation, now: Uptime) -> Result<()> {
        let patience = self.session.patience;
        let is_tolerant = patience == Patience::Unlimited || self.session.panel.has_shown_frame();
        if is_tolerant && self.outage.is_none() {
            self.session.panel.attempt = Attempt::First;
        }
        match self.tick(animation) {
            Ok(()) => {
                if self.outage.take().is_some() {
                    self.session.panel.attempt = Attempt::First;
                    report(patience, "the panel works again");
                }
            }
            Err(error) if !is_tolerant || !Kind::of(&error).may_pass() => {
                return Err(error);
            }
            Err(error) => self.note_failure(error, patience, now)?,
        }
        Ok(())
    }

    /// Schedules a retry of the failed tick that began at `began_at`. If the time for retries has
    /// run out, returns the outage's first error instead.
    fn note_failure(
        &mut self,
        error: anyhow::Error,
        patience: Patience,
        began_at: Uptime,
    ) -> Result<()> {
        let is_new = self.outage.is_none();
        let mut outage = self.outage.take().unwrap_or(Outage {
            first_error: error,
            give_up_at: (patience == Patience::UntilTimeout)
                .then(|| began_at + self.session.panel.timeout),
            retry_at: began_at,
        });
        let now = Uptime::now();
        if outage.give_up_at.is_some_and(|limit| now >= limit) {
            return Err(outage.first_error);
        }
        if is_new {
            report(patience, format_args!("{:#}; still trying", outage.first_error));
        }
        outage.retry_at = outage.give_up_at.map_or(now + RETRY, |limit| limit.min(now + RETRY));
        self.outage = Some(outage);
        self.session.panel.attempt = Attempt::Retry;
        self.session.panel.disconnect();
        Ok(())
    }

    fn tick(&mut self, animation: &mut impl Animation) -> Result<()> {
        self.first_look = None;
        animation.prepare(&self.session.panel.config.charset);
        self.session.transact(|mut transaction| {
            self.record.watch(transaction.record_path());
            match transaction.change(|canvas| animation::tick(animation, canvas))? {
                Tick::Drew => transaction.paint(),
                Tick::WasNotDue => transaction.keep_up(),
                Tick::TakenOver => {
                    self.is_taken_over = true;
                    Ok(())
                }
            }
        })
    }
}

/// Reports the start or the end of an outage. A command that retries only until `--timeout` reports
/// it only to a terminal: the command may still succeed, and cron would mail any output.
fn report(patience: Patience, message: impl Display) {
    match patience {
        Patience::Unlimited => console::report(message),
        Patience::UntilTimeout => console::hint(message),
    }
}
