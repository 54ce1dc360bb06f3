//! The one loop that drives an animation: it waits for the earliest deadline or for an event, and
//! makes one transaction a tick.

mod feed;
mod preview;

mod record_watch;
mod session;

use std::{convert::Infallible, os::fd::BorrowedFd, time::Duration};

use anyhow::Result;

use self::record_watch::RecordWatch;
pub use self::{
    feed::Feed,
    session::{Session, print_rows},
};
use crate::{
    animation::Animation,
    console,
    signals::{self, Signalled},
    uptime::{Uptime, earliest},
    wait,
};

/// A command that has had nothing to draw for this long looks at the record, to learn of notices.
const FIRST_LOOK: Duration = Duration::from_millis(100);

/// How often a command that survives failures tries the panel again.
const RETRY: Duration = Duration::from_secs(1);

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
        retry_at: None,
        is_taken_over: false,
    };
    let outcome = runner.play(&mut animation, input);
    if !animation.has_borrowed() {
        return outcome;
    }
    let tidied = runner.session.frame(|canvas| {
        animation.put_back(canvas);
        Ok(())
    });
    outcome.and(tidied)
}

struct Runner<'a> {
    session: &'a mut Session,
    record: RecordWatch,
    first_look: Option<Uptime>,
    /// While the panel fails.
    retry_at: Option<Uptime>,
    is_taken_over: bool,
}

impl Runner<'_> {
    fn play<A: Animation>(&mut self, animation: &mut A, input: &mut impl Input<A>) -> Result<()> {
        loop {
            signals::check()?;
            let now = Uptime::now();
            input.serve(animation, now)?;
            if animation.is_done() || self.is_taken_over {
                return Ok(());
            }
            let due_at = Some(self.session.panel.due_at());
            let has_news = self.record.take_news();
            let mut next_tick = earliest([animation.next_deadline(), due_at, self.first_look]);
            if self.retry_at.is_some() {
                next_tick = self.retry_at;
            } else if has_news {
                next_tick = Some(now);
            }
            if next_tick <= Some(now) {
                let outcome = self.tick(animation);
                self.judge(outcome, animation)?;
                continue;
            }
            let mut files = input.files();
            files.extend(self.record.file());
            wait::until(earliest([next_tick, input.next_deadline(animation)]), &files)?;
        }
    }

    /// A failure that the animation survives is told once, and so is its end.
    fn judge(&mut self, outcome: Result<()>, animation: &mut impl Animation) -> Result<()> {
        match outcome {
            Ok(()) => {
                if self.retry_at.take().is_some() {
                    console::tell("the panel works again");
                }
            }
            Err(error) if error.is::<Signalled>() || !animation.survives_failure() => {
                return Err(error);
            }
            Err(error) => {
                if self.retry_at.replace(Uptime::now() + RETRY).is_none() {
                    console::tell(format_args!("{error:#}"));
                }
                self.session.panel.forget_glass();
            }
        }
        // Each wait for the lock that times out leaves a thread behind, so a retry does not wait.
        self.session.panel.waits_for_lock = self.retry_at.is_none();
        Ok(())
    }

    fn tick(&mut self, animation: &mut impl Animation) -> Result<()> {
        self.first_look = None;
        self.session.transact(|mut transaction| {
            self.record.watch(transaction.record_path());
            let is_due = animation.next_deadline().is_some_and(|at| at <= transaction.now);
            self.is_taken_over = transaction.change(|canvas| {
                if animation.yields().is_some_and(|region| canvas.is_taken(region)) {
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
