//! An outage only delays. The oracle is the same run with no outage.

use std::time::Duration;

use proptest::{collection::vec, prelude::*, sample::select, test_runner::TestCaseResult};

use super::{
    commands::{COMMANDS, Kind},
    world::{Run, Story, play},
};
use crate::{runner::animation::test_stage::at, sys::test_sandbox::seeded};

const KINDS: [&str; 6] = ["missing", "full", "silent", "loose", "sda-low", "scl-low"];

/// The time between two tries, in milliseconds.
const RETRY: u64 = 1000;

/// A command, its start in half seconds, and whether it is to write into the shared row.
type Command = (Kind, u64, bool);

/// Returns the index of the row of the command at `index`. Those that share write into the first
/// row, and each of the others has a row of its own.
fn row_of(commands: &[Command], index: usize) -> usize {
    let (kind, _, shares) = commands[index];
    if shares && kind.may_share { 0 } else { index + 1 }
}

/// Returns a run for each command. No two changes are due at the same time, because either could
/// then be the newer.
fn runs(commands: &[Command], timeout: &str) -> Vec<Run> {
    let mut runs = Vec::new();
    for (index, &(kind, start, _)) in commands.iter().enumerate() {
        let start = start * 500 + [0, 170, 330][index];
        let mut run = kind.run(start, &"abc"[index..=index], row_of(commands, index) + 1);
        if !kind.has("--best-effort") {
            run.line = format!("--timeout {timeout} {}", run.line);
        }
        runs.push(run);
    }
    runs
}

/// Returns how long the row at `index` has shown `text` in all.
fn time_shown(story: &Story, index: usize, text: &str) -> Duration {
    let texts = story.row(index);
    let ends = texts.iter().skip(1).map(|(time, _)| *time).chain([at(1_000_000)]);
    let spans = texts.iter().zip(ends).filter(|((_, shown), _)| *shown == text);
    spans.map(|((from, _), until)| until.since(*from)).sum()
}

/// Whether no other command may shorten the times of the one at `index`. In the shared row, that
/// holds for the newest notice, and for a command that starts after the others have ended, unless
/// they turn pages.
fn is_undisturbed(commands: &[Command], runs: &[Run], oracle: &Story, index: usize) -> bool {
    // Any other command can wake a pager into an outage in the middle of a page. Its notice may
    // then run out, which ends the pages.
    if commands[index].0.has("--page") && commands[index].0.has("--for") {
        return commands.len() == 1;
    }
    let mut others = (0..commands.len())
        .filter(|&other| other != index && row_of(commands, other) == row_of(commands, index));
    others.all(|other| {
        let has_ended = oracle.ends[other].0 < at(runs[index].start);
        let is_covered = commands[index].0.has("--for") && runs[other].start < runs[index].start;
        is_covered || (has_ended && !commands[other].0.is_paced)
    })
}

/// Fails unless `outages` do no more than delay `commands`.
fn compare(commands: &[Command], outages: &[(&str, u64, u64)]) -> TestCaseResult {
    let runs = runs(commands, "forever");
    let (oracle, story) = (play(&runs, &[]), play(&runs, outages));
    let mut expected = oracle.last_display().to_vec();
    for (index, (kind, ..)) in commands.iter().enumerate() {
        let (row, (_, is_ok)) = (row_of(commands, index), story.ends[index]);
        let last = &story.last_display()[row];
        let letter = &"abc"[index..=index];
        if kind.has("--duration") {
            // Its time runs on during an outage, so it may fail, or end at another step.
            let newest = format!("{letter}{}", if kind.writes.is_empty() { 1 } else { 3 });
            let was_shown = story.row(row).iter().any(|(_, text)| text.starts_with(&newest));
            prop_assert!(was_shown || !is_ok, "{story:?}");
            expected[row].clone_from(last);
            continue;
        }
        prop_assert!(is_ok && !story.has_broken_pipe[index], "{story:?}");
        if kind.has("--best-effort") {
            // It gives up on its last text if the panel does not work when its input ends.
            let end = runs[index].start + kind.writes.last().map_or(0, |(time, _)| *time);
            let (returned_at, _) = story.returns[index].unwrap();
            let waits = oracle.returns[index].unwrap().0 > at(end);
            prop_assert!(waits || returned_at <= at(end + RETRY), "{story:?}");
            if outages.iter().any(|&(_, from, until)| from <= end + RETRY && end < until) {
                expected[row].clone_from(last);
            }
        }
        // A marquee stays at the step where a narrower command ends it, and an outage delays its
        // steps. The cells that all such commands have in common must still be right.
        let is_narrow = |other| row_of(commands, other) == 0 && commands[other].0.has("--col");
        if kind.has("scroll") && row == 0 && (0..commands.len()).any(is_narrow) {
            let cells = expected[row].chars().zip(last.chars()).enumerate();
            expected[row] = cells
                .map(|(at, (right, shown))| if (1..4).contains(&at) { right } else { shown })
                .collect();
        }
        // A page that comes due after an outage covers the text that was written meanwhile.
        if kind.has("--page") && row == 0 && last.starts_with(&format!("{letter}3")) {
            expected[row].clone_from(last);
        }
        if !kind.is_paced || !is_undisturbed(commands, &runs, &oracle, index) {
            continue;
        }
        for pair in oracle.row(row).windows(2).skip(1) {
            let ((from, text), (until, _)) = (pair[0], pair[1]);
            if row > 0 || text.contains(letter) {
                let time = time_shown(&story, row, text);
                prop_assert!(time >= until.since(from), "{text:?} had {time:?}: {story:?}");
            }
        }
    }
    prop_assert_eq!(story.last_display(), expected, "{:?}", story);
    Ok(())
}

