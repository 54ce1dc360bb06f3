//! Supplies an animation with text from stdin or from an argument.
//!
//! A thread reads stdin as fast as the text arrives. It collects the lines in a [`Backlog`], and pauses only
//! while that is full. The main thread takes them from the backlog in *batches*.

use std::{
    io, mem,
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use anyhow::Result;

use super::{Input, Progress};
use crate::{
    runner::animation::{Animation, Arrival, Backlog},
    sys::{console, failure::Refusal, signals, stdin, uptime::Uptime, wait},
    text::{Stream, habit_advice},
};

/// Input that arrives with no pause longer than this counts as one *burst*: lines that the program
/// before the pipe printed together.
const BURST_GAP: Duration = Duration::from_millis(50);
/// A screen settles once the input has been quiet for this long, and `LONGEST_SCREEN` after it
/// began at the latest.
const SCREEN_GAP: Duration = Duration::from_millis(100);
const LONGEST_SCREEN: Duration = Duration::from_millis(500);

/// A source of text that delivers at most one batch in each `interval`. Text that arrives after a
/// longer pause is delivered at once.
pub struct Feed<B> {
    shared: Arc<Shared<B>>,
    interval: Duration,
    not_before: Uptime,
    is_spent: bool,
}

struct Shared<B> {
    inbox: Mutex<Inbox<B>>,
    was_taken: Condvar,
}

/// The input that has been read but not yet delivered to the animation.
struct Inbox<B> {
    stream: Stream,
    backlog: B,
    /// When the wait for the next read began.
    idle_since: Uptime,
    came_at: Option<Uptime>,
    /// When the input last gave text or a value, and how long after that it is stale (`--stale`).
    text_came_at: Option<Uptime>,
    stale_time: Option<Duration>,
    may_advise: bool,
    has_news: bool,
    has_ended: bool,
    failure: Option<Refusal>,
}

impl<B: Backlog + Send + 'static> Feed<B> {
    /// Creates a feed of `text` or, if that is `None`, of stdin.
    pub fn open(
        text: Option<&[u8]>,
        stream: Stream,
        backlog: B,
        interval: Duration,
    ) -> Result<Self> {
        let inbox = Inbox {
            stream,
            backlog,
            idle_since: Uptime::now(),
            came_at: None,
            text_came_at: None,
            stale_time: None,
            may_advise: console::shows_hints(),
            has_news: false,
            has_ended: false,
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
        let not_before = Uptime::now() + interval.min(BURST_GAP);
        Ok(Self { shared, interval, not_before, is_spent: false })
    }

    pub fn backlog(&self) -> B
    where
        B: Clone,
    {
        self.shared.inbox().backlog.clone()
    }

    /// Returns the time from which [`Self::take`] will return a batch. Returns `None` if nothing
    /// new has arrived, or if the last batch has been taken.
    pub fn ready_at(&self) -> Option<Uptime> {
        let inbox = self.shared.inbox();
        if self.is_spent {
            None
        } else if inbox.has_ended {
            Some(Uptime::AT_ONCE)
        } else if inbox.has_news {
            Some(self.not_before)
        } else {
            inbox.settles_at()
        }
    }

    pub fn take(&mut self, now: Uptime) -> Result<Option<Arrival<B::Batch>>> {
        if self.ready_at().is_none_or(|ready_at| now < ready_at) {
            return Ok(None);
        }
        let arrival = self.shared.inbox().take(now)?;
        self.shared.was_taken.notify_one();
        if arrival.is_new {
            self.not_before = now + self.interval;
        }
        self.is_spent = arrival.is_last;
        Ok(Some(arrival))
    }

    /// Waits for the input to end, and returns what the backlog then holds.
    pub fn last_batch(&mut self) -> Result<B::Batch> {
        while !self.shared.inbox().has_ended {
            wait::until(None, &[])?;
            signals::check()?;
        }
        Ok(self.shared.inbox().take(Uptime::now())?.batch)
    }
}

impl<B: Backlog + Send + 'static, A: Animation<Event = Arrival<B::Batch>>> Input<A> for Feed<B> {
    fn serve(&mut self, animation: &mut A, progress: &mut Progress, now: Uptime) -> Result<()> {
        if !is_ready(animation, progress) {
            return Ok(());
        }
        let starts_afresh = !progress.shows_earlier_text(now);
        if starts_afresh {
            self.shared.inbox().backlog.forget_taken();
        }
        let arrival = self.take(now)?;
        if let Some(stale) = &mut progress.times.stale {
            let mut inbox = self.shared.inbox();
            inbox.stale_time = Some(stale.time);
            // The mark stays until there is new text to replace it.
            if arrival.is_some() || !stale.is_marked {
                stale.renew(inbox.text_came_at);
            }
        }
        if let Some(arrival) = arrival.filter(|_| !progress.is_stale()) {
            progress.arrived_at = arrival.came_at.or(progress.arrived_at);
            animation.on_event(Arrival { starts_afresh, ..arrival }, progress.clock.time(now));
        }
        Ok(())
    }

    fn next_deadline(&self, animation: &A, progress: &Progress) -> Option<Uptime> {
        self.ready_at().filter(|_| is_ready(animation, progress))
    }

    fn is_open(&self) -> bool {
        !self.is_spent
    }
}

