//! The loop that drives every animation, that is, a command that draws more than one frame.
//!
//! [`run`] takes an [`Animation`] and an [`Input`], which supplies the animation's events. It
//! sleeps until the earliest deadline or until it is woken, and then makes a *tick* if one is due:
//! one transaction in which the animation can draw. It also schedules the periodic repaints, checks
//! for signals, and keeps the command's [`Times`]. A `RecordWatch` wakes it when another command
//! changes a notice or the backlight, or fails in the middle of a frame.
//!
//! [`Session`] wraps the open panel. Commands that draw a single frame use it without the loop. When
//! a frame fails, the session keeps its change, and retries that when its [`Outage`] says so. Until
//! then the animation's [`Clock`] stands still, and text waits in the [`Feed`], which is the input
//! for stdin or an argument.

pub mod animation;
mod clock;
mod feed;
mod outage;
mod preview;
mod progress;
mod record_watch;
mod session;
mod stale;

use std::{convert::Infallible, os::fd::BorrowedFd, time::Duration};

use anyhow::Result;

use self::record_watch::RecordWatch;
pub use self::{
    clock::Clock,
    feed::Feed,
    outage::{Outage, Patience},
    progress::{Progress, Times},
    session::{Session, print_rows},
    stale::Stale,
};
use crate::{
    panel::Transaction,
    runner::animation::{Animation, Tick},
    screen::canvas::Due,
    sys::{
        failure::Signalled,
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
    /// Passes any events that are ready to [`Animation::on_event`], and notes their age in
    /// `progress`. This is called on every pass, even if nothing has arrived or the panel is
    /// failing, and it must not block. An error ends the command.
    fn serve(&mut self, animation: &mut A, progress: &mut Progress, now: Uptime) -> Result<()>;

    /// Returns the time by which [`Self::serve`] must be called again, even if nothing wakes the
    /// runner.
    fn next_deadline(&self, _: &A, _: &Progress) -> Option<Uptime> {
        None
    }

    /// Returns the file descriptors that should wake the runner when they become readable.
    fn files(&self) -> Vec<BorrowedFd<'_>> {
        Vec::new()
    }

    /// Whether the animation may still have something new to show.
    fn is_open(&self) -> bool {
        true
    }

    /// Returns for about how long the animation has work, or `None` if no end is in sight.
    fn time_left(&self, _: &A) -> Option<Duration> {
        None
    }
}

/// The input of an animation that has no events.
pub struct NoInput;

impl<A: Animation<Event = Infallible>> Input<A> for NoInput {
    fn serve(&mut self, _: &mut A, _: &mut Progress, _: Uptime) -> Result<()> {
        Ok(())
    }
}

/// Runs `animation` until it is done, another command writes into its exclusive region, a signal
/// arrives, or an error ends it. In each case a last frame may then clean up.
pub fn run<A: Animation>(
    session: &mut Session,
    mut animation: A,
    input: &mut impl Input<A>,
    times: Times,
) -> Result<()> {
    signals::catch()?;
    let mut runner = Runner::new(times, session.started_at);
    let mut outcome = runner.play(session, &mut animation, input);
    let has_notice = runner.progress.notice_end.is_some();
    // A reading must not outlive the command that would have marked it.
    let leaves_reading = outcome
        .as_ref()
        .is_err_and(|error| error.is::<Signalled>() || session.panel.has_shown_frame());
    let stale = runner.progress.times.stale.as_mut().filter(|_| leaves_reading);
    if has_notice || stale.is_some() || animation.needs_last_frame() {
        // A command that has been told to end must not wait for ever.
        if outcome.is_err() {
            session.outage.patience = Patience::WhileRunning(session.panel.timeout);
        }
        outcome = outcome.and(session.frame(|canvas| {
            canvas.due_at = canvas.now;
            animation.draw_last_frame(canvas);
            if has_notice {
                canvas.remove_notice();
            }
            stale.map_or(Ok(()), |stale| stale.mark(canvas))
        }));
    }
    outcome?;
    // No later frame of ours would repair a power cut. The text has reached the panel even if this
    // repaint does not.
    match session.panel.has_sent_changes().then(|| session.deliver(|frame| frame.repaint())) {
        Some(Err(error)) if error.is::<Signalled>() => Err(error),
        _ => Ok(()),
    }
}

struct Runner {
    progress: Progress,
    record: RecordWatch,
    first_look: Option<Uptime>,
    /// When `--duration` runs out, unless it has already.
    end: Option<Uptime>,
    is_out_of_time: bool,
}

/// What the loop does after one pass.
enum Step {
    Again,
    SleepUntil(Option<Uptime>),
    End,
}

