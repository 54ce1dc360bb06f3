//! Text as an animation's input. A thread reads stdin as fast as it comes, so the panel holds
//! nobody back.

use std::{
    io::{self, Read},
    mem,
    os::fd::AsFd,
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use anyhow::Result;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

use super::Input;
use crate::{
    animation::{Animation, Arrival, Backlog},
    failure::Refusal,
    sys::{signals, uptime::Uptime, wait},
    text::Stream,
};

/// What comes with no longer a pause than this was printed together.
const BURST_GAP: Duration = Duration::from_millis(50);

/// Hands over at once what follows a quiet spell, and otherwise one batch in each interval.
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

/// What has been read and not yet handed over.
struct Inbox<B> {
    stream: Stream,
    backlog: B,
    has_news: bool,
    has_ended: bool,
    failure: Option<Refusal>,
}

impl<B: Backlog + Send + 'static> Feed<B> {
    /// Feeds `text` or, without one, stdin.
    pub fn open(
        text: Option<&[u8]>,
        stream: Stream,
        backlog: B,
        interval: Duration,
    ) -> Result<Self> {
        let inbox = Inbox { stream, backlog, has_news: false, has_ended: false, failure: None };
        let shared = Arc::new(Shared { inbox: Mutex::new(inbox), was_taken: Condvar::new() });
        if let Some(text) = text {
            shared.inbox().receive(text, true);
        } else {
            let shared = Arc::clone(&shared);
            signals::spawn(move || shared.read_stdin())?;
        }
        // A moment's wait lets a short input end, and so be a single frame.
        let not_before = Uptime::now() + interval.min(BURST_GAP);
        Ok(Self { shared, interval, not_before, is_spent: false })
    }

    pub fn backlog(&self) -> B
    where
        B: Clone,
    {
        self.shared.inbox().backlog.clone()
    }

    /// When there is something to take, if anything has come.
    pub fn ready_at(&self) -> Option<Uptime> {
        let inbox = self.shared.inbox();
        if self.is_spent {
            None
        } else if inbox.has_ended {
            Some(Uptime::BOOT)
        } else if inbox.has_news {
            Some(self.not_before)
        } else {
            None
        }
    }

    pub fn take(&mut self, now: Uptime) -> Result<Option<Arrival<B::Batch>>> {
        if self.ready_at().is_none_or(|ready_at| now < ready_at) {
            return Ok(None);
        }
        let arrival = self.shared.inbox().take()?;
        self.shared.was_taken.notify_one();
        self.not_before = now + self.interval;
        self.is_spent = arrival.is_last;
        Ok(Some(arrival))
    }

    /// Waits for the input to end, and takes what is left of it then.
    pub fn last_batch(&mut self) -> Result<B::Batch> {
        while !self.shared.inbox().has_ended {
            wait::until(None, &[])?;
            signals::check()?;
        }
        Ok(self.shared.inbox().take()?.batch)
    }
}

impl<B: Backlog + Send + 'static, A: Animation<Event = Arrival<B::Batch>>> Input<A> for Feed<B> {
    fn serve(&mut self, animation: &mut A, now: Uptime) -> Result<()> {
        if !animation.wants_event() {
            return Ok(());
        }
        // An arrival that has not been drawn yet is not on the screen either, but it has not expired.
        let is_drawn = animation.next_deadline() != Some(Uptime::BOOT);
        let starts_afresh = is_drawn && !animation.shows_earlier_text();
        if starts_afresh {
            self.shared.inbox().backlog.forget_taken();
        }
        if let Some(arrival) = self.take(now)? {
            animation.on_event(Arrival { starts_afresh, ..arrival }, now);
        }
        Ok(())
    }

    fn next_deadline(&self, animation: &A) -> Option<Uptime> {
        if animation.wants_event() { self.ready_at() } else { None }
    }
}

impl<B: Backlog> Shared<B> {
    fn inbox(&self) -> MutexGuard<'_, Inbox<B>> {
        self.inbox.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn read_stdin(&self) {
        let mut buffer = vec![0; 64 * 1024];
        loop {
            let waited_from = Uptime::now();
            let outcome = read_blocking(&mut buffer);
            let is_new_burst = Uptime::now().since(waited_from) > BURST_GAP;
            let mut inbox = self.inbox();
            if is_new_burst {
                inbox.backlog.start_burst();
            }
            let was_quiet = !inbox.has_news;
            match outcome {
                Ok(length) => inbox.receive(&buffer[..length], length == 0),
                Err(error) => inbox.fail(Refusal(format!("cannot read stdin: {error}"))),
            }
            if was_quiet || inbox.has_ended {
                wait::wake();
            }
            if inbox.has_ended {
                return;
            }
            drop(self.was_taken.wait_while(inbox, |inbox| inbox.backlog.is_full()));
        }
    }
}

impl<B: Backlog> Inbox<B> {
    fn receive(&mut self, bytes: &[u8], is_last: bool) {
        self.has_news |= !bytes.is_empty();
        self.has_ended = is_last;
        if let Err(refusal) = self.stream.feed(bytes, is_last, &mut self.backlog) {
            self.fail(refusal);
        }
    }

    fn fail(&mut self, refusal: Refusal) {
        self.failure = Some(refusal);
        self.has_ended = true;
    }

    fn take(&mut self) -> Result<Arrival<B::Batch>, Refusal> {
        if let Some(failure) = self.failure.take() {
            return Err(failure);
        }
        Ok(Arrival {
            has_skipped: self.backlog.has_skipped(),
            batch: self.backlog.take(self.stream.unfinished_line()),
            is_new: mem::take(&mut self.has_news),
            is_last: self.has_ended,
            starts_afresh: false,
        })
    }
}

fn read_blocking(buffer: &mut [u8]) -> io::Result<usize> {
    let mut stdin = io::stdin();
    loop {
        match stdin.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            // Whoever shares our stdin may have made it non-blocking.
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                let _ =
                    poll(&mut [PollFd::new(stdin.as_fd(), PollFlags::POLLIN)], PollTimeout::NONE);
            }
            outcome => return outcome,
        }
    }
}
