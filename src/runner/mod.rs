//! The one loop that drives an animation: it waits for the earliest deadline or for an event, and
//! makes one transaction a tick.

mod feed;
mod preview;
mod record_watch;
mod session;

use std::{convert::Infallible, os::fd::BorrowedFd, time::Duration};

use anyhow::Result;

use self::record_watch::RecordWatch;
pub use self::{feed::Feed, session::Session};
use crate::{
    animation::Animation,
    signals,
    uptime::{Uptime, earliest},
    wait,
};

/// A command that has had nothing to draw for this long looks at the record, to learn of notices.
const FIRST_LOOK: Duration = Duration::from_millis(100);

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
    let mut runner =
        Runner { session, record: RecordWatch::new(), first_look, is_taken_over: false };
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
            let next_tick = earliest([animation.next_deadline(), due_at, self.first_look]);
            let has_news = self.record.take_news();
            if has_news || next_tick <= Some(now) {
                self.tick(animation)?;
                continue;
            }
            let mut files = input.files();
            files.extend(self.record.file());
            wait::until(earliest([next_tick, input.next_deadline(animation)]), &files)?;
        }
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
