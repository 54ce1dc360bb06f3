use std::os::unix::process::ExitStatusExt;

use nix::sys::signal::Signal;

use crate::env::{LCD, Running, TestEnv, eventually, traced};

/// Runs `command` with `-vv`, and returns the data bytes that it sent, as text with spaces removed.
fn sent_text(env: &TestEnv, command: &str, stdin: &str) -> String {
    let data = traced(&env.output(&format!("-vv {command}"), stdin), "data");
    String::from_utf8(data).unwrap().replace(' ', "")
}

#[test]
fn stdin_is_shown_as_it_arrives_even_in_the_middle_of_a_character() {
    let env = TestEnv::new();
    let mut pipe = env.start("print --row 1 --interval 1ms");
    let steps: [(&[u8], &str); 5] = [
        (b"30\xC2", "30"),
        (b"\xB0C\x1B[3", "30°C"),
        (b"1m!\r", "30°C!"),
        (b"9%\r", "9%"),
        (b"\nnext", "next"),
    ];
    for (bytes, row) in steps {
        pipe.send(bytes);
        env.await_row(1, row);
    }
    // When stdout is a pipe, the simulator prints only the final state of the display.
    assert_eq!(pipe.finish().glass(), ["next", "", "", ""]);
}

#[test]
fn input_that_ends_within_the_first_interval_is_one_frame() {
    assert_eq!(sent_text(&TestEnv::new(), "print --row 1 --interval 1h", "a\nb\nc\n"), "c");
}

#[test]
fn a_change_of_one_character_is_one_data_byte() {
    let env = TestEnv::new();
    let mut pipe = env.start("-vv print --row 1 --interval 1ms");
    pipe.send("count 1\n");
    env.await_row(1, "count 1");
    pipe.send("count 2\n");
    let data = traced(&pipe.output(), "data");
    // On a very slow machine, periodic repaints of all 80 cells may be in the trace too.
    assert!(data.len() % 80 == 1 && data.contains(&b'2'), "{data:?}");
}

#[test]
fn a_flood_and_an_endless_line_end_in_their_last_state() {
    let env = TestEnv::new();
    let flood: String = (1..=100_000).map(|count| format!("{count}\n")).collect();
    let printed = env.pipe("print", flood + &"x".repeat(1_000_000));
    assert_eq!(printed.glass(), ["99998", "99999", "100000", &"x".repeat(20)]);
}

#[test]
fn a_pipe_that_was_written_over_draws_again_at_its_next_line_and_not_before() {
    let env = TestEnv::new();
    let mut pipe = env.start("print --row 1");
    for line in ["first", "second"] {
        pipe.send(format!("{line}\n"));
        env.await_row(1, line);
        env.run("print --row 1 cron");
    }
    pipe.finish();
    assert_eq!(env.rows()[0], "cron");
}

#[test]
fn a_quiet_pipe_heals_the_glass() {
    let env = TestEnv::new();
    let mut pipe = env.start("print --row 1");
    pipe.send("quiet\n");
    env.await_row(1, "quiet");
    // `show --read` does not redraw the display, so only the periodic repaint of the running
    // `lcd print` can restore the text after this simulated power cut.
    env.run("--sim=power-cycle show --read");
    eventually("the repaint", || env.codes(1) == b"quiet");
}

#[test]
fn every_page_is_shown_in_turn() {
    let env = TestEnv::new();
    let letters = "a\nb\nc\x0Cd\ne\nf\ng\nh\ni\nj\nk\nl\nm";
    // The last page is sent twice, because of the repaint at the end.
    assert_eq!(sent_text(&env, "print --row 1-2 --page 1ms", letters), "abcdefghijklmlm");
    assert_eq!(env.rows(), ["l", "m", "", ""]);
    env.run("clear");
    assert_eq!(
        sent_text(&env, "print --row 1 --width 3 --wrap --page 1ms one two six", ""),
        "onetwosixsix"
    );
}

#[test]
fn at_cursor_redraws_a_progress_line_without_a_tail() {
    let env = TestEnv::new();
    env.run("print --row 1 left:........");
    env.run("cursor --col 6");
    let mut pipe = env.start("print --at-cursor");
    pipe.send("100%");
    env.await_row(1, "left:100%....");
    pipe.send("\r9%");
    assert_eq!(pipe.finish().glass()[0], "left:9%  ....");
}

#[test]
fn a_bar_follows_stdin_and_skips_what_is_not_a_number() {
    let env = TestEnv::new();
    let mut pipe = env.start("bar --width 4");
    pipe.send("25\nwarning\n");
    env.await_row(1, "█");
    pipe.send("50%\r");
    env.await_row(1, "██");
    pipe.send(" 75 \r\n\n");
    assert_eq!(pipe.finish().glass()[0], "███");
    assert!(env.fails(2, "bar", "N/A\n").contains("`N/A` is not a number"));
    assert!(env.fails(2, "bar", "").contains("no number"));
}

