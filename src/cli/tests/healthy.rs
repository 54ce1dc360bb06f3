//! How commands end on a healthy panel, whatever their input, their neighbours and their signals.

use proptest::{option, prelude::*, sample::select, test_runner::TestCaseResult};

use super::{
    commands::{COMMANDS, Kind, Writes},
    world::{LOCKED, Run, Story, play},
};
use crate::{runner::animation::test_stage::at, sys::test_sandbox::seeded};

/// The inputs that may replace a pipe's own. A bar takes the percentage in a line as its value.
#[rustfmt::skip]
const INPUTS: [Writes; 6] = [
    &[(0, "")],
    &[(1700, "")],
    &[(0, "\n"), (400, "")],
    &[(0, "Backup 0% of home\n"), (2200, "Backup 17% of home\n"), (2300, "")],
    &[(0, "Backup of home 0%\n"), (6000, "Backup of home 17%\n"), (6100, "")],
    &[(0, "1%\n"), (600, "2%\n"), (1200, "3%\n"), (1800, "4%\n"), (2400, "5%\n"), (2500, "")],
];

/// How long a line may wait for the `--interval` of a pipe.
const INTERVAL: u64 = 50;

/// Returns the lines of `run` that have text, each with the time when it came.
fn lines_of(run: &Run) -> Vec<(u64, String)> {
    let mut lines = Vec::new();
    for (time, bytes) in &run.writes {
        for line in String::from_utf8_lossy(bytes).lines().map(str::trim) {
            if !line.is_empty() {
                lines.push((run.start + time, line.into()));
            }
        }
    }
    if run.writes.is_empty() {
        lines.push((run.start, run.line.rsplit(' ').nth(2).unwrap().into()));
    }
    lines
}

/// Fails unless every part of the last line that the command has read was shown after it came.
fn check_whole(run: &Run, story: &Story) -> TestCaseResult {
    let (end, _) = story.ends[0];
    let Some((came, line)) = lines_of(run).into_iter().rfind(|(came, _)| at(*came) < end) else {
        return Ok(());
    };
    let mut shown = story.row(0);
    shown.retain(|(time, _)| *time >= at(came));
    let length = line.len().min(4);
    for start in 0..=line.len() - length {
        let part = line[start..start + length].trim();
        prop_assert!(shown.iter().any(|(_, text)| text.contains(part)), "no {part:?}: {story:?}");
    }
    Ok(())
}

/// Fails unless the mark is on show exactly while the reading is too old, or after a signal. No
/// frame can be made while `hold` lasts.
fn check_mark(run: &Run, story: &Story, hold: Option<(u64, u64)>) -> TestCaseResult {
    let stale = run.line.split(' ').skip_while(|word| *word != "--stale").nth(1).unwrap();
    let stale = humantime::parse_duration(stale).unwrap();
    let lines = lines_of(run);
    let signal = run.signals.first().map(|time| at(run.start + time));
    let is_due = |time| {
        let is_in_time = |came: &u64| at(*came) <= time && signal.is_none_or(|it| at(*came) < it);
        let came = lines.iter().map(|(came, _)| *came).rfind(is_in_time);
        time >= at(came.unwrap_or(run.start)) + stale || signal.is_some_and(|it| time >= it)
    };
    let texts = story.row(0);
    for &(time, text) in &texts {
        prop_assert!(!text.ends_with("--") || is_due(time), "marked at {time:?}: {story:?}");
    }
    for time in (run.start + 5..10_000).step_by(10) {
        let is_held = hold.is_some_and(|(from, until)| (from..until + INTERVAL).contains(&time));
        let is_new = lines.iter().any(|(came, _)| (*came..came + INTERVAL).contains(&time));
        let (_, text) = texts.iter().rfind(|(since, _)| *since <= at(time)).unwrap();
        let is_right = text.ends_with("--") == is_due(at(time));
        prop_assert!(is_held || is_new || is_right, "{text:?} at {time}: {story:?}");
    }
    Ok(())
}

/// Fails unless a command ends soon after the same command has been run again, as from cron.
fn check_pile(kind: Kind) -> TestCaseResult {
    let mut runs = [100, 1100].map(|start| kind.run(start, "a", 1));
    for run in &mut runs {
        let mut words: Vec<_> = run.line.split(' ').collect();
        if let Some(index) = words.iter().position(|word| *word == "--stale") {
            words[index + 1] = "30s";
        }
        run.line = words.join(" ");
    }
    let input_end = runs[1].start + kind.writes.last().map_or(0, |(time, _)| *time);
    let story = play(&runs, &[]);
    prop_assert!(story.ends[0].0 <= at(input_end + 5100), "{story:?}");
    Ok(())
}

/// Returns the commands, of which those that scroll or go stale come more often than the others.
fn commands() -> impl Strategy<Value = Kind> {
    let with = |flags: &[&str]| {
        let mut kinds = COMMANDS.to_vec();
        kinds.retain(|kind| flags.iter().any(|flag| kind.has(flag)));
        select(kinds)
    };
    prop_oneof![select(COMMANDS), with(&["scroll", "--scroll"]), with(&["--stale"])]
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_command_never_ends_on_a_lie(
        mut kind in commands(),
        input in option::weighted(0.8, select(&INPUTS)),
        neighbour in option::of((select(COMMANDS), 0..3000_u64)),
        signal in option::weighted(0.25, 1..3000_u64),
        hold in option::weighted(0.25, (0..2000_u64, 1000..2000_u64)),
    ) {
        if let (Some(input), false) = (input, kind.writes.is_empty()) {
            kind.writes = input;
        }
        let mut runs = vec![kind.run(100, "a", 1)];
        runs[0].signals.extend(signal.into_iter().flat_map(|time| [time, time + 20]));
        runs.extend(neighbour.map(|(kind, start)| kind.run(start, "b", 2)));
        let hold = hold.map(|(from, length)| (from, from + length));
        let story = play(&runs, hold.map(|(from, until)| (LOCKED, from, until)).as_slice());

        let is_timed = ["--for", "--duration", "--stale"].iter().any(|flag| kind.has(flag));
        let is_cut_short = is_timed || signal.is_some() || hold.is_some();
        if (kind.has("scroll") || kind.has("--scroll")) && !is_cut_short {
            check_whole(&runs[0], &story)?;
        }
        if kind.has("--stale") {
            check_mark(&runs[0], &story, hold)?;
        }
        if kind.has("--detach") && signal.is_none() && hold.is_none() {
            let end = runs[0].start + kind.writes.last().map_or(0, |(time, _)| *time);
            prop_assert_eq!(story.returns[0].map(|(time, _)| time), Some(at(end)));
        }
        if kind.has("--best-effort") && signal.is_none() {
            prop_assert!(story.ends[0].1 && !story.has_broken_pipe[0], "{story:?}");
        }
        if neighbour.is_none() {
            check_pile(kind)?;
        }
    }
}
