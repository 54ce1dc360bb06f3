//! Screens that come in several writes, `print --scroll`, `--stale` and `clear --notices`.

use proptest::{collection::vec, prelude::*, sample::select};

use super::world::{Run, Story, play};
use crate::sys::test_sandbox::seeded;

fn pipe(line: &str, writes: &[(u64, &str)]) -> Story {
    play(&[Run::new(0, line, writes)], &[])
}

/// Plays a pipe, and another command that starts at `start`.
fn beside(line: &str, writes: &[(u64, &str)], start: u64, other: &str) -> Story {
    play(&[Run::new(0, line, writes), Run::new(start, other, &[])], &[])
}

#[test]
fn a_row_keeps_its_text_only_until_its_screen_has_settled() {
    let slow: Vec<_> = (1..9).map(|index| (1000 + index * 90, "\r")).collect();
    for (rest, expected) in [
        (&[(1060, "c\n"), (1150, "d\n")][..], "1150:d"),
        (&[(1060, "c\n")], "1160:"),
        (&[(1060, "c\n  "), (1150, "d\n")], "1150:  d"),
        (&[(1060, "c\n\x0C")], "1060:"),
        (&[(1060, "\x1B[2J\x1B[Hc\n"), (1150, "d\n")], "1150:d"),
        (&slow, "1500:"),
    ] {
        let writes = [&[(100, "a\nb\n"), (1000, "\x0C")], rest, &[(3000, "")]].concat();
        for line in ["print", "print --wrap", "print --scroll", "scroll --row 1- --count 1"] {
            let story = pipe(line, &writes);
            assert_eq!(story.told(1), format!("100:b, {expected}, 3000:done"), "{line}: {rest:?}");
        }
    }
    let ended = pipe("print", &[(100, "a\nb\n"), (1000, "\x0Cc\n"), (1020, "")]);
    assert_eq!(ended.told(1), "100:b, 1020:, 1020:done");
}

#[test]
fn only_text_that_is_on_show_is_kept_and_settling_spares_other_text() {
    let writes = [(100, "a\nb\n"), (1000, "\x0C"), (1060, "c\n"), (3000, "")];
    for line in ["print", "print --scroll"] {
        let story = beside(line, &writes, 500, "print --row 2 x");
        assert_eq!(story.told(1), "100:b, 500:x, 1000:, 3000:done");
        let story = beside(line, &writes, 1100, "print --row 2 x");
        assert_eq!(story.told(1), "100:b, 1100:x, 3000:done");
        assert_eq!(pipe(&format!("{line} --for 500ms"), &writes).told(1), "100:b, 600:, 3000:done");
        assert_eq!(pipe(&format!("{line} --for 1s"), &writes).told(1), "100:b, 1160:, 3000:done");
        assert_eq!(pipe(line, &[(100, "a\nb\n\x0Cc\n"), (900, "")]).told(1), "900:done");
    }
}

#[test]
fn a_row_that_comes_back_in_the_next_screen_keeps_its_place() {
    let line = "scroll --row 1- --interval 1s --duration 3500ms";
    let late = [(0, "a\n0123456789\n"), (1200, "\x0Cb\n"), (1700, "0123456789\n")];
    assert!(pipe(line, &late).told(1).contains("1300:, 1700:12345678, "));
    let absent = [(0, "a\n0123456789\n"), (1200, "\x0Cb\n"), (1700, "\x0Cc\n0123456789\n")];
    assert!(pipe(line, &absent).told(1).contains("1300:, 1700:01234567, "));
}

