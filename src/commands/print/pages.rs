//! `print --page`: the one case in which the panel holds its input back.

use std::{
    collections::VecDeque,
    time::{Duration, Instant},
};

use anyhow::Result;

use crate::{
    commands::support::{Backlog, Feed, Session},
    text::{LineSink, Page, Place},
};

/// More lines than any page shows, so that it is known whether another page follows.
const LOOK_AHEAD: usize = 5;

/// Lines that have yet to be shown. `None` is a page break.
#[derive(Default)]
pub struct Queue(VecDeque<Option<String>>);

impl LineSink for Queue {
    fn line(&mut self, line: &str) {
        self.0.push_back(Some(line.into()));
    }

    fn restart(&mut self) {
        if self.0.back().is_some_and(Option::is_some) {
            self.0.push_back(None);
        }
    }
}

impl Backlog for Queue {
    fn is_full(&self) -> bool {
        self.0.len() > LOOK_AHEAD
    }
}

/// The head of the queue, up to any page break.
struct Head {
    lines: Vec<String>,
    /// How many of them are whole.
    finished: usize,
    has_text_after_break: bool,
}

impl Queue {
    fn head(&mut self, unfinished: Option<&str>) -> Head {
        let mut lines: Vec<_> = self.0.iter().take(LOOK_AHEAD).map_while(Clone::clone).collect();
        let finished = lines.len();
        let has_break = self.0.get(finished) == Some(&None);
        lines.extend(unfinished.filter(|_| finished == self.0.len()).map(String::from));
        let has_more = self.0.len() > finished + 1 || unfinished.is_some();
        Head { lines, finished, has_text_after_break: has_break && has_more }
    }

    fn advance_to(&mut self, place: Place) {
        self.0.drain(..place.line);
        if let Some(Some(line)) = self.0.front_mut() {
            line.drain(..place.offset);
        }
    }
}

/// Draws a page as it fills, and moves on once it has stood for `pause` and more has come.
pub fn turn(
    session: &mut Session,
    feed: &Feed<Queue>,
    pause: Duration,
    interval: Duration,
    mut draw: impl FnMut(&mut Session, &[String]) -> Result<Page>,
) -> Result<()> {
    let (mut shown, mut changed_at) = (None, Instant::now());
    session.wait(None, || feed.has_news())?;
    session.wait(Some(changed_at + interval), || feed.has_ended())?;
    loop {
        let sight = feed.look(Queue::head)?;
        let Head { lines, finished, has_text_after_break } = sight.value;
        let (drawn_at, page) = (Instant::now(), draw(session, &lines)?);
        if shown.as_ref() != Some(&page.rows) {
            (shown, changed_at) = (Some(page.rows), drawn_at);
        }
        // A line is cut in two only once it is whole.
        let overflow = page.rest.filter(|rest| rest.line < finished || rest.offset == 0);
        let after_break = has_text_after_break.then_some(Place { line: finished + 1, offset: 0 });
        if let Some(next) = overflow.or(after_break) {
            session.wait(Some(changed_at + pause), || false)?;
            feed.look(|queue, _| queue.advance_to(next))?;
            shown = None;
        } else if sight.is_last {
            return Ok(());
        } else {
            session.wait(None, || feed.has_news())?;
            session.wait(Some(drawn_at + interval), || feed.has_ended())?;
        }
    }
}
