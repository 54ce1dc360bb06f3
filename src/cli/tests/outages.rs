//! An outage only delays. The oracle is the same run with no outage.

use std::time::Duration;

use proptest::{collection::vec, prelude::*, sample::select, test_runner::TestCaseResult};

use super::world::{Run, Story, play};
use crate::{runner::animation::stage::at, sys::sandbox::seeded};

const KINDS: [&str; 6] = ["missing", "full", "silent", "loose", "sda-low", "scl-low"];

/// A kind of command. `@` in its texts stands for a letter of its own.
#[derive(Clone, Copy, Debug)]
struct Kind {
    line: &'static str,
    writes: &'static [(u64, &'static str)],
    /// Whether each of its texts must have its time. A pipe may skip to its newest line.
    is_paced: bool,
    /// Whether its last text depends only on its input, even if others write into its row.
    may_share: bool,
}

const fn paced(line: &'static str, writes: &'static [(u64, &'static str)]) -> Kind {
    Kind { line, writes, is_paced: true, may_share: true }
}

const fn newest(line: &'static str, writes: &'static [(u64, &'static str)]) -> Kind {
    Kind { is_paced: false, ..paced(line, writes) }
}

const LINES: &[(u64, &str)] = &[(0, "@1\n"), (900, "@2\n"), (1300, "@3\n"), (1500, "")];
const AT_ONCE: &[(u64, &str)] = &[(0, "@1\n@2\n@3\n"), (0, "")];
const COMMANDS: [Kind; 19] = [
    newest("print @@@@@@@", &[]),
    newest("clear", &[]),
    newest("print", LINES),
    newest("bar --label @", &[(0, "20\n"), (900, "100\n"), (1300, "\n"), (1500, "")]),
    newest("bar --label @ 50", &[]),
    paced("print --page 1s", AT_ONCE),
    paced("print --page 1s", LINES),
    paced("print --for 500ms @!", &[]),
    paced("scroll --interval 200ms --count 1 --gap 0 @12345678", &[]),
    paced("scroll --each --interval 1s --count 1", &[(0, "@1\n@2\n"), (0, "")]),
    Kind { may_share: false, ..newest("print --for 700ms", LINES) },
    Kind { may_share: false, ..newest("scroll --count 1", LINES) },
    Kind { may_share: false, ..paced("watch --count 1 --page 1s -n 1d --dir DIR", &[]) },
    newest("print --stale 1s", LINES),
    newest("print --stale 700ms @!", &[]),
    newest("bar --stale 800ms --label @", &[(0, "20\n"), (900, "100\n"), (1300, "\n"), (1500, "")]),
    newest("print --scroll", &[(0, "\x0C@1\n"), (900, "\x0C"), (940, "@2\n"), (1500, "")]),
    Kind { may_share: false, ..paced("print --scroll @12345678", &[]) },
    Kind { may_share: false, ..newest("print --scroll --stale 2s @12345678", &[]) },
];

/// Returns a run for each command. Those that share write into row 1, and each of the others has a
/// row of its own. No two changes are due at the same time, because either could then be the newer.
fn runs(commands: &[(Kind, u64, bool)], timeout: &str) -> Vec<Run> {
    let mut runs = Vec::new();
    for (index, &(kind, start, shares)) in commands.iter().enumerate() {
        let letter = &"abc"[index..=index];
        let row = if shares && kind.may_share { 1 } else { index + 2 };
        runs.push(Run {
            start: start * 500 + [0, 170, 330][index],
            line: format!("--timeout {timeout} {} --row {row}", kind.line.replace('@', letter)),
            writes: kind
                .writes
                .iter()
                .map(|(at, text)| (*at, text.replace('@', letter).into()))
                .collect(),
            signals: Vec::new(),
        });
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

/// Fails unless `outages` do no more than delay `commands`.
fn compare(commands: &[(Kind, u64, bool)], outages: &[(&str, u64, u64)]) -> TestCaseResult {
    let runs = runs(commands, "forever");
    let (oracle, story) = (play(&runs, &[]), play(&runs, outages));
    prop_assert!(story.ends.iter().all(|&(_, is_ok)| is_ok), "{story:?}");
    prop_assert_eq!(story.last_display(), oracle.last_display(), "{:?}", story);
    for index in (0..commands.len()).filter(|&index| commands[index].0.is_paced) {
        for pair in oracle.row(index + 1).windows(2).skip(1) {
            let ((from, text), (until, _)) = (pair[0], pair[1]);
            let time = time_shown(&story, index + 1, text);
            prop_assert!(time >= until.since(from), "{text:?} had {time:?}: {story:?}");
        }
    }
    Ok(())
}

#[test]
fn the_outages_of_everyday_life_only_delay() {
    let [print, _, pipe, bar, _, pages, _, alarm, marquee, each, _, titles, watch, ..] = COMMANDS;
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
        commands in vec((select(&COMMANDS), 0..6_u64, any::<bool>()), 1..=3),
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
        command in select(&COMMANDS),
        kind in select(&KINDS),
        from in 0..2500_u64,
    ) {
        let runs = runs(&[(command, 0, false)], "2s");
        let (oracle, story) = (play(&runs, &[]), play(&runs, &[(kind, from, 1_000_000)]));
        let (is_whole, (end, _)) = (story.displays == oracle.displays, oracle.ends[0]);
        prop_assert!(is_whole || !story.ends[0].1, "{story:?}");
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
    assert_eq!(play(&runs, &outages).told(0), "1000:done, 2500:a\u{2}b, 4000:, 7000:a\u{2}b");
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
