use std::{fs, io::Read, os::unix::process::ExitStatusExt};

use nix::sys::signal::Signal;

use crate::env::{GPIO, Running, TestEnv, eventually, shipped};

const PLATE: &str = "[display]\nsize = '16x2'\n[i2c]\nboard = 'adafruit-plate'\n";

#[test]
fn each_press_is_one_line_on_an_expander_and_on_gpio() {
    let env = TestEnv::with_config(format!("{PLATE}[buttons]\n'Next song' = 26"));
    env.run("print hello");
    let presses = "'--sim=press=left,press=left,press=next song,press=select,press=up'";
    assert_eq!(
        env.run(&format!("{presses} buttons --count 4")).0,
        "left\nleft\nNext song\nselect\n"
    );
    assert_eq!(env.run(&format!("{presses} buttons --count 0")).0, "");
    assert_eq!(env.codes(1), b"hello");
}

#[test]
fn a_power_cut_presses_nothing_and_the_buttons_work_after_it() {
    let env = TestEnv::with_config(PLATE);
    let presses = ["press=up"; 12].join(",");
    let mut buttons = env.start(&format!("--sim={presses} buttons --count 12"));
    eventually("the last press", || {
        env.run("--sim=power-cycle print x");
        buttons.has_ended()
    });
    assert_eq!(buttons.finish().0, "up\n".repeat(12));
}

#[test]
fn it_ends_when_nobody_listens_or_at_a_signal() {
    let env = TestEnv::with_config(format!("{GPIO}[buttons]\nnext = 26"));
    let script = "lcd --sim=press=next buttons | head -n 1";
    assert_eq!(Running::of(env.program("sh").args(["-c", script])).finish().0, "next\n");

    // Wait for the first press to be printed. The command is then in its main loop, with its signal
    // handlers installed, so the test shows that the loop checks for signals.
    let mut buttons = env.start("--sim=press=next buttons");
    buttons.child().stdout.as_mut().unwrap().read_exact(&mut [0; 5]).unwrap();
    buttons.signal(Signal::SIGTERM);
    assert_eq!(buttons.output().status.signal(), Some(Signal::SIGTERM as i32));
}

#[test]
fn it_says_how_to_add_a_button() {
    TestEnv::with_config(GPIO).refuses("buttons", "under [buttons]");
    TestEnv::with_config(PLATE).refuses("--sim=press=ok buttons", "cannot press `ok`");
}

#[test]
fn doctor_warns_of_a_setting_that_has_become_a_button() {
    for (key, advice) in [
        ("active_low = 0", "write true or false"),
        ("edges = 2", "under [knobs]"),
        ("Debounce = 50", "take the key out"),
    ] {
        let report = TestEnv::with_config(format!("{GPIO}[buttons]\n{key}")).run("doctor --json");
        let warning = report.json()["warnings"][0]["message"].to_string();
        assert!(warning.contains("name of a button") && warning.contains(advice), "{warning}");
    }
}

#[test]
fn the_manuals_blocks_for_buttons_and_a_knob_work_once_merged_as_advised() {
    let page = fs::read_to_string(shipped("docs/wiring.md")).unwrap();
    let blocks: Vec<_> =
        page.split("```").filter_map(|part| part.strip_prefix("toml\n[buttons]")).collect();
    let env = TestEnv::with_config(format!("[buttons]{}[buttons]{}", blocks[0], blocks[1]));
    env.refuses("buttons", "`[buttons]` repeats an earlier section; merge the two");
    env.write("lcd.toml", format!("[buttons]{}{}", blocks[0], blocks[1]));
    let touches = "--sim=press=next,press=select,turn=volume:1";
    assert_eq!(env.run(&format!("{touches} buttons --count 3")).0, "next\nselect\nvolume right\n");
}

#[test]
fn a_button_turns_the_page_of_watch() {
    let env = TestEnv::with_config(PLATE);
    let script = "lcd --sim=press=right buttons | lcd watch --keys --page 1h 'printf \"one\\ftwo\"' >/dev/null";
    let _pipeline = Running::of(env.program("sh").args(["-c", script]));
    env.await_row(1, "two");
}

#[test]
fn a_stuck_bus_presses_nothing() {
    let env = TestEnv::with_config(PLATE);
    assert!(env.fails(1, "--sim=sda-low buttons --count 1", "").contains("lcd doctor"));
}

#[test]
fn a_long_press_is_told_from_a_short_one_on_an_expander_and_on_gpio() {
    let env = TestEnv::with_config(format!("{PLATE}[buttons]\nnext = 26"));
    for name in ["up", "next"] {
        let presses = format!("--sim=press={name}:100ms,press={name}:1h");
        let printed = env.run(&format!("{presses} buttons --long 2s --count 2")).0;
        assert_eq!(printed, format!("{name}\n{name} long\n"));
    }
    assert_eq!(env.run("--sim=press=up:300ms,press=left buttons --count 2").0, "up\nleft\n");
    let printed = env.run("--sim=press=up:1s,press=down:1h buttons --long 100ms --count 2").0;
    assert_eq!(printed, "up long\ndown long\n", "the release of a long press prints nothing");
}

