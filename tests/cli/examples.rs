//! The scripts in `examples/`, as they are shipped.

use std::{fs, io::Write, path::Path, process::Command};

use crate::env::{Running, TestEnv, eventually};

fn shipped(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path).to_str().unwrap().into()
}

/// Runs `script` on a machine whose name, time, memory and disk are known.
fn shell(env: &TestEnv, script: &str) -> Command {
    let mut command = env.program("sh");
    command.args(["-c", &format!("PATH='{}':$PATH; {script}", shipped("tests/cli/machine"))]);
    command
}

fn start(env: &TestEnv, example: &str, arguments: &str) -> Running {
    Running::of(&mut shell(env, &format!("'{}' {arguments}", shipped(example))))
}

#[test]
fn the_status_screen_fills_every_row() {
    let env = TestEnv::new();
    start(&env, "examples/status.sh", "").finish();
    let rows = env.rows();
    assert_eq!(rows[0], "kitchen        12:34");
    assert!(rows[1].strip_prefix("Load ").unwrap().starts_with(|c: char| c.is_ascii_digit()));
    assert_eq!(rows[2..], ["Memory █████", "Disk   █████████████"]);
}

#[test]
fn the_clock_shows_the_time_in_big_digits() {
    let (env, reference) = (TestEnv::new(), TestEnv::new());
    reference.run("print --big --align center 12:34");
    let _clock = start(&env, "examples/clock.sh", "");
    let expected = reference.run("show --format dots").0;
    eventually("the time", || env.run("show --format dots").0 == expected);
}

#[test]
fn the_log_tail_follows_its_file_below_a_title() {
    let env = TestEnv::new();
    env.write("my app.log", "one\ntwo\nthree\n");
    let _tail = start(&env, "examples/log-tail.sh", "'my app.log'");
    env.await_row(4, "three");
    let mut log = fs::File::options().append(true).open(env.path("my app.log")).unwrap();
    log.write_all(b"four\n").unwrap();
    env.await_row(4, "four");
    assert_eq!(env.rows(), ["     my app.log", "two", "three", "four"]);
}

#[test]
fn the_unit_shows_the_address_at_boot_and_a_message_at_shutdown() {
    let env = TestEnv::new();
    let unit = fs::read_to_string(shipped("examples/lcd-address.service")).unwrap();
    for (key, rows) in [
        ("ExecStart=", ["kitchen", "192.0.2.7", "", ""]),
        ("ExecStop=", ["Shutting down", "", "", ""]),
    ] {
        let command = unit.lines().find_map(|line| line.strip_prefix(key)).unwrap();
        assert!(!command.contains(['$', '%', '\\']), "systemd and sh would read these differently");
        assert_eq!(Running::of(&mut shell(&env, command)).finish().glass(), rows);
    }
}

#[test]
fn the_picture_in_the_readme_is_what_lcd_draws() {
    let env = TestEnv::new();
    start(&env, "examples/showcase.sh", "").finish();
    let picture = fs::read_to_string(shipped("docs/showcase.svg")).unwrap();
    assert!(env.run("show --format svg").0 == picture, "examples/showcase.sh says how to renew it");
}