impl Runner {
    fn new(times: Times, started_at: Uptime) -> Self {
        let now = Uptime::now();
        Self {
            record: RecordWatch::new(),
            first_look: Some(now + FIRST_LOOK),
            end: times.duration.map(|duration| now + duration),
            progress: Progress::new(times, started_at),
            is_out_of_time: false,
        }
    }

    fn play<A: Animation>(
        &mut self,
        session: &mut Session,
        animation: &mut A,
        input: &mut impl Input<A>,
    ) -> Result<()> {
        loop {
            signals::check()?;
            match self.step(session, animation, input)? {
                Step::Again => {}
                Step::SleepUntil(deadline) => {
                    let mut files = input.files();
                    files.extend(self.record.file());
                    wait::until(deadline, &files)?;
                }
                Step::End => return Ok(()),
            }
        }
    }

    /// Serves the input, and makes a tick if one is due.
    fn step<A: Animation>(
        &mut self,
        session: &mut Session,
        animation: &mut A,
        input: &mut impl Input<A>,
    ) -> Result<Step> {
        let mut input_at = None;
        if !animation.is_done() && !self.is_out_of_time {
            input.serve(animation, &mut self.progress, Uptime::now())?;
            input_at = input.next_deadline(animation, &self.progress);
        }
        let (now, clock) = (Uptime::now(), self.progress.clock);
        self.is_out_of_time |= self.end.take_if(|end| now >= *end).is_some();
        let may_draw = animation.has_undrawn_news() && !clock.is_stopped();
        let is_over = animation.is_done() || (self.is_out_of_time && !may_draw);
        let is_spent = !input.is_open() && !animation.has_undrawn_news();
        let Times { notice, stale, .. } = &self.progress.times;
        let is_finished = match (notice, stale) {
            (Some(_), _) => self.progress.notice_end.is_none() && (is_over || is_spent),
            (None, Some(stale)) => is_spent && (stale.is_marked || !stale.has_cells),
            (None, None) => is_over,
        };
        if is_finished && (!clock.is_stopped() || self.is_out_of_time) {
            return Ok(Step::End);
        }

        let rests = is_over || self.progress.is_stale() || session.has_undelivered_change();
        let deadline = animation.next_deadline().filter(|_| !rests);
        let news = self.record.take_news().then_some(Uptime::AT_ONCE);
        let next_tick = session.outage.retry_at.or(earliest([
            news,
            deadline.and_then(|deadline| clock.uptime_of(deadline)),
            stale.as_ref().and_then(Stale::due_at),
            Some(session.panel.due_at()),
            self.first_look,
        ]));
        if next_tick > Some(now) {
            return Ok(Step::SleepUntil(earliest([next_tick, input_at, self.end])));
        }

        self.first_look = None;
        animation.prepare(&session.panel.config.charset);
        session.outage.time_left = input.time_left(animation);
        let due = deadline.map(|deadline| self.progress.due(deadline, now));
        let step = session.attempt(|session| {
            session.deliver(|transaction| self.tick(transaction, animation, due))
        })?;
        match step {
            Some(_) => self.progress.clock.resume(Uptime::now()),
            None => self.progress.clock.stop(now),
        }
        Ok(step.unwrap_or(Step::Again))
    }

    /// Makes one frame. The animation may draw in it only if `due` is given.
    fn tick(
        &mut self,
        transaction: &mut Transaction<'_>,
        animation: &mut impl Animation,
        due: Option<Due>,
    ) -> Result<Step> {
        self.record.watch(transaction.record_path());
        let tick = transaction.change(|canvas| {
            let mut tick = Ok(Tick::WasNotDue);
            if let Some(due) = due {
                self.progress.set_up(canvas, due);
                tick = canvas.draw(due, |canvas| animation::tick(animation, canvas));
            }
            animation.on_record(canvas);
            self.progress.notice_end = canvas.notice_end();
            if let (Some(stale), Ok(_)) = (&mut self.progress.times.stale, &tick) {
                stale.look(canvas);
                if stale.due_at().is_some_and(|due_at| Uptime::now() >= due_at) {
                    tick = stale.mark(canvas).map(|()| Tick::Drew);
                }
            }
            tick
        })?;
        if tick == Tick::Drew {
            self.progress.note_draw();
        }
        match tick {
            Tick::TakenOver => return Ok(Step::End),
            _ if self.progress.clock.is_stopped() => transaction.repaint()?,
            Tick::Drew => transaction.paint()?,
            Tick::WasNotDue => transaction.keep_up()?,
        }
        Ok(Step::Again)
    }
}
