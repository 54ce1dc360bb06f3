//! What happens where a line, a notice or a command ends.

use super::world::{LOCKED, Run, Story, play};
use crate::runner::animation::test_stage::at;

fn pipe(line: &str, writes: &[(u64, &str)]) -> Story {
    play(&[Run::new(0, line, writes)], &[])
}

/// Returns what the row at `index` shows at `time`.
fn text_at(story: &Story, index: usize, time: u64) -> &str {
    story.row(index).into_iter().rfind(|(since, _)| *since <= at(time)).unwrap().1
}

#[test]
fn a_row_whose_text_has_changed_keeps_its_place_and_is_then_shown_whole() {
    let writes = [(100, "0 abc\n"), (2300, "7 abc\n"), (2400, "")];
    assert_eq!(
        pipe("print --scroll --row 1 --width 3", &writes).told(0),
        "100:0 a, 1600: ab, 1900:abc, 2200:bc, 2500:c, 2800:, 3100:  7, 3400: 7, 3700:7 a, \
         5200: ab, 5500:abc, 5800:bc, 6100:c, 6400:, 6700:  7, 7000: 7, 7300:7 a, 7300:done"
    );
    let fields = [(100, ">\t0 abcdef\n"), (3100, ">\t7 abcdef\n"), (3100, "")];
    assert!(pipe("print --scroll --row 1 --align justify", &fields).told(0).contains(":> 7 abcd"));
}

#[test]
fn a_line_that_keeps_changing_gets_only_one_pass_more_than_its_count() {
    let lines: Vec<_> = (1..40).map(|second| format!("{} abc\n", second % 10)).collect();
    let writes: Vec<_> = (0..).step_by(1000).zip(lines.iter().map(String::as_str)).collect();
    assert!(pipe("scroll --width 3 --count 1", &writes).told(0).ends_with("4850:5 a, 4850:done"));
}

#[test]
fn text_that_has_left_the_screen_has_no_place_to_keep() {
    for line in ["print --scroll --for 2s", "print --scroll --stale 2s", "scroll --for 2s"] {
        for second in ["2 abcdefgh\n", "1 abcdefgh\n"] {
            let story = pipe(
                &format!("{line} --row 1"),
                &[(100, "1 abcdefgh\n"), (3000, second), (3100, "")],
            );
            assert_eq!(text_at(&story, 0, 3000), &second[..8], "{line}");
        }
    }
}

#[test]
fn a_row_takes_its_steps_however_fast_the_input_comes() {
    let screens: Vec<_> = (0..100).map(|count| format!("\x0CA long title\n{count}\n")).collect();
    let mut writes: Vec<_> = (0..).step_by(25).zip(screens.iter().map(String::as_str)).collect();
    writes.push((2500, ""));
    // The lock stands for frames that take so long that a batch is always waiting.
    let holds: Vec<_> = (0..40).map(|frame| (LOCKED, frame * 60 + 1, frame * 60 + 60)).collect();
    for (line, expected) in
        [("print --scroll --interval 0s", "long tit"), ("scroll --row 1- --count 1", " title")]
    {
        let story = play(&[Run::new(0, line, &writes)], &holds);
        assert_eq!(text_at(&story, 0, 2000), expected, "{line}");
    }
}

#[test]
fn the_other_rows_stand_at_their_start_once_another_command_has_written_into_one() {
    let runs = [
        Run::new(0, "print --scroll --width 2", &[(100, "abc\nxyz\n"), (5000, "")]),
        Run::new(1700, "print --row 1 !", &[]),
    ];
    assert_eq!(play(&runs, &[]).told(1), "100:xy, 1600:yz, 1900:xy, 5000:done");
}

#[test]
fn an_input_that_ends_with_nothing_is_no_reading() {
    for (line, writes, mark) in [
        ("print --stale 3s", &[(10, "")][..], "--"),
        ("print --scroll --stale 3s", &[(10, "")], "--"),
        ("bar --stale 3s --label T", &[(0, "error\n"), (10, "")], "T --"),
    ] {
        let mut runs = vec![Run::new(0, "print --stale 3s 21C", &[])];
        runs.extend((1..6).map(|second| Run::new(second * 1000 - 100, line, writes)));
        let story = play(&runs, &[]);
        assert_eq!(story.told(0), format!("0:21C, 3000:{mark}, 3000:done"), "{line}");
        assert_eq!(story.ends[5], (at(4910), line.starts_with("print")));
    }
    assert_eq!(pipe("print --stale 1s", &[(300, "")]).told(0), "1000:--, 1000:done");
    for blank in [
        Run::new(500, "print --stale 3s", &[(0, "\n"), (0, "")]),
        Run::new(500, "print --stale 3s ", &[]),
    ] {
        let story = play(&[blank, Run::new(0, "print 21C", &[])], &[]);
        assert_eq!(story.told(0), "0:21C, 500:, 3500:--, 3500:done");
    }
}

