//! Runs `watch` for a simulated year on a virtual clock, with faults from a seeded random
//! generator.
//!
//! Each source prints its name and the second at which its run started, so the display itself says
//! how old its text is. The year has long intervals and a long page time, which keep it down to
//! about 20,000 turns. The limits on retries and on scrolling matter only at the unit's own pace,
//! so the same checks are also made over two days of that.

use std::{collections::BTreeMap, ffi::OsString, time::Duration};

use proptest::{
    prelude::RngCore,
    test_runner::{RngAlgorithm, TestRng},
};

use crate::watch::{
    Settings, Watch,
    file_name::NamedInterval,
    problem::{Outcome, Problem},
    rotation::LONGEST_HOLD,
    source::{Listing, Version},
    state_machine::Event,
    time_of_day::Moment,
};
use crate::{
    runner::animation::{Animation, test_stage::Stage},
    screen::{Area, record::Record},
    sys::{
        rate_limit::BURST,
        uptime::{Uptime, earliest},
    },
    text::Block,
};

const MINUTE: Duration = Duration::from_secs(60);
const HOUR: Duration = Duration::from_secs(60 * 60);
const YEAR: Duration = Duration::from_secs(365 * 24 * 60 * 60);
const SOURCES: usize = 7;
const LONG_ROW: usize = 2000;

/// The times of one simulation.
#[derive(Clone, Copy)]
struct Pace {
    length: Duration,
    page_time: Duration,
    stale: Duration,
    /// The interval of each source that can exist. A source's name is its index.
    intervals: [Duration; SOURCES],
    /// The most minutes from one mishap to the next.
    mishap_minutes: usize,
    /// The states that a source can fall into.
    healths: &'static [Health],
}

