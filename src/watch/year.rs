//! Runs `watch` for a simulated year on a virtual clock, with faults from a seeded random
//! generator.
//!
//! Each source prints its name and the second at which its run started, so the display itself says
//! how old its text is. The intervals and the page time are long, which keeps a year down to about
//! 20,000 turns.

use std::{collections::BTreeMap, ffi::OsString, time::Duration};

use proptest::{
    prelude::RngCore,
    test_runner::{RngAlgorithm, TestRng},
};

use super::{
    Settings, Watch,
    problem::{Outcome, Problem},
    schedule::MOST_RUNS,
    source::Listing,
    state_machine::Event,
    time_of_day::Moment,
};
use crate::{
    animation::{Animation, stage::Stage},
    record::Record,
    screen::Area,
    sys::uptime::{Uptime, earliest},
    text::Block,
};

const MINUTE: Duration = Duration::from_secs(60);
const HOUR: Duration = Duration::from_secs(60 * 60);
const YEAR: Duration = Duration::from_secs(365 * 24 * 60 * 60);
const PAGE_TIME: Duration = Duration::from_secs(30 * 60);
const STALE: Duration = HOUR;
/// The interval of each source that can exist. A source's name is its index.
const INTERVAL_MINUTES: [u32; 7] = [20, 20, 60, 60, 180, 1440, 20];
/// The longest that a round can take. For each of the 7 sources, `watch` may wait one page time for
/// the output, and then show the output for another page time.
const LONGEST_ROUND: Duration = Duration::from_secs(2 * 7 * 30 * 60);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Health {
    Healthy,
    Failing,
    Hanging,
    Absent,
}

struct World {
    random: TestRng,
    stage: Stage,
    watch: Watch,
    /// Each source's health, and the time at which that last changed.
    health: [(Health, Uptime); INTERVAL_MINUTES.len()],
    /// The time of day at boot. A step of the clock changes it.
    time_of_day: Duration,
    stepped_at: Uptime,
    runs: Vec<(Uptime, OsString, Outcome)>,
    panel_returns_at: Uptime,
    /// When each source's output was last on the screen.
    seen_at: BTreeMap<usize, Uptime>,
    /// How often each kind of event has happened.
    tally: BTreeMap<&'static str, u32>,
}