#[test]
fn a_long_press_turns_the_page_as_a_short_one_does() {
    let env = TestEnv::new();
    let mut watch = env.start("watch --keys --page 1h 'printf \"one\\ftwo\\fthree\"'");
    env.await_row(1, "one");
    watch.send("left long\n");
    env.await_row(1, "three");
}

#[test]
fn a_knob_needs_no_button_and_its_clicks_count_but_are_never_long() {
    let env = TestEnv::with_config(format!("{GPIO}[knobs]\nVolume = ['GPIO5', 6]\nedges = 2"));
    let printed = env.run("--sim=turn=volume:-2,turn=volume:9 buttons --long 1ms --count 3").0;
    assert_eq!(printed, "Volume left\nVolume left\nVolume right\n");
    env.refuses("--sim=turn=dial:1 buttons", "cannot turn `dial`");
}

#[test]
fn a_bad_knob_is_refused_with_its_cause() {
    for (knobs, cause) in [
        ("v = ['A0', 'GPIO6']", "polled too slowly"),
        ("v = ['GPIO5', 6]", "bit `6` of the expander"),
        ("v = 'GPIO5'", "needs two lines"),
        ("v = ['GPIO5', 'GPIO6', 'GPIO13']", "needs two lines"),
        ("v = ['GPIO5', 'gpio5']", "v A and v B are both on"),
        ("v = ['GPIO5', 'wpi3']", "wiringPi"),
        ("' ' = ['GPIO5', 'GPIO6']", "a knob cannot be called"),
        ("[buttons]\nv = ['GPIO5', 'GPIO6']", "under [knobs]"),
        ("edges = 3", "use one of 4, 2"),
    ] {
        TestEnv::with_config(format!("{PLATE}[knobs]\n{knobs}")).refuses("buttons", cause);
    }
}

#[test]
fn only_a_knob_of_the_config_turns_the_pages_back() {
    let env = TestEnv::with_config("[knobs]\nDial = [5, 6]");
    let mut watch = env.start("watch --keys --page 1h 'printf \"one\\ftwo\\fthree\"'");
    env.await_row(1, "one");
    watch.send("other left\n");
    env.await_row(1, "two");
    watch.send("Dial left\n");
    env.await_row(1, "one");
}

#[test]
fn repeats_count_and_are_skipped_while_the_pipe_is_unread() {
    let env = TestEnv::with_config(PLATE);
    let script = "lcd --sim=press=up:1h buttons --long 1ms --repeat 1ms --count 3 | cat";
    let printed = Running::of(env.program("sh").args(["-c", script])).finish().0;
    assert_eq!(printed, "up long\n".repeat(3));

    let mut unread = env.start("--sim=press=up:1s,press=down buttons --repeat 1ms --count 2");
    eventually("the second line", || unread.has_ended());
    assert_eq!(unread.finish().0, "up\ndown\n");
}

/// Returns the shell script in the manual's `page` that contains `text`.
fn recipe(page: &str, text: &str) -> String {
    let page = fs::read_to_string(shipped(page)).unwrap();
    let mut scripts = page.split("```").filter_map(|part| part.strip_prefix("sh\n"));
    scripts.find(|script| script.contains(text)).unwrap().into()
}

#[test]
fn the_manuals_volume_notice_follows_the_knob_within_its_range() {
    let script = recipe("docs/program.md", "lcd bar").replace("--for 2s", "--for 1h");
    for (touches, share) in [
        ("turn=volume:30,press=select,turn=volume:-3", " 94%"),
        ("turn=volume:-30,turn=volume:1", "  2%"),
        ("outage=silent:0s:2s,turn=volume:1", " 52%"),
    ] {
        let env = TestEnv::with_config("[i2c]\n[buttons]\nselect = 13\n[knobs]\nvolume = [5, 6]");
        let _recipe = Running::of(env.program("sh").env("LCD_SIM", touches).args(["-c", &script]));
        eventually(share, || {
            let row = &env.rows()[1];
            row.starts_with("Vol") && row.ends_with(share)
        });
    }
}

#[test]
fn the_manuals_second_program_acts_only_on_a_long_press_of_its_own_button() {
    let recipe = recipe("docs/wiring.md", "lcd-power.toml").replace("/etc/", "./");
    let script = format!("sudo() {{ echo \"$1\"; }}\n{}", recipe.replace("3s", "1s --count 1"));
    let env = TestEnv::with_config(format!("{GPIO}[buttons]\nnext = 26"));
    env.write("lcd-power.toml", format!("{GPIO}[buttons]\npower = 'GPIO16'"));
    for (touch, commands) in [("press=power", "cp\n"), ("press=power:1h", "cp\npoweroff\n")] {
        let mut shell = env.program("sh");
        let output = Running::of(shell.env("LCD_SIM", touch).args(["-c", &script])).output();
        assert_eq!(String::from_utf8_lossy(&output.stdout), commands);
    }
}