#[test]
fn a_live_reading_is_not_marked_after_a_wait_for_the_lock() {
    let mut writes: Vec<_> = (0..30).map(|tenth| (tenth * 100, "21C\n")).collect();
    writes.push((3000, ""));
    let story = play(&[Run::new(0, "print --row 1 --stale 1s", &writes)], &[(LOCKED, 500, 2100)]);
    assert_eq!(story.told(0), "50:21C, 3900:--, 3900:done");
}

#[test]
fn only_a_signal_that_comes_a_second_after_the_first_cancels_the_last_frame() {
    for (line, last) in [("print --stale 1h 21C", "--"), ("print --for 1h 21C", "")] {
        let told = |signals: &[u64], free_at| {
            let run = Run { signals: signals.into(), ..Run::new(0, line, &[]) };
            play(&[run], &[(LOCKED, 400, free_at)]).told(0)
        };
        assert_eq!(told(&[500, 520], 600), format!("0:21C, 600:{last}, 600:failed"));
        assert_eq!(told(&[500, 1500], 9000), "0:21C, 1500:failed");
    }
}

#[test]
fn only_a_new_line_posts_a_notice_again() {
    let dismissed = |writes: &[(u64, &str)]| {
        let pager = Run::new(0, "print --row 1 --page 2s --for 5s", writes);
        play(&[pager, Run::new(0, "print base", &[]), Run::new(1000, "clear --notices", &[])], &[])
            .told(0)
    };
    for lines in ["SMOKE\n", "SMOKE", "SMOKE\nmore\n"] {
        assert_eq!(
            dismissed(&[(100, lines), (3000, "")]),
            "0:base, 100:SMOKE, 1000:base, 3000:done"
        );
    }
    assert_eq!(
        dismissed(&[(100, "SMOKE\nmore\n"), (3000, "new\n"), (3500, "")]),
        "0:base, 100:SMOKE, 1000:base, 3000:new, 8000:base, 8000:done"
    );
    let pages = [(0, "a\nb\n"), (0, "")];
    assert_eq!(
        pipe("print --row 1 --page 1s --for 1s", &pages).told(0),
        "0:a, 1000:b, 2000:, 2000:done"
    );
}

#[test]
fn the_label_gives_way_to_the_mark() {
    assert!(
        pipe("bar --stale 1s --label abcdef 0", &[]).told(0).ends_with("1000:abcdef--, 1000:done")
    );
}

#[test]
fn a_page_that_comes_due_after_an_outage_is_new() {
    let runs = [
        Run::new(
            0,
            "--timeout forever print --row 1 --page 500ms",
            &[(0, "1\n2\n3\n4\n"), (0, "")],
        ),
        Run::new(6600, "init", &[]),
    ];
    assert_eq!(
        play(&runs, &[("silent", 200, 6200)]).told(0),
        "0:1, 6500:2, 6600:, 7000:3, 7500:4, 8000:done"
    );
}

#[test]
fn a_delayed_dismissal_removes_only_the_notices_that_are_older() {
    let runs = [
        Run::new(0, "--timeout forever print --row 1 --for 1m old", &[]),
        Run::new(500, "--timeout forever clear --notices", &[]),
        Run::new(1300, "print --row 2 --for 5s new", &[]),
    ];
    let story = play(&runs, &[("missing", 400, 1200)]);
    assert_eq!(story.told(0), "0:old, 1300:, 1300:done");
    assert_eq!(story.told(1), "1300:new, 1300:done, 6300:");
}

#[test]
fn a_duration_fails_if_its_text_has_not_reached_the_panel() {
    let line = "--timeout forever scroll --duration 1500ms";
    for kind in ["missing", "silent"] {
        for text in ["hello", "--shift", "--each hello"] {
            let run = Run::new(0, &format!("{line} {text}"), &[]);
            assert_eq!(play(&[run], &[(kind, 0, 9000)]).told(0), "1500:failed", "{kind}: {text}");
        }
    }
    let run = Run::new(0, line, &[(100, "a\n"), (900, "b\n")]);
    assert_eq!(play(&[run], &[("missing", 200, 9000)]).told(0), "100:a, 1500:failed");
    assert_eq!(pipe("scroll --duration 0s hello", &[]).told(0), "0:hello, 0:done");
}

#[test]
fn a_notice_that_has_made_its_passes_ends_although_its_input_is_open() {
    let story = pipe("scroll --width 2 --interval 100ms --count 1 --for 1s", &[(100, "abc\n")]);
    assert!(story.told(0).ends_with("700:ab, 1100:, 1100:done"), "{}", story.told(0));
}

#[test]
fn a_reading_that_has_been_replaced_ends_with_its_input() {
    let runs = [
        Run::new(0, "print --stale 1m", &[(100, "a\n"), (6000, "")]),
        Run::new(500, "print b", &[]),
    ];
    assert_eq!(play(&runs, &[]).told(0), "100:a, 500:b, 6000:done");
}