impl World {
    fn new() -> Self {
        let mut stage = Stage::new();
        stage.record = Record::blank("16x2".parse().unwrap());
        let settings = Settings {
            region: stage.region("1-2", 16),
            interval: PAGE_TIME,
            page_time: PAGE_TIME,
            stale: STALE,
            rounds: None,
            backlight_time: None,
        };
        Self {
            random: TestRng::from_seed(RngAlgorithm::ChaCha, &[19; 32]),
            stage,
            watch: Watch::new(settings, Uptime::BOOT),
            health: [(Health::Healthy, Uptime::BOOT); INTERVAL_MINUTES.len()],
            time_of_day: 50 * YEAR,
            stepped_at: Uptime::BOOT,
            runs: Vec::new(),
            panel_returns_at: Uptime::BOOT,
            seen_at: BTreeMap::new(),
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
                self.panel_returns_at = now + self.minutes_up_to(300);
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
                use Health::*;
                let health = [Healthy, Healthy, Healthy, Failing, Hanging, Absent][self.below(6)];
                let source = self.below(self.health.len());
                if self.health[source].0 != health {
                    self.health[source] = (health, now);
                }
            }
        }
    }

    /// Replaces the real `Supervisor`: reports finished runs, lists the sources, and starts those that
    /// are due.
    fn serve(&mut self) {
        let now = self.stage.now;
        while let Some(index) = self.runs.iter().position(|run| run.0 <= now) {
            let (_, name, outcome) = self.runs.remove(index);
            self.watch.on_event(Event::Finished(name, outcome), now);
        }
        if self.watch.wants_listing() {
            let mut listings = Vec::new();
            for (source, minutes) in INTERVAL_MINUTES.into_iter().enumerate() {
                if self.health[source].0 != Health::Absent {
                    let name = source.to_string().into();
                    listings.push(Listing {
                        name,
                        interval: Some(MINUTE * minutes),
                        version: (0, 0),
                    });
                }
            }
            self.watch.on_event(Event::Listed(listings), now);
        }
        self.watch.advance(Moment { now, local: self.time_of_day + now.since(Uptime::BOOT) });
        while let Some(name) = self.watch.take_start() {
            self.start(name);
        }
        for _ in self.watch.take_messages() {
            self.count("message");
        }
    }

    fn start(&mut self, name: OsString) {
        if self.runs.iter().any(|run| run.1 == name) {
            return;
        }
        let now = self.stage.now;
        let source: usize = name.to_str().unwrap().parse().unwrap();
        let text = format!("{source} {}", now.since(Uptime::BOOT).as_secs());
        let (length, outcome, event) = match self.health[source].0 {
            Health::Healthy => (Duration::ZERO, Ok(text.into_bytes()), "good run"),
            Health::Failing => (MINUTE, Err(Problem::NoShebang), "failure"),
            Health::Hanging => (STALE, Err(Problem::TimedOut(STALE)), "hang"),
            Health::Absent => (Duration::ZERO, Ok(Vec::new()), "vanished file"),
        };
        self.count(event);
        self.runs.push((now + length, name, outcome));
    }

    /// Replaces one tick of the real runner: removes expired notices (the temporary texts of other
    /// commands), and lets `watch` draw if it is due. It is not called during a panel outage.
    fn tick(&mut self) {
        self.stage.record.notices.expire(self.stage.now);
        let mut canvas = self.stage.canvas(1);
        if self.watch.next_deadline().is_some_and(|deadline| deadline <= canvas.now) {
            self.watch.draw(&mut canvas).unwrap();
        }
    }

    /// Checks that the text that `watch` has drawn will not be too old at `until`, which is the
    /// earliest time at which it can change.
    fn check_screen(&mut self, until: Uptime) {
        let row = self.stage.record.base.rows().next().unwrap();
        let text: String = row.iter().filter_map(|cell| cell.text).collect();
        let Some((source, second)) = text.trim().split_once(' ') else { return };
        let source: usize = source.parse().unwrap();
        let age = until.since(Uptime::BOOT + Duration::from_secs(second.parse().unwrap()));
        let interval = MINUTE * INTERVAL_MINUTES[source];
        assert!(age <= interval + 3 * STALE + MINUTE, "source {source} is {age:?} old");

        // A source that has been healthy for a while shows output from its current interval.
        let (health, since) = self.health[source];
        if health == Health::Healthy && self.stage.now.since(since) > interval + LONGEST_ROUND {
            // If the clock was stepped backwards, the current interval lasts longer than usual.
            let slack = if until.since(self.stepped_at) <= age { STALE + MINUTE } else { MINUTE };
            assert!(age <= interval + slack, "healthy source {source} is {age:?} old");
        }
        self.seen_at.insert(source, until);
    }

    fn check_turns(&self) {
        for (source, &(health, since)) in self.health.iter().enumerate() {
            let seen_at = self.seen_at.get(&source).copied().unwrap_or_default();
            let (waiting_since, rounds) = match since.max(self.panel_returns_at) {
                // A source that has recovered gets two extra rounds: one to be listed again, and
                // one to replace its "failed" page.
                changed_at if changed_at >= seen_at => (changed_at, 3),
                _ => (seen_at, 1),
            };
            let wait = self.stage.now.since(waiting_since);
            assert!(
                health != Health::Healthy || wait <= LONGEST_ROUND * rounds,
                "{source}: {wait:?}"
            );
        }
    }

    fn check_size(&self) {
        let rotation = &self.watch.rotation;
        assert!(rotation.sources.len() <= self.health.len() && rotation.keys.is_empty());
        assert!(rotation.sources.iter().all(|source| source.size() <= 3));
        assert!(self.runs.len() <= MOST_RUNS);
        assert!(self.stage.record.notices.iter().count() <= 16);
    }
}

#[test]
fn for_a_year_no_stale_output_is_shown_every_healthy_page_gets_its_turns_and_nothing_grows() {
    let mut world = World::new();
    let mut next_mishap = Uptime::BOOT + HOUR;
    let mut wake_ups = 0;
    while world.stage.now < Uptime::BOOT + YEAR {
        let now = world.stage.now;
        if now >= next_mishap {
            world.cause_mishap();
            next_mishap = now + world.minutes_up_to(12 * 60);
        }
        world.serve();
        let is_reachable = now >= world.panel_returns_at;
        if is_reachable {
            world.tick();
        }

        let next = earliest([
            Some(next_mishap),
            world.watch.next_work(),
            if is_reachable { world.watch.next_deadline() } else { Some(world.panel_returns_at) },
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

    let tally = world.tally;
    for event in ["clock step", "outage", "notice", "failure", "hang", "vanished file"] {
        assert!(tally[event] >= 50, "{tally:?}");
    }
    assert!(tally["message"] * 4 < tally["failure"] + tally["hang"], "{tally:?}");
}
