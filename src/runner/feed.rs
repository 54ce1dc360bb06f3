//! Supplies an animation with text from stdin or from an argument.
//!
//! A thread reads stdin as fast as the text arrives. It collects the lines in a [`Backlog`], and pauses only
//! while that is full. The main thread takes them from the backlog in *batches*.

use std::{
    io,
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use anyhow::Result;

use super::{Input, Lifetime, Progress, lifetime::Expiry};
use crate::{
    runner::animation::{Animation, Arrival, Backlog, Cause, InputState, Next},
    sys::{console, failure::Refusal, signals, stdin, uptime::Uptime, wait},
    text::{Stream, habit_advice},
};

/// Input that arrives with no pause longer than this counts as one *burst*: lines that the program
/// before the pipe printed together.
const BURST_GAP: Duration = Duration::from_millis(50);
/// A screenful settles once the input has been quiet for `SETTLING_GAP`, and `LONGEST_SETTLING` after
/// it began at the latest.
const SETTLING_GAP: Duration = Duration::from_millis(100);
const LONGEST_SETTLING: Duration = Duration::from_millis(500);

/// A source of text that delivers at most one batch in each `interval`. Text that arrives after a
/// longer pause is delivered at once.
pub struct Feed<B> {
    shared: Arc<Shared<B>>,
    interval: Duration,
    not_before: Uptime,
}

struct Shared<B> {
    inbox: Mutex<Inbox<B>>,
    was_taken: Condvar,
}

/// The input that has been read but not yet delivered to the animation.
struct Inbox<B> {
    stream: Stream,
    backlog: B,
    state: InputState,
    /// When the wait for the next read began.
    idle_since: Uptime,
    /// When the newest input came that changes what is shown. `None` once it has been delivered.
    news_at: Option<Uptime>,
    /// Whether the end of the input is news, as it is if nothing has come before it. An empty input
    /// thus clears the region.
    is_end_news: bool,
    expiry: Option<Arc<Expiry>>,
    may_advise: bool,
    failure: Option<Refusal>,
}

impl<B: Backlog + Send + 'static> Feed<B> {
    /// Creates a feed of `text` or, if that is `None`, of stdin.
    pub fn open(
        text: Option<&[u8]>,
        stream: Stream,
        backlog: B,
        interval: Duration,
        lifetime: &Lifetime,
    ) -> Result<Self> {
        let expiry = lifetime.expiry();
        let inbox = Inbox {
            stream,
            backlog,
            state: InputState::Open,
            idle_since: Uptime::now(),
            news_at: None,
            // With `--stale`, an empty stdin is a sensor that has failed.
            is_end_news: text.is_some() || expiry.is_none(),
            expiry,
            may_advise: console::shows_hints(),
            failure: None,
        };
        let shared = Arc::new(Shared { inbox: Mutex::new(inbox), was_taken: Condvar::new() });
        if let Some(text) = text {
            shared.inbox().receive(text, true);
        } else {
            let shared = Arc::clone(&shared);
            stdin::read(Box::new(move |bytes| shared.receive(bytes)))?;
        }
        // Delay the first batch briefly, so that a short input can reach its end and be drawn all
        // at once.
        Ok(Self { shared, interval, not_before: Uptime::now() + interval.min(BURST_GAP) })
    }

    /// Fails if the backlog refuses the input as a whole. Call this only once that has been read.
    pub fn check(&self) -> Result<(), Refusal> {
        self.shared.inbox().backlog.verdict()
    }

    pub fn state(&self) -> InputState {
        self.shared.inbox().state
    }

    /// Returns the time from which [`Self::take`] will return a batch, or `None` if there is none.
    pub fn ready_at(&self) -> Option<Uptime> {
        let inbox = self.shared.inbox();
        match inbox.state {
            InputState::Open if inbox.news_at.is_some() => Some(self.not_before),
            InputState::Open => inbox.settles_at(),
            InputState::Draining => Some(inbox.idle_since),
            InputState::Ended => None,
        }
    }

    pub fn take(&mut self) -> Result<Option<Arrival<B::Batch>>> {
        if self.ready_at().is_none_or(|ready_at| Uptime::now() < ready_at) {
            return Ok(None);
        }
        let arrival = self.shared.inbox().take()?;
        self.shared.was_taken.notify_one();
        if arrival.is_new() {
            self.not_before = Uptime::now() + self.interval;
        }
        Ok(Some(arrival))
    }

    /// Waits for the input to end, and returns what the backlog then holds.
    pub fn last_batch(&mut self) -> Result<B::Batch> {
        while self.state() == InputState::Open {
            wait::until(None, &[])?;
            signals::check()?;
        }
        Ok(self.shared.inbox().take()?.batch)
    }

    /// Whether `animation` can be given a batch. Only new text may come while an earlier batch is
    /// still to be drawn, and nothing that has come after `--duration` ran out.
    fn may_serve(&self, animation: &impl Animation, progress: &Progress) -> bool {
        let Progress { undelivered_since, retry_at, lifetime, .. } = progress;
        let next = animation.next(progress.cue(Uptime::now(), self.state()));
        let limit = lifetime.time_limit();
        let news_at = self.shared.inbox().news_at;
        let is_late = limit.is_some() && news_at > limit;
        // During an outage each retry gets the newest input, unless earlier text is to be forgotten.
        let awaits_retry =
            retry_at.is_some_and(|at| Uptime::now() < at || lifetime.has_withdrawn_text(None));
        (next.is_waiting() || (next == Next::Now && news_at.is_some()))
            && animation.wants_event()
            && !awaits_retry
            && (!is_late || undelivered_since.is_some())
    }
}

