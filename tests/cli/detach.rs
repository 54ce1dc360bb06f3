//! `--detach` with real processes: their descriptors, their terminal and their signals.

use std::{fs, os::unix::process::ExitStatusExt};

use nix::{
    sys::signal::{Signal, kill},
    unistd::getsid,
};

use crate::env::{LCD, Running, TestEnv, eventually};

fn sh(env: &TestEnv, script: &str) -> String {
    Running::of(env.program("sh").args(["-ec", script])).finish().0
}

#[track_caller]
fn await_no_process(env: &TestEnv) {
    eventually("the background to end", || env.processes().is_empty());
}

#[test]
fn the_background_keeps_nothing_of_its_caller() {
    let env = TestEnv::new();
    let printed =
        sh(&env, "exec 9>lock; flock 9; LCD_STATE_DIR=state lcd print --stale 1h --detach hi 2>&1");
    assert!(printed.contains("│hi  "), "the foreground draws the frame: {printed}");
    sh(&env, "flock --nonblock lock true");

    let [background] = env.processes()[..] else { panic!("{:?}", env.processes()) };
    assert_eq!(getsid(Some(background)), Ok(background));
    let link = |name: &str| fs::read_link(format!("/proc/{background}/{name}")).unwrap();
    assert_eq!(
        ["cwd", "fd/0", "fd/1", "fd/2"].map(link),
        ["/", "/dev/null", "/dev/null", "/dev/null"].map(std::path::PathBuf::from)
    );
    let line = fs::read_to_string(format!("/proc/{background}/cmdline")).unwrap();
    assert_eq!(line.replace('\0', " "), "lcd print --stale 1h --detach hi ");

    kill(background, Signal::SIGTERM).unwrap();
    env.await_row(1, "--");
    await_no_process(&env);
}

#[test]
#[ignore = "it needs tmux; .ci/run installs that and runs it"]
fn the_background_outlives_its_terminal() {
    let env = TestEnv::new();
    let tmux = "tmux -S socket -f /dev/null";
    sh(
        &env,
        &format!(
            "{tmux} new -d 'lcd scroll --interval 10ms --detach A line that is too long; echo $$ >shell; sleep 600'"
        ),
    );
    let shell = || fs::read_to_string(env.path("shell")).unwrap_or_default();
    eventually("the command to return", || shell().ends_with('\n'));
    sh(&env, &format!("{tmux} kill-server"));
    let environment = format!("/proc/{}/environ", shell().trim());
    eventually("the shell to end", || fs::read(&environment).unwrap_or_default().is_empty());
    for _ in 0..3 {
        let row = env.rows().remove(0);
        eventually("a step", || env.rows()[0] != row);
    }
}

#[test]
fn the_next_command_comes_after_a_detached_one_and_can_end_it() {
    let env = TestEnv::new();
    for (detached, next) in [
        ("scroll --interval 10ms A title that is too long for the row", "print New"),
        ("scroll --interval 10ms short", "clear"),
        ("print --for 1h SMOKE", "clear --notices"),
        ("bar --for 1h 50", "clear --notices"),
        ("backlight off --for 1h", "backlight toggle"),
    ] {
        env.run(&format!("{detached} --detach"));
        assert_eq!(env.processes().len(), 1, "{detached}");
        env.run(next);
        await_no_process(&env);
        assert_eq!(env.rows()[0], if next == "print New" { "New" } else { "" });
    }
}

#[test]
fn no_process_stays_if_nothing_is_left_to_do_or_nothing_was_shown() {
    let env = TestEnv::with_config("[i2c]");
    for (line, stdin) in [
        ("print hi", ""),
        ("print --scroll", "hi\n"),
        ("backlight on", ""),
        ("print --for 1h --row 9 hi", ""),
        ("print --for 1h --config nowhere hi", ""),
        ("bar --stale 1h abc", ""),
        ("scroll --sim=board=pcf8574:3f hi", ""),
    ] {
        assert_eq!(env.output(&format!("{line} --detach"), stdin), env.output(line, stdin));
        assert_eq!(env.processes(), [], "{line}");
    }
}

#[test]
fn a_bar_with_no_value_gives_its_status_at_once_and_leaves_the_mark_to_its_background() {
    let env = TestEnv::new();
    env.run("print 21C");
    assert!(env.fails(2, "bar --stale 1h --detach", "").contains("no number came"));
    kill(env.processes()[0], Signal::SIGTERM).unwrap();
    env.await_row(1, "--");
}

#[test]
fn a_signal_to_the_foreground_ends_the_whole_command() {
    for signal in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP, Signal::SIGKILL] {
        let env = TestEnv::new();
        let arguments = ["print", "--stale", "1h", "--detach"];
        let mut pipe = Running::of(env.program_with_default_signals(LCD).args(arguments));
        pipe.send("21\n");
        env.await_row(1, "21");
        let _open = pipe.child().stdin.take();
        pipe.signal(signal);
        assert_eq!(pipe.output().status.signal(), Some(signal as i32));
        assert_eq!(env.codes(1), b"--");
        await_no_process(&env);
    }
}

#[test]
fn detach_refuses_what_must_stay_in_the_foreground() {
    let env = TestEnv::new();
    for line in ["print --stdout x", "print --page 1s x", "bar --stdout 1", "backlight on --hold"] {
        env.refuses(&format!("{line} --detach"), "cannot be used with");
    }
}

#[test]
fn a_reading_that_keeps_a_terminal_waiting_names_detach() {
    let env = TestEnv::new();
    let mut hints = std::iter::successors(Some(100), |time| Some(time * 2))
        .take(8)
        .map(|time| env.hints(&format!("print --stale {time}ms 21C")));
    // A reading that is stale before its first frame is over keeps nobody waiting.
    assert!(hints.any(|hints| hints.contains("add --detach")));
    assert_eq!(env.hints("print --stale 1h --detach 21C"), "");
    assert_eq!(env.hints("scroll --detach fits"), "");
}
