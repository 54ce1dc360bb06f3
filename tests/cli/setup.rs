//! The usual slips of a first set-up, and what `config`, `doctor` and `busy` say about each. Where a
//! message gives a fix, the test applies it.

use nix::sys::signal::Signal;

use crate::env::{GPIO, TestEnv};

const BACKPACK: &str = "[display]\nsize = '16x2'\n[i2c]\n";

/// Runs a command that must find a fault, and returns its report.
#[track_caller]
fn fault(env: &TestEnv, line: &str) -> String {
    let output = env.output(line, "");
    let report = String::from_utf8(output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(3), "lcd {line}: {report}");
    report
}

#[test]
fn with_no_config_both_ways_to_make_one_are_given() {
    let env = TestEnv::new();
    let mut command = env.program(crate::env::LCD);
    command.env_remove("LCD_CONFIG").env("LCD_SIM", "0").env("HOME", env.path("")).arg("show");
    let stderr = String::from_utf8(command.output().unwrap().stderr).unwrap();
    let has_both = stderr.contains("lcd config --i2c --size 16x2 --output /etc/lcd.toml`")
        && stderr.contains("`sudo lcd config --size 16x2 --output /etc/lcd.toml`");
    // If the test machine has a real /etc/lcd.toml, `show` uses that config and does not fail.
    assert!(has_both || std::path::Path::new("/etc/lcd.toml").exists(), "{stderr}");
}

#[test]
fn an_empty_config_is_called_empty_and_the_command_that_is_given_fills_it() {
    for content in ["", "\u{feff}\r\n", "# To do\n"] {
        let env = TestEnv::with_config(content);
        let message = env.fails(2, "--sim=off print x", "");
        assert!(message.contains("lcd.toml is empty"), "{message}");
        env.run(message.split('`').nth(1).unwrap().strip_prefix("lcd ").unwrap());
        assert_eq!(env.run("print hello").glass(), ["hello", ""]);
    }
}

#[test]
fn a_wiringpi_number_is_refused_by_that_name() {
    for number in ["wPi 11", "WPI11", "wiringPi_11", "GPIO. 6"] {
        let env = TestEnv::with_config(GPIO.replace("25", &format!("'{number}'")));
        env.refuses("print x", "wiringPi has numbers of its own; give the header pin");
        env.refuses("print x", "On another board, find the line with `gpioinfo`");
    }
}

#[test]
fn a_size_that_is_only_assumed_gets_a_hint() {
    let env = TestEnv::new();
    for flags in ["", "--i2c", "--board adafruit-backpack"] {
        assert!(env.hints(&format!("config {flags}")).contains("add --size"), "{flags}");
        assert!(env.run(&format!("config {flags}")).0.contains("size = \"20x4\""));
    }
    for flags in ["--size 20x4", "--module PC1602", "--board grove"] {
        assert_eq!(env.hints(&format!("config {flags}")), "", "{flags}");
    }
}

#[test]
fn config_tells_the_boards_apart_and_its_config_works() {
    for (board, address) in [
        ("pcf8574", "0x3f"),
        ("adafruit-backpack", "0x20"),
        ("adafruit-plate", "0x20"),
        ("adafruit-plate", "0x27"),
        ("grove-rgb", "0x3e"),
    ] {
        let env = TestEnv::new();
        let sim = format!("--sim=board={board}:{address}");
        assert_eq!(env.hints(&format!("{sim} config --i2c --size 16x2")), "");
        let config = env.run(&format!("{sim} config --i2c --size 16x2")).0;
        assert!(config.contains(&format!("board = \"{board}\"")), "{config}");
        assert!(config.contains(&format!("address = {address}")), "{config}");
        env.write("lcd.toml", config);
        assert_eq!(env.run(&format!("{sim} print hello")).glass(), ["hello", ""]);
        env.run(&format!("{sim} doctor"));
    }
}

#[test]
fn the_plate_is_still_known_once_lcd_has_used_it() {
    let env = TestEnv::with_config(format!("{BACKPACK}board = 'adafruit-plate'"));
    for line in [
        "print hello",
        "busy",
        "show --read",
        "doctor",
        "init",
        "backlight red green",
        "cursor both",
        "--sim=press=up buttons --count 1",
    ] {
        env.run(line);
        let config = env.run("--sim=16x2,board=adafruit-plate config --i2c").0;
        assert!(config.contains("board = \"adafruit-plate\""), "after {line}: {config}");
        assert!(config.contains("check this") && config.contains("PCF8575"), "{config}");
    }
}

#[test]
fn a_search_that_cannot_get_the_lock_goes_on_and_says_so() {
    let env = TestEnv::new();
    let search = "--sim=board=adafruit-plate --timeout 50ms config --i2c";
    assert!(!env.run(search).0.contains("check this"));
    let _locks = env.hold_locks();
    let config = env.run(search).0;
    assert!(config.contains("board = \"adafruit-plate\""), "{config}");
    assert!(config.contains("check this: another program was using the bus"), "{config}");
}

