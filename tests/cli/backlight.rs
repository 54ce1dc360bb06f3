use nix::sys::signal::Signal;

use crate::env::{GPIO, TestEnv, eventually};

#[test]
fn a_colour_lasts_through_later_prints() {
    let env = TestEnv::with_config(format!("{GPIO}[backlight]\nwhite=5\nred=6\ngreen=7"));
    env.run("backlight GREEN red");
    assert!(env.run("print x").0.ends_with("backlight red green\n"));
    env.refuses("backlight blue", "add `blue`");
    env.refuses("backlight 50%", "kernel LED");
    env.refuses("backlight red off", "only colours");
    env.refuses("backlight 101%", "0% to 100%");
}

#[test]
fn a_mixed_colour_is_stored_as_its_two_colours() {
    let env = TestEnv::with_config("[i2c]\nboard = 'adafruit-plate'");
    for (words, expected) in [
        ("yellow", "red green"),
        ("cyan", "green blue"),
        ("Magenta", "red blue"),
        ("teal", "green blue"),
        ("violet", "red blue"),
        ("yellow blue", "red green blue"),
        ("purple", "red blue"),
    ] {
        env.run(&format!("backlight {words}"));
        assert_eq!(env.record()["backlight"], expected, "{words}");
    }
    env.refuses("backlight orange", "yellow, cyan, magenta");
}

#[test]
fn a_light_on_a_line_says_how_a_pwm_pin_can_dim_it() {
    let env = TestEnv::with_config(format!("{GPIO}[backlight]\nline = 12"));
    env.refuses("backlight 40%", "`pwm-leds` node in the device tree");
}

#[test]
fn a_wiring_without_a_backlight_says_how_to_add_one() {
    TestEnv::with_config(GPIO).refuses("backlight on", "[backlight]");
}

#[test]
fn hold_stays_running_and_keeps_nobody_out() {
    let env = TestEnv::new();
    let mut holder = env.start("backlight 40% --hold");
    eventually("the light", || env.record()["backlight"] == "40%");
    env.run("backlight off");
    assert!(!holder.has_ended());
    holder.signal(Signal::SIGTERM);
    holder.output();
    assert_eq!(env.record()["backlight"], "off");
}

#[test]
fn toggle_returns_to_the_last_setting_that_was_lit() {
    let env = TestEnv::new();
    for (words, expected) in [
        ("toggle", "off"),
        ("toggle", "on"),
        ("red green", "red green"),
        ("off", "off"),
        ("off", "off"),
        ("Toggle", "red green"),
        ("toggle --for 1ms", "red green"),
        ("toggle", "off"),
    ] {
        env.run(&format!("backlight {words}"));
        assert_eq!(env.record()["backlight"], expected, "{words}");
    }
    env.run("init");
    env.run("backlight off");
    env.run("backlight toggle");
    assert_eq!(env.record()["backlight"], "on");
}

#[test]
fn a_colour_is_given_in_hex_or_dimmed() {
    let env = TestEnv::new();
    for (words, expected) in [
        ("#FF8000", "#ff8000"),
        ("102030", "#102030"),
        ("#000000", "off"),
        ("red 40%", "#660000"),
        ("1% green blue", "#000303"),
        ("#ff8000 50%", "#804000"),
        ("red 100%", "red"),
        ("red 0%", "off"),
        ("white 40%", "40%"),
    ] {
        env.run(&format!("backlight {words}"));
        assert_eq!(env.record()["backlight"], expected, "{words}");
    }
    for words in ["red toggle", "40% 50%", "red #00ff00", "#00ff00 red"] {
        env.refuses(&format!("backlight {words}"), "only colours");
    }
    env.refuses("backlight #f80", "#RRGGBB");
    env.refuses("backlight +f8000", "#RRGGBB");
}
