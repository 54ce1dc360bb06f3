//! Tests of [`Watch`] on a virtual clock. Each source is played by a [`Script`] function.

mod year;

use std::{collections::BTreeSet, ffi::OsString};

use super::{
    file_name::NamedInterval,
    problem::{Outcome, Problem},
    rotation::Key,
    source::{Listing, Version},
    state_machine::Event,
    time_of_day::Moment,
    *,
};
use crate::{
    runner::animation::{
        Animation,
        test_stage::{Stage, at, millis, played},
    },
    screen::Backlight,
    sys::uptime::{Uptime, earliest},
};

/// The time of day at boot, in milliseconds. It cancels the margin in `time_of_day.rs`, so that
/// runs start at exact multiples of their interval in uptime.
const START_OF_DAY: u64 = 20;

/// A fake source. It is given the time at which it is started, and returns its outcome and how long
/// the run takes. Both times are in milliseconds.
type Script = fn(u64) -> (Outcome, u64);

fn prints(text: impl Into<String>) -> (Outcome, u64) {
    (Ok(text.into().into_bytes().into()), 0)
}

const CLOCK: Script = |time| prints(format!("t{}", time / 1000));
const HANGS: Script = |_| (Err(Problem::TimedOut(millis(60_000))), 60_000);

/// A [`Watch`] on a panel of 8 columns and 2 rows, with fake sources that run on the virtual clock.
struct Setup {
    stage: Stage,
    watch: Watch,
    scripts: Vec<(&'static str, Script)>,
    runs: Vec<(Uptime, OsString, Outcome)>,
    starts: Vec<String>,
    /// The time of day at boot, which a test changes to step the clock.
    time_of_day: u64,
    most_running: usize,
    /// The version of every file, which a test changes to edit them.
    version: Version,
}

impl Setup {
    fn new(scripts: &[(&'static str, Script)], adjust: impl FnOnce(&mut Settings)) -> Self {
        let stage = Stage::new();
        let mut settings = Settings {
            region: stage.region("1-2", 8),
            interval: millis(1000),
            page_time: millis(2000),
            stale: millis(3000),
            align: <_>::default(),
            rounds: None,
            backlight_time: None,
        };
        adjust(&mut settings);
        let watch = Watch::new(settings);
        Self {
            stage,
            watch,
            scripts: scripts.to_vec(),
            runs: Vec::new(),
            starts: Vec::new(),
            time_of_day: START_OF_DAY,
            most_running: 0,
            version: Version::default(),
        }
    }

    fn press(&mut self, line: &str) {
        self.watch.on_event(Event::Pressed(Key::of_line(line, &[])));
    }

    /// Runs the watch until the clock reads `end` milliseconds. Returns each change of the visible
    /// text as `time:text`, as [`Stage::play`] does.
    fn play(&mut self, end: u64) -> String {
        let mut story = Vec::new();
        loop {
            let now = self.stage.now;
            let time = now.since(at(0)).as_millis() as u64;
            self.serve(now, time);
            if self.stage.is_done(&self.watch) {
                self.watch.draw_last_frame(&mut self.stage.canvas(1), played(time));
            }
            story.push(self.stage.play(&mut self.watch, time));
            let next = earliest([
                self.stage.due_at(&self.watch),
                self.watch.next_work(),
                self.runs.iter().map(|run| run.0).min(),
            ]);
            match next {
                Some(next) if next <= at(end) && !self.stage.is_done(&self.watch) => {
                    self.stage.now = next.max(now)
                }
                _ => break,
            }
        }
        self.stage.now = at(end);
        story.retain(|change| !change.is_empty());
        story.join(", ")
    }

    /// Replaces the real `Supervisor`: reports finished runs, lists the sources, and starts those
    /// that are due. A script named `a.4` has an interval of 4 seconds.
    fn serve(&mut self, now: Uptime, time: u64) {
        while let Some(index) = self.runs.iter().position(|run| run.0 <= now) {
            let (_, name, outcome) = self.runs.remove(index);
            self.watch.on_event(Event::Finished(name, outcome, now));
        }
        if self.watch.wants_listing() {
            let mut listings = Vec::new();
            for (name, _) in &self.scripts {
                let seconds = name.split_once('.').map(|(_, seconds)| seconds.parse().unwrap());
                listings.push(Listing {
                    name: name.into(),
                    interval: seconds.map_or(NamedInterval::Absent, |seconds| {
                        NamedInterval::Given(Duration::from_secs(seconds))
                    }),
                    version: self.version,
                });
            }
            self.watch.on_event(Event::Listed(listings, self.stage.cue().now));
        }
        self.watch.advance(Moment { now, local: millis(self.time_of_day + time) }, <_>::default());
        while let Some(name) = self.watch.due_source() {
            self.watch.on_event(Event::Started(name.clone(), self.version));
            let (title, script) = self.scripts.iter().find(|(title, _)| name == *title).unwrap();
            let (outcome, length) = script(time);
            self.starts.push(format!("{time}:{title}"));
            self.runs.push((now + millis(length), name, outcome));
        }
        self.most_running = self.most_running.max(self.runs.len());
    }
}

#[test]
fn tall_output_and_form_feeds_are_pages_and_empty_output_is_none() {
    let scripts: [(_, Script); 3] =
        [("a", |_| prints("1\n2\n3\x0C4\n\n\n")), ("b", |_| prints("\n")), ("c", |_| prints("5"))];
    let mut setup = Setup::new(&scripts, |settings| settings.rounds = Some(1));
    assert_eq!(setup.play(99_000), "0:1|2, 2000:3, 4000:4, 6000:5, 8000:done");
}

#[test]
fn the_visible_source_runs_at_each_interval_and_the_next_shortly_before_its_turn() {
    let mut setup = Setup::new(&[("a", CLOCK), ("b", |_| prints("b"))], |_| {});
    assert_eq!(setup.play(3900), "0:t0, 1000:t1, 2000:b");
    assert_eq!(setup.starts.join(" "), "0:a 1000:a 1500:b 2000:b 3000:b 3500:a");
}

#[test]
fn a_clock_stays_live_while_a_source_that_hangs_is_awaited_and_that_runs_only_once() {
    let mut setup = Setup::new(&[("a", CLOCK), ("b", HANGS)], |_| {});
    let seconds: Vec<_> = (0..=9).map(|second| format!("{}:t{second}", second * 1000)).collect();
    assert_eq!(setup.play(9000), seconds.join(", "));
    assert_eq!(setup.starts.iter().filter(|start| start.ends_with('b')).count(), 1);
}

#[test]
fn good_output_outlasts_a_failure_which_is_told_once_and_so_is_the_recovery() {
    let flaky: Script = |time| match time {
        1000..7000 => (Err(Problem::CannotStart("no sensor".into())), 0),
        _ => prints("21"),
    };
    let mut setup = Setup::new(&[("temp", flaky)], |_| {});
    assert_eq!(setup.play(9000), "0:21, 4000:temp|failed, 7000:21");
    assert_eq!(
        setup.watch.take_messages(),
        ["temp failed: no sensor; try it by hand", "temp works again"]
    );
}

#[test]
fn with_no_pages_the_region_is_blank_until_there_is_one() {
    let late: Script = |time| prints(if (1000..5000).contains(&time) { "" } else { "here" });
    assert_eq!(Setup::new(&[("a", late)], |_| {}).play(9000), "0:here, 1000:, 5000:here");
    assert_eq!(Setup::new(&[], |settings| settings.rounds = Some(2)).play(9000), "1000:done");
}

#[test]
fn a_long_row_rests_scrolls_keeps_its_place_and_holds_the_page_until_it_has_been_read() {
    let player: Script = |time| prints(format!("0123456789\n{}", time / 2000));
    assert_eq!(
        Setup::new(&[("a", player), ("b", |_| prints("b"))], |_| {}).play(3500),
        "0:01234567|0, 1500:12345678|0, 1800:23456789|0, 2000:23456789|1, 2100:3456789|1, \
         2400:456789|1, 2700:56789|1, 3000:b"
    );
}

#[test]
fn each_key_turns_one_page_either_way_however_fast_they_come() {
    let scripts: [(_, Script); 3] =
        [("a", |_| prints("1\x0C2")), ("b", |_| (prints("3").0, 100)), ("c", |_| prints("4"))];
    let mut setup = Setup::new(&scripts, |settings| settings.page_time = millis(60_000));
    setup.play(0);
    for (keys, page) in
        [("up", "4"), ("left", "3"), ("previous", "2"), ("a b c", "1"), ("prev back x", "4")]
    {
        keys.split(' ').for_each(|key| setup.press(key));
        setup.play(setup.stage.now.since(at(0)).as_millis() as u64 + 1000);
        assert_eq!(setup.stage.text(), page, "{keys}");
    }
}

#[test]
fn a_key_in_the_dark_only_lights_it() {
    let mut setup = Setup::new(&[("a", |_| prints("1\x0C2"))], |settings| {
        settings.page_time = millis(60_000);
        settings.backlight_time = Some(millis(1000));
    });
    setup.play(999);
    assert_eq!(setup.stage.visible().backlight, Backlight::On);
    setup.play(1000);
    assert_eq!(setup.stage.visible().backlight, Backlight::Off);
    setup.press("next");
    assert_eq!(setup.play(1500), "");
    assert_eq!(setup.stage.visible().backlight, Backlight::On);
    setup.press("next");
    assert_eq!(setup.play(1600), "1500:2");
}

#[test]
fn what_another_command_writes_stays_until_the_next_change() {
    let mut setup = Setup::new(&[("a", |time| prints(format!("{}", time / 5000)))], |_| {});
    setup.play(100);
    let region = setup.stage.region("1", 8);
    setup.stage.canvas(2).clear(region);
    assert_eq!(setup.play(6000), "5000:1");
}

#[test]
fn the_page_is_drawn_again_after_init_or_a_lost_record() {
    let mut setup = Setup::new(&[("a", |_| prints("a"))], |_| {});
    setup.play(100);
    for is_lost in [false, true] {
        if is_lost {
            setup.stage.record = Stage::new().record;
        } else {
            setup.stage.canvas(2).reset();
        }
        setup.watch.on_record(&setup.stage.canvas(1));
        assert_eq!(setup.play(100), "100:a");
    }
}

#[test]
fn runs_stay_on_multiples_of_the_interval_when_the_time_of_day_is_stepped() {
    let mut setup = Setup::new(&[("a.60", CLOCK)], |_| {});
    setup.time_of_day += 45_000;
    setup.play(80_000);
    setup.time_of_day += 3_600_000 + 10_000;
    setup.play(200_000);
    assert_eq!(
        setup.starts.join(" "),
        "0:a.60 15000:a.60 75000:a.60 80000:a.60 125000:a.60 185000:a.60"
    );
}

const FAILS: Script = |_| (Err(Problem::CannotStart("no sensor".into())), 0);
const MINUTE: u64 = 60_000;
const HOUR: u64 = 60 * MINUTE;

#[test]
fn output_is_reused_across_rounds_and_a_first_failure_is_retried_at_its_next_turn() {
    let mut setup = Setup::new(&[("a.600", CLOCK), ("b.600", FAILS)], |_| {});
    setup.play(11_000);
    assert_eq!(setup.starts.join(" "), "0:a.600 1500:b.600 5500:b.600 9500:b.600");
    assert_eq!(setup.watch.take_messages().len(), 1);
}

/// Returns the seconds between the starts of runs.
fn waits(setup: &Setup) -> Vec<u64> {
    let time = |start: &String| start.split_once(':').unwrap().0.parse::<u64>().unwrap();
    setup.starts.windows(2).map(|pair| (time(&pair[1]) - time(&pair[0])) / 1000).collect()
}

#[test]
fn later_waits_are_as_long_as_the_failure_up_to_the_interval_or_ten_minutes() {
    let only_errors: Script = |_| (Err(Problem::OnlyErrors("no network".into())), 0);
    for (name, script, expected) in [
        ("a.3600", FAILS, [5, 5, 10, 20, 40, 80, 160, 320, 600, 600]),
        ("a.30", FAILS, [5, 5, 10, 20, 30, 30, 30, 30, 30, 30]),
        ("a.3600", only_errors, [5, 5, 10, 20, 40, 80, 160, 320, 600, 600]),
    ] {
        let mut setup = Setup::new(&[(name, script)], |settings| {
            (settings.page_time, settings.interval) = (millis(5000), millis(5000));
        });
        setup.play(HOUR);
        assert_eq!(waits(&setup)[..10], expected, "{name}");
        assert_eq!(setup.stage.text().is_empty(), script(0).0.is_err_and(|p| p.makes_no_page()));
    }
}

#[test]
fn an_edit_starts_the_retries_and_the_reports_afresh() {
    let mut setup = Setup::new(&[("a.3600", FAILS)], |_| {});
    setup.play(HOUR / 2);
    assert_eq!(setup.watch.take_messages().len(), 1);
    setup.starts.clear();
    setup.version = Version(1, 0);
    setup.play(HOUR / 2 + 12_000);
    assert_eq!(waits(&setup), [2, 2, 4]);
    assert_eq!(setup.watch.take_messages().len(), 1);
}

#[test]
fn the_error_of_a_run_that_began_before_an_edit_does_not_silence_the_new_one() {
    let slow: Script = |time| (Err(Problem::CannotStart(format!("at {time}"))), 2500);
    let mut setup =
        Setup::new(&[("a", slow), ("b", CLOCK)], |settings| settings.page_time = millis(500));
    setup.play(100);
    setup.version = Version(1, 0);
    setup.play(6000);
    let mut failures = setup.watch.take_messages();
    failures.retain(|message| message.contains("failed"));
    assert_eq!(failures, ["a failed: at 0; try it by hand", "a failed: at 2500; try it by hand"]);
}

#[test]
fn a_source_that_fails_now_and_then_gets_a_few_lines_and_then_one_an_hour() {
    let flaky: Script = |time| match time {
        _ if time / 1000 % 4 == 1 && time < 2 * HOUR => FAILS(time),
        _ => prints("21"),
    };
    let mut setup = Setup::new(&[("a", flaky)], |_| {});
    setup.play(HOUR);
    let first_hour = setup.watch.take_messages();
    assert!(first_hour.len() == 5 && first_hour[4].contains("once an hour"), "{first_hour:?}");
    setup.play(2 * HOUR);
    assert_eq!(setup.watch.take_messages().len(), 1);
    setup.play(4 * HOUR);
    let rest = setup.watch.take_messages();
    assert!(rest.last().is_none_or(|last| last.starts_with("a works again")), "{rest:?}");
}

#[test]
fn an_error_that_changes_its_words_is_reported_again_but_not_within_the_hour() {
    let stamped: Script = |time| (Err(Problem::CannotStart(format!("at {}", time / HOUR))), 0);
    let dated: Script = |time| (Err(Problem::CannotStart(format!("at {time}"))), 0);
    for script in [stamped, dated] {
        let mut setup =
            Setup::new(&[("a.60", script)], |settings| settings.page_time = millis(MINUTE));
        setup.play(2 * HOUR + 30 * MINUTE);
        assert_eq!(setup.watch.take_messages().len(), 3);
    }
}

/// A row of 2,000 characters, in which each word gives its own place.
fn error_page() -> String {
    (0..400).map(|word| format!("w{word:03} ")).collect()
}

/// Returns the time and the text of each change in a story from [`Setup::play`].
fn changes(story: &str) -> Vec<(u64, &str)> {
    let changes = story.split(", ").map(|change| change.split_once(':').unwrap());
    changes.map(|(time, text)| (time.parse().unwrap(), text)).collect()
}

#[test]
fn a_very_long_row_gives_way_after_a_minute_and_goes_on_at_its_next_turn() {
    let scripts: [(_, Script); 2] = [("a", |_| prints(error_page())), ("b", |_| prints("b"))];
    for (page_time, turn) in [(2000, MINUTE), (90_000, 90_000)] {
        let mut setup = Setup::new(&scripts, |settings| settings.page_time = millis(page_time));
        let story = setup.play(turn + page_time);
        let [.., (_, left), (gone_at, "b"), (_, resumed)] = changes(&story)[..] else {
            panic!("{story}")
        };
        assert_eq!((gone_at, resumed), (turn, left));
    }
}

#[test]
fn a_turn_ends_once_nothing_is_left_to_scroll() {
    let recovers: Script = |time| prints(if time < 10_000 { error_page() } else { "21".into() });
    let mut setup = Setup::new(&[("a", recovers), ("b", |_| prints("b"))], |_| {});
    assert!(setup.play(11_000).ends_with("10000:21, 10000:b"));
}

#[test]
fn a_new_file_waits_no_longer_than_a_minute_behind_a_lone_long_row() {
    let mut setup = Setup::new(&[("a", |_| prints(error_page()))], |_| {});
    setup.play(1000);
    setup.scripts.insert(0, ("0", |_| prints("new")));
    assert!(setup.play(MINUTE).ends_with("60000:new"));
}

#[test]
fn a_page_whose_turn_is_far_off_does_not_come_up_with_old_output() {
    let slow: Script = |time| (CLOCK(time).0, 400);
    let mut setup = Setup::new(&[("a", slow), ("b", |_| prints("b"))], |settings| {
        settings.page_time = millis(3_600_000);
    });
    setup.play(500);
    setup.press("next");
    setup.play(600_500);
    setup.press("next");
    assert!(setup.play(600_500).starts_with("600500:t"));
    assert!(setup.stage.text()[1..].parse::<u64>().unwrap() >= 596, "{}", setup.stage.text());
}

#[test]
fn few_sources_run_at_once_while_none_hangs() {
    let empty: Script = |_| (prints("").0, 300);
    let mut scripts = vec![("clock", CLOCK)];
    scripts.extend((0..30).map(|number| (&*number.to_string().leak(), empty)));
    let mut setup = Setup::new(&scripts, |_| {});
    setup.play(600_000);
    assert!(setup.most_running <= schedule::MOST_RUNS + 2, "{}", setup.most_running);
    assert!(setup.play(700_000).contains(":t6"));
}

#[test]
fn a_clock_is_current_in_each_of_its_turns_however_many_sources_hang() {
    let network: Script = |time| if time < 150_000 { prints("ok") } else { HANGS(time) };
    let mut scripts = vec![("clock", CLOCK)];
    scripts.extend((0..20).map(|number| (&*number.to_string().leak(), network)));
    let mut setup = Setup::new(&scripts, |settings| {
        (settings.page_time, settings.stale) = (millis(5000), millis(MINUTE));
    });
    let story = setup.play(10 * MINUTE);
    let mut turns = BTreeSet::new();
    for (time, text) in changes(&story) {
        if let Some(second) = text.strip_prefix('t') {
            assert!(time / 1000 <= second.parse::<u64>().unwrap() + 1, "{text} at {time}");
            turns.insert(time / (21 * 5000));
        }
    }
    assert_eq!(turns.len(), 6, "{story}");
}

#[test]
fn a_key_turns_the_page_if_another_command_has_lit_the_backlight_and_the_end_of_keys_restores_it() {
    let mut setup = Setup::new(&[("a", |_| prints("1\x0C2"))], |settings| {
        settings.page_time = millis(60_000);
        settings.backlight_time = Some(millis(1000));
    });
    setup.play(2000);
    setup.stage.canvas(2).set_backlight(Backlight::On);
    setup.press("next");
    assert_eq!(setup.play(4000), "2000:2");
    assert_eq!(setup.stage.visible().backlight, Backlight::Off);

    setup.watch.on_event(Event::KeysEnded);
    setup.play(30_000);
    assert_eq!(setup.stage.visible().backlight, Backlight::On);
}

#[test]
fn neither_a_removed_file_nor_one_that_prints_nothing_is_said_to_work_again() {
    let removed: Script = |time| if time < 1000 { FAILS(time) } else { (Err(Problem::Removed), 0) };
    let silent: Script = |time| if time < 1000 { FAILS(time) } else { prints("") };
    for (script, expected) in
        [(removed, &[][..]), (silent, &["a no longer fails, but prints nothing"])]
    {
        let mut setup = Setup::new(&[("a", script)], |_| {});
        setup.play(5000);
        assert_eq!(setup.watch.take_messages()[1..], *expected);
    }
}