#[test]
fn a_frame_of_changes_never_selects_one_line() {
    let env = TestEnv::new();
    let mut pipe = env.start("-vv print --row 1 --interval 1ms");
    pipe.send("count 1\n");
    env.await_row(1, "count 1");
    pipe.send("count 2\n");
    let sent = traced(&pipe.output(), "instruction");
    assert!(sent.windows(5).any(|pulses| pulses == [0x40, 0x30, 0x80, 0x20, 0x28]), "{sent:x?}");
}

#[test]
fn after_a_bare_number_a_line_with_words_is_no_reading() {
    for message in ["Error 404\n", "error: 5\n", "timeout=30"] {
        let env = TestEnv::new();
        let output = env.output("bar", format!("50\n{message}"));
        assert_eq!((output.status.code(), &env.rows()[0]), (Some(2), &"█".repeat(10)), "{message}");
    }
    assert_eq!(TestEnv::new().pipe("bar", "temp=20\ntemp=50\n").glass()[0], "█".repeat(10));
}

#[test]
fn a_bar_follows_the_one_percentage_in_a_progress_line() {
    let env = TestEnv::new();
    let mut pipe = env.start("bar --width 4 --max 7");
    pipe.send("\r     32,768  25%    0.00kB/s    0:00:00  ");
    env.await_row(1, "█");
    pipe.send("\r###### 50.0%");
    env.await_row(1, "██");
    pipe.send("\rDownloading 75% of 3 MB\n");
    assert_eq!(pipe.finish().glass()[0], "███");
    env.output("bar --width 4", "  1,000 100%  1MB/s\nTotal bytes received: 35\n");
    assert_eq!(env.rows()[0], "████", "the statistics of rsync are no reading");
    env.refuses("bar 'cpu 45% mem 60%'", "is not a number");
}

#[test]
fn a_signal_marks_a_reading_as_stale_at_once() {
    for signal in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP] {
        let env = TestEnv::new();
        let arguments = ["print", "--stale", "1h", "--align", "center"];
        let mut pipe = Running::of(env.program_with_default_signals(LCD).args(arguments));
        pipe.send("21\n");
        env.await_row(1, "         21");
        pipe.signal(signal);
        assert_eq!(pipe.output().status.signal(), Some(signal as i32));
        assert_eq!(env.codes(1), b"         --");
    }
}

#[test]
fn scroll_and_stale_refuse_the_flags_that_they_cannot_honour() {
    let env = TestEnv::new();
    for flag in ["--wrap", "--big", "--strict", "--at-cursor", "--page 1s", "--stdout"] {
        env.refuses(&format!("print --scroll {flag} x"), "cannot be used with");
    }
    for flag in ["--for 1s", "--at-cursor", "--page 1s", "--stdout"] {
        env.refuses(&format!("print --stale 1s {flag} x"), "cannot be used with");
    }
    for flag in ["--for 1s", "--stdout"] {
        env.refuses(&format!("bar --stale 1s {flag} 1"), "cannot be used with");
    }
}

#[test]
fn a_pipe_gets_a_hint_if_a_number_is_cut() {
    let env = TestEnv::new();
    for (flags, text, has_hint) in [
        ("--col 18", "1013", true),
        ("--col 18", "101 hPa", false),
        ("--col 18", "abc1", false),
        ("--col 16 --align justify", "p\t1013", true),
    ] {
        let hints = env.hints_of_pipe(&format!("print {flags}"), text);
        assert_eq!(hints.contains("clipped"), has_hint, "{text}");
    }
}

#[test]
fn print_scroll_gives_the_hints_of_print_except_that_on_clipping() {
    let env = TestEnv::with_config("[display]\nsize = '8x2'");
    for (arguments, stdin) in [("-e a\\nb\\nc", ""), ("漢", ""), ("", "a\\nb")] {
        let hints = env.hints_of_pipe(&format!("print {arguments}"), stdin);
        assert!(!hints.is_empty(), "{arguments}");
        assert_eq!(env.hints_of_pipe(&format!("print --scroll {arguments}"), stdin), hints);
    }
    assert_eq!(env.hints("print --scroll --for 1ms 123456789"), "");
}

#[test]
fn clear_notices_wakes_the_alarms_command_and_leaves_a_backlight_notice() {
    let env = TestEnv::new();
    env.run("print base");
    let _light = env.start("backlight off --for 1h");
    let alarm = env.start("print --for 1h SMOKE");
    eventually("both notices", || env.rows()[0] == "SMOKE" && env.record()["backlight"] == "off");
    env.run("clear --notices");
    alarm.finish();
    assert_eq!(env.codes(1), b"base");
    assert_eq!(env.record()["backlight"], "off");
}