/// Whether `animation` can be given a batch. Input stays in the backlog until the earlier input has
/// reached the panel.
fn is_ready(animation: &impl Animation, progress: &Progress) -> bool {
    animation.wants_event() && !animation.has_undrawn_news() && !progress.clock.is_stopped()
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
        let was_quiet = !inbox.has_news;
        match outcome {
            Ok([]) => inbox.receive(&[], true),
            Ok(bytes) => {
                inbox.came_at = Some(Uptime::now());
                inbox.receive(bytes, false);
            }
            Err(error) => inbox.fail(Refusal(format!("cannot read stdin: {error}"))),
        }
        let advice = inbox.may_advise.then(|| habit_advice(inbox.stream.last_chunk()));
        if let Some(advice) = advice.flatten() {
            console::hint(advice);
            inbox.may_advise = false;
        }
        if was_quiet || inbox.has_ended {
            wait::wake();
        }
        if inbox.has_ended {
            return false;
        }
        let waited = self.was_taken.wait_while(inbox, |inbox| inbox.backlog.is_full());
        waited.unwrap_or_else(PoisonError::into_inner).idle_since = Uptime::now();
        true
    }
}

impl<B: Backlog> Inbox<B> {
    fn receive(&mut self, bytes: &[u8], is_last: bool) {
        let now = Uptime::now();
        let stale_at = self.text_came_at.zip(self.stale_time).map(|(at, time)| at + time);
        if stale_at.is_some_and(|stale_at| self.idle_since < stale_at && stale_at <= now) {
            self.stream.expire();
            self.backlog.restart();
            self.backlog.settle();
        }
        self.has_news |= !bytes.is_empty();
        self.has_ended = is_last;
        if let Err(refusal) = self.stream.feed(bytes, is_last, &mut self.backlog) {
            self.fail(refusal);
        }
        let is_useful = self.backlog.take_usefulness(self.stream.unfinished_line());
        if is_useful && self.stream.has_given_text() {
            self.text_came_at = Some(now);
        }
    }

    fn settles_at(&self) -> Option<Uptime> {
        Some((self.backlog.unsettled_since()? + LONGEST_SCREEN).min(self.idle_since + SCREEN_GAP))
    }

    fn fail(&mut self, refusal: Refusal) {
        self.failure = Some(refusal);
        self.has_ended = true;
    }

    fn take(&mut self, now: Uptime) -> Result<Arrival<B::Batch>, Refusal> {
        if let Some(failure) = self.failure.take() {
            return Err(failure);
        }
        let has_settled = self.settles_at().is_some_and(|at| now >= at || self.has_ended);
        if has_settled {
            self.backlog.settle();
        }
        Ok(Arrival {
            has_skipped: self.backlog.has_skipped(),
            batch: self.backlog.take(self.stream.unfinished_line()),
            has_settled,
            is_new: mem::take(&mut self.has_news),
            came_at: self.came_at.take(),
            is_last: self.has_ended,
            starts_afresh: false,
        })
    }
}
