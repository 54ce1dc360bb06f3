//! Tests of notices. A notice is text or a backlight setting that `--for` shows for a limited time.
//! It covers the base, which is the screen that other commands write to. Both are kept in the
//! record, a file that all `lcd` processes share.

use std::{
    fs,
    os::unix::process::ExitStatusExt,
    time::{Duration, Instant},
};

use nix::sys::signal::Signal;

use crate::env::{Running, TestEnv, eventually, traced};

const EIGHT: &str = "àáâãåæèê";

fn notice_count(env: &TestEnv) -> usize {
    env.record()["notices"].as_array().unwrap().len()
}

/// Starts a command, and waits until it has added its notice to the record.
fn post(env: &TestEnv, command: &str) -> Running {
    let before = notice_count(env);
    let running = env.start(command);
    eventually(command, || notice_count(env) > before);
    running
}

fn stop(mut running: Running) {
    running.signal(Signal::SIGTERM);
    assert_eq!(running.output().status.signal(), Some(Signal::SIGTERM as i32));
}

#[test]
fn a_notice_gets_every_slot_and_the_screen_returns_dot_for_dot() {
    let env = TestEnv::new();
    env.run("print --big --row 1-2 2:5.8");
    env.run("bar --row 3 37");
    let before = env.run("show --read --format dots").0;
    let notice = post(&env, &format!("print --for 1h --row 4 --strict {EIGHT}"));
    assert_eq!(env.run("show --read").0.lines().last().unwrap().trim_end(), EIGHT);
    stop(notice);
    assert_eq!(env.run("show --read --format dots").0, before);
}

#[test]
fn other_commands_carry_on_beneath_a_notice() {
    let env = TestEnv::new();
    let mut marquee = env.start("scroll --row 1 --interval 2ms moving");
    env.await_row(1, "moving");
    let notice = post(&env, "print --for 1h alert");
    env.run("clear --row 2");
    env.pipe("print --row 3", "piped\n");
    assert_eq!(env.run("print --row 4 cron").glass(), ["alert", "", "", ""]);
    assert_eq!(env.record()["notices"][0]["rows"][0], "alert");
    stop(notice);
    assert_eq!(env.rows(), ["moving", "", "piped", "cron"]);
    assert!(!marquee.has_ended());
}

#[test]
fn each_command_waits_out_its_notice_and_takes_it_away() {
    let env = TestEnv::new();
    env.run("print base");
    let before = env.record();
    for command in
        ["print x", "print --page 1ms x", "bar 50", "scroll x", "scroll --each x", "backlight off"]
    {
        let start = Instant::now();
        assert_eq!(env.run(&format!("{command} --for 300ms")).glass()[0], "base");
        assert!(start.elapsed() >= Duration::from_millis(300), "{command} did not wait");
        assert_eq!(env.record(), before);
    }
    assert_eq!(env.pipe("bar --for 20ms", "1\n2\n").glass()[0], "base");
    env.refuses("print --for 1h --strict --width 1 long", "clipped");
}

#[test]
fn a_notice_that_is_buried_or_reset_ends_its_command() {
    let env = TestEnv::new();
    let first = post(&env, "bar --for 1h 10");
    let second = env.start("bar --for 1h 100");
    first.finish();
    assert_eq!((env.rows()[0].clone(), notice_count(&env)), ("█".repeat(20), 1));
    env.run("init");
    second.finish();
    assert_eq!(env.rows(), [""; 4]);
}

#[test]
fn a_killed_commands_notice_is_taken_away_by_an_idle_pipe() {
    let env = TestEnv::new();
    let mut pipe = env.start("-vv print --row 1");
    pipe.send("idle\n");
    env.await_row(1, "idle");
    let mut notice = post(&env, "print --for 2s alert");
    notice.signal(Signal::SIGKILL);
    eventually("the base", || env.codes(1) == b"idle");
    // The idle `lcd print` must have woken when the notice expired, and rewritten only the five
    // cells that the notice had changed. A periodic repaint sends all 80 cells, hence the modulo.
    let sent = traced(&pipe.output(), "data");
    assert_eq!(sent.len() % 80, "alert".len());
}

#[test]
fn a_stack_of_full_screen_notices_loses_nothing_of_the_base() {
    let env = TestEnv::with_config("[display]\nsize = '40x4'");
    env.pipe("print", format!("{}\n", "🔔".repeat(40)).repeat(4));
    let before = env.run("show --read --format json").json();
    let text = EIGHT.repeat(20);
    let start = |hours| env.start(&format!("print --timeout 60s --wrap --for {hours}h {text}"));
    let mut notices: Vec<_> = (1..=24).map(start).collect();
    eventually("the surplus to end", || {
        notices.retain_mut(|notice| !notice.has_ended());
        notices.len() == 16
    });
    assert_eq!(notice_count(&env), 16);
    notices.into_iter().for_each(stop);
    assert_eq!(env.run("show --read --format json").json(), before);
}

