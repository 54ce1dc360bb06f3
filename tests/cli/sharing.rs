use std::{fs, os::unix::process::ExitStatusExt};

use nix::{
    fcntl::{Flock, FlockArg},
    sys::signal::Signal,
};

use crate::env::{LCD, Running, TestEnv, eventually};

const LONG: &str = "'a text that is too long for the row'";

#[test]
fn a_hundred_prints_at_once_all_succeed_and_none_is_torn() {
    let env = TestEnv::new();
    let message = |index: usize| format!("{index:04}").repeat(5);
    let start = |index| {
        env.start(&format!("print --timeout 60s --row {} {}", index % 4 + 1, message(index)))
    };
    for running in (0..100).map(start).collect::<Vec<_>>() {
        running.finish();
    }
    for (row, text) in env.run("show --read").0.lines().enumerate() {
        assert!((row..100).step_by(4).any(|index| text == message(index)), "{text}");
    }
}

#[test]
fn waiting_for_the_lock_times_out() {
    let env = TestEnv::new();
    env.run("print kept");
    let mut files = fs::read_dir(env.path("state")).unwrap().map(|entry| entry.unwrap().path());
    let node = files.find(|path| path.to_string_lossy().ends_with("panel")).unwrap();
    let lock = Flock::lock(fs::File::open(node).unwrap(), FlockArg::LockExclusive).unwrap();

    let (patient, output) =
        (env.start("print --timeout 60s --row 2 later"), env.output("print --timeout 20ms x", ""));
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("timed out after 20ms"));
    drop(lock);
    assert_eq!(patient.finish().glass(), ["kept", "later", "", ""]);
}

#[test]
fn a_pipe_a_marquee_and_a_print_run_side_by_side() {
    let env = TestEnv::new();
    let mut marquee = env.start(&format!("scroll --row 2 --interval 1ms {LONG}"));
    let mut pipe = env.start("print --row 3-4 --interval 0s");
    for count in 1..=10 {
        pipe.send(format!("line {count}\n"));
        env.run(&format!("print --row 1 cron {count}"));
    }
    pipe.finish();
    let read = env.run("show --read").0;
    let rows: Vec<_> = read.lines().map(str::trim_end).collect();
    assert_eq!([rows[0], rows[2], rows[3]], ["cron 10", "line 9", "line 10"]);
    assert!(!marquee.has_ended());
}

#[test]
fn a_signal_ends_a_command_with_the_status_of_that_signal() {
    for signal in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP] {
        for command in ["print --row 1", "scroll --interval 1h"] {
            let env = TestEnv::new();
            let mut running =
                Running::of(env.program_with_default_signals(LCD).args(command.split(' ')));
            running.send("idle\n");
            env.await_row(1, "idle");
            running.signal(signal);
            eventually("the end", || running.has_ended());
            let output = running.output();
            assert_eq!((output.status.signal(), output.stderr), (Some(signal as i32), Vec::new()));
        }
    }
}

#[test]
fn nohup_is_respected() {
    let env = TestEnv::new();
    let mut running = Running::of(env.program("nohup").args([LCD, "print", "--row=1"]));
    running.send("before\n");
    env.await_row(1, "before");
    running.signal(Signal::SIGHUP);
    running.send("after\n");
    assert_eq!(running.finish().glass()[0], "after");
}

#[test]
fn ctrl_z_never_keeps_the_lock() {
    let env = TestEnv::new();
    let arguments = ["scroll", "--interval=0s", LONG];
    let mut marquee = Running::of(env.program_with_default_signals(LCD).args(arguments));
    eventually("the marquee", || !env.rows()[0].is_empty());
    let status = format!("/proc/{}/status", marquee.child().id());
    for _ in 0..30 {
        marquee.signal(Signal::SIGTSTP);
        eventually("the stop", || fs::read_to_string(&status).unwrap().contains("State:\tT"));
        env.run("print --timeout 0s --row 2 free");
        marquee.signal(Signal::SIGCONT);
        env.run("show");
    }
}