/// Returns the texts that the row at `index` has shown, without their times.
fn texts(story: &Story, index: usize) -> Vec<&str> {
    story.row(index).into_iter().skip(1).map(|(_, text)| text).collect()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn no_cut_in_a_screen_blanks_a_row_or_moves_a_marquee(
        line in select(&["print", "print --wrap", "print --scroll", "scroll --row 1- --duration 6s"]),
        start in select(&["\x0C", "\x1B[H", "\x1B[2J\x1B[H", "\x1B[H\x1B[2J\x1B[3J"]),
        cuts in vec(vec((any::<prop::sample::Index>(), 0..100_u64), 0..=4), 5),
    ) {
        let screen = |number| format!("{start} {number}°C\nA long title\nend {number}\n").into_bytes();
        let (mut whole, mut cut) = (Run::new(0, line, &[]), Run::new(0, line, &[]));
        cut.writes.push((0, screen(0)));
        whole.writes.push((0, screen(0)));
        for (number, cuts) in (1..).zip(cuts) {
            let (mut rest, mut time) = (screen(number), number * 1000);
            whole.writes.push((time, rest.clone()));
            for (place, gap) in cuts {
                let head: Vec<_> = rest.drain(..place.index(rest.len())).collect();
                if !head.is_empty() {
                    cut.writes.push((time, head));
                    time += gap;
                }
            }
            cut.writes.push((time, rest));
        }
        let [whole, cut] = [whole, cut].map(|mut run| {
            run.writes.push((6000, Vec::new()));
            play(&[run], &[])
        });
        prop_assert_eq!(cut.last_display(), whole.last_display());
        for index in 0..3 {
            prop_assert!(!texts(&cut, index).contains(&""), "{cut:?}");
        }
        if line.contains("scroll") {
            prop_assert_eq!(cut.row(1), whole.row(1));
        }
    }
}

#[test]
fn print_scroll_ends_once_each_row_has_been_shown_whole() {
    let line = "print --scroll --width 2";
    let pass = "0:ab, 1500:bc, 1800:c, 2100:, 2700: a, 3000:ab, 3000:done";
    assert_eq!(pipe(&format!("{line} abc"), &[]).told(0), pass);
    assert!(pipe(line, &[(100, "abc\n"), (1000, "")]).told(0).ends_with("3100:ab, 3100:done"));
    assert_eq!(
        pipe(line, &[(100, "abc\n"), (1700, "")]).told(0),
        "100:ab, 1600:bc, 1700:ab, 1700:done"
    );
    assert_eq!(pipe(&format!("{line} ab"), &[]).told(0), "0:ab, 0:done");
    assert_eq!(
        pipe(&format!("{line} --for 1600ms abc"), &[]).told(0),
        "0:ab, 1500:bc, 1600:, 1600:done"
    );
    assert!(
        pipe(&format!("{line} --stale 4600ms abc"), &[])
            .told(0)
            .ends_with("4500:bc, 4600:--, 4600:done")
    );
}

#[test]
fn print_scroll_stands_still_under_other_text_and_ends_only_after_its_input() {
    let writes = [(100, "abc\n"), (5000, "xyz\n"), (5100, "")];
    let runs = [
        Run::new(0, "print --scroll --row 1 --width 2", &writes),
        Run::new(500, "print --col 2 --width 1 !", &[]),
        Run::new(6600, "print ?", &[]),
    ];
    assert_eq!(play(&runs, &[]).told(0), "100:ab, 500:a!, 5000:xy, 6500:yz, 6600:?, 6800:done");
}

#[test]
fn a_reading_goes_stale_unless_text_comes_and_never_returns() {
    for line in ["print --stale 1s", "print --scroll --stale 1s"] {
        let writes =
            [(100, "a\n"), (900, "b"), (1500, "\r"), (2500, "\n"), (3000, "c\n"), (3100, "")];
        let story = pipe(line, &writes);
        assert_eq!(story.told(0), "100:a, 1900:--, 3000:c, 4000:--, 4000:done");
        assert_eq!(story.told(1), "900:b, 1900:, 4000:done");
        let empty = [(100, "a\n"), (1500, "\x0C"), (2000, "\x0C"), (9000, "")];
        assert_eq!(pipe(line, &empty).told(0), "100:a, 1100:--, 9000:done");
    }
    assert_eq!(
        pipe("print --stale 1s --align right 7", &[]).told(0),
        "0:       7, 1000:      --, 1000:done"
    );
}

