//! Tests of long-running commands whose device is missing, or fails temporarily.

use std::fs;

use crate::env::{GPIO, LCD, Running, TestEnv, eventually};

/// Makes every update of the display fail, by replacing the simulator's state directory with a
/// regular file.
fn unplug(env: &TestEnv) {
    fs::rename(env.path("state"), env.path("kept")).unwrap();
    // A running command may recreate the directory at any moment, so retry until the file exists.
    while fs::write(env.path("state"), "").is_err() {
        let _ = fs::remove_dir_all(env.path("state"));
    }
}

fn plug_in(env: &TestEnv) {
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
