//! `--best-effort` with a real job before the pipe.

use std::{fs, os::unix::process::ExitStatusExt};

use nix::sys::signal::Signal;

use crate::env::{GPIO, Running, TestEnv};

/// Runs a job that writes more than a pipe holds, and checks that it ran to its end. Returns the
/// messages of `lcd`.
fn after_a_job(env: &TestEnv, command: &str) -> Vec<String> {
    let script = format!("seq 100000 | tee log | lcd {command} --best-effort");
    let output =
        Running::of(env.program("bash").args(["-euo", "pipefail", "-c", &script])).output();
    assert!(output.status.success(), "{command}: {output:?}");
    assert!(fs::read_to_string(env.path("log")).unwrap().ends_with("\n100000\n"));
    assert_eq!(env.processes(), []);
    String::from_utf8(output.stderr).unwrap().lines().map(String::from).collect()
}

#[test]
fn the_job_runs_to_its_end_whatever_is_wrong() {
    let env = TestEnv::with_config(format!("[display]\nsize = '16x2'\n{GPIO}"));
    env.write("broken.toml", "[display]\nsiez = 1");
    for (command, cause) in [
        ("print --sim=off", "/no/such/chip"),
        ("print --sim=off --scroll --stale 1h --detach", "/no/such/chip"),
        ("print --config nowhere", "nowhere"),
        ("bar --config broken.toml --for 1h --detach", "`size`"),
        ("print --row 3", "no row 3"),
        ("bar --label 'A label that is too long'", "no room"),
    ] {
        let messages = after_a_job(&env, command);
        assert!(messages.len() == 1 && messages[0].contains(cause), "{command}: {messages:?}");
    }
    assert_eq!(after_a_job(&env, "print"), [""; 0]);
    assert_eq!(env.rows(), ["99999", "100000"]);

    let _locks = env.hold_locks();
    let [message] = &after_a_job(&env, "print")[..] else { panic!("not one message") };
    assert!(message.ends_with("`lslocks` shows who holds it"), "{message}");
}

#[test]
fn with_an_argument_it_never_reads_stdin() {
    let env = TestEnv::new();
    for line in ["print --row 9 hi", "bar abc", "print --sim=outage=missing:0s:1h hi"] {
        let mut running = env.start(&format!("{line} --best-effort"));
        let _open = running.child().stdin.take();
        let output = running.output();
        assert!(output.status.success() && !output.stderr.is_empty(), "{line}");
    }
}

#[test]
fn a_signal_ends_it_while_it_throws_its_input_away() {
    let env = TestEnv::new();
    let mut running = env.start("print --row 9 --best-effort");
    running.send("x\n".repeat(100_000));
    let _open = running.child().stdin.take();
    running.signal(Signal::SIGTERM);
    assert_eq!(running.output().status.signal(), Some(Signal::SIGTERM as i32));
}

#[test]
fn a_command_line_that_is_wrong_with_any_config_is_still_refused() {
    let env = TestEnv::new();
    for (line, reason) in [
        ("--timeout 1s print x", "leave out --timeout"),
        ("bar --timeout forever 1", "leave out --timeout"),
        ("print --strict x", "cannot be used with"),
        ("print --page 1s x", "cannot be used with"),
        ("print --stdout x", "cannot be used with"),
        ("bar --stdout 1", "cannot be used with"),
        ("bar --max 0 1", "--max"),
        ("bar --width 0 1", "--width"),
        ("print --big --row 2 1", "two rows"),
    ] {
        env.refuses(&format!("{line} --best-effort"), reason);
    }
}

#[test]
fn a_message_names_the_flag_only_where_it_could_be_given() {
    let env = TestEnv::new();
    let summary = "50%\nsent 3 bytes\n";
    assert_eq!(env.pipe("bar --best-effort", summary).glass()[0], "█".repeat(10));
    for (line, stdin, names_it) in [
        ("bar", summary, true),
        ("bar --timeout 1s", summary, false),
        ("bar --stdout", summary, false),
        ("bar", "done\n", false),
    ] {
        assert_eq!(env.fails(2, line, stdin).contains("--best-effort"), names_it, "{line}");
    }
    for (line, names_it) in [
        ("print", true),
        ("bar", true),
        ("print x", false),
        ("print --strict", false),
        ("print --timeout 1s", false),
    ] {
        let mut running = env.start(&format!("--sim=outage=missing:0s:1h {line}"));
        let _open = running.child().stdin.take();
        let message = running.messages().next().unwrap();
        assert_eq!(message.contains("--best-effort"), names_it, "{message}");
        assert_eq!(running.output().status.code(), Some(1));
    }
}
