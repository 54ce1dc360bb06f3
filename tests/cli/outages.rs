//! Tests of long-running commands whose device is missing, or fails temporarily.

use std::{fs, os::unix::process::ExitStatusExt};

use nix::sys::signal::Signal;

use crate::env::{GPIO, LCD, Running, TestEnv, eventually};

/// Makes every update of the display fail, by replacing the simulator's state directory with a
/// regular file.
pub fn unplug(env: &TestEnv) {
    fs::rename(env.path("state"), env.path("kept")).unwrap();
    // A running command may recreate the directory at any moment, so retry until the file exists.
    while fs::write(env.path("state"), "").is_err() {
        let _ = fs::remove_dir_all(env.path("state"));
    }
}

pub fn plug_in(env: &TestEnv) {
    fs::remove_file(env.path("state")).unwrap();
    while fs::rename(env.path("kept"), env.path("state")).is_err() {
        let _ = fs::remove_dir_all(env.path("state"));
    }
}

/// Starts a command, makes its panel fail, and waits until the command reports the failure. The
/// report is printed only to a terminal, so stderr is a pseudo-terminal. Returns the command and
/// the master side of that terminal.
fn start_and_interrupt(env: &TestEnv, arguments: &[&str]) -> (Running, fs::File) {
    let terminal = nix::pty::openpty(None, None).unwrap();
    let mut running = Running::of(env.program(LCD).args(arguments).stderr(terminal.slave));
    running.send("one\n");
    env.await_row(1, "one");
    unplug(env);
    running.send("two\n");
    let terminal = fs::File::from(terminal.master);
    let mut lines = std::io::BufRead::lines(std::io::BufReader::new(&terminal));
    assert!(lines.next().unwrap().unwrap().contains("still trying"));
    (running, terminal)
}

#[test]
fn a_pipe_a_marquee_and_a_notice_outlast_a_failure_and_repaint() {
    for command in ["print --row 1", "scroll", "print --row 1 --for 1h"] {
        let env = TestEnv::new();
        let arguments: Vec<_> = command.split(' ').chain(["--timeout", "1h"]).collect();
        let (mut running, _terminal) = start_and_interrupt(&env, &arguments);
        plug_in(&env);
        eventually(command, || env.codes(1) == b"two");
        assert!(!running.has_ended());
    }
}

#[test]
fn a_pipe_ends_with_status_1_and_one_message_once_the_timeout_has_passed() {
    let env = TestEnv::new();
    let mut pipe = env.start("print --timeout 100ms");
    pipe.send("one\n");
    env.await_row(1, "one");
    unplug(&env);
    pipe.send("two\n");
    let output = pipe.output();
    assert_eq!(output.status.code(), Some(1));
    assert_eq!(String::from_utf8(output.stderr).unwrap().lines().count(), 1);
}

#[test]
fn watch_waits_for_a_missing_device_and_count_then_ends_with_status_1() {
    let env = TestEnv::with_config(format!("[display]\nsize = '16x2'\n{GPIO}"));
    let mut watch = env.start("--sim=off watch -n 10ms 'echo >>runs; echo x'");
    assert!(watch.messages().next().unwrap().contains("/no/such/chip does not exist"));
    eventually("more runs", || env.runs() > 5);
    assert!(!watch.has_ended());
    assert!(
        env.fails(1, "--sim=off watch --count 1 --page 10ms echo x", "").contains("/no/such/chip")
    );
}

#[test]
fn watch_count_notices_a_panel_that_has_gone_since_the_last_change() {
    let env = TestEnv::new();
    let mut watch = env.start("watch --count 1 --page 1h --keys echo x");
    env.await_row(1, "x");
    unplug(&env);
    watch.send("next\n");
    assert_eq!(watch.output().status.code(), Some(1));
}

#[test]
fn buttons_waits_for_a_missing_device_only_at_the_start_of_an_endless_pipeline() {
    let env = TestEnv::with_config(format!("[display]\nsize = '16x2'\n{GPIO}[buttons]\nnext = 26"));
    let mut buttons = env.start("--sim=off buttons");
    assert!(buttons.messages().next().unwrap().ends_with("still trying"));
    drop(buttons.child().stdout.take());
    assert!(buttons.output().status.success());
    env.fails(1, "--sim=off buttons --count 1", "");
}