#[test]
fn the_outages_of_everyday_life_only_delay() {
    let [print, pipe, bar, pages, alarm, dismissal, marquee, each, titles, brief, watch] = [
        "print @@@@@@@",
        "print",
        "bar --label @",
        "print --page 1s",
        "print --for 500ms @!",
        "clear --notices",
        "scroll --interval 200ms --count 1 --gap 0 @12345678",
        "scroll --each --interval 1s --count 1",
        "scroll --count 1",
        "scroll --duration 1s @12345678",
        "watch --count 1 --page 1s -n 1d --dir DIR",
    ]
    .map(Kind::named);
    let [reading, gauge] = ["print --stale 1s", "bar --stale 800ms --label @"].map(Kind::named);
    let mut failures = Vec::new();
    for (case, commands, outage) in [
        ("a late device", vec![(print, 0, true), (print, 3, true)], ("missing", 0, 1200)),
        ("dead pipes", vec![(pipe, 0, true), (pipe, 1, true)], ("missing", 0, 2500)),
        ("two marquees", vec![(marquee, 0, true), (marquee, 1, true)], ("missing", 0, 1500)),
        ("pages", vec![(pages, 0, false)], ("silent", 500, 4500)),
        ("each line", vec![(each, 0, false)], ("silent", 0, 4500)),
        ("passes", vec![(marquee, 0, false)], ("silent", 500, 4500)),
        ("the pages of watch", vec![(watch, 0, false)], ("silent", 0, 4500)),
        ("the last title", vec![(titles, 0, false)], ("missing", 500, 2500)),
        ("the last value", vec![(bar, 0, false)], ("missing", 500, 2500)),
        ("an alarm", vec![(alarm, 1, false), (marquee, 0, false)], ("sda-low", 300, 4300)),
        ("a newer alarm", vec![(dismissal, 0, true), (alarm, 3, true)], ("missing", 0, 1200)),
        ("a time limit", vec![(brief, 0, false)], ("missing", 0, 1200)),
        ("a blank line", vec![(bar, 0, true), (print, 2, true)], ("missing", 0, 2500)),
        ("an older reading", vec![(print, 3, true), (reading, 0, true)], ("missing", 0, 1400)),
        ("a newer reading", vec![(print, 3, true), (gauge, 1, true)], ("missing", 0, 1800)),
        ("a full disk", vec![(print, 0, false)], ("full", 0, 1500)),
    ] {
        failures
            .extend(compare(&commands, &[outage]).err().map(|error| format!("{case}: {error}")));
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn an_outage_only_delays(
        commands in vec((select(COMMANDS), 0..6_u64, any::<bool>()), 1..=3),
        outages in vec((select(&KINDS), 0..3500_u64, 100..4000_u64), 1..=2),
    ) {
        let outages: Vec<_> =
            outages.iter().map(|&(kind, from, length)| (kind, from, from + length)).collect();
        compare(&commands, &outages)?;
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_command_succeeds_only_if_its_last_text_has_reached_the_panel(
        command in select(COMMANDS).prop_filter("it waits for ever", |kind| !kind.has("--detach")),
        kind in select(&KINDS),
        from in 0..2500_u64,
    ) {
        let runs = runs(&[(command, 0, false)], "2s");
        let (oracle, story) = (play(&runs, &[]), play(&runs, &[(kind, from, 1_000_000)]));
        let (is_whole, (end, _)) = (story.displays == oracle.displays, oracle.ends[0]);
        let may_lose_frames = command.has("--duration") || command.has("--best-effort");
        prop_assert!(is_whole || !story.ends[0].1 || may_lose_frames, "{story:?}");
        prop_assert!(at(from) <= end || story.ends[0].1, "{story:?}");
    }
}

#[test]
fn every_other_kind_of_change_outlasts_a_record_that_cannot_be_saved() {
    let lines = ["cgram-load 2 --rows 1,2,3,4,5,6,7,8 --as x", "display off", "display on"];
    let mut runs: Vec<_> = (0..)
        .zip(lines)
        .map(|(index, line)| Run::new(index * 3000, &format!("--timeout forever {line}"), &[]))
        .collect();
    runs.push(Run::new(2500, "print axb", &[]));
    let outages = [0, 3000, 6000].map(|start| ("full", start, start + 500));
    let told = play(&runs, &outages).told(0);
    assert_eq!(told, "1000:done, 2500:a\u{10D}b, 4000:, 7000:a\u{10D}b");
}

#[test]
fn age_matters_to_no_change_once_the_outage_is_over() {
    let lines = [(100, "a\n"), (5200, "b\n"), (9000, "")];
    let runs = [
        Run::new(0, "--timeout forever print --row 1 --interval 6s", &lines),
        Run::new(6000, "print other", &[]),
    ];
    let story = play(&runs, &[("silent", 0, 500)]);
    assert_eq!(story.told(0), "1100:a, 6000:other, 6100:b, 9000:done");
}