impl<B: Backlog + Send + 'static, A: Animation<Event = Arrival<B::Batch>>> Input<A> for Feed<B> {
    fn serve(&mut self, animation: &mut A, progress: &mut Progress) -> Result<()> {
        let next = animation.next(progress.cue(Uptime::now(), self.state()));
        if progress.clock.is_stopped() {
            progress.undelivered_since = progress.undelivered_since.or(self.shared.inbox().news_at);
        } else if next.is_waiting() && progress.lifetime.has_withdrawn_text(progress.due_at(next)) {
            self.shared.inbox().backlog.forget_taken();
            animation.forget();
        }
        if !self.may_serve(animation, progress) {
            return Ok(());
        }
        let Some(arrival) = self.take()? else { return Ok(()) };
        if progress.lifetime.admit(&arrival) {
            if let Cause::NewText(came_at) = arrival.cause {
                progress.undelivered_since = Some(came_at);
            }
            animation.on_event(arrival);
        }
        Ok(())
    }

    fn state(&self) -> InputState {
        Feed::state(self)
    }

    fn verdict(&self) -> Result<(), Refusal> {
        if self.state() == InputState::Ended { self.check() } else { Ok(()) }
    }

    fn next_deadline(&self, animation: &A, progress: &Progress) -> Option<Uptime> {
        if self.may_serve(animation, progress) { self.ready_at() } else { None }
    }
}

impl<B: Backlog> Shared<B> {
    fn inbox(&self) -> MutexGuard<'_, Inbox<B>> {
        self.inbox.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes the outcome of one read, and waits until there is room for another. Returns whether
    /// another may come.
    fn receive(&self, outcome: io::Result<&[u8]>) -> bool {
        let mut inbox = self.inbox();
        if Uptime::now().since(inbox.idle_since) > BURST_GAP {
            inbox.backlog.start_burst();
        }
        let had_news = inbox.news_at.is_some();
        match outcome {
            Ok(bytes) => inbox.receive(bytes, bytes.is_empty()),
            Err(error) => inbox.fail(Refusal(format!("cannot read stdin: {error}"))),
        }
        let advice = inbox.may_advise.then(|| habit_advice(inbox.stream.last_chunk()));
        if let Some(advice) = advice.flatten() {
            console::hint(advice);
            inbox.may_advise = false;
        }
        if inbox.state != InputState::Open {
            wait::wake();
            return false;
        }
        if inbox.news_at.is_some() && !had_news {
            wait::wake();
        }
        let waited = self.was_taken.wait_while(inbox, |inbox| inbox.backlog.is_full());
        waited.unwrap_or_else(PoisonError::into_inner).idle_since = Uptime::now();
        true
    }
}

impl<B: Backlog> Inbox<B> {
    fn receive(&mut self, bytes: &[u8], is_last: bool) {
        let now = Uptime::now();
        // Lines that have gone stale since the last read must not return with the next one.
        let stale_at = self.expiry.as_ref().map(|expiry| expiry.at());
        if stale_at.is_some_and(|stale_at| self.idle_since < stale_at && stale_at <= now) {
            self.stream.expire();
            self.backlog.restart();
            self.backlog.settle();
        }
        if let Err(refusal) = self.stream.feed(bytes, is_last, &mut self.backlog) {
            self.fail(refusal);
        }
        let has_text = self.stream.has_given_text();
        let took_value = self.backlog.took_value(self.stream.unfinished_line());
        if (took_value && (has_text || !bytes.is_empty())) || (is_last && self.is_end_news) {
            (self.news_at, self.is_end_news) = (Some(now), false);
        }
        if let (Some(expiry), true) = (&self.expiry, took_value && has_text) {
            expiry.count_from(now);
        }
        if is_last {
            self.state = InputState::Draining;
        }
    }

    fn settles_at(&self) -> Option<Uptime> {
        let latest = self.backlog.unsettled_since()? + LONGEST_SETTLING;
        Some(latest.min(self.idle_since + SETTLING_GAP))
    }

    fn fail(&mut self, refusal: Refusal) {
        self.failure = Some(refusal);
        self.state = InputState::Draining;
    }

    fn take(&mut self) -> Result<Arrival<B::Batch>, Refusal> {
        if let Some(failure) = self.failure.take() {
            return Err(failure);
        }
        if self.state == InputState::Draining {
            self.state = InputState::Ended;
        }
        let mut cause = Cause::Nothing;
        if self
            .settles_at()
            .is_some_and(|at| Uptime::now() >= at || self.state == InputState::Ended)
        {
            self.backlog.settle();
            cause = Cause::Settled;
        }
        if let Some(came_at) = self.news_at.take() {
            cause = Cause::NewText(came_at);
        }
        Ok(Arrival { batch: self.backlog.take(self.stream.unfinished_line()), cause })
    }
}
