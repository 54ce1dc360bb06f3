//! Many commands share a panel whose device comes and goes, and whose lock is contended.

use super::world::{LOCKED, Run, play};
use crate::{runner::animation::test_stage::at, sys::rate_limit::BURST};

#[test]
fn the_last_value_of_a_knob_stays_last_whichever_command_gets_the_lock_first() {
    let runs = [(100, "10"), (110, "20"), (120, "30")]
        .map(|(start, value)| Run::new(start, &format!("print --for 1s {value}"), &[]));
    assert_eq!(play(&runs, &[(LOCKED, 0, 200)]).told(0), "200:30, 200:done, 1200:");
}

#[test]
fn an_alarm_from_a_pipe_shows_once_the_notice_of_a_later_command_is_over() {
    let runs = [
        Run::new(0, "print --for 1s", &[(1500, "ALARM\n"), (1600, "")]),
        Run::new(1000, "print --for 1s hello", &[]),
    ];
    assert_eq!(play(&runs, &[]).told(0), "1000:hello, 2000:ALARM, 2500:, 2500:done");
}

#[test]
fn marquees_on_a_flaky_panel_go_on_heal_it_and_say_little() {
    let marquee = |row| format!("--timeout forever scroll --row {row} --duration 62s 0123456789");
    let mut runs: Vec<_> = (1..=3).map(|row| Run::new(row, &marquee(row), &[])).collect();
    let mut outages = Vec::new();
    for (round, kind) in (0..12).zip(["loose", "silent"].into_iter().cycle()) {
        let from = 1000 + round * 5000;
        // A slow command, such as `lcd busy`, has the lock when the retries come.
        outages.extend([(kind, from, from + 1200), (LOCKED, from + 1200, from + 2500)]);
        runs.push(Run::new(from + 500, &format!("--timeout forever print --row 4 {round}"), &[]));
    }
    let story = play(&runs, &outages);
    assert!(story.ends.iter().all(|&(_, is_ok)| is_ok), "{:?}", story.ends);
    for round in 0..12 {
        let healed = at(4000 + round * 5000)..at(5000 + round * 5000);
        for index in 0..3 {
            assert!(story.row(index).iter().any(|(time, _)| healed.contains(time)), "{round}");
        }
        let (_, rows) = story.displays.iter().rfind(|(time, _)| healed.contains(time)).unwrap();
        assert_eq!(rows[3].trim_end(), round.to_string());
    }
    let last_words = story.log.iter().filter(|line| line.ends_with("at most once an hour"));
    assert_eq!((story.log.len(), last_words.count()), (3 * BURST as usize + 2 * 12, 3));
}
