use crate::env::{TestEnv, traced};

#[test]
fn a_cold_panel_is_printed_to_without_a_clear_or_a_blanking() {
    let env = TestEnv::new();
    for command in ["print --row 2 hello", "print --row 1 hi"] {
        let sent = traced(&env.output(&format!("-vv {command}"), ""), "instruction");
        assert!(
            sent.contains(&0x0C) && !sent.iter().any(|byte| matches!(byte, 0x01 | 0x08..=0x0B))
        );
    }
    assert_eq!(env.run("print --row 4 a  b").glass(), ["hi", "hello", "", "a b"]);
}

#[test]
fn shorter_text_leaves_no_tail_and_longer_text_stays_in_its_row() {
    let env = TestEnv::new();
    env.run("print --row 3 100%");
    env.run("print --row 3 9%");
    let printed = env.run("print --row 1 abcdefghijklmnopqrstuvwxyz12");
    assert_eq!(printed.glass(), ["abcdefghijklmnopqrst", "", "9%", ""]);
}

#[test]
fn a_region_is_filled_and_nothing_outside_it_is_touched() {
    let env = TestEnv::new();
    env.pipe("print", "xxxxxxxxxx\n".repeat(4));
    env.run("print --row 2-3 --col 3 --width 6 --align right ab");
    env.run("print --row 1 --col 2 --width 5 --align center ab");
    let printed = env.run("clear --row 4 --col 9");
    assert_eq!(printed.glass(), ["x ab  xxxx", "xx    abxx", "xx      xx", "xxxxxxxx"]);
}

#[test]
fn a_region_off_the_panel_is_refused() {
    let env = TestEnv::new();
    env.run("print kept");
    env.refuses("print --row 5 x", "from 1 to 4");
    env.refuses("print --row 0 x", "count from 1");
    env.refuses("print --row -1 x", "'-1'");
    env.refuses("clear --row 3-2", "write 2-3");
    env.refuses("bar --col 21 5", "from 1 to 20");
    env.refuses("scroll --col 11 --width 11 x", "1 to 10");
    env.refuses("print --width 0 x", "1 to 20");
    env.refuses("cursor --row 5", "from 1 to 4");
}

#[test]
fn arguments_keep_the_first_lines_and_stdin_the_newest() {
    let env = TestEnv::new();
    env.run("print --row 1-2 'a\nb\nc'");
    assert_eq!(env.pipe("print --row 3-4 -", "a\nb\nc\n").glass(), ["a", "b", "b", "c"]);
    assert_eq!(env.pipe("print --row 2-3", "").glass(), ["a", "", "", "c"]);
}

#[test]
fn a_final_newline_is_no_cell_and_no_row() {
    let env = TestEnv::new();
    env.pipe("print --row 1", "raspberrypi\n");
    assert_eq!(env.codes(1), b"raspberrypi");
    let full = "12345678901234567890";
    assert_eq!(env.pipe("print --wrap", format!("{full}\r\nb\r\n")).glass(), [full, "b", "", ""]);
}

#[test]
fn wrapping_and_alignment_count_cells() {
    let printed =
        TestEnv::new().run("print --wrap --width 10 --align right Größe e\u{301}lan ガガガ");
    assert_eq!(printed.glass(), ["Größe élan", "    ｶﾞｶﾞｶﾞ", "", ""]);
}

#[test]
fn a_temperature_in_winter_is_not_a_flag() {
    let env = TestEnv::new();
    assert_eq!(env.run("print -5.5°C -3 --row 1").glass()[0], "-5.5°C -3");
    assert_eq!(env.run("print -- --row").glass()[0], "--row");
}

#[test]
fn strict_refuses_what_would_be_lost() {
    let env = TestEnv::new();
    env.run("print --strict --row 1 'Çeviri 30°C                 '");
    env.refuses("print --strict --width 3 abcd", "clipped");
    env.refuses("print --strict --row 1 'a\nb'", "too many rows");
    env.refuses("print --strict 北", "U+5317");
    assert!(env.fails(2, "print --strict --row 1 --width 3 --wrap", "abcd\n").contains("clipped"));
}

#[test]
fn at_cursor_writes_only_its_own_characters_and_advances() {
    let env = TestEnv::new();
    env.pipe("print", "....................\n".repeat(2));
    env.run("cursor line --row 1 --col 16");
    env.run("print --at-cursor ab");
    assert_eq!(env.run("cursor").0, "line row 1 col 18\n");
    env.pipe("print --at-cursor", "cde\n");
    assert_eq!(env.run("cursor").0, "line row 2 col 1\n");
    let printed = env.run("print --at-cursor 'f\ng'");
    assert_eq!(printed.glass(), ["...............abcde", "f...................", "g", ""]);

    env.run("cursor --row 3 --col 18");
    assert_eq!(env.run("print --at-cursor --wrap whole word").glass()[2..], ["g", "whole word"]);
    env.run("print --at-cursor more than there is room for");
    assert_eq!(env.run("cursor").0, "line row 4 col 20\n");
}

#[test]
fn big_digits_are_two_rows_high_or_four() {
    let env = TestEnv::new();
    let two = ["▂▂ ▔█  █═█", "   ▂█▂.█▂█°C"];
    assert_eq!(env.run("print --big --row 1-2 -1.8°C").glass()[..2], two);
    assert_eq!(env.run("print --big 4:7").glass(), ["█ █ ▀▀█", "█▄█•  █", "  █•  █", "  █   █"]);
    // Six big digits and two colons fit 20 columns exactly, once the gaps between them are dropped.
    env.run("print --big --strict 23:59:59");
    env.refuses("print --big --row 2 1", "two rows");
}

#[test]
fn a_minus_starts_a_flag_only_before_a_letter() {
    let env = TestEnv::new();
    for text in ["-.5", "- item", "--:--", "--- title ---", "-> next"] {
        assert_eq!(env.run(&format!("print '{text}' --row 2")).glass()[1], text);
    }
    env.refuses("print -x", "'-x'");
    env.refuses("print --width -3 x", "whole number");
    env.refuses("--sim 16x2 print x", "--sim=16x2");
}
