//! Runs the programs that own a panel through one pipe: those in `docs/program.md`, and
//! `examples/thermostat.py`.

use std::{fs, process::Command};

use nix::{
    sys::signal::{Signal, kill, killpg},
    unistd::Pid,
};

use crate::{
    env::{Running, TestEnv, eventually, shipped},
    outages::{plug_in, unplug},
};

const PLATE: &str = "[display]\nsize = '16x2'\n[i2c]\nboard = 'adafruit-plate'";

fn plate() -> TestEnv {
    let env = TestEnv::with_config(PLATE);
    env.write("sensor", "18250\n");
    env.run("clear");
    env
}

fn thermostat(env: &TestEnv) -> Command {
    let mut command = env.program("python3");
    command.args([&shipped("examples/thermostat.py"), "sensor"]);
    command
}

fn blocks(language: &str) -> Vec<String> {
    let page = fs::read_to_string(shipped("docs/program.md")).unwrap();
    page.split("```").filter_map(|part| Some(part.strip_prefix(language)?.into())).collect()
}

/// Returns the running `lcd` processes of this test that have `command` as their first argument.
/// Such a process need not be a descendant any more, so it is known by its working directory.
fn processes(env: &TestEnv, command: &str) -> Vec<Pid> {
    let home = env.path("").canonicalize().unwrap();
    let mut found = Vec::new();
    for entry in fs::read_dir("/proc").unwrap().map(Result::unwrap) {
        let arguments = fs::read(entry.path().join("cmdline")).unwrap_or_default();
        if arguments.starts_with(format!("lcd\0{command}\0").as_bytes())
            && fs::read_link(entry.path().join("cwd")).is_ok_and(|directory| directory == home)
        {
            found.extend(entry.file_name().to_str().unwrap().parse().map(Pid::from_raw));
        }
    }
    found
}

fn await_pipe(env: &TestEnv) -> Pid {
    let mut pipe = None;
    eventually("lcd print", || {
        pipe = processes(env, "print").pop();
        pipe.is_some()
    });
    pipe.unwrap()
}

/// Ends a program as Ctrl-C does with SIGINT, or as `systemctl stop` does with SIGTERM. Asserts that
/// it succeeds and leaves no `lcd` behind.
#[track_caller]
fn stop(env: &TestEnv, mut program: Running, signal: Signal) {
    if signal == Signal::SIGTERM {
        kill(await_pipe(env), signal).unwrap();
    }
    killpg(Pid::from_raw(program.child().id() as i32), signal).unwrap();
    assert!(program.child().wait().unwrap().success());
    assert_eq!(processes(env, "print"), []);
    eventually("lcd buttons to end", || processes(env, "buttons").is_empty());
}

#[test]
#[ignore = "it needs python3 and node; .ci/run installs those and runs it"]
fn the_manuals_programs_show_their_screen_under_a_notice_and_say_goodbye() {
    for (interpreter, flag, language) in [("python3", "-c", "python\n"), ("node", "-e", "js\n")] {
        for signal in [Signal::SIGINT, Signal::SIGTERM] {
            let env = plate();
            let arguments = [flag, &blocks(language)[0]];
            let program =
                Running::of(env.program_with_default_signals(interpreter).args(arguments));
            env.await_row(2, "Temp      21.5°C");
            let notice = env.start("print --for 1h 'Door open'");
            env.await_row(1, "Door open");
            notice.terminate();
            env.await_row(2, "Temp      21.5°C");
            stop(&env, program, signal);
            assert_eq!(env.rows(), ["Goodbye", ""], "{interpreter}, {signal}");
        }
    }
}

