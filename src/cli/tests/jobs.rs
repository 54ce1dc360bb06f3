//! `--detach` and `--best-effort`, as far as the virtual clock can run them.

use super::world::{LOCKED, Run, play};
use crate::runner::animation::test_stage::at;

#[test]
fn a_detached_command_returns_once_its_input_has_ended_and_is_shown() {
    for (line, writes, returns) in [
        ("print --for 5s --detach", &[(100, "a\n"), (700, "")][..], (700, true)),
        ("print --stale 5s --detach", &[(700, "")], (700, true)),
        ("bar --stale 5s --detach", &[(700, "")], (700, false)),
        ("bar --for 5s --detach", &[(100, "5\nsent\n"), (700, "")], (700, false)),
        ("scroll --each --count 2 --detach", &[(100, "a\nb\n"), (700, "")], (700, true)),
        ("scroll --shift --duration 5s --detach", &[], (0, true)),
        ("backlight off --for 5s --detach", &[], (0, true)),
    ] {
        let story = play(&[Run::new(0, line, writes)], &[]);
        assert_eq!(story.returns[0], Some((at(returns.0), returns.1)), "{line}");
        assert!(story.ends[0].0 >= at(5000), "{line}");
        assert_eq!(story.log.len(), usize::from(!returns.1), "{line}");
    }
}

#[test]
fn a_command_detaches_only_after_a_frame_and_then_never_gives_up() {
    let line = "print --stale 3s --detach 21C";
    let story = play(&[Run::new(0, line, &[])], &[("silent", 0, 1500)]);
    assert_eq!((story.returns[0], story.ends[0]), (Some((at(0), false)), (at(0), false)));

    let run = Run::new(0, &format!("--timeout forever {line}"), &[]);
    assert_eq!(play(&[run], &[("silent", 0, 1500)]).returns[0], Some((at(2000), true)));

    for kind in ["silent", "missing", LOCKED] {
        let run = Run::new(0, &format!("--timeout 1s {line}"), &[]);
        let story = play(&[run], &[(kind, 1000, 61_000)]);
        assert_eq!(story.told(0), "0:21C, 61000:--, 61000:done", "{kind}");
    }
}

#[test]
fn best_effort_shows_the_newest_line_once_the_panel_works_and_reports_one_cause() {
    let writes = [(100, "a\n"), (20_000, "b\n"), (40_000, "")];
    let outages = [("missing", 0, 15_000), ("silent", 15_000, 30_000)];
    let story = play(&[Run::new(0, "print --row 1 --best-effort", &writes)], &outages);
    assert_eq!(story.told(0), "30100:b, 40000:done");
    assert_eq!(story.log, ["the simulated node is missing"]);
}

#[test]
fn best_effort_tries_its_last_text_once_and_waits_at_most_three_seconds() {
    for flags in ["", " --stale 1h", " --for 1h --detach", " --scroll"] {
        for (kind, end) in [("missing", 0), ("silent", 0), (LOCKED, 3000)] {
            let run = Run::new(0, &format!("print --best-effort{flags} 123456789"), &[]);
            let story = play(&[run], &[(kind, 0, 90_000)]);
            assert_eq!((story.ends[0], story.log.len()), ((at(end), true), 1), "{flags}: {kind}");
        }
    }
    let run = Run::new(0, "print --best-effort", &[(100, "a\n"), (8000, "b\n"), (8500, "")]);
    assert_eq!(play(&[run], &[(LOCKED, 0, 90_000)]).told(0), "9100:done");
    let run = Run::new(0, "print --best-effort", &[(100, "a\n"), (8500, "")]);
    assert_eq!(play(&[run], &[("silent", 200, 90_000)]).told(0), "100:a, 9100:done");
}

#[test]
fn once_its_last_text_is_shown_best_effort_outlasts_an_outage_as_usual() {
    for flags in ["--stale 2s", "--stale 2s --scroll"] {
        let told = |until| {
            let line = format!("print --best-effort {flags}");
            play(&[Run::new(0, &line, &[(100, "a\n"), (900, "")])], &[("missing", 500, until)])
                .told(0)
        };
        assert!(told(5000).contains(":--, "), "{flags}");
        assert!(told(90_000).starts_with("100:a, 1") && told(90_000).ends_with(":done"), "{flags}");
    }
}

#[test]
fn once_its_last_text_is_shown_best_effort_draws_what_the_plain_command_draws() {
    for (flags, text, end) in [
        ("--stale 2s", "a\n", 900),
        ("--stale 2s --scroll", "a\n", 900),
        ("--stale 2s", "a\n", 2500),
        ("--for 2s", "a\n", 900),
        ("--for 2s", "a\n", 2500),
        ("--scroll", "123456789\n", 200),
    ] {
        // The outage begins at each frame in turn.
        for (kind, from) in (1..14).flat_map(|n| [("missing", n * 250), ("silent", n * 250)]) {
            for until in [8000, 90_000] {
                let [plain, best_effort] = ["", " --best-effort"].map(|flag| {
                    let line = format!("print --row 1 {flags}{flag}");
                    play(&[Run::new(0, &line, &[(100, text), (end, "")])], &[(kind, from, until)])
                });
                let case = format!("{flags}, {end}: {kind} from {from} until {until}");
                assert_eq!(best_effort.displays, plain.displays, "{case}");
                let (ended_at, is_ok) = best_effort.ends[0];
                assert!(is_ok && ended_at < at(16_000), "{case}");
            }
        }
    }
}

#[test]
fn best_effort_marks_at_once_after_a_refusal_and_reads_on() {
    let earlier = Run::new(0, "print 21C", &[]);
    for (line, writes, expected) in [
        (
            "print -e",
            &[(0, "a\n"), (500, "\\q\n"), (900, "b\n"), (2000, "")][..],
            "0:21C, 150:a, 600:--, 2100:done",
        ),
        ("bar", &[(0, "5G\n"), (900, "50\n"), (2000, "")], "0:21C, 150:--, 2100:done"),
        ("bar", &[(0, "error\n"), (2000, "")], "0:21C, 2100:--, 2100:done"),
    ] {
        let run = Run::new(100, &format!("{line} --row 1 --stale 1h --best-effort"), writes);
        let story = play(&[run, earlier.clone()], &[]);
        assert_eq!((story.told(0).as_str(), story.log.len()), (expected, 1));
        assert!(!story.has_broken_pipe[0]);
    }
}

#[test]
fn a_job_that_ends_during_an_outage_leaves_its_last_text_for_the_next_command() {
    let writes = [(100, "10\n"), (600, "50\n"), (900, "72\n"), (1200, "100\n"), (1300, "")];
    let runs = [
        Run::new(0, "print --row 1 --best-effort", &writes),
        Run::new(5000, "print --row 2 x", &[]),
    ];
    assert_eq!(play(&runs, &[("silent", 500, 4000)]).told(0), "100:10, 1600:done, 5000:100");
}
