//! The times that the runner keeps for any animation: `--for` and `--duration`.

use super::world::{Run, play};

#[test]
fn each_line_starts_a_notice_again_and_the_base_returns_as_it_is_by_then() {
    let lines = [(100, "one\n"), (700, "two\n"), (5000, "three\n"), (5000, "")];
    let runs = [Run::new(0, "print --row 1 --for 1s", &lines), Run::new(500, "print base", &[])];
    assert_eq!(
        play(&runs, &[]).told(0),
        "100:one, 700:two, 1700:base, 5000:three, 6000:base, 6000:done"
    );
}

#[test]
fn the_steps_of_a_marquee_give_its_notice_no_more_time() {
    let runs = [Run::new(0, "scroll --width 2 --interval 100ms --for 150ms xyz", &[])];
    assert_eq!(play(&runs, &[]).told(0), "0:xy, 100:yz, 150:, 150:done");
}

#[test]
fn a_duration_runs_on_during_an_outage() {
    let runs = [Run::new(0, "scroll --width 2 --interval 100ms --duration 450ms xyz", &[])];
    assert_eq!(play(&runs, &[("silent", 150, 9000)]).told(0), "0:xy, 100:yz, 450:done");
}
