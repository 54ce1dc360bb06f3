use nix::sys::signal::Signal;
use serde_json::Value;

use crate::env::{GPIO, LCD, LOW_LINES, READS, Running, TestEnv, eventually};

/// Returns the faults that `lcd busy --json` reports when the simulator is given `defects`. Text is
/// printed first, so that the panel is not in its power-on state.
fn faults(config: &str, defects: &str) -> Vec<Value> {
    let env = TestEnv::with_config(config);
    env.run("print é");
    env.run(&format!("--sim={defects} print Test Message"));
    let output = env.output(&format!("--sim={defects} busy --json"), "");
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &report["ok"]), (Some(3), &false.into()), "{defects}");
    report["faults"].as_array().unwrap().clone()
}

#[track_caller]
fn assert_blames(config: &str, defects: &str, expected: &[(&str, &str)]) {
    let faults = faults(config, defects);
    let is_right = |(fault, (pin, words)): (&Value, &(&str, &str))| {
        fault["pin"].as_str().unwrap_or("") == *pin
            && fault["message"].as_str().unwrap().contains(words)
    };
    assert!(
        faults.len() == expected.len() && faults.iter().zip(expected).all(is_right),
        "{defects}: {faults:#?}"
    );
}

fn buses() -> [(String, std::ops::Range<u8>); 3] {
    [
        (format!("{GPIO}{READS}"), 4..8),
        (format!("{GPIO}{READS}{LOW_LINES}"), 0..8),
        ("[i2c]".into(), 4..8),
    ]
}

#[test]
fn the_oscillator_is_measured_and_the_screen_put_back() {
    for (config, _) in buses() {
        for khz in [190, 270, 350] {
            let env = TestEnv::with_config(&config);
            env.run("print 30°C é");
            let report = env.run(&format!("--sim=khz={khz} busy --json")).json();
            assert!(report["oscillator_khz"].as_i64().unwrap().abs_diff(khz) <= 10, "{report}");
            assert_eq!(env.run("show --read --format json").json(), env.record());
        }
    }
}

#[test]
fn a_stuck_data_line_is_blamed_alone() {
    for (config, lines) in buses() {
        for pin in lines.map(|line| format!("d{line}")) {
            assert_blames(&config, &format!("stuck={pin}:0"), &[(&pin, "stuck low")]);
            assert_blames(&config, &format!("stuck={pin}:1"), &[(&pin, "stuck high")]);
        }
    }
    assert_blames("", "stuck=d4:1,stuck=d6:0", &[("d4", "pin 11"), ("d6", "pin 13")]);
}

#[test]
fn a_short_is_blamed_on_both_its_lines() {
    for (config, lines) in buses() {
        for (a, b) in lines.flat_map(|a| (a + 1..8).map(move |b| (a, b))) {
            let [first, second] =
                [(a, b), (b, a)].map(|(pin, to)| (format!("d{pin}"), format!("shorted to D{to}")));
            assert_blames(
                &config,
                &format!("short=d{a}:d{b}"),
                &[(&first.0, &first.1), (&second.0, &second.1)],
            );
        }
    }
}

#[test]
fn other_faults_are_told_apart_from_a_data_line() {
    for (config, _) in buses() {
        assert_blames(&config, "unplugged", &[("", "nothing answers")]);
        assert_blames(&config, "stuck=e:0", &[("", "nothing answers")]);
        assert_blames(&config, "stuck=rw:0", &[("", "nothing answers")]);
        assert_blames(&config, "hung", &[("", "never clears")]);
        assert_blames(&config, "stuck=rs:0", &[("rs", "stuck low")]);
        assert_blames(&config, "stuck=rs:1", &[("rs", "stuck high")]);
        assert_blames(&config, "dead-cell=45", &[("", "the first at 0x45")]);
    }
    assert_blames("[display]\nsize = '40x4'", "stuck=e2:0", &[("", "E2")]);
}

#[test]
fn the_advice_for_a_slow_panel_makes_it_safe() {
    let env = TestEnv::new();
    let table = String::from_utf8(env.output("--sim=khz=80 busy", "").stdout).unwrap();
    assert!(table.contains("NOT SAFE") && table.contains("set oscillator_khz = 72"), "{table}");
    env.write("lcd.toml", "[timing]\noscillator_khz = 72");
    assert!(env.run("--sim=khz=80 busy").0.ends_with("no fault found\n"));
}

#[test]
fn nothing_reads_without_leave() {
    for config in [GPIO.into(), format!("{GPIO}rw = 27")] {
        let env = TestEnv::with_config(config);
        env.refuses("busy", "5 V");
        env.refuses("show --read", "reads = true");
    }
}

#[test]
fn doctor_exits_3_for_a_fault_and_names_it() {
    let env = TestEnv::with_config(format!("[display]\nsize = '16x1'\n{GPIO}"));
    let report = env.run("doctor --json").json();
    assert!(report["ok"] == true && report["warnings"][0].to_string().contains("split = true"));
    for (arguments, words) in [("--sim=off", "/no/such/chip"), ("-c missing.toml", "cannot read")] {
        let output = env.output(&format!("doctor --json {arguments}"), "");
        let report: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(output.status.code(), Some(3));
        assert!(report["faults"][0].to_string().contains(words), "{report}");
    }
}

