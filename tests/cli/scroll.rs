use nix::sys::signal::Signal;

use crate::env::{Running, TestEnv, changed_data, eventually, traced};

#[test]
fn a_marquee_makes_its_passes_inside_its_region() {
    let env = TestEnv::new();
    env.run("print --row 2 [.]");
    let pass = |flags: &str| {
        let command = format!("-vv scroll --row 2 --col 2 --width 1 --interval 1ms {flags} abc");
        changed_data(&env.output(&command, ""))
    };
    assert_eq!(pass("--count 2 --gap 1"), "bc abc a");
    assert_eq!(pass("--count 1 --gap 0 --direction right"), "cba");
    assert_eq!(pass("--count 1 --bounce"), "bcba");
    assert_eq!(env.rows()[1], "[a]");
}

#[test]
fn text_that_fits_stands_still() {
    let env = TestEnv::new();
    assert_eq!(env.run("scroll --count 3 --interval 1h short").glass()[0], "short");
    assert_eq!(env.run("scroll --duration 20ms --interval 1ms still").glass()[0], "still");
}

#[test]
fn slots_follow_the_window() {
    let env = TestEnv::new();
    let output = env.output("-vv scroll --width 3 --count 1 --interval 1ms àáâãåæèêëìíîïòóô", "");
    // The only data bytes must be CGRAM slot codes (0 to 7), glyph rows (0 to 31) and spaces. A
    // larger byte would mean that a plain letter was sent as a fallback for an accented one.
    assert!(traced(&output, "data").iter().all(|&byte| byte <= b' '));
    assert_eq!(env.run("show --read").0.trim_end(), "àáâ");
}

#[test]
fn a_marquee_ends_when_another_command_writes_into_its_region() {
    for taker in ["print --row 1 --col 20 x", "clear", "init", "scroll --count 1 new"] {
        let env = TestEnv::new();
        let mut marquee = env.start("scroll --interval 2ms old");
        env.await_row(1, "old");
        env.run("print --row 2 elsewhere");
        assert!(!marquee.has_ended());
        let taken = env.run(taker);
        marquee.finish();
        assert_eq!(env.rows(), taken.glass());
    }
}

#[test]
fn each_line_of_stdin_replaces_the_text() {
    let env = TestEnv::new();
    let mut marquee = env.start("scroll --interval 1h --count 1");
    for line in ["one", "two"] {
        marquee.send(format!("{line}\n"));
        env.await_row(1, line);
    }
    assert_eq!(marquee.finish().glass()[0], "two");
}

#[test]
fn a_shift_makes_a_full_turn_with_the_controllers_own_instruction() {
    let env = TestEnv::with_config("[display]\nsize = '16x2'");
    env.run("print kept");
    for (direction, instruction) in [("left", 0x18), ("right", 0x1C)] {
        let output = env.output(
            &format!("-vv scroll --shift --count 1 --interval 1ms --direction {direction}"),
            "",
        );
        assert_eq!(
            traced(&output, "instruction").iter().filter(|&&it| it == instruction).count(),
            40
        );
    }
}

#[test]
fn a_shift_is_put_back_however_it_ends() {
    let env = TestEnv::new();
    env.run("print kept");
    assert_eq!(
        env.run("scroll --shift --interval 5ms --duration 30ms").glass(),
        ["kept", "", "", ""]
    );

    let mut shift = env.start("-vv scroll --shift --interval 20ms");
    let mut trace =
        std::io::BufRead::lines(std::io::BufReader::new(shift.child().stderr.take().unwrap()));
    eventually("a shift", || trace.next().unwrap().unwrap().ends_with("instruction 18"));
    shift.signal(Signal::SIGTERM);
    trace.for_each(drop);
    assert!(String::from_utf8(shift.output().stdout).unwrap().contains("│kept "));
}

#[test]
fn what_cannot_scroll_is_refused() {
    let env = TestEnv::new();
    env.refuses(&format!("scroll {}", "x".repeat(64 * 1024 + 1)), "64 KiB");
    env.refuses("scroll --shift text", "cannot be used with");
}

#[test]
fn several_rows_take_a_line_each_and_step_in_one_frame() {
    let env = TestEnv::new();
    let flags = "--row 2-3 --width 1 --gap 0 --count 1 --interval 1ms --pause 2ms";
    let output = env.output(&format!("-vv scroll {flags} 'ab\nxy\nunseen'"), "");
    assert_eq!(changed_data(&output), "ybxa");
    assert_eq!(traced(&output, "instruction").iter().filter(|&&byte| byte == 0x28).count(), 4);
    assert_eq!(env.rows(), ["", "a", "x", ""]);
}

#[test]
fn each_gives_every_line_of_a_file_its_turn() {
    let flags = "--each --width 1 --gap 0 --count 2 --interval 1ms";
    let output = TestEnv::new().output(&format!("-vv scroll {flags}"), "ab\ncd\n");
    assert_eq!(changed_data(&output), "bcdabcdc");
}

#[test]
fn each_starts_at_the_first_line_and_says_once_if_it_must_drop_some() {
    for (count, warnings) in [(1500, 0), (200_000, 1)] {
        let lines: String = (1..=count).map(|number| number.to_string() + "\n").collect();
        let env = TestEnv::new();
        let output = env.output("scroll --each --duration 1500ms", lines);
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert_eq!(stderr.matches("newest 40000 lines").count(), warnings, "{stderr}");
        assert_eq!(env.rows()[0], "1");
    }
}

#[test]
fn a_marquee_that_a_script_starts_in_the_background_ignores_ctrl_c() {
    let env = TestEnv::new();
    let script = "lcd scroll --interval 1ms 'text that is too long to fit' & echo $! >id; wait";
    let _script = Running::of(env.program("sh").args(["-c", script]));
    eventually("the marquee", || !env.rows()[0].is_empty());
    let interrupt = "kill -INT $(cat id); sleep 0.3; kill -0 $(cat id)";
    Running::of(env.program("sh").args(["-c", interrupt])).finish();
}
