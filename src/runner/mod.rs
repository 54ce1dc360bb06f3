//! The loop that drives every animation, that is, a command that draws more than one frame.
//!
//! [`run`] takes three things. The [`Input`] supplies events, the [`Animation`] draws them, and the
//! [`Lifetime`] says when the command is finished. The loop sleeps until the earliest deadline or
//! until it is woken, and then makes a *tick* if one is due: one transaction in which the animation
//! can draw. A `RecordWatch` wakes it when another command changes a notice or the backlight, or
//! fails in the middle of a frame.
//!
//! [`Session`] wraps the open panel. Commands that draw a single frame use it without the loop. When
//! a frame fails, the session keeps its change, and retries that when its [`Retries`] say so. Until
//! then the animation's clock stands still, and text waits in the [`Feed`], which is the input for
//! stdin or an argument.
//!
//! Two flags change only how a command treats its caller. With `--detach` it runs in a [`Worker`],
//! and [`best_effort`] sets its patience and forgives its errors.

pub mod animation;
pub mod best_effort;
mod detach;
mod feed;
mod input;
mod lifetime;
mod preview;
mod progress;
mod record_watch;
mod retries;
mod session;

use std::io;

use anyhow::Result;

use self::{
    animation::{Animation, InputState, Next, PlayClock},
    record_watch::RecordWatch,
};
pub use self::{
    detach::Worker,
    feed::Feed,
    input::{Input, NoEvents},
    lifetime::{Lifetime, Mark},
    progress::Progress,
    retries::{Patience, Retries},
    session::{Caller, Session, print_rows},
};
use crate::{
    panel::Transaction,
    screen::canvas::{Canvas, Due},
    sys::{
        console,
        failure::{Refusal, Signalled},
        signals,
        uptime::{Uptime, earliest},
        wait,
    },
};

const STALE_KEEPS_RUNNING: &str =
    "this command keeps running, to show -- once the text is stale; add --detach to return at once";

/// Runs `animation` until its `lifetime` is over, a signal arrives, or an error ends it. In each
/// case a last frame may then clean up.
pub fn run<A: Animation>(
    session: &mut Session,
    animation: A,
    input: &mut impl Input<A>,
    lifetime: Lifetime,
) -> Result<()> {
    signals::catch()?;
    let clock = PlayClock::start(Uptime::now());
    let progress =
        Progress { clock, undelivered_since: Some(session.started_at), retry_at: None, lifetime };
    let mut runner = Runner { animation, input, progress, record: RecordWatch::new() };
    let outcome = runner.play(session);
    runner.clean_up(session, outcome)?;
    // No later frame of ours would repair a power cut. The text has reached the panel even if this
    // repaint does not.
    match session.panel.has_sent_changes().then(|| session.deliver(|frame| frame.repaint())) {
        Some(Err(error)) if error.is::<Signalled>() => Err(error),
        _ => Ok(()),
    }
}

struct Runner<'a, A, I> {
    animation: A,
    input: &'a mut I,
    progress: Progress,
    record: RecordWatch,
}

/// What the loop does after one pass.
enum Step {
    Again,
    SleepUntil(Option<Uptime>),
    End,
}

/// What came of one tick.
enum Tick {
    Drew,
    DrewNothing,
    TakenOver,
}

