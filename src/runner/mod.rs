//! The one loop that drives an animation: it waits for the earliest deadline or for an event, and
//! makes one transaction a tick.

mod feed;
mod preview;

mod record_watch;
mod session;

use std::{convert::Infallible, fmt::Display, os::fd::BorrowedFd, time::Duration};

use anyhow::Result;

use self::record_watch::RecordWatch;
pub use self::{
    feed::Feed,
    session::{Session, print_rows},
};
use crate::{
    animation::{Animation, Patience},
    failure::Refusal,
    sys::{
        console,
        signals::{self, Signalled},
        uptime::{Uptime, earliest},
        wait,
    },
};

/// A command that has had nothing to draw for this long looks at the record, to learn of notices.
const FIRST_LOOK: Duration = Duration::from_millis(100);

/// How often a panel that has failed is tried again.
pub const RETRY: Duration = Duration::from_secs(1);

/// Where an animation's events come from.
pub trait Input<A> {
    /// Hands the animation whatever is ready for it. It must not block.
    fn serve(&mut self, animation: &mut A, now: Uptime) -> Result<()>;

    /// When to serve again, even if nothing wakes the runner.
    fn next_deadline(&self, _: &A) -> Option<Uptime> {
        None
    }

    /// Files that wake the runner once they can be read.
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

/// Runs `animation` until it is done or taken over, or until a signal or a failure ends it.
pub fn run<A: Animation>(
    session: &mut Session,
    mut animation: A,
    input: &mut impl Input<A>,
) -> Result<()> {
    signals::catch()?;
    session.panel.holds_backlight = animation.holds_backlight();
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

/// A time during which every frame fails.
struct Outage {
    first_error: anyhow::Error,
    /// When the command ends with that error, unless its patience is unlimited.
    give_up_at: Option<Uptime>,
    retry_at: Uptime,
}

impl Runner<'_> {
    fn play<A: Animation>(&mut self, animation: &mut A, input: &mut impl Input<A>) -> Result<()> {
        loop {
            signals::check()?;
            let now = Uptime::now();
            input.serve(animation, now)?;
            // A command with a time limit stays until its last frame has reached the panel.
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
        let patience = animation.patience();
        let is_tolerant = patience == Patience::Unlimited || self.session.panel.has_shown_frame();
        self.session.panel.keeps_failed_frames = is_tolerant;
        match self.tick(animation) {
            Ok(()) => {
                if self.outage.take().is_some() {
                    report(patience, "the panel works again");
                }
            }
            Err(error) if !is_tolerant || error.is::<Signalled>() || error.is::<Refusal>() => {
                return Err(error);
            }
            Err(error) => self.note_failure(error, patience, now)?,
        }
        // Each wait for the lock that times out leaves a thread behind, so a retry does not wait.
        self.session.panel.waits_for_lock = self.outage.is_none();
        Ok(())
    }

    /// Schedules a retry of the tick that began at `began_at`, or fails if the time for that is up.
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
        self.session.panel.disconnect();
        Ok(())
    }

    fn tick(&mut self, animation: &mut impl Animation) -> Result<()> {
        self.first_look = None;
        animation.prepare(&self.session.panel.config.charset);
        self.session.transact(|mut transaction| {
            self.record.watch(transaction.record_path());
            let is_due = animation.next_deadline().is_some_and(|at| at <= transaction.now);
            self.is_taken_over = transaction.change(|canvas| {
                if animation.exclusive_region().is_some_and(|region| canvas.is_taken(region)) {
                    return Ok(true);
                }
                if is_due {
                    animation.draw(canvas)?;
                }
                animation.on_record(canvas);
                Ok(false)
            })?;
            if self.is_taken_over {
                Ok(())
            } else if is_due {
                transaction.paint()
            } else {
                transaction.keep_up()
            }
        })
    }
}

/// A command that may yet succeed reports an outage only to a terminal, because cron mails any output.
fn report(patience: Patience, message: impl Display) {
    match patience {
        Patience::Unlimited => console::report(message),
        Patience::UntilTimeout => console::hint(message),
    }
}