#[test]
fn a_grove_that_stays_blank_may_be_an_st7032() {
    let report = |board| TestEnv::with_config(format!("{BACKPACK}board = '{board}'")).run("doctor");
    assert!(report("grove").0.contains("ST7032"));
    assert!(!report("grove-rgb").0.contains("ST7032"));
}

#[test]
fn doctor_and_busy_name_the_board_that_the_config_mistakes() {
    for board in ["adafruit-backpack", "adafruit-plate"] {
        let env = TestEnv::with_config(format!("{BACKPACK}address = 0x20"));
        for command in ["doctor", "busy", "doctor"] {
            let report = fault(&env, &format!("--sim=board={board} {command}"));
            assert!(report.contains(&format!("set board = \"{board}\"")), "{report}");
        }
    }
}

#[test]
fn where_reads_cannot_tell_the_chip_config_and_busy_name_the_other_boards() {
    let doubt = "adafruit-plate; if yours is one of them, set `board` to its name";
    for adapter in ["smbus", "i2c-max=26"] {
        let env = TestEnv::new();
        let sim = format!("--sim=board=adafruit-backpack,{adapter}");
        let config = env.run(&format!("{sim} config --i2c")).0;
        assert!(config.contains("board = \"pcf8574\"") && config.contains(doubt), "{config}");
        assert!(env.hints(&format!("{sim} config --i2c")).contains("could not be sure"));
        env.write("lcd.toml", config);
        assert!(env.run(&format!("{sim} doctor")).0.contains(doubt));
        assert!(fault(&env, &format!("{sim} busy")).contains(doubt));
    }
}

#[test]
fn a_stuck_bus_is_named_by_all_three_commands() {
    for (wire, blame) in [("sda-low", "holds SDA low"), ("scl-low", "holds SDA or SCL low")] {
        let env = TestEnv::with_config(BACKPACK);
        for command in ["doctor", "busy"] {
            assert!(fault(&env, &format!("--sim={wire} {command}")).contains(blame), "{command}");
        }
        let output = env.output(&format!("--sim={wire} config --i2c"), "");
        assert!(String::from_utf8(output.stderr).unwrap().contains(blame));
        assert!(String::from_utf8(output.stdout).unwrap().contains("address = 0x27"));
    }
}

#[test]
fn an_address_that_a_driver_owns_is_neither_offered_nor_called_an_expander() {
    let sim = "--sim=board=pcf8574:3f,owned=20";
    for address in ["0x27", "0x20"] {
        let env = TestEnv::with_config(format!("{BACKPACK}address = {address}"));
        let report = fault(&env, &format!("{sim} doctor"));
        assert!(report.contains("try address = 0x3f"), "{report}");
        let messages = report + &env.fails(1, &format!("{sim} print x"), "");
        assert!(!messages.contains("expander") && !messages.contains("unbind"), "{messages}");
    }
}

#[test]
fn the_wrong_bus_and_the_wrong_kind_of_wiring_are_corrected() {
    let env = TestEnv::with_config(format!("{BACKPACK}bus = 0"));
    let report = fault(&env, "--sim=board=pcf8574:3f doctor");
    assert!(report.contains("try bus = 1 and address = 0x3f"), "{report}");
    assert!(!report.contains("switch I2C on"), "{report}");

    env.write("lcd.toml", format!("[display]\nsize = '16x2'\n{GPIO}"));
    let warnings = |sim: &str| env.run(&format!("{sim} doctor --json")).json()["warnings"].clone();
    for board in ["pcf8574", "adafruit-plate", "grove-rgb"] {
        let warning = warnings(&format!("--sim=board={board}"))[0].to_string();
        assert!(warning.contains("lcd config --i2c --size 16x2"), "{warning}");
    }
    assert_eq!(warnings("--sim=board=pcf8574:3c").to_string(), "[]", "that may be an OLED");
}

#[test]
fn a_good_report_ends_with_what_to_try_on_a_blank_display() {
    for (config, can_be_read) in [(BACKPACK, true), (GPIO, false)] {
        let report = TestEnv::with_config(config).run("doctor").0;
        let (_, steps) = report.split_once("If it is blank:").unwrap();
        assert!(steps.contains("contrast trimmer") && steps.contains("--pattern"), "{steps}");
        assert_eq!(steps.contains("lcd busy"), can_be_read, "{steps}");
        assert_eq!(steps.contains("\"PIN22\""), config == GPIO, "{steps}");
    }
}

#[test]
fn writing_into_the_cells_of_a_live_watch_gets_a_hint() {
    for ending in [Signal::SIGTERM, Signal::SIGKILL] {
        let env = TestEnv::new();
        let mut watch = env.start("watch --row 1-2 --col 3 --width 5 echo page");
        env.await_row(1, "  page");
        for line in ["print hello", "print hello", "bar --row 2 --col 7 50"] {
            let hint = env.hints(line);
            assert!(hint.contains("`lcd watch`") && hint.contains("--for"), "{line}: {hint}");
        }
        for line in ["print --row 3 x", "print --col 8 x", "print --for 1ms x", "backlight on"] {
            assert_eq!(env.hints(line), "", "{line}");
        }
        env.run("print 'no hint without a terminal'");

        watch.signal(ending);
        watch.output();
        assert_eq!(env.hints("print hello"), "");
    }
}