#[test]
fn the_test_screens_are_shown_and_the_screen_put_back() {
    let env = TestEnv::with_config("[display]\nsize = '8x2'\nrom = 'a02'");
    env.run("print kept é");
    let printed = env.run("doctor --pattern");
    assert_eq!(printed.glass()[..4], ["████AAAA", "████AAAA", "1>----<1", "2>----<2"]);
    assert!(printed.glass()[4].starts_with('ß'));
    assert_eq!(env.run("show --read").0, "kept é  \n        \n");
}

#[test]
fn a_panel_that_does_not_answer_is_not_read_as_text() {
    let env = TestEnv::new();
    env.run("print kept");
    for defect in ["unplugged", "hung", "stuck=d5:1"] {
        let stderr = env.fails(1, &format!("--sim={defect} show --read"), "");
        assert!(stderr.contains("`lcd busy`"), "{defect}: {stderr}");
    }
}

#[test]
fn doctor_warns_of_a_plate_without_rw_and_of_an_input_on_bit_7() {
    let warnings = |keys: &str| {
        let env = TestEnv::with_config(format!("[i2c]\n{keys}"));
        env.run("doctor --json").json()["warnings"].to_string()
    };
    let plate = "expander = mcp23017\nrs = B7\ne = B5\nd4 = B4\nd5 = B3\nd6 = B2\nd7 = B1\n";
    assert!(warnings(plate).contains(r#"set rw = \"B6\""#));
    assert!(warnings("board = adafruit-plate\nrw = GND").contains("B6"));
    assert_eq!(warnings(&format!("{plate}rw = \"B6\"")), "[]");
    assert_eq!(warnings("board = adafruit-plate"), "[]");

    assert!(warnings(&format!("{plate}rw = B6\n[buttons]\nok = A7")).contains("move `ok`"));
    assert_eq!(warnings(&format!("{plate}rw = B6\n[buttons]\nok = A6")), "[]");
    assert!(warnings("expander = mcp23008\nrw = 0\nd7 = 7").contains("move D7"));
}

#[test]
fn a_test_screen_stays_visible_while_watch_draws_beneath_it() {
    let env = TestEnv::with_config("[display]\nsize = '8x2'");
    let _watch = env.start("watch -n 50ms 'echo x >>runs; wc -l <runs'");
    // On the simulator, `doctor --pattern` waits at each test screen only if stdin is a terminal.
    let terminal = nix::pty::openpty(None, None).unwrap();
    let mut doctor = env.program(LCD);
    let mut doctor = Running::of(doctor.args(["doctor", "--pattern"]).stdin(terminal.slave));
    env.await_row(1, "████AAAA");
    let before = env.runs();
    eventually("watch to draw", || env.runs() > before + 6);
    assert_eq!(env.run("show --read").0, "████AAAA\n████AAAA\n");

    doctor.signal(Signal::SIGTERM);
    doctor.output();
    assert!(env.rows()[0].parse::<u32>().is_ok());
}

#[test]
fn each_healthy_panel_that_has_been_measured_prints_and_has_no_fault() {
    for panel in
        ["home-us=40,clear-us=1600", "home-us=40,clear-us=2400", "home-us=2600,clear-us=2600"]
    {
        let env = TestEnv::new();
        let sim = format!("--sim=khz=270,{panel}");
        assert_eq!(env.run(&format!("{sim} print hello world")).glass()[0], "hello world");
        let report = env.run(&format!("{sim} busy --json")).json();
        assert!(report["timing_safe"] == true && report["oscillator_khz"].is_null(), "{report}");
        assert_eq!(report["checks"]["busy_flag"], true);
        let timings = report["timings"].as_array().unwrap().iter();
        let timings: Vec<_> =
            timings.map(|row| format!("{} {}", row["name"], row["datasheet_us"])).collect();
        assert_eq!(
            timings.join(", "),
            r#""return home" 1530, "set address" 39, "write data" 43, "clear display" 1530"#
        );
        assert!(env.run(&format!("{sim} busy")).0.contains("timing           safe"));
    }
}

#[test]
fn a_quick_return_home_does_not_hide_a_slow_panel() {
    let output = TestEnv::new().output("--sim=khz=120,home-us=90 busy --json", "");
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &report["timing_safe"]), (Some(3), &false.into()));
    assert_eq!(report["oscillator_khz"], 120);
    assert!(report["faults"][0].to_string().contains("set oscillator_khz = 108"), "{report}");
}

#[test]
fn a_panel_that_is_disturbed_during_the_test_is_not_blamed_for_what_follows() {
    for steps in [300, 3000, 9000] {
        let output = TestEnv::new().output(&format!("--sim=power-cycle={steps} busy"), "");
        let report = String::from_utf8(output.stdout).unwrap();
        assert_eq!(output.status.code(), Some(3), "{steps}: {report}");
        assert_eq!(report.matches("fault:").count(), 1, "{report}");
        assert!(report.contains("passed the next"), "{report}");
    }
}
