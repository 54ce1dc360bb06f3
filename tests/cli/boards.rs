//! Tests of the known I2C boards, which differ in how they control the backlight and in how they
//! connect to the LCD controller.

use crate::env::{Printed, TestEnv};

const MIXING: [&str; 4] = ["grove-rgb", "grove-rgb-v5", "waveshare-rgb", "dfrobot-rgb"];

fn board(name: &str) -> TestEnv {
    TestEnv::with_config(format!("[display]\nsize = '16x2'\n[i2c]\nboard = '{name}'"))
}

/// Runs a command, and returns each colour that the simulated backlight changed to, in order.
fn changes(env: &TestEnv, line: &str) -> Vec<String> {
    let output = env.output(&format!("-vv {line}"), "");
    let trace = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success() && !trace.contains("timing fault"), "{trace}");
    let colours = trace.lines().filter_map(|line| line.strip_prefix("lcd: the backlight turned "));
    colours.map(String::from).collect()
}

fn caption(printed: &Printed) -> &str {
    printed.0.trim_end().rsplit('┘').next().unwrap().trim()
}

#[test]
fn every_board_gets_a_config_that_works_as_it_is() {
    let backpacks = [
        ("pcf8574", 0x27, 4),
        ("mjkdz", 0x20, 4),
        ("adafruit-backpack", 0x20, 4),
        ("adafruit-plate", 0x20, 2),
        ("plate-clone", 0x20, 2),
    ];
    let native = ["grove", "waveshare", "dfrobot"].into_iter().chain(MIXING);
    let help = TestEnv::new().run("config --help").0;
    for (name, address, rows) in backpacks.into_iter().chain(native.map(|name| (name, 0x3E, 2))) {
        assert!(help.contains(name));
        // The simulator takes its wiring from the config, so a print would succeed even with the
        // config of the wrong board. Check the board's name and address explicitly.
        let config = TestEnv::new().run(&format!("config --board {name}")).0;
        assert!(config.contains(&format!("\nboard = \"{name}\"")), "{config}");
        assert!(config.contains(&format!("\naddress = {address:#x}")), "{config}");
        let env = TestEnv::with_config(config);
        assert_eq!(env.rows().len(), rows);
        let printed = env.run("print 21°é");
        assert_eq!((printed.glass()[0], caption(&printed)), ("21°é", ""), "{name}");
        env.run("init");
    }
    TestEnv::new().refuses("config --board plate", "did you mean `adafruit-plate`?");
    TestEnv::new().refuses("config --board grove --size 40x4", "one controller");
}

#[test]
fn a_print_neither_flashes_nor_relights_and_brings_the_colour_back_after_a_power_cut() {
    let mut cases = MIXING.map(|name| (name, "ff8001", "#ff8001")).to_vec();
    cases.extend([("waveshare", "40%", "#666666"), ("adafruit-plate", "red blue", "#ff00ff")]);
    for (name, setting, colour) in cases {
        let env = board(name);
        assert_eq!(changes(&env, "print x").last().unwrap(), "#ffffff", "{name}");
        env.run(&format!("backlight {setting}"));
        assert_eq!(changes(&env, "print y"), [""; 0], "{name}");
        assert_eq!(changes(&env, "--sim=power-cycle print z").last().unwrap(), colour, "{name}");
        assert_eq!(changes(&env, "backlight toggle").last().unwrap(), "off", "{name}");
        assert_eq!(changes(&env, "print y"), [""; 0], "{name}");
        assert_eq!(changes(&env, "--sim=power-cycle print z"), [""; 0], "{name}");
        assert_eq!(changes(&env, "backlight toggle").last().unwrap(), colour, "{name}");
    }
}

#[test]
fn each_backlight_refuses_what_it_cannot_show() {
    board("grove").refuses("backlight off", "no backlight");
    board("waveshare").refuses("backlight red", "one colour");
    board("pcf8574").refuses("backlight #ff0000", "no red");
    let plate = board("adafruit-plate");
    plate.refuses("backlight #ff8000", "only on or off");
    plate.refuses("backlight red 40%", "only on or off");
    assert_eq!(caption(&plate.run("backlight #00FFFF")), "backlight #00ffff");
}

#[test]
fn the_plates_clone_has_one_light_on_a5_and_the_plates_config_names_it() {
    let env = board("plate-clone");
    env.refuses("backlight red", "no red");
    assert_eq!(env.run("--sim=press=left buttons --count 1").0, "left\n");
    env.write("lcd.toml", "[i2c]\nboard = 'plate-clone'\n[buttons]\nok = 'A5'");
    assert!(env.fails(2, "print x", "").contains("bit 5"));

    for flags in ["config --board adafruit-plate", "--sim=board=plate-clone config --i2c"] {
        let config = TestEnv::new().run(flags).0;
        assert!(config.contains("\nboard = \"adafruit-plate\""), "{config}");
        assert!(config.contains("LCD RGB KEYPAD") && config.contains("plate-clone"), "{config}");
    }
}

#[test]
fn a_native_controller_is_never_read() {
    let env = board("grove-rgb");
    for line in ["busy", "show --read"] {
        env.refuses(line, "a read can lock the AIP31068");
    }
    env.run("doctor");
    assert_eq!(env.run("raw --data 0x41").glass()[0], "A");
}

#[test]
fn the_plate_is_read_like_any_backpack() {
    let env = board("adafruit-plate");
    env.run("print héllo");
    for conditions in ["i2c-khz=100", "i2c-max=24", "smbus"] {
        env.run(&format!("--sim={conditions} busy"));
        assert!(env.run(&format!("--sim={conditions} show --read")).0.starts_with("héllo"));
    }
    let report = env.output("--sim=stuck=d5:1 busy", "");
    assert_eq!(report.status.code(), Some(3));
    assert!(String::from_utf8_lossy(&report.stdout).contains("D5"));
}
