//! Text as it arrives. A thread reads stdin as fast as it comes, so the panel holds nobody back.

use std::{
    collections::VecDeque,
    io::{self, IsTerminal, Read},
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
    thread,
    time::{Duration, Instant},
};

use anyhow::Result;

use super::{Session, output};
use crate::{
    failure::Refusal,
    signals,
    text::{LineSink, Stream},
};

/// What a command keeps of the lines that it has not yet shown.
pub trait Backlog: LineSink + Send + 'static {
    /// Whether reading must pause until some of it has been shown.
    fn is_full(&self) -> bool {
        false
    }
}

pub struct Feed<B> {
    shared: Arc<(Mutex<Inbox<B>>, Condvar)>,
}

struct Inbox<B> {
    backlog: B,
    stream: Stream,
    has_news: bool,
    has_ended: bool,
    failure: Option<Refusal>,
}

impl<B: Backlog> Inbox<B> {
    fn receive(&mut self, bytes: Result<&[u8], Refusal>, is_last: bool) {
        let was_quiet = !self.has_news;
        self.has_news |= bytes.as_ref().is_ok_and(|bytes| !bytes.is_empty());
        self.failure = bytes.and_then(|it| self.stream.feed(it, is_last, &mut self.backlog)).err();
        self.has_ended = is_last || self.failure.is_some();
        if was_quiet || self.has_ended {
            signals::wake();
        }
    }
}

/// What [`Feed::look`] saw.
pub struct Sight<T> {
    pub value: T,
    /// Whether anything has come since the last look.
    pub is_new: bool,
    pub is_last: bool,
}

impl<B: Backlog> Feed<B> {
    /// Feeds `text` or, without one, stdin.
    pub fn open(
        text: Option<&[u8]>,
        stream: Stream,
        backlog: B,
        session: &mut Session,
    ) -> Result<Self> {
        let inbox = Inbox { backlog, stream, has_news: false, has_ended: false, failure: None };
        let feed = Self { shared: Arc::new((Mutex::new(inbox), Condvar::new())) };
        if let Some(text) = text {
            feed.inbox().receive(Ok(text), true);
            return Ok(feed);
        }
        if io::stdin().is_terminal() {
            output::hint("reading from the terminal; Ctrl-D ends it");
            session.preview.redraws_in_place = false;
        }
        let reader = Self { shared: Arc::clone(&feed.shared) };
        signals::spawn(move || reader.read_stdin())?;
        Ok(feed)
    }

    pub fn has_news(&self) -> bool {
        let inbox = self.inbox();
        inbox.has_news || inbox.has_ended
    }

    pub fn has_ended(&self) -> bool {
        self.inbox().has_ended
    }

    /// Shows `look` the backlog and the unfinished line.
    pub fn look<T>(&self, look: impl FnOnce(&mut B, Option<&str>) -> T) -> Result<Sight<T>> {
        let Inbox { backlog, stream, has_news, has_ended, failure } = &mut *self.inbox();
        if let Some(failure) = failure.take() {
            return Err(failure.into());
        }
        let value = look(backlog, stream.unfinished_line());
        self.shared.1.notify_one();
        Ok(Sight { value, is_new: std::mem::take(has_news), is_last: *has_ended })
    }

    /// Draws at once what follows a quiet spell, and otherwise once in each `interval`, to the end.
    pub fn follow<T>(
        &self,
        session: &mut Session,
        interval: Duration,
        look: impl Fn(&mut B, Option<&str>) -> T,
        mut draw: impl FnMut(&mut Session, T) -> Result<()>,
    ) -> Result<()> {
        // The first interval lets a short input end, and so be a single frame.
        let (mut earliest, mut is_first) = (Instant::now() + interval, true);
        loop {
            session.wait(None, || self.has_news())?;
            session.wait(Some(earliest), || self.has_ended())?;
            earliest = Instant::now() + interval;
            let Sight { value, is_new, is_last } = self.look(&look)?;
            if std::mem::take(&mut is_first) || is_new {
                draw(session, value)?;
            }
            if is_last {
                return Ok(());
            }
        }
    }

    fn inbox(&self) -> MutexGuard<'_, Inbox<B>> {
        self.shared.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn read_stdin(&self) {
        let mut buffer = vec![0; 64 * 1024];
        while !self.has_ended() {
            let (bytes, is_last) = match io::stdin().read(&mut buffer) {
                Ok(length) => (Ok(&buffer[..length]), length == 0),
                Err(error)
                    if matches!(
                        error.kind(),
                        io::ErrorKind::Interrupted | io::ErrorKind::WouldBlock
                    ) =>
                {
                    // Whoever shares our stdin may have made it non-blocking.
                    thread::sleep(Duration::from_millis(10));
                    continue;
                }
                Err(error) => (Err(Refusal(format!("cannot read stdin: {error}"))), true),
            };
            let mut inbox = self.inbox();
            inbox.receive(bytes, is_last);
            drop(self.shared.1.wait_while(inbox, |inbox| inbox.backlog.is_full()));
        }
    }
}

/// The last few lines.
pub struct Newest {
    lines: VecDeque<String>,
    capacity: usize,
}

impl Newest {
    pub fn new(capacity: usize) -> Self {
        Self { lines: VecDeque::new(), capacity }
    }

    /// The last few, of which `unfinished` is the newest.
    pub fn with(&mut self, unfinished: Option<&str>) -> Vec<String> {
        let surplus = usize::from(unfinished.is_some() && self.lines.len() == self.capacity);
        self.lines.iter().skip(surplus).cloned().chain(unfinished.map(String::from)).collect()
    }
}

impl LineSink for Newest {
    fn line(&mut self, line: &str) {
        // Reusing the oldest line's buffer makes a flood cost no allocations.
        let oldest = if self.lines.len() == self.capacity { self.lines.pop_front() } else { None };
        let mut buffer = oldest.unwrap_or_default();
        line.clone_into(&mut buffer);
        self.lines.push_back(buffer);
    }

    fn restart(&mut self) {
        self.lines.clear();
    }
}

impl Backlog for Newest {}