impl<A: Animation, I: Input<A>> Runner<'_, A, I> {
    fn play(&mut self, session: &mut Session) -> Result<()> {
        loop {
            signals::check()?;
            match self.step(session)? {
                Step::Again => {}
                Step::SleepUntil(deadline) => {
                    let mut files = self.input.files();
                    files.extend(self.record.file());
                    wait::until(deadline, &files)?;
                }
                Step::End => return Ok(()),
            }
        }
    }

    /// Makes one pass of the loop.
    fn step(&mut self, session: &mut Session) -> Result<Step> {
        self.input.serve(&mut self.animation, &mut self.progress)?;
        let next = self.next();
        if self.is_finished(next) {
            return Ok(Step::End);
        }
        if session.caller.is_best_effort && self.input.state() != InputState::Open {
            self.apply_best_effort(session)?;
        }
        if self.has_shown_all_input(next) {
            self.release_caller(session)?;
        }
        match self.next_tick(session, next) {
            due if due > Uptime::now() => Ok(Step::SleepUntil(self.next_wake(due, next))),
            _ => self.attempt_tick(session, next),
        }
    }

    /// Returns what the animation does next, as far as `--duration` lets it.
    fn next(&self) -> Next {
        let cue = self.progress.cue(Uptime::now(), self.input.state());
        self.progress.lifetime.cut_at_time_limit(self.animation.next(cue))
    }

    /// During an outage, the command first waits for its last frame to reach the panel. Only
    /// `--duration` cuts that wait short, and only if the panel has had all of the text.
    fn is_finished(&self, next: Next) -> bool {
        let Progress { clock, undelivered_since, lifetime, .. } = &self.progress;
        let may_skip_last_frame = lifetime.is_out_of_time() && undelivered_since.is_none();
        lifetime.is_finished(next, self.input.state())
            && (!clock.is_stopped() || may_skip_last_frame)
    }

    /// Sets the patience once nothing more will be read. An input that is refused as a whole ends
    /// the command at once, so that `--stale` does not wait.
    fn apply_best_effort(&self, session: &mut Session) -> Result<(), Refusal> {
        let Progress { undelivered_since, lifetime, .. } = &self.progress;
        let next_at_end = self.animation.next(self.progress.cue(Uptime::now(), InputState::Ended));
        let ends_with_last_text = lifetime.is_plain() && next_at_end == Next::Done;
        best_effort::after_input(session, undelivered_since.is_some() || ends_with_last_text);
        self.input.verdict()
    }

    fn has_shown_all_input(&self, next: Next) -> bool {
        let input = self.input.state();
        let is_mark_due =
            self.progress.lifetime.deadline(input).is_some_and(|at| at <= Uptime::now());
        input == InputState::Ended
            && next != Next::Now
            && !is_mark_due
            && !self.progress.clock.is_stopped()
    }

    /// With `--detach`, lets the caller go on. A person who waits for `--stale` is told of that flag.
    fn release_caller(&self, session: &mut Session) -> Result<()> {
        if let Some(worker) = session.caller.worker.take() {
            return session.detach(worker, self.input.verdict());
        }
        let is_stale = self.progress.lifetime.expiry().is_some();
        if is_stale && console::shows_hints() && console::is_in_foreground(io::stderr()) {
            session.say_once(STALE_KEEPS_RUNNING.into(), console::hint);
        }
        Ok(())
    }

    fn next_tick(&self, session: &Session, next: Next) -> Uptime {
        let deadlines = [
            self.progress.due_at(next),
            self.progress.lifetime.deadline(self.input.state()),
            self.record.take_deadline(),
        ];
        let soonest = deadlines.into_iter().flatten().fold(session.panel.due_at(), Uptime::min);
        session.retries.retry_at.unwrap_or(soonest)
    }

    fn next_wake(&self, next_tick: Uptime, next: Next) -> Option<Uptime> {
        let input_at = self.input.next_deadline(&self.animation, &self.progress);
        let time_limit = if next.is_waiting() { self.progress.lifetime.time_limit() } else { None };
        earliest([Some(next_tick), input_at, time_limit])
    }

    /// Makes a tick. If the device fails, the animation's clock stops until a retry works.
    fn attempt_tick(&mut self, session: &mut Session, next: Next) -> Result<Step> {
        let now = Uptime::now();
        let Progress { undelivered_since, lifetime, .. } = &mut self.progress;
        if next == Next::Now && !self.animation.is_step() {
            undelivered_since.get_or_insert(now);
        }
        // If text is still waiting for the panel when `--duration` runs out, the command fails.
        session.retries.give_up_at = undelivered_since.and(lifetime.time_limit());
        session.retries.time_left = self.input.time_left(&self.animation);
        self.animation.prepare(&session.panel.config.charset);
        // New text may replace a change that has not reached the panel, but a timed frame must wait.
        let must_wait = session.has_undelivered_change() && next != Next::Now;
        let next = if must_wait { Next::AwaitInput } else { next };

        let tick = |transaction: &mut Transaction<'_>| self.tick(transaction, next);
        let step = session.attempt(|session| session.deliver(tick))?;
        self.progress.retry_at = session.retries.retry_at;
        let Some(step) = step else {
            self.progress.clock.stop(now);
            return Ok(Step::Again);
        };
        self.progress.clock.resume(Uptime::now());
        if self.next() != Next::Now {
            self.progress.undelivered_since = None;
        }
        Ok(step)
    }

    fn tick(&mut self, transaction: &mut Transaction<'_>, next: Next) -> Result<Step> {
        self.record.watch(transaction.record_path());
        match transaction.change(|canvas| self.draw(canvas, next))? {
            Tick::TakenOver => return Ok(Step::End),
            _ if self.progress.clock.is_stopped() => transaction.repaint()?,
            Tick::Drew => transaction.paint()?,
            Tick::DrewNothing => transaction.keep_up()?,
        }
        Ok(Step::Again)
    }

    /// Lets the animation draw if its `next` frame is due, and then gives the lifetime its turn.
    fn draw(&mut self, canvas: &mut Canvas<'_>, next: Next) -> Result<Tick, Refusal> {
        let cue = self.progress.cue(canvas.now, self.input.state());
        let due_at = self.progress.due_at(next);
        let Progress { clock, lifetime, .. } = &mut self.progress;
        let mut tick = Tick::DrewNothing;
        if let Some(at) = due_at {
            if lifetime.is_taken_over(canvas, self.animation.exclusive_region()) {
                return Ok(Tick::TakenOver);
            }
            if next == Next::Now || (at <= canvas.now && !lifetime.is_dismissed(canvas)) {
                let is_step = self.animation.is_step();
                let due = Due { at, is_delayed: clock.has_delayed(at), is_step };
                lifetime.draw(canvas, due, |canvas| self.animation.draw(canvas, cue))?;
                tick = Tick::Drew;
            }
        }
        self.animation.on_record(canvas);
        if lifetime.after_draw(canvas, cue.input) {
            tick = Tick::Drew;
        }
        Ok(tick)
    }

    /// Makes the last frame if one is needed, and returns the first error of the whole command.
    fn clean_up(&mut self, session: &mut Session, outcome: Result<()>) -> Result<()> {
        let has_begun = session.panel.has_shown_frame() || session.caller.is_best_effort;
        let is_interrupted = outcome.as_ref().is_err_and(|it| has_begun || it.is::<Signalled>());
        let now = self.progress.clock.time(Uptime::now());
        let lifetime = &mut self.progress.lifetime;
        if !lifetime.needs_last_frame(is_interrupted) && !self.animation.needs_last_frame() {
            return outcome;
        }
        // A command that has been told to end must not wait for ever.
        if outcome.is_err() {
            session.set_patience(Patience::Once(session.panel.timeout));
        }
        outcome.and(session.frame(|canvas| {
            canvas.due_at = canvas.now;
            self.animation.draw_last_frame(canvas, now);
            lifetime.draw_last_frame(canvas);
            Ok(())
        }))
    }
}
