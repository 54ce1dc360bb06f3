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
