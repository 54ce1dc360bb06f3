//! Tests with the kinds of input that users really give: glyphs in source code, output that was
//! meant for a terminal, and values or arguments in the style of other tools.

use crate::env::TestEnv;

fn lit_dots(env: &TestEnv) -> usize {
    env.run("show --format dots").0.lines().next().unwrap().matches('#').count()
}

#[test]
fn too_many_glyphs_are_listed_and_a_name_picks_one() {
    let env = TestEnv::new();
    let sketch: String =
        (0..9).map(|n| format!("byte g{n}[8] = {{B00100, B{n:05b}}};\n")).collect();
    env.write("-9.ino", sketch);
    env.refuses("cgram-load 0 -- -9.ino", "--name, from `g0`, `g1`");
    env.run("cgram-load 3 --name g8 -- -9.ino");
    assert_eq!(env.record()["glyphs"][0]["rows"], serde_json::json!([4, 8, 0, 0, 0, 0, 0, 0]));
    env.refuses("cgram-load 0 --rows 0xFF,0,0,0,0,0,0,0", "wider than 5 dots");
}

#[test]
fn output_for_a_terminal_shows_as_it_would_there() {
    let env = TestEnv::new();
    let frames = "\x1B[Hup 1\x1B[K\nload 1\n\x1B[Hup 2\x1B[3;1Hcopy 5%\x1B[2K\x1B[1Gcopy 9%";
    assert_eq!(env.pipe("print", frames).glass(), ["up 2", "", "copy 9%", ""]);
}

#[test]
fn a_blank_line_blanks_a_row_only_when_it_comes_later() {
    let env = TestEnv::new();
    assert_eq!(env.pipe("print --row 1", "Temp 21\n\n").glass()[0], "Temp 21");
    let mut pipe = env.start("print --row 1");
    pipe.send("Temp 22\n\n");
    env.await_row(1, "Temp 22");
    std::thread::sleep(std::time::Duration::from_millis(200));
    pipe.send("\n");
    env.await_row(1, "");
}

#[test]
fn the_first_line_does_not_wait_for_the_interval() {
    let env = TestEnv::new();
    let mut pipe = env.start("print --interval 1h");
    pipe.send("hi\n");
    env.await_row(1, "hi");
}

#[test]
fn words_that_find_no_slots_are_spelt_whole() {
    let env = TestEnv::new();
    let printed = env.run(r"print -e 'Пятница, вечер\nДождь и ветер'");
    assert_eq!(printed.glass()[..2], ["Пятница, вечер", "Dozhd' и ветер"]);
    env.run("cgram-load 0 --rows 1,2,3,4,5,6,7,8");
    assert_eq!(env.rows()[0], "Pytnita, вечер");
}

#[test]
fn big_digits_never_cut_a_number_into_another() {
    let env = TestEnv::new();
    assert_eq!(env.run("print --row 1-2 --width 16 --big 123456").glass()[..2], ["123456", ""]);
    env.run("clear");
    assert_eq!(env.run("print --row 1-2 --width 5 --big T 12.5").glass()[0], "T ###");
    env.run("clear");
    assert_eq!(env.run("print --row 1-2 --width 4 --big 7 days").glass()[0], "▔▔█");
}

#[test]
fn a_bar_takes_names_units_and_a_minimum() {
    let env = TestEnv::new();
    for (arguments, lit) in
        [("temp=48.3°C", 48), ("--max 4G 800M", 20), ("--min -90 --max -30 '-60 dBm'", 50)]
    {
        env.run(&format!("bar {arguments}"));
        assert_eq!(lit_dots(&env), lit, "{arguments}");
    }
    env.refuses("bar --min 5 --max 5 5", "above 5");
}

#[test]
fn a_dash_is_stdin_before_two_dashes_and_text_after_them() {
    let env = TestEnv::new();
    assert_eq!(env.pipe("print -- -", "stdin").glass()[0], "-");
    assert_eq!(env.pipe("print - --row 1", "stdin").glass()[0], "stdin");
    env.refuses("print -hello-", "put `--` before it");
    assert_eq!(env.run("print -- -hello-").glass()[0], "-hello-");
    assert!(env.run("print -h").0.contains("-- \"$text\""));
}

#[test]
fn reading_the_panel_back_leaves_raw_where_it_was() {
    let env = TestEnv::new();
    for line in ["raw 0xC1 0x04", "show --read", "raw --data 0x69 0x48", "raw 0x06 0x40"] {
        env.run(line);
    }
    assert_eq!(env.codes(2), b"Hi");
    env.run("raw --data 31");
    env.run("raw 0x80");
    env.run("raw --data 0");
    assert!(env.run("show --read --format dots").0.starts_with("#####"));
}

#[test]
fn the_simulator_refuses_a_size_that_the_backpack_cannot_reach() {
    TestEnv::with_config("[i2c]").refuses("--sim=40x4 print x", "add `e2`");
}

#[test]
fn the_simulator_draws_icons_as_themselves_within_its_frame() {
    let env = TestEnv::new();
    let printed = env.run("--sim=8x1 print '😀 ⛅ 🔴'");
    assert_eq!(printed.0.lines().nth(1), Some("│😀 ⛅ 🔴│"));
}

#[test]
fn doctor_says_when_the_panel_is_only_switched_off() {
    let env = TestEnv::new();
    env.run("display off");
    env.run("backlight off");
    let report = env.run("doctor --json").json();
    let warnings = report["warnings"].as_array().unwrap();
    let subjects: Vec<_> = warnings.iter().map(|warning| &warning["subject"]).collect();
    assert_eq!(subjects, ["display", "backlight"]);
}

#[test]
fn a_letter_without_a_unit_takes_its_base_from_any_of_the_three_numbers() {
    let env = TestEnv::new();
    let bar = |numbers: &str| env.run(&format!("bar --stdout {numbers}")).0;
    for numbers in [
        "--min 900M --max 1GHz 940M",
        "--min 900MHz --max 1G 940M",
        "--min 900M --max 1G 940MHz",
        "--min 990M --max 1GHz 994M",
        "--min 1014M --max 1GiB 1018M",
        "--max 1024MHz 400000KiB",
    ] {
        assert_eq!(bar(numbers), bar("40"), "{numbers}");
    }
    env.refuses("bar --min 1010M --max 1G 1015MHz", "write the unit after both");
}
