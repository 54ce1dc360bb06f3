//! The wrapper that implements `--for` for any animation.

use std::{mem, time::Duration};

use super::Animation;
use crate::{
    screen::Region,
    screen::canvas::Canvas,
    screen::record::{Age, StartOrder},
    sys::{failure::Refusal, procfs::Stat, uptime::Uptime},
    text::Charset,
};

/// Input that arrives this soon after the start counts as having come with the command.
const AT_THE_START: Duration = Duration::from_millis(200);

/// Turns whatever the inner animation draws into a notice that lasts for `time`. The command runs
/// until that notice has gone and the inner animation can produce no new text. If `time` is `None`,
/// the inner animation draws on the screen in the ordinary way.
pub struct AsNotice<A> {
    inner: A,
    time: Option<Duration>,
    /// When our notice expires. This is `None` if the record did not contain the notice at the
    /// runner's last tick. It is not a deadline, because the runner wakes up for expiries by
    /// itself.
    ends_at: Option<Uptime>,
    pub start: StartOrder,
    started_at: Uptime,
    /// The age of what the next frame posts.
    age: Age,
}

impl<A> AsNotice<A> {
    pub fn new(inner: A, time: Option<Duration>) -> Self {
        let start = if time.is_some() { start_order() } else { StartOrder::default() };
        Self {
            inner,
            time,
            ends_at: None,
            start,
            started_at: Uptime::now(),
            age: Age::AsOldAsCommand,
        }
    }
}

fn start_order() -> StartOrder {
    let own =
        Stat::of("self").map(|own| StartOrder { ticks: own.start_ticks, id: own.id.as_raw() });
    own.unwrap_or_default()
}

impl<A: Animation> Animation for AsNotice<A> {
    type Event = A::Event;

    fn on_event(&mut self, event: A::Event, now: Uptime) {
        if now > self.started_at + AT_THE_START {
            self.age = Age::New;
        }
        self.inner.on_event(event, now);
    }

    fn next_deadline(&self) -> Option<Uptime> {
        if self.inner.is_done() { None } else { self.inner.next_deadline() }
    }

    fn prepare(&mut self, charset: &Charset) {
        self.inner.prepare(charset);
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>) -> Result<(), Refusal> {
        canvas.notice_time = self.time;
        canvas.start = self.start;
        canvas.age = mem::replace(&mut self.age, Age::New);
        self.inner.draw(canvas)
    }

    fn is_done(&self) -> bool {
        match self.time {
            Some(_) => self.ends_at.is_none() && !self.inner.may_renew(),
            None => self.inner.is_done(),
        }
    }

    fn may_renew(&self) -> bool {
        self.inner.may_renew()
    }

    /// An event can arrive after the notice has expired, but before the tick that removes it.
    fn shows_earlier_text(&self, now: Uptime) -> bool {
        let lasts = self.time.is_none() || self.ends_at.is_some_and(|end| now < end);
        lasts && self.inner.shows_earlier_text(now)
    }

    fn on_record(&mut self, canvas: &Canvas<'_>) {
        self.ends_at = canvas.notice_end();
        self.inner.on_record(canvas);
    }

    fn wants_event(&self) -> bool {
        !self.inner.is_done() && self.inner.wants_event()
    }

    /// A notice has no exclusive region. Other commands write to the screen beneath the notice, so
    /// they do not disturb it.
    fn exclusive_region(&self) -> Option<Region> {
        if self.time.is_some() { None } else { self.inner.exclusive_region() }
    }

    fn needs_last_frame(&self) -> bool {
        self.ends_at.is_some() || self.inner.needs_last_frame()
    }

    fn draw_last_frame(&mut self, canvas: &mut Canvas<'_>) {
        self.inner.draw_last_frame(canvas);
        canvas.remove_notice();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        runner::animation::{
            Arrival, Limits, Marquees, Pipe, Scroll,
            stage::{Stage, arrival, at, lines, millis},
        },
        screen::canvas::{Keep, Printer},
        text::Motion,
    };

    fn print_base(stage: &mut Stage, text: &str) -> Vec<String> {
        let mut printer = Printer::plain(stage.region("1", 8), Keep::First);
        let mut canvas = stage.canvas(2);
        printer.print(&mut canvas, &lines(text)).unwrap();
        canvas.effects.hints
    }

    #[test]
    fn each_line_starts_the_time_again_and_the_base_returns_as_it_is_by_then() {
        let mut stage = Stage::new();
        let mut printer = Printer::plain(stage.region("1", 8), Keep::Newest);
        let pipe = Pipe::new(|canvas, arrival: Arrival<Vec<String>>| {
            printer.print(canvas, &arrival.batch).map(drop)
        });
        let mut notice = AsNotice::new(pipe, Some(millis(1000)));

        notice.on_event(arrival(lines("one"), false), at(0));
        assert_eq!(stage.play(&mut notice, 600), "0:one");
        assert!(notice.shows_earlier_text(at(999)));
        assert!(!notice.shows_earlier_text(at(1000)), "the notice ends without a tick");
        assert!(print_base(&mut stage, "base")[0].contains("a notice hides"));
        notice.on_event(arrival(lines("two"), false), stage.now);
        assert_eq!(stage.play(&mut notice, 5000), "600:two, 1600:base");
        notice.on_event(arrival(lines("three"), true), stage.now);
        assert_eq!(stage.play(&mut notice, 9000), "5000:three, 6000:base, 6000:done");
    }

    #[test]
    fn the_steps_of_a_marquee_give_its_notice_no_more_time() {
        let mut stage = Stage::new();
        print_base(&mut stage, "base");
        let marquees = Marquees::new(stage.region("1", 2), Motion::default(), millis(100));
        let mut notice = AsNotice::new(Scroll::new(marquees, Limits::default()), Some(millis(150)));
        notice.on_event(arrival(lines("xyz"), true), at(0));
        assert_eq!(stage.play(&mut notice, 999), "0:xyse, 100:yzse, 150:base, 150:done");
    }
}