#[test]
#[ignore = "it needs python3; .ci/run installs that and runs it"]
fn the_manuals_loop_reads_short_and_long_presses() {
    let env = plate();
    let script = format!("import subprocess\n{}", blocks("python\n")[1])
        .replace(r#""buttons", "#, r#""buttons", "--count", "2", "#);
    let mut python = env.program("python3");
    python.env("LCD_SIM", "press=select:2s,press=up").args(["-c", &script]);
    assert_eq!(Running::of(&mut python).finish().0, "select long\nup\n");
}

#[test]
#[ignore = "it needs python3; .ci/run installs that and runs it"]
fn the_thermostats_menu_follows_short_and_long_presses() {
    for (presses, rows) in [
        ("press=down,press=down:1h", ["Room      18.2°C", "Idle      →5.0°C"]),
        ("turn=dial:3,turn=dial:-1,press=left", ["Room      18.2°C", "Heating  →21.0°C"]),
        ("press=select,press=select,press=up", ["   Hysteresis", "-     0.6°C    +"]),
        ("press=select,press=select:2s", ["Room      18.2°C", "Standby  →20.0°C"]),
    ] {
        let env = plate();
        env.write("lcd.toml", format!("{PLATE}\n[knobs]\ndial = ['GPIO5', 'GPIO6']"));
        let _thermostat = Running::of(thermostat(&env).env("LCD_SIM", presses));
        eventually(presses, || env.rows() == rows);
    }
}

#[test]
#[ignore = "it needs python3; .ci/run installs that and runs it"]
fn the_thermostat_regulates_without_its_panel_and_the_newest_screen_returns() {
    let env = plate();
    unplug(&env);
    let mut program = Running::of(&mut thermostat(&env));
    let mut log = program.messages();
    let mut await_log = |text: &str| assert!(log.any(|line| line.contains(text)), "{text}");
    await_log("heating on");
    await_log("still trying");
    plug_in(&env);
    env.await_row(1, "Room      18.2°C");

    unplug(&env);
    env.write("sensor", "23000\n");
    await_log("heating off");
    plug_in(&env);
    env.await_row(1, "Room      23.0°C");
    env.run("print intruder");
    env.await_row(1, "Room      23.0°C");

    for signal in [Signal::SIGKILL, Signal::SIGTERM] {
        let pipe = await_pipe(&env);
        kill(pipe, signal).unwrap();
        env.run("clear");
        eventually("a new lcd", || await_pipe(&env) != pipe);
        env.await_row(1, "Room      23.0°C");
    }
}

#[test]
#[ignore = "it needs python3; .ci/run installs that and runs it"]
fn the_thermostat_says_goodbye_and_leaves_no_lcd_behind_even_without_its_panel() {
    for signal in [Signal::SIGINT, Signal::SIGTERM] {
        for has_panel in [true, false] {
            let env = plate();
            let program = Running::of(&mut thermostat(&env));
            env.await_row(1, "Room      18.2°C");
            if has_panel {
                stop(&env, program, signal);
                assert_eq!(env.rows(), ["Thermostat", "stopped"], "{signal}");
            } else {
                unplug(&env);
                stop(&env, program, signal);
            }
        }
    }
}

#[test]
#[ignore = "it needs python3; .ci/run installs that and runs it"]
fn the_display_class_takes_any_text_and_outlasts_an_lcd_that_is_absent_or_reads_nothing() {
    let script = "\
from thermostat import Display
import sys
if sys.argv[1:]:
    Display.COMMAND = Display.LAST_COMMAND = sys.argv[1:]
with Display() as display:
    for count in range(20000):
        display.show('x' * 1000, count)
    display.show('a\\nb\\x1b[2J\\f\\udc80', None)
";
    for command in [&[][..], &["/no/such/lcd"], &["sleep", "1000"]] {
        let env = plate();
        let mut python = env.program("python3");
        python.env("PYTHONPATH", shipped("examples")).args(["-B", "-c", script]).args(command);
        assert!(Running::of(&mut python).output().status.success(), "{command:?}");
        if command.is_empty() {
            assert_eq!(env.rows(), ["a b [2J ?", "None"]);
        }
    }
}

#[test]
#[ignore = "it needs python3 and node; .ci/run installs those and runs it"]
fn a_program_that_hangs_or_dies_leaves_no_reading() {
    let hangs = "\
from thermostat import Display
import time
Display().show('Temp', 21.5)
time.sleep(1000)
";
    let programs = [
        ("python3", "-Bc", blocks("python\n")[0].clone(), Some(Signal::SIGSTOP)),
        ("node", "-e", blocks("js\n")[0].clone(), Some(Signal::SIGKILL)),
        ("python3", "-Bc", hangs.into(), None),
    ];
    let started = programs.map(|(interpreter, flag, text, signal)| {
        let env = plate();
        let mut command = env.program(interpreter);
        command.env("PYTHONPATH", shipped("examples")).args([flag, &text]);
        let mut program = Running::of(&mut command);
        eventually("a reading", || env.rows()[1].contains("21.5"));
        signal.into_iter().for_each(|signal| program.signal(signal));
        (env, program)
    });
    for (env, _program) in started {
        eventually("the mark", || env.rows() == ["--", ""]);
    }
}

#[test]
#[ignore = "it needs python3; .ci/run installs that and runs it"]
fn the_manuals_menu_moves_only_the_chosen_item() {
    let config = "[display]\nsize = '16x2'\n[buttons]\nnext = 26\nprevious = 20\nselect = 13\n\
                  down = 21\n[knobs]\ndial = [5, 6]\n[i2c]";
    let menu = |env: &TestEnv, touches: &str| {
        let mut python = env.program("python3");
        Running::of(python.env("LCD_SIM", touches).args(["-c", &blocks("python\n")[2]]))
    };
    for (touches, chosen, item_end, other_row) in [
        ("press=down", 0, "last week", "  Albums that we"),
        ("press=next", 1, "lately", "  Podcasts of th"),
        ("press=previous", 0, "> Radio", ""),
        ("outage=silent:0s:2s,press=previous", 0, "> Radio", ""),
    ] {
        let env = TestEnv::with_config(config);
        let _menu = menu(&env, touches);
        let mut rows = Vec::new();
        eventually(item_end, || {
            rows = env.rows();
            rows[chosen].ends_with(item_end)
        });
        assert!(rows[chosen].starts_with("> ") && rows[1 - chosen] == other_row, "{rows:?}");
    }
    let env = TestEnv::with_config(config);
    let printed = menu(&env, "turn=dial:4,press=select").finish().0;
    assert!(printed.lines().any(|line| line == "Albums that were added lately"), "{printed}");
}
