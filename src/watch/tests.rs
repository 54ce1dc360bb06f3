use super::*;
use crate::{
    animation::stage::{Stage, at, millis},
    screen::Backlight,
};

/// What a source gives when it is started at a time in milliseconds, and how long it takes.
type Script = fn(u64) -> (Outcome, u64);

fn prints(text: impl Into<String>) -> (Outcome, u64) {
    (Ok(text.into().into_bytes()), 0)
}

const CLOCK: Script = |time| prints(format!("t{}", time / 1000));
const HANGS: Script = |_| (Err("too slow".into()), 60_000);

/// A watch of an 8x2, with sources that run on the virtual clock.
struct Setup {
    stage: Stage,
    watch: Watch,
    scripts: Vec<(&'static str, Script)>,
    runs: Vec<(Uptime, OsString, Outcome)>,
    starts: Vec<String>,
}

impl Setup {
    fn new(scripts: &[(&'static str, Script)], adjust: impl FnOnce(&mut Settings)) -> Self {
        let stage = Stage::new();
        let mut settings = Settings {
            region: stage.region("1-2", 8),
            interval: millis(1000),
            beat: at(0),
            page_time: millis(2000),
            stale: millis(3000),
            rounds: None,
            backlight_time: None,
        };
        adjust(&mut settings);
        let watch = Watch::new(settings, at(0));
        Self { stage, watch, scripts: scripts.to_vec(), runs: Vec::new(), starts: Vec::new() }
    }

    fn press(&mut self, line: &str) {
        self.watch.on_event(Event::Pressed(Key::of_line(line)), self.stage.now);
    }

    /// Lists each change up to `end`, as [`Stage::play`] does.
    fn play(&mut self, end: u64) -> String {
        let mut story = Vec::new();
        loop {
            let now = self.stage.now;
            let time = now.since(at(0)).as_millis() as u64;
            self.serve(now, time);
            story.push(self.stage.play(&mut self.watch, time));
            let next = earliest([
                if self.watch.wants_listing() { Some(now) } else { None },
                self.watch.next_deadline(),
                self.watch.next_start(),
                self.runs.iter().map(|run| run.0).min(),
            ]);
            match next {
                Some(next) if next <= at(end) && !self.watch.is_done() => {
                    self.stage.now = next.max(now)
                }
                _ => break,
            }
        }
        self.stage.now = at(end);
        story.retain(|change| !change.is_empty());
        story.join(", ")
    }

    fn serve(&mut self, now: Uptime, time: u64) {
        if self.watch.wants_listing() {
            let names = self.scripts.iter().map(|(name, _)| name.into()).collect();
            self.watch.on_event(Event::Listed(names), now);
        }
        for name in self.watch.take_starts(now) {
            let (title, script) = self.scripts.iter().find(|(title, _)| name == *title).unwrap();
            let (outcome, length) = script(time);
            self.starts.push(format!("{time}:{title}"));
            self.runs.push((now + millis(length), name, outcome));
        }
        while let Some(index) = self.runs.iter().position(|run| run.0 <= now) {
            let (_, name, outcome) = self.runs.remove(index);
            self.watch.on_event(Event::Finished(name, outcome), now);
        }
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
fn the_source_in_sight_runs_on_the_beat_and_the_next_shortly_before_its_turn() {
    let mut setup = Setup::new(&[("a", CLOCK), ("b", |_| prints("b"))], |_| {});
    assert_eq!(setup.play(3900), "0:t0, 1000:t1, 2000:b");
    assert_eq!(setup.starts.join(" "), "0:a 1000:a 1500:b 2000:a 2000:b 3000:b 3500:a");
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
        1000..7000 => (Err("no sensor".into()), 0),
        _ => prints("21"),
    };
    let mut setup = Setup::new(&[("temp", flaky)], |_| {});
    assert_eq!(setup.play(9000), "0:21, 4000:temp|failed, 7000:21");
    assert_eq!(setup.watch.take_messages(), ["temp failed: no sensor", "temp works again"]);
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
        [("a", |_| prints("1\x0C2")), ("b", |_| (Ok(b"3".into()), 100)), ("c", |_| prints("4"))];
    let mut setup = Setup::new(&scripts, |settings| settings.page_time = millis(60_000));
    setup.play(0);
    for (keys, page) in
        [("up", "4"), ("left", "3"), ("previous", "2"), ("a b c", "1"), ("up up x", "4")]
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
    assert_eq!(setup.stage.in_sight().backlight, Backlight::On);
    setup.play(1000);
    assert_eq!(setup.stage.in_sight().backlight, Backlight::Off);
    setup.press("next");
    assert_eq!(setup.play(1500), "");
    assert_eq!(setup.stage.in_sight().backlight, Backlight::On);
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