#[test]
fn with_timeout_forever_every_command_waits_for_a_panel_that_is_missing_at_the_start() {
    for (command, row) in [
        ("print last", "last"),
        ("print --row 1", "last"),
        ("scroll --count 1", "last"),
        ("bar --width 5 --percent 100", "█100%"),
        ("watch --count 1 --page 10ms echo last", "last"),
    ] {
        let env = TestEnv::new();
        env.run("print --row 2 kept");
        unplug(&env);
        let mut running = env.start(&format!("--timeout forever {command}"));
        let mut messages = running.messages();
        assert!(messages.next().unwrap().ends_with("still trying"), "{command}");
        // This is more than a pipe holds, so it must be read while the panel is missing.
        if !command.contains("last") && !command.contains("bar") {
            running.send("old\n".repeat(100_000) + "last\n");
        }
        drop(running.child().stdin.take());
        // Only a retry after the end of the input can meet this new cause.
        for suffix in (1..10).map(|number| format!(".{number}")).chain([String::new()]) {
            let record = format!("taken/lcd-sim-{}-20x4{suffix}", nix::unistd::geteuid());
            fs::create_dir_all(env.path(&record)).unwrap();
        }
        std::os::unix::fs::symlink("taken", env.path("link")).unwrap();
        fs::rename(env.path("link"), env.path("state")).unwrap();
        assert!(messages.next().unwrap().ends_with("still trying"), "{command}");
        plug_in(&env);
        assert!(running.output().status.success(), "{command}");
        assert_eq!(env.rows()[0], row, "{command}");
    }
}

#[test]
fn with_timeout_forever_a_first_frame_that_fails_is_kept_and_a_signal_ends_the_wait() {
    for command in ["print", "print first", "print --row 1 --for 1h first"] {
        let env = TestEnv::with_config("[i2c]");
        let mut running = env.start(&format!("--sim=board=pcf8574:3f --timeout forever {command}"));
        running.send("first\n");
        let mut messages = running.messages();
        assert!(messages.next().unwrap().contains("nothing answers"));
        assert_eq!(env.run("print --row 2 next").glass()[..2], ["first", "next"]);
        running.signal(Signal::SIGTERM);
        assert_eq!(running.output().status.signal(), Some(Signal::SIGTERM as i32));
    }
}

#[test]
fn a_notice_that_could_not_be_shown_keeps_its_time() {
    let env = TestEnv::with_config("[i2c]");
    let mut running = env.start("--sim=board=pcf8574:3f --timeout forever print --for 1h alarm");
    let mut messages = running.messages();
    messages.next().unwrap();
    let left = || env.record()["notices"][0]["left_ms"].as_u64().unwrap();
    let mut least = left();
    eventually("a retry to start its time again", || {
        let now = left();
        now > std::mem::replace(&mut least, now)
    });
}

#[test]
fn timeout_forever_still_refuses_a_bad_config_and_lets_doctor_report() {
    TestEnv::with_config("[display]\nsiez = 1").refuses("--timeout forever print x", "`size`");
    let env = TestEnv::with_config(format!("[display]\nsize = '16x2'\n{GPIO}"));
    env.fails(3, "--sim=off --timeout forever doctor", "");
}

#[test]
fn a_frame_that_meets_sda_held_low_fails_and_the_panel_keeps_what_it_showed() {
    for board in ["pcf8574", "mjkdz", "adafruit-backpack", "adafruit-plate"] {
        let env = TestEnv::with_config(format!("[i2c]\nboard = '{board}'"));
        for light in ["on", "off"] {
            env.run(&format!("backlight {light}"));
            env.run("print before");
            let message = env.fails(1, "--sim=sda-low print lost", "");
            assert!(message.contains("holds SDA low"), "{board}: {message}");
        }
    }
}

#[test]
fn a_backlight_command_waits_for_its_chip_and_reports_a_new_cause() {
    let env = TestEnv::with_config("[i2c]\nboard = 'grove-rgb'");
    let mut running = env.start("--sim=board=grove --timeout forever backlight red");
    let mut messages = running.messages();
    assert!(messages.next().unwrap().contains("0x62"));
    env.run("backlight green");
    eventually("a retry", || env.record()["backlight"] == "red");
    unplug(&env);
    assert!(messages.next().unwrap().contains("cannot keep the screen's record"));
}

#[test]
fn a_pipe_repairs_a_power_cut_before_it_exits() {
    let env = TestEnv::new();
    let mut pipe = env.start("print");
    pipe.send("\x0CTemp 20\n");
    env.await_row(1, "Temp 20");
    env.run("--sim=power-cycle show --read");
    pipe.send("\x0CTemp 21\n");
    drop(pipe.child().stdin.take());
    assert!(pipe.output().status.success());
    assert_eq!(env.codes(1), b"Temp 21");
}

#[test]
fn watch_takes_up_a_new_config_while_it_waits_for_ever_for_the_old_panel() {
    let env = TestEnv::with_config("[i2c]");
    let mut watch = env.start("--sim=board=pcf8574:3f --timeout forever watch echo x");
    let mut messages = watch.messages();
    assert!(messages.next().unwrap().contains("nothing answers"));
    env.write("lcd.toml", "[display]\nsize = '16x2'\n[i2c]\naddress = 0x3f");
    env.await_row(1, "x");
}