impl Pace {
    /// The longest that a round can take. For each source, `watch` may wait one page time for the
    /// output, and then show it for another, or for as long as a scrolling row may hold it.
    fn longest_round(self) -> Duration {
        (self.page_time + self.page_time.max(LONGEST_HOLD)) * SOURCES as u32
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Health {
    Healthy,
    Failing,
    /// One run in four fails.
    Flaky,
    Hanging,
    /// The second row is an error page of [`LONG_ROW`] characters.
    Verbose,
    Absent,
}
use Health::{Absent, Failing, Flaky, Hanging, Healthy, Verbose};

struct World {
    pace: Pace,
    random: TestRng,
    stage: Stage,
    watch: Watch,
    /// Each source's health, and the time at which that last changed.
    health: [(Health, Uptime); SOURCES],
    /// The time of day at boot. A step of the clock changes it.
    time_of_day: Duration,
    stepped_at: Uptime,
    runs: Vec<(Uptime, OsString, Outcome)>,
    panel_returns_at: Uptime,
    /// When each source's output was last on the screen.
    seen_at: BTreeMap<usize, Uptime>,
    /// The number of each source's runs since its health last changed.
    run_counts: [u32; SOURCES],
    /// The times of each source's lines in the log, since the source was last absent.
    logged_at: [Vec<Uptime>; SOURCES],
    /// How often each kind of event has happened.
    tally: BTreeMap<&'static str, u32>,
}

impl World {
    fn new(pace: Pace) -> Self {
        let mut stage = Stage::new();
        stage.record = Record::blank("16x2".parse().unwrap());
        let settings = Settings {
            region: stage.region("1-2", 16),
            interval: pace.page_time,
            page_time: pace.page_time,
            stale: pace.stale,
            align: <_>::default(),
            rounds: None,
            backlight_time: None,
        };
        Self {
            pace,
            random: TestRng::from_seed(RngAlgorithm::ChaCha, &[19; 32]),
            stage,
            watch: Watch::new(settings),
            health: [(Healthy, Uptime::BOOT); SOURCES],
            time_of_day: 50 * YEAR,
            stepped_at: Uptime::BOOT,
            runs: Vec::new(),
            panel_returns_at: Uptime::BOOT,
            seen_at: BTreeMap::new(),
            run_counts: [0; SOURCES],
            logged_at: <_>::default(),
            tally: BTreeMap::new(),
        }
    }

    fn below(&mut self, limit: usize) -> usize {
        self.random.next_u32() as usize % limit
    }

    fn minutes_up_to(&mut self, most: usize) -> Duration {
        MINUTE * (1 + self.below(most)) as u32
    }

    fn count(&mut self, event: &'static str) {
        *self.tally.entry(event).or_default() += 1;
    }

    fn cause_mishap(&mut self) {
        let now = self.stage.now;
        match self.below(8) {
            0 => {
                self.count("clock step");
                self.stepped_at = now;
                self.time_of_day = 50 * YEAR + self.minutes_up_to(3000);
            }
            1 => {
                self.count("outage");
                self.panel_returns_at = now + self.minutes_up_to(self.pace.mishap_minutes / 2);
            }
            2 => {
                self.count("notice");
                let area = Area::Region(self.stage.region("1-2", 16));
                let (writer, time) = (2 + self.below(1000) as u32, self.minutes_up_to(600));
                let mut canvas = self.stage.canvas(writer);
                canvas.notice_time = Some(time);
                canvas.write(area, |_| Block::default());
            }
            _ => {
                let health = self.pace.healths[self.below(self.pace.healths.len())];
                let source = self.below(self.health.len());
                if self.health[source].0 != health {
                    self.health[source] = (health, now);
                    self.run_counts[source] = 0;
                }
            }
        }
    }

    /// Replaces the real `Supervisor`: reports finished runs, lists the sources, and starts those
    /// that are due.
    fn serve(&mut self) {
        let now = self.stage.now;
        while let Some(index) = self.runs.iter().position(|run| run.0 <= now) {
            let (_, name, outcome) = self.runs.remove(index);
            self.watch.on_event(Event::Finished(name, outcome, now));
        }
        if self.watch.wants_listing() {
            let mut listings = Vec::new();
            for (source, interval) in self.pace.intervals.into_iter().enumerate() {
                if self.health[source].0 == Absent {
                    self.logged_at[source].clear();
                } else {
                    let name = source.to_string().into();
                    listings.push(Listing {
                        name,
                        interval: NamedInterval::Given(interval),
                        version: Version::default(),
                    });
                }
            }
            self.watch.on_event(Event::Listed(listings, self.stage.cue().now));
        }
        self.watch.advance(
            Moment { now, local: self.time_of_day + now.since(Uptime::BOOT) },
            <_>::default(),
        );
        while let Some(name) = self.watch.due_source() {
            self.watch.on_event(Event::Started(name.clone(), Version::default()));
            self.start(name);
        }
        for message in self.watch.take_messages() {
            self.count("message");
            self.check_log(message[..1].parse().unwrap());
        }
    }

    fn start(&mut self, name: OsString) {
        if self.runs.iter().any(|run| run.1 == name) {
            return;
        }
        let now = self.stage.now;
        let source: usize = name.to_str().unwrap().parse().unwrap();
        let text = format!("{source} {}", now.since(Uptime::BOOT).as_secs());
        let good = |text: String| (Duration::ZERO, Ok(text.into_bytes().into()), "good run");
        let failure = (self.pace.stale / 60, Err(Problem::NoShebang), "failure");
        self.run_counts[source] += 1;
        let (length, outcome, event) = match self.health[source].0 {
            Healthy => good(text),
            Failing => {
                self.check_retries(source);
                failure
            }
            Flaky if self.run_counts[source] % 4 == 0 => failure,
            Flaky => good(text),
            Hanging => (self.pace.stale, Err(Problem::TimedOut(self.pace.stale)), "hang"),
            Verbose => {
                self.count("long row");
                good(format!("{text}\n{}", "<p> ".repeat(LONG_ROW / 4)))
            }
            Absent => (Duration::ZERO, Err(Problem::Removed), "vanished file"),
        };
        self.count(event);
        self.runs.push((now + length, name, outcome));
    }

    /// Checks that the text that `watch` has drawn will not be too old at `until`, which is the
    /// earliest time at which it can change.
    fn check_screen(&mut self, until: Uptime) {
        let row = self.stage.record.base.rows().next().unwrap();
        let text: String = row.iter().filter_map(|cell| cell.text).collect();
        let Some((source, second)) = text.trim().split_once(' ') else { return };
        let source: usize = source.parse().unwrap();
        let age = until.since(Uptime::BOOT + Duration::from_secs(second.parse().unwrap()));
        let (interval, stale) = (self.pace.intervals[source], self.pace.stale);
        assert!(age <= interval + 3 * stale + MINUTE, "source {source} is {age:?} old");

        // A source that has been healthy for a while shows output from its current interval.
        let (health, since) = self.health[source];
        if health == Healthy && self.stage.now.since(since) > interval + self.pace.longest_round() {
            // If the clock was stepped backwards, the current interval lasts longer than usual.
            let slack = if until.since(self.stepped_at) <= age { stale + MINUTE } else { MINUTE };
            assert!(age <= interval + slack, "healthy source {source} is {age:?} old");
        }
        self.seen_at.insert(source, until);
    }

    fn check_turns(&self) {
        for (source, &(health, since)) in self.health.iter().enumerate() {
            let seen_at = self.seen_at.get(&source).copied().unwrap_or_default();
            let round = self.pace.longest_round();
            let (waiting_since, allowed) = match since.max(self.panel_returns_at) {
                // A source that has recovered gets the time until its next retry, and two extra
                // rounds: one to be listed again, and one to replace its "failed" page.
                changed_at if changed_at >= seen_at => (changed_at, 10 * MINUTE + 3 * round),
                _ => (seen_at, round),
            };
            let wait = self.stage.now.since(waiting_since);
            assert!(health != Healthy || wait <= allowed, "{source}: {wait:?}");
        }
    }

    /// Checks that a source which always fails is soon run no more often than once in its interval
    /// or in ten minutes. That is at most 144 times a day for an hourly one.
    fn check_retries(&self, source: usize) {
        const WHILE_THE_WAIT_GROWS: u32 = 10;
        let failing_for = self.stage.now.since(self.health[source].1);
        let longest_wait = self.pace.intervals[source].min(10 * MINUTE);
        let allowed = WHILE_THE_WAIT_GROWS + failing_for.div_duration_f64(longest_wait) as u32;
        assert!(self.run_counts[source] <= allowed, "{source}: too many runs in {failing_for:?}");
    }

    /// Notes a line about `source`. In any hour it may have one burst of lines, one line more, and
    /// the remark that it is slow.
    fn check_log(&mut self, source: usize) {
        let now = self.stage.now;
        let times = &mut self.logged_at[source];
        times.push(now);
        for hours in [1, 24] {
            let lines = times.iter().filter(|&&time| now.since(time) < HOUR * hours).count();
            assert!(lines as u32 <= BURST + hours + 1, "{source}: {lines} lines in {hours} h");
        }
    }

    fn check_size(&self) {
        let rotation = &self.watch.rotation;
        assert!(rotation.sources.len() <= self.health.len());
        for source in &rotation.sources {
            assert!(source.log.size() <= 3 && source.page_count() <= Some(1));
        }
        assert!(self.stage.record.notices.iter().count() <= 16);
    }
}

/// Runs a world for the length of `pace`, with every check, and returns how often each kind of event
/// has happened.
fn simulate(pace: Pace) -> BTreeMap<&'static str, u32> {
    let mut world = World::new(pace);
    let mut next_mishap = Uptime::BOOT + HOUR;
    let mut wake_ups = 0;
    while world.stage.now < Uptime::BOOT + pace.length {
        let now = world.stage.now;
        if now >= next_mishap {
            world.cause_mishap();
            next_mishap = now + world.minutes_up_to(pace.mishap_minutes);
        }
        world.serve();
        let is_reachable = now >= world.panel_returns_at;
        if is_reachable {
            world.stage.tick(&mut world.watch);
        }

        let next = earliest([
            Some(next_mishap),
            world.watch.next_work(),
            if is_reachable {
                world.stage.due_at(&world.watch)
            } else {
                Some(world.panel_returns_at)
            },
            world.runs.iter().map(|run| run.0).min(),
        ]);
        let next = next.unwrap().max(now);
        if is_reachable && next > now {
            world.check_screen(next);
            world.check_turns();
            world.check_size();
        }
        world.stage.now = next;
        wake_ups += 1;
        assert!(wake_ups < 400_000, "watch is busy without cause at {now:?}");
    }
    world.tally
}

#[test]
fn for_a_year_no_stale_output_is_shown_every_healthy_page_gets_its_turns_and_nothing_grows() {
    let tally = simulate(Pace {
        length: YEAR,
        page_time: 30 * MINUTE,
        stale: HOUR,
        intervals: [20, 20, 60, 60, 180, 1440, 20].map(|minutes| MINUTE * minutes),
        mishap_minutes: 12 * 60,
        healths: &[Healthy, Healthy, Healthy, Failing, Flaky, Hanging, Absent],
    });
    for event in ["clock step", "outage", "notice", "failure", "hang", "vanished file"] {
        assert!(tally[event] >= 50, "{tally:?}");
    }
    assert!(tally["message"] * 4 < tally["failure"] + tally["hang"], "{tally:?}");
}

#[test]
fn at_the_units_pace_the_log_the_retries_and_the_waits_for_a_turn_stay_bounded() {
    let tally = simulate(Pace {
        length: 48 * HOUR,
        page_time: Duration::from_secs(5),
        stale: MINUTE,
        intervals: [10, 10, 60, 60, 600, 3600, 3600].map(Duration::from_secs),
        mishap_minutes: 40,
        healths: &[
            Healthy, Healthy, Healthy, Healthy, Failing, Failing, Flaky, Hanging, Verbose, Absent,
        ],
    });
    for event in ["failure", "hang", "long row", "message"] {
        assert!(tally[event] >= 50, "{tally:?}");
    }
}