#[test]
fn a_stale_bar_keeps_its_label_and_its_status() {
    let line = "bar --stale 1s --label T --percent";
    let story = pipe(line, &[(100, "0\n"), (900, "error\n"), (950, "")]);
    assert_eq!(story.told(0), "100:T     0%, 1100:T --, 1100:failed");
    let story = pipe(line, &[(100, "0"), (2000, "\n"), (3000, "")]);
    assert_eq!(story.told(0), "100:T     0%, 1100:T --, 3000:done");
    assert_eq!(pipe(&format!("{line} error"), &[]).told(0), "0:failed");
}

#[test]
fn only_a_commands_own_cells_go_stale() {
    let part = beside("print --stale 1s abcd", &[], 500, "print --col 2 --width 2 xy");
    assert_eq!(part.told(0), "0:abcd, 500:axyd, 1000:-xy, 1000:done");
    assert_eq!(beside("print --stale 3m a", &[], 500, "print x").told(0), "0:a, 500:x, 5000:done");
    let covered = beside("print --stale 1s a", &[], 500, "print --for 9s alarm");
    assert_eq!(covered.told(0), "0:a, 500:alarm, 1000:done, 9500:--");

    let silent = Run::new(100, "print --row 1 --stale 1s", &[(2000, "")]);
    let runs = [silent, Run::new(0, "print earlier", &[]), Run::new(500, "print --col 8 !", &[])];
    assert_eq!(play(&runs, &[]).told(0), "0:earlier, 500:earlier!, 1100:--     !, 2100:done");
}

#[test]
fn a_reading_grows_stale_during_an_outage() {
    let writes = [(100, "a\n"), (600, "b\n"), (700, "c\n"), (2500, "d\n"), (9000, "")];
    let runs = [Run::new(0, "print --stale 1500ms", &writes)];
    let story = play(&runs, &[("silent", 500, 3000)]);
    assert_eq!(story.told(0), "100:a, 3600:d, 4000:--, 9000:done");
    assert_eq!(story.told(1), "9000:done");
}

#[test]
fn clear_notices_dismisses_those_that_touch_its_region() {
    let runs = [
        Run::new(100, "print --row 1 --for 1m alarm", &[]),
        Run::new(0, "print base", &[]),
        Run::new(100, "print --row 2 --for 2s other", &[]),
        Run::new(500, "clear --notices --row 1 --col 8", &[]),
    ];
    let story = play(&runs, &[]);
    assert_eq!(story.told(0), "0:base, 100:alarm, 500:base, 500:done");
    assert_eq!(story.told(1), "100:other, 500:done, 2100:");

    let story =
        beside("print --for 1s", &[(100, "a\n"), (900, "b\n"), (950, "")], 500, "clear --notices");
    assert_eq!(story.told(0), "100:a, 500:, 900:b, 1900:, 1900:done");
}

#[test]
fn an_alarm_that_is_dismissed_during_an_outage_stays_away() {
    for start in [700, 1400, 2700] {
        let runs = [
            Run::new(200, "--timeout forever print --for 1m alarm", &[]),
            Run::new(start, "--timeout forever clear --notices", &[]),
        ];
        assert_eq!(play(&runs, &[("silent", 0, 3000)]).told(0), "3200:done");
    }
}

#[test]
fn an_update_of_one_row_finds_its_row_after_the_mark() {
    for end in ["\n", ""] {
        let first = format!("a\nb{end}");
        let story = pipe("print --stale 1s", &[(100, &first), (2000, "\x1B[2dc"), (2100, "")]);
        assert_eq!(story.told(1), "100:b, 1100:, 2000:c, 3000:, 3000:done");
    }
}