#[test]
fn the_backlight_stays_on_until_the_last_of_its_notices_ends() {
    let env = TestEnv::new();
    env.run("backlight off");
    let long = post(&env, "backlight on --for 2h");
    stop(post(&env, "backlight on --for 1h"));
    assert_eq!(env.record()["backlight"], "on");
    stop(long);
    assert_eq!(env.record()["backlight"], "off");
}

#[test]
fn damage_to_the_notices_costs_only_the_notices() {
    let env = TestEnv::new();
    env.run("print base");
    post(&env, "print --for 1h alert").signal(Signal::SIGKILL);
    let path = crate::record::record_path(&env);
    fs::write(&path, &fs::read(&path).unwrap()[..4100]).unwrap();
    assert_eq!(env.run("print --row 2 next").glass(), ["base", "next", "", ""]);
}

#[test]
fn lines_whose_notice_has_expired_do_not_come_back_with_the_next_line() {
    for command in ["print", "scroll --row 1-2", "scroll --each --row 1-2", "print --page 1h"] {
        let env = TestEnv::new();
        let mut pipe = env.start(&format!("{command} --for 2s"));
        pipe.send("old\n");
        env.await_row(1, "old");
        env.await_row(1, "");
        pipe.send("new\n");
        eventually(command, || env.rows()[..2] == ["new", ""]);
    }
}

#[test]
fn of_equal_notices_the_command_that_was_started_last_is_on_top() {
    let env = TestEnv::new();
    let mut first = env.start("print --for 1h --row 1-2");
    let _second = post(&env, "print --for 1h --row 1 second");
    first.send("first\nposted\n");
    env.await_row(2, "posted");
    assert_eq!(env.rows()[0], "second");
}

#[test]
fn toggle_switches_off_a_light_that_a_notice_has_lit_and_ends_that_notice() {
    let env = TestEnv::new();
    env.run("backlight off");
    let notice = post(&env, "backlight on --for 1h");
    env.run("backlight toggle");
    assert_eq!(env.record()["backlight"], "off");
    notice.finish();
}

#[test]
fn big_digits_without_slots_use_the_big_fonts_own_fallbacks() {
    for (rom, rows) in [("a00", "1-2"), ("a00", "1-4"), ("a02", "1-4")] {
        let env = TestEnv::with_config(format!("[display]\nrom = '{rom}'"));
        let big = format!("print --big --row {rows} 2:5.8");
        let as_text = env.run(&format!("{big} --stdout")).0;
        let digits =
            || env.rows().iter().map(|row| format!("{row:12.12}")).collect::<Vec<String>>();
        env.run(&big);
        let notice = post(&env, "print --for 1h --row 1 --col 13 --strict ⛅✓✗▁▅▆▇☂");
        let beneath_notice = digits();
        assert!(
            beneath_notice.concat().chars().all(|cell| "█H\"_=o. ".contains(cell)),
            "{beneath_notice:?}"
        );
        stop(notice);

        env.run("clear");
        env.pipe("cgram-load 0", "1,2,3,4,5,6,7,8\n\n".repeat(8));
        env.run(&big);
        assert_eq!(digits(), beneath_notice);
        env.pipe("print", as_text);
        assert_eq!(digits(), beneath_notice);
    }
}

#[test]
fn a_pager_ends_when_its_notice_does() {
    let env = TestEnv::new();
    let mut pager = env.start("print --page 1h --for 20ms hi");
    eventually("the end", || pager.has_ended());
    pager.finish();
}

#[test]
fn reading_the_panel_does_not_strand_a_notice_that_has_expired() {
    let env = TestEnv::new();
    let mut notice = post(&env, "print --for 2s X");
    // Hold the lock on the record while sending SIGSTOP, so that the command cannot be stopped in
    // the middle of an update, with the lock held.
    let record = fs::File::open(crate::record::record_path(&env)).unwrap();
    let lock = nix::fcntl::Flock::lock(record, nix::fcntl::FlockArg::LockExclusive).unwrap();
    notice.signal(Signal::SIGSTOP);
    drop(lock);
    eventually("its time", || notice_count(&env) == 0);
    env.run("show --read");
    notice.signal(Signal::SIGCONT);
    notice.finish();
    assert_eq!(env.codes(1), b"");
}

#[test]
fn a_line_of_a_pipe_that_a_later_command_covers_is_shown_once_that_has_ended() {
    let env = TestEnv::new();
    let mut pipe = env.start("print --row 1 --for 1h");
    pipe.send("first\n");
    env.await_row(1, "first");
    let hello = env.start("print --row 1 --for 1h hello");
    env.await_row(1, "hello");
    pipe.send("ALARM\n");
    eventually("the alarm to be kept", || notice_count(&env) == 2);
    assert_eq!(env.rows()[0], "hello");
    stop(hello);
    assert_eq!(env.rows()[0], "ALARM");
}
